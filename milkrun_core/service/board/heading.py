"""What every page needs in order to show times and places."""

from __future__ import annotations

import datetime
from typing import Literal

from pydantic import BaseModel

from milkrun_core.model.clock import SECONDS
from milkrun_core.service.clock import LocalTime
from milkrun_core.service.open_mission import OpenMission

Pace = Literal["live", "held", "waiting", "over"]


class TimeScale(BaseModel):
    """A mission's times count in `unit` seconds from `start`, which is in seconds since midnight."""

    unit: int
    start: float | None
    period: float


class Heading(BaseModel):
    """A cycle, which begins on `date`, and the time `now` since its start. That may lie outside the cycle."""

    name: str
    date: datetime.date
    cycle: int
    now: float
    pace: Pace
    clock: TimeScale
    earth: bool
    """Positions are latitudes and longitudes."""


def heading(opened: OpenMission, past: LocalTime | None = None) -> Heading:
    """The heading of the running cycle, or of a `past` one at that time."""
    instance = opened.latest.live.mission.instance
    cycle, now = past or opened.shown_time()
    pace: Pace = "live"
    if past:
        pace = "over"
    elif opened.clock.held is not None:
        pace = "held"
    elif now < 0:
        pace = "waiting"
    return Heading(
        name=instance.name,
        date=opened.clock.date_of(LocalTime(cycle, 0)),
        cycle=cycle,
        now=now,
        pace=pace,
        clock=TimeScale(unit=SECONDS[instance.time_unit], start=instance.clock.start, period=instance.period),
        earth=any(site.lat is not None for site in (instance.depot, *instance.customers[:100])),
    )
