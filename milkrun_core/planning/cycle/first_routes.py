"""Quick routes that show who can surely be served, and that are used if a solver finds nothing in time."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from milkrun_core.engine.insertion import insert, salvage
from milkrun_core.engine.problem import Flags, Problem, Routes, rules_only_price
from milkrun_core.engine.rules.base import NO_LIMIT
from milkrun_core.planning.cycle.reasons.bounds import first_start

MANY_STOPS = 300


def served_by(problem: Problem, routes: Routes) -> Flags:
    """Which stops the routes serve."""
    served = np.zeros(len(problem.cost), dtype=np.bool_)
    served[[node for route in routes for node in route]] = True
    return served[: problem.stops]


def first_routes(
    problem: Problem, expired: Callable[[], bool], exhausted: Callable[[], bool] | None = None
) -> list[list[int]]:
    """The problem's initial routes with as many more stops as fit, the most valuable and urgent first.

    No stop is added once `expired()`, and no more of a faulty initial route is rescued once `exhausted()`.
    """
    routes = salvage(problem, problem.initial or [[]] * problem.vehicles, exhausted)
    if problem.stops > MANY_STOPS and not any(routes) and rules_only_price(problem) and not problem.skipping:
        routes = _soonest_next(problem)
    rest = np.flatnonzero(~served_by(problem, routes))
    if problem.stops > MANY_STOPS and problem.skipping:  # Whom to skip is better left to the solver.
        rest = rest[problem.skipping.cost[rest] == 0]
    return insert(
        problem, routes, rest[np.lexsort((problem.closes[rest, -1], -problem.prize[rest]))], expired
    )


def _soonest_next(problem: Problem) -> list[list[int]]:
    """Each vehicle in turn goes on to the stop that it can serve soonest. That is quicker than insertion."""
    waiting = np.flatnonzero(problem.group < 0)
    routes: list[list[int]] = []
    for vehicle in range(problem.vehicles):
        route: list[int] = []
        here, clock, room = problem.start[vehicle], problem.ready[vehicle], problem.room[vehicle]
        stops = waiting if problem.allowed is None else waiting[problem.allowed[vehicle, waiting]]
        latest = problem.deadline[vehicle] - problem.duration[stops, problem.end[vehicle]]
        while len(stops):
            begin = first_start(problem, stops, clock + problem.duration[here].take(stops).astype(np.int64))
            fits = (begin <= latest) & (problem.demand.take(stops, axis=0) <= room).all(axis=1)
            best = int(np.where(fits, begin, NO_LIMIT).argmin())
            if not fits[best]:
                break
            here, clock, room = stops[best], begin[best], room - problem.demand[stops[best]]
            route.append(int(here))
            fits[best] = False
            stops, latest = stops[fits], latest[fits]
        routes.append(route)
        waiting = waiting[~np.isin(waiting, route)]
    return routes
