"""Takes strings of consecutive stops out of neighbouring routes (Christiaens and Vanden Berghe 2020)."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import inlined, part
from milkrun_plugins.solvers.lns.kernel.chance import below, uniform
from milkrun_plugins.solvers.lns.kernel.routes import add_gap, add_to_pool, join, retime, touch, unlink
from milkrun_plugins.solvers.lns.kernel.state import ABSENT, FOREIGN, NOW, State

_MEAN_REMOVED = 11
_LONGEST_STRING = 11.0
_MOST_STRINGS = 12.0
_SPLIT = 0.65
"""The share of strings in the middle of which a run of stops stays in the route."""
_RUN_ENDS = 0.25
"""The chance that such a run ends at each stop."""
_MOST_ABSENT = 6
_RETRY = 0.8
"""The chance that an absent stop near the seed is tried. Passing one over lets another have its place."""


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
    start = before = s.nodes[first].previous
    index, cut = first, 1 + below(s, float(length - 1)) if standing else length
    while length:
        for _ in range(cut):
            add_to_pool(s, index)
            unlink(s, index)
            index = s.nodes[index].next
        join(s, route, before, index)
        add_gap(s, before)
        length = cut = length - cut
        for _ in range(standing if length else 0):
            before, index = index, s.nodes[index].next
    retime(s, route, start, index)


@part
def ruin(s: State, seed: int) -> None:
    """Fill the pool with strings from the routes nearest to `seed`, and with the absent stops among them."""
    run, now = s.run[0], s.score[NOW]
    longest = min(_LONGEST_STRING, max(run.members / max(run.used, 1), 1.0))
    strings, absent = 1 + below(s, min(4 * _MEAN_REMOVED / (1 + longest) - 1, _MOST_STRINGS)), 0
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
            if not (strings or now.lost or now.missing):
                break
