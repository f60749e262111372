"""Brings a stored mission back to life, decision by decision, without solving anything."""

from __future__ import annotations

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import cast

from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Event
from milkrun_core.model.mission import Decision, Mission, Outcome, Plan, Route, Stop
from milkrun_core.planning.day.corrections import Noted, changed_terms, corrected, overruled
from milkrun_core.planning.day.freeze import freeze, settled
from milkrun_core.planning.day.overrule import pinned, target
from milkrun_core.planning.day.promises import with_promises
from milkrun_core.planning.day.requests import granted, too_late
from milkrun_core.planning.day.state import MissionState
from milkrun_core.planning.route.build import build_schedule
from milkrun_core.planning.route.commitment import Commitment, FrozenDay
from milkrun_core.planning.route.day import Day, empty_day
from milkrun_core.planning.route.passes import with_schedules
from milkrun_core.planning.route.schedule import Call, Kind, Schedule
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.route.timing import Timetable
from milkrun_core.planning.travel.roads import NoConnection
from milkrun_core.plugin.disturbance import Fact, Request
from milkrun_core.plugin.statements import Retracted
from milkrun_core.plugin.vetting import disturbance_of, placement_of, statements_of, subject_of


class BrokenMission(InputError):
    """A stored plan that cannot be what its instance and earlier decisions led to."""


@dataclass(frozen=True)
class Change:
    """A stored plan: the frozen day that it was made in, and the day that it gives."""

    label: str
    frozen: FrozenDay
    stated: Plan
    day: Day


@dataclass(frozen=True)
class Step:
    """The first plan, or a decision. `subject` is the customer of a request."""

    decision: Decision | None
    before: MissionState
    after: MissionState
    current: Change
    steady: Change
    subject: str | None = None


def replay(mission: Mission, arithmetic: str | None = None) -> Iterator[Step]:
    """The mission's first plan, then each decision. Raises `BrokenMission`."""
    setup = Setup(mission.instance, arithmetic or mission.arithmetic)
    first = _overlay("the plan", freeze(empty_day(setup), 0.0), mission.plan)
    state = MissionState.opening(first.day)
    yield Step(None, state, state, first, first)
    yield from replay_from(state, mission, 0)


def replay_from(state: MissionState, mission: Mission, done: int) -> Iterator[Step]:
    """The decisions that follow the first `done` of a mission, which led to `state`."""
    for number, decision in enumerate(mission.decisions[done:], start=done + 1):
        step = step_of(state, decision, f"decision {number}")
        state = step.after
        yield step


@contextmanager
def uncollected() -> Iterator[None]:
    """Collect no garbage while a long day is replayed, which would then take a third longer.

    The collector belongs to the whole process, so it is left alone where there are other threads.
    """
    enabled = gc.isenabled() and threading.active_count() == 1
    if enabled:
        gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def step_of(last: MissionState, decision: Decision, label: str) -> Step:
    """What a stored decision did to the state before it."""
    event = disturbance_of(last.setup.clock, decision.event)
    before = last.facing(event)[1]
    if isinstance(event, Fact):
        who, later = None, settled(last.steady, 0.0)
        current, after = _after_fact(before, event, decision, label)
    else:
        who, today, later = _terms(before, event, decision)
        current = _overlay(label, freeze(today, before.now, who), decision.current)
        current = replace(current, day=_remembering(before.current, current, who))
        after = replace(before, put_off=_put_off(before, event, decision))
        if current.day.book.get(who) is not before.current.book.get(who):
            after = replace(after, record=overruled(after.record, who))
    steady = _overlay(f"{label}, later cycles", freeze(later, 0.0), decision.steady)
    failed = {one: failure for one, failure in current.day.failed.items() if one in current.day.unserved}
    after = replace(after, current=replace(current.day, failed=failed))
    if decision.no_effect:
        after = _with_record(last, after.record[-1], before.cycle)
    elif before.cycle < last.cycle:
        after = replace(last, earlier={**last.earlier, before.cycle: replace(after, earlier={})})
    else:
        after = replace(after, steady=steady.day).rewound(decision.clock)
    return Step(decision, before, after, current, steady, who)


