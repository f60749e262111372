"""Inserts stops into routes where they cost least, and repairs routes, under every rule of a `Problem`."""

import math
from collections.abc import Callable, Iterable

from milkrun_core.engine.insertion.plain import NEVER, Slots
from milkrun_core.engine.insertion.repair import ends_of, salvage
from milkrun_core.engine.insertion.rounds import RoundSlots
from milkrun_core.engine.problem import Problem, Routes

__all__ = ["NEVER", "RoundSlots", "Slots", "insert", "salvage", "slots_for"]


def slots_for(problem: Problem, routes: Routes) -> Slots | RoundSlots:
    """Return the gaps of the routes, in the form that suits the problem's rules."""
    return (RoundSlots if problem.rules else Slots)(problem, routes)


def insert(
    problem: Problem, routes: Routes, stops: Iterable[int], expired: Callable[[], bool] = lambda: False
) -> list[list[int]]:
    """Return `routes` with each of `stops` in turn at its cheapest valid position, until `expired()`.

    A stop that fits nowhere is left out, and so is the rest of its group among `stops`. Either end of a
    shipment stands for both. A reload is added where a stop needs one. A stop that has a skip cost and no
    prize is inserted only if that is cheaper than skipping it. Under the rules of real rounds the cost of
    time is partly estimated, and a large fleet is not searched to the end, so a position may be slightly
    dearer.
    """
    bundles: dict[int, list[int]] = {}
    for stop in map(int, stops):
        group = int(problem.group[stop])
        bundles.setdefault(-1 - group if group >= 0 else stop, []).append(stop)
    if not bundles:
        return [list(route) for route in routes]
    slots = slots_for(problem, routes)
    for bundle in bundles.values():
        if expired():
            break
        before, worth, paid = list(slots.routes), _worth(problem, bundle), 0.0
        for stop in bundle:
            paid += slots.place(stop) if paid < math.inf else 0
        if paid >= worth:
            for vehicle, route in enumerate(before):
                if route is not slots.routes[vehicle]:
                    slots.assign(vehicle, route)
    return slots.routes


def _worth(problem: Problem, stops: list[int]) -> float:
    """Return the cost at which it is no longer better to serve the stops than to leave them out."""
    if problem.skipping is None:
        return math.inf
    stops = [end for stop in stops for end in ends_of(problem, stop)]
    if problem.required[stops].any() or problem.prize[stops].any():
        return math.inf
    return float(problem.skipping.cost[stops].sum())
