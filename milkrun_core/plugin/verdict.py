"""Judges and prices routes on a `Problem`, independently of whoever found them."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from milkrun_core.plugin.problem import Ints, Problem, Routes


@dataclass(frozen=True)
class Verdict:
    """`violations` is empty for a valid answer. `prize` and `cost` are as `Problem` defines them."""

    violations: tuple[str, ...]
    prize: int
    cost: int

    @property
    def rank(self) -> tuple[bool, int, int]:
        """Sorts better answers first."""
        return bool(self.violations), -self.prize, self.cost


class Legs:
    """The legs of some vehicles' routes, laid end to end so that numpy reads them all at once."""

    def __init__(self, problem: Problem, routes: Mapping[int, Sequence[int]]) -> None:
        self._problem = problem
        starts, ends = problem.start.tolist(), problem.end.tolist()
        self.vehicles = np.array(list(routes), dtype=np.int64)
        sizes = np.array([len(route) + 1 for route in routes.values()], dtype=np.int64)
        self.owner = np.repeat(self.vehicles, sizes)
        self.first = np.cumsum(sizes) - sizes
        self.tails = np.array([n for v, route in routes.items() for n in (starts[v], *route)], dtype=np.int64)
        self.heads = np.array([n for v, route in routes.items() for n in (*route, ends[v])], dtype=np.int64)
        self.stops = self.heads[self.heads < problem.stops]
        self.server = self.owner[self.heads < problem.stops]

    def load(self) -> Ints:
        """[vehicle, dimension], over the whole fleet."""
        load = np.zeros_like(self._problem.room)
        np.add.at(load, self.server, self._problem.demand[self.stops])
        return load

    def earliest(self) -> tuple[list[int], set[int]]:
        """The earliest start at each leg's first node, and the vehicles that are late somewhere."""
        problem, starts, late = self._problem, [], set()
        ready, deadline, stops = problem.ready.tolist(), problem.deadline.tolist(), problem.stops
        windows = zip(problem.opens[self.stops].tolist(), problem.closes[self.stops].tolist(), strict=True)
        legs = problem.duration[self.tails, self.heads].tolist()
        clock: int | None = None
        for vehicle, head, leg in zip(self.owner.tolist(), self.heads.tolist(), legs, strict=True):
            starts.append(ready[vehicle] if clock is None else clock)
            clock = starts[-1] + leg
            if head >= stops:
                if clock > deadline[vehicle]:
                    late.add(vehicle)
                clock = None
                continue
            opens, closes = next(windows)
            if clock > closes[-1]:
                late.add(vehicle)
            else:
                clock = max(clock, opens[bisect_left(closes, clock)])
        return starts, late

    def violations(self) -> dict[int, str]:
        """For each vehicle that breaks a rule, the plainest one."""
        problem, load = self._problem, self.load()
        found = dict.fromkeys(sorted(self.earliest()[1]), "is late for a window or for its deadline")
        for vehicle in np.flatnonzero((load > problem.room).any(axis=1)).tolist():
            room = problem.room[vehicle].tolist()
            found[vehicle] = f"is overloaded: it carries {load[vehicle].tolist()} with room for {room}"
        if problem.allowed is not None:
            wrong = self.server[~problem.allowed[self.server, self.stops]]
            found |= dict.fromkeys(wrong.tolist(), "serves a stop that it is not allowed")
        if problem.forbidden is not None:
            wrong = self.owner[problem.forbidden[self.tails, self.heads]]
            found |= dict.fromkeys(wrong.tolist(), "drives a forbidden arc")
        return found


def driven(problem: Problem, routes: Routes) -> Legs:
    """The legs of the vehicles that have stops or are out."""
    pairs = enumerate(zip(routes, problem.out.tolist(), strict=True))
    return Legs(problem, {vehicle: route for vehicle, (route, out) in pairs if len(route) or out})


def verify(problem: Problem, routes: Routes) -> Verdict:
    """Check every rule of the problem, and price the routes."""
    if len(routes) != problem.vehicles:
        return Verdict(
            (f"{len(routes)} routes for {problem.vehicles} vehicles: give [] for an idle one",), 0, 0
        )
    count = problem.stops
    for stop in (stop for route in routes for stop in route):
        if not isinstance(stop, (int, np.integer)) or not 0 <= stop < count:
            return Verdict((f"{stop!r} is no stop: they run from 0 to {count - 1}",), 0, 0)
    legs = driven(problem, routes)
    visits = np.bincount(legs.stops, minlength=count)
    served = visits > 0
    faults = [f"stop {stop} is served twice" for stop in np.flatnonzero(visits > 1)]
    faults += [f"required stop {stop} is left out" for stop in np.flatnonzero(problem.required & ~served)]
    partial = set(problem.group[served].tolist()) & set(problem.group[~served].tolist())
    faults += [f"group {group} is served in part" for group in sorted(partial) if group >= 0]
    faults += [f"vehicle {vehicle} {fault}" for vehicle, fault in legs.violations().items()]
    present = problem.present[legs.stops]
    moves = int(np.count_nonzero((present >= 0) & (present != legs.server)))
    cost = sum(problem.cost[legs.tails, legs.heads].tolist()) + int(problem.fixed_cost[legs.vehicles].sum())
    return Verdict(tuple(faults), int(problem.prize[served].sum()), cost + problem.move_penalty * moves)
