"""PyVRP as a solver."""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable
from importlib import import_module
from typing import Any, ClassVar

from milkrun_core.plugin import Budget, Feature, Problem, Solution, Solver
from milkrun_plugins.solvers.peers.common import MOST_CELLS, TOO_MANY_MATRICES, Reporter, absent, answer


class PyVrp(Solver):
    """PyVRP's iterated local search, on one thread (extra `peers`).

    It cannot tie stops together, so a split demand is unsupported.
    """

    name: ClassVar[str] = "pyvrp"
    supports: ClassVar[frozenset[Feature]] = frozenset(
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
        }
    )

    def missing(self) -> str | None:
        return absent("pyvrp")

    def prepare(self, problem: Problem, notify: Callable[[str], None]) -> None:
        import_module("milkrun_plugins.solvers.peers.pyvrp_model")

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        import pyvrp
        from pyvrp.exceptions import PenaltyBoundWarning

        from milkrun_plugins.solvers.peers.pyvrp_model import Model, profiles

        matrices = len(profiles(problem)[1])
        if matrices > 1 and matrices * problem.cost.size > MOST_CELLS:
            return TOO_MANY_MATRICES
        model = Model(problem)
        reporter = Reporter(problem, budget)

        class Callbacks(pyvrp.IteratedLocalSearchCallbacks):
            def on_best(self, best: Any) -> None:
                reporter.offer(lambda: model.routes(best))

        params = pyvrp.SolveParams(
            ils=pyvrp.IteratedLocalSearchParams(callbacks=Callbacks()), penalty=model.penalties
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
    """PyVRP's stopping criterion: the budget's iterations, or no time left for one more."""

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
