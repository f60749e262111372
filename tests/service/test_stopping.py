"""Silent clients, stopping, and the log."""

import asyncio
import logging
import signal
import socket
from unittest.mock import Mock

import pytest
import uvicorn
from uvicorn.server import ServerState

from benchmarks.service import service
from milkrun_core.service import connections, log
from milkrun_core.service.config import Refused

HALF = b"POST /missions HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\nContent-Length: 80\r\n\r\n"
WHOLE = b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n"


class Wire:
    """Connections to an application that never answers, on a clock that the test moves."""

    def __init__(self):
        self.now, self.timers, self.state = 0, [], ServerState()
        self.loop = Mock(time=lambda: self.now, call_later=self.call_later, create_task=self.create_task)

    def call_later(self, seconds, action):
        self.timers.append((self.now + seconds, action))
        return Mock()

    def create_task(self, work, **_):
        work.close()
        return Mock()

    def connect(self, sent, unsent=lambda: 0):
        line = Mock(asyncio.Transport, get_write_buffer_size=unsent, get_extra_info=lambda *_: None)
        line.is_closing = lambda: line.abort.called
        settings = uvicorn.Config(Mock(), interface="asgi3", log_config=None, ws="none")
        connection = connections.Connection(settings, self.state, {}, self.loop)
        connection.connection_made(line)
        if sent:
            connection.data_received(sent)
        return connection

    def wait(self, seconds):
        for _ in range(seconds):
            self.now += 1
            due = [action for when, action in self.timers if when == self.now]
            for action in due:
                action()


@pytest.mark.parametrize("sent", [b"", b"GET / HT", HALF, HALF + b"{"])
def test_a_client_that_is_silent_for_a_minute_is_cut_off(sent):
    wire = Wire()
    connection = wire.connect(sent)
    wire.wait(50)
    assert not connection.transport.is_closing()
    wire.wait(10)
    assert connection.transport.is_closing()


def test_slow_clients_and_long_solves_go_on_but_not_a_client_that_reads_nothing():
    wire = Wire()
    sending, solving = wire.connect(HALF), wire.connect(WHOLE)
    reading, deaf = wire.connect(WHOLE, lambda: 1000 - wire.now), wire.connect(WHOLE, lambda: 1000)
    for _ in range(10):
        wire.wait(40)
        sending.data_received(b" ")
    assert [one.transport.is_closing() for one in (sending, solving, reading, deaf)] == [0, 0, 0, 1]


def test_the_longest_silent_makes_room_for_a_new_client(monkeypatch):
    monkeypatch.setattr(connections, "MOST_CONNECTIONS", 3)
    wire, made = Wire(), []
    for sent in (WHOLE, HALF, HALF, WHOLE):
        made.append(wire.connect(sent))
        wire.wait(1)
    assert [one.transport.is_closing() for one in made] == [0, 1, 0, 0]


def test_half_a_request_does_not_hold_up_the_end(tmp_path, capfd):
    with (
        service(tmp_path) as (process, web),
        socket.create_connection(("127.0.0.1", web.base_url.port)) as line,
    ):
        line.sendall(HALF)
        assert b"100 Continue" in line.recv(100)
        process.terminate()
        assert process.wait() in (0, -signal.SIGTERM)
        assert line.recv(100) == b""
    said = capfd.readouterr().err
    assert "Stopping" in said
    assert "Traceback" not in said


def test_a_decision_that_the_end_cuts_short_is_not_saved(start, web, mission, monkeypatch):
    running = web.app.state.service
    opened = running.open(mission.removeprefix("/missions/"))
    monkeypatch.setattr("milkrun_core.service.progress.Watcher.began", lambda *_: running.close())
    with pytest.raises(Refused, match="stopping, so nothing was saved"):
        opened.decide({"kind": "window", "customer": "far east", "window": [0, 26]}, {})
    assert start().get(mission).json()["decisions"] == []


def test_the_log_names_refusals_and_no_secret(start, web, mission, caplog):
    link = web.get(f"/board{mission}/sheets").json()["links"]["van-1"]
    web = start(token="a-long-secret")
    web.post(f"{link}/taps", json={})
    web.post(f"{mission}/undo?token=a-long-secret")
    assert "422 to POST /board/driver/.../taps" in caplog.text
    assert f"409 to POST {mission}/undo from testclient: there is no decision" in caplog.text
    own = " ".join(record.getMessage() for record in caplog.records if record.name == log.log.name)
    assert "a-long-secret" not in own
    assert link not in own


def test_the_log_cannot_be_flooded_or_forged(capsys):
    now = [0]
    logger = logging.Logger("test")
    logger.addHandler(log.Sparing(lambda: now[0]))
    for number in range(200):
        logger.warning("refused\n%s", number // 2)
    logger.error("not saved")
    now[0] = 60
    logger.warning("refused\n%s", 0)
    *refusals, failure, count, again = capsys.readouterr().err.splitlines()
    assert len(refusals) == log.LINES_A_MINUTE
    assert failure.endswith("ERROR not saved")
    assert count.endswith(": 140")
    assert again.endswith(r"refused\n0")
