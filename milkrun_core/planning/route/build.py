"""Turns a vehicle's calls into a schedule: its departure, its breaks, its windows and all its times."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from milkrun_core.model.values import Place
from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.loads import trip_loads
from milkrun_core.planning.route.plugin_rules import surcharge
from milkrun_core.planning.route.schedule import (
    NO_TIME,
    PLANNED,
    Bounds,
    Call,
    Kind,
    Load,
    RouteCost,
    Schedule,
    Times,
    Visit,
    trips_of,
)
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.route.timing import OpenStop, Timetable, breaks_owed, choose, first_met
from milkrun_core.planning.route.walk import crisp, drive, serve, walk
from milkrun_core.planning.travel.roads import Leg


def build_schedule(
    day: Day, commitment: Commitment, calls: Sequence[Call], choice: Timetable | None = None
) -> Schedule | None:
    """The schedule that makes `calls` after the committed stops, late or not; None for an idle vehicle.

    It raises `NoConnection`. A released stop that is not called at first, where it is, becomes a pass,
    but a released reload stays a reload.
    """
    if commitment.depart is None and not any(call.serves for call in calls):
        return None
    setup, vehicle, released = day.setup, commitment.vehicle, commitment.released
    if commitment.homeward and not any(call.serves for call in calls):
        return day.schedules[vehicle]
    if released and commitment.reloading:
        onward = list(calls[1:] if calls and calls[0] == Call.past(released.id, released.place) else calls)
        calls = calls if onward[:1] == [released.call] else [released.call, *onward]
    places = [day.place_of(call) for call in calls]
    if released and not (calls and (calls[0].id, places[0]) == (released.id, released.place)):
        calls, places = [Call.past(released.id, released.place), *calls], [released.place, *places]
    *legs, home = day.roads_of(vehicle).legs([commitment.place, *places], setup.base(vehicle).end)
    if released:
        legs[0] = released.leg
    openings = [commitment.now] * len(calls)
    for trip in trips_of(calls)[1:]:
        openings[trip.start - 1] = max(commitment.now, _release(day, calls[trip.start : trip.stop]))
    if commitment.reloading:
        openings[0] = max(openings[0], commitment.held_until)
    stops = [_open_stop(day, *stop) for stop in zip(calls, places, legs, openings, strict=True)]
    if released and released.rested:
        stops[0] = stops[0]._replace(visit=stops[0].visit._replace(rested=released.rested))
    if choice is None:
        ready = ready_for(day, commitment, calls)
        choice = choose(setup, commitment, ready, stops, home, day.deadline(vehicle))
    rests = [(choice.breaks.get(rest.number), rest) for rest in breaks_owed(setup, commitment)]

    def rested(leg: Leg, number: int) -> Leg:
        taken = tuple(rest for on, rest in rests if on == number)
        return leg._replace(rests=leg.rests + taken) if taken else leg

    depart = choice.depart if commitment.depart is None else commitment.depart
    visits, envelope = list(commitment.committed), setup.envelope
    times, clock = _walked(setup, vehicle, depart, visits)
    for stop in stops:
        leg = rested(stop.visit.leg, len(visits))
        arrive = drive(envelope, clock, leg)
        visits.append(_in_window(stop, leg, arrive[PLANNED]))
        times.append(serve(envelope, arrive, visits[-1]))
        clock = times[-1].leave
    home = rested(home, len(visits))
    back = drive(envelope, clock, home)
    return _priced(setup, vehicle, depart, visits, home, times, back, commitment.loads)


def retrace(
    setup: Setup,
    vehicle: str,
    depart: float,
    visits: Sequence[Visit],
    home: Leg | None,
    loads: Sequence[Load] = (),
) -> Schedule:
    """The schedule of visits that are all settled already, with the `loads` of the trips that have begun."""
    times, clock = _walked(setup, vehicle, depart, visits)
    back = clock if home is None else drive(setup.envelope, clock, home)
    return _priced(setup, vehicle, depart, visits, home, times, back, loads)


def _walked(
    setup: Setup, vehicle: str, depart: float, visits: Sequence[Visit]
) -> tuple[list[Times[Bounds]], Bounds]:
    """The times of some visits, and when the last is left. What the vehicle's last route shares is reused."""
    times: list[Times[Bounds]] = []
    last = setup.envelope.last_timed.get(vehicle)
    if last and last.depart == depart:
        for visit, known, at in zip(visits, last.visits, last.times, strict=False):
            if visit is not known and visit != known:
                break
            times.append(at)
    clock = times[-1].leave if times else crisp(setup.envelope, depart)
    further, clock = walk(setup.envelope, clock, visits[len(times) :], None)
    return times + further, clock


