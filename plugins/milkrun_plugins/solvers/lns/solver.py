"""The `lns` solver as the registry sees it."""

from __future__ import annotations

from collections.abc import Callable

from milkrun_core.plugin import Budget, Problem, Solution, Solver, Status
from milkrun_plugins.solvers.features import SUPPORTED


class Lns(Solver):
    """Ruin and recreate with annealing, on all cores: the best routes in the time given, without a proof."""

    name = "lns"
    supports = SUPPORTED

    def prepare(self, problem: Problem, notify: Callable[[str], None]) -> None:
        """Load the kernels from the cache, or say so and compile them."""
        from milkrun_plugins.solvers.lns.kernel.entry import kernels_for

        kernels_for(problem, notify)

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        """The best routes found; never worse than valid `initial` routes."""
        from milkrun_plugins.solvers.lns.search import search

        routes = search(problem, budget)
        return Solution(Status.TIMED_OUT) if routes is None else Solution(Status.FEASIBLE, routes)
