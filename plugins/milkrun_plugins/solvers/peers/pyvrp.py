"""PyVRP as a solver."""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable
from importlib import import_module
from typing import Any, ClassVar, Literal

from milkrun_core.plugin import Budget, Feature, Problem, RoundFeature, Solution, Solver
from milkrun_plugins.solvers.peers.common import SHARED, Inexpressible, Reporter, absent, answer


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
        import pyvrp
        from pyvrp.exceptions import PenaltyBoundWarning

        from milkrun_plugins.solvers.peers.pyvrp_model import Model

        try:
            model = Model(problem)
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
                _Stop(budget),
                seed=budget.seed % 2**32,
                collect_stats=False,
                params=params,
                initial_solution=model.initial(),
            ).best
        return answer(problem, model.routes(best) if best.is_feasible() else None)


class _Stop:
    """Stops PyVRP after the budget's iterations, or when no time is left for one more."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._done = -1
        self._began = 0.0

    def __call__(self, best_cost: int) -> bool:
        self._done += 1
        if not self._done:
            self._began = time.monotonic()
        if self._budget.iterations is not None and self._done >= self._budget.iterations:
            return True
        return self._budget.remaining() <= (time.monotonic() - self._began) / max(self._done, 1)
