"""The same search for the plainest problems, with its own insertion on lists, which is ten times as fast."""

from collections import Counter
from collections.abc import Iterable
from random import Random
from typing import NamedTuple

import numpy as np

from milkrun_core.plugin import Feature, Problem, Routes
from milkrun_plugins.solvers.rebuilding import strings

_FEATURES = {
    Feature.OPTIONAL_STOPS,
    Feature.MULTIPLE_DIMENSIONS,
    Feature.MIXED_FLEET,
    Feature.FIXED_COSTS,
    Feature.ALLOWED_VEHICLES,
    Feature.FORBIDDEN_ARCS,
}
_MOST_STOPS = 1000
_LONGEST_STRING, _EMPTYING = 10, 0.03
"""These quick steps can afford to remove more than those of `rebuilding.py`."""
_CROSSING = 0.3
"""The share of steps that swap the tails of two routes."""
_BLINK = 0.02
"""The chance that a stop overlooks a position, which varies the routes that are rebuilt."""


class TimedRoute(NamedTuple):
    """A valid route. `nodes` holds its start and end too, and the lists of times follow it."""

    nodes: list[int]
    earliest: list[int]
    latest: list[int]
    room: int
    """The room left in every dimension, packed as `PlainSearch` says."""
    cost: int


def suits(problem: Problem) -> bool:
    """Tell whether `PlainSearch` can take the problem."""
    return problem.features <= _FEATURES and problem.stops <= _MOST_STOPS and int(problem.room.min()) >= 0


