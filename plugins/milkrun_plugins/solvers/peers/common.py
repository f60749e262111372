"""What the three peers share: prizes as costs, costs by vehicle, and the way back to a `Solution`."""

from __future__ import annotations

import time
from collections.abc import Callable
from importlib.util import find_spec

import numpy as np
from numpy.typing import NDArray

from milkrun_core.plugin import Budget, Problem, Routes, Solution, Status, verify

Ints = NDArray[np.int64]

MOST_CELLS = 100_000_000
"""The most cells, over all vehicles' own matrices, that a peer is asked to hold."""

TOO_MANY_MATRICES = Solution(
    Status.UNSUPPORTED, message="it needs a matrix for each vehicle here, and they would not fit in memory"
)


def absent(module: str) -> str | None:
    """How to install a peer whose module cannot be found."""
    return None if find_spec(module) else "install it with: pip install 'milkrun[peers]'"


def travel_and_service(problem: Problem) -> tuple[Ints, Ints]:
    """The durations as travel, with a zero diagonal, and each stop's service: the least of its row.

    A leg too long for any vehicle is cut to just that, so that it overflows nothing.
    """
    never = int(problem.deadline.max() - min(problem.ready.min(), 0)) + 1
    travel = np.minimum(problem.duration, np.int64(never))
    np.fill_diagonal(travel, never)
    service = travel[: problem.stops].min(axis=1)
    travel[: problem.stops] -= service[:, None]
    np.fill_diagonal(travel, 0)
    return travel, service


def arc_costs(problem: Problem) -> Ints:
    """A copy of the costs with a zero diagonal. A forbidden arc, which its duration rules out, is dear."""
    cost = problem.cost.astype(np.int64)
    np.fill_diagonal(cost, 0)
    if problem.forbidden is not None:
        cost[problem.forbidden] = cost.max(where=~problem.forbidden, initial=0)
        np.fill_diagonal(cost, 0)
    return cost


def move_costs(problem: Problem, vehicle: int) -> Ints:
    """[stop]: the move penalty that this vehicle pays for serving it."""
    moved = (problem.present >= 0) & (problem.present != vehicle)
    return np.where(moved, np.int64(problem.move_penalty), np.int64(0))


def prizes_as_costs(problem: Problem, cost: Ints, most: int) -> list[int]:
    """Prizes so large that no saving outweighs the least of them, while their sum stays below `most`."""
    total = int(problem.prize.sum())
    if not total:
        return [0] * problem.stops
    dearest = cost.max(axis=1)
    ceiling = int(dearest[: problem.stops].sum() + dearest[problem.start].sum() + problem.fixed_cost.sum())
    ceiling += problem.move_penalty * problem.stops + 1
    step = int(np.gcd.reduce(problem.prize))
    weight = max(1, min(ceiling, most // (total // step)))
    return [prize // step * weight for prize in problem.prize.tolist()]


def answer(problem: Problem, routes: Routes | None) -> Solution:
    """No peer proves anything, so routes that lack a required stop are a search that ran out."""
    if routes is None or problem.required.sum() > sum(problem.required[list(r)].sum() for r in routes):
        return Solution(Status.TIMED_OUT, message="it found no routes that serve every required stop")
    return Solution(Status.FEASIBLE, routes)


class Reporter:
    """Passes better routes to the budget's `progress`, a few times a second at most."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        self._next = 0.0

    def offer(self, read: Callable[[], Routes]) -> None:
        """Report the routes that `read` gives, if it is time to and they are valid."""
        if time.monotonic() < self._next:
            return
        routes = read()
        if not verify(self._problem, routes).violations:
            self._budget.progress(routes)
        self._next = time.monotonic() + 0.25
