"""Reads the visits to a split order. `orders` explains how they stand for the order's lots."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import inlined
from milkrun_plugins.solvers.lns.kernel.state import RULES, State


@inlined
def is_split(s: State, stop: int) -> bool:
    """Return whether a stop belongs to a split order."""
    if RULES:
        return bool(s.terms[stop].next_lot != stop)
    return False


@inlined
def follows(s: State, stop: int) -> bool:
    """Return whether a stop is only ever inserted along with another: it is a drop or a further visit."""
    if RULES:
        return bool(s.terms[stop].shipment < 0 or s.terms[stop].lead != stop)
    return False


@inlined
def demand_of(s: State, stop: int) -> int:
    """Return what a visit delivers in the first dimension."""
    if RULES:
        return int(s.nodes[stop].demand)
    return int(s.terms[stop].demand)


@inlined
def further_demand(s: State, stop: int, dimension: int) -> int:
    """Return what a visit delivers in one of the further dimensions."""
    if RULES:
        total, lots, lot = 0, s.nodes[stop].lots, s.terms[stop].lead
        while lots:
            total += (lots & 1) * s.demand[lot, dimension]
            lots, lot = lots >> 1, s.terms[lot].next_lot
        return total
    return int(s.demand[stop, dimension])
