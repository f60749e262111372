"""Estimates what an insertion on a given leg would cost, without changing the route.

The estimate takes constant time for a stop, and one pass over the rest of the trip for a shipment. It is
exact for most rules. The caller checks the place that it chooses, so an error costs only time.
"""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import inlined, part
from milkrun_plugins.solvers.lns.kernel.legs import arc_cost, earliest_start, least_time, path_cost
from milkrun_plugins.solvers.lns.kernel.rules.clocks import meet
from milkrun_plugins.solvers.lns.kernel.rules.fields import (
    AHEAD,
    BEHIND,
    DROP,
    LATE,
    MEET,
    ONE,
    TIME,
    TRIED,
    TWO,
)
from milkrun_plugins.solvers.lns.kernel.rules.hours import added_duration
from milkrun_plugins.solvers.lns.kernel.rules.labels import excesses, extend, slot
from milkrun_plugins.solvers.lns.kernel.rules.trips import depot_between
from milkrun_plugins.solvers.lns.kernel.state import NEVER, NO_LIMIT, Record, State, unsigned


@inlined
def penalty(s: State, route: Record, late: float, overload: float) -> float:
    """Return what the search is charged for so much lateness and overload on a route."""
    return float(route.strict * (s.run[0].late_weight * late + s.run[0].load_weight * overload))


@inlined
def _later_fees(s: State, route: Record, node: int, start: int) -> float:
    """Return what the stops after a node pay for lateness on top, if service there starts at this time."""
    fee = 0.0
    while node != route.tail and start > s.nodes[node].start:
        start, node = start + s.nodes[node].leg_time, s.nodes[node].next
        terms = s.terms[node]
        fee += terms.late_cost * max(start - max(terms.late_after, s.nodes[node].start), 0)
    return fee


@part
def _rejoin(s: State, route: Record, source: int, node: int, via: int) -> float:
    """Drive on from `source` to a node of the route. Return what is added, apart from the cost of arcs."""
    run, joined, old = s.run[0], slot(s, MEET), s.nodes[node]
    extend(s, route, source, joined, node, via, old.release)
    new, late = s.nodes[joined], meet(s, route, joined, node)[0] if run.timed else 0.0
    driving, overload = excesses(s, route, joined, node)
    late += driving - route.late + route.warp - (meet(s, route, node, node)[0] if route.warp else 0.0)
    if new.due < old.due and node != route.tail:
        late += max(max(new.start + old.until, old.ends_from) - new.due, 0)
    charge = new.fee - old.fee + _later_fees(s, route, node, new.start) if run.late_costs else 0.0
    if run.hours:
        added = added_duration(s, route, joined, node) + (0 if route.size or route.out else route.spent)
        late += max(int(route.duration + added - route.max_duration + 0.999), 0)
        charge += route.time_cost * added + run.balance * max(route.duration + added - run.longest, 0.0)
    change = overload - route.overload
    return charge + penalty(s, route, late, change if abs(change) > 1e-12 * overload else 0.0)


@inlined
def _await_release(s: State, route: Record, source: int, stop: int) -> None:
    """Delay the label of a stop just reached from `source`, as its release delays the whole trip."""
    label, release = s.nodes[source], s.terms[stop].release
    start, closes = release + label.since, s.terms[stop].closes
    for taken in range(route.breaks + 1):
        clock = s.clocks[source, AHEAD, taken]
        clock[LATE] += max(release - label.begin_by, 0)
        clock[-1] = max(clock[-1], min(start, closes))
        for index in range(TIME, len(clock) - 1):
            clock[index] = max(clock[index], s.terms[stop].opens)


@inlined
def _offer(s: State, via_before: int, via_after: int, drop_after: int) -> None:
    offer = s.offers[TRIED]
    offer.via_before, offer.via_after, offer.drop_after = via_before, via_after, drop_after


