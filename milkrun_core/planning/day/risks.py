"""The one verdict on a day: every limit that is missed, every order that is lost, and who is overdue."""

from __future__ import annotations

from collections.abc import Iterator

from milkrun_core.model.mission import Risk
from milkrun_core.planning.day.corrections import awaited_report, collections_aboard
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.limits import as_shown, planned_limits
from milkrun_core.planning.route.promises import promises_of
from milkrun_core.planning.route.rules import maxima
from milkrun_core.planning.route.schedule import PLANNED, Schedule, exceeds, trips_of
from milkrun_core.planning.route.setup import Setup


def risks_of(day: Day, now: float, *, as_planned: bool = False) -> tuple[Risk, ...]:
    """Everything that is wrong with a day at the local time `now`.

    Limits are judged in the mission's own arithmetic, or with `as_planned` in the times of planning.
    """
    found = list(_lost(day))
    for name in day.setup.fleet:
        schedule = day.schedules.get(name)
        if schedule is not None:
            found += _overdue(day, schedule, now)
            found += _stranded(day, schedule)
            found += _missed(day.setup, schedule, as_planned or day.setup.arithmetic.name == "ofn")
            found += _broken_promises(day, schedule)
    return tuple(found)


def risks_since(previous: Day, day: Day, now: float, *, as_planned: bool = False) -> tuple[Risk, ...]:
    """The risks of a day, with `new` set on those that the `previous` one lacked, or that have grown."""
    risks, earlier = (risks_of(one, now, as_planned=as_planned) for one in (day, previous))
    known: dict[object, float] = {}
    for risk in earlier:
        known[_identity(risk)] = max(known.get(_identity(risk), 0.0), abs(risk.by or 0.0))

    def is_new(risk: Risk) -> bool:
        if _identity(risk) not in known:
            return True
        return risk.kind != "overdue" and exceeds(abs(risk.by or 0.0), known[_identity(risk)])

    return tuple(risk.model_copy(update={"new": True}) if is_new(risk) else risk for risk in risks)


def _identity(risk: Risk) -> object:
    return risk.kind, risk.customer or risk.vehicle, risk.limit


def _lost(day: Day) -> Iterator[Risk]:
    """The orders that stood accepted in this cycle, and are now on no route."""
    for who, reason in day.unserved.items():
        if who in day.failed:
            yield _failure(day, who)
        elif who in day.fetched:
            yield Risk(kind="stranded", vehicle=day.fetched[who], customer=who, reason=reason)
        elif who in day.accepted or who in day.dropped:
            yield Risk(kind="lost", customer=who, reason=reason)
        told = day.book[who].promised
        if told is not None and who not in day.failed and who not in day.collected:
            yield Risk(kind="promise", customer=who, limit=told[1])


def _failure(day: Day, who: str) -> Risk:
    risk = Risk(kind="failed", customer=who, reason=day.failed[who].words)
    for name, schedule in day.schedules.items():
        for stop, visit in enumerate(schedule.visits):
            if visit.id == who and visit.report and visit.report.failure is not None:
                risk = Risk(kind="failed", vehicle=name, customer=who, stop=stop, reason=visit.report.failure)
    return risk


def _overdue(day: Day, schedule: Schedule, now: float) -> Iterator[Risk]:
    name = schedule.vehicle
    awaited = awaited_report(schedule) if name in day.silent and name not in day.broken else None
    if awaited is not None and awaited.id_on(schedule) == day.silent[name].stop:
        since, stop = day.silent[name].since, awaited.stop
        customer = next((visit.id for visit in schedule.visits[stop : stop + 1] if visit.window), None)
        yield Risk(kind="overdue", vehicle=name, customer=customer, stop=stop, limit=since, by=now - since)


def _stranded(day: Day, schedule: Schedule) -> Iterator[Risk]:
    """The collections on a broken-down vehicle that nobody is sent to fetch."""
    name = schedule.vehicle
    for who in collections_aboard(schedule.visits) if schedule.home is None else ():
        fetchers = (call.source for one in day.schedules.values() for call in one.calls if call.id == who)
        if name not in fetchers and not (who in day.unserved and day.fetched.get(who) == name):
            reason = f"what {name} has collected there is still aboard"
            yield Risk(kind="stranded", vehicle=name, customer=who, reason=reason)


def _broken_promises(day: Day, schedule: Schedule) -> Iterator[Risk]:
    for promise in promises_of(day, schedule) if day.has_promises else ():
        if by := promise.missed_by:
            limit = promise.told[1] if by > 0 else promise.told[0]
            who = promise.customer
            yield Risk(
                kind="promise", vehicle=schedule.vehicle, customer=who, stop=promise.stop, limit=limit, by=by
            )


def _missed(setup: Setup, schedule: Schedule, as_planned: bool) -> list[Risk]:
    """The limits that a route misses."""
    known, key = schedule.known_limits, (setup, "missed", as_planned)
    if key not in known:
        shown = schedule if as_planned else as_shown(setup, schedule)
        known[key] = [*_late(setup, shown), *_unrested(setup, shown), *_overdriven(setup, shown)]
    missed: list[Risk] = known[key]
    return missed


def _late(setup: Setup, schedule: Schedule) -> Iterator[Risk]:
    name, visits = schedule.vehicle, schedule.visits
    for limit, spare in planned_limits(setup, schedule):
        if spare >= 0 or not exceeds(-spare, limit.grace):
            continue
        if limit.kind == "due":
            trip = next(trip for trip in trips_of(visits) if trip.stop == limit.leg)
            dues = {visits[at].id: due for at in trip if (due := visits[at].due) is not None}
            for who, due in dues.items():
                if exceeds(limit.time[PLANNED], due):
                    by = limit.time[PLANNED] - due
                    yield Risk(kind="due", vehicle=name, customer=who, stop=limit.leg, limit=due, by=by)
            continue
        customer = limit.subject if limit.kind == "window" else None
        most = setup.fleet[name].max_duration if limit.kind == "max_duration" else limit.latest
        yield Risk(kind=limit.kind, vehicle=name, customer=customer, stop=limit.leg, limit=most, by=-spare)


def _unrested(setup: Setup, schedule: Schedule) -> Iterator[Risk]:
    """The breaks that a route has no place for, though the driver is at work throughout their windows."""
    name, back = schedule.vehicle, schedule.back[PLANNED]
    taken = {rest.number for leg in schedule.legs for rest in leg.rests}
    taken = taken.union(*(visit.rested for visit in schedule.visits))
    began = schedule.depart - setup.base(name).loading
    for number, terms in enumerate(setup.fleet[name].breaks if schedule.home else ()):
        opens, closes = terms.window
        had = max(opens, setup.shift(name)[0]) + terms.duration <= began or exceeds(schedule.depart, closes)
        if number not in taken and not had and exceeds(back, closes):
            yield Risk(kind="break", vehicle=name, stop=len(schedule.visits), limit=closes, by=back - closes)


def _overdriven(setup: Setup, schedule: Schedule) -> Iterator[Risk]:
    most = setup.fleet[schedule.vehicle].max_driving
    if most is not None:
        driving = maxima.used(setup, schedule.legs, schedule.visits)["max_driving"]
        if exceeds(driving, most):
            yield Risk(kind="max_driving", vehicle=schedule.vehicle, limit=most, by=driving - most)
