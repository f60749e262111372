"""Decides which missions stay in memory. Any other is read from the database when it is next needed."""

from __future__ import annotations

import time
from collections.abc import Callable
from threading import Lock

from milkrun_core.service.open_mission import OpenMission

MOST_MISSIONS = 64
IDLE_SECONDS = 600
MOST_LEGS = 10_000_000
"""A mission's memory grows with its legs, the square of its stops. Beyond so many, idle ones go sooner."""
CROWDED_SECONDS = 15
"""An open board asks for news more often than this, so its mission stays."""


class Recent:
    """Holds the open missions that are in use. Any thread may use it."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._lock = clock, Lock()
        self._used: dict[str, tuple[OpenMission, float]] = {}

    def keep(self, opened: OpenMission) -> None:
        """Note that a mission is in use."""
        with self._lock:
            self._used.pop(opened.key, None)
            self._used[opened.key] = opened, self._clock()
            if len(self._used) > MOST_MISSIONS:
                del self._used[next(iter(self._used))]

    def forget(self, key: str) -> None:
        """Let a mission go."""
        with self._lock:
            self._used.pop(key, None)

    def sweep(self) -> bool:
        """Let the idle missions go, and say whether there were any."""
        with self._lock:
            before, legs = len(self._used), 0
            for opened, used in reversed(list(self._used.values())):
                legs += len(opened.latest.live.mission.instance.customers) ** 2
                crowded = legs > MOST_LEGS and not opened.has_trial()
                if self._clock() - used > (CROWDED_SECONDS if crowded else IDLE_SECONDS):
                    del self._used[opened.key]
            return len(self._used) < before
