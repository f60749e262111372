"""Calls the solver within one task's time, and believes nothing that it has not verified."""

from __future__ import annotations

import gc
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import replace

from milkrun_core.engine.problem import Problem, Routes
from milkrun_core.engine.verifier import verify
from milkrun_core.model.errors import PluginError
from milkrun_core.planning.options import Settings
from milkrun_core.plugin.blame import blaming
from milkrun_core.plugin.solver import Budget, Solution, Status

SECONDS_PER_STOP = 8e-5
"""Kept back from the solver, to verify, lift and explain its answer."""
OVERTIME = 1.5
"""In seconds of the processor, so that a busy machine costs no customer a place."""
ROUNDING = 1e-5
QUIET_LIMIT = 0.3
"""In less time than this, pricing a solver's progress would cost it too much of the time."""


class Search:
    """The clock and the solver of one plan or decision. Time spent in `Solver.prepare` is not counted."""

    def __init__(self, settings: Settings, task: str, limit: float) -> None:
        self.settings, self.limit = settings, limit
        self.share = 1.0
        self.insertion_only = False
        self.least = 0.0
        """The seconds that the solver gets, even if that overruns the limit."""
        self._holds_collector = False
        self._began = [time.monotonic()]  # shared with the copies that `part` makes
        self._overdue: list[float] = []
        settings.monitor.began(task, limit if limit < math.inf else None)

    @property
    def seconds(self) -> float:
        """The time spent so far."""
        return time.monotonic() - self._began[0]

    @contextmanager
    def punctual(self) -> Iterator[None]:
        """Collect garbage only in the solver's time: one full pass after it would take up to 0.1 s more.

        The collector belongs to the whole process, so it is left alone where there are other threads.
        """
        self._holds_collector = gc.isenabled() and threading.active_count() == 1
        with self._collector(on=False):
            yield
        self._holds_collector = False

    @contextmanager
    def _collector(self, *, on: bool) -> Iterator[None]:
        before, after = (gc.enable, gc.disable) if on else (gc.disable, gc.enable)
        if self._holds_collector:
            before()
        try:
            yield
        finally:
            if self._holds_collector:
                after()

    def part(self, share: float = 1.0, *, insertion_only: bool = False) -> Search:
        """The same search, but one that ends at `share` of the limit, or calls no solver."""
        part = copy(self)
        part.share, part.insertion_only = share, insertion_only
        return part

    def half(self) -> Search:
        """The same search, but one that ends when half of the time that it has left is spent."""
        spent = min(self.share, self.seconds / self.limit) if self.limit else self.share
        return self.part((spent + self.share) / 2, insertion_only=self.insertion_only)

    @property
    def aided(self) -> bool:
        """Whether the core's own routes may start the solver off, and replace its answer."""
        return self.insertion_only or not self.settings.unaided

    def until(self, share: float) -> Callable[[], bool]:
        """A test of whether that share of the limit is spent."""
        return lambda: self.seconds > share * self.limit or self.exhausted()

    def exhausted(self) -> bool:
        """Whether even the overtime is used up, in which the core still fits in what a solver left out."""
        if self.seconds <= self.limit and not self.settings.monitor.stop.is_set():
            return False
        if not self._overdue:
            self._overdue.append(time.thread_time())
        return time.thread_time() - self._overdue[0] > OVERTIME

    def over(self) -> bool:
        """Whether there is no time for another solve."""
        return self.insertion_only or self.settings.monitor.stop.is_set() or self.until(0.9 * self.share)()

    def ask(self, problem: Problem, witness: Routes | None, cost_scale: int) -> Solution:
        """The solver's verified answer. Its claims are held against `witness`, a valid one if known."""
        solver, monitor = self.settings.solver, self.settings.monitor
        if self.insertion_only or monitor.stop.is_set():
            return Solution(Status.TIMED_OUT)
        if lacking := ", ".join(sorted(problem.features - solver.supports)):
            raise self.failure(Status.UNSUPPORTED, f"does not support {lacking}. Try --solver auto")
        paused = time.monotonic()
        with self._collector(on=True), blaming("solver", solver.name):
            solver.prepare(problem, monitor.notice)
        self._began[0] += time.monotonic() - paused
        reported: list[Routes] = []

        def progress(routes: Routes) -> None:
            reported[:] = [[list(route) for route in routes]]
            if self.limit >= QUIET_LIMIT and not (verdict := verify(problem, routes)).violations:
                served = sum(node < problem.stops for route in routes for node in route)
                monitor.improved(self.seconds, verdict.cost / cost_scale, problem.stops - served)

        budget = self._budget(problem, progress)
        monitor.solving(budget.remaining() if self.limit < math.inf else None)
        try:
            with self._collector(on=True), blaming("solver", solver.name):
                solution = solver.solve(problem, budget)
        except KeyboardInterrupt:
            monitor.stop.set()
            valid = reported and not verify(problem, reported[0]).violations
            return Solution(Status.FEASIBLE, reported[0]) if valid else Solution(Status.TIMED_OUT)
        return self._judge(problem, solution, witness)

    def _budget(self, problem: Problem, progress: Callable[[Routes], None]) -> Budget:
        settings = self.settings
        reserve = min(0.002 + SECONDS_PER_STOP * problem.stops, 0.25 * self.limit)
        deadline = self._began[0] + self.share * self.limit - reserve
        if self.least:
            deadline = max(deadline, time.monotonic() + self.least)
        return Budget(
            deadline=deadline,
            seed=settings.seed,
            threads=settings.threads,
            iterations=settings.iterations,
            progress=progress,
            stop=settings.monitor.stop,
        )

    def _judge(self, problem: Problem, solution: Solution, witness: Routes | None) -> Solution:
        if not isinstance(solution, Solution) or solution.status not in list(Status):
            message = f"returned a {type(solution).__name__}, not a Solution with a Status"
            raise self.failure(Status.INVALID, message)
        status = Status(solution.status)
        if status == Status.INFEASIBLE and witness is not None:
            raise self.failure(Status.INVALID, "claims that there is no answer, but there is one")
        if status in (Status.INFEASIBLE, Status.TIMED_OUT):
            return Solution(status)
        if status not in (Status.OPTIMAL, Status.FEASIBLE):
            raise self.failure(status, f"reports {status}: {solution.message or 'it gives no reason'}")
        try:
            routes = [list(route) for route in solution.routes]  # type: ignore[union-attr]
        except TypeError:
            raise self.failure(Status.INVALID, "gave no list of routes") from None
        verdict = verify(problem, routes)
        if verdict.violations:
            raise self.failure(Status.INVALID, f"gave a wrong answer: {'; '.join(verdict.violations[:3])}")
        if solution.bound is not None and not solution.bound <= verdict.cost:
            message = f"claims a bound of {solution.bound} above its own routes' cost of {verdict.cost}"
            raise self.failure(Status.INVALID, message)
        routes = [[int(stop) for stop in route] for route in routes]
        replaceable = problem.initial is not None and self.aided
        if witness is None or not (status == Status.OPTIMAL or replaceable):
            return replace(solution, status=status, routes=routes)
        known = verify(problem, witness)
        # Under traffic, times fall between ticks, so a solver that rounds them may misprice a little.
        rounding = ROUNDING * known.cost if problem.traffic and status == Status.OPTIMAL else 0
        if (-verdict.prize, verdict.cost) <= (-known.prize, known.cost + rounding):
            return replace(solution, status=status, routes=routes)
        if status == Status.OPTIMAL:
            message = "claims that its routes are optimal, but better ones are known"
            raise self.failure(Status.INVALID, message)
        return Solution(Status.TIMED_OUT)  # The solver made its starting routes worse, so those are kept.

    def failure(self, status: Status, what: str) -> PluginError:
        """The error that blames the solver for something."""
        return PluginError(f"the solver {self.settings.solver.name!r} {what}", status)
