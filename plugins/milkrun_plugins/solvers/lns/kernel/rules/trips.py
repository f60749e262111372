"""Where a vehicle reloads, and which of its trips may be empty."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import inlined, part
from milkrun_plugins.solvers.lns.kernel.chance import uniform
from milkrun_plugins.solvers.lns.kernel.legs import join, path_cost
from milkrun_plugins.solvers.lns.kernel.state import Record, State, unsigned

_ANY_DEPOT = 0.1
"""The chance of choosing a dearer depot, which may be the quicker one."""


@part
def depot_between(s: State, route: Record, here: int, there: int) -> int:
    """Choose a place for this vehicle to reload between two others. Return 0 if it has none."""
    chosen, least = unsigned(0), 0
    for depot in s.depots[route.vehicle]:
        if depot:
            cost = path_cost(s, route, here, depot, there)
            if not chosen or (cost < least) != (uniform(s) < _ANY_DEPOT):
                chosen, least = depot, cost
    return int(chosen)


@inlined
def set_reload(s: State, route: Record, node: int, via: int) -> None:
    """Put a reload on the leg after a node, or with a `via` of 0 take it off."""
    s.nodes[node].via = via
    join(s, route, node, s.nodes[node].next)


@inlined
def drop_empty_trips(s: State, route: Record) -> bool:
    """Take off a first or last reload that the vehicle may not make, and give an empty route one it needs.

    Return whether anything changed.
    """
    head, last = s.nodes[route.head], s.nodes[route.tail].previous
    before = head.via, s.nodes[last].via
    if head.via and not (route.empty_first and (route.size or route.out)):
        set_reload(s, route, route.head, 0)
    if s.nodes[last].via and not route.parks:
        set_reload(s, route, last, 0)
    if route.laden and route.out and route.empty_first and not (route.size or head.via):
        set_reload(s, route, route.head, depot_between(s, route, head.place, s.nodes[route.tail].place))
    return before != (head.via, s.nodes[last].via)
