"""Brings a route's labels up to date. What is found here decides whether a route is valid."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import inlined, part
from milkrun_plugins.solvers.lns.kernel.rules.clocks import be_back, meet, ticks
from milkrun_plugins.solvers.lns.kernel.rules.hours import best_departure, note_duration
from milkrun_plugins.solvers.lns.kernel.rules.labels import depart, excesses, extend, extend_back, sum_up_rest
from milkrun_plugins.solvers.lns.kernel.rules.trips import drop_empty_trips
from milkrun_plugins.solvers.lns.kernel.state import NO_LIMIT, Array, Record, State, unsigned


@inlined
def _relabel(s: State, route: Record, first: int, last: int, idle: bool) -> None:
    run, node = s.run[0], last
    while (run.flows or run.dated) and node != route.head:
        node = s.nodes[node].previous
        sum_up_rest(s, route, node)
    if first == route.head:
        release = s.nodes[first].release + route.loading
        route.earliest = route.ready if route.out else max(route.ready, release)
        depart(s, route, first, float(route.earliest))
    if idle:
        place = s.nodes[route.tail].place
        depart(s, route, route.tail, float(route.earliest))
        s.nodes[route.tail].place = place
    node = first
    while node != route.tail and not idle:
        source, node = node, s.nodes[node].next
        extend(s, route, source, node, node, s.nodes[source].via, s.nodes[node].release)
    be_back(s, route, route.tail, float(min(s.terms[route.tail].closes, s.nodes[route.tail].due)))
    node = last
    while run.timed and node != route.head and not idle:
        source, node = node, s.nodes[node].previous
        extend_back(s, route, source, node, node, NO_LIMIT)


@inlined
def _rest_taken(s: State, route: Record) -> int:
    resting = 0
    for rest in s.breaks[route.vehicle, : route.breaks]:
        resting += rest.duration if rest.closes >= route.earliest and rest.opens < route.back else 0
    return resting


@part
def refresh(s: State, route: Record, first: int, last: int) -> None:
    """Update a route after the legs between two of its nodes have changed."""
    run, idle = s.run[0], not (route.size or route.out)
    if run.trips and drop_empty_trips(s, route):
        first, last = route.head, route.tail
    # A release holds up its whole trip, and a due time hurries all of it.
    while run.dated and first != route.head:
        first = s.nodes[first].previous
        if s.nodes[first].via:
            break
    while run.dated and last != route.tail:
        last = s.nodes[last].next
        if s.nodes[s.nodes[last].previous].via:
            break
    _relabel(s, route, first, last, idle)
    fee = duration = 0.0
    route.warp, route.late, route.overload, route.back, route.idle = 0, 0, 0.0, route.earliest, 0.0
    if not idle:
        late, fee, back = meet(s, route, route.tail, route.tail) if run.timed else (0.0, 0.0, 0.0)
        route.warp, route.back = late, back + late
        driving, route.overload = excesses(s, route, route.tail, route.tail)
        route.late = route.warp + driving
    if run.hours and not idle:
        work = s.nodes[route.tail].elapsed + _rest_taken(s, route)
        duration, fee = best_departure(s, route, fee)
        route.idle = max(duration - work, 0.0)
        duration += route.spent
        route.late += ticks(duration - route.max_duration)
    note_duration(s, route, duration)
    route.cost -= route.fee
    route.fee = round(fee + route.time_cost * duration)
    route.cost += route.fee


@inlined
def _copy_row(source: Array, target: Array, node: int) -> None:
    for index in range(source.shape[1]):
        target[node, unsigned(index)] = source[node, unsigned(index)]


@inlined
def copy_labels(s: State, node: int, keep: bool) -> None:
    """Copy a node's clocks and loads to where they are kept, or back."""
    if s.run[0].timed:
        _copy_row(s.flat_clocks if keep else s.kept_clocks, s.kept_clocks if keep else s.flat_clocks, node)
    if s.run[0].flows:
        _copy_row(s.flat_loads if keep else s.kept_loads, s.kept_loads if keep else s.flat_loads, node)
