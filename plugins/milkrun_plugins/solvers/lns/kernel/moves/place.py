"""Inserts one stop, or both ends of a shipment, at the best place that can be found."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import inlined, part
from milkrun_plugins.solvers.lns.kernel.moves.position import anywhere, nearby
from milkrun_plugins.solvers.lns.kernel.neighbours import know_neighbours
from milkrun_plugins.solvers.lns.kernel.routes import retime, splice, take_out
from milkrun_plugins.solvers.lns.kernel.rules.fields import CHOSEN
from milkrun_plugins.solvers.lns.kernel.rules.probe import penalty
from milkrun_plugins.solvers.lns.kernel.rules.trips import set_reload
from milkrun_plugins.solvers.lns.kernel.state import ABSENT, NEVER, RULES, State

NEARBY = -1.0
"""In place of a chance to blink, this asks `place` to try only the likeliest legs."""
_TRIES_NEARBY = 3
_TRIES_ANYWHERE = 12


@part
def _take_offer(s: State, stop: int, before: int, limit: float) -> float:
    """Make the chosen insertion and return its true charge. Take it back unless that is under `limit`."""
    run, offer, node, terms = s.run[0], s.offers[CHOSEN], s.nodes[before], s.terms[stop]
    route, via, last = s.routes[node.route], node.via, stop
    cost, late, overload, longest = route.cost, route.late, route.overload, run.longest
    node.via, s.nodes[stop].via = offer.via_before, 0 if terms.shipment else offer.via_after
    splice(s, stop, before)
    if terms.shipment:
        last, behind = terms.partner, stop if offer.drop_after == before else offer.drop_after
        s.nodes[behind].via, s.nodes[last].via = 0, offer.via_after
        splice(s, last, behind)
    after = s.nodes[last].next
    retime(s, route, before, after)
    change = route.overload - overload if abs(route.overload - overload) > 1e-12 * overload else 0.0
    charge = route.cost - cost + run.balance * (run.longest - longest)
    charge += penalty(s, route, float(route.late - late), change)
    if charge >= limit:
        if terms.shipment:
            take_out(s, last)
        take_out(s, stop)
        set_reload(s, route, before, via)
        retime(s, route, before, after)
        node.shunned = run.insertion
    return float(charge)


@inlined
def place(s: State, stop: int, limit: float, blink: float) -> float:
    """Insert an absent stop if that can be done for less than `limit`. Return the charge, or `NEVER`."""
    if blink == NEARBY:
        know_neighbours(s, stop)
    if RULES:
        s.run[0].insertion += 1
        s.run[0].thorough = blink > 0
    for _ in range(_TRIES_NEARBY if blink == NEARBY else _TRIES_ANYWHERE):
        before, charge = nearby(s, stop, limit) if blink == NEARBY else anywhere(s, stop, limit, blink)
        if before == ABSENT:
            break
        if RULES:
            charge = _take_offer(s, stop, before, limit)
            if charge < limit:
                return charge
        else:
            splice(s, stop, before)
            retime(s, s.routes[s.nodes[stop].route], before, s.nodes[stop].next)
            return charge
    return NEVER
