"""Judges and prices routes on a `Problem`, independently of whoever found them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from milkrun_core.plugin.problem import Problem, Routes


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


def start_times(problem: Problem, vehicle: int, route: Sequence[int]) -> list[int] | None:
    """The earliest start at each stop, then the arrival at the end; None if any is too late."""
    nodes = [problem.start[vehicle], *route, problem.end[vehicle]]
    legs = problem.duration[nodes[:-1], nodes[1:]].tolist()
    stops = list(route)
    clock, times = int(problem.ready[vehicle]), []
    for leg, opens, closes in zip(
        legs, problem.opens[stops].tolist(), problem.closes[stops].tolist(), strict=False
    ):
        clock += leg
        for opening, close in zip(opens, closes, strict=True):
            if clock <= close:
                clock = max(clock, opening)
                break
        else:
            return None
        times.append(clock)
    clock += legs[-1]
    return [*times, clock] if clock <= problem.deadline[vehicle] else None


def route_violation(problem: Problem, vehicle: int, route: Sequence[int]) -> str | None:
    """The first rule that one vehicle's route breaks, if any."""
    stops = list(route)
    if not stops and not problem.out[vehicle]:
        return None
    nodes = [problem.start[vehicle], *stops, problem.end[vehicle]]
    if problem.forbidden is not None and problem.forbidden[nodes[:-1], nodes[1:]].any():
        return "drives a forbidden arc"
    if problem.allowed is not None and not problem.allowed[vehicle, stops].all():
        return "serves a stop that it is not allowed"
    if ((load := problem.demand[stops].sum(axis=0)) > problem.room[vehicle]).any():
        return f"is overloaded: it carries {load.tolist()} with room for {problem.room[vehicle].tolist()}"
    if start_times(problem, vehicle, stops) is None:
        return "is late for a window or for its deadline"
    return None


def verify(problem: Problem, routes: Routes) -> Verdict:
    """Check every rule of the problem, and price the routes."""
    if len(routes) != problem.vehicles:
        return Verdict(
            (f"{len(routes)} routes for {problem.vehicles} vehicles: give [] for an idle one",), 0, 0
        )
    every = [stop for route in routes for stop in route]
    for stop in every:
        if not isinstance(stop, int | np.integer) or not 0 <= stop < problem.stops:
            return Verdict((f"{stop!r} is no stop: they run from 0 to {problem.stops - 1}",), 0, 0)
    visits = np.bincount(np.array(every, dtype=np.int64), minlength=problem.stops)
    served = visits > 0
    faults = [f"stop {stop} is served twice" for stop in np.flatnonzero(visits > 1)]
    faults += [f"required stop {stop} is left out" for stop in np.flatnonzero(problem.required & ~served)]
    partial = np.intersect1d(problem.group[served], problem.group[~served])
    faults += [f"group {group} is served in part" for group in partial if group >= 0]
    cost = 0
    for vehicle, route in enumerate(routes):
        if not len(route) and not problem.out[vehicle]:
            continue
        if fault := route_violation(problem, vehicle, route):
            faults.append(f"vehicle {vehicle} {fault}")
        nodes = [problem.start[vehicle], *route, problem.end[vehicle]]
        present = problem.present[list(route)]
        cost += int(problem.cost[nodes[:-1], nodes[1:]].sum(dtype=np.int64)) + int(
            problem.fixed_cost[vehicle]
        )
        cost += problem.move_penalty * int(np.count_nonzero((present >= 0) & (present != vehicle)))
    return Verdict(tuple(faults), int(problem.prize[served].sum()), cost)
