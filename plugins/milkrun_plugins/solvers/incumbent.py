"""The best answer so far, and what is proved about it."""

import math
import time
from dataclasses import replace

from milkrun_core.plugin import Budget, Problem, Routes, Solution, Status, Verdict, verify

_SECONDS_BETWEEN_REPORTS = 0.25


class Incumbent:
    """Keeps the best valid routes that it is offered, beginning with the problem's `initial`."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem = problem
        self.routes: Routes | None = None
        self.verdict: Verdict | None = None
        self.bound: int | None = None
        self.proved = False
        """A search sets this once it has shown that `routes` are the best, or that there are none."""
        self.message = ""
        self._progress = budget.progress
        self._reported = -math.inf
        self._unreported = False
        if problem.initial is not None:
            self.offer(problem.initial)

    def offer(self, routes: Routes | None, verdict: Verdict | None = None) -> None:
        """Keep `routes` if they are valid and better. A caller who has their verdict may pass it on."""
        if routes is None or (verdict := verdict or verify(self.problem, routes)).violations:
            return
        if self.verdict is None or verdict.rank < self.verdict.rank:
            self.routes, self.verdict, self._unreported = routes, verdict, True
        if self.routes and self._unreported and time.monotonic() > self._reported + _SECONDS_BETWEEN_REPORTS:
            self._reported, self._unreported = time.monotonic(), False
            self._progress(self.routes)

    def has_every_prize(self) -> bool:
        """Tell whether the routes already win every prize."""
        return (self.verdict.prize if self.verdict else 0) == int(self.problem.prize.sum())

    def raise_bound(self, bound: int) -> None:
        """Record a lower bound on the cost of any answer with as much prize as the present one."""
        self.bound = bound if self.bound is None else max(self.bound, bound)

    def solution(self) -> Solution:
        """Return the best routes, with a status that claims no more than is proved."""
        if self.verdict is None:
            return Solution(Status.INFEASIBLE if self.proved else Status.TIMED_OUT, message=self.message)
        if self.proved:
            return Solution(Status.OPTIMAL, self.routes, self.verdict.cost)
        return Solution(Status.FEASIBLE, self.routes, self.bound, self.message)


def share_of(budget: Budget, share: float, at_most: float = math.inf) -> Budget:
    """Return a budget that has a share of the seconds that are left."""
    return replace(budget, deadline=time.monotonic() + min(share * budget.remaining(), at_most))
