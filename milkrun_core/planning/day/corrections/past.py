"""Divides a route into what is over and what lies ahead, and goes on from there."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from milkrun_core.model.values import Place
from milkrun_core.planning.day.corrections.work import Correction
from milkrun_core.planning.route.build import build_schedule, retrace
from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.loads import trip_goods
from milkrun_core.planning.route.passes import fewest_passes, needed_reloads
from milkrun_core.planning.route.schedule import (
    LATEST,
    NO_TIME,
    PLANNED,
    Call,
    Kind,
    Load,
    Schedule,
    Visit,
    exceeds,
    goods_for,
    total,
    trips_of,
)
from milkrun_core.planning.travel.roads import Leg, NoConnection


@dataclass
class Divided:
    """A route as the visits that are over, in the order in which they were made, and the calls ahead."""

    vehicle: str
    past: list[Visit]
    ahead: list[Call]
    rearranged: bool = False
    """The order is no longer the plan's."""
    extra_goods: list[Call] = field(default_factory=list)
    """Deliveries whose goods must be aboard, though the plan did not load them for the present trip."""


def still_open(visit: Visit, now: float) -> Call:
    """The call of a visit that is not over. It starts no sooner than the moment at which it was planned."""
    opens = visit.window[0] if visit.window else 0.0
    return visit.purpose._replace(not_before=min(visit.not_before, now) if visit.not_before > opens else 0.0)


def over_by(visit: Visit, moment: float) -> Visit:
    """The visit, known to be over by a moment if not sooner."""
    return visit._replace(done_by=moment if visit.done_by is None else min(visit.done_by, moment))


def no_longer_overdue(visit: Visit) -> Visit:
    """A visit that is known to be over. The wait for that news has not held the vehicle up."""
    delays = tuple(holdup for holdup in visit.leg.holdups if any(holdup[1]))
    return visit if delays == visit.leg.holdups else visit._replace(leg=visit.leg._replace(holdups=delays))


def as_pass(visit: Visit) -> Visit:
    """A visit at which the vehicle arrives as planned, but has nothing to do."""
    return Visit(Call.past(visit.id, visit.place), visit.place, visit.leg, 0.0, done_by=visit.done_by)


def divide(work: Correction, vehicle: str, count: int, by: float, *, skip: int | None = None) -> Divided:
    """Take the first `count` visits as over `by` a time, and all that are reported. Leave out `skip`.

    Under `tracking: reported`, the customers among the first visits stay open unless they are reported.
    """
    schedule, route = work.day.schedules.get(vehicle), Divided(vehicle, [], [])
    if schedule is None:
        return route
    over = _known_over(work.day, schedule, count) if vehicle in work.day.tracked else set(range(count))
    for at, (visit, times) in enumerate(zip(schedule.visits, schedule.times, strict=True)):
        if at == skip:
            if route.ahead:  # The calls around it may have no other connection.
                route.ahead.append(Call.past(visit.id, visit.place))
                route.rearranged = True
        elif at in over or visit.report:
            if visit.done_by is None and not visit.report and visit.window:
                work.presumed[visit.id] = None
            if visit.done_by is None and vehicle in work.day.tracked:
                visit = no_longer_overdue(visit)
            held = visit.held if times.leave[LATEST] <= by else None
            route.past.append(
                visit._replace(done_by=by if visit.done_by is None else visit.done_by, held=held)
            )
            route.rearranged |= bool(route.ahead)
            if visit.kind is Kind.RELOAD:
                route.extra_goods = [call for call in route.ahead if call.needs_goods]
        else:
            route.ahead.append(still_open(visit, work.now))
    return route


def _known_over(day: Day, schedule: Schedule, count: int) -> set[int]:
    """Which of its first `count` visits a tracked vehicle must have made, to be at the next one."""
    visits, over = schedule.visits, set(range(min(count, schedule.confirmed)))
    target = visits[count].call if count < len(visits) else None
    skipped = reloaded = False
    for at in range(schedule.confirmed, count):
        visit = visits[at]
        if visit.kind is Kind.RELOAD:
            reloaded = not skipped or reloaded or not _could_serve(day, schedule, target)
            over |= {at} if reloaded else set()
        elif (
            visit.kind is Kind.COLLECT and target and (target.id, target.kind) == (visit.id, Kind.DROP)
        ) or (visit.kind is Kind.PASS and not skipped):
            over.add(at)
        else:
            skipped = True
    return over


