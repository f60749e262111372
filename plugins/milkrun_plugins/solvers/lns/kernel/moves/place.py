"""Inserts one stop, or both ends of a shipment, at the best place that can be found."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import inlined
from milkrun_plugins.solvers.lns.kernel.lots import is_split
from milkrun_plugins.solvers.lns.kernel.moves.position import NEARBY, anywhere, nearby
from milkrun_plugins.solvers.lns.kernel.moves.share import share
from milkrun_plugins.solvers.lns.kernel.neighbours import know_neighbours
from milkrun_plugins.solvers.lns.kernel.routes import insert, retime, splice
from milkrun_plugins.solvers.lns.kernel.state import ABSENT, NEVER, RULES, State

_TRIES_NEARBY = 3
_TRIES_ANYWHERE = 12


@inlined
def place(s: State, stop: int, limit: float, blink: float) -> float:
    """Insert an absent stop if that can be done for less than `limit`. Return the charge, or `NEVER`."""
    if blink == NEARBY:
        know_neighbours(s, stop)
    if RULES:
        s.run[0].insertion += 1
        s.run[0].thorough = blink > 0
    if RULES and is_split(s, stop):
        return share(s, stop, limit, blink)
    for _ in range(_TRIES_NEARBY if blink == NEARBY else _TRIES_ANYWHERE):
        before, charge = nearby(s, stop, limit) if blink == NEARBY else anywhere(s, stop, limit, blink)
        if before == ABSENT:
            break
        if RULES and s.run[0].labelled:
            charge = insert(s, stop, before, limit)
            if charge < limit:
                return charge
        else:
            splice(s, stop, before)
            retime(s, s.routes[s.nodes[stop].route], before, s.nodes[stop].next)
            return charge
    return NEVER
