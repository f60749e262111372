"""Judges and prices routes on a `Problem`, independently of whoever found them."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from milkrun_core.engine.problem import Ints, Problem, Routes
from milkrun_core.engine.rules.base import Drive
from milkrun_core.engine.timing import Course, Step, best_timing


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


class RouteVerdict(NamedTuple):
    """One route's first fault, or None, and its cost and duration at its best departure and breaks."""

    fault: str | None
    cost: int
    """Arcs, the fixed cost, time and lateness. Moves, skips and `balance` belong to the whole answer."""
    duration: float = 0


class FlatLegs:
    """The legs of some routes without reloads, laid end to end so that numpy reads them all at once."""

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


def driven(problem: Problem, routes: Routes) -> FlatLegs:
    """The legs of the vehicles that have stops or are out."""
    pairs = enumerate(zip(routes, problem.out.tolist(), strict=True))
    return FlatLegs(problem, {vehicle: route for vehicle, (route, out) in pairs if len(route) or out})


def verify_route(problem: Problem, vehicle: int, route: Sequence[int]) -> RouteVerdict:
    """Check one vehicle's route against every rule of the problem, and price it."""
    if not len(route) and not problem.out[vehicle]:
        return RouteVerdict(None, 0)
    drive = _drive(problem, vehicle, route)
    for rule in problem.rules.values():
        rule._impose(drive)
    for trip in drive.trips():
        part = slice(trip.start - 1, trip.stop)
        aboard = drive.aboard if trip.start == 1 else None
        aboard = drive.delivers[part].sum(axis=0) if aboard is None else aboard
        most = aboard + (drive.gains[part] - drive.delivers[part]).cumsum(axis=0).max(axis=0)
        if (most > problem.room[vehicle]).any():
            room = problem.room[vehicle].tolist()
            drive.faults.append(f"is overloaded: it carries {most.tolist()} with room for {room}")
    cost = drive.cost + int(problem.fixed_cost[vehicle])
    if drive.faults:
        return RouteVerdict(drive.faults[0], cost)
    drive.course.latest = max(drive.course.latest, drive.course.ready)
    if (timing := best_timing(drive.course)) is None:
        return RouteVerdict("misses a window, a deadline, a break or its longest duration", cost)
    objection, surcharge = problem.custom._verdict(vehicle, route) if problem.custom else (None, 0)
    return RouteVerdict(objection, cost + round(timing.cost) + surcharge, timing.duration)


def _drive(problem: Problem, vehicle: int, route: Sequence[int]) -> Drive:
    """A route under the rules that every problem has."""
    nodes, count = [int(problem.start[vehicle]), *map(int, route), int(problem.end[vehicle])], problem.stops
    path, profiles = np.array(nodes), problem.profiles
    arcs, is_stop = (path[:-1], path[1:]), path < count
    profile = int(profiles.of[vehicle]) if profiles else 0
    cost, duration = (
        (profiles.cost[profile], profiles.duration[profile]) if profiles else (problem.cost, problem.duration)
    )
    stops = path[is_stop]
    groups, delivers = np.full(len(nodes), -1), np.zeros((len(nodes), problem.room.shape[1]), np.int64)
    groups[is_stop], delivers[is_stop] = problem.group[stops], problem.demand[stops]
    continues = ((groups[1:] >= 0) & (groups[1:] == groups[:-1])).tolist()
    legs = duration[arcs]
    services = np.zeros_like(legs) if problem.service is None else np.minimum(problem.service[arcs[0]], legs)
    steps = list(map(Step, services.tolist(), (legs - services).tolist()))
    windows = zip(problem.opens[stops].tolist(), problem.closes[stops].tolist(), strict=True)
    for at, (opens, closes) in zip(np.flatnonzero(is_stop).tolist(), windows, strict=True):
        steps[at - 1].windows = tuple(zip(opens, closes, strict=True))
        steps[at - 1].takes_breaks = not continues[at - 1]
    steps[-1].due = int(problem.deadline[vehicle])
    ready, out = int(problem.ready[vehicle]), bool(problem.out[vehicle])
    faults = {
        "serves a stop that it is not allowed": problem.allowed is not None
        and not problem.allowed[vehicle, stops].all(),
        "drives a forbidden arc": problem.forbidden is not None and problem.forbidden[arcs].any(),
        "reloads, but the problem has no trips": len(stops) < len(route) and problem.trips is None,
        "leaves, but serves nobody": not len(stops) and not out,
    }
    return Drive(
        vehicle=vehicle,
        profile=profile,
        out=out,
        nodes=nodes,
        bounds=np.flatnonzero(~is_stop).tolist(),
        continues=continues,
        course=Course(steps, ready, ready),
        cost=sum(cost[arcs].tolist()),
        delivers=delivers,
        gains=np.zeros_like(delivers),
        collects=np.zeros(len(nodes), dtype=np.bool_),
        faults=[fault for fault, found in faults.items() if found],
    )


def verify(problem: Problem, routes: Routes) -> Verdict:
    """Check every rule of the problem, and price the routes."""
    if len(routes) != problem.vehicles:
        fault = f"{len(routes)} routes for {problem.vehicles} vehicles: give [] for an idle one"
        return Verdict((fault,), 0, 0)
    count, nodes = problem.stops, len(problem.cost) if problem.trips else problem.stops
    for stop in (stop for route in routes for stop in route):
        if not isinstance(stop, (int, np.integer)) or not 0 <= stop < nodes:
            return Verdict((f"{stop!r} is no stop: they run from 0 to {count - 1}",), 0, 0)
    legs = driven(problem, routes)
    visits = np.bincount(legs.stops, minlength=count)
    served = visits > 0
    faults = [f"stop {stop} is served twice" for stop in np.flatnonzero(visits > 1)]
    faults += [f"required stop {stop} is left out" for stop in np.flatnonzero(problem.required & ~served)]
    partial = set(problem.group[served].tolist()) & set(problem.group[~served].tolist())
    faults += [f"group {group} is served in part" for group in sorted(partial) if group >= 0]
    broken, cost = _rounds(problem, routes) if problem.rules else _plain(problem, legs)
    faults += [f"vehicle {vehicle} {fault}" for vehicle, fault in broken.items()]
    present = problem.present[legs.stops]
    cost += problem.move_penalty * int(np.count_nonzero((present >= 0) & (present != legs.server)))
    cost += sum(problem.skipping.cost[~served].tolist()) if problem.skipping else 0
    return Verdict(tuple(faults), int(problem.prize[served].sum()), cost)


def _plain(problem: Problem, legs: FlatLegs) -> tuple[dict[int, str], int]:
    """The faults and the cost of routes under no rule of real rounds, found for all vehicles at once."""
    arcs = sum(problem.cost[legs.tails, legs.heads].tolist())
    return legs.violations(), arcs + int(problem.fixed_cost[legs.vehicles].sum())


def _rounds(problem: Problem, routes: Routes) -> tuple[dict[int, str], int]:
    verdicts, last = [], problem._last_verdicts
    for vehicle, route in enumerate(map(tuple, routes)):
        if (known := last.get(vehicle)) is None or known[0] != route:
            known = last[vehicle] = route, verify_route(problem, vehicle, route)
        verdicts.append(known[1])
    cost = sum(verdict.cost for verdict in verdicts)
    if hours := problem.hours:
        cost += round(hours.balance * max([hours.longest, *(verdict.duration for verdict in verdicts)]))
    return {vehicle: verdict.fault for vehicle, verdict in enumerate(verdicts) if verdict.fault}, cost
