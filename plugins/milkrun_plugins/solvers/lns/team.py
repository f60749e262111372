"""The workers of one solve, and the best plan that they have found."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import TypeVar

import numpy as np

from milkrun_plugins.solvers.lns.kernel.orders import Orders
from milkrun_plugins.solvers.lns.renumber import Numbering
from milkrun_plugins.solvers.lns.scale import scale_of
from milkrun_plugins.solvers.lns.span import Span
from milkrun_plugins.solvers.lns.worker import NO_SCORE, ScoredRoutes, Worker

T = TypeVar("T")

_SECONDS_BETWEEN_REPORTS = 0.3


class Team:
    """Workers meet only between jobs, so that counted trials give the same routes however threads are run."""

    def __init__(self, numbering: Numbering, span: Span, threads: int, executor: Executor) -> None:
        self.problem, self.span, self.threads = numbering.problem, span, threads
        self.orders = Orders.of(self.problem)
        self._restore, self._executor = numbering.restore, executor
        self._scale, self._seeds = scale_of(self.problem), np.random.SeedSequence(span.budget.seed % 2**64)
        self._reported, self._reported_at = NO_SCORE, -math.inf
        self.warm = any(numbering.initial)
        self.workers = [self._hire()]
        self.best = self.workers[0].repaired(numbering.initial, span.budget.expired)
        self.offer(self.best)

    def offer(self, *plans: ScoredRoutes) -> None:
        """Keep the best plan, and now and then report it."""
        self.best = min(self.best, *plans, key=lambda plan: plan.score)
        now, score = time.monotonic(), self.best.score
        if (
            not score.missing
            and score < self._reported
            and now - self._reported_at > _SECONDS_BETWEEN_REPORTS
        ):
            self._reported, self._reported_at = score, now
            self.span.budget.progress(self._restore(self.best.routes))

    def together(self, span: Span, jobs: Sequence[Callable[[Worker, Span], T]]) -> list[T]:
        """Give each job a worker, a thread and a copy of `span`, which is a part of the team's."""
        self.workers += [self._hire() for _ in jobs[len(self.workers) :]]
        spans = [replace(span) for _ in jobs]
        (job, worker, own), *rest = zip(jobs, self.workers, spans, strict=False)
        try:
            others = [self._executor.submit(*call) for call in rest]
            results = [job(worker, own), *(other.result() for other in others)]
        finally:
            for each in spans:
                each.end = -math.inf  # so that no thread outlives an interruption
        self.span.done += max(1, *(each.done for each in spans))
        return results

    def share_neighbours(self, count: int) -> None:
        """Let so many workers fill in one table of neighbours. From now on no two may hold the same stop."""
        self.workers += [self._hire() for _ in range(count - len(self.workers))]
        for worker in self.workers[1:]:
            worker.share_neighbours(self.workers[0])

    def _hire(self) -> Worker:
        return Worker(self.problem, self._scale, self._seeds.spawn(1)[0])
