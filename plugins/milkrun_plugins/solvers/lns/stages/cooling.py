"""Sets the kernel's dials as the temperature falls."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from milkrun_core.plugin import NO_LIMIT
from milkrun_plugins.solvers.lns.kernel.anneal import SLICE
from milkrun_plugins.solvers.lns.span import Span
from milkrun_plugins.solvers.lns.worker import Worker

HOT = 7.0
COLD = 0.05
"""Temperatures are in units of a typical leg."""
HEATS = (1.5, 6.0)
"""Rounds take turns: a mild one refines the best plan, and a hot one finds plans of another shape."""
_COOL, _QUENCH = 0.2, 0.1
"""A large plan has all but set by this temperature, so only the last tenth of its annealing goes lower."""
_FULL_EFFORT = 400
"""The trials for each stop that it takes to recover from `HOT`."""
_LEAST_EFFORT_TO_BEND = 20
_MOST_SPLIT_TO_BEND = 0.3
"""Split orders fill vehicles exactly and overload none, so bending only misleads a search with many."""
_TOLERATED_LATE, _TOLERATED_LATE_WITH_HOURS = 0.04, 0.3
"""Good routes use up their working hours, so they can trade stops only by way of overtime."""
_TOLERATED_HEAVY = 0.05
"""Full vehicles can trade stops only by way of an overload. Prices adjust to hold these shares of routes."""
_TOLERANCE_ENDS = 0.8
_LEAST_STEP, _SWING = 0.005, 12
_HASTE = 0.1
_ZEAL, _ZEAL_ENDS = 4.0, 0.3
"""At first, skipping a stop seems so much dearer. Otherwise no route would set out for a far cluster."""
_ARCHIVING_BEGINS = 0.3


@dataclass(frozen=True)
class Cooling:
    """One fall of the temperature, over about so many `trials` of each thread."""

    hot: float
    trials: float
    soft: bool
    """Whether windows and capacities may be bent on the way. Every stop must then be served already."""
    archive: bool = False
    quenched: bool = False
    """Whether it falls slowly to `_COOL` and then quickly, rather than evenly to `COLD`."""

    @classmethod
    def suited(cls, trials: float, stops: float, all_served: bool) -> Cooling:
        """Choose the heat. With fewer trials for each stop, the search can undo less disorder."""
        effort = trials / stops
        hot = max(HOT * min(effort / _FULL_EFFORT, 1), COLD)
        return cls(hot, trials, all_served and effort > _LEAST_EFFORT_TO_BEND)

    def _heat(self, share: float) -> float:
        cold = min(_COOL, self.hot) if self.quenched else COLD
        factor = min(1, _QUENCH + (1 - share) / _QUENCH) if self.quenched else 1
        return float(factor * self.hot * (cold / self.hot) ** share)

    def run(self, worker: Worker, span: Span, first: float = 0.0, last: float = 1.0) -> None:
        """Spend `span` on the stretch of the fall between the shares `first` and `last`."""
        run, unit = worker.run, float(worker.run["unit"])
        run["haste"] = _HASTE * unit
        if self.soft and worker.orders.split_share < _MOST_SPLIT_TO_BEND:
            worker.soften(1 + min(max(_LEAST_STEP, _SWING * SLICE / self.trials), 3))
        skips = np.where(worker.scale.worth > 0, 0, worker.terms["skip"])
        optional, hours = np.flatnonzero(skips), worker.problem.hours
        limited = hours is not None and (hours.max_duration < NO_LIMIT).any()
        late = _TOLERATED_LATE_WITH_HOURS if limited else _TOLERATED_LATE
        while (passed := span.share()) < 1:
            share = first + passed * (last - first)
            if len(optional):
                zeal = _ZEAL * self.hot / HOT * max(0.0, 1 - share / _ZEAL_ENDS)
                worker.terms["price"][optional] = skips[optional] * (1 + zeal)
            tolerance = max(0.0, 1 - share / _TOLERANCE_ENDS)
            run["temperature"] = unit * self._heat(share)
            run["tolerated_late"] = late * tolerance
            run["tolerated_heavy"] = _TOLERATED_HEAVY * tolerance
            run["escalation"], run["focus"] = (1.03, 0.02) if tolerance else (1.3, 0.2)
            run["archiving"] = self.archive and share > _ARCHIVING_BEGINS
            worker.anneal(span)
