"""Ruin and recreate outside the compiled search, after Christiaens and Vanden Berghe (2020).

It uses the core's `insert` and `verify`, so it keeps any rule that the verifier knows.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.random import Generator

from milkrun_core.plugin import Budget, Problem, Routes, Verdict, insert, salvage, verify
from milkrun_plugins.solvers.network import Ints

_LONGEST_STRING, _MOST_STRINGS = 8, 3
_MOST_WAITING = 10
"""So many absent stops are tried in one step."""


def strings(
    routes: Routes,
    near: Iterable[int],
    draw: Callable[[], float],
    longest: int = _LONGEST_STRING,
    emptying: float = 0,
) -> Iterator[tuple[int, slice]]:
    """Choose a string of nodes in each of a few routes, around the first of the stops `near` that it has.

    `draw` gives random numbers from 0 up to 1, and `emptying` is the chance that a string is its whole route.
    """
    untouched = [vehicle for vehicle, route in enumerate(routes) if route]
    left = min(1 + int(draw() * _MOST_STRINGS), len(untouched))
    for stop in near:
        if not left:
            return
        for vehicle in untouched:
            route = routes[vehicle]
            if stop in route:
                length = 1 + int(draw() * min(longest, len(route)))
                if draw() < emptying:
                    length = len(route)
                first = route.index(stop) - int(draw() * length)
                first = max(0, min(first, len(route) - length))
                yield vehicle, slice(first, first + length)
                untouched.remove(vehicle)
                left -= 1
                break


class PartialRoutes:
    """Routes under construction. Stops may be missing, and an empty route may be impossible to drive."""

    def __init__(self, problem: Problem, routes: Routes) -> None:
        self.problem, self.routes = problem, routes
        self.absent = absent_from(problem, routes)

    @cached_property
    def verdict(self) -> Verdict:
        """The verifier's judgement of the routes."""
        return verify(self.problem, self.routes)

    @property
    def shortfall(self) -> tuple[int, int]:
        """The number of rules that the routes break, and the prize that they leave out."""
        return len(self.verdict.violations), int(self.problem.prize.sum()) - self.verdict.prize

    @classmethod
    def first(cls, problem: Problem, budget: Budget) -> PartialRoutes:
        """Keep what is valid of `initial`, and insert the other stops, the farthest first."""
        routes = salvage(problem, problem.initial) if problem.initial else [[] for _ in problem.start]
        absent = absent_from(problem, routes)
        order = np.argsort(-problem.cost[problem.start[0], absent], kind="stable")
        return cls(problem, completed(problem, routes, absent[order], budget))

    def rebuilt(self, rng: Generator, budget: Budget, *, eager: bool = False) -> PartialRoutes:
        """Remove strings of stops near one stop, and insert them again with some absent stops.

        An `eager` insertion ignores skip costs, and so lets in stops that are only worth a route together.
        """
        problem = self.problem
        if eager and problem.skipping:
            problem = replace(problem, skipping=None)
        waiting = rng.permutation(self.absent)[:_MOST_WAITING]
        centre = waiting[0] if len(waiting) and rng.random() < 0.5 else rng.integers(problem.stops)
        near = np.argsort(problem.cost[centre, : problem.stops], kind="stable").tolist()
        routes = [list(route) for route in self.routes]
        for vehicle, string in strings(self.routes, near, rng.random):
            routes[vehicle][string] = [node for node in routes[vehicle][string] if node >= problem.stops]
        routes = salvage(problem, routes)
        freed = rng.permutation(np.setdiff1d(absent_from(problem, routes), self.absent))
        if rng.random() < 0.4:
            freed = freed[np.argsort(-problem.cost[problem.start[0], freed], kind="stable")]
        stops = self._with_mates(np.concatenate([waiting, freed]))
        return PartialRoutes(self.problem, completed(problem, routes, stops, budget))

    def _with_mates(self, stops: Ints) -> Ints:
        """Return the stops, followed by the absent stops that share a group with one of them."""
        groups = self.problem.group[stops]
        mates = self.absent[np.isin(self.problem.group[self.absent], groups[groups >= 0])]
        return np.concatenate([stops, np.setdiff1d(mates, stops)]) if len(mates) else stops


def absent_from(problem: Problem, routes: Routes) -> Ints:
    """Return the stops that are on no route."""
    absent = np.ones(problem.stops, dtype=np.bool_)
    absent[[stop for route in routes for stop in route if stop < problem.stops]] = False
    return np.flatnonzero(absent)


def completed(problem: Problem, routes: Routes, stops: Ints, budget: Budget) -> Routes:
    """Insert required stops first, then by prize. Repeat, as one stop may make another reachable."""
    worth = problem.prize[stops]
    if (grouped := problem.group[stops] >= 0).any():
        _, member = np.unique(problem.group[stops[grouped]], return_inverse=True)
        worth[grouped] = np.bincount(member, worth[grouped])[member]
    if shipments := problem.shipments:
        # The first end has the prize, and stands for both.
        kept = ~np.isin(stops, shipments.drop[shipments.collect >= 0])
        stops, worth = stops[kept], worth[kept]
    stops = stops[np.lexsort((-worth, ~problem.required[stops]))]
    while len(stops) and not budget.expired():
        routes = insert(problem, routes, stops, budget.expired)
        left = np.isin(stops, absent_from(problem, routes))
        if left.all():
            break
        stops = stops[left]
    return routes
