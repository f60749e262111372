"""Renumbers the stops so that neighbours lie side by side in memory, where they are quicker to read."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from milkrun_core.plugin import Problem, Routes, Shipments
from milkrun_plugins.solvers.lns.initial import usable_routes
from milkrun_plugins.solvers.lns.kernel.rules.layout import matrices
from milkrun_plugins.solvers.lns.kernel.state import Array
from milkrun_plugins.solvers.lns.span import Span

_BY_STOP = ("opens", "closes", "demand", "required", "prize", "group", "present")
_LEAST_STOPS = 120
"""Fewer than this fit in the processor's cache however they are numbered."""
_MOST_BYTES = 2**30
_PAIRS_A_TRIAL = 25
"""Copying is worth it while there are fewer pairs of stops than this for each trial."""


@dataclass(frozen=True)
class Numbering:
    """The problem as the search sees it, whose stop `i` is the caller's `order[i]`."""

    problem: Problem
    order: Array
    initial: list[list[int]]
    """The caller's first routes, as far as the kernel can hold them."""

    @classmethod
    def suited(cls, problem: Problem, span: Span) -> Numbering:
        """Renumber the stops if the search is long enough to repay a copy of the matrices."""
        order, initial = np.arange(problem.stops), usable_routes(problem)
        brief = problem.stops**2 > _PAIRS_A_TRIAL * span.expected()
        if brief or problem.stops < _LEAST_STOPS or _bytes(problem) > _MOST_BYTES or span.over():
            return cls(problem, order, initial)
        order = _by_place(problem.cost, order)
        number = np.concatenate([order.argsort(), np.arange(problem.stops, len(problem.cost))])
        return cls(_renumbered(problem, order), order, [number[route].tolist() for route in initial])

    def restore(self, routes: Routes) -> Routes:
        """Return the same routes in the caller's numbers."""
        order = [*self.order.tolist(), *range(self.problem.stops, len(self.problem.cost))]
        return [[order[stop] for stop in route] for route in routes]


def _bytes(problem: Problem) -> int:
    distinct = {matrix.ctypes.data: matrix.nbytes for matrix in matrices(problem).values()}
    return sum(distinct.values())


def _renumbered_rule(rule: Any, order: Array, nodes: Array) -> Any:
    if not isinstance(rule, Shipments):
        return rule._restricted(order, nodes)
    number = order.argsort()
    return replace(rule, collect=np.where(rule.collect < 0, -1, number[rule.collect]), drop=number[rule.drop])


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
    """Return a copy whose stop `i` was `order[i]`. It only records whether any arcs are forbidden."""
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
        forbidden=None if problem.forbidden is None else np.zeros((0, 0), np.bool_),
        initial=None,
        service=None if problem.service is None else problem.service[nodes],
        **{name: _renumbered_rule(rule, order, nodes) for name, rule in problem.rules.items()},
        **{name: getattr(problem, name)[order] for name in _BY_STOP},
    )
