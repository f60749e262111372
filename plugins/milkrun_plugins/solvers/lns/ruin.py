"""Ruin: take strings of stops out of neighbouring routes (Christiaens and Vanden Berghe 2020)."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.jit import below, inlined, part, uniform
from milkrun_plugins.solvers.lns.routes import join, retime, touch, unlink
from milkrun_plugins.solvers.lns.state import ABSENT, FOREIGN, GAPS, State

MOST_ABSENT = 6


@inlined
def add_to_pool(s: State, stop: int, was_absent: bool) -> None:
    """List a stop among those that the trial tries to insert."""
    run = s.run[0]
    entry = s.pool[run.pool]
    entry.stop, entry.was_absent = stop, was_absent
    s.terms[stop].pooled = True
    run.pool += 1


@inlined
def _remove_string(s: State, stop: int, length: int) -> None:
    """Remove `length` stops around `stop`, sometimes leaving a run of stops in their midst."""
    run, vehicle = s.run[0], s.nodes[stop].route
    route = s.routes[vehicle]
    kept = 0
    if 1 < length < route.size and uniform(s) < s.knob[0].split:
        kept = 1
        while length + kept < route.size and uniform(s) > s.knob[0].keep:
            kept += 1
    span = length + kept
    first = last = stop
    behind = below(s, span)
    for step in range(span - 1):
        if (step < behind or s.nodes[last].next == route.tail) and s.nodes[first].previous != route.head:
            first = s.nodes[first].previous
        else:
            last = s.nodes[last].next
    touch(s, vehicle)
    start = before = s.nodes[first].previous
    index, cut = first, 1 + below(s, length - 1) if kept else length
    while length:
        for _ in range(cut):
            add_to_pool(s, index, False)
            unlink(s, index)
            index = s.nodes[index].next
        join(s, route, before, index)
        s.lists[GAPS, run.gaps] = before
        run.gaps += 1
        length = cut = length - cut
        for _ in range(kept if length else 0):
            before, index = index, s.nodes[index].next
    retime(s, route, start, index)


@part
def ruin(s: State, seed: int) -> None:
    """Fill the pool with strings from the routes nearest to `seed`, and with the absent stops among them."""
    run, k = s.run[0], s.knob[0]
    longest = min(k.string, max(run.members / max(run.used, 1), 1.0))
    strings = 1 + below(s, max(4 * k.removed / (1 + longest) - 1, 1.0))
    absent = 0
    for stop in s.near[seed]:
        vehicle = s.nodes[stop].route
        if vehicle == FOREIGN or s.terms[stop].pooled:
            continue
        if vehicle == ABSENT:
            if absent < MOST_ABSENT and (stop == seed or uniform(s) < 0.8):
                absent += 1
                member = stop
                while not s.terms[member].pooled:
                    add_to_pool(s, member, True)
                    member = s.terms[member].sibling
        elif strings and not s.routes[vehicle].touched:
            _remove_string(s, stop, 1 + below(s, min(longest, s.routes[vehicle].size)))
            strings -= 1
            if not strings and not s.score[0].lost and not s.score[0].missing:
                break
