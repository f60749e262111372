"""All the missions of a service: it plans new ones, and keeps those in use in memory."""

from __future__ import annotations

import logging
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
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
from milkrun_core.service.desk import Desk
from milkrun_core.service.progress import Progress, Watcher
from milkrun_core.service.store import Store, new_key

OPEN_MISSIONS = 64
"""So many missions stay in memory. Another one is read from the database when it is next needed."""


class Office:
    """The state of a service."""

    def __init__(self, setup: Config) -> None:
        settings(setup.search)  # Bad options are refused before the service starts.
        self.config, self.store = setup, Store(setup.data)
        self._lock = Lock()
        self._planning: dict[str, Watcher] = {}
        self._failed: deque[tuple[str, str]] = deque(maxlen=OPEN_MISSIONS)
        # A desk lives while a request holds it, so that no mission ever has two.
        self._desks: WeakValueDictionary[str, Desk] = WeakValueDictionary()
        self._opening: WeakValueDictionary[str, Lock] = WeakValueDictionary()
        self._recent: deque[Desk] = deque(maxlen=OPEN_MISSIONS)

    def desk(self, key: str) -> Desk:
        """The mission with this id."""
        with self._lock:
            if key in self._planning:
                raise Refused(409, "this mission is still being planned", "Ask for its progress")
            opening = self._opening.setdefault(key, Lock())
        with opening:
            desk = self._desks.get(key) or self._desks.setdefault(
                key, Desk(self.store, key, self.config.search)
            )
        with self._lock:
            with suppress(ValueError):
                self._recent.remove(desk)
            self._recent.append(desk)
        return desk

    def delete(self, key: str) -> None:
        """Forget a mission."""
        self.store.delete(key)
        self._desks.pop(key, None)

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
            except MilkrunError:
                pass  # The client finds the cause in the mission's progress.
            except Exception:
                logging.getLogger("uvicorn.error").exception("Planning failed")

        if wait:
            work()
            self.desk(key)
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
        watcher = watcher or self.desk(key).watcher
        if watcher and stop:
            watcher.stop.set()
        return watcher.progress() if watcher else Progress(state="ready")

    def hurry(self) -> None:
        """Stop every solve, so that a shutdown need not wait for them."""
        for watcher in [*self._planning.values(), *(desk.watcher for desk in self._recent.copy())]:
            if watcher:
                watcher.stop.set()

    def _admit(self) -> str:
        with self._lock:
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
