"""The kernel's entry points, compiled once for each type of matrix and cached on disk."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.core import config, event

from milkrun_core.plugin import Problem
from milkrun_plugins.solvers.lns.kernel.anneal import anneal
from milkrun_plugins.solvers.lns.kernel.build import fill, link, mend, settle
from milkrun_plugins.solvers.lns.kernel.jit import OPTIONS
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
        with event.install_listener("numba:compile", _Notice(notify)):
            _loaded[key] = _compile(problem)
    return _loaded[key]


def _compile(problem: Problem) -> Kernels:
    # Numba notices a change only in the file of a cached function, or in what that function closes over.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    version = int(hashlib.sha256(sources).hexdigest()[:12], 16)

    def search(s: State, step: int, first: int, second: int) -> int:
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
        return version

    def partition(t: Table, step: int, limit: float, work: int) -> float:
        if step == PRICE:
            return price_stops(t, limit, work)
        return choose(t, limit, work) if step == CHOOSE else version

    # A file for each type: two processes that add to one file at once can mix up what they compiled.
    search.__qualname__ = f"search_{matrix_type(problem).__name__}"
    table = table_of(np.zeros((1, 1)), 1, problem.kinds)
    return Kernels(_entry(search, state_of(problem), 0, 0, 0), _entry(partition, table, 0, 0.0, 0))


def _entry(function: Callable[..., Any], *examples: object) -> Any:
    try:
        dispatcher = numba.njit(cache=True, nogil=True, **OPTIONS)(function)
    except RuntimeError:  # no folder to cache in can be written
        dispatcher = numba.njit(nogil=True, **OPTIONS)(function)
    # The loops are short and hop about: vectors make them slower, to run and to compile.
    settings: Any = config
    vectorize, settings.LOOP_VECTORIZE = settings.LOOP_VECTORIZE, 0
    try:
        return dispatcher.compile(tuple(map(numba.typeof, examples)))
    finally:
        settings.LOOP_VECTORIZE = vectorize


class _Notice(event.Listener):
    """Tells the user, once, that numba has begun to compile."""

    def __init__(self, tell: Callable[[str], None]) -> None:
        self.tell, self.told = tell, False

    def on_start(self, _: object) -> None:
        if not self.told:
            self.told = True
            self.tell("Compiling the lns solver. This happens once, and is not counted in the time limit.")

    def on_end(self, _: object) -> None:
        pass
