"""Cheapest feasible insertion: the instant baseline, and the first answer of the exact solvers."""

from __future__ import annotations

import numpy as np

from milkrun_core.plugin import (
    Budget,
    Feature,
    Problem,
    RoundFeature,
    Solution,
    Solver,
)
from milkrun_plugins.solvers.incumbent import Incumbent
from milkrun_plugins.solvers.rebuilding import PartialRoutes

_REPAIR_EFFORT = 20_000
"""The limit on repairs multiplied by stops, because a repair takes time in proportion to the stops."""


class Greedy(Solver):
    """Cheapest feasible insertion: the instant baseline."""

    name = "greedy"
    supports = frozenset([*Feature, *RoundFeature])  # The core's `insert` and `verify` keep every rule.

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        """Complete `initial`. While a stop is left out, make room for it, a limited number of times."""
        best, rng = Incumbent(problem, budget), np.random.default_rng(budget.seed)
        draft = PartialRoutes.first(problem, budget)
        best.offer(draft.routes)
        orders = int((problem.group < 0).sum()) + len(np.unique(problem.group[problem.group >= 0]))
        for _ in range(min(3 * orders, _REPAIR_EFFORT // problem.stops)):
            if budget.expired() or draft.shortfall == (0, 0):
                break
            if (rebuilt := draft.rebuilt(rng, budget)).shortfall <= draft.shortfall:
                draft = rebuilt
                best.offer(draft.routes)
        return best.solution()