def ready_for(day: Day, commitment: Commitment, calls: Sequence[Call]) -> float:
    """The earliest that a vehicle can set off. It loads once the goods of its first trip are there."""
    release = _release(day, calls[: trips_of(calls)[0].stop]) if commitment.loaded_at is None else 0.0
    loaded = release + day.setup.base(commitment.vehicle).loading
    return max(commitment.ready, loaded) if release else commitment.ready


def _release(day: Day, calls: Sequence[Call]) -> float:
    return max((day.book[call.id].release or 0.0 for call in calls if call.serves), default=0.0)


def _open_stop(day: Day, call: Call, place: Place, leg: Leg, opening: float) -> OpenStop:
    waits_until, call = call.not_before, call._replace(not_before=0.0) if call.not_before else call
    if not call.serves:
        opening = max(opening, waits_until)
        service = day.service_of(call) if call.kind is Kind.RELOAD else NO_TIME
        return OpenStop(Visit(call, place, leg, opening, service), [(opening, math.inf)])
    terms, rules = day.terms_of(call), day.book[call.id].rules
    waits_until = max(waits_until, terms.promised_from)
    promised_from = waits_until if waits_until > opening else None
    opening = max(opening, waits_until)
    visit = Visit(
        call,
        place,
        leg,
        opening,
        terms.service,
        late_cost=terms.late_cost,
        due=terms.due,
        rules=rules,
        promised_from=promised_from,
    )
    return OpenStop(
        visit, [(max(opens, opening), last) for opens, last in terms.spans], terms.late_after, terms
    )


def _in_window(stop: OpenStop, leg: Leg, arrive: float) -> Visit:
    """The visit, in the first window that the planned corner can meet."""
    visit, call = stop.visit, stop.visit.call
    terms = stop.terms
    if terms is None:
        return visit._replace(leg=leg)
    window = call.window or terms.windows[stop.spans.index(first_met(stop.spans, arrive))]
    return visit._replace(
        call=call._replace(window=None) if call.window else call,
        leg=leg,
        window=window,
        not_before=max(window[0], visit.not_before),
        grace=terms.grace if window == terms.windows[-1] else 0.0,
    )


def _priced(
    setup: Setup,
    vehicle: str,
    depart: float,
    visits: Sequence[Visit],
    home: Leg | None,
    times: Sequence[Times[Bounds]],
    back: Bounds,
    fixed: Sequence[Load],
) -> Schedule:
    terms = setup.fleet[vehicle]
    duration = back[PLANNED] - depart + setup.base(vehicle).loading
    driven = sum(visit.leg.cost for visit in visits) + (home.cost if home else 0.0)
    lateness = sum(
        visit.late_cost * max(0.0, setup.judged(at)[PLANNED] - visit.window[1])
        for visit, at in zip(visits, times, strict=True)
        if visit.late_cost and visit.window
    )
    price = RouteCost(driven * setup.rate(vehicle), terms.fixed_cost, terms.time_cost * duration, lateness)
    loads = trip_loads(setup, vehicle, [visit.call for visit in visits], fixed)
    schedule = Schedule(vehicle, depart, tuple(visits), home, tuple(times), back, duration, price, loads)
    setup.envelope.last_timed[vehicle] = schedule
    more = surcharge(setup, schedule)
    return replace(schedule, price=price._replace(rules=more)) if more else schedule
