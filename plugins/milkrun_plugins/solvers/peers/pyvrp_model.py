"""Turns a `Problem` into PyVRP's data, by the recipes of its manual.

Several windows become a mutually exclusive group of clients. A vehicle with stops that it may not serve, or
with a move penalty of its own, gets its own profile.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np
import pyvrp

from milkrun_core.plugin import NO_LIMIT, Feature, Problem, Routes, verify_route
from milkrun_plugins.solvers.peers import common
from milkrun_plugins.solvers.peers.common import Inexpressible, Ints

ROOMY = 2**61
"""Sums stay below this, so that PyVRP's 64-bit costs cannot overflow."""
ENDLESS = int(np.iinfo(np.int64).max)
WIDEST_SPREAD = 10_000
"""The greatest ratio between the usual sizes of a leg's cost, its time and a load that is left as it is."""
BARRIER = 100
"""A leg to or from a stop that is barred to the vehicle takes, and costs, so many times the last deadline."""


class PyVrpModel:
    """Holds PyVRP's `data` for a problem, and converts between its solutions and routes."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._service = np.where(np.arange(len(problem.cost)) < problem.stops, common.services(problem), 0)
        # PyVRP searches faster without windows, so those that cannot bind are left out.
        self._timeless = common.timeless(problem)
        # A move penalty is part of a matrix. PyVRP's rate would multiply it, so the rate goes there too.
        self._rated = Feature.MOVE_PENALTY in problem.features
        # PyVRP's clock runs ahead of the problem's, so that no loading begins before 0.
        self._ahead = int(problem.releases.loading.max()) if problem.releases else 0
        # A prize needs the highest penalties that cannot overflow, which leaves no room for a barrier.
        self._barrier = BARRIER if problem.allowed is not None and not problem.prize.any() else 1
        self._choose_units()
        self._prizes = [
            self._per_cost * cost for cost in common.penalties(problem, ROOMY // self._per_cost // 16)
        ]
        self._fleets = [np.flatnonzero(problem.kinds == kind).tolist() for kind in np.unique(problem.kinds)]
        # Each kind of vehicle that is out starts at a node of its own: see `_matrices`.
        self._out = [fleet[0] for fleet in self._fleets if problem.out[fleet[0]]]
        self._depots: dict[tuple[int, int], int] = {}
        self._node_of: dict[Any, int] = {}
        numbers, firsts = common.grouped(problem, map(self._matrix_key, range(problem.vehicles)))
        distances, durations = zip(*map(self._matrices, firsts), strict=True)
        shipments = [self._shipment(*each) for each in enumerate(common.shipments(problem))]
        clients, groups = self._clients()
        types = [self._vehicle_type(fleet, numbers[fleet[0]]) for fleet in self._fleets]
        self.data = pyvrp.ProblemData(
            locations=[pyvrp.Location(0, 0) for _ in distances[0]],
            clients=clients,
            depots=[pyvrp.Depot(node, service_duration=loading) for node, loading in self._depots],
            vehicle_types=types,
            distance_matrices=list(distances),
            duration_matrices=list(durations),
            groups=groups,
            shipments=shipments,
        )

    def _choose_units(self) -> None:
        """Take the instance's own units, all refined by one factor, as whoever calls PyVRP directly does.

        PyVRP's penalties fail where costs, times and loads differ vastly in size. Those get one size.
        """
        problem, sample = self._problem, slice(None, None, max(1, len(self._problem.cost) // 200))
        matrices = common.arc_costs(problem, 0), common.travel_times(problem, 0, self._service)
        leg, drive = (max(1.0, float(np.median(matrix[sample]))) for matrix in matrices)
        leg *= max(1.0, float(problem.rates.distance.mean())) if problem.rates else 1
        amounts = [
            problem.demand + common.pickups(problem),
            *(2 * a[None] for *_, a in common.shipments(problem)),
        ]
        loads = np.maximum(1.0, np.concatenate(amounts).sum(axis=0) / problem.stops)
        sizes = np.array([leg, drive, *loads])
        factors = np.maximum(1, np.rint(leg * max(1, round(drive / leg)) / sizes))
        if (about := problem.about) and len(about.load_scale) == len(loads):
            scales = np.array([about.cost_scale, about.time_scale, *about.load_scale])
            own = scales.max() // scales
            if (sizes * own).max() <= WIDEST_SPREAD * (sizes * own).min():
                factors = own
        if problem.hours and problem.hours.time_cost.any():
            factors[1] = 1  # The price of a tick must stay a whole number.
        self._per_cost, self._per_tick = int(factors[0]), int(factors[1])
        self._per_load = factors[2:].astype(np.int64)
        self._sizes = leg * self._per_cost, drive * self._per_tick, loads * self._per_load

    def penalties(self, low: bool) -> Any:
        """Return the parameters of PyVRP's penalties, which start in the middle of their range or `low`."""
        problem, (leg, drive, loads) = self._problem, self._sizes
        late = 3.0 * (problem.stops + problem.vehicles) * (float(problem.deadline.max()) + 1) * self._per_tick
        late *= self._barrier
        most = ROOMY / (late * (not self._timeless) + (leg + loads.sum()) * problem.stops)
        # Being one tick late must be able to cost more than the dearest prize.
        wanted = max(pyvrp.PenaltyParams().max_penalty, 4 * max(self._prizes) if problem.prize.any() else 0)

        class Low(pyvrp.PenaltyParams):
            def midpoint_penalties(self, data: Any) -> tuple[list[float], float, float]:
                return (leg / loads).tolist(), leg / drive, 1.0

        return (Low if low else pyvrp.PenaltyParams)(
            min_penalty=min(0.1, most), max_penalty=min(wanted, most)
        )

    def _clock(self, moment: int) -> int:
        return (min(int(moment), int(self._problem.deadline.max()) + 1) + self._ahead) * self._per_tick

    def _windows(self, stop: int) -> list[tuple[int, int]]:
        """A window that cannot be met becomes one that opens after every deadline."""
        if self._timeless:
            return [(0, ENDLESS)]
        spans = zip(
            np.maximum(self._problem.opens[stop], 0).tolist(),
            self._problem.closes[stop].tolist(),
            strict=True,
        )
        windows = sorted({(a, b) for a, b in spans if a <= b}) or [(NO_LIMIT, NO_LIMIT)]
        return [(self._clock(opening), self._clock(close)) for opening, close in windows]

    def _release(self, stop: int) -> int:
        releases = self._problem.releases
        return self._clock(releases.time[stop]) if releases and releases.time[stop] else 0

    def _shipment(self, number: int, shipment: tuple[int, int, Ints]) -> Any:
        collect, drop, amount = shipment
        ends: list[Any] = [collect, drop]
        for kind, stop in ((pyvrp.ActivityType.PICKUP, collect), (pyvrp.ActivityType.DELIVERY, drop)):
            if len(windows := self._windows(stop)) > 1 or self._release(stop):
                raise Inexpressible("its shipments have one window at each end, and no release")
            ends += [*windows[0], int(self._service[stop]) * self._per_tick]
            self._node_of[pyvrp.Activity(kind, number)] = stop
        prize, required = self._prizes[collect] + self._prizes[drop], bool(self._problem.required[collect])
        ends += [(amount * self._per_load).tolist(), prize, required]
        return pyvrp.Shipment(*ends)

    def _clients(self) -> tuple[list[Any], list[Any]]:
        problem, shipped = self._problem, set(self._node_of.values())
        demands, pickups = (
            (each * self._per_load).tolist() for each in (problem.demand, common.pickups(problem))
        )
        clients: list[Any] = []
        groups: list[Any] = []
        for stop in (stop for stop in range(problem.stops) if stop not in shipped):
            release, required = self._release(stop), bool(problem.required[stop])
            windows = [each for each in self._windows(stop) if each[1] >= release] or [
                (self._clock(NO_LIMIT),) * 2
            ]
            if several := len(windows) > 1:
                groups.append(
                    pyvrp.ClientGroup([len(clients) + n for n in range(len(windows))], required=required)
                )
            for opening, close in windows:
                self._node_of[pyvrp.Activity(pyvrp.ActivityType.CLIENT, len(clients))] = stop
                clients.append(
                    pyvrp.Client(
                        location=stop,
                        delivery=demands[stop],
                        pickup=pickups[stop],
                        service_duration=int(self._service[stop]) * self._per_tick,
                        tw_early=opening,
                        tw_late=close,
                        release_time=release,
                        prize=self._prizes[stop],
                        required=required and not several,
                        group=len(groups) - 1 if several else None,
                    )
                )
        return clients, groups

    def _matrix_key(self, vehicle: int) -> tuple[int, int, bytes, bytes]:
        problem = self._problem
        allowed = b"" if problem.allowed is None else problem.allowed[vehicle].tobytes()
        moves = common.move_costs(problem, vehicle).tobytes() if self._rated else b""
        return (
            common.profile_of(problem, vehicle),
            self._rated * common.rate_of(problem, vehicle),
            moves,
            allowed,
        )

    def _matrices(self, vehicle: int) -> tuple[Ints, Ints]:
        """PyVRP charges an idle vehicle nothing, so one that is out pays only for its detour."""
        problem = self._problem
        cost, travel = (
            common.arc_costs(problem, vehicle),
            common.travel_times(problem, vehicle, self._service),
        )
        if self._rated:
            cost = cost * common.rate_of(problem, vehicle) + common.move_costs(problem, vehicle)
        cost *= self._per_cost
        travel *= self._per_tick
        if problem.allowed is not None:
            barred = np.flatnonzero(~problem.allowed[vehicle])
            height = self._barrier * (int(problem.deadline.max()) + 1) * self._per_tick
            for cells in (cost, travel):
                cells[:, barred] = cells[barred, :] = height
        if self._out:
            nodes = np.concatenate([np.arange(len(cost)), problem.start[self._out]])
            cost, travel = cost[np.ix_(nodes, nodes)], travel[np.ix_(nodes, nodes)]
            for node, out in enumerate(self._out, len(problem.cost)):
                cost[node] -= cost[node, problem.end[out]]
        np.fill_diagonal(cost, 0)
        np.fill_diagonal(travel, 0)
        return cost, travel

    def _depot(self, node: int, loading: int = 0) -> int:
        number = self._depots.setdefault((int(node), loading * self._per_tick), len(self._depots))
        self._node_of[pyvrp.Activity(pyvrp.ActivityType.DEPOT, number)] = int(node)
        return number

    def _vehicle_type(self, fleet: list[int], profile: int) -> Any:
        problem, first = self._problem, fleet[0]
        out, hours = bool(problem.out[first]), problem.hours
        start = len(problem.cost) + self._out.index(first) if out else int(problem.start[first])
        loading = int(problem.releases.loading[first]) if problem.releases and not out else 0
        deadline = max(int(problem.deadline[first]), 0)
        ready = self._clock(min(int(problem.ready[first]), deadline) - loading)
        # PyVRP's duration has the loading in it, where the problem's has `spent`.
        before, rate = (int(hours.spent[first]) - loading, int(hours.time_cost[first])) if hours else (0, 0)
        longest = int(hours.max_duration[first]) if hours else NO_LIMIT
        # A vehicle that is never ready has no room and no time.
        usable = problem.ready[first] <= deadline
        return pyvrp.VehicleType(
            num_available=len(fleet),
            capacity=(common.capacities(problem)[first] * self._per_load * usable).tolist(),
            start_depot=self._depot(start, loading),
            end_depot=self._depot(problem.end[first]),
            fixed_cost=max(0, int(problem.fixed_cost[first]) + rate * before * (not out)) * self._per_cost,
            tw_early=0 if self._timeless else ready,
            tw_late=ENDLESS if self._timeless else self._clock(deadline),
            start_late=ready if out and hours else None,
            shift_duration=max(0, longest - before) * self._per_tick if longest < NO_LIMIT else ENDLESS,
            unit_distance_cost=1 if self._rated else common.rate_of(problem, first),
            unit_duration_cost=rate * self._per_cost,
            profile=profile,
            # A detour can be below zero, which would overflow against the default limit.
            max_distance=min(self._longest(first), ROOMY if out else ENDLESS),
            **self._reloads(first),
        )

    def _longest(self, vehicle: int) -> int:
        """PyVRP has one matrix for length and cost, so it can limit a length only where the two agree."""
        problem, limits = self._problem, self._problem.limits
        if not limits or limits.length is None or limits.max_length[vehicle] >= NO_LIMIT:
            return ENDLESS
        cost = common.arc_costs(problem, vehicle)
        usable = common.durations(problem, vehicle) <= problem.deadline.max()
        cost, length = cost[usable], limits.length[common.profile_of(problem, vehicle)][usable]
        factor = length.sum(dtype=float) / max(1.0, cost.sum(dtype=float))
        error = float(abs(length - factor * cost).max(initial=0))
        if self._rated or problem.out[vehicle] or not factor or error > factor + 1:
            raise Inexpressible("it can limit a route's length only where length is also what the legs cost")
        return (
            max(0, int((limits.max_length[vehicle] - error * (problem.stops + 1)) / factor)) * self._per_cost
        )

    def _reloads(self, vehicle: int) -> dict[str, Any]:
        if not (trips := self._problem.trips):
            return {}
        if trips.parks[vehicle] and (trips.laden[vehicle] or common.pickups(self._problem).any()):
            raise Inexpressible("it cannot keep pickups from a route's end at parking")
        reloads = max(0, int(trips.most[vehicle]) + int(trips.begun[vehicle]) - 1)
        depots = [self._depot(node) for node in np.flatnonzero(trips.reloads[vehicle]).tolist()]
        return {"reload_depots": depots, "max_reloads": min(reloads, self._problem.stops)}

    def initial(self) -> Any:
        """Return the problem's routes to start from, if it has any that PyVRP can hold."""
        problem = self._problem
        steps = {node: step for step, node in reversed(self._node_of.items())}
        with suppress(KeyError, ValueError, RuntimeError):
            routes = [
                pyvrp.Route(self.data, [steps[node] for node in route], int(problem.kinds[vehicle]))
                for vehicle, route in enumerate(problem.initial or [])
                if len(route)
            ]
            return pyvrp.Solution(self.data, routes) if routes else None
        return None

    def routes(self, solution: Any) -> Routes:
        """Return a solution of PyVRP's, with each route given to a vehicle of its type."""
        routes: list[list[int]] = [[] for _ in range(self._problem.vehicles)]
        free = [iter(fleet) for fleet in self._fleets]
        for route in solution.routes():
            nodes = [self._node_of[pyvrp.Activity(step.type, step.idx)] for step in route][1:-1]
            vehicle, tidy = next(free[route.vehicle_type()]), _without_empty_trips(nodes, self._problem.stops)
            allowed = tidy != nodes and not verify_route(self._problem, vehicle, nodes).fault
            routes[vehicle] = nodes if allowed else tidy
        return routes


def _without_empty_trips(nodes: list[int], stops: int) -> list[int]:
    kept = [node for before, node in zip([stops, *nodes], nodes, strict=False) if min(before, node) < stops]
    return kept[:-1] if kept and kept[-1] >= stops else kept
