"""Reasons under the rules of real rounds, found by putting an order into routes and seeing what breaks."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np

from milkrun_core.engine.problem import Problem, Routes
from milkrun_core.engine.verifier import verify_route
from milkrun_core.model.clock import amount
from milkrun_core.planning.cycle.compile.problem import Compiled
from milkrun_core.planning.cycle.reasons.goods import needs
from milkrun_core.planning.route.build import build_schedule
from milkrun_core.planning.route.loads import may_fit
from milkrun_core.planning.route.positions import ways_in
from milkrun_core.planning.route.rules import OF_TIME, Breach, breaches
from milkrun_core.planning.route.schedule import Kind, trips_of
from milkrun_core.planning.travel.roads import NoConnection

STOPS_TRIED = 1000
"""The first reason may walk this many stops in trial routes. The nth may walk an nth as many."""


def conflict(compiled: Compiled, stops: Sequence[int], routes: Routes, turn: int) -> str | Routes:
    """The rule that keeps an order out of `routes`, or else those routes with it, or its first lot, in.

    `turn` counts the reasons that have been asked for.
    """
    parts, allowed = compiled.parts, compiled.problem.allowed
    able = [v for v in range(len(routes)) if allowed is None or allowed[v, stops[0]]]
    if parts.lots[stops[0]].call.kind is Kind.SERVE and all(
        _full(compiled, v, routes[v], stops[0]) for v in able
    ):
        wanted = amount(needs(parts, stops))
        name, trips = parts.commitments[able[0]].vehicle, parts.vehicles[able[0]].trips
        if len(able) > 1:
            return f"needs {wanted}; each of the {len(able)} vehicles is full on every trip that it may make"
        when = f" on all {trips} trips" if trips > 1 else ""
        return f"{name} is full{when}, with no room for {wanted}"
    order = list(stops[:1] if parts.lots[stops[0]].call.kind is Kind.SERVE else stops)
    length = 2 + sum(map(len, routes)) // len(routes)
    trials = islice(_trials(compiled, able, routes, order), max(1, STOPS_TRIED // length // turn))
    found = []
    for vehicle, route in trials:
        broken = _broken(compiled, vehicle, route)
        if broken == []:
            return [*routes[:vehicle], route, *routes[vehicle + 1 :]]
        if broken:
            found.append(broken)
    if not found:
        if parts.network.missing is not None:
            return "no connection joins it to the routes of the other orders"
        return "no trip that is still to be made can take it"
    closest = min(
        found, key=lambda broken: (len({one.rule for one in broken}), sum(one.by or 0 for one in broken))
    )
    breach, release = max(closest, key=lambda one: one.by or 0), parts.customers[stops[0]].release
    words = f"where it fits best, {breach.words}"
    if release and breach.rule in OF_TIME:
        return f"its goods are not released until {parts.frozen.setup.clock.show(release)}; {words}"
    return words


def _full(compiled: Compiled, vehicle: int, route: Sequence[int], stop: int) -> bool:
    """Whether a vehicle makes all the trips that it may, and none of them has room for a stop."""
    parts = compiled.parts
    commitment, setup, terms = parts.commitments[vehicle], parts.frozen.setup, parts.vehicles[vehicle]
    calls = [*(visit.call for visit in commitment.committed), *(parts.nodes.calls[node] for node in route)]
    trips = [calls[trip.start : trip.stop] for trip in trips_of(calls)]
    if terms.capacity is None or sum(any(call.serves for call in trip) for trip in trips) < terms.trips:
        return False
    still_open = (trip for trip in trips[commitment.trip_number :] if any(call.serves for call in trip))
    return not any(may_fit(setup, commitment.vehicle, [*trip, parts.lots[stop].call]) for trip in still_open)


class _Spot(NamedTuple):
    """A place for an order, with the time that it adds there. `drops` and `reloads` are as in `ways_in`."""

    added: int
    vehicle: int
    at: int
    drops: list[int]
    reloads: list[int]


def _trials(
    compiled: Compiled, vehicles: Sequence[int], routes: Routes, order: list[int]
) -> Iterator[tuple[int, list[int]]]:
    """Routes with the order in them, beginning with those in which it lengthens the way least."""
    problem = compiled.problem
    spots: list[_Spot] = []
    idle_kinds: set[int] = set()
    for vehicle in vehicles:
        if not routes[vehicle]:
            if problem.kinds[vehicle] in idle_kinds:
                continue
            idle_kinds.add(problem.kinds[vehicle])
        spots += _spots(problem, vehicle, routes[vehicle], order)
    for _, vehicle, at, drops, reloads in sorted(spots, key=lambda spot: spot[:3]):
        for route in ways_in(routes[vehicle], at, order, drops, reloads):
            if _has_goods(problem, vehicle, route, order[0]):
                yield vehicle, route


def _spots(problem: Problem, vehicle: int, route: Sequence[int], order: list[int]) -> Iterator[_Spot]:
    """Each gap of a route. A shipment may ride along to its end, and a new trip may come first or last."""
    way = np.array([problem.start[vehicle], *route, problem.end[vehicle]])
    added = problem.duration[way[:-1], order[0]].astype(np.int64) - problem.duration[way[:-1], way[1:]]
    added += problem.duration[order[-1], way[1:]]
    for at, more in enumerate(added.tolist()):
        rides_along = len(order) > 1 and at < len(route)
        yield _Spot(more, vehicle, at, [at, len(route)] if rides_along else [at], [])
    if problem.trips:
        depots = np.flatnonzero(problem.trips.reloads[vehicle]).tolist()
        for at in {0, len(route)}:
            yield _Spot(int(added.min()), vehicle, at, [], depots)


def _has_goods(problem: Problem, vehicle: int, route: list[int], stop: int) -> bool:
    """Whether the trip on which a route serves a stop can have been loaded for it."""
    if (loaded := problem.loaded) is None:
        return True
    first = loaded.fixed[vehicle] and all(node < problem.stops for node in route[: route.index(stop)])
    return bool(loaded.first[vehicle, stop] if first else loaded.later[stop])


def _broken(compiled: Compiled, vehicle: int, route: list[int]) -> list[Breach] | None:
    """The rules that a route breaks, or None if it cannot be driven or is no proper route of trips."""
    day, commitment = compiled.parts.frozen.day, compiled.parts.commitments[vehicle]
    with suppress(NoConnection):
        if schedule := build_schedule(day, commitment, compiled.parts.calls_of(vehicle, route)):
            found = list(breaches(day, commitment, schedule))
            if not found and (fault := verify_route(compiled.problem, vehicle, route).fault):
                return [Breach("problem", f"{commitment.vehicle} {fault}", math.inf)]  # Its words are vague.
            return None if any(one.rule in ("trips", "to") and one.by is None for one in found) else found
    return None
