"""Starts the service on a socket, with a file's mission already open if one was named."""

from __future__ import annotations

import hashlib
import os
import signal
import socket
import time
from dataclasses import replace
from pathlib import Path
from threading import Thread
from types import FrameType

import uvicorn

from milkrun_core.files.load import load_either
from milkrun_core.missions import run
from milkrun_core.missions.live import Live
from milkrun_core.model.errors import InputError
from milkrun_core.model.mission import Mission
from milkrun_core.service.app import create_app
from milkrun_core.service.clock import DayClock
from milkrun_core.service.config import Config
from milkrun_core.service.connections import SILENT_SECONDS, Connection
from milkrun_core.service.guard import is_local
from milkrun_core.service.log import log, start_logging
from milkrun_core.service.state import LAST_SECONDS, Service
from milkrun_core.service.store import new_key

SHORTEST_TOKEN = 8
STOP_SECONDS = 8
ACCEPTED_AT_ONCE = 16
"""Few enough that silent connections are closed before new ones use up the open files."""


def check_address(host: str, token: str | None) -> None:
    """Refuse to listen beyond this machine without a token."""
    remedy = "Set MILKRUN_TOKEN or --token to a long random text"
    if token is None and not is_local(host):
        raise InputError(
            f"other machines can reach {host!r}, so a token is needed", place="host", remedy=remedy
        )
    if token is not None and not (len(token) >= SHORTEST_TOKEN and token.isascii()):
        raise InputError(f"give at least {SHORTEST_TOKEN} ASCII characters", place="token", remedy=remedy)


def cautions(config: Config) -> list[str]:
    """What whoever starts the service should know about its settings."""
    found = []
    if config.tiles and not config.tiles_credit:
        found.append("The map credits nobody for its tiles. Most owners require that: give --tiles-credit.")
    if "#" in (config.token or ""):
        found.append("A browser does not send what follows a #. In an address, write the token's # as %23.")
    return found


def listen(host: str, port: int) -> socket.socket:
    """A listening socket. Port 0 takes any free port."""
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except (OSError, UnicodeError) as error:
        cause = f"cannot listen on {host}, port {port}: {getattr(error, 'strerror', None) or error}"
        raise InputError(cause, remedy="Choose another with --host or --port") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # Else each answer waits 40 ms for an ACK.
    return listener


def open_file(service: Service, path: Path, *, held: bool, strict: bool = False) -> str:
    """The id of the mission for an instance or a mission file. A restart finds a day that is not past."""
    found = load_either(path, strict=strict)
    # Keys that are not given stay out, so that a later version's new ones do not hide the day.
    source = hashlib.sha256(found.model_dump_json(exclude_none=True).encode()).hexdigest()
    key = service.store.made_from(source)
    if key and not service.open(key).is_past():
        return key
    mission = found if isinstance(found, Mission) else run(found, **service.config.search)
    Live(mission)  # A broken mission is refused before it is kept.
    key, clock = new_key(), DayClock.of(mission, zone=service.config.timezone)
    service.store.add(key, mission, replace(clock, held=0.0) if held else clock, source)
    return key


class _Server(uvicorn.Server):
    """A server that ends soon after it is told to, whatever its clients and solvers do."""

    def __init__(self, service: Service, settings: uvicorn.Config) -> None:
        super().__init__(settings)
        self._service = service

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        for listener in sockets or ():
            listener.listen(socket.SOMAXCONN)  # The small backlog is only meant for accepting.

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        if self.should_exit and sig == signal.SIGINT:
            os._exit(130)  # Whatever has been answered is on disk.
        if not self.should_exit:
            Thread(target=self._wind_up, daemon=True).start()
        super().handle_exit(sig, frame)

    def _wind_up(self) -> None:
        log.warning("Stopping, within ten seconds. Press Ctrl-C again to stop at once.")
        self._service.hurry()
        time.sleep(LAST_SECONDS)
        Thread(target=self._service.close, daemon=True).start()
        time.sleep(STOP_SECONDS - LAST_SECONDS)
        log.error("Stopped with work under way. What was not answered may not have been saved.")
        os._exit(0)


def serve(service: Service, listener: socket.socket) -> None:
    """Answer requests until the process is told to stop. It then has a few seconds left."""
    start_logging()
    settings = uvicorn.Config(
        create_app(service),
        http=Connection,
        ws="none",
        backlog=ACCEPTED_AT_ONCE,
        timeout_keep_alive=SILENT_SECONDS,
        log_config=None,
        access_log=False,  # Drivers' links and the token would stand in it.
    )
    _Server(service, settings).run([listener])