def _could_serve(day: Day, schedule: Schedule, call: Call | None) -> bool:
    """Whether a vehicle can have made a call of a later trip without reloading."""
    if call is None or call.kind is Kind.RELOAD or not call.needs_goods:
        return True
    trips = trips_of(schedule.calls[: schedule.confirmed])
    parked = len(trips) == 1 and day.setup.base(schedule.vehicle).starts_parked
    if parked or day.setup.instance.goods == "dedicated":
        return False
    delivered = trip_goods(day.setup, [*schedule.calls[trips[-1].start : schedule.confirmed], call]).delivered
    return not (schedule.loads and any(map(exceeds, delivered, schedule.loads[len(trips) - 1])))


def leg_between(day: Day, vehicle: str, origin: Place, place: Place) -> Leg | None:
    """The leg from one place to another, or None if the matrices know no way."""
    try:
        return day.roads_of(vehicle).legs([origin], place)[0]
    except NoConnection:
        return None


def go_on(work: Correction, route: Divided, since: float) -> None:
    """Settle the past of a route, and time the calls ahead from the moment `since`."""
    name, old = route.vehicle, work.day.schedules.get(route.vehicle)
    past = _with_possible_breaks(_linked(work.day, name, route.past))
    bounds = [old.depart if old else since, since]
    bounds += [
        time for one in past[:1] for time in (one.leg.arrived, one.begun_by, one.done_by) if time is not None
    ]
    depart = min(bounds)
    loads = _loads(work, route, old)
    if name in work.day.broken and not (old and old.home):
        work.rewrite(name, depart, past, None, loads)
        return
    try:
        schedule = continued(work, route, past, depart, loads, since)
    except NoConnection:
        # The matrices know no way on from there, so the vehicle is taken to be back on its planned way.
        past += _back_on_the_way(work, route, since)
        schedule = continued(work, route, past, depart, loads, since)
    if schedule is None:
        return
    # Timing the route again at `now` would give the same, if that is when the vehicle goes on.
    just_left = since == work.now and bool(past) and past[-1].left_at == since and past[-1].held is None
    if just_left and all(call.serves for call in route.ahead) and not work.day.has_promises:
        work.put(name, schedule)
    else:
        work.rewrite(name, depart, schedule.visits, schedule.home, schedule.loads)


def continued(
    work: Correction,
    route: Divided,
    past: Sequence[Visit],
    depart: float,
    loads: Sequence[Load],
    since: float,
) -> Schedule | None:
    """The schedule that makes the calls ahead after the visits of the `past`. It raises `NoConnection`."""
    day, name = work.day, route.vehicle
    place, ready = day.setup.base(name).start, depart
    if past:
        place, ready = past[-1].place, retrace(day.setup, name, depart, past, None).back[PLANNED]
    commitment = Commitment(name, since, place, ready, depart, tuple(past), loads=tuple(loads), loaded_at=0.0)
    if route.rearranged:
        schedule = fewest_passes(
            day, commitment, needed_reloads(day, commitment, _dropping_in_time(route.ahead))
        )
    else:
        schedule = build_schedule(day, commitment, route.ahead)
    if schedule is None:
        return None
    ahead = (visit._replace(promised_from=None) for visit in schedule.visits[len(past) :])
    return replace(schedule, visits=(*past, *ahead))


def _dropping_in_time(calls: Sequence[Call]) -> list[Call]:
    """The calls, with each shipment put down before the next reload after its collection."""
    ordered = list(calls)
    for drop in (call for call in calls if call.kind is Kind.DROP):
        at = ordered.index(drop)
        collected = [
            n for n, call in enumerate(ordered[:at]) if (call.id, call.kind) == (drop.id, Kind.COLLECT)
        ]
        reloads = [n for n in range(max(collected, default=0), at) if ordered[n].kind is Kind.RELOAD]
        if reloads:
            ordered.insert(reloads[0], ordered.pop(at))
    return ordered


def _back_on_the_way(work: Correction, route: Divided, since: float) -> list[Visit]:
    """A pass, in no time, at a place from which the plan goes on; and passes wherever it then went."""
    day, name, visits = work.day, route.vehicle, work.visits(route.vehicle)
    base, done = day.setup.base(name), day.schedules[name].confirmed if visits else 0
    origin = visits[done - 1] if done else None
    who, place = (origin.id, origin.place) if origin else (base.start_id, base.start)
    wanted = [call._replace(not_before=0.0) for call in route.ahead if call.passing is None]
    route.ahead, route.rearranged = [], True
    if not visits and base.end is not None:
        who, place = base.end_ids[0], base.end
    for visit in visits[done:]:
        route.ahead.append(visit.call if visit.call in wanted else Call.past(visit.id, visit.place))
        if visit.call in wanted:
            wanted.remove(visit.call)
    return [Visit(Call.past(who, place), place, Leg(NO_TIME, 0.0), 0.0, done_by=since)]


