"""An exact solver for few stops: list the best route over every set of stops, then share them out."""

import math
from dataclasses import replace

from pydantic import Field

from milkrun_core.plugin import Budget, Problem, Solution, Solver
from milkrun_plugins.solvers.features import SUPPORTED
from milkrun_plugins.solvers.greedy import Greedy
from milkrun_plugins.solvers.incumbent import Incumbent, share_of
from milkrun_plugins.solvers.labelling.labels import list_routes
from milkrun_plugins.solvers.labelling.partition import Partition
from milkrun_plugins.solvers.network import SiteNetwork, sites_of
from milkrun_plugins.solvers.rebuilding import PartialRoutes

_MOST_STOPS = 200
_MOST_KINDS = 200
_LABELS_A_SECOND = 700_000


class Labelling(Solver):
    """Exact labelling over sets of stops: proofs in milliseconds, where the stops are few."""

    name = "labelling"
    supports = SUPPORTED

    width: int = Field(default=500_000, ge=1)
    """The most partial routes of one length that it holds. Where there are more, it proves nothing."""

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        """Return proved best routes, or failing that the better of a beam search's and `greedy`'s."""
        if math.isinf(sets_of_stops(problem)):
            return replace(Greedy().solve(problem, budget), message="too many sets of stops to list")
        best = Incumbent(problem, budget)
        best.offer(PartialRoutes.first(problem, budget).routes)
        if problem.vehicles == 1 and not best.has_every_prize():
            self._serve_all(best, share_of(budget, 0.5))
        self._widen(best, budget)
        if not best.proved and not budget.expired():
            best.offer(Greedy().solve(problem, budget).routes)
        return best.solution()

    def prove(self, best: Incumbent, budget: Budget) -> None:
        """Find the best routes if every partial route can be held; give up as soon as they cannot."""
        if math.isfinite(sets_of_stops(best.problem)):
            _search(best, budget, min(_affordable(best.problem, budget), self.width), beam=False)

    def _serve_all(self, best: Incumbent, budget: Budget) -> None:
        """Try to serve every stop with the only vehicle, which leaves far fewer routes to consider."""
        problem = best.problem
        strict = replace(problem, required=problem.required | (problem.prize > 0), prize=0 * problem.prize)
        attempt = Incumbent(strict, budget)
        self._widen(attempt, budget)
        best.offer(attempt.routes)
        best.proved = attempt.proved and attempt.routes is not None

    def _widen(self, best: Incumbent, budget: Budget) -> None:
        """Widen a beam over the partial routes until it holds them all, which is the proof."""
        width = _affordable(best.problem, budget)
        widest = self.width if budget.iterations is None else min(self.width, width)
        width = min(width // 4 + 1, widest)
        while not best.proved and _search(best, budget, width, beam=True) and width < widest:
            width = min(8 * width, width + _affordable(best.problem, budget), widest)


def sets_of_stops(problem: Problem) -> float:
    """Count the sets of stops, with lots taken as alike. The count is infinite beyond 63 bits."""
    kinds = int(problem.kinds.max()) + 1 if problem.stops <= _MOST_STOPS else math.inf
    if kinds > _MOST_KINDS:
        return math.inf
    sites = sites_of(problem)
    sets = math.prod(len(lots) + 1 for lots in sites)
    return sets if kinds * len(sites) * sets < 2**63 else math.inf


def _search(best: Incumbent, budget: Budget, width: int, *, beam: bool) -> bool:
    """Search once at this width, and tell whether a wider search could do better."""
    if budget.expired():
        return False
    network = SiteNetwork(best.problem, best.verdict)
    if (columns := list_routes(network, budget, width, beam=beam)) is None:
        return False
    if budget.expired() or not (beam or columns.complete):
        return False
    Partition(network, columns, best, budget).solve()
    return not columns.complete


def _affordable(problem: Problem, budget: Budget) -> int:
    """Return the greatest width that the budget allows."""
    if budget.iterations is not None:
        return 50_000 + 10 * budget.iterations
    return int(min(budget.remaining(), 60) * _LABELS_A_SECOND / problem.stops) + 1
