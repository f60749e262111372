"""What "now" is for a mission, and how taps are dated."""

from datetime import date, datetime, time
from types import SimpleNamespace

import pytest

from milkrun_core.service import clock, launch
from milkrun_core.service.config import Config
from milkrun_core.service.office import Office

DELAY = {"kind": "delay", "vehicle": "van-1", "by": 1}


@pytest.fixture
def it_is(monkeypatch):
    """Sets the time of day that the service sees."""

    def set_time(hour, minute):
        moment = datetime.combine(date.today(), time(hour, minute)).timestamp()
        monkeypatch.setattr(clock, "time", SimpleNamespace(time=lambda: moment))

    return set_time


@pytest.mark.parametrize(
    ("begins", "hour", "query", "at"),
    [
        ("08:00", 8, "", 20),
        ("08:00", 7, "", 0),
        ("08:00", 9, "", 0),
        ("08:00", 9, "?date={}", 80),
        (None, 8, "", 0),
    ],
    ids=["under way", "not begun", "over", "over, but dated", "no clock"],
)
def test_an_event_without_a_time_happens_now(web, instance, it_is, begins, hour, query, at):
    it_is(hour, 20)
    created = web.post("/missions" + query.format(date.today()), json=instance | {"cycle_start": begins})
    order = {"kind": "cancel", "customer": "far east"}
    assert web.post(f"{created.headers['Location']}/events", json=order).json()["event"]["at"] == at


def test_a_tap_that_was_sent_late_is_dated_when_it_was_made(web, instance, it_is):
    it_is(8, 25)
    path = web.post("/missions", json=instance | {"cycle_start": "08:00"}).headers["Location"]
    web.post(f"{path}/events", json=DELAY | {"vehicle": "van-2"})
    link = web.get(f"/board{path}/sheets").json()["links"]["van-1"]
    web.post(
        f"{link}/taps", json={"id": "a", "kind": "done", "stop": "near east", "ago": 480}
    ).raise_for_status()
    last = web.get(path).json()["decisions"][-1]
    assert (last["event"]["at"], last["reported_late"]) == (17, True)
    assert web.get(f"{link}/route").json()["routes"][0]["done"] == 1


def test_a_file_that_is_served_again_goes_on_with_the_same_mission(cases, tmp_path):
    keys = []
    for _ in range(2):
        office = Office(Config(tmp_path))
        keys.append(launch.open_file(office, cases / "paper.json", held=False))
        office.store.close()
    assert keys[0] == keys[1]
