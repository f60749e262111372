"""Ties a mission's times to the calendar, so that the service knows what "now" is.

Windows and shifts are times on the firm's wall clock, so a cycle's times are too: on the night when summer
time begins they skip an hour, and when it ends they pass through one twice.
"""

from __future__ import annotations

import math
import time
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from milkrun_core.model.clock import DAY, SECONDS, Clock
from milkrun_core.model.mission import Mission, Plan

LAST_DATE = date(9000, 1, 1)
QUARTER = 900
"""Clocks are changed on a quarter of an hour, which has so many seconds."""
LONGEST_WATCHED = 7 * DAY


class LocalTime(NamedTuple):
    """A cycle, and the time since its start. That is below 0 before cycle 1, and may outlast the period."""

    cycle: int
    time: float


class ClockChange(NamedTuple):
    """At the time `at` of a cycle, the clocks are put forward `by` so much, or back if that is negative."""

    at: float
    by: float


def real_time() -> float:
    """The Unix time. Nothing else in the service reads the calendar's clock."""
    return time.time()


def today(zone: str | None) -> date:
    """The date in a time zone, or without one on this machine."""
    return _wall(real_time(), zone).date()


def _wall(instant: float, zone: str | None) -> datetime:
    return datetime.fromtimestamp(max(DAY, int(instant)), _rules(zone)).replace(tzinfo=None)


def _rules(zone: str | None) -> ZoneInfo | None:
    return ZoneInfo(zone) if zone else None


def end_of(plan: Plan, period: float) -> float:
    """The time by which a plan's routes are surely over."""
    return max((route.back[3] for route in plan.routes), default=period)


@dataclass(frozen=True)
class DayClock:
    """Cycle 1 starts on the date `first`, in the time `zone` or else the machine's.

    Every later cycle starts at the same time of day, on the first day that the one before leaves free.
    A clock that is `held` stands at that moment of the mission.
    """

    clock: Clock
    first: date
    zone: str | None = None
    held: float | None = None

    @classmethod
    def of(cls, mission: Mission, day: date | None = None, zone: str | None = None) -> DayClock:
        """The clock of a new mission. Without a `day`, it is the first whose routes are not yet over.

        The instance's own time zone comes before `zone`. Without a `cycle_start` the clock is held at 0.
        """
        clock, zone = mission.instance.clock, mission.instance.timezone or zone
        if clock.start is None:
            return cls(clock, day or today(zone), zone, held=0.0)
        if day is not None:
            return cls(clock, day, zone)
        cycle = max((decision.cycle for decision in mission.decisions), default=1)
        end = end_of(mission.plan, clock.period)
        for days in (-1, 0, 1):
            reached = cls(clock, today(zone) + timedelta(days), zone)
            if reached.local() <= (1, end):
                break
        # A mission that has decisions goes on in the cycle of the last.
        earlier = min((cycle - 1) * reached._days_apart, (reached.first - date(1971, 1, 1)).days)
        return cls(clock, reached.first - timedelta(earlier), zone)

    @property
    def _days_apart(self) -> int:
        return max(1, math.ceil(self.clock.period * SECONDS[self.clock.unit] / DAY - 1e-9))

    @property
    def _start(self) -> datetime:
        return datetime.combine(self.first, datetime.min.time()) + timedelta(seconds=self.clock.start or 0)

    def local(self, instant: float | None = None) -> LocalTime:
        """Where a Unix time, or the present, lies in the calendar. Holding the clock does not change it."""
        wall = _wall(real_time() if instant is None else instant, self.zone)
        seconds = (wall - self._start).total_seconds()
        index = max(0, int(seconds // (self._days_apart * DAY)))
        return LocalTime(index + 1, (seconds - index * self._days_apart * DAY) / SECONDS[self.clock.unit])

    def at(self, local: LocalTime) -> float:
        """A local time as an event's `at`. One that lies outside its cycle counts as the nearest within."""
        period = self.clock.period
        last = period - min(1 / SECONDS[self.clock.unit], period / 1000)
        return (local.cycle - 1) * period + min(max(local.time, 0.0), last)

    def split(self, at: float) -> LocalTime:
        """An event's `at` as a local time."""
        index, within = divmod(at, self.clock.period)
        return LocalTime(int(index) + 1, within)

    def moment(self, instant: float | None = None) -> float:
        """The `at` of a Unix time, or of the present. While the clock is held, it is always that moment."""
        return self.at(self.local(instant)) if self.held is None else self.held

    def instant(self, at: float) -> float:
        """The Unix time of an `at`. Of an hour that comes twice, it is the first."""
        cycle, within = self.split(at)
        seconds = (cycle - 1) * self._days_apart * DAY + within * SECONDS[self.clock.unit]
        since = timedelta(seconds=min(seconds, (LAST_DATE - self.first).days * DAY))
        return (self._start + since).replace(tzinfo=_rules(self.zone)).timestamp()

    def change(self, cycle: int, end: float) -> ClockChange | None:
        """The change of summer time that falls between the start of a cycle and its time `end`."""
        if self.clock.start is None:
            return None
        unit, start = SECONDS[self.clock.unit], self.instant(self.at(LocalTime(cycle, 0)))
        length = min(end * unit, LONGEST_WATCHED)
        first = math.ceil(start / QUARTER) * QUARTER
        for instant in range(first, int(start + length) + 1, QUARTER):
            jump = (_wall(instant, self.zone) - _wall(instant - 1, self.zone)).total_seconds() - 1
            if abs(jump) > 1:
                return ClockChange((instant - start) / unit, jump / unit)
        return None

    def date_of(self, local: LocalTime) -> date:
        """The date on the wall at a local time."""
        seconds = (self.clock.start or 0) + local.time * SECONDS[self.clock.unit]
        days = (local.cycle - 1) * self._days_apart + seconds // DAY
        return self.first + timedelta(min(days, (LAST_DATE - self.first).days))