def _with_record(state: MissionState, noted: Noted, cycle: int) -> MissionState:
    """The state with a fact of some cycle on record that changed nothing. It may after a retraction."""
    noted = replace(noted, said=noted.said if cycle == state.cycle else (), vehicles=frozenset())
    return replace(state, record=(*state.record, noted))


def _after_fact(
    state: MissionState, fact: Fact, decision: Decision, label: str
) -> tuple[Change, MissionState]:
    """The plan that follows a fact, and the state with that fact on record."""
    old, now, dated = state.current, state.now, state.dated(fact)
    said, day, vehicles = statements_of(fact, old.setup.fleet), old, frozenset[str]()
    if not decision.no_effect:
        found = corrected(old, state.record, said, dated, now, decision.edition)
        day, vehicles = found.day, frozenset((*found.concerned, *found.taken_from))
    stops = (stop for route in decision.current.routes for stop in route.stops)
    fetched = {stop.id: van for stop in stops if (van := stop.fetch_from) and van in day.broken}
    day = replace(day, fetched=fetched | {**day.fetched})
    left_out = [entry.id for entry in decision.current.unserved]
    change = _overlay(label, freeze(day, now, *left_out), decision.current)
    if day.setup.instance.on_late == "serve":  # The lateness that it chose is allowed.
        allowed = replace(settled(change.day, now), schedules=day.schedules, unserved=day.unserved)
        change = replace(change, frozen=replace(change.frozen, day=allowed))
    change = replace(change, day=with_promises(change.day, decision.promised))
    mistakes = {one.event for one in said if isinstance(one, Retracted)}
    record = state.record
    if mistakes:
        record = tuple(replace(one, retracted=True) if one.id in mistakes else one for one in record)
    days = None if fact.id is None else (old, change.day)
    noted = Noted(
        fact.id, said, dated, now, vehicles, days, {} if mistakes else changed_terms(old, change.day)
    )
    return change, replace(state, record=(*record, noted))


def _remembering(old: Day, change: Change, who: str) -> Day:
    """The day after a request. If that has cost its own order, the dedicated goods stay where they are."""
    day = change.day
    if who not in day.unserved or who not in old.served:
        return day
    cargo = dict(day.cargo)
    for name, commitment in change.frozen.commitments.items():
        if commitment.cargo and who in commitment.cargo and name in day.schedules:
            cargo[name, commitment.trip_number] = commitment.cargo
    return replace(day, cargo=cargo, dropped=day.dropped | {who})


def _put_off(state: MissionState, request: Request, decision: Decision) -> tuple[Event, ...]:
    """The requests that wait for their stop to open again, after the decision on this one."""
    waiting = list(state.put_off)
    if decision.again:
        subjects = [subject_of(cast(Request, disturbance_of(state.setup.clock, one))) for one in waiting]
        if subject_of(request) in subjects:
            del waiting[subjects.index(subject_of(request))]
    elif decision.outcome in (Outcome.DEFERRED, Outcome.REJECTED) and placement_of(request) is None:
        who, terms, _ = state.terms(request)
        if too_late(state.current, state.now, who, terms):
            waiting.append(decision.event)
    return tuple(waiting)


@uncollected()
def restore(mission: Mission) -> MissionState:
    """Where the mission stands after its last decision."""
    for step in replay(mission):
        state = step.after
    return state


