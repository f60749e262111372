"""Keep the valid routes that the search passes through, for `partition` to recombine."""

from __future__ import annotations

import numpy as np

from milkrun_plugins.solvers.lns.compiling.jit import inlined
from milkrun_plugins.solvers.lns.kernel.state import NOW, State


@inlined
def archive_routes(s: State) -> None:
    """File each valid route under its kind and set of stops, in the cheapest order seen.

    Where two sets fall into one slot, the one from the cheaper plan stays.
    """
    width, plan_cost = s.archived_stops.shape[1], s.score[NOW].cost
    for route in s.routes:
        if route.late or route.overload or not 0 < route.size <= width:
            continue
        key, index = s.terms[route.kind].tag * np.uint64(3), s.nodes[route.head].next
        while index != route.tail:
            key += s.terms[index].tag
            index = s.nodes[index].next
        slot = (key >> np.uint64(32)) & np.uint64(len(s.archive) - 1)
        entry = s.archive[slot]
        if entry.size and (route.cost >= entry.cost if entry.key == key else plan_cost >= entry.plan_cost):
            continue
        entry.key, entry.cost, entry.plan_cost = key, route.cost, plan_cost
        entry.kind, entry.size, index = route.kind, route.size, route.head
        for position in range(route.size):
            index = s.archived_stops[slot, position] = s.nodes[index].next
