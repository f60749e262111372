"""Brings a stored mission back to life, decision by decision, without solving anything."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from milkrun_core.model.errors import InputError
from milkrun_core.model.mission import Decision, Mission, Outcome, Plan, Route, Stop
from milkrun_core.planning.day.fleet import corrected
from milkrun_core.planning.day.freeze import freeze, settled
from milkrun_core.planning.day.overrule import pinned, target
from milkrun_core.planning.day.requests import granted
from milkrun_core.planning.day.state import MissionState
from milkrun_core.planning.route.build import build_schedule
from milkrun_core.planning.route.commitment import FrozenDay
from milkrun_core.planning.route.day import Day, empty_day
from milkrun_core.planning.route.passes import with_schedules
from milkrun_core.planning.route.schedule import Call, Kind, Schedule
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.route.timing import Timetable
from milkrun_core.planning.travel.roads import NoConnection
from milkrun_core.plugin.disturbance import Fact
from milkrun_core.plugin.vetting import disturbance_of, placement_of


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
    for number, decision in enumerate(mission.decisions, start=1):
        step = step_of(state, decision, f"decision {number}")
        state = step.after
        yield step


def step_of(state: MissionState, decision: Decision, label: str) -> Step:
    """What a stored decision did to the state before it."""
    before = state.at(max(decision.event.at, state.clock))
    today, later, who = _terms(before, decision)
    open_again = [entry.id for entry in decision.current.unserved] if who is None else [who]
    current = _overlay(label, freeze(today, before.now, *open_again), decision.current)
    if who is None and today.setup.instance.on_late == "serve":  # The lateness that it chose is allowed.
        allowed = replace(
            settled(current.day, before.now), schedules=today.schedules, unserved=today.unserved
        )
        current = replace(current, frozen=replace(current.frozen, day=allowed))
    steady = _overlay(f"{label}, later cycles", freeze(later, 0.0), decision.steady)
    after = replace(before, current=current.day, steady=steady.day).rewound(decision.clock)
    return Step(decision, before, state if decision.no_effect else after, current, steady, who)


def restore(mission: Mission) -> MissionState:
    """Where the mission stands after its last decision."""
    for step in replay(mission):
        state = step.after
    return state


def _terms(state: MissionState, decision: Decision) -> tuple[Day, Day, str | None]:
    """Both days with the terms and facts that a decision left in force, on the routes before it."""
    event = disturbance_of(state.setup.clock, decision.event)
    if isinstance(event, Fact):
        day = state.current if decision.no_effect else corrected(state.current, state.now, event).day
        stops = (stop for route in decision.current.routes for stop in route.stops)
        fetched = {stop.id: van for stop in stops if (van := stop.fetch_from) and van in day.broken}
        return replace(day, fetched=fetched | {**day.fetched}), state.steady, None
    (who, today, later), keeps = state.terms(event), state.keeps(event)
    refused = decision.outcome in (Outcome.DEFERRED, Outcome.REJECTED)
    if (placement := placement_of(event)) is not None:
        vehicle = target(state.current, who, placement)
        lasts = not (refused or event.once or decision.lasting is False) and who in state.steady.book
        steady = pinned(state.steady, who, vehicle) if lasts else state.steady
        return state.current if refused else pinned(state.current, who, vehicle), steady, who
    current, steady = granted(state.current, who, today), state.steady
    dropped = any(entry.id == who for entry in decision.current.unserved)
    if refused and (keeps or not dropped or freeze(current, state.now, who).delivered(who)):
        current = state.current
    if not event.once:
        steady = granted(steady, who, later)
        dropped = any(entry.id == who for entry in decision.steady.unserved)
        if (keeps or not dropped) and (decision.outcome == Outcome.REJECTED or decision.lasting is False):
            steady = state.steady
    return current, steady, who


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
    day = replace(frozen.day, schedules=with_schedules(frozen.day.schedules, changes), unserved=unserved)
    for name, schedule in day.schedules.items():
        for visit in schedule.visits:
            if visit.window and visit.id not in day.book:
                raise BrokenMission(f"{name} serves {visit.id}, which is not on the books", place=label)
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
    calls = [_call(day, stop) for stop in route.stops[len(committed) :]]
    choice = Timetable(route.depart, {rest.number: rest.leg for rest in route.breaks})
    schedule = build_schedule(day, commitment, calls, choice)
    if len(schedule.visits if schedule else ()) != len(route.stops):
        raise ValueError("it leaves out a leg that it is committed to, or serves nobody")
    return schedule


def _call(day: Day, stop: Stop) -> Call:
    """What a stored stop was meant to do."""
    if stop.passing:
        if not stop.place or not day.goes_to(stop.id, stop.place):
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
    return whole._replace(quantity=quantity, pickup=pickup, window=stop.window)
