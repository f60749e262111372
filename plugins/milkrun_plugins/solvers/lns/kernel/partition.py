"""Set partitioning finds the cheapest choice of known routes that serves each stop once.

A Lagrangian relaxation prices the stops; a depth-first search then tries the routes that those prices favour.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from milkrun_plugins.solvers.lns.compiling.jit import inlined
from milkrun_plugins.solvers.lns.kernel.state import Array, record


class Table(NamedTuple):
    """The routes to choose from, and room to work in."""

    stops: Array
    """[route, position]"""
    routes: Array
    """[route]: its `cost`, `reduced` cost, `size` and `kind`."""
    rows: Array
    """[stop]: its `price`, and working values."""
    fleet: Array
    """[kind]: vehicles left."""
    open: Array
    """[depth, entry]: the routes that share no stop with those chosen so far."""
    levels: Array
    """[depth]"""


_ROUTE = record(cost="f8", reduced="f8", size="i4", kind="u4")
_ROW = record(price="f8", trial="f8", drift="f8", least="f8", count="i4", covered="i4")
_LEVEL = record(spent="f8", open="i4", cursor="i4", row="i4", chosen="i4", best="i4")
_SHORTLIST = 1000


def table_of(stops: Array, rows: int, kinds: Array) -> Table:
    """Return a table for routes of these `stops`, numbered below `rows`, and vehicles of these `kinds`."""
    depth = min(len(kinds), rows) + 2
    return Table(
        stops=np.ascontiguousarray(stops, np.uint16),
        routes=np.zeros(len(stops), _ROUTE),
        rows=np.zeros(rows, _ROW),
        fleet=np.bincount(kinds).astype(np.int64),
        open=np.zeros((depth, _SHORTLIST), np.uint32),
        levels=np.zeros(depth, _LEVEL),
    )


@inlined
def _relax(t: Table) -> float:
    """Return the bound at the trial prices, and set the reduced costs and each stop's lack of cover."""
    bound = 0.0
    for row in t.rows:
        bound += row.trial
        row.count = 1
    for index in range(len(t.routes)):
        route = t.routes[index]
        reduced = route.cost
        for position in range(route.size):
            reduced -= t.rows[t.stops[index, position]].trial
        route.reduced = reduced
        if reduced < 0:
            bound += reduced
            for position in range(route.size):
                t.rows[t.stops[index, position]].count -= 1
    return bound


@inlined
def price_stops(t: Table, ceiling: float, steps: int) -> float:
    """Raise the bound by subgradient steps with momentum, set `price` and `reduced`, and return the bound."""
    best = -1e300
    for step in range(steps + 1):
        bound, norm = _relax(t), 1e-9
        for row in t.rows:
            norm += row.count * row.count
            row.price = row.trial if bound > best else row.price
        best = max(best, bound)
        length = 3 * ceiling / len(t.rows) * 0.005 ** (step / steps)
        for row in t.rows:
            row.drift = 0.9 * row.drift + 0.1 * row.count / norm**0.5
            row.trial = row.trial + length * row.drift if step + 1 < steps else row.price
    return best


@inlined
def _cover(t: Table, route: int, change: int) -> None:
    t.fleet[t.routes[route].kind] -= change
    for position in range(t.routes[route].size):
        t.rows[t.stops[route, position]].covered += change


@inlined
def _open_level(t: Table, depth: int) -> float:
    """List the open routes, pick the stop that has the fewest, and return a floor on the remaining cost."""
    level, above = t.levels[depth], t.levels[depth - 1]
    level.open = level.cursor = 0
    for row in t.rows:
        row.count, row.least = 0, 1e300
    for entry in range(above.open):
        index = t.open[depth - 1, entry]
        route, position = t.routes[index], 0
        while position < route.size and not t.rows[t.stops[index, position]].covered:
            position += 1
        if position == route.size and t.fleet[route.kind]:
            t.open[depth, level.open] = index
            level.open += 1
            share = route.reduced / route.size
            for position in range(route.size):
                row = t.rows[t.stops[index, position]]
                row.count, row.least = row.count + 1, min(row.least, share)
    floor, level.row = 0.0, -1
    for stop in range(len(t.rows)):
        row = t.rows[stop]
        if not row.covered:
            floor += row.least
            if level.row < 0 or row.count < t.rows[level.row].count:
                level.row = stop
    return floor


@inlined
def _next_route(t: Table, depth: int) -> int:
    """Return the next open route through the level's stop, or -1."""
    level = t.levels[depth]
    while level.cursor < level.open:
        index: int = t.open[depth, level.cursor]
        level.cursor += 1
        for position in range(t.routes[index].size):
            if t.stops[index, position] == level.row:
                return index
    return -1


@inlined
def choose(t: Table, gap: float, work: int) -> int:
    """Find routes whose reduced costs sum to less than `gap`. Return how many `levels[1:].best` holds."""
    depth, found, fresh = 1, 0, True
    while depth and work > 0:
        level = t.levels[depth]
        if fresh:
            work -= t.levels[depth - 1].open + len(t.rows)
            if level.spent + _open_level(t, depth) >= gap or (level.row >= 0 and depth + 1 == len(t.levels)):
                level.open = 0
            elif level.row < 0:
                gap, found = level.spent - 0.5, depth - 1
                for above in t.levels:
                    above.best = above.chosen
        else:
            _cover(t, level.chosen, -1)
        level.chosen = _next_route(t, depth)
        fresh = level.chosen >= 0
        if fresh:
            _cover(t, level.chosen, 1)
            t.levels[depth + 1].spent = level.spent + t.routes[level.chosen].reduced
        depth += 1 if fresh else -1
    return found
