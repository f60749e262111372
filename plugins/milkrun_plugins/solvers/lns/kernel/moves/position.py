"""Finds where a stop is cheapest to insert. For variety, a place is sometimes passed over (a blink)."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import inlined, lowest_bit, part
from milkrun_plugins.solvers.lns.kernel.chance import uniform
from milkrun_plugins.solvers.lns.kernel.legs import arc_cost, earliest_start, least_time
from milkrun_plugins.solvers.lns.kernel.lots import demand_of, further_demand
from milkrun_plugins.solvers.lns.kernel.routes import move_cost
from milkrun_plugins.solvers.lns.kernel.rules.fields import CHOSEN, TRIED
from milkrun_plugins.solvers.lns.kernel.rules.probe import appraise
from milkrun_plugins.solvers.lns.kernel.state import (
    ABSENT,
    FOREIGN,
    FROM,
    GAPS,
    IDLE,
    NEVER,
    NO_LEG,
    RULES,
    TO,
    TRIAL,
    Record,
    State,
    unsigned,
)

NEARBY = -1.0
"""In place of a chance to blink, this asks for only the likeliest legs to be tried."""
_BLINK = 0.01
_VAST = -NO_LEG / 4


@inlined
def detour(s: State, stop: int, before: int) -> float:
    """Return what the arcs cost on top if a stop is inserted after a node."""
    node = s.nodes[before]
    route, there = s.routes[node.route], s.nodes[node.next].place
    return float(arc_cost(s, route, node.place, stop) + arc_cost(s, route, stop, there) - node.leg_cost)


@inlined
def surcharge(s: State, stop: int, before: int, limit: float) -> float:
    """Return what an insertion adds besides its detour, or `NEVER` if that is sure to reach `limit`."""
    run, node = s.run[0], s.nodes[before]
    vehicle, after = node.route, s.nodes[node.next]
    if vehicle == run.barred or (run.restricted and not s.allowed[vehicle, stop]):
        return NEVER
    route = s.routes[vehicle]
    there, back = least_time(s, route, node.place, stop), least_time(s, route, stop, after.place)
    start, late = earliest_start(s, stop, node.start + there)
    late += max(start + back - after.latest, 0) + node.late_before + after.late_after - route.late
    demand, moving = demand_of(s, stop), 0
    overload = min(max(demand - route.spare, 0), demand) * run.load_unit
    if not run.plain:
        moving = move_cost(s, stop, vehicle)
        for dimension in range(len(s.load_unit)):
            demand, spare = further_demand(s, stop, dimension), s.spare[TRIAL, vehicle, dimension]
            overload += min(max(demand - spare, 0), demand) * s.load_unit[dimension]
    charge = float(moving + route.strict * (run.late_weight * late + run.load_weight * overload))
    if RULES and run.labelled:
        # So far this is only a floor, which spares most legs the full estimate.
        if run.hours and not node.via:
            added = max(there + back - max(node.leg_time, 0) - route.idle, 0.0)
            overtime = max(route.duration + added - route.max_duration - 1, 0.0)
            charge += route.time_cost * added + route.strict * run.late_weight * overtime
        if node.shunned == run.insertion or (charge >= limit and not run.thorough):
            return NEVER
        known = moving + (0.0 if run.flows else route.strict * run.load_weight * overload)
        way = detour(s, stop, before)
        return float(known + appraise(s, stop, before, limit + way - known) - way)
    return charge


@inlined
def _choose(s: State, before: int) -> int:
    if RULES:
        s.offers[CHOSEN] = s.offers[TRIED]
    return before


@inlined
def _might_pay(s: State, cost: int, route: Record, before: int, other_end: int, cutoff: int) -> bool:
    """Return whether a leg's detour may be under `cutoff`, given the link to its nearer end."""
    node = s.nodes[before]
    if RULES:
        lenient = (other_end >= s.run[0].stops) | (node.via > 0)
        return bool(2 * cost * route.rate - (node.leg_cost << lenient) < cutoff)
    return bool(2 * cost - (node.leg_cost << (other_end >= s.run[0].stops)) < cutoff)


