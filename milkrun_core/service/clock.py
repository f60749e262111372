"""Ties a mission's times to the calendar, so that the service knows what "now" is."""

from __future__ import annotations

import time
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from milkrun_core.model.clock import SECONDS
from milkrun_core.model.instance import Instance


@dataclass(frozen=True)
class DayClock:
    """`origin` is the Unix time at which cycle 1 starts. A clock that is `held` stands at that moment."""

    origin: float
    held: float | None = None

    @classmethod
    def on(cls, day: date | None, instance: Instance) -> DayClock:
        """The clock for that day, or today, in local time. Without a `cycle_start` it is held at 0."""
        start = instance.clock.start
        midnight = datetime.combine(day or date.today(), datetime.min.time())
        return cls((midnight + timedelta(seconds=start or 0)).timestamp(), 0.0 if start is None else None)

    def moment(self, unit: str, seconds_ago: float = 0) -> float:
        """The time in `unit`, counted from the start of cycle 1."""
        if self.held is not None:
            return self.held
        return max(0, int(time.time() - seconds_ago - self.origin)) / SECONDS[unit]

    def running(self) -> bool:
        """Whether the first cycle has begun."""
        return time.time() >= self.origin

    def day(self, seconds: float = 0) -> str:
        """The date so many seconds after the origin, such as 2026-03-31."""
        return date.fromtimestamp(min(self.origin + seconds, 2**35)).isoformat()
