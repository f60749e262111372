"""Takes strings of consecutive stops out of neighbouring routes (Christiaens and Vanden Berghe 2020)."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import inlined, part
from milkrun_plugins.solvers.lns.kernel.chance import below, uniform
from milkrun_plugins.solvers.lns.kernel.legs import join
from milkrun_plugins.solvers.lns.kernel.lots import is_split
from milkrun_plugins.solvers.lns.kernel.routes import (
    add_gap,
    add_to_pool,
    remove,
    retime,
    take_out,
    touch,
    unlink,
)
from milkrun_plugins.solvers.lns.kernel.rules.probe import needs_reload
from milkrun_plugins.solvers.lns.kernel.rules.trips import set_reload
from milkrun_plugins.solvers.lns.kernel.state import ABSENT, FOREIGN, GAPS, NOW, RULES, TOUCHED, State

_MOST_STRINGS = 12.0
_SPLIT = 0.65
"""The share of strings in the middle of which a run of stops stays in the route."""
_RUN_ENDS = 0.25
"""The chance that such a run ends at each stop."""
_MERGE = 0.6
"""The chance that a reload in a gap is dropped if the route can do without it."""
_FORCED_MERGE = 0.03
_MOST_ABSENT = 6
_RETRY = 0.8
"""The chance that an absent stop near the seed is tried. Passing one over lets another have its place."""


@inlined
def _remove_other_ends(s: State, first: int) -> bool:
    """Complete the shipments among the pool's entries from `first` on. Return whether that removed any."""
    last = s.run[0].pool
    for entry in range(first, last):
        terms = s.terms[s.pool[entry].stop]
        if terms.shipment and s.nodes[terms.partner].route != ABSENT:
            add_to_pool(s, terms.partner)
            add_gap(s, s.nodes[terms.partner].previous)
            take_out(s, terms.partner)
    return bool(s.run[0].pool > last)


@inlined
def _remove_other_visits(s: State) -> None:
    """Complete the split orders in the pool, so that each is shared out anew."""
    for entry in range(s.run[0].pool):
        visit = lead = s.terms[s.pool[entry].stop].lead
        while is_split(s, visit) and (s.terms[visit].pooled or s.nodes[visit].route != ABSENT):
            if not s.terms[visit].pooled:
                add_to_pool(s, visit)
                add_gap(s, s.nodes[visit].previous)
                remove(s, visit)
            visit = s.terms[visit].next_lot
            if visit == lead:
                break


@inlined
def _review_gaps(s: State) -> None:
    """Forget the gaps whose nodes have gone, drop some reloads in the others, and add the ends of trips."""
    run = s.run[0]
    gaps, run.gaps = run.gaps, 0
    for before in s.lists[GAPS, :gaps]:
        if s.nodes[before].route != ABSENT:
            add_gap(s, before)
            route, draw = s.routes[s.nodes[before].route], uniform(s)
            if (
                s.nodes[before].via
                and draw < _MERGE
                and (draw < _FORCED_MERGE or not needs_reload(s, route, before))
            ):
                set_reload(s, route, before, 0)
                retime(s, route, route.head, route.tail)
    for vehicle in s.lists[TOUCHED, : run.touched if run.trips else 0]:
        node, tail = s.routes[vehicle].head, s.routes[vehicle].tail
        while node != tail:
            if s.nodes[node].via or node >= run.stops or s.nodes[node].next == tail:
                add_gap(s, node)
            node = s.nodes[node].next


@inlined
def _remove_string(s: State, stop: int, length: int) -> None:
    """Remove `length` stops around `stop`."""
    vehicle = s.nodes[stop].route
    route, standing = s.routes[vehicle], 0
    if 1 < length < route.size and uniform(s) < _SPLIT:
        standing = 1
        while length + standing < route.size and uniform(s) > _RUN_ENDS:
            standing += 1
    first = last = stop
    behind = below(s, float(length + standing))
    for step in range(length + standing - 1):
        if (step < behind or s.nodes[last].next == route.tail) and s.nodes[first].previous != route.head:
            first = s.nodes[first].previous
        else:
            last = s.nodes[last].next
    touch(s, vehicle)
    pooled = s.run[0].pool
    start = before = s.nodes[first].previous
    index, cut = first, 1 + below(s, float(length - 1)) if standing else length
    while length:
        for _ in range(cut):
            add_to_pool(s, index)
            unlink(s, index, before)
            index = s.nodes[index].next
        join(s, route, before, index)
        add_gap(s, before)
        length = cut = length - cut
        for _ in range(standing if length else 0):
            before, index = index, s.nodes[index].next
    if RULES and _remove_other_ends(s, pooled):
        start, index = route.head, route.tail
    retime(s, route, start, index)


@part
def ruin(s: State, seed: int) -> None:
    """Fill the pool with strings from the routes nearest to `seed`, and with the absent stops among them."""
    run, now = s.run[0], s.score[NOW]
    longest = min(run.removed, max(run.members / max(run.used, 1), 1.0))
    strings, absent = 1 + below(s, min(4 * run.removed / (1 + longest) - 1, _MOST_STRINGS)), 0
    for stop in s.near[seed]:
        vehicle = s.nodes[stop].route
        if vehicle == FOREIGN or s.terms[stop].pooled:
            continue
        if vehicle == ABSENT:
            if absent < _MOST_ABSENT and (stop == seed or uniform(s) < _RETRY):
                absent, member = absent + 1, stop
                while not s.terms[member].pooled:
                    add_to_pool(s, member)
                    member = s.terms[member].sibling
        elif strings and not s.routes[vehicle].touched:
            _remove_string(s, stop, 1 + below(s, min(longest, s.routes[vehicle].size)))
            strings -= 1
            if not (strings or now.lost or now.missing or run.skipping):
                break
    if RULES:
        _remove_other_visits(s)
        _review_gaps(s)
