"""Compiles `breaks`."""

from __future__ import annotations

import numpy as np

from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.route.timing import breaks_owed
from milkrun_core.planning.travel.pace import NumberedBreak
from milkrun_core.planning.travel.ticks import up
from milkrun_core.plugin import Breaks


def breaks(parts: Parts) -> Breaks | None:
    """The breaks that each driver has not had yet."""
    owed, scales = [breaks_owed(parts.frozen.setup, one) for one in parts.commitments], parts.network.scales
    if not any(owed):
        return None
    opens, closes, duration = np.zeros((3, len(owed), max(map(len, owed))), dtype=np.int64)
    for vehicle, rests in enumerate(owed):
        row = vehicle, slice(len(rests))
        opens[row] = scales.earliest([rest.opens for rest in rests])
        closes[row] = scales.latest([_latest(parts, vehicle, rest) for rest in rests])
        duration[row] = up([rest.duration for rest in rests], scales.time)
        if parts.commitments[vehicle].depart is not None:  # Rounding must not excuse a break that is overdue.
            closes[row] = np.maximum(closes[row], np.maximum(opens[row], parts.network.ready[vehicle]))
    return Breaks(count=np.array(list(map(len, owed))), opens=opens, closes=closes, duration=duration)


def _latest(parts: Parts, vehicle: int, rest: NumberedBreak) -> float:
    """When a break must begin: within its window, or as late as the plan in force has it."""
    late = parts.frozen.day.overtime.get(
        (parts.commitments[vehicle].vehicle, f"break {rest.number + 1}"), 0.0
    )
    return max(rest.closes, parts.vehicles[vehicle].breaks[rest.number].window[1] + late)
