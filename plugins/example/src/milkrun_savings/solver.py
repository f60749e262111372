"""The solver: repeats the construction with varied weights, and keeps the best."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from milkrun_core.plugin import (
    Budget,
    Feature,
    Problem,
    Routes,
    Solution,
    Solver,
    Status,
    insert,
    salvage,
    verify,
)
from milkrun_savings.chains import assign, join, savings


class Savings(Solver):
    """Clarke and Wright's savings, with time windows.

    This is the parallel form. Stops whose chain finds no vehicle are inserted one by one.
    """

    name = "savings"
    supports = frozenset(
        {
            Feature.OPTIONAL_STOPS,
            Feature.MULTIPLE_WINDOWS,
            Feature.MULTIPLE_DIMENSIONS,
            Feature.MIXED_FLEET,
            Feature.FIXED_COSTS,
            Feature.VEHICLES_OUT,
            Feature.ALLOWED_VEHICLES,
            Feature.FORBIDDEN_ARCS,
            Feature.MOVE_PENALTY,
            Feature.GROUPS,
        }
    )

    shape: float = Field(default=1, gt=0, allow_inf_nan=False)
    rounds: int = Field(default=30, ge=1)

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        best: Routes | None = None
        for draft in self._drafts(problem, budget):
            routes = _completed(problem, draft, budget)
            verdict = verify(problem, routes)
            if not verdict.violations and (best is None or verdict.rank < verify(problem, best).rank):
                best = routes
                budget.progress(best)
            if budget.expired():
                break
        return Solution(Status.TIMED_OUT) if best is None else Solution(Status.FEASIBLE, best)

    def _drafts(self, problem: Problem, budget: Budget) -> Iterator[Routes]:
        """The routes in force, if any; the classic construction; then variations on it."""
        if problem.initial is not None:
            yield problem.initial
        rng = np.random.default_rng(budget.seed)
        # Optional stops must not take the room of required ones, so they are left to insertion.
        stops = np.flatnonzero(problem.required).tolist() or list(range(problem.stops))
        saved = savings(problem, self.shape, impatience=0)
        for _ in range(budget.iterations or self.rounds):
            yield assign(problem, join(problem, stops, saved, budget.expired))
            saved = savings(problem, self.shape * rng.uniform(0.5, 1.5), rng.uniform(0, 0.6))
            saved *= rng.uniform(0.97, 1.03, saved.shape)


def _completed(problem: Problem, routes: Routes, budget: Budget) -> Routes:
    routes = salvage(problem, routes)
    left = sorted(set(range(problem.stops)).difference(*routes))
    left.sort(key=lambda stop: (not problem.required[stop], -problem.prize[stop]))
    return insert(problem, routes, left, budget.expired)
