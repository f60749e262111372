"""A `Problem` as PyVRP's data, by the recipes of its manual.

Several windows are a mutually exclusive group of clients. A vehicle with stops that it may not serve, or
with a move penalty of its own, has its own profile.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import pyvrp

from milkrun_core.plugin import Problem, Routes
from milkrun_plugins.solvers.peers.common import (
    Ints,
    arc_costs,
    move_costs,
    prizes_as_costs,
    travel_and_service,
)

ROOMY = 2**61
"""Sums stay below this, so that PyVRP's 64-bit costs cannot overflow."""


def profiles(problem: Problem) -> tuple[list[int], list[int]]:
    """Each vehicle's profile, and the first vehicle of each profile."""
    seen: dict[bytes, int] = {}
    numbers = []
    for vehicle in range(problem.vehicles):
        allowed = b"" if problem.allowed is None else problem.allowed[vehicle].tobytes()
        numbers.append(seen.setdefault(move_costs(problem, vehicle).tobytes() + allowed, len(seen)))
    return numbers, [numbers.index(number) for number in range(len(seen))]


class Model:
    """PyVRP's `data` and `penalties` for a problem, and the way between its solutions and routes."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        cost = arc_costs(problem)
        travel, service = travel_and_service(problem)
        self._choose_units(cost, travel)
        prizes = prizes_as_costs(problem, cost, ROOMY // self._per_cost // 16)
        self._fleets = [np.flatnonzero(problem.kinds == kind).tolist() for kind in np.unique(problem.kinds)]
        clients, groups = self._clients(service.tolist(), prizes)
        # Each kind of vehicle that is out starts at a node of its own: see `_matrices`.
        self._out = [fleet[0] for fleet in self._fleets if problem.out[fleet[0]]]
        nodes = len(cost) + len(self._out)
        numbers, firsts = profiles(problem)
        distances, durations = zip(*(self._matrices(cost, travel, first) for first in firsts), strict=True)
        self.data = pyvrp.ProblemData(
            locations=[pyvrp.Location(0, 0) for _ in range(nodes)],
            clients=clients,
            depots=[pyvrp.Depot(node) for node in range(problem.stops, nodes)],
            vehicle_types=[self._vehicle_type(fleet, numbers[fleet[0]]) for fleet in self._fleets],
            distance_matrices=list(distances),
            duration_matrices=list(durations),
            groups=groups,
        )
        # Being one tick late must be able to cost more than the dearest prize.
        wanted = max(pyvrp.PenaltyParams().max_penalty, 4 * max(prizes) * self._per_cost)
        most = ROOMY / self._worst_violation()
        self.penalties = pyvrp.PenaltyParams(min_penalty=min(0.1, most), max_penalty=min(wanted, most))

    def _choose_units(self, cost: Ints, travel: Ints) -> None:
        """PyVRP's penalties suit data whose costs, times and loads are of one size, as in its benchmarks."""
        problem = self._problem
        sample = slice(None, None, max(1, len(cost) // 200))
        leg, drive = (max(1.0, float(np.median(matrix[sample]))) for matrix in (cost, travel))
        self._per_cost = max(1, round(drive / leg))
        self._per_tick = max(1, round(leg / drive))
        sizes = np.maximum(1.0, problem.demand.mean(axis=0))
        self._per_load = np.maximum(1, np.rint(leg * self._per_cost / sizes)).astype(np.int64)

    def _worst_violation(self) -> float:
        problem = self._problem
        late = 3.0 * (problem.stops + problem.vehicles) * (float(problem.deadline.max()) + 1) * self._per_tick
        return late + float(problem.demand.sum(axis=0, dtype=float) @ self._per_load)

    def _clients(self, service: list[int], prizes: list[int]) -> tuple[list[Any], list[Any]]:
        problem, tick = self._problem, self._per_tick
        latest = int(problem.deadline.max())
        demands = (problem.demand * self._per_load).tolist()
        clients: list[Any] = []
        groups: list[Any] = []
        self._stop_of: list[int] = []
        self._client_of: list[int] = []
        for stop, (opens, closes) in enumerate(
            zip(problem.opens.tolist(), problem.closes.tolist(), strict=True)
        ):
            windows = sorted(set(zip(opens, closes, strict=True)))
            # A window that cannot be met becomes one that opens after every deadline.
            windows = [(max(a, 0), b) for a, b in windows if max(a, 0) <= b] or [(latest + 1, latest + 1)]
            required, grouped = bool(problem.required[stop]), len(windows) > 1
            self._client_of.append(len(clients))
            if grouped:
                members = list(range(len(clients), len(clients) + len(windows)))
                groups.append(pyvrp.ClientGroup(members, required=required))
            for opening, close in windows:
                self._stop_of.append(stop)
                clients.append(
                    pyvrp.Client(
                        location=stop,
                        delivery=demands[stop],
                        service_duration=service[stop] * tick,
                        tw_early=min(opening, latest + 1) * tick,
                        tw_late=min(close, latest + 1) * tick,
                        prize=prizes[stop] * self._per_cost,
                        required=required and not grouped,
                        group=len(groups) - 1 if grouped else None,
                    )
                )
        return clients, groups

    def _matrices(self, cost: Ints, travel: Ints, vehicle: int) -> tuple[Ints, Ints]:
        """One profile. PyVRP charges an idle vehicle nothing, so one that is out pays only its detour."""
        problem = self._problem
        moves = move_costs(problem, vehicle)
        if self._out or moves.any() or problem.allowed is not None:
            nodes = np.concatenate([np.arange(len(cost)), problem.start[self._out]])
            cost, travel = cost[np.ix_(nodes, nodes)], travel[np.ix_(nodes, nodes)]
            for node, out in enumerate(self._out, len(problem.cost)):
                cost[node] -= problem.cost[problem.start[out], problem.end[out]]
                cost[node, problem.end[out]] = 0
            cost[:, : problem.stops] += moves
            if problem.allowed is not None:
                travel[:, np.flatnonzero(~problem.allowed[vehicle])] = problem.deadline.max() + 1
            np.fill_diagonal(cost, 0)
            np.fill_diagonal(travel, 0)
        return _times(cost, self._per_cost), _times(travel, self._per_tick)

    def _vehicle_type(self, fleet: list[int], profile: int) -> Any:
        problem, first = self._problem, fleet[0]
        out = bool(problem.out[first])
        start = len(problem.cost) + self._out.index(first) if out else int(problem.start[first])
        room = np.clip(problem.room[first], 0, problem.demand.sum(axis=0))
        deadline = max(int(problem.deadline[first]), 0)
        # A vehicle that is never ready has no room and no time.
        usable = problem.ready[first] <= deadline
        return pyvrp.VehicleType(
            num_available=len(fleet),
            capacity=(room * self._per_load * usable).tolist(),
            start_depot=start - problem.stops,
            end_depot=int(problem.end[first]) - problem.stops,
            fixed_cost=int(problem.fixed_cost[first]) * self._per_cost,
            tw_early=min(int(problem.ready[first]), deadline) * self._per_tick,
            tw_late=deadline * self._per_tick,
            profile=profile,
            # A detour can be below zero, which would overflow against the default limit.
            max_distance=ROOMY if out else np.iinfo(np.int64).max,
        )

    def initial(self) -> Any:
        """The problem's routes to start from, if it has any."""
        problem = self._problem
        routes = [
            pyvrp.Route(self.data, [self._client_of[stop] for stop in route], int(problem.kinds[vehicle]))
            for vehicle, route in enumerate(problem.initial or [])
            if len(route)
        ]
        return pyvrp.Solution(self.data, routes) if routes else None

    def routes(self, solution: Any) -> Routes:
        """A solution of PyVRP's, with each route given to a vehicle of its type."""
        routes: list[list[int]] = [[] for _ in range(self._problem.vehicles)]
        free = [iter(fleet) for fleet in self._fleets]
        for route in solution.routes():
            stops = [self._stop_of[step.idx] for step in route if step.is_client()]
            routes[next(free[route.vehicle_type()])] = stops
        return routes


def _times(matrix: Ints, factor: int) -> Ints:
    return matrix if factor == 1 else matrix * factor
