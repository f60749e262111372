"""Exchanges the tails of two routes (2-opt*), which inserting stops one by one seldom achieves."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import inlined, part
from milkrun_plugins.solvers.lns.kernel.chance import below, uniform
from milkrun_plugins.solvers.lns.kernel.legs import join, least_time, path_cost
from milkrun_plugins.solvers.lns.kernel.routes import add_gap, carry, retime, touch
from milkrun_plugins.solvers.lns.kernel.rules.trips import depot_between
from milkrun_plugins.solvers.lns.kernel.state import ABSENT, FOREIGN, GAPS, IDLE, RULES, TO, Record, State

_WITH_IDLE = 0.06
_WHOLE = 0.2
"""In a mixed fleet, this share of exchanges swaps two whole routes. As many move one to an idle vehicle."""
_BLINK = 0.3


@inlined
def _may_take(s: State, cut: int, other: int) -> bool:
    """Return whether the vehicle of `cut` may serve the stops that follow `other`."""
    run, index = s.run[0], s.nodes[other].next
    if RULES and s.nodes[cut].shipments:
        return False
    while run.restricted and index < run.stops:
        if not s.allowed[s.nodes[cut].route, index]:
            return False
        index = s.nodes[index].next
    return True


@inlined
def _lateness(s: State, cut: int, other: int) -> int:
    """Return how late the vehicle of `cut` would be for what follows `other`."""
    node, after = s.nodes[cut], s.nodes[s.nodes[other].next]
    return max(node.start + least_time(s, s.routes[node.route], node.place, after.place) - after.latest, 0)


@inlined
def _leg_to(s: State, node: Record, following: int) -> int:
    """Return what the leg after a node would cost if it led to another node."""
    return path_cost(s, s.routes[node.route], node.place, node.via if RULES else 0, s.nodes[following].place)


@part
def _cross(s: State, cut: int, other: int) -> None:
    """Exchange what follows two nodes of different routes, if the vehicles are allowed to."""
    if not (_may_take(s, cut, other) and _may_take(s, other, cut)):
        return
    first, second = s.nodes[other].next, s.nodes[cut].next
    for _ in range(2):
        taker, giver = s.nodes[cut].route, s.nodes[other].route
        route, last, index = s.routes[taker], cut, first
        touch(s, taker)
        while index < s.run[0].stops:
            node = s.nodes[index]
            carry(s, giver, index, -1)
            carry(s, taker, index, 1)
            s.routes[giver].cost -= node.leg_cost
            route.cost += node.leg_cost
            node.route = taker
            if RULES:
                if node.via:
                    node.via = depot_between(s, route, node.place, s.nodes[node.next].place)
                if node.next < s.run[0].stops:
                    join(s, route, index, node.next)
            last, index = index, node.next
        if last != cut:
            join(s, route, cut, first)
        join(s, route, last, route.tail)
        cut, other, first = other, cut, second
    for end in (cut, other):
        route = s.routes[s.nodes[end].route]
        retime(s, route, end, route.tail)


@inlined
def cross_gaps(s: State) -> None:
    """Cross two ruined routes at their gaps, or one with an idle vehicle, if the times allow it."""
    run = s.run[0]
    one, other = s.lists[GAPS, 0], s.lists[GAPS, run.gaps - 1 - below(s, float(run.gaps - 1))]
    whole = run.mixed and uniform(s) < 2 * _WHOLE
    if run.idle and uniform(s) < (0.5 if whole else _WITH_IDLE):
        other = s.lists[IDLE, below(s, float(run.idle))]
        add_gap(s, other)
    if whole:
        one, other = s.routes[s.nodes[one].route].head, s.routes[s.nodes[other].route].head
    if s.nodes[one].route != s.nodes[other].route and not _lateness(s, one, other) + _lateness(s, other, one):
        _cross(s, one, other)


@part
def cross_after(s: State, stop: int, limit: float) -> None:
    """Give a served stop the successor from another route that adds least, if that is under `limit`."""
    node, chosen = s.nodes[stop], ABSENT
    for rank in range(s.links.shape[1]):
        link = s.links[stop, rank, TO]
        vehicle, other = s.nodes[link.stop].route, s.nodes[link.stop].previous
        if vehicle >= FOREIGN or vehicle == node.route:
            continue
        forth = (_leg_to(s, node, link.stop) if RULES else link.cost) - node.leg_cost
        if forth > limit or (RULES and (node.shipments or s.nodes[other].shipments)):
            continue
        back = _leg_to(s, s.nodes[other], node.next) - s.nodes[other].leg_cost
        late = _lateness(s, stop, other) + _lateness(s, other, stop)
        charge = forth + back + s.run[0].late_weight * late
        if charge < limit and uniform(s) > _BLINK:
            chosen, limit = other, charge
    if chosen != ABSENT:
        _cross(s, stop, chosen)
