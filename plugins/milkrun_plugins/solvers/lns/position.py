"""Where a stop is cheapest to insert."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.jit import inlined, part, uniform
from milkrun_plugins.solvers.lns.routes import earliest_start, move_cost
from milkrun_plugins.solvers.lns.state import ABSENT, FOREIGN, GAPS, IDLE, NO_LEG, SCRATCH, State


@inlined
def _detour(s: State, stop: int, before: int) -> int:
    node = s.nodes[before]
    return s.cost[node.place, stop] + s.cost[stop, s.nodes[node.next].place] - node.leg_cost


@inlined
def _surcharge(s: State, stop: int, before: int) -> float:
    """What an insertion adds beside its detour: weighted lateness and overload, and the move penalty."""
    run, node = s.run[0], s.nodes[before]
    route, after = s.routes[node.route], s.nodes[node.next]
    start, late = earliest_start(s, stop, node.start + s.duration[node.place, stop])
    late += max(start + s.duration[stop, after.place] - after.latest, 0)
    late += node.late_before + after.late_after - route.late
    demand = s.terms[stop].demand
    overload = min(max(demand - route.spare, 0), demand) * run.load_unit
    moving = 0
    if not run.plain:
        if run.restricted and not s.allowed[node.route, stop]:
            return 1e300
        moving = move_cost(s, stop, node.route)
        for dimension in range(len(s.load_unit)):
            demand = s.demand[stop, dimension]
            overload += min(max(demand - s.spare[0, node.route, dimension], 0), demand) * s.load_unit[dimension]
    return float(moving + route.strict * (run.late_weight * late + run.load_weight * overload))


@part
def anywhere(s: State, stop: int, limit: float, blink: float) -> tuple[int, float]:
    """The node to insert after and the charge, if any is below `limit`; else `ABSENT`. Tries every leg."""
    chosen = ABSENT
    for before in range(s.run[0].stops + len(s.routes)):
        vehicle = s.nodes[before].route
        if vehicle >= FOREIGN:
            continue
        charge = float(_detour(s, stop, before))
        # Where the triangle inequality fails, a dear detour can still pay by curing lateness.
        if charge < limit or s.routes[vehicle].late:
            charge += _surcharge(s, stop, before)
            if charge < limit and uniform(s) >= blink:
                chosen, limit = before, charge
    s.run[0].work += s.run[0].stops // 500
    return chosen, limit


@inlined
def nearby(s: State, stop: int, limit: float) -> tuple[int, float]:
    """As `anywhere`, but only in the ruin's gaps, beside the stop's neighbours and in idle vehicles."""
    run, legs, detours, count = s.run[0], s.lists[SCRATCH], s.keys[0], 0
    # Shortlist without branching: the processor cannot guess which legs pass.
    chosen = ABSENT
    blink = s.knob[0].blink
    for gap in range(run.gaps):
        before = s.lists[GAPS, gap]
        charge = _detour(s, stop, before) + _surcharge(s, stop, before)
        if charge < limit and uniform(s) >= blink:
            chosen, limit = before, charge
    cutoff = min(limit, -NO_LEG / 2)
    for rank in range(s.links.shape[2]):
        link = s.links[stop, 0, rank]
        node = s.nodes[link.stop]
        detour = float(link.cost + s.cost[stop, s.nodes[node.next].place] - node.leg_cost)
        legs[count], detours[count] = link.stop, detour
        count += detour < cutoff
        link = s.links[stop, 1, rank]
        before = s.nodes[link.stop].previous
        node = s.nodes[before]
        detour = float(s.cost[node.place, stop] + link.cost - node.leg_cost)
        legs[count], detours[count] = before, detour
        count += detour < cutoff
    for entry in range(run.idle):
        before = s.lists[IDLE, entry]
        detour = float(_detour(s, stop, before))
        legs[count], detours[count] = before, detour
        count += detour < cutoff
    for entry in range(count):
        charge = detours[entry] + _surcharge(s, stop, legs[entry])
        if charge < limit and uniform(s) >= blink:
            chosen, limit = legs[entry], charge
    return chosen, limit
