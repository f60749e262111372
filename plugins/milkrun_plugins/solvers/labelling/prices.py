"""Prices for the rows of a partitioning problem, from its linear relaxation.

Any prices give a valid bound once no column costs less than its rows are worth, and that is made so in
integers. The floating-point simplex therefore decides only how strong the bound is. It is written out
here because importing a linear solver takes longer than most of these problems do.
"""

import numpy as np
from numpy.typing import NDArray

from milkrun_core.plugin import Budget
from milkrun_plugins.solvers.network import Ints

Floats = NDArray[np.float64]

_POOL = 250
_ROUNDS = 40
_TOLERANCE = 1e-11


def reduced_costs(
    uses: NDArray[np.uint8], cost: Ints, need: Ints, ceiling: int, budget: Budget
) -> tuple[int, Ints]:
    """Return a floor, and each column's excess of 0 or more. A cover costs the floor plus its excesses."""
    limit = 2**61 // int(need.sum())
    prices = _duals(uses.astype(np.float64), cost / ceiling, need, budget) * ceiling
    whole = np.floor(np.clip(np.nan_to_num(prices), -limit, limit)).astype(np.int64)
    excess = cost - np.einsum("ij,j->i", uses, whole)
    if len(short := np.flatnonzero(excess < 0)):
        cut, row = np.zeros_like(whole), (uses[short] > 0).argmax(axis=1)
        np.minimum.at(cut, row, excess[short] // uses[short, row])
        whole += cut
        excess -= np.einsum("ij,j->i", uses, cut)
    return sum(price * times for price, times in zip(whole.tolist(), need.tolist(), strict=True)), excess


def _duals(uses: Floats, cost: Floats, need: Ints, budget: Budget) -> Floats:
    """Run the revised simplex method, starting from dear artificial columns, on a growing pool."""
    rows = len(need)
    # Slightly uneven needs keep the method from stalling on ties.
    level = need + 1e-7 * np.sqrt(np.arange(2, rows + 2))
    inverse, prices = np.eye(rows), np.full(rows, 4.0)
    pool = np.arange(0, len(cost), len(cost) // _POOL + 1)
    for _ in range(_ROUNDS):
        pool_uses, pool_cost = uses[pool], cost[pool]
        for _ in range(3 * rows):
            gain = pool_cost - pool_uses @ prices
            entering = gain.argmin()
            if gain[entering] > -_TOLERANCE:
                break
            step = inverse @ pool_uses[entering]
            leaving = np.where(step > 1e-7, level / np.maximum(step, 1e-7), np.inf).argmin()
            if step[leaving] <= 1e-7:
                return prices
            pivot, amount = inverse[leaving] / step[leaving], level[leaving] / step[leaving]
            inverse -= step[:, None] * pivot
            level -= step * amount
            inverse[leaving], level[leaving] = pivot, amount
            prices += gain[entering] * pivot
        # The operator `@` would start threads of its own for so many columns.
        gain = cost - np.einsum("ij,j->i", uses, prices)
        promising = np.flatnonzero(gain < -_TOLERANCE)
        if not len(promising) or budget.expired():
            break
        if len(promising) > _POOL:
            promising = promising[np.argpartition(gain[promising], _POOL)[:_POOL]]
        pool = np.concatenate([pool, promising])
    return prices
