"""The times that customers can be promised."""

from __future__ import annotations

from math import floor

import numpy as np

from milkrun_core.model.chance import Chance
from milkrun_core.planning.route.day import Day
from milkrun_core.simulation.draws import Days, Floats
from milkrun_core.simulation.replay import replay

DAYS = 10_000
STREAM = 3
"""The stream of random days, which no search has seen."""


def likely_starts(day: Day) -> dict[tuple[str, int], tuple[float, float]]:
    """For each service still to be reported, a range that holds its start on the share `on_time` of days.

    The keys are the vehicle and the position among its route's stops. A day without a rate has none.
    """
    instance, ranges = day.setup.instance, dict[tuple[str, int], tuple[float, float]]()
    if instance.on_time is None:
        return ranges
    days = Days(instance.chance or Chance(), (1, DAYS), 0, STREAM)
    for vehicle, schedule in day.schedules.items():
        driven = replay(day.setup, schedule, days)
        for index, (visit, times) in enumerate(zip(schedule.visits, driven.times, strict=True)):
            if visit.window and visit.done_by is None:
                starts = np.sort(np.broadcast_to(times.start, days.shape), axis=None)
                ranges[vehicle, index] = _holding(starts, instance.on_time, visit.window[1])
    return ranges


def _holding(starts: Floats, rate: float, close: float) -> tuple[float, float]:
    """A range that holds a share of the sorted times, with room for the error of their sampling.

    It misses as often on one side as on the other, unless it can end within the window by starting sooner.
    """
    misses = max(0, floor(DAYS * (1 - rate) - 2.5 * (DAYS * rate * (1 - rate)) ** 0.5))
    late = int(np.count_nonzero(starts > close))
    above = max(late, misses // 2) if late <= misses else misses
    return float(starts[misses - above]), float(starts[-1 - above])
