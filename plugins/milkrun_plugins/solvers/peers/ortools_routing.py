"""The routing library of OR-Tools as a solver."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any, ClassVar, Literal

import numpy as np

from milkrun_core.plugin import Budget, Feature, Problem, RoundFeature, Routes, Solution, Solver, verify
from milkrun_plugins.solvers.peers.common import SHARED, Inexpressible, Reporter, answer
from milkrun_plugins.solvers.peers.ortools_model import OrToolsModel

Strategy = Literal["parallel_cheapest_insertion", "local_cheapest_insertion", "path_cheapest_arc", "savings"]
LARGE = 150
"""Above this many stops the search has too little time to make up for a poor start."""


class OrToolsRouting(Solver):
    """The routing library of OR-Tools with guided local search, on one thread. It takes no seed."""

    name: ClassVar[str] = "ortools-routing"
    supports: ClassVar[frozenset[Feature | RoundFeature]] = SHARED | {
        *(Feature.VEHICLES_OUT, Feature.MOVE_PENALTY, RoundFeature.MAX_DRIVING, RoundFeature.MAX_STOPS),
        *(RoundFeature.MAX_DURATION, RoundFeature.TIME_COSTS, RoundFeature.BREAKS),
        *(RoundFeature.LATE_COSTS, RoundFeature.SKIP_COSTS),
    }

    first_solution: Strategy | None = None
    """What the search starts from. By default it is savings on large plain problems, and else insertion."""

    def prepare(self, problem: Problem, notify: Callable[[str], None]) -> None:
        import_module("ortools.constraint_solver.pywrapcp")
        import_module("ortools.constraint_solver.routing_enums_pb2")

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        from ortools.constraint_solver import pywrapcp

        manager = pywrapcp.RoutingIndexManager(
            len(problem.cost), problem.vehicles, problem.start.tolist(), problem.end.tolist()
        )
        model = pywrapcp.RoutingModel(manager)
        try:
            OrToolsModel(problem, manager, model).build()
        except Inexpressible as reason:
            return reason.solution()
        reporter, lowest = Reporter(problem, budget), math.inf

        def on_solution() -> None:
            nonlocal lowest
            if model.CostVar().Min() < lowest:
                lowest = model.CostVar().Min()
                reporter.offer(lambda: _routes(manager, model, lambda variable: variable.Value()))
            if budget.stop.is_set():
                model.CancelSearch()

        model.AddAtSolutionCallback(on_solution)
        model.CloseModelWithParameters(self._parameters(problem, budget))
        if budget.iterations is not None:
            # Where no move is ever feasible, solutions stop coming but failures do not.
            model.AddSearchMonitor(model.solver().FailuresLimit(1000 + 100 * budget.iterations))
        start = _start(problem, manager, model)
        best = model.SolveFromAssignmentWithParameters(start, self._parameters(problem, budget))
        return answer(problem, None if best is None else _routes(manager, model, best.Value))

    def _parameters(self, problem: Problem, budget: Budget) -> Any:
        from ortools.constraint_solver import pywrapcp, routing_enums_pb2

        large = problem.stops > LARGE and problem.required.all() and not problem.rules
        strategy = self.first_solution or ("savings" if large else "parallel_cheapest_insertion")
        search = pywrapcp.DefaultRoutingSearchParameters()
        search.first_solution_strategy = getattr(routing_enums_pb2.FirstSolutionStrategy, strategy.upper())
        search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
        if budget.iterations is not None:
            search.solution_limit = max(1, budget.iterations)
        if not math.isinf(left := budget.remaining()):
            search.time_limit.FromMicroseconds(max(1000, int(0.98e6 * left)))
        return search


def _start(problem: Problem, manager: Any, model: Any) -> Any:
    """Return the routes to start from as an assignment, if they break no rule but to leave stops out."""
    if problem.initial is None or not any(len(route) for route in problem.initial):
        return None
    if verify(replace(problem, required=np.zeros_like(problem.required)), problem.initial).violations:
        return None
    indices = [[manager.NodeToIndex(int(stop)) for stop in route] for route in problem.initial]
    return model.ReadAssignmentFromRoutes(indices, True)


def _routes(manager: Any, model: Any, value: Callable[[Any], int]) -> Routes:
    routes: list[list[int]] = []
    for vehicle in range(model.vehicles()):
        routes.append([])
        index = value(model.NextVar(model.Start(vehicle)))
        while not model.IsEnd(index):
            routes[-1].append(manager.IndexToNode(index))
            index = value(model.NextVar(index))
    return routes
