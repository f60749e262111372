"""An exact solver for few stops: list the best route over every set of stops, then share them out."""

from __future__ import annotations

import math

from pydantic import Field

from milkrun_core.plugin import Budget, Problem, Solution, Solver
from milkrun_plugins.solvers.features import SUPPORTED
from milkrun_plugins.solvers.greedy import Greedy
from milkrun_plugins.solvers.incumbent import Incumbent
from milkrun_plugins.solvers.labelling.labels import list_routes
from milkrun_plugins.solvers.labelling.partition import partition
from milkrun_plugins.solvers.network import Network, sites_of

_MOST_STOPS = 200
_MOST_KINDS = 200


class Labelling(Solver):
    """Exact labelling over sets of stops: proofs in milliseconds for a few dozen stops at most."""

    name = "labelling"
    supports = SUPPORTED

    labels: int = Field(default=3_000_000, ge=1)
    """It gives up beyond this many partial routes."""

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        """The proved best routes; where that is out of reach, those of `greedy`."""
        best = Incumbent(problem, budget)
        best.offer(Greedy().solve(problem, budget).routes)
        self.improve(best, budget)
        return best.solution()

    def improve(self, best: Incumbent, budget: Budget) -> None:
        """Search for better routes than `best` has, and for the proof."""
        best.message = "too many sets of stops to list"
        if budget.expired() or not countable(best.problem):
            return
        network = Network(best.problem)
        if (columns := list_routes(network, budget, self.labels)) is not None:
            best.message = ""
            partition(network, columns, best, budget)


def countable(problem: Problem) -> bool:
    """Whether a vehicle, a set of stops and its last stop can be numbered together in 63 bits."""
    kinds = int(problem.kinds.max()) + 1
    if problem.stops > _MOST_STOPS or kinds > _MOST_KINDS:
        return False
    sites = sites_of(problem)
    return kinds * len(sites) * math.prod(len(lots) + 1 for lots in sites) < 2**63
