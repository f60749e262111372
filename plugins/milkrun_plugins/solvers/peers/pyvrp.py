"""PyVRP as a solver."""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any, ClassVar, Literal

from milkrun_core.plugin import Budget, Feature, Problem, RoundFeature, Solution, Solver
from milkrun_plugins.solvers.peers.common import SHARED, Inexpressible, Reporter, absent, answer, capacities

INFEASIBLE = 2**63 - 1
"""The cost that PyVRP gives to routes that break a rule."""
PATIENCE = 0.5
"""The share of the budget after which PyVRP gives up serving everyone, if it has found no way to."""


class PyVrp(Solver):
    """PyVRP's iterated local search, on one thread (extra `peers`)."""

    name: ClassVar[str] = "pyvrp"
    supports: ClassVar[frozenset[Feature | RoundFeature]] = SHARED | {
        *(Feature.VEHICLES_OUT, Feature.MOVE_PENALTY, RoundFeature.TRIPS, RoundFeature.RELEASES),
        *(RoundFeature.MAX_DURATION, RoundFeature.TIME_COSTS, RoundFeature.SKIP_COSTS),
    }

    first_penalties: Literal["default", "low"] = "default"
    """`low` starts each penalty at what a mean leg costs, for a mean leg's time or a mean demand."""

    def missing(self) -> str | None:
        return absent("pyvrp")

    def prepare(self, problem: Problem, notify: Callable[[str], None]) -> None:
        import_module("milkrun_plugins.solvers.peers.pyvrp_model")

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        """Require every stop that has a prize, as a direct call would. If that fails, weigh the prizes."""
        if not _may_serve_all(problem):
            return self._search(problem, budget, _Stop(budget))
        required = problem.required | (problem.prize > 0)
        stop = _Stop(budget, patience=PATIENCE)
        found = self._search(replace(problem, required=required, prize=problem.prize * 0), budget, stop)
        if found.routes is not None:
            return found
        if budget.iterations is not None:
            budget = replace(budget, iterations=max(1, budget.iterations - stop.done))
        return self._search(problem, budget, _Stop(budget))

    def _search(self, problem: Problem, budget: Budget, stop: _Stop) -> Solution:
        import pyvrp
        from pyvrp.exceptions import PenaltyBoundWarning

        from milkrun_plugins.solvers.peers.pyvrp_model import PyVrpModel

        try:
            model = PyVrpModel(problem)
        except Inexpressible as reason:
            return reason.solution()
        reporter = Reporter(problem, budget)

        class Callbacks(pyvrp.IteratedLocalSearchCallbacks):
            def on_best(self, best: Any) -> None:
                reporter.offer(lambda: model.routes(best))

        params = pyvrp.SolveParams(
            ils=pyvrp.IteratedLocalSearchParams(callbacks=Callbacks()),
            penalty=model.penalties(low=self.first_penalties == "low"),
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", PenaltyBoundWarning)
            best = pyvrp.solve(
                model.data,
                stop,
                seed=budget.seed % 2**32,
                collect_stats=False,
                params=params,
                initial_solution=model.initial(),
            ).best
        return answer(problem, model.routes(best) if best.is_feasible() else None)


def _may_serve_all(problem: Problem) -> bool:
    """Whether this is a first plan with optional stops, for all of which the vehicles may have room."""
    if not problem.prize.any() or problem.initial is not None:
        return False
    goods = problem.demand[problem.required | (problem.prize > 0)].sum(axis=0)
    return bool(problem.trips) or bool((goods <= capacities(problem).sum(axis=0)).all())


class _Stop:
    """Stops PyVRP after the budget's iterations, or when no time is left for one more.

    Without feasible routes it stops sooner, after the share `patience` of the budget.
    """

    def __init__(self, budget: Budget, patience: float = 1.0) -> None:
        self._budget, self._patience, self._seconds = budget, patience, budget.remaining()
        self.done = -1
        self._began = 0.0

    def __call__(self, best_cost: int) -> bool:
        self.done += 1
        if not self.done:
            self._began = time.monotonic()
        share = self._patience if best_cost >= INFEASIBLE else 1.0
        if self._budget.iterations is not None and self.done >= share * self._budget.iterations:
            return True
        left = self._budget.remaining()
        if share < 1 and left < (1 - share) * self._seconds:
            return True
        return left <= (time.monotonic() - self._began) / max(self.done, 1)
