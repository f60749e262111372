"""Linked routes, with the times that let an insertion be judged in constant time.

A vehicle that is late is charged its lateness and carries on as if it had been on time (the time warp
of Nagata, Bräysy and Dullaert 2010). A route keeps every window exactly when its lateness is zero.
"""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import inlined, part
from milkrun_plugins.solvers.lns.kernel.legs import earliest_start, join, latest_start
from milkrun_plugins.solvers.lns.kernel.lots import demand_of, further_demand
from milkrun_plugins.solvers.lns.kernel.rules.fields import CHOSEN
from milkrun_plugins.solvers.lns.kernel.rules.probe import penalty
from milkrun_plugins.solvers.lns.kernel.rules.refresh import refresh
from milkrun_plugins.solvers.lns.kernel.rules.trips import set_reload
from milkrun_plugins.solvers.lns.kernel.state import (
    ABSENT,
    GAPS,
    NO_LEG,
    RULES,
    TOUCHED,
    TRIAL,
    Record,
    State,
)


@inlined
def touch(s: State, vehicle: int) -> None:
    """Note that the trial changes a route."""
    run, route = s.run[0], s.routes[vehicle]
    if not route.touched:
        route.touched = True
        s.lists[TOUCHED, run.touched] = vehicle
        run.touched += 1


@inlined
def add_to_pool(s: State, stop: int) -> None:
    """List a stop among those that the trial tries to insert. Call it before the stop is taken out."""
    run = s.run[0]
    entry = s.pool[run.pool]
    entry.stop, entry.was_absent = stop, s.nodes[stop].route == ABSENT
    s.terms[stop].pooled = True
    run.pool += 1


@inlined
def add_gap(s: State, before: int) -> None:
    """List the leg after a node among those that every stop of the pool tries."""
    run = s.run[0]
    s.lists[GAPS, run.gaps] = before
    run.gaps += 1


@inlined
def move_cost(s: State, stop: int, vehicle: int) -> int:
    """Return the penalty for serving a stop with this vehicle."""
    present = s.terms[stop].present
    return s.run[0].move_penalty if present >= 0 and present != vehicle else 0


@inlined
def carry(s: State, vehicle: int, stop: int, sign: int) -> None:
    """Add a stop's load and move penalty to a route, or with a `sign` of -1 take them off."""
    run, route = s.run[0], s.routes[vehicle]
    route.size += sign
    route.spare -= sign * demand_of(s, stop)
    route.overload = max(-route.spare, 0) * run.load_unit
    if not run.plain:
        route.cost += sign * move_cost(s, stop, vehicle)
        for dimension in range(len(s.load_unit)):
            s.spare[TRIAL, vehicle, dimension] -= sign * further_demand(s, stop, dimension)
            route.overload += max(-s.spare[TRIAL, vehicle, dimension], 0) * s.load_unit[dimension]
    if RULES:
        route.carried = route.overload


@inlined
def retime(s: State, route: Record, first: int, last: int) -> None:
    """Update the times after the legs between two nodes have changed, as far as the change reaches."""
    if RULES and s.run[0].labelled:
        refresh(s, route, first, last)
        return
    index, node, beyond = first, s.nodes[first], False
    start, late = node.start, node.late_before
    while index != route.tail:
        index = node.next
        start, delay = earliest_start(s, index, start + node.leg_time)
        late += delay
        node = s.nodes[index]
        beyond |= index == last
        if beyond & (node.start == start) & (node.late_before == late):
            break
        node.start, node.late_before = start, late
    route.late = s.nodes[route.tail].late_before

    index, node, beyond = last, s.nodes[last], False
    latest, late = node.latest, node.late_after
    while node.previous != route.head:
        index = node.previous
        node = s.nodes[index]
        latest, delay = latest_start(s, index, latest - node.leg_time)
        late += delay
        beyond |= index == first
        if beyond & (node.latest == latest) & (node.late_after == late):
            break
        node.latest, node.late_after = latest, late


@inlined
def unlink(s: State, stop: int, before: int) -> None:
    """Take a stop out, and leave its reload to the node `before`. The caller closes the gap and retimes."""
    node = s.nodes[stop]
    if RULES and node.via:
        s.nodes[before].via, node.via = node.via, 0
    s.routes[node.route].cost -= node.leg_cost
    carry(s, node.route, stop, -1)
    node.route, node.previous, node.leg_cost = ABSENT, stop, NO_LEG


@inlined
def take_out(s: State, stop: int) -> None:
    """Take a stop out of its route and close the gap. The caller retimes."""
    node = s.nodes[stop]
    route, before = s.routes[node.route], node.previous
    unlink(s, stop, before)
    join(s, route, before, node.next)


@part
def remove(s: State, stop: int) -> None:
    """Take one stop out of its route."""
    node = s.nodes[stop]
    route, before, after = s.routes[node.route], node.previous, node.next
    touch(s, node.route)
    take_out(s, stop)
    retime(s, route, before, after)


@inlined
def splice(s: State, stop: int, before: int) -> None:
    """Serve an absent stop right after the node `before`. The caller retimes."""
    vehicle, after = s.nodes[before].route, s.nodes[before].next
    node, route = s.nodes[stop], s.routes[vehicle]
    touch(s, vehicle)
    node.route, node.leg_cost = vehicle, 0
    carry(s, vehicle, stop, 1)
    join(s, route, before, stop)
    join(s, route, stop, after)


@part
def insert(s: State, stop: int, before: int, limit: float) -> float:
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
def withdraw(s: State, stop: int) -> None:
    """Take out whatever visits are made to the split order of a stop."""
    visit = stop
    while True:
        if s.nodes[visit].route != ABSENT:
            remove(s, visit)
        visit = s.terms[visit].next_lot
        if visit == stop:
            return
