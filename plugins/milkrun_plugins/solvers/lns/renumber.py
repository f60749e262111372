"""Renumbers the stops so that neighbours lie side by side in memory, where they are quicker to read."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from milkrun_core.plugin import Problem, Routes
from milkrun_plugins.solvers.lns.kernel.state import Array
from milkrun_plugins.solvers.lns.span import Span

_BY_STOP = ("opens", "closes", "demand", "required", "prize", "group", "present")
_LEAST_STOPS = 400
"""Fewer than this fit in the cache however they are numbered."""
_MOST_BYTES = 2**29
_PAIRS_A_TRIAL = 25
"""Copying is worth it while there are fewer pairs of stops than this for each trial."""


@dataclass(frozen=True)
class Numbering:
    """The problem as the search sees it, whose stop `i` is the caller's `order[i]`."""

    problem: Problem
    order: Array
    initial: list[list[int]]
    """The caller's first routes, without repeated stops and those that a vehicle may not serve."""

    @classmethod
    def suited(cls, problem: Problem, span: Span) -> Numbering:
        """Renumber the stops if the search is long enough to repay a copy of the matrices."""
        order, initial = np.arange(problem.stops), _usable(problem)
        brief = problem.stops**2 > _PAIRS_A_TRIAL * span.expected()
        if brief or problem.stops < _LEAST_STOPS or problem.cost.nbytes > _MOST_BYTES or span.over():
            return cls(problem, order, initial)
        order = _by_place(problem.cost, order)
        number = order.argsort()
        return cls(_renumbered(problem, order), order, [number[route].tolist() for route in initial])

    def restore(self, routes: Routes) -> Routes:
        """Return the same routes in the caller's numbers."""
        order = self.order.tolist()
        return [[order[stop] for stop in route] for route in routes]


def _usable(problem: Problem) -> list[list[int]]:
    routes: list[list[int]] = [[] for _ in range(problem.vehicles)]
    unseen = set(range(problem.stops))
    for vehicle, route in zip(range(problem.vehicles), problem.initial or (), strict=False):
        for stop in route:
            if stop in unseen and (problem.allowed is None or problem.allowed[vehicle, stop]):
                unseen.remove(stop)
                routes[vehicle].append(int(stop))
    return routes


def _by_place(cost: Array, stops: Array) -> Array:
    """Order the stops by halving them again and again between two that lie far apart."""
    if len(stops) <= 8:
        return stops
    one = stops[cost[stops[0], stops].argmax()]
    other = stops[cost[one, stops].argmax()]
    lean = cost[one, stops].astype(float) ** 2 - cost[other, stops].astype(float) ** 2
    stops, half = stops[lean.argsort(kind="stable")], len(stops) // 2
    return np.concatenate([_by_place(cost, stops[:half]), _by_place(cost, stops[half:])])


def _renumbered(problem: Problem, order: Array) -> Problem:
    """Return a copy whose stop `i` was `order[i]`. The search needs no `initial` or `forbidden`."""
    nodes = np.concatenate([order, np.arange(problem.stops, len(problem.cost))])
    legs = np.empty((2, len(nodes), len(nodes)), problem.cost.dtype)
    for row, node in enumerate(nodes):
        problem.cost[node].take(nodes, out=legs[0, row], mode="clip")
        problem.duration[node].take(nodes, out=legs[1, row], mode="clip")
    return replace(
        problem,
        cost=legs[0],
        duration=legs[1],
        allowed=None if problem.allowed is None else problem.allowed[:, order],
        forbidden=None,
        initial=None,
        **{name: getattr(problem, name)[order] for name in _BY_STOP},
    )
