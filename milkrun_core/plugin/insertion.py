"""Cheapest feasible insertion of stops into routes, with every feature of a `Problem`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from milkrun_core.plugin.problem import Ints, Problem, Routes
from milkrun_core.plugin.verdict import route_violation, start_times

NEVER = np.iinfo(np.int64).max // 4
NO_GAPS = np.empty((0, 7), dtype=np.int64)


class Slots:
    """The gaps of a set of routes, into which a stop may go.

    Each gap has a row: the nodes before and after it, the earliest start at the one, the latest
    arrival at the other, and the cost saved by opening it. A route that is late has no gaps.
    """

    def __init__(self, problem: Problem, routes: Routes) -> None:
        self.problem = problem
        self.routes = [list(route) for route in routes]
        self._room = problem.room.copy()
        self._rows = [self._measure(vehicle) for vehicle in range(problem.vehicles)]
        self._table: Ints | None = None

    def _measure(self, vehicle: int) -> Ints:
        problem, route = self.problem, self.routes[vehicle]
        self._room[vehicle] = problem.room[vehicle] - problem.demand[route].sum(axis=0)
        starts = start_times(problem, vehicle, route) if route else [0]
        if starts is None:
            return NO_GAPS
        before, after = [problem.start[vehicle], *route], [*route, problem.end[vehicle]]
        latest = [int(problem.deadline[vehicle])]
        legs = problem.duration[route, after[1:]].tolist()
        terms = zip(legs, problem.opens[route].tolist(), problem.closes[route].tolist(), strict=True)
        for leg, opens, closes in reversed(list(terms)):
            limit = latest[-1] - leg
            latest.append(
                max(min(close, limit) for at, close in zip(opens, closes, strict=True) if at <= limit)
            )
        driven = bool(route) or problem.out[vehicle]
        saved = problem.cost[before, after] if driven else [-problem.fixed_cost[vehicle]]
        earliest = [problem.ready[vehicle], *starts[:-1]]
        columns = [[vehicle] * len(before), range(len(before)), before, after, earliest, latest[::-1], saved]
        return np.array(columns, dtype=np.int64).T

    def spans(self, stop: int) -> tuple[Ints, Ints, Ints, Ints, Ints]:
        """For each gap that has room for `stop`, whatever its windows: the vehicle, the position,
        the earliest arrival, the latest start that keeps the rest on time, and the added cost."""
        problem = self.problem
        if self._table is None:
            self._table = np.concatenate([NO_GAPS, *self._rows])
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
        self._rows[vehicle] = self._measure(vehicle)
        self._table = None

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
        for vehicle, route in enumerate(kept):
            if route_violation(problem, vehicle, route):
                kept[vehicle] = []
                for stop in route:
                    if not route_violation(problem, vehicle, [*kept[vehicle], stop]):
                        kept[vehicle].append(stop)
        served = np.zeros(problem.stops, dtype=np.bool_)
        served[[stop for route in kept for stop in route]] = True
        partial = served & (problem.group >= 0) & np.isin(problem.group, problem.group[~served])
        if not partial.any():
            return kept
        kept = [[stop for stop in route if not partial[stop]] for route in kept]
