"""The duration of a route, which depends on when the vehicle chooses to leave."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import inlined, part
from milkrun_plugins.solvers.lns.kernel.rules.clocks import be_back, meet, ticks
from milkrun_plugins.solvers.lns.kernel.rules.fields import BEHIND, ONE, TWO
from milkrun_plugins.solvers.lns.kernel.rules.labels import depart, extend, extend_back, slot
from milkrun_plugins.solvers.lns.kernel.state import NO_LIMIT, Record, State


@inlined
def _latest_departure(s: State, route: Record, back_by: float) -> float:
    """Return the latest departure that is back by this time, and pays for no more lateness than now."""
    source, target, node = slot(s, ONE), slot(s, TWO), route.tail
    s.nodes[source].place, s.nodes[source].group = s.nodes[node].place, -1
    be_back(s, route, source, back_by)
    while node != route.head:
        node = s.nodes[node].previous
        closes = max(s.terms[node].late_after, s.nodes[node].start) if s.terms[node].late_cost else NO_LIMIT
        extend_back(s, route, source, target, node, closes)
        source, target = target, source
    return float(s.clocks[source, BEHIND, 0, -1])


@inlined
def _drive_from(s: State, route: Record, time: float) -> tuple[float, float, float]:
    """Return the lateness, its cost and the time of return, for one departure."""
    source, target, node = slot(s, ONE), slot(s, TWO), route.head
    depart(s, route, source, time)
    while node != route.tail:
        via, node = s.nodes[node].via, s.nodes[node].next
        extend(s, route, source, target, node, via, s.nodes[node].release)
        source, target = target, source
    return meet(s, route, source, route.tail)


@part
def best_departure(s: State, route: Record, fee: float) -> tuple[float, float]:
    """Return the duration and the cost of lateness at the best of a few departures.

    They are the latest that delays nothing, the latest of all, and the first that could keep `max_duration`.
    With one window a stop and no breaks, traffic or cost of lateness, the latest of all is the best.
    """
    run, work = s.run[0], s.nodes[route.tail].elapsed
    duration, latest = route.back - route.earliest, s.clocks[route.head, BEHIND, 0, -1]
    allowed = route.max_duration - route.spent
    if route.out:
        return duration, fee
    if run.steady or route.warp:
        return max(min(work, duration), route.back - latest), fee
    for candidate in range(3):
        time = latest if candidate == 1 else min(route.back - allowed, latest)
        if not candidate and latest > route.earliest:
            time = _latest_departure(s, route, route.back)
        if time > route.earliest:
            late, new_fee, back = _drive_from(s, route, time)
            new = ticks(back - time - allowed), new_fee + route.time_cost * (back - time), back - time
            if not late and new < (ticks(duration - allowed), fee + route.time_cost * duration, duration):
                duration, fee = back - time, new_fee
        if run.simple_pace and duration <= work:
            break
    return duration, fee


@inlined
def _guess(route: Record, label: Record, node: Record, rest: int) -> float:
    leave = max(min(label.leave_by, node.latest - label.elapsed), route.earliest)
    return float(max(label.elapsed + rest, max(route.back, label.start + label.late_before + rest) - leave))


@inlined
def added_duration(s: State, route: Record, source: int, node: int) -> float:
    """Estimate how much longer a route takes if `source` has the label that `node` would get."""
    new, old = s.nodes[source], s.nodes[node]
    rest = s.nodes[route.tail].elapsed - old.elapsed
    added = _guess(route, new, old, rest) - _guess(route, old, old, rest)
    return added if s.run[0].steady else max(added, new.elapsed - old.elapsed - route.idle)


@inlined
def note_duration(s: State, route: Record, duration: float) -> None:
    """Set a route's duration, and keep track of the longest."""
    run, was_longest = s.run[0], route.duration >= s.run[0].longest
    route.duration, run.longest = duration, max(run.longest, duration)
    if run.balance and was_longest:
        run.longest = run.least_longest
        for other in s.routes:
            run.longest = max(run.longest, other.duration)
