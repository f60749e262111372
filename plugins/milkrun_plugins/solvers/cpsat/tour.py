"""One vehicle's part of the CP-SAT model for real rounds. Each file in `rules` adds one rule to it."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from milkrun_core.plugin import Problem

Expression = LinearExpr | int


class VehicleCircuit:
    """A circuit over places: the stops, a copy of each reload node for each reload, the start and the end.

    Times count from the vehicle's `ready`. A vehicle may wait where it need not, which never pays.
    """

    def __init__(self, model: CpModel, problem: Problem, vehicle: int) -> None:
        self.model, self.problem, self.vehicle, self.out = model, problem, vehicle, bool(problem.out[vehicle])
        self.stops, self.ready = range(problem.stops), int(problem.ready[vehicle])
        self.deadline = int(problem.deadline[vehicle]) - self.ready
        depots, reloads = [], 0
        if trips := problem.trips:
            depots = np.flatnonzero(trips.reloads[vehicle]).tolist()
            spare = int(trips.empty_first[vehicle] or trips.begun[vehicle]) + int(trips.parks[vehicle])
            reloads = max(0, min(int(trips.most[vehicle]), problem.stops) + spare - 1) * bool(depots)
        self.nodes = np.array([*self.stops, *depots * reloads, problem.start[vehicle], problem.end[vehicle]])
        self.start, self.end = len(self.nodes) - 2, len(self.nodes) - 1
        self.reloads = range(problem.stops, self.start)
        self.begins = {self.start: 0} | {
            place: 1 + at // len(depots) for at, place in enumerate(self.reloads)
        }
        """The number of the trip that begins at the start and at each reload."""
        self.profile = int(problem.profiles.of[vehicle]) if problem.profiles else 0
        roads = problem.profiles
        self.duration = self.matrix(roads.duration[self.profile] if roads else problem.duration)
        self.service = np.minimum(
            0 if problem.service is None else problem.service[self.nodes, None], self.duration
        )
        slow_legs = problem.slow_legs
        self.usual = (
            np.maximum(self.matrix(slow_legs.usual[self.profile]), self.service)
            if slow_legs
            else self.duration
        )
        group = np.pad(problem.group, (0, len(self.nodes) - problem.stops), constant_values=-1)
        self.continues = (group[:, None] == group) & (group >= 0)
        self._connect()
        self.on_trip = [[model.new_bool_var("") for _ in range(reloads + 1)] for _ in self.stops]
        """[stop][trip]"""
        leads = slow_legs.lead[vehicle, -len(self.nodes) :].tolist() if slow_legs else [0]
        self.first = -max(leads)
        self.depart = self.time()
        self.clocks: list[list[Expression]] = [[self.time() for _ in leads] for _ in self.nodes]
        """[place][slow legs]: when its service starts. The last of these clocks is the latest."""
        self.clocks[self.start] = [self.depart - lead for lead in leads]
        self.arrivals = [[self.time() for _ in leads] for _ in range(self.end)]
        """[place][slow legs]: when the leg from that place ends."""
        self.resting: list[Expression] = [0] * self.end
        """[place]: the time that breaks take on the leg from it."""
        self.earliest: Expression = 0
        """The earliest departure that releases allow."""
        self.took: Expression = 0
        rate = int(problem.rates.distance[vehicle]) if problem.rates else 1
        self.cost: Expression = rate * self.total(
            self.matrix(roads.cost[self.profile] if roads else problem.cost)
        )
        self.cost += int(problem.fixed_cost[vehicle]) * self.visits[self.start]

    def matrix(self, values: Any) -> Any:
        """Turn a matrix over the problem's nodes into one over the places."""
        return values[np.ix_(self.nodes, self.nodes)].astype(np.int64)

    def time(self) -> IntVar:
        """Make a variable for a time within the vehicle's day."""
        return self.model.new_int_var(self.first, max(self.deadline, 0), "")

    def _connect(self) -> None:
        model, problem = self.model, self.problem
        quickest = (
            problem.traffic.usual.min(initial=problem.traffic.factor.min(initial=1)) if problem.traffic else 1
        )
        possible = self.usual * quickest <= self.deadline + 1
        if problem.forbidden is not None:
            possible &= self.matrix(problem.forbidden) == 0
        if problem.allowed is not None:
            possible[:, np.flatnonzero(~problem.allowed[self.vehicle])] = False
        possible[self.start, self.end] &= self.out
        pairs = product(range(self.end), [*range(self.start), self.end])
        self.arcs = {arc: model.new_bool_var("") for arc in pairs if arc[0] != arc[1] and possible[arc]}
        self.visits = [model.new_bool_var("") for _ in range(self.end)]
        """[place]: the route leaves it. For the start, that tells whether the vehicle drives at all."""
        self.onward = [
            [(h, self.arcs[t, h]) for h in range(self.end + 1) if (t, h) in self.arcs]
            for t in range(self.end)
        ]
        loops = [(place, place, ~visit) for place, visit in enumerate(self.visits)]
        back = (self.end, self.start, self.visits[self.start]), (self.end, self.end, ~self.visits[self.start])
        model.add_circuit([*((*arc, literal) for arc, literal in self.arcs.items()), *loops, *back])
        for visit in self.visits:
            model.add_implication(visit, self.visits[self.start])
        served = self.visits[: problem.stops]
        model.add_bool_or([self.visits[self.start]] if self.out else [~self.visits[self.start], *served])

    def leaving(self, tail: int, values: Any) -> Expression:
        """Return the entry of a matrix for the arc that leaves a place, or 0 if the route is not there."""
        onward = self.onward[tail]
        return LinearExpr.weighted_sum(
            [arc for _, arc in onward], [int(values[tail, head]) for head, _ in onward]
        )

    def total(self, values: Any) -> Expression:
        """Return the sum of a matrix over the route's arcs."""
        return LinearExpr.sum([self.leaving(tail, values) for tail in range(self.end)])

    def on(self, trip: int, amounts: Any) -> Expression:
        """Return the sum of the amounts of the stops on one trip."""
        return LinearExpr.weighted_sum([trips[trip] for trips in self.on_trip], amounts.tolist())

    def legs(self, tail: int) -> Iterator[tuple[bool, Expression, Any, IntVar]]:
        """Yield each way to drive on from a place: whether it is slow, its clock, durations and arrival."""
        clocks, arrivals = self.clocks[tail], self.arrivals[tail]
        for clock, arrival in zip(clocks, arrivals, strict=True):
            yield not self.problem.slow_legs, clock, self.usual, arrival
        for clock, arrival in zip(clocks, arrivals[1:], strict=False):
            yield True, clock, self.duration, arrival

    def arcs_of(self, route: Sequence[int]) -> list[tuple[int, int]]:
        """Return the arcs of a route of the problem."""
        places, trip = [self.start], 0
        for node in route:
            trip += node not in self.stops
            copies = (p for p in self.reloads if self.nodes[p] == node and self.begins[p] == trip)
            places.append(node if node in self.stops else next(copies))
        return list(pairwise([*places, self.end])) if route or self.out else []

    def route(self, values: Sequence[int]) -> list[int]:
        """Return the route in a solution, which is given as the value of each variable."""
        following = {tail: head for (tail, head), arc in self.arcs.items() if values[arc.index]}
        route, place = [], self.start
        while (place := following.get(place, self.end)) != self.end:
            route.append(int(self.nodes[place]))
        return route
