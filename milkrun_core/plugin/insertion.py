"""Cheapest feasible insertion of stops into routes, with every feature of a `Problem`."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from milkrun_core.plugin.problem import Ints, Problem, Routes
from milkrun_core.plugin.verdict import Legs, driven

NEVER = np.iinfo(np.int64).max // 4


class Slots:
    """The gaps of a set of routes, into which a stop may go.

    Each gap has a row: the nodes before and after it, the earliest start at the one, the latest
    arrival at the other, and the cost saved by opening it. A route that is late has no gaps.
    """

    def __init__(self, problem: Problem, routes: Routes) -> None:
        self.problem = problem
        self.routes = [list(route) for route in routes]
        self._room = problem.room.copy()
        self._table = self._measure(range(problem.vehicles))

    def _measure(self, vehicles: Iterable[int]) -> Ints:
        problem = self.problem
        legs = Legs(problem, {vehicle: self.routes[vehicle] for vehicle in vehicles})
        self._room[legs.vehicles] = (problem.room - legs.load())[legs.vehicles]
        earliest, late = legs.earliest()
        alone = (legs.tails >= problem.stops) & (legs.heads >= problem.stops)
        saved = problem.cost[legs.tails, legs.heads].astype(np.int64)
        saved = np.where(alone & ~problem.out[legs.owner], -problem.fixed_cost[legs.owner], saved)
        position = np.arange(len(alone)) - np.repeat(legs.first, np.diff(legs.first, append=len(alone)))
        columns = [legs.owner, position, legs.tails, legs.heads, earliest, self._latest(legs), saved]
        table = np.array(columns, dtype=np.int64).T
        return table[alone | ~np.isin(legs.owner, list(late))] if late else table

    def _latest(self, legs: Legs) -> list[int]:
        """The latest arrival at each leg's last node that keeps the rest of its route on time."""
        problem, backwards, stops = self.problem, legs.stops[::-1], self.problem.stops
        windows = zip(problem.opens[backwards].tolist(), problem.closes[backwards].tolist(), strict=True)
        columns = (legs.heads, problem.deadline[legs.owner], problem.duration[legs.tails, legs.heads])
        latest, limit = [], 0
        for head, deadline, leg in zip(*(column[::-1].tolist() for column in columns), strict=True):
            if head >= stops:
                latest.append(deadline)
            else:
                opens, closes = next(windows)
                latest.append(min(limit, closes[bisect_right(opens, limit) - 1]))
            limit = latest[-1] - leg
        return latest[::-1]

    def spans(self, stop: int) -> tuple[Ints, Ints, Ints, Ints, Ints]:
        """For each gap that has room for `stop`, whatever its windows: the vehicle, the position,
        the earliest arrival, the latest start that keeps the rest on time, and the added cost."""
        problem = self.problem
        able = (self._room >= problem.demand[stop]).all(axis=1)
        if problem.allowed is not None:
            able &= problem.allowed[:, stop]
        vehicle, position, before, after, earliest, latest, saved = self._table[able[self._table[:, 0]]].T
        added = problem.cost[before, stop] - saved + problem.cost[stop, after]
        if problem.present[stop] >= 0:
            added += problem.move_penalty * (vehicle != problem.present[stop])
        arrive = earliest + problem.duration[before, stop]
        return vehicle, position, arrive, latest - problem.duration[stop, after], added

    def place(self, stop: int) -> bool:
        """Put `stop` where it costs least; False if it fits nowhere."""
        vehicle, position, arrive, latest, added = self.spans(stop)
        begin = np.maximum(arrive[:, None], self.problem.opens[stop])
        fits = (begin <= np.minimum(latest[:, None], self.problem.closes[stop])).any(axis=1)
        if not fits.any():
            return False
        best = int(np.where(fits, added, NEVER).argmin())
        route = self.routes[vehicle[best]]
        self.assign(int(vehicle[best]), [*route[: position[best]], stop, *route[position[best] :]])
        return True

    def assign(self, vehicle: int, route: list[int]) -> None:
        """Give a vehicle another route."""
        self.routes[vehicle] = route
        first, last = np.searchsorted(self._table[:, 0], [vehicle, vehicle + 1])
        self._table = np.concatenate([self._table[:first], self._measure([vehicle]), self._table[last:]])

    def place_all(self, stops: Sequence[int]) -> None:
        """Place every one of `stops`, or none."""
        before = list(self.routes)
        if not all(self.place(stop) for stop in stops):
            for vehicle, route in enumerate(before):
                if route is not self.routes[vehicle]:
                    self.assign(vehicle, route)


def insert(
    problem: Problem, routes: Routes, stops: Iterable[int], expired: Callable[[], bool] = lambda: False
) -> list[list[int]]:
    """`routes` with each of `stops` in turn at its cheapest feasible position, until `expired()`.

    A stop that fits nowhere is left out, and so is the rest of its group among `stops`.
    """
    bundles: dict[int, list[int]] = {}
    for stop in map(int, stops):
        group = int(problem.group[stop])
        bundles.setdefault(-1 - group if group >= 0 else stop, []).append(stop)
    if not bundles:
        return [list(route) for route in routes]
    slots = Slots(problem, routes)
    for bundle in bundles.values():
        if expired():
            break
        slots.place_all(bundle)
    return slots.routes


def salvage(problem: Problem, routes: Routes) -> list[list[int]]:
    """What still works of `routes`: each keeps, in order, the stops that break no rule."""
    kept = [list(route) for route in routes]
    while True:
        for vehicle in driven(problem, kept).violations():
            route, kept[vehicle] = kept[vehicle], []
            for stop in route:
                if not Legs(problem, {vehicle: [*kept[vehicle], stop]}).violations():
                    kept[vehicle].append(stop)
        served = np.zeros(problem.stops, dtype=np.bool_)
        served[[stop for route in kept for stop in route]] = True
        partial = served & (problem.group >= 0) & np.isin(problem.group, problem.group[~served])
        if not partial.any():
            return kept
        kept = [[stop for stop in route if not partial[stop]] for route in kept]