class PlainSearch:
    """Lowers the cost of valid routes. It keeps serving the same stops.

    A load is one integer with 64 bits for each dimension. A vehicle's room has the top bit of each set, so a
    load fits if taking it off leaves those bits set.
    """

    def __init__(self, problem: Problem, routes: Routes, seed: int) -> None:
        def packed(amounts: list[int]) -> int:
            return sum(amount << 64 * dimension for dimension, amount in enumerate(amounts))

        self.problem, self._rng, others = problem, Random(seed), [0] * (len(problem.cost) - problem.stops)
        self._cost, self._into, self._duration = (
            m.tolist() for m in (problem.cost, problem.cost.T, problem.duration)
        )
        self._opens, self._closes = problem.opens[:, 0].tolist() + others, problem.closes[:, 0].tolist()
        self._demand = [*map(packed, problem.demand.tolist()), *others]
        self._fits = packed([2**63] * problem.room.shape[1])
        self._room = [self._fits + packed(room) for room in problem.room.tolist()]
        self._terms = np.column_stack([problem.ready, problem.deadline, problem.fixed_cost]).tolist()
        self._kinds, self._far = problem.kinds.tolist(), self._cost[problem.start[0]]
        by_cost = np.argsort(problem.cost[: problem.stops, : problem.stops], kind="stable")
        self._near = by_cost[:, :100].tolist()
        ends = zip(problem.start.tolist(), routes, problem.end.tolist(), strict=True)
        measured = (
            self._measure(vehicle, [start, *route, end]) for vehicle, (start, route, end) in enumerate(ends)
        )
        self._routes = [route for route in measured if route]
        self.cost = sum(route.cost for route in self._routes)

    def routes(self) -> Routes:
        """Return the present routes."""
        return [route.nodes[1:-1] for route in self._routes]

    def step(self, heat: float) -> None:
        """Rebuild a few strings of stops, and keep the result unless it costs much more than `heat` extra."""
        routes, removed = self._routes.copy(), list[int]()
        if not self._remove(routes, removed):
            return
        limit = self.cost + heat * self._rng.expovariate(1)
        vehicles = []
        idle_kinds = set()  # One idle vehicle of each kind is enough to try.
        for vehicle, route in enumerate(routes):
            if len(route.nodes) > 2:
                vehicles.append(vehicle)
            elif self._kinds[vehicle] not in idle_kinds:
                idle_kinds.add(self._kinds[vehicle])
                vehicles.append(vehicle)
        cost: float = sum(route.cost for route in routes)
        for stop in removed:
            cost += self._insert(routes, vehicles, stop)
            if cost >= limit:
                return
        self._routes, self.cost = routes, int(cost)

    def drop_route(self, steps: Iterable[object]) -> bool:
        """Try to do without the shortest route, and tell whether that worked within the steps.

        Its stops wait for room. A step is kept if those that then wait are fewer, or have waited less often.
        """
        kept, waited = self._routes.copy(), Counter[int]()
        used = sorted((v for v, r in enumerate(kept) if len(r.nodes) > 2), key=lambda v: len(kept[v].nodes))
        if len(used) < 2:
            return False
        start, *waiting, end = kept[used[0]].nodes
        kept[used[0]] = self._measure(used[0], [start, end]) or kept[used[0]]
        for _ in steps:
            routes, removed = kept.copy(), waiting.copy()
            if self._remove(routes, removed):
                left = [stop for stop in removed if self._insert(routes, used[1:], stop) == float("inf")]
                waited_less = sum(waited[stop] for stop in left) <= sum(waited[stop] for stop in waiting)
                if len(left) < len(waiting) or waited_less:
                    kept, waiting = routes, left
                waited.update(waiting)
            if not waiting:
                self._routes, self.cost = kept, sum(route.cost for route in kept)
                return True
        return False

    def _remove(self, routes: list[TimedRoute], removed: list[int]) -> bool:
        """Add stops to `removed`, in the order for inserting them. Return False if the rest is not valid."""
        valid = (self._cross if self._rng.random() < _CROSSING else self._ruin)(routes, removed)
        self._rng.shuffle(removed)
        order = self._rng.random()
        if order < 0.3:
            removed.sort(key=self._far.__getitem__, reverse=order < 0.2)
        elif order < 0.6:
            removed.sort(key=self._closes.__getitem__)
        return valid

    def _ruin(self, routes: list[TimedRoute], removed: list[int]) -> bool:
        """Move strings of stops near a random one into `removed`. Return False if a route is then late."""
        stops = [route.nodes[1:-1] for route in routes]
        near = self._rng.choice(self._near)
        for vehicle, string in strings(stops, near, self._rng.random, _LONGEST_STRING, _EMPTYING):
            nodes = routes[vehicle].nodes
            removed += stops[vehicle][string]
            route = self._measure(vehicle, nodes[: 1 + string.start] + nodes[1 + string.stop :])
            if route is None:
                return False
            routes[vehicle] = route
        return True

    def _cross(self, routes: list[TimedRoute], removed: list[int]) -> bool:
        """Swap the tails of two routes where they pass each other, and remove the stops around the joins."""
        near, draw = self._rng.choice(self._near), self._rng.randrange
        passing = {
            vehicle: route.nodes.index(stop)
            for stop in (near[0], self._rng.choice(near[:15]))
            for vehicle, route in enumerate(routes)
            if stop in route.nodes
        }
        if len(passing) < 2:
            return self._ruin(routes, removed)
        heads, tails = [], []
        for vehicle, at in passing.items():
            nodes = routes[vehicle].nodes
            first, last = max(1, at - draw(4)), min(len(nodes) - 1, at + draw(4))
            removed += nodes[first:last]
            heads.append(nodes[:first])
            tails.append(nodes[last:-1])
        for vehicle, head, tail in zip(passing, heads, reversed(tails), strict=True):
            route = self._measure(vehicle, [*head, *tail, routes[vehicle].nodes[-1]])
            allowed = self.problem.allowed is None or self.problem.allowed[vehicle, tail].all()
            if route is None or route.room & self._fits != self._fits or not allowed:
                return False
            routes[vehicle] = route
        return True

    def _insert(self, routes: list[TimedRoute], vehicles: Iterable[int], stop: int) -> float:
        """Put the stop where it costs least, and return that cost."""
        cost, duration, allowed, draw = self._cost, self._duration, self.problem.allowed, self._rng.random
        into, onward, opens, closes = self._into[stop], cost[stop], self._opens[stop], self._closes[stop]
        least, best = float("inf"), None
        for vehicle in vehicles:
            nodes, earliest, latest, room, _ = routes[vehicle]
            if (room - self._demand[stop]) & self._fits != self._fits or not (
                allowed is None or allowed[vehicle, stop]
            ):
                continue
            tail = nodes[0]
            opening = self._terms[vehicle][2] + cost[tail][nodes[1]] if len(nodes) == 2 else 0
            for at, head in enumerate(nodes[1:]):
                if (added := into[tail] + onward[head] - cost[tail][head] + opening) < least:
                    if earliest[at] > closes:
                        break
                    start = max(earliest[at] + duration[tail][stop], opens)
                    if start <= closes and start + duration[stop][head] <= latest[at + 1] and draw() > _BLINK:
                        least, best = added, (vehicle, at + 1)
                tail = head
        if best:
            (vehicle, at), nodes = best, routes[best[0]].nodes
            routes[vehicle] = self._measure(vehicle, [*nodes[:at], stop, *nodes[at:]]) or routes[vehicle]
        return least

    def _measure(self, vehicle: int, nodes: list[int]) -> TimedRoute | None:
        """Return the route over these nodes, or None if it is late."""
        (clock, limit, cost), room = self._terms[vehicle], self._room[vehicle]
        if len(nodes) == 2:
            return TimedRoute(nodes, [clock, clock], [limit, limit], room, 0)
        costs, duration, demand = self._cost, self._duration, self._demand
        opens, closes = self._opens, self._closes
        earliest, latest, tail, head = [clock], [limit], nodes[0], nodes[-1]
        for node in nodes[1:]:
            clock, cost, room = clock + duration[tail][node], cost + costs[tail][node], room - demand[node]
            if clock < opens[node]:
                clock = opens[node]
            earliest.append(clock)
            tail = node
        for node in nodes[-2:0:-1]:
            limit -= duration[node][head]
            if limit > closes[node]:
                limit = closes[node]
            if limit < opens[node]:
                return None
            latest.append(limit)
            head = node
        return TimedRoute(nodes, earliest, [0, *latest[::-1]], room, cost) if earliest[1] <= limit else None
