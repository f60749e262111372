"""Extends a node's labels over one leg, under all the rules at once."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import inlined, part
from milkrun_plugins.solvers.lns.kernel.legs import arc_time
from milkrun_plugins.solvers.lns.kernel.rules.clocks import advance, retreat, set_off
from milkrun_plugins.solvers.lns.kernel.rules.fields import AHEAD, BEHIND, EMPTY, RELOAD
from milkrun_plugins.solvers.lns.kernel.rules.loads import add_load, clear_load, trip_overload
from milkrun_plugins.solvers.lns.kernel.state import NO_LIMIT, Record, State, unsigned


@inlined
def slot(s: State, which: int) -> int:
    """Return the number of a scratch node."""
    return unsigned(s.run[0].slots + which)  # type: ignore[no-any-return]


@part
def depart(s: State, route: Record, target: int, time: float) -> None:
    """Give `target` the label of a vehicle that leaves its start at this time."""
    node = s.nodes[target]
    node.place, node.group, node.start = s.nodes[route.head].place, -1, time
    node.elapsed = node.length = node.driving = node.visits = node.trips = node.reloads = node.shipments = 0
    node.fee = node.over_before = node.late_before = 0
    node.due, node.fresh = s.terms[route.head].due, not route.begun
    node.leave_by = route.ready if route.out else s.terms[route.tail].closes
    # A vehicle that is out has loaded already, so no release can hold up its first trip.
    node.since, node.begin_by = -NO_LIMIT if route.out else route.loading, NO_LIMIT
    clear_load(s, AHEAD, target)
    set_off(s, route, target, time)


@part
def _step(s: State, route: Record, source: int, target: int, node: int, release: int) -> None:
    run, a, b, terms = s.run[0], s.nodes[source], s.nodes[target], s.terms[node]
    b.place, b.group = s.nodes[node].place, terms.group
    is_stop, time = node < run.stops, arc_time(s, route, a.place, b.place)
    closes = terms.closes if is_stop else min(terms.closes, a.due)
    b.elapsed, b.due, b.reloads = a.elapsed + time, min(a.due, terms.due), a.reloads
    b.leave_by = min(a.leave_by, closes - b.elapsed)
    if run.flows:
        b.shipments, b.over_before = a.shipments + terms.shipment, a.over_before
        b.trips, b.fresh = a.trips + (is_stop and a.fresh), False
        add_load(s, route, AHEAD, source, target, node)
    if run.dated:
        b.since = a.since + time
        b.begin_by = min(a.begin_by, closes - b.since)
    if run.limited:
        b.length = a.length + (s.length[route.profile, a.place, b.place] if run.lengths else 0)
        b.driving = a.driving + max(time - s.service[a.place], 0)
        b.visits = a.visits + (is_stop and not (b.group >= 0 and b.group == a.group))
    if run.timed:
        advance(s, route, source, target, node, release, closes)


@inlined
def extend(s: State, route: Record, source: int, target: int, node: int, via: int, release: int) -> None:
    """Give `target` the label of driving from `source` to `node`, by way of the reload `via` unless it is 0.

    The reload opens at `release`.
    """
    if via:
        reload = slot(s, RELOAD)
        depot = s.nodes[reload]
        depot.place = via
        _step(s, route, source, reload, reload, release)
        depot.over_before += trip_overload(s, route, reload, slot(s, EMPTY), not depot.reloads, False)
        depot.reloads, depot.fresh = depot.reloads + 1, True
        depot.due, depot.since, depot.begin_by = NO_LIMIT, 0, NO_LIMIT
        clear_load(s, AHEAD, reload)
        source = reload
    _step(s, route, source, target, node, -NO_LIMIT)


@part
def _step_back(s: State, route: Record, source: int, target: int, node: int, opens: int, closes: int) -> None:
    s.nodes[target].place, s.nodes[target].group = s.nodes[node].place, s.terms[node].group
    retreat(s, route, source, target, node, opens, closes)


@inlined
def extend_back(s: State, route: Record, source: int, target: int, node: int, closes: int) -> None:
    """Give `target` the latest times at a route's `node`, where `source` has those of the next node."""
    a = s.nodes[node]
    if a.via:
        reload = slot(s, RELOAD)
        s.nodes[reload].place = a.via
        _step_back(s, route, source, reload, reload, s.nodes[a.next].release, a.due)
        source = reload
    _step_back(s, route, source, target, node, route.earliest, closes)


@inlined
def sum_up_rest(s: State, route: Record, node: int) -> None:
    """Work out the loads and releases of what follows a node, from those of the next node."""
    run, a = s.run[0], s.nodes[node]
    b = s.nodes[a.next]
    if run.flows:
        add_load(s, route, BEHIND, a.next, node, a.next)
        a.over_after, a.last_trip = b.over_after, b.last_trip
    if a.via:
        a.over_after += trip_overload(s, route, slot(s, EMPTY), node, False, a.last_trip)
        clear_load(s, BEHIND, node)
        a.release, a.until, a.ends_from = s.terms[node].release, arc_time(s, route, a.place, a.via), 0
        a.last_trip = False
    elif run.dated:
        a.release, a.until = max(s.terms[node].release, b.release), a.leg_time + b.until
        a.ends_from = max(b.ends_from, s.terms[a.next].opens + b.until)
    else:
        a.release = -NO_LIMIT


@inlined
def excesses(s: State, route: Record, source: int, node: int) -> tuple[int, float]:
    """Join the label of `source` to the rest of the route after `node`, and test it against the limits.

    Return the driving time beyond its limit, and the overload, to which the other limits add their excess.
    """
    run, a, b, tail = s.run[0], s.nodes[source], s.nodes[node], s.nodes[route.tail]
    driving, overload = 0, route.carried
    if run.flows:
        overload = a.over_before + trip_overload(s, route, source, node, not a.reloads, b.last_trip)
        overload += b.over_after + max(a.trips + tail.trips - b.trips - route.most_trips, 0)
    if run.limited:
        driving = max(a.driving + tail.driving - b.driving - route.max_driving, 0)
        overload += max(a.visits + tail.visits - b.visits - route.max_stops, 0)
        # A tenth of the longest route counts as much as one stop's demand.
        overload += 10 * max(a.length + tail.length - b.length - route.max_length, 0) / (route.max_length + 1)
    return driving, overload
