"""The routing library of OR-Tools as a solver."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from itertools import pairwise
from typing import Any, ClassVar, Literal

import numpy as np

from milkrun_core.plugin import Budget, Feature, Problem, Routes, Solution, Solver, verify
from milkrun_plugins.solvers.peers.common import (
    MOST_CELLS,
    TOO_MANY_MATRICES,
    Reporter,
    answer,
    arc_costs,
    move_costs,
    prizes_as_costs,
)

Strategy = Literal["parallel_cheapest_insertion", "local_cheapest_insertion", "path_cheapest_arc", "savings"]
LARGE = 150
"""Above this many stops the search has too little time to make up for a poor start."""


class OrToolsRouting(Solver):
    """The routing library of OR-Tools with guided local search, on one thread. It takes no seed."""

    name: ClassVar[str] = "ortools-routing"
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

    first_solution: Strategy | None = None
    """What the search starts from. By default savings on large problems, and else parallel insertion."""

    def prepare(self, problem: Problem, notify: Callable[[str], None]) -> None:
        import_module("ortools.constraint_solver.pywrapcp")
        import_module("ortools.constraint_solver.routing_enums_pb2")

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        from ortools.constraint_solver import pywrapcp

        if (
            Feature.MOVE_PENALTY in problem.features
            and len(set(problem.kinds)) * problem.cost.size > MOST_CELLS
        ):
            return TOO_MANY_MATRICES
        manager = pywrapcp.RoutingIndexManager(
            len(problem.cost), problem.vehicles, problem.start.tolist(), problem.end.tolist()
        )
        model = pywrapcp.RoutingModel(manager)
        _add_costs(problem, manager, model)
        _add_rules(problem, manager, model)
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

        large = problem.stops > LARGE and problem.required.all()
        strategy = self.first_solution or ("savings" if large else "parallel_cheapest_insertion")
        search = pywrapcp.DefaultRoutingSearchParameters()
        search.first_solution_strategy = getattr(routing_enums_pb2.FirstSolutionStrategy, strategy.upper())
        search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
        if budget.iterations is not None:
            search.solution_limit = max(1, budget.iterations)
        if not math.isinf(left := budget.remaining()):
            search.time_limit.FromMicroseconds(max(1000, int(0.98e6 * left)))
        return search


def _add_costs(problem: Problem, manager: Any, model: Any) -> None:
    """Matrices are registered whole, so that the search never calls back into Python."""
    cost = arc_costs(problem)
    evaluators: dict[bytes, int] = {}
    for vehicle in range(problem.vehicles):
        moves = move_costs(problem, vehicle)
        if moves.tobytes() not in evaluators:
            own = cost + np.pad(moves, (0, len(cost) - problem.stops))
            evaluators[moves.tobytes()] = model.RegisterTransitMatrix(own.tolist())
        model.SetArcCostEvaluatorOfVehicle(evaluators[moves.tobytes()], vehicle)
        model.SetFixedCostOfVehicle(int(problem.fixed_cost[vehicle]), vehicle)
        model.SetVehicleUsedWhenEmpty(bool(problem.out[vehicle]), vehicle)
    # Required stops are optional too, at a price above all prizes: the first solution then never fails.
    prizes = prizes_as_costs(problem, cost, 2**60 // (problem.stops + 1))
    dearest = 2 * int(cost.max()) + int(problem.fixed_cost.max()) + problem.move_penalty
    must = sum(prizes) + dearest * (problem.stops + problem.vehicles) + 1
    for stop in range(problem.stops):
        model.AddDisjunction([manager.NodeToIndex(stop)], must if problem.required[stop] else prizes[stop])
    for node in set(range(problem.stops, len(cost))) - {*problem.start.tolist(), *problem.end.tolist()}:
        model.AddDisjunction([manager.NodeToIndex(node)], 0)
        model.ActiveVar(manager.NodeToIndex(node)).SetValue(0)


def _add_rules(problem: Problem, manager: Any, model: Any) -> None:
    nodes, latest = len(problem.cost), max(0, int(problem.deadline.max()))
    for dimension, demand in enumerate(problem.demand.T):
        loads = model.RegisterUnaryTransitVector(np.pad(demand, (0, nodes - problem.stops)).tolist())
        room = np.clip(problem.room[:, dimension], 0, demand.sum()).tolist()
        model.AddDimensionWithVehicleCapacity(loads, 0, room, True, f"load {dimension}")
    duration = problem.duration.copy()
    duration[problem.start, problem.end] = 0  # An idle vehicle does not drive, and one that is out has time.
    model.AddDimension(model.RegisterTransitMatrix(duration.tolist()), latest, latest, False, "time")
    clock = model.GetDimensionOrDie("time")
    usable = problem.ready <= problem.deadline
    for vehicle in range(problem.vehicles):
        ready, deadline = (int(problem.ready[vehicle]), int(problem.deadline[vehicle]))
        if usable[vehicle]:
            clock.CumulVar(model.Start(vehicle)).SetRange(ready, ready)
            clock.CumulVar(model.End(vehicle)).SetMax(deadline)
        else:
            model.NextVar(model.Start(vehicle)).SetValue(model.End(vehicle))
    for stop in range(problem.stops):
        index = manager.NodeToIndex(stop)
        spans = zip(problem.opens[stop].tolist(), problem.closes[stop].tolist(), strict=True)
        windows = sorted({(a, min(b, latest)) for a, b in spans if max(a, 0) <= min(b, latest)})
        if not windows:
            model.ActiveVar(index).SetValue(0)
            continue
        clock.CumulVar(index).SetRange(windows[0][0], windows[-1][1])
        for (_, close), (opening, _) in pairwise(windows):
            if opening - close > 1:
                clock.CumulVar(index).RemoveInterval(close + 1, opening - 1)
        if problem.allowed is not None:
            model.VehicleVar(index).SetValues([-1, *np.flatnonzero(problem.allowed[:, stop]).tolist()])


def _start(problem: Problem, manager: Any, model: Any) -> Any:
    """The routes to start from as an assignment, if they break no rule but to leave stops out."""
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