def _terms(state: MissionState, event: Request, decision: Decision) -> tuple[str, Day, Day]:
    """Whom a request is about, and both days on the terms that it left in force, with the old routes."""
    (who, today, later), keeps = state.terms(event), state.keeps(event)
    refused = decision.outcome in (Outcome.DEFERRED, Outcome.REJECTED)
    if (placement := placement_of(event)) is not None:
        vehicle = target(state.current, who, placement)
        lasts = not (refused or event.once or decision.lasting is False) and who in state.steady.book
        steady = pinned(state.steady, who, vehicle) if lasts else state.steady
        return who, state.current if refused else pinned(state.current, who, vehicle), steady
    current, steady = granted(state.current, who, today), state.steady
    dropped = any(entry.id == who for entry in decision.current.unserved)
    if refused and (keeps or not dropped or freeze(current, state.now, who).delivered(who)):
        current = state.current
    if not event.once:
        steady = granted(steady, who, later)
        dropped = any(entry.id == who for entry in decision.steady.unserved)
        if (keeps or not dropped) and (decision.outcome == Outcome.REJECTED or decision.lasting is False):
            steady = state.steady
    return who, current, steady


def _overlay(label: str, frozen: FrozenDay, stated: Plan) -> Change:
    changes: dict[str, Schedule | None] = {}
    for route in stated.routes:
        try:
            if route.vehicle not in frozen.commitments or route.vehicle in changes:
                raise ValueError("is no vehicle of the fleet, or has two routes")
            changes[route.vehicle] = _schedule(frozen, route)
        except (ValueError, NoConnection) as error:
            raise BrokenMission(f"{route.vehicle}: {error}", place=label) from None
    unserved = {entry.id: entry.reason for entry in stated.unserved}
    day = frozen.day
    if changes or unserved or day.unserved:
        day = replace(day, schedules=with_schedules(day.schedules, changes), unserved=unserved)
    for name, schedule in day.schedules.items():
        if not schedule.customers <= day.book.keys():
            who = min(schedule.customers - day.book.keys())
            raise BrokenMission(f"{name} serves {who}, which is not on the books", place=label)
    return Change(label, frozen, stated, day)


def _schedule(frozen: FrozenDay, route: Route) -> Schedule | None:
    day, commitment = frozen.day, frozen.commitments[route.vehicle]
    committed = [(visit.id, visit.kind is Kind.PASS) for visit in commitment.committed]
    stated = [(stop.id, stop.passing) for stop in route.stops]
    if stated[: len(committed)] != committed or (commitment.finished and stated != committed):
        names = ", ".join(who for who, _ in committed) or "none"
        raise ValueError(f"its committed stops ({names}) have changed")
    if commitment.finished:
        return day.schedules.get(route.vehicle)
    calls = [_call(day, commitment, stop) for stop in route.stops[len(committed) :]]
    choice = Timetable(route.depart, {rest.number: rest.leg for rest in route.breaks})
    schedule = build_schedule(day, commitment, calls, choice)
    if len(schedule.visits if schedule else ()) != len(route.stops):
        raise ValueError("it leaves out a leg that it is committed to, or serves nobody")
    return schedule


def _call(day: Day, commitment: Commitment, stop: Stop) -> Call:
    """What a stored stop was meant to do."""
    if stop.passing:
        heading = commitment.released and (commitment.released.id, commitment.released.place)
        if not stop.place or not (day.goes_to(stop.id, stop.place) or heading == (stop.id, stop.place)):
            raise ValueError(f"it passes {stop.id} at {stop.place}, where the old plan did not go")
        return Call.past(stop.id, stop.place)
    if stop.reload:
        if stop.id not in day.setup.depots:
            raise ValueError(f"it reloads at {stop.id}, which is no depot")
        return Call(stop.id, kind=Kind.RELOAD)
    if stop.id not in day.book:
        raise ValueError(f"it serves {stop.id}, which is not on the books")
    if stop.drop and len(day.calls(stop.id)) == 1:
        raise ValueError(f"it puts down {stop.id}, which is no shipment")
    whole = day.calls(stop.id)[stop.drop]
    if stop.window not in day.terms_of(whole).windows:
        raise ValueError(f"{list(stop.window or ())} is not one of the windows of {stop.id}")
    quantity, pickup = stop.quantity or whole.quantity, stop.pickup or whole.pickup
    return whole._replace(
        quantity=quantity, pickup=pickup, window=stop.window, not_before=stop.waits_until or 0.0
    )
