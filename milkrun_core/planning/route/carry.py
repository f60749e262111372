"""Carries a schedule from cycle to cycle (15), (23) with nothing but an arithmetic's own operations."""

from __future__ import annotations

from collections.abc import Iterator
from math import isfinite
from typing import Any, Generic, NamedTuple

from milkrun_core.model.values import Corners
from milkrun_core.planning.route.schedule import N, Schedule, Times, with_durations
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.route.walk import crisp, walk
from milkrun_core.plugin.arithmetic import Arithmetic


class CycleTimes(NamedTuple, Generic[N]):
    """One vehicle's times, counted from the start of the cycle. It is `loaded` again after it is `back`."""

    depart: N
    times: list[Times[N]]
    back: N
    loaded: N
    layover: N


def carry(
    arithmetic: Arithmetic[N], setup: Setup, schedule: Schedule, loading: Corners | None = None
) -> Iterator[CycleTimes[N]]:
    """Yields one cycle after another, for ever. Each departure is the end of the layover before it."""
    period, load = setup.instance.period, arithmetic.number(loading or setup.base(schedule.vehicle).service)
    depart, turn = crisp(arithmetic, schedule.depart), crisp(arithmetic, period)
    while True:
        times, back = walk(arithmetic, depart, schedule.visits, schedule.home)
        loaded = arithmetic.add(back, load)
        layover, again = arithmetic.wait(loaded, schedule.depart + period)
        yield CycleTimes(depart, times, back, loaded, layover)
        depart = arithmetic.subtract(again, turn)  # A small clock keeps rounding errors small.


def support(arithmetic: Arithmetic[N], number: N) -> tuple[float, float]:
    """The least and the greatest corner."""
    corners = arithmetic.corners(number)
    if not isfinite(sum(corners)):
        raise ValueError(f"it gave the corners {corners}")
    return float(min(corners)), float(max(corners))


def width(arithmetic: Arithmetic[N], number: N) -> float:
    """The length of the support."""
    low, high = support(arithmetic, number)
    return high - low


def up_to_planned(arithmetic: Arithmetic[Any], duration: Corners, alpha: float) -> Corners:
    """Cuts a duration off at the value planned for, unless the arithmetic would see no change."""
    top = float(arithmetic.planned(duration, alpha))
    cut = min(duration[0], top), min(duration[1], top), min(duration[2], top), top
    before, after = (tuple(arithmetic.corners(arithmetic.number(each))) for each in (duration, cut))
    return duration if before == after else cut


def planned_schedule(arithmetic: Arithmetic[Any], schedule: Schedule, alpha: float) -> Schedule:
    """The schedule with each input cut at `alpha`. Waiting bends the branches, so a result cannot be cut."""

    def cut(duration: Corners) -> Corners:
        return up_to_planned(arithmetic, duration, alpha)

    return with_durations(schedule, cut)
