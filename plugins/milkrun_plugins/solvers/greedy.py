"""Cheapest feasible insertion: the instant baseline, and the first answer of the exact solvers."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.random import Generator

from milkrun_core.plugin import (
    Budget,
    Feature,
    Problem,
    RoundFeature,
    Routes,
    Solution,
    Solver,
    Verdict,
    insert,
    salvage,
    verify,
)
from milkrun_plugins.solvers.incumbent import Incumbent
from milkrun_plugins.solvers.network import Ints

_MOST_REMOVED = 10
_REPAIR_EFFORT = 20_000
"""The limit on repairs multiplied by stops, because a repair takes time in proportion to the stops."""


class Greedy(Solver):
    """Cheapest feasible insertion: the instant baseline."""

    name = "greedy"
    supports = frozenset([*Feature, *RoundFeature])  # The core's `insert` and `verify` keep every rule.

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        """Complete `initial`. While a stop is left out, make room for it, a limited number of times."""
        best, rng = Incumbent(problem, budget), np.random.default_rng(budget.seed)
        draft = PartialRoutes.first(problem, budget)
        best.offer(draft.routes)
        orders = int((problem.group < 0).sum()) + len(np.unique(problem.group[problem.group >= 0]))
        for _ in range(min(3 * orders, _REPAIR_EFFORT // problem.stops)):
            if budget.expired() or draft.shortfall == (0, 0):
                break
            if (rebuilt := draft.rebuilt(rng, budget)).shortfall <= draft.shortfall:
                draft = rebuilt
                best.offer(draft.routes)
        return best.solution()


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

    def rebuilt(self, rng: Generator, budget: Budget) -> PartialRoutes:
        """Remove some stops, usually near one that is left out, and insert them all again."""
        problem = self.problem
        waiting = rng.permutation(self.absent)[:_MOST_REMOVED]
        centre = waiting[0] if len(waiting) and rng.random() < 0.7 else rng.integers(problem.stops)
        size = int(rng.integers(2, _MOST_REMOVED + 1))
        near = np.argsort(problem.cost[centre, : problem.stops], kind="stable")[: 2 * size]
        removed = set(rng.permutation(near)[:size].tolist())
        routes = salvage(problem, [[stop for stop in route if stop not in removed] for route in self.routes])
        freed = rng.permutation(np.setdiff1d(absent_from(problem, routes), self.absent))
        stops = self.with_mates(np.concatenate([waiting, freed]))
        return PartialRoutes(problem, completed(problem, routes, stops, budget))

    def with_mates(self, stops: Ints) -> Ints:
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
        stops, worth = (
            each[~np.isin(stops, shipments.drop[shipments.collect >= 0])] for each in (stops, worth)
        )
    stops = stops[np.lexsort((-worth, ~problem.required[stops]))]
    while len(stops) and not budget.expired():
        routes = insert(problem, routes, stops, budget.expired)
        left = np.isin(stops, absent_from(problem, routes))
        if left.all():
            break
        stops = stops[left]
    return routes
