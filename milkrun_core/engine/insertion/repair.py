"""Takes stops and reloads out of routes until the routes are valid."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import groupby, takewhile

import numpy as np

from milkrun_core.engine.problem import Problem, Routes
from milkrun_core.engine.verifier import FlatLegs, driven, verify_route


def ends_of(problem: Problem, stop: int) -> tuple[int, ...]:
    """Return both ends of the stop's shipment in order, or just the stop if it has no other end."""
    if (shipments := problem.shipments) is None or stop not in shipments._ends:
        return (stop,)
    number = shipments._ends[stop][0]
    return tuple(int(ends[number]) for ends in (shipments.collect, shipments.drop) if ends[number] >= 0)


def untimed(problem: Problem) -> Problem:
    """Return the problem with hours that cost nothing. The same routes are valid, and quicker to verify."""
    if (hours := problem.hours) is None:
        return problem
    return replace(problem, hours=replace(hours, time_cost=0 * hours.time_cost, balance=0))


def salvage(problem: Problem, routes: Routes, expired: Callable[[], bool] | None = None) -> list[list[int]]:
    """Return what still works of `routes`. Each keeps, in order, the stops that break no rule.

    Half a shipment, part of a group and the reload of an empty trip are removed too. Once `expired()`, a
    route that breaks a rule loses the stops that have not been tried.
    """
    kept, count, problem = [list(route) for route in routes], problem.stops, untimed(problem)
    changed: Sequence[int] = range(problem.vehicles)
    while True:
        if problem.rules:
            for vehicle in changed:
                kept[vehicle] = _salvage_round(problem, vehicle, kept[vehicle], expired)
        else:
            for vehicle in driven(problem, kept).violations():
                route, kept[vehicle] = kept[vehicle], []
                for stop in _until(route, expired):
                    if not FlatLegs(problem, {vehicle: [*kept[vehicle], stop]}).violations():
                        kept[vehicle].append(stop)
        served = np.zeros(count, dtype=np.bool_)
        served[[stop for route in kept for stop in route if stop < count]] = True
        partial = served & (problem.group >= 0) & np.isin(problem.group, problem.group[~served])
        if not (unwanted := set(np.flatnonzero(partial).tolist())):
            return kept
        changed = [vehicle for vehicle, route in enumerate(kept) if unwanted.intersection(route)]
        kept = [[node for node in route if node not in unwanted] for route in kept]


def _until(route: list[int], expired: Callable[[], bool] | None) -> Iterable[int]:
    return takewhile(lambda _: not expired(), route) if expired else route


def _salvage_round(
    problem: Problem, vehicle: int, route: list[int], expired: Callable[[], bool] | None
) -> list[int]:
    if verify_route(problem, vehicle, route).fault is None:
        return route
    stops = {node for node in route if node < problem.stops}
    stops = {stop for stop in stops if stops.issuperset(ends_of(problem, stop))}
    if (whole := _over(problem, vehicle, route, stops)) is not None:
        return whole
    kept = _over(problem, vehicle, route, set()) or []
    for stop in _until(route, expired):
        if stop in stops and (ends := ends_of(problem, stop))[0] == stop:
            kept = _over(problem, vehicle, route, stops.intersection([*kept, *ends])) or kept
    return kept


def _over(problem: Problem, vehicle: int, route: list[int], stops: set[int]) -> list[int] | None:
    """Return the route with only these stops and the reloads that they need, or None if that is not valid."""
    count = problem.stops
    nodes = (node for node in route if node >= count or node in stops)
    runs = [list(run) for _, run in groupby(nodes, key=stops.__contains__)]
    before = runs.pop(0)[-1:] if runs and runs[0][0] not in stops else []
    after = runs.pop()[:1] if runs and runs[-1][0] not in stops else []
    inner = [node for run in runs for node in (run if run[0] in stops else run[:1])]
    firsts: list[list[int]] = [[]]
    lasts: list[list[int]] = [[]]
    if trips := problem.trips:
        spare = [[node] for node in np.flatnonzero(trips.reloads[vehicle]).tolist()]
        if before and trips.empty_first[vehicle]:
            firsts.append(before)
        if trips.parks[vehicle]:
            lasts += [after] if after else spare
    options = ([*first, *inner, *last] for first in firsts for last in lasts)
    return next((each for each in options if verify_route(problem, vehicle, each).fault is None), None)
