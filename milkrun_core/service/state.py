"""All the missions of a service: it plans new ones, and keeps those in use in memory."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from threading import Lock, Thread
from weakref import WeakValueDictionary

from milkrun_core.missions import run
from milkrun_core.model.errors import MilkrunError
from milkrun_core.model.instance import Instance
from milkrun_core.planning.options import DECISION_SECONDS, Options, settings
from milkrun_core.service import config
from milkrun_core.service.clock import DayClock
from milkrun_core.service.config import Config, Refused
from milkrun_core.service.log import log
from milkrun_core.service.memory import Recent
from milkrun_core.service.open_mission import OpenMission
from milkrun_core.service.progress import Progress, Watcher
from milkrun_core.service.store import Store, new_key

REMEMBERED_FAILURES = 64
LAST_SECONDS = 4
"""A service that is stopping waits so long for the plans that are being made."""


class Service:
    """The state of a service."""

    def __init__(self, setup: Config) -> None:
        settings(setup.search)  # Bad options are refused before the service starts.
        self.config, self.store = setup, Store(setup.data)
        self._lock = Lock()
        self._planning: dict[str, Watcher] = {}
        self._failed: deque[tuple[str, str]] = deque(maxlen=REMEMBERED_FAILURES)
        # A mission stays open while a request holds it, so that it is never open twice.
        self._opened: WeakValueDictionary[str, OpenMission] = WeakValueDictionary()
        self._opening: WeakValueDictionary[str, Lock] = WeakValueDictionary()
        self.recent = Recent()
        self._stopping = False

    def open(self, key: str) -> OpenMission:
        """The mission with this id."""
        with self._lock:
            self._check_planned(key)
            opening = self._opening.setdefault(key, Lock())
        with opening:
            opened = self._opened.get(key) or self._opened.setdefault(key, self._open(key))
        self.recent.keep(opened)
        return opened

    def _check_planned(self, key: str) -> None:
        if key in self._planning:
            raise Refused(409, "this mission is still being planned", "Ask for its progress, or stop it")

    def _open(self, key: str) -> OpenMission:
        try:
            return OpenMission(self.store, key, self.config.search)
        except Refused:
            raise
        except MilkrunError as error:
            raise self.store.unreadable(key, str(error)) from None

    def delete(self, key: str) -> None:
        """Forget a mission, even one that cannot be opened."""
        self._check_planned(key)
        self.store.delete(key)
        self._opened.pop(key, None)
        self.recent.forget(key)

    def create(self, instance: Instance, options: Options, day: date | None, *, wait: bool) -> str:
        """Plan an instance and keep the mission. It gives the id, at once unless it is to `wait`."""
        chosen = self.config.search | options
        settings(chosen)
        config.check_size(instance, chosen.get("time_limit") or DECISION_SECONDS)
        key = self._admit()

        def work() -> None:
            with self._working(key) as watcher:
                mission = run(instance, **(chosen | Options(monitor=watcher)))
                self.store.add(key, mission, DayClock.of(mission, day, self.config.timezone))

        def unattended() -> None:
            try:
                work()
            except MilkrunError as error:
                log.error("The mission %s was not kept: %s", key, error)
            except Exception:
                log.exception("The mission %s was not kept.", key)

        if wait:
            work()
            self.open(key)
        else:
            Thread(target=unattended, daemon=True).start()
        return key

    @contextmanager
    def solving(self) -> Iterator[Watcher]:
        """Room for a plan that is not kept."""
        with self._working(self._admit()) as watcher:
            yield watcher

    def progress(self, key: str, *, stop: bool = False) -> Progress:
        """How the mission's solve is going. With `stop`, that solve ends with its best routes so far."""
        watcher = self._planning.get(key)
        if watcher is None and (cause := dict(self._failed.copy()).get(key)):
            return Progress(state="failed", message=cause)
        watcher = watcher or self.open(key).watcher
        if watcher and stop:
            watcher.stop.set()
        return watcher.progress() if watcher else Progress(state="ready")

    def hurry(self) -> None:
        """Begin no further plan, and end those under way with their best routes so far."""
        with self._lock:
            self._stopping = True
        for watcher in self._planning.copy().values():
            watcher.stop.set()

    def close(self) -> None:
        """Release the folder. Decisions under way are cut short only then, so that none of them is saved."""
        self.hurry()
        deadline = time.monotonic() + LAST_SECONDS
        while self._planning and time.monotonic() < deadline:
            time.sleep(0.05)
        self.store.close()
        for reference in self._opened.valuerefs():
            opened = reference()
            watcher = opened.watcher if opened else None
            if watcher:
                watcher.stop.set()

    def _admit(self) -> str:
        with self._lock:
            if self._stopping:
                raise Refused(503, "the service is stopping", "Send it again later")
            if len(self._planning) >= config.PLANS_AT_ONCE:
                raise Refused(429, f"{config.PLANS_AT_ONCE} plans are being made already", "Try again soon")
            self._planning[key := new_key()] = Watcher("planning")
        return key

    @contextmanager
    def _working(self, key: str) -> Iterator[Watcher]:
        try:
            yield self._planning[key]
        except Exception as error:
            self._failed.append((key, str(error) or repr(error)))
            raise
        finally:
            del self._planning[key]
