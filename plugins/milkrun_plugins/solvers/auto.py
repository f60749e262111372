"""The default solver, which picks among the others by the size of the problem and of the budget."""

import math
from collections.abc import Callable
from dataclasses import replace

from milkrun_core.plugin import Budget, Problem, Solution, Solver
from milkrun_plugins.solvers.cpsat import CpSat
from milkrun_plugins.solvers.features import SUPPORTED
from milkrun_plugins.solvers.incumbent import Incumbent, share_of
from milkrun_plugins.solvers.labelling import Labelling, sets_of_stops
from milkrun_plugins.solvers.lns import Lns

_FEW_SETS = 2**17
"""Labelling alone solves a problem with this many sets of stops, so nothing is imported or compiled."""
_MOST_STOPS_FOR_CPSAT = 50
_LEAST_SECONDS_FOR_CPSAT = 1.0
_LEAST_ITERATIONS_FOR_CPSAT = 50_000
_OPENING_SECONDS_A_STOP = 0.001


class Auto(Solver):
    """The default: a good answer at once, then a proof where one is within reach."""

    name = "auto"
    supports = SUPPORTED

    def prepare(self, problem: Problem, notify: Callable[[str], None]) -> None:
        """Prepare only the solvers that this problem may need."""
        if sets_of_stops(problem) > _FEW_SETS:
            Lns().prepare(problem, notify)
            if problem.stops <= _MOST_STOPS_FOR_CPSAT:
                CpSat().prepare(problem, notify)

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        """Use labelling for few stops and `lns` for many. Between the two, search and also try to prove."""
        sets = sets_of_stops(problem)
        if sets <= _FEW_SETS:
            solution = Labelling().solve(problem, budget)
            # A message means that labelling declined; that is rare enough to import OR-Tools on the clock.
            if solution.message and budget.remaining() >= _LEAST_SECONDS_FOR_CPSAT:
                return CpSat().solve(replace(problem, initial=solution.routes), budget)
            return solution
        if math.isinf(sets):
            return Lns().solve(problem, budget)
        return _search_and_prove(problem, budget)


def _search_and_prove(problem: Problem, budget: Budget) -> Solution:
    """Give the exact solvers part of the time and `lns` the rest, as a proof comes early or not at all."""
    best, timed = Incumbent(problem, budget), budget.iterations is None
    roomy = budget.remaining() >= _LEAST_SECONDS_FOR_CPSAT and (
        budget.iterations is None or budget.iterations >= _LEAST_ITERATIONS_FOR_CPSAT
    )
    _search(best, share_of(budget, 0.2, _OPENING_SECONDS_A_STOP * problem.stops) if timed else budget)
    Labelling().prove(best, share_of(budget, 0.3))
    if not best.proved and roomy and problem.stops <= _MOST_STOPS_FOR_CPSAT:
        CpSat().improve(best, share_of(budget, 0.4))
    if not best.proved and timed and not budget.expired():
        _search(best, budget)
    return best.solution()


def _search(best: Incumbent, budget: Budget) -> None:
    problem = replace(best.problem, initial=best.routes) if best.routes else best.problem
    best.offer(Lns().solve(problem, replace(budget, progress=best.offer)).routes)
