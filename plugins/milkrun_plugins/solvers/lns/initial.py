"""Makes the caller's first routes fit for the kernel, which mends whatever else is wrong with them."""

from __future__ import annotations

from collections.abc import Sequence

from milkrun_core.plugin import Problem


def usable_routes(problem: Problem) -> list[list[int]]:
    """Return `initial` without repeated or forbidden stops, forbidden reloads and incomplete shipments."""
    routes: list[list[int]] = [[] for _ in range(problem.vehicles)]
    unseen, rule, trips = set(range(problem.stops)), problem.shipments, problem.trips
    pairs = zip(rule.collect.tolist(), rule.drop.tolist(), strict=True) if rule else ()
    drops = {collect: drop for collect, drop in pairs if collect >= 0}
    ends = {*drops, *drops.values()}
    for vehicle, given in zip(range(problem.vehicles), problem.initial or (), strict=False):
        trip: list[int] = []
        for node in map(int, given):
            if node in unseen and (problem.allowed is None or problem.allowed[vehicle, node]):
                unseen.remove(node)
                trip.append(node)
            elif trips and problem.stops <= node < len(problem.cost) and trips.reloads[vehicle, node]:
                routes[vehicle] += [*_whole_shipments(trip, drops, ends), node]
                trip = []
        routes[vehicle] = single_reloads(problem, routes[vehicle] + _whole_shipments(trip, drops, ends))
    return routes


def single_reloads(problem: Problem, route: Sequence[int]) -> list[int]:
    """Return a route without the reloads that directly follow another."""
    return [node for at, node in enumerate(route) if not at or min(node, route[at - 1]) < problem.stops]


def _whole_shipments(trip: list[int], drops: dict[int, int], ends: set[int]) -> list[int]:
    position = {stop: at for at, stop in enumerate(trip)}
    collected = [stop for stop in trip if position.get(drops.get(stop, -1), -1) > position[stop]]
    whole = {*collected, *map(drops.get, collected)}
    return [stop for stop in trip if stop not in ends or stop in whole]
