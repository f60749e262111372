"""The times that customers can be promised."""

from __future__ import annotations

from math import ceil, floor

import numpy as np

from milkrun_core.model.chance import Chance
from milkrun_core.model.clock import SECONDS
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.planning.day.replay import restore
from milkrun_core.planning.route.schedule import EARLIEST, LATEST
from milkrun_core.study.days.draws import Days, Floats
from milkrun_core.study.days.replay import replay

DAYS = 10_000
STREAM = 3
"""The stream of random days, which no search has seen."""


def promised(
    mission: Mission, steady: bool = False, step: float = 5
) -> dict[tuple[str, int], tuple[float, float]]:
    """A range for the start of each service, by vehicle and by position among its route's stops.

    With `on_time`, a range holds on at least that share of simulated days. Otherwise it holds whenever
    all times stay within their ranges. It is rounded outwards to `step` minutes, and is never shorter.
    """
    if not 0 < step < 1e6:
        raise InputError(f"{step:g} is not a number of minutes above 0", place="step")
    instance, state = mission.instance, restore(mission)
    days = Days(instance.chance or Chance(), (1, DAYS), 0, STREAM)
    ranges = {}
    for vehicle, schedule in (state.steady if steady else state.current).schedules.items():
        driven = replay(state.setup, schedule, days) if instance.on_time else None
        for index, (visit, times) in enumerate(zip(schedule.visits, schedule.times, strict=True)):
            if visit.window is None:
                continue
            low, high = times.start[EARLIEST], times.start[LATEST]
            if driven and instance.on_time:
                starts = np.sort(np.broadcast_to(driven.times[index].start, days.shape), axis=None)
                low, high = _holding(starts, instance.on_time, visit.window[1])
            ranges[vehicle, index] = _spoken(instance, low, high, step)
    return ranges


def _holding(starts: Floats, rate: float, close: float) -> tuple[float, float]:
    """A range that holds a share of the sorted times, with room for the error of their sampling.

    It misses as often on one side as on the other, unless it can end within the window by starting sooner.
    """
    misses = max(0, floor(DAYS * (1 - rate) - 2.5 * (DAYS * rate * (1 - rate)) ** 0.5))
    late = int(np.count_nonzero(starts > close))
    above = max(late, misses // 2) if late <= misses else misses
    return float(starts[misses - above]), float(starts[-1 - above])


def _spoken(instance: Instance, low: float, high: float, minutes: float) -> tuple[float, float]:
    """A range widened to whole steps on the clock."""
    unit = SECONDS[instance.time_unit]
    step, offset = 60 * minutes / unit, (instance.clock.start or 0) / unit
    first = floor((low + offset) / step + 1e-9)
    last = max(first + 1, ceil((high + offset) / step - 1e-9))
    return first * step - offset, last * step - offset
