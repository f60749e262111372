"""Routes built by insertion, which may still leave out required stops."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.random import Generator

from milkrun_core.plugin import Budget, Problem, Routes, insert, salvage, verify
from milkrun_plugins.solvers.network import Ints

_MOST_REMOVED = 10


class Draft:
    """Routes that keep every rule, save that stops may be missing and an empty route may not be drivable."""

    def __init__(self, problem: Problem, routes: Routes) -> None:
        self.problem, self.routes = problem, routes
        self.absent = _absent(problem, routes)

    @cached_property
    def shortfall(self) -> tuple[int, int]:
        """Rules broken and prize forgone."""
        verdict = verify(self.problem, self.routes)
        return len(verdict.violations), int(self.problem.prize.sum()) - verdict.prize

    @classmethod
    def first(cls, problem: Problem, budget: Budget) -> Draft:
        """What works of `initial`, and then the other stops, the farthest first."""
        routes = salvage(problem, problem.initial) if problem.initial else [[] for _ in problem.start]
        absent = _absent(problem, routes)
        order = np.argsort(-problem.cost[problem.start[0], absent], kind="stable")
        return cls(problem, _complete(problem, routes, absent[order], budget))

    def shaken(self, rng: Generator, budget: Budget) -> Draft:
        """Take out some stops near an absent one, or near any, and insert them all again."""
        problem = self.problem
        waiting = rng.permutation(self.absent)[:_MOST_REMOVED]
        centre = waiting[0] if len(waiting) and rng.random() < 0.7 else rng.integers(problem.stops)
        size = int(rng.integers(2, _MOST_REMOVED + 1))
        near = np.argsort(problem.cost[centre, : problem.stops], kind="stable")[: 2 * size]
        removed = set(rng.permutation(near)[:size].tolist())
        routes = salvage(problem, [[stop for stop in route if stop not in removed] for route in self.routes])
        freed = rng.permutation(np.setdiff1d(_absent(problem, routes), self.absent))
        stops = np.concatenate([waiting, freed])
        groups = problem.group[stops]
        mates = self.absent[np.isin(problem.group[self.absent], groups[groups >= 0])]
        stops = np.concatenate([stops, np.setdiff1d(mates, stops)])
        return Draft(problem, _complete(problem, routes, stops, budget))


def _absent(problem: Problem, routes: Routes) -> Ints:
    absent = np.ones(problem.stops, dtype=np.bool_)
    absent[[stop for route in routes for stop in route]] = False
    return np.flatnonzero(absent)


def _complete(problem: Problem, routes: Routes, stops: Ints, budget: Budget) -> Routes:
    """Insert required stops, then the greater prizes; again while that helps, as one stop may open a way."""
    worth = problem.prize[stops]
    if (grouped := problem.group[stops] >= 0).any():
        _, member = np.unique(problem.group[stops[grouped]], return_inverse=True)
        worth[grouped] = np.bincount(member, worth[grouped])[member]
    stops = stops[np.lexsort((-worth, ~problem.required[stops]))]
    while len(stops) and not budget.expired():
        routes = insert(problem, routes, stops, budget.expired)
        left = np.isin(stops, _absent(problem, routes))
        if left.all():
            break
        stops = stops[left]
    return routes