@part
def anywhere(s: State, stop: int, limit: float, blink: float) -> tuple[int, float]:
    """Try every leg. Return the best node to insert after and its charge, or `ABSENT` and `limit`."""
    chosen = ABSENT
    for index in range(s.run[0].stops + len(s.routes)):
        before = unsigned(index)
        vehicle = s.nodes[before].route
        if vehicle >= FOREIGN:
            continue
        charge = detour(s, stop, before) * (1.0 if s.routes[vehicle].size else s.run[0].opening)
        # Where the triangle inequality fails, a dear detour can still pay by curing lateness.
        if charge < limit or s.routes[vehicle].late:
            charge += surcharge(s, stop, before, limit - charge)
            if charge < limit and uniform(s) >= blink:
                chosen, limit = _choose(s, before), charge
    s.run[0].work += s.run[0].stops // 500
    return chosen, limit


@inlined
def _shortlist(s: State, stop: int, limit: float) -> int:
    """Return a bit for each link whose leg might take the stop for less than `limit`.

    It reads no matrix and takes no branch, because cache misses and wrong guesses take the most time.
    Each leg can be found through the link to its nearer end, so its detour is at least twice that link less
    the leg. No link leads to a head or a tail, so the test is more lenient for their legs.
    """
    run, terms = s.run[0], s.terms[stop]
    cutoff = int(min(max(limit, -_VAST), _VAST))
    late = int(min(max(limit, 0.0) / run.late_weight, _VAST))
    heavy = int(min(max(limit, 0.0) / (run.load_weight * run.load_unit), _VAST))
    arrive_by, leave_from = terms.closes + late, terms.opens - late
    room = terms.demand - heavy if terms.demand > heavy else NO_LEG
    last, bits = unsigned(len(s.routes) - 1), 0
    for rank in range(s.links.shape[1] - 1, -1, -1):
        link = s.links[stop, unsigned(rank), TO]
        node = s.nodes[link.stop]
        route = s.routes[min(node.route, last)]
        cheap = _might_pay(s, link.cost, route, node.previous, node.previous, cutoff)
        bits = 2 * bits + (cheap & (leave_from + link.time <= node.latest) & (route.spare >= room))
        link = s.links[stop, unsigned(rank), FROM]
        node = s.nodes[link.stop]
        route = s.routes[min(node.route, last)]
        cheap = _might_pay(s, link.cost, route, link.stop, node.next, cutoff)
        bits = 2 * bits + (cheap & (node.start + link.time <= arrive_by) & (route.spare >= room))
    return bits


@inlined
def nearby(s: State, stop: int, limit: float) -> tuple[int, float]:
    """Like `anywhere`, but try only the ruin's gaps, idle vehicles and the legs of the stop's neighbours."""
    run, chosen = s.run[0], ABSENT
    for entry in range(run.gaps + run.idle):
        before = s.lists[GAPS, entry] if entry < run.gaps else s.lists[IDLE, entry - run.gaps]
        charge = detour(s, stop, before)
        if charge < limit:
            charge += surcharge(s, stop, before, limit - charge)
            if charge < limit and uniform(s) >= _BLINK:
                chosen, limit = _choose(s, before), charge
    bits = _shortlist(s, stop, limit)
    while bits:
        bit = lowest_bit(bits)
        bits &= bits - 1
        other = s.links[stop, unsigned(bit >> 1), unsigned(bit & 1)].stop
        before = s.nodes[other].previous if bit & 1 == TO else other
        if RULES and s.nodes[before].route >= FOREIGN:
            continue
        charge = detour(s, stop, before)
        charge += surcharge(s, stop, before, limit - charge)
        if charge < limit and uniform(s) >= _BLINK:
            chosen, limit = _choose(s, before), charge
    return chosen, limit
