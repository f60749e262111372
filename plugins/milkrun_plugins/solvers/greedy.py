"""Cheapest feasible insertion: the instant baseline, and the first answer of the exact solvers."""

from __future__ import annotations

import numpy as np

from milkrun_core.plugin import Budget, Problem, Solution, Solver
from milkrun_plugins.solvers.draft import Draft
from milkrun_plugins.solvers.features import SUPPORTED
from milkrun_plugins.solvers.incumbent import Incumbent


class Greedy(Solver):
    """Cheapest feasible insertion: the instant baseline."""

    name = "greedy"
    supports = SUPPORTED

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        """Complete `initial`. While a stop is left out, make room for it, a limited number of times."""
        best, rng = Incumbent(problem, budget), np.random.default_rng(budget.seed)
        draft = Draft.first(problem, budget)
        best.offer(draft.routes)
        failures = 0
        while draft.shortfall > (0, 0) and failures < _patience(problem) and not budget.expired():
            shaken = draft.shaken(rng, budget)
            failures = 0 if shaken.shortfall < draft.shortfall else failures + 1
            if shaken.shortfall <= draft.shortfall:
                draft = shaken
                best.offer(draft.routes)
        return best.solution()


def _patience(problem: Problem) -> int:
    """Attempts in a row that may gain nothing."""
    return min(4 * problem.stops, 400)
