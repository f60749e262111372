"""Inserts stops into the routes of a problem that has no rule of real rounds."""

from bisect import bisect_right
from collections.abc import Iterable

import numpy as np

from milkrun_core.engine.problem import Ints, Problem, Routes
from milkrun_core.engine.verifier import FlatLegs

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
        legs = FlatLegs(problem, {vehicle: self.routes[vehicle] for vehicle in vehicles})
        self._room[legs.vehicles] = (problem.room - legs.load())[legs.vehicles]
        earliest, late = legs.earliest()
        alone = (legs.tails >= problem.stops) & (legs.heads >= problem.stops)
        saved = problem.cost[legs.tails, legs.heads].astype(np.int64)
        saved = np.where(alone & ~problem.out[legs.owner], -problem.fixed_cost[legs.owner], saved)
        position = np.arange(len(alone)) - np.repeat(legs.first, np.diff(legs.first, append=len(alone)))
        columns = [legs.owner, position, legs.tails, legs.heads, earliest, self._latest(legs), saved]
        table = np.array(columns, dtype=np.int64).T
        return table[alone | ~np.isin(legs.owner, list(late))] if late else table

    def _latest(self, legs: FlatLegs) -> list[int]:
        """Return the latest arrival at each leg's last node that keeps the rest of its route on time."""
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
        """Describe each gap that has room for `stop`, whatever the stop's windows are.

        The arrays hold the vehicle, the position, the earliest arrival, the latest start that keeps the rest
        of the route on time, and the added cost.
        """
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

    def place(self, stop: int) -> float:
        """Put `stop` where it costs least, and return that cost. It is infinite if the stop fits nowhere."""
        vehicle, position, arrive, latest, added = self.spans(stop)
        begin = np.maximum(arrive[:, None], self.problem.opens[stop])
        fits = (begin <= np.minimum(latest[:, None], self.problem.closes[stop])).any(axis=1)
        if not fits.any():
            return np.inf
        best = int(np.where(fits, added, NEVER).argmin())
        route = self.routes[vehicle[best]]
        self.assign(int(vehicle[best]), [*route[: position[best]], stop, *route[position[best] :]])
        return float(added[best])

    def assign(self, vehicle: int, route: list[int]) -> None:
        """Give a vehicle another route."""
        self.routes[vehicle] = route
        first, last = np.searchsorted(self._table[:, 0], [vehicle, vehicle + 1])
        self._table = np.concatenate([self._table[:first], self._measure([vehicle]), self._table[last:]])
