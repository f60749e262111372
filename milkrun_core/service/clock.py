"""Ties a mission's times to the calendar, so that the service knows what "now" is."""

from __future__ import annotations

import time
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from milkrun_core.model.clock import SECONDS
from milkrun_core.model.mission import Mission


@dataclass(frozen=True)
class DayClock:
    """`origin` is the Unix time at which cycle 1 starts. A clock that is `held` stands at that moment."""

    origin: float
    held: float | None = None

    @classmethod
    def of(cls, mission: Mission, day: date | None = None) -> DayClock:
        """The clock for a day, in local time. It is held at 0 where the real time would mean nothing.

        That is so without a `cycle_start`, and where no day is named and today's routes would be over.
        """
        instance = mission.instance
        start, midnight = instance.clock.start, datetime.combine(day or date.today(), datetime.min.time())
        running = cls((midnight + timedelta(seconds=start or 0)).timestamp())
        end = max((route.back[3] for route in mission.plan.routes), default=instance.period)
        over = day is None and running.moment(instance.time_unit) > end
        return cls(running.origin, 0.0) if start is None or over else running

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
