"""The kernel's one entry point, compiled once for each matrix type and cached on disk."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import event

from milkrun_core.plugin import Problem
from milkrun_plugins.solvers.lns.anneal import anneal
from milkrun_plugins.solvers.lns.build import fill, link, mend, settle
from milkrun_plugins.solvers.lns.jit import OPTIONS
from milkrun_plugins.solvers.lns.state import State, matrix_type, state_of

LINK, FILL, MEND, SETTLE, ANNEAL = range(5)
Kernel = Callable[[State, int, int, int], int]

_loaded: dict[type, Kernel] = {}


def kernels_for(problem: Problem, notify: Callable[[str], None] = lambda _: None) -> Kernel:
    """The compiled entry point. It checks no types, so give it only states from `state_of`."""
    key = matrix_type(problem)
    if key not in _loaded:
        state = numba.typeof(state_of(problem, np.random.SeedSequence(0)))
        with event.install_listener("numba:compile", _Notice(notify)):
            _loaded[key] = _dispatcher().compile((state, numba.int64, numba.int64, numba.int64))
    return _loaded[key]


def _dispatcher() -> Any:
    # Numba notices a change only in the file of the cached function, or in what that function closes over.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")) if path.stem not in ("search", "worker", "regions", "solver", "partition", "clock", "schedule"))
    version = int(hashlib.sha256(sources).hexdigest()[:12], 16)

    def kernel(s: State, step: int, first: int, second: int) -> int:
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

    try:
        return numba.njit(cache=True, nogil=True, **OPTIONS)(kernel)
    except RuntimeError:  # no folder to cache in can be written
        return numba.njit(nogil=True, **OPTIONS)(kernel)


class _Notice(event.Listener):  # type: ignore[misc]
    """Tells the user, once, that numba has begun to compile."""

    def __init__(self, notify: Callable[[str], None]) -> None:
        self.tell, self.told = notify, False

    def on_start(self, _: object) -> None:
        if not self.told:
            self.told = True
            self.tell("Compiling the lns solver. This happens once, and is not counted in the time limit.")

    def on_end(self, _: object) -> None:
        pass
