"""The times along a route, with breaks, slow legs and the cost of lateness.

A node has one clock for each number of breaks taken, and a clock has one time for each number of slow legs
(Munari et al. 2019). Of two ways to a node with as many breaks, the less late and then the earlier is kept.
That finds a valid placing of the breaks whenever there is one, unless there are slow legs too.
"""

from __future__ import annotations

import math

from milkrun_plugins.solvers.lns.compiling.jit import inlined
from milkrun_plugins.solvers.lns.kernel.legs import arc_time, latest_start, opening
from milkrun_plugins.solvers.lns.kernel.rules.fields import AHEAD, BEHIND, FEE, LATE, SLOW, TIME, USUAL
from milkrun_plugins.solvers.lns.kernel.rules.traffic import after_driving, driven
from milkrun_plugins.solvers.lns.kernel.state import NEVER, Array, Record, State, unsigned

_NOISE = 5e-7
"""Traffic makes times fall between ticks. The verifier forgives twice this much rounding error."""


@inlined
def ticks(lateness: float) -> int:
    """Round up to whole ticks."""
    return math.ceil(lateness - _NOISE) if lateness > _NOISE else 0


@inlined
def _leg(s: State, route: Record, here: int, there: int) -> tuple[float, float, float]:
    """Return the service before a leg, and its travel time when it is slow and when it is not."""
    whole = arc_time(s, route, here, there)
    service = min(s.service[here], whole)
    usual = max(s.usual[route.profile, here, there] - service, 0)
    return float(service), float(whole - service), float(usual)


@inlined
def _arrival(s: State, route: Record, speed: int, leave: float, travel: float, rests: Array) -> float:
    """Return when a leg ends. Driving pauses for each break, and a vehicle that is early waits for it."""
    for rest in rests:
        if rest.closes >= route.earliest:
            begin = max(leave, rest.opens)
            travel = max(travel - driven(s, route, speed, leave, begin), 0.0)
            leave = begin + rest.duration
    return after_driving(s, route, speed, leave, travel)


@inlined
def _drive(s: State, route: Record, old: Array, leg: tuple[float, float, float], rests: Array) -> float:
    """Write the arrival for each number of slow legs into `s.arrivals`, and return the latest."""
    service, slow, usual = leg
    arrive = slowly = -NEVER
    for index in range(TIME, len(old)):
        leave = old[unsigned(index)] + service
        arrive = max(_arrival(s, route, USUAL, leave, usual, rests), slowly)
        s.arrivals[unsigned(index)] = arrive
        if index + 1 < len(old):
            slowly = _arrival(s, route, SLOW, leave, slow, rests)
    return arrive


@inlined
def _fee(terms: Record, start: float) -> float:
    return float(terms.late_cost * max(start - terms.late_after, 0.0))


@inlined
def _latest(s: State, node: int, limit: float, opens: int, closes: int) -> tuple[float, float]:
    """Return the latest start up to `limit`, and by how much `limit` is too early."""
    if node < s.run[0].stops:
        return latest_start(s, node, min(limit, closes))
    return min(max(limit, opens), closes), max(opens - limit, 0.0)


@inlined
def advance(s: State, route: Record, source: int, target: int, node: int, opens: int, closes: int) -> None:
    """Extend the clocks of `source` over a leg into those of `target`, which has the terms of `node`.

    A stop has its own windows. Elsewhere the vehicle arrives by `closes` and then waits for `opens`.
    """
    run, a, b, terms = s.run[0], s.nodes[source], s.nodes[target], s.terms[node]
    leg = _leg(s, route, a.place, b.place)
    no_road = leg[1] if leg[0] + leg[1] > run.no_road else 0.0
    continues = b.group >= 0 and b.group == a.group
    if run.one_clock:
        old, new = s.clocks[source, AHEAD, 0], s.clocks[target, AHEAD, 0]
        arrive = after_driving(s, route, SLOW, old[TIME] + leg[0], leg[1])
        opens = opening(s, node, arrive - _NOISE) if node < run.stops else opens
        start, late = max(min(arrive, closes), opens), old[LATE] + no_road + max(arrive - closes, 0.0)
        new[TIME], new[LATE], b.start, b.late_before = start, late, start, ticks(late)
        new[FEE] = b.fee = old[FEE] + (_fee(terms, start) if run.late_costs and not continues else 0.0)
        return
    last, least_start, least_late, least_fee = unsigned(s.clocks.shape[3] - 1), NEVER, NEVER, NEVER
    rests = s.breaks[route.vehicle]
    for taken in range(route.breaks + 1):
        s.clocks[target, AHEAD, unsigned(taken), LATE] = NEVER
    for had in range(route.breaks + 1):
        old = s.clocks[source, AHEAD, unsigned(had)]
        taken, free, missed = had, old[last] + leg[0], old[LATE] + no_road
        while missed < NEVER:
            rest, final = rests[unsigned(taken)], continues or taken == route.breaks
            if final or free <= rest.closes + _NOISE:
                arrive = _drive(s, route, old, leg, rests[had:taken])
                opens = opening(s, node, arrive - _NOISE) if node < run.stops else opens
                start, late = max(min(arrive, closes), opens), missed + max(arrive - closes, 0.0)
                fee = old[FEE] + (_fee(terms, start) if run.late_costs and not continues else 0.0)
                new = s.clocks[target, AHEAD, unsigned(taken)]
                if late < new[LATE] or (late == new[LATE] and (start, fee) < (new[last], new[FEE])):
                    new[LATE], new[FEE] = late, fee
                    for index in range(TIME, len(new)):
                        new[unsigned(index)] = max(min(s.arrivals[unsigned(index)], closes), opens)
                    least_start, least_late = min(least_start, start), min(least_late, late)
                    least_fee = min(least_fee, fee)
                # A break that opens only after the next service is better taken on a later leg.
                if final or (start + s.service[b.place] <= rest.opens and b.group < 0):
                    break
            if rest.closes >= route.earliest:
                free = max(free, rest.opens)
                missed, free = missed + max(free - rest.closes, 0.0), free + rest.duration
            taken += 1
    b.start, b.late_before, b.fee = least_start, ticks(least_late), least_fee


