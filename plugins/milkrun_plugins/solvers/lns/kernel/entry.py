"""The kernel's entry points, compiled once for each type of matrix and cached on disk."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from milkrun_core.plugin import Problem
from milkrun_plugins.solvers.lns.compiler import compiled
from milkrun_plugins.solvers.lns.kernel.anneal import anneal
from milkrun_plugins.solvers.lns.kernel.build import fill, link, mend, settle
from milkrun_plugins.solvers.lns.kernel.layout import matrix_type, state_of
from milkrun_plugins.solvers.lns.kernel.partition import Table, choose, price_stops, table_of
from milkrun_plugins.solvers.lns.kernel.state import State

LINK, FILL, MEND, SETTLE, ANNEAL = range(5)
PRICE, CHOOSE = range(2)


class Kernels(NamedTuple):
    """They check no types, so their first arguments must come from `state_of` and `table_of`."""

    search: Callable[[State, int, int, int], int]
    partition: Callable[[Table, int, float, int], float]


_loaded: dict[type, Kernels] = {}


def kernels_for(problem: Problem, notify: Callable[[str], None] = lambda _: None) -> Kernels:
    """The kernels for this problem's type of matrix: from memory, from the disk, or compiled now."""
    key = matrix_type(problem)
    if key not in _loaded:
        table = table_of(np.zeros((1, 1)), 1, problem.kinds)
        functions = [(_search, (state_of(problem), 0, 0, 0)), (_partition, (table, 0, 0.0, 0))]
        _loaded[key] = Kernels(*compiled(key.__name__, functions, notify))
    return _loaded[key]


def _search(s: State, step: int, first: int, second: int) -> int:
    if step == ANNEAL:
        return anneal(s, first)
    if step == LINK:
        link(s)
    elif step == FILL:
        fill(s, first, second)
    elif step == MEND:
        mend(s, first > 0)
    elif step == SETTLE:
        settle(s)
    return 0


def _partition(t: Table, step: int, limit: float, work: int) -> float:
    return price_stops(t, limit, work) if step == PRICE else choose(t, limit, work)
