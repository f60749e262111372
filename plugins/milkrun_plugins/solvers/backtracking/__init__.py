"""The paper's constraint satisfaction problem (22), solved by backtracking with python-constraint."""

from collections.abc import Callable
from importlib import import_module

import numpy as np

from milkrun_core.plugin import Budget, Problem, Solution, Solver
from milkrun_plugins.solvers.features import SUPPORTED
from milkrun_plugins.solvers.greedy import Greedy
from milkrun_plugins.solvers.incumbent import Incumbent
from milkrun_plugins.solvers.network import SiteNetwork

_MOST_VARIABLES = 250


class Backtracking(Solver):
    """python-constraint on the paper's satisfaction problem: complete, for small networks."""

    name = "backtracking"
    supports = SUPPORTED

    def prepare(self, problem: Problem, notify: Callable[[str], None]) -> None:
        """Import python-constraint."""
        import_module("milkrun_plugins.solvers.backtracking.search")

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        """Start from `greedy`, and ask for better routes until there are none."""
        from milkrun_plugins.solvers.backtracking.search import search

        best = Incumbent(problem, budget)
        best.offer(Greedy().solve(problem, budget).routes)
        vehicles = int(np.minimum(np.bincount(problem.kinds), problem.stops).sum())
        if problem.stops + vehicles > _MOST_VARIABLES:
            best.message = "too many stops to search by backtracking"
        elif not budget.expired():
            search(SiteNetwork(problem, best.verdict), best, budget)
        return best.solution()