@inlined
def retreat(s: State, route: Record, source: int, target: int, node: int, opens: int, closes: int) -> None:
    """Work out the latest starts at `target`, which has the terms of `node`, from those at `source`.

    These guide the search and never decide what is valid, so breaks in traffic are only approximated.
    """
    run, a, b = s.run[0], s.nodes[target], s.nodes[source]
    service, slow, usual = _leg(s, route, a.place, b.place)
    if run.one_clock:
        old, new = s.clocks[source, BEHIND, 0], s.clocks[target, BEHIND, 0]
        start, late = _latest(
            s, node, after_driving(s, route, SLOW, old[TIME], -slow) - service, opens, closes
        )
        new[TIME], new[LATE] = start, old[LATE] + late
        a.latest, a.late_after = start + 1 - _NOISE, new[LATE]
        return
    continues = b.group >= 0 and b.group == a.group
    last, most_start, least_late = unsigned(s.clocks.shape[3] - 1), -NEVER, NEVER
    for had in range(route.breaks + 1):
        new = s.clocks[target, BEHIND, unsigned(had)]
        new[LATE], resting, rested_from, leave_by = NEVER, 0.0, -NEVER, NEVER
        for taken in range(had, had + 1 if continues else route.breaks + 1):
            rest, old = s.breaks[route.vehicle, unsigned(max(taken - 1, 0))], s.clocks[source, BEHIND, taken]
            if taken > had and rest.closes >= route.earliest:
                leave_by = min(leave_by, rest.closes - resting)
                resting, rested_from = resting + rest.duration, max(rested_from, rest.opens) + rest.duration
            slowly, start, late = NEVER, 0.0, 0.0
            for index in range(TIME, len(old)):
                arrive = max(old[unsigned(index)], rested_from) - resting
                start = min(after_driving(s, route, USUAL, arrive, -usual), slowly, leave_by) - service
                if index + 1 < len(old):
                    slowly = after_driving(s, route, SLOW, arrive, -slow)
                start, late = _latest(s, node, start, opens, closes)
                s.arrivals[unsigned(index)] = start
            late += old[LATE] + max(rested_from - old[last], 0.0)
            if late < new[LATE] or (late == new[LATE] and start > new[last]):
                new[LATE] = late
                for index in range(TIME, len(new)):
                    new[unsigned(index)] = s.arrivals[unsigned(index)]
        most_start, least_late = max(most_start, new[TIME]), min(least_late, new[LATE])
    a.latest, a.late_after = most_start + 1 - _NOISE, least_late


@inlined
def set_off(s: State, route: Record, target: int, depart: float) -> None:
    """Start the clocks of a route."""
    for taken in range(route.breaks + 1):
        s.clocks[target, AHEAD, taken, LATE] = NEVER
    clock = s.clocks[target, AHEAD, 0]
    clock[LATE] = clock[FEE] = 0
    for index in range(TIME, len(clock)):
        clock[index] = depart - s.leads[route.vehicle, index - TIME]


@inlined
def be_back(s: State, route: Record, target: int, deadline: float) -> None:
    """Set the latest times at the end of a route. A vehicle that is back before a break opens is excused."""
    for taken in range(route.breaks + 1):
        clock = s.clocks[target, BEHIND, taken]
        clock[LATE] = 0
        for index in range(TIME, len(clock)):
            clock[index] = min(deadline, s.breaks[route.vehicle, taken].excused_by)


@inlined
def meet(s: State, route: Record, source: int, node: int) -> tuple[float, float, float]:
    """Join the clocks of `source` to the rest of the route after `node`.

    Return the whole route's lateness, and the cost of lateness and the time at `source`.
    """
    last, best_late, best_fee, best_time = s.clocks.shape[3] - 1, NEVER, 0.0, 0.0
    for taken in range(route.breaks + 1):
        ahead, behind = s.clocks[source, AHEAD, unsigned(taken)], s.clocks[node, BEHIND, unsigned(taken)]
        if ahead[LATE] < NEVER:
            late = 0.0
            for index in range(TIME, last + 1):
                late = max(late, ahead[unsigned(index)] - behind[unsigned(TIME + last - index)])
            late, time = float(ticks(late + ahead[LATE] + behind[LATE])), ahead[unsigned(last)]
            dearer = ahead[FEE] - best_fee + route.time_cost * (time - best_time)
            if late < best_late or (late == best_late and (dearer < 0 or (not dearer and time < best_time))):
                best_late, best_fee, best_time = late, ahead[FEE], time
    return best_late, best_fee, best_time
