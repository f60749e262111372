"""States a `Problem` in the routing model of OR-Tools, by the recipes of its manual.

Matrices are registered whole, so that the search never calls back into Python.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from itertools import pairwise
from typing import Any

import numpy as np

from milkrun_core.plugin import NO_LIMIT, Problem
from milkrun_plugins.solvers.peers import common
from milkrun_plugins.solvers.peers.common import Ints


class OrToolsModel:
    """Adds a problem's costs and rules to an empty `RoutingModel`."""

    def __init__(self, problem: Problem, manager: Any, model: Any) -> None:
        self._problem, self._manager, self._model = problem, manager, model
        self._index = [manager.NodeToIndex(stop) for stop in range(problem.stops)]
        self._latest = max(0, int(problem.deadline.max()))

    def build(self) -> None:
        """Add everything."""
        self._costs()
        self._loads()
        self._limits()
        clock = self._dimension("time", lambda v: common.durations(self._problem, v), self._latest)
        for vehicle in range(self._problem.vehicles):
            self._shift(clock, vehicle)
        for stop in range(self._problem.stops):
            self._windows(clock, stop)

    def _evaluators(self, key: Callable[[int], Hashable], matrix: Callable[[int], Ints]) -> list[int]:
        numbers, firsts = common.grouped(self._problem, map(key, range(self._problem.vehicles)))
        registered = [self._model.RegisterTransitMatrix(matrix(first).tolist()) for first in firsts]
        return [registered[number] for number in numbers]

    def _dimension(self, name: str, matrix: Callable[[int], Ints], slack: int = 0, most: Any = None) -> Any:
        problem = self._problem

        def transits(vehicle: int) -> Ints:
            cells = matrix(vehicle).astype(np.int64)
            cells[problem.start, problem.end] = (
                0  # An idle vehicle does not drive, and one that is out has time.
            )
            return cells

        evaluators = self._evaluators(lambda vehicle: common.profile_of(problem, vehicle), transits)
        limits = [slack] * problem.vehicles if most is None else np.maximum(most, 0).tolist()
        self._model.AddDimensionWithVehicleTransitAndCapacity(
            evaluators, slack, limits, most is not None, name
        )
        return self._model.GetDimensionOrDie(name)

    def _count(self, name: str, changes: Ints, most: Ints, from_zero: bool = True) -> Any:
        """Add a dimension that each stop changes by a fixed amount."""
        padded = np.pad(changes, (0, len(self._problem.cost) - len(changes))).tolist()
        vector = self._model.RegisterUnaryTransitVector(padded)
        self._model.AddDimensionWithVehicleCapacity(vector, 0, np.maximum(most, 0).tolist(), from_zero, name)
        return self._model.GetDimensionOrDie(name)

    def _costs(self) -> None:
        problem, model, hours = self._problem, self._model, self._problem.hours
        evaluators = self._evaluators(
            lambda v: (
                common.profile_of(problem, v),
                common.rate_of(problem, v),
                common.move_costs(problem, v).tobytes(),
            ),
            lambda v: (
                common.arc_costs(problem, v) * common.rate_of(problem, v) + common.move_costs(problem, v)
            ),
        )
        fixed = problem.fixed_cost + (hours.time_cost * hours.spent if hours else 0)
        for vehicle, evaluator in enumerate(evaluators):
            model.SetArcCostEvaluatorOfVehicle(evaluator, vehicle)
            model.SetFixedCostOfVehicle(int(fixed[vehicle]), vehicle)
            model.SetVehicleUsedWhenEmpty(bool(problem.out[vehicle]), vehicle)
        # Required stops are optional too, at a price above all prizes. The first solution then never fails.
        penalties = common.penalties(problem, 2**60 // (problem.stops + 1))
        must = sum(penalties) + common.dearest_plan(problem)
        for stop, index in enumerate(self._index):
            model.AddDisjunction([index], must if problem.required[stop] else penalties[stop])
        for node in set(range(problem.stops, len(problem.cost))) - {
            *problem.start.tolist(),
            *problem.end.tolist(),
        }:
            model.AddDisjunction([self._manager.NodeToIndex(node)], 0)
            model.ActiveVar(self._manager.NodeToIndex(node)).SetValue(0)

    def _loads(self) -> None:
        problem, model, room = self._problem, self._model, common.capacities(self._problem)
        gains = common.pickups(problem).copy()
        for collect, drop, amount in common.shipments(problem):
            gains[collect] += amount
            gains[drop] -= amount
            first, second = self._index[collect], self._index[drop]
            model.AddPickupAndDelivery(first, second)
            model.solver().Add(model.VehicleVar(first) == model.VehicleVar(second))
        for number, (demand, gain) in enumerate(zip(problem.demand.T, gains.T, strict=True)):
            if not demand.any() or not gain.any():
                self._count(f"load {number}", demand + gain, room[:, number])
                continue
            # A vehicle leaves with all that it delivers, which a second dimension counts down.
            load = self._count(f"load {number}", gain - demand, room[:, number], from_zero=False)
            stock = self._count(f"stock {number}", -demand, room[:, number], from_zero=False)
            for start in map(model.Start, range(problem.vehicles)):
                model.solver().Add(load.CumulVar(start) == stock.CumulVar(start))

    def _limits(self) -> None:
        if not (limits := self._problem.limits):
            return
        problem, length = self._problem, limits.length
        if length is not None:
            self._dimension("length", lambda v: length[common.profile_of(problem, v)], most=limits.max_length)
        if (limits.max_driving < NO_LIMIT).any():
            service = common.services(problem)
            self._dimension(
                "driving", lambda v: common.travel_times(problem, v, service), most=limits.max_driving
            )
        if (limits.max_stops < NO_LIMIT).any():
            self._count("stops", np.ones(problem.stops, dtype=np.int64), limits.max_stops)

    def _shift(self, clock: Any, vehicle: int) -> None:
        problem, model, hours = self._problem, self._model, self._problem.hours
        start, end = model.Start(vehicle), model.End(vehicle)
        ready, deadline = int(problem.ready[vehicle]), int(problem.deadline[vehicle])
        longest = int(hours.max_duration[vehicle] - hours.spent[vehicle]) if hours else NO_LIMIT
        if ready > deadline or longest < 0:
            model.NextVar(start).SetValue(end)
            return
        clock.CumulVar(start).SetRange(ready, deadline if hours and not problem.out[vehicle] else ready)
        clock.CumulVar(end).SetMax(deadline)
        if hours:
            clock.SetSpanUpperBoundForVehicle(min(longest, self._latest), vehicle)
            clock.SetSpanCostCoefficientForVehicle(int(hours.time_cost[vehicle]), vehicle)
        self._breaks(clock, vehicle)

    def _breaks(self, clock: Any, vehicle: int) -> None:
        """OR-Tools lets a break fall outside the route. Here the route must then end by its opening."""
        problem, model, solver = self._problem, self._model, self._model.solver()
        start, end = (clock.CumulVar(index) for index in (model.Start(vehicle), model.End(vehicle)))
        idle, rests = solver.IsEqualCstVar(model.NextVar(model.Start(vehicle)), model.End(vehicle)), []
        for opens, closes, duration in common.owed_breaks(problem, vehicle):
            rests.append(
                solver.FixedDurationIntervalVar(max(opens, start.Min()), closes, duration, False, "break")
            )
            solver.Add(start <= rests[-1].StartExpr())
            within = solver.IsLessOrEqualVar(rests[-1].EndExpr(), end)
            solver.Add(
                within + solver.IsLessOrEqualCstVar(end, opens) + idle * int(not problem.out[vehicle]) >= 1
            )
        for first, second in pairwise(rests):
            solver.Add(second.StartsAfterEnd(first))
        if rests:
            service = common.services(problem)
            visits = [int(service[self._manager.IndexToNode(index)]) for index in range(model.Size())]
            clock.SetBreakIntervalsOfVehicle(rests, vehicle, visits)

    def _windows(self, clock: Any, stop: int) -> None:
        problem, model, index = self._problem, self._model, self._index[stop]
        spans = zip(
            problem.opens[stop].tolist(), np.minimum(problem.closes[stop], self._latest).tolist(), strict=True
        )
        if not (windows := sorted({(a, b) for a, b in spans if max(a, 0) <= b})):
            model.ActiveVar(index).SetValue(0)
            return
        clock.CumulVar(index).SetRange(windows[0][0], windows[-1][1])
        for (_, close), (opening, _) in pairwise(windows):
            if opening - close > 1:
                clock.CumulVar(index).RemoveInterval(close + 1, opening - 1)
        if problem.allowed is not None:
            model.VehicleVar(index).SetValues([-1, *np.flatnonzero(problem.allowed[:, stop]).tolist()])
        if (late := problem.lateness) and late.rate[stop]:
            clock.SetCumulVarSoftUpperBound(index, int(late.after[stop]), int(late.rate[stop]))
