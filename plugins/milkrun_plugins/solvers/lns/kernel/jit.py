"""How the parts of the kernel are compiled, and their random numbers."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from milkrun_plugins.solvers.lns.kernel.state import State

F = TypeVar("F", bound=Callable[..., Any])

# The kernel allocates nothing, so it does without reference counts, which would cost more than the search.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER: dict[str, Any] = OPTIONS | {"no_cpython_wrapper": True}

lowest_bit = cast(Callable[[int], int], trailing_zeros)
unsigned = cast(Callable[[int], int], np.uint32)
"""Nodes and vehicles are passed as this one type, so that each function is compiled only once."""


def part(function: F) -> F:
    """Compile a function that only other compiled functions call."""
    return cast(F, numba.njit(**_INNER)(function))


def inlined(function: F) -> F:
    """Compile a part into each of its callers."""
    return cast(F, numba.njit(forceinline=True, **_INNER)(function))


@inlined
def uniform(s: State) -> float:
    """A number in [0, 1): the high bits of Knuth's 64-bit linear congruential generator."""
    run = s.run[0]
    run.random = run.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(run.random >> np.uint64(11))) * 2.0**-53


@inlined
def below(s: State, limit: float) -> int:
    """A whole number from 0 up to, but not including, `limit`."""
    return int(uniform(s) * limit)