@inlined
def _carry_on(s: State, stop: int, before: int, via_before: int, via: int, cost: int, limit: float) -> float:
    """Try each leg of the trip for the drop of a shipment, whose collection has the label in slot `ONE`.

    The label is extended only as far as a leg that the least possible times do not rule out.
    """
    route, drop = s.routes[s.nodes[before].route], s.terms[stop].partner
    source, target, node, labelled = slot(s, ONE), slot(s, TWO), before, before
    here, start, late = stop, s.nodes[source].start, s.nodes[source].late_before
    while True:
        following = s.nodes[node].next
        after = s.nodes[following]
        charge = float(cost + arc_cost(s, route, here, drop) + path_cost(s, route, drop, via, after.place))
        if charge < limit:
            dropped, missed = earliest_start(s, drop, start + least_time(s, route, here, drop))
            missed += max(dropped + least_time(s, route, drop, after.place) - after.latest, 0)
            missed += late + after.late_after - route.late
            if s.run[0].thorough or charge + penalty(s, route, float(missed), 0.0) < limit:
                while labelled != node:
                    labelled = s.nodes[labelled].next
                    extend(s, route, source, target, labelled, unsigned(0), -NO_LIMIT)
                    source, target = target, source
                extend(s, route, source, slot(s, DROP), drop, unsigned(0), -NO_LIMIT)
                charge += _rejoin(s, route, slot(s, DROP), following, via)
                if charge < limit:
                    limit = charge
                    _offer(s, via_before, via, node)
        if via or following == route.tail:
            return limit
        cost += arc_cost(s, route, here, after.place) - after.leg_cost
        start, missed = earliest_start(s, following, start + least_time(s, route, here, after.place))
        here, node, via, late = after.place, following, after.via, late + missed
        missed = late - after.late_before + max(start - s.terms[drop].closes, 0)
        if cost + after.leg_cost + penalty(s, route, float(missed), 0.0) >= limit:
            return limit


@inlined
def _least_penalty(s: State, route: Record, stop: int, before: int, first: bool, second: bool) -> float:
    """Return a floor on the penalty that a stop adds, judging by its trip's release and deliveries alone."""
    run, node, hold = s.run[0], s.nodes[before], s.holds[route.vehicle, 0]
    if run.thorough or not run.trips:
        # A new reload, or a short cut through the stop, may do away with what the route is charged now.
        return -penalty(s, route, float(route.late), route.overload if run.thorough else 0.0)
    ahead = s.loads[before, AHEAD, 0].delivers
    behind = s.loads[node.next, BEHIND, 0].delivers + s.amounts[node.next, 0].delivers
    new = (0 if first else ahead) + s.amounts[stop, 0].delivers + (0 if second else behind)
    parts = (ahead, behind) if node.via else (ahead + behind, 0)
    old = max(parts[0] - hold.room, 0) + max(parts[1] - hold.room, 0)
    relief = route.overload if first + second > (node.via > 0) else old * hold.unit
    late = max(s.terms[stop].release - node.begin_by, 0) if run.dated and not first else 0
    return penalty(s, route, float(late - route.late), max(new - hold.room, 0) * hold.unit - relief)


@inlined
def _may_reload(s: State, route: Record, before: int, first: bool, second: bool) -> bool:
    """Return whether a stop that is inserted after `before` may have reloads before it and after it."""
    node = s.nodes[before]
    at_start, at_end = before == route.head, node.next == route.tail
    if node.shipments or (first and at_start and not route.empty_first):
        return False
    if second and at_end and not route.parks:
        return False
    full = s.nodes[route.tail].trips >= route.most_trips
    return bool(at_start or at_end or first + second <= (node.via > 0) + (not full))


@part
def appraise(s: State, stop: int, before: int, limit: float) -> float:
    """Return the least charge under `limit` for inserting a stop or shipment after a node, or `NEVER`.

    The reloads and the place of the drop that go with it are left in `s.offers[TRIED]`.
    """
    run, node, terms, best = s.run[0], s.nodes[before], s.terms[stop], limit
    route, after, label = s.routes[node.route], s.nodes[node.next], slot(s, ONE)
    for choice in range(4 if run.trips else 1):
        first, second = choice & 1 > 0, choice > 1
        if choice and not _may_reload(s, route, before, first, second):
            continue
        least = _least_penalty(s, route, stop, before, first, second)
        if least >= best + node.leg_cost:
            continue
        via_before = unsigned(depot_between(s, route, node.place, stop) if first else 0)
        via = unsigned(depot_between(s, route, stop, after.place) if second else 0)
        cost = path_cost(s, route, node.place, via_before, stop) - node.leg_cost
        charge = float(cost + path_cost(s, route, stop, via, after.place))
        if charge + least >= best or first != (via_before > 0) or second != (via > 0):
            continue
        extend(
            s, route, before, label, stop, via_before, max(terms.release, -NO_LIMIT if via else after.release)
        )
        if run.dated and not first:
            _await_release(s, route, label, stop)
        if terms.shipment > 0:
            best = _carry_on(s, stop, before, via_before, via, cost, best)
            continue
        charge += _rejoin(s, route, label, node.next, via)
        if charge < best:
            best = charge
            _offer(s, via_before, via, before)
    return best if best < limit else NEVER


@inlined
def needs_reload(s: State, route: Record, before: int) -> bool:
    """Return whether the route would break a rule, or break it further, without the reload after a node."""
    return bool(_rejoin(s, route, before, s.nodes[before].next, unsigned(0)) > s.run[0].unit)
