"""The kernel's random numbers."""

from __future__ import annotations

import numpy as np

from milkrun_plugins.solvers.lns.compiling.jit import inlined
from milkrun_plugins.solvers.lns.kernel.state import State


@inlined
def uniform(s: State) -> float:
    """Draw a number in [0, 1) from the high bits of Knuth's 64-bit linear congruential generator."""
    run = s.run[0]
    run.random = run.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(run.random >> np.uint64(11))) * 2.0**-53


@inlined
def below(s: State, limit: float) -> int:
    """Draw a whole number from 0 up to, but not including, `limit`."""
    return int(uniform(s) * limit)
