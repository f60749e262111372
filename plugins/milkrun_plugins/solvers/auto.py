"""The default solver, which picks among the others by the size of the problem and of the budget."""

import math
import os
import time
from collections.abc import Callable
from dataclasses import replace

from milkrun_core.plugin import Budget, Problem, Solution, Solver
from milkrun_plugins.solvers import branching
from milkrun_plugins.solvers.annealing import anneal
from milkrun_plugins.solvers.cpsat import CpSat
from milkrun_plugins.solvers.greedy import Greedy
from milkrun_plugins.solvers.incumbent import Incumbent, share_of
from milkrun_plugins.solvers.labelling import Labelling, sets_of_stops
from milkrun_plugins.solvers.lns import Lns
from milkrun_plugins.solvers.lns.background import CompileError
from milkrun_plugins.solvers.rebuilding import PartialRoutes

_FEW_SETS, _FEW_PAIRS = 2**17, 2 * 3**10
"""Labelling or branching alone solves a problem of this size, so nothing is imported or compiled."""
_MOST_PAIRS, _MOST_STOPS_FOR_BRANCHING = 3**13, 40
_MOST_STOPS_FOR_CPSAT = 50
_LEAST_SECONDS_FOR_CPSAT = 1.0
_LEAST_ITERATIONS_FOR_CPSAT = 50_000
_OPENING_SECONDS_A_STOP = 0.001
_SECONDS_BETWEEN_POLLS = 0.2
_COMPILING = (
    "The fast search is being compiled in the background, which happens once and takes up to a minute. "
    "Until then a slower search stands in, so plans may cost more. "
    "A run that is limited by iterations waits for it."
)
_FAILED = (
    "Warning: The fast search could not be compiled: {cause}. A slower search stands in, so plans may cost "
    "more. `milkrun compile` tries again."
)
_told: set[str] = set()
"""The causes of failure that this process has told of."""


class Auto(Solver):
    """The default: a good answer at once, then a proof where one is within reach."""

    name = "auto"
    supports = Greedy.supports  # Where no other solver can, annealing builds on the routes of `greedy`.
    _notify: Callable[[str], None] | None = None
    """Kept from `prepare`, as the compiler may fail while the search runs."""

    def prepare(self, problem: Problem, notify: Callable[[str], None]) -> None:
        """Prepare only the solvers that this problem may need. `lns` is compiled in the background."""
        if _is_small(problem):
            return
        if problem.features <= Lns.supports:
            self._notify = notify
            _prepare_search(problem, notify)
            _tell_of_failure(problem, notify)
        if problem.stops <= _MOST_STOPS_FOR_CPSAT and not problem.rules:
            CpSat().prepare(problem, notify)

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        """Use an exact method for few stops and `lns` for many. Between the two, search and try to prove."""
        if not _is_small(problem):
            solution = _search_and_prove(problem, budget)
            if self._notify and problem.features <= Lns.supports:
                _tell_of_failure(problem, self._notify)
            return solution
        if problem.rules:
            best = Incumbent(problem, budget)
            best.offer(best.routes or PartialRoutes.first(problem, budget).routes)
            branching.prove(best, share_of(budget, 0.9))
            if not best.proved:
                anneal(best, budget)
            return best.solution()
        solution = Labelling().solve(problem, budget)
        # A message means that labelling declined; that is rare enough to import OR-Tools on the clock.
        if solution.message and budget.remaining() >= _LEAST_SECONDS_FOR_CPSAT:
            return CpSat().solve(replace(problem, initial=solution.routes), budget)
        return solution


def _prepare_search(problem: Problem, notify: Callable[[str], None]) -> None:
    if Lns().failure(problem):
        return
    waits = os.environ.get("MILKRUN_COMPILE") == "wait"
    if waits or Lns().ready(problem) or not Lns().compile_in_background(problem):
        _load_search(problem, notify)
    else:
        notify(_COMPILING)


def _load_search(problem: Problem, notify: Callable[[str], None] = lambda _notice: None) -> bool:
    """Load or compile `lns`, and return whether that worked."""
    try:
        Lns().prepare(problem, notify)
    except CompileError:
        return False
    return True


def _tell_of_failure(problem: Problem, notify: Callable[[str], None]) -> None:
    cause = Lns().failure(problem)
    if cause and cause not in _told:
        _told.add(cause)
        notify(_FAILED.format(cause=cause))


def _size(problem: Problem) -> float:
    """Measure the problem against the largest that an exact method takes alone; infinite if none can."""
    if not problem.rules:
        return sets_of_stops(problem) / _FEW_SETS
    if problem.stops > _MOST_STOPS_FOR_BRANCHING or not problem.features <= branching.BOUNDED:
        return math.inf
    pairs = branching.pairs_of_sets(problem)
    return pairs / _FEW_PAIRS if pairs <= _MOST_PAIRS else math.inf


def _is_small(problem: Problem) -> bool:
    return _size(problem) <= 1


def _search_and_prove(problem: Problem, budget: Budget) -> Solution:
    """Give the exact solvers part of the time and `lns` the rest, as a proof comes early or not at all."""
    if _can_search(problem, budget):
        began = time.monotonic()
        loaded = _load_search(problem)
        if budget.iterations is not None:
            budget = replace(budget, deadline=budget.deadline + time.monotonic() - began)
        if loaded and math.isinf(_size(problem)):
            return Lns().solve(problem, budget)
    best, timed = Incumbent(problem, budget), budget.iterations is None
    if math.isinf(_size(problem)):
        _search(best, budget)
        return best.solution()
    roomy = budget.remaining() >= _LEAST_SECONDS_FOR_CPSAT and (
        budget.iterations is None or budget.iterations >= _LEAST_ITERATIONS_FOR_CPSAT
    )
    _search(best, share_of(budget, 0.2, _OPENING_SECONDS_A_STOP * problem.stops) if timed else budget)
    if problem.rules:
        branching.prove(best, share_of(budget, 0.6))
    else:
        Labelling().prove(best, share_of(budget, 0.3))
        if not best.proved and roomy and problem.stops <= _MOST_STOPS_FOR_CPSAT:
            CpSat().improve(best, share_of(budget, 0.4))
    if not best.proved and timed and not budget.expired():
        _search(best, budget)
    return best.solution()


def _can_search(problem: Problem, budget: Budget) -> bool:
    """Tell whether `lns` is to run now. Under iterations it is waited for, so that runs are repeatable."""
    if not problem.features <= Lns.supports or Lns().failure(problem):
        return False
    return budget.iterations is not None or Lns().ready(problem)


def _search(best: Incumbent, budget: Budget) -> None:
    """Search with `lns`, or with the slower annealing for as long as `lns` cannot run."""
    polled = time.monotonic()

    def loaded() -> bool:
        return _can_search(best.problem, budget) and _load_search(best.problem)

    def compiled() -> bool:
        nonlocal polled
        if time.monotonic() < polled + _SECONDS_BETWEEN_POLLS:
            return False
        polled = time.monotonic()
        return budget.remaining() > _SECONDS_BETWEEN_POLLS and loaded()

    if not loaded():
        anneal(best, budget, compiled)
        if budget.expired() or not loaded():
            return
    problem = replace(best.problem, initial=best.routes) if best.routes else best.problem
    best.offer(Lns().solve(problem, replace(budget, progress=best.offer)).routes)