def _linked(day: Day, vehicle: str, past: Sequence[Visit]) -> list[Visit]:
    """The visits, each with the leg from the one before it. Breaks stay at their place in the order."""
    planned = day.schedules[vehicle].visits if vehicle in day.schedules else ()
    start = day.setup.base(vehicle).start
    origins = [start, *(visit.place for visit in planned)]
    linked, origin = list[Visit](), start
    for at, visit in enumerate(past):
        if at < len(planned) and (origins[at], planned[at].place) == (origin, visit.place):
            leg = planned[at].leg
            if leg.holdups != visit.leg.holdups:
                leg = leg._replace(holdups=visit.leg.holdups)
        else:  # The vehicle has driven there, even if the matrices know no way.
            leg = leg_between(day, vehicle, origin, visit.place) or Leg(NO_TIME, 0.0)
            leg = leg._replace(rests=planned[at].leg.rests if at < len(planned) else (), opens=0.0)
        if visit.begun_by is not None and linked:  # A late report may have put another visit before it.
            visit = visit._replace(begun_by=max(visit.begun_by, linked[-1].done_by or 0.0))
        arrived = visit.leg.arrived
        if arrived is not None and linked:
            arrived = max(arrived, linked[-1].left_at or 0.0)
        unchanged = leg is visit.leg and arrived == leg.arrived
        linked.append(visit if unchanged else visit._replace(leg=leg._replace(arrived=arrived)))
        origin = visit.place
    return linked


def _with_possible_breaks(past: Sequence[Visit]) -> list[Visit]:
    """The visits, less the first break for which the reports leave no time, and all after it."""
    kept, free, possible = [], 0.0, True
    for visit in past:
        there, rests = visit.done_by if visit.leg.arrived is None else visit.leg.arrived, []
        for rest in visit.leg.rests:
            free = max(free, rest.opens) + rest.duration
            possible = possible and not (there is not None and exceeds(free, there))
            rests += [rest] if possible else []
        unchanged = len(rests) == len(visit.leg.rests)
        kept.append(visit if unchanged else visit._replace(leg=visit.leg._replace(rests=tuple(rests))))
        free = max(free, visit.left_at or 0.0)
    return kept


def _loads(work: Correction, route: Divided, old: Schedule | None) -> list[Load]:
    """What each trip left with. Where the reports show that the plan's load cannot be right, they hold."""
    setup, trips = work.day.setup, trips_of(route.past)
    capacity, dedicated = setup.fleet[route.vehicle].capacity or (), setup.instance.goods == "dedicated"
    loads = list(old.loads if old else ())
    if route.rearranged:
        loads = loads[: len(trips)]
    if dedicated and route.extra_goods:
        more = _take_aboard(work, route, old, len(trips) - 1)
        if len(trips) <= len(loads):
            wanted = total([loads[len(trips) - 1], *more], setup.dimensions)
            loads[len(trips) - 1] = tuple(map(min, wanted, capacity))
    for number, trip in enumerate(trips[: len(loads)]):
        delivered, rise, _ = trip_goods(setup, [route.past[at].call for at in trip])
        room = [most - more for most, more in zip(capacity, rise, strict=True)]
        if any(map(exceeds, delivered, loads[number])) or any(map(exceeds, loads[number], room)):
            loads[number] = tuple(map(max, delivered, map(min, loads[number], room)))
    return loads


def _take_aboard(work: Correction, route: Divided, old: Schedule | None, trip: int) -> list[Load]:
    """Add a route's extra goods to the dedicated cargo of a trip, and return those that it did not hold."""
    planned = goods_for(old, trip) if old and trip < len(trips_of(old.calls)) else {}
    cargo, more = dict(work.day.cargo.get((route.vehicle, trip), planned)), []
    made = [visit.call for visit in route.past[trips_of(route.past)[-1].start :]]
    for who in dict.fromkeys(call.id for call in route.extra_goods):
        calls = [*made, *route.ahead[: trips_of(route.ahead)[0].stop]]
        needed = total(
            (call.quantity for call in calls if call.id == who and call.needs_goods),
            work.day.setup.dimensions,
        )
        held = work.day.setup.padded(cargo.get(who, ()))
        more.append(tuple(max(0.0, wanted - had) for wanted, had in zip(needed, held, strict=True)))
        cargo[who] = tuple(map(max, needed, held))
    work.change(cargo={**work.day.cargo, (route.vehicle, trip): cargo})
    return more
