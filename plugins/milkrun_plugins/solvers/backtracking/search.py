"""The model has a variable for each position of the tour, and one constraint that checks forward."""

import math
from collections.abc import Sequence
from contextlib import suppress

import constraint

from milkrun_core.plugin import Budget
from milkrun_plugins.solvers.backtracking.tour import HOME, TourRules, TourState
from milkrun_plugins.solvers.incumbent import Incumbent
from milkrun_plugins.solvers.network import SiteNetwork

_MOST_REMEMBERED = 300_000


class _OutOfBudget(Exception):
    """Unwinds python-constraint, which has no other way to be stopped."""


class BetterTour(constraint.Constraint):  # type: ignore[misc]
    """Requires that the values so far begin a valid tour that may still beat the best one known.

    Variables are assigned in order, so each prefix has one state, and each is worked out once.
    """

    def __init__(self, tour: TourRules, best: Incumbent, budget: Budget) -> None:
        self.tour, self.best, self.budget = tour, best, budget
        self.states = [tour.start] * tour.length
        self._steps = math.inf if budget.iterations is None else 20_000 + 10 * budget.iterations
        self._options = [self._open(tour.start)] * (tour.length + 1)
        self._seen: dict[tuple[object, ...], tuple[tuple[int, ...], ...]] = {}

    def __call__(
        self,
        variables: Sequence[int],
        domains: dict[int, constraint.Domain],
        assignments: dict[int, int],
        forwardcheck: object = False,
    ) -> bool:
        """Judge the newest value, and leave in the next domain only what may follow, the best on top."""
        self._steps -= 1
        if self._steps < 0 or self.budget.expired():
            raise _OutOfBudget
        position = len(assignments) - 1
        option = self._options[position].get(assignments[position])
        if option is None or not self._beats_best(option[0]) or self._dominated(option[1]):
            return False
        self.states[position] = option[1]
        if position + 1 == self.tour.length:
            return True
        options = self._options[position + 1] = self._open(option[1])
        domain = domains[position + 1]
        for value in [value for value in domain if value not in options]:
            domain.hideValue(value)
        domain.sort(key=lambda value: (value == HOME, options[value][0]), reverse=True)
        return bool(domain)

    def _open(self, state: TourState) -> dict[int, tuple[tuple[int, int], TourState]]:
        return {
            value: (bound, after)
            for value, after in self.tour.steps(state)
            if (bound := self.tour.bound(after)) is not None and self._beats_best(bound)
        }

    def _beats_best(self, bound: tuple[int, int]) -> bool:
        return self.best.verdict is None or bound < self.best.verdict.rank[1:]

    def _dominated(self, state: TourState) -> bool:
        """Tell whether the search has reached this state before with no more time, load or cost."""
        if state.turn == len(self.tour.kinds):
            return False
        place, spent = (state.turn, state.site, state.left), (state.cost, state.clock, *state.load)
        before = self._seen.get(place, ())
        if any(all(a <= b for a, b in zip(other, spent, strict=True)) for other in before):
            return True
        if len(self._seen) < _MOST_REMEMBERED:
            self._seen[place] = (spent, *before)
        return False


def search(network: SiteNetwork, best: Incumbent, budget: Budget) -> None:
    """Offer ever better tours to `best`. Each must beat the one before, so the last is optimal."""
    tour = TourRules(network)
    rule = BetterTour(tour, best, budget)
    model = constraint.Problem(constraint.OptimizedBacktrackingSolver(forwardcheck=True))
    model.addVariables(range(tour.length), range(HOME, network.sites))
    model.addConstraint(rule, range(tour.length))
    with suppress(_OutOfBudget):
        for _ in model.getSolutionIter():
            best.offer(tour.routes(rule.states))
        best.proved = True
