"""Brings a stored mission back to life, decision by decision, without solving anything."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from milkrun_core.files.events import parse_event
from milkrun_core.model.errors import InputError
from milkrun_core.model.mission import Decision, Mission, Outcome, Plan, Route
from milkrun_core.planning.amend import with_tours
from milkrun_core.planning.attempt import granted
from milkrun_core.planning.correct import corrected
from milkrun_core.planning.freeze import Scene, freeze
from milkrun_core.planning.roads import NoConnection
from milkrun_core.planning.schedule import schedule
from milkrun_core.planning.state import State
from milkrun_core.planning.tour import Call, Tour
from milkrun_core.planning.world import Day, World
from milkrun_core.plugin.disturbance import Fact


class BrokenMission(InputError):
    """A stored plan that cannot be what its instance and earlier decisions led to."""


@dataclass(frozen=True)
class Change:
    """A stored plan: the scene that it was made in, and the day that it gives."""

    label: str
    scene: Scene
    stated: Plan
    day: Day


@dataclass(frozen=True)
class Step:
    """The first plan, or a decision. `subject` is the customer of a request."""

    decision: Decision | None
    before: State
    after: State
    current: Change
    steady: Change
    subject: str | None = None


def replay(mission: Mission, arithmetic: str | None = None) -> Iterator[Step]:
    """The mission's first plan, then each decision. Raises `BrokenMission`."""
    world = World(mission.instance, arithmetic or mission.arithmetic)
    first = _overlay("the plan", freeze(world, world.empty_day(), 0.0), mission.plan)
    state = State.opening(world, first.day)
    yield Step(None, state, state, first, first)
    for number, decision in enumerate(mission.decisions, start=1):
        step = step_of(state, decision, f"decision {number}")
        state = step.after
        yield step


def step_of(state: State, decision: Decision, label: str) -> Step:
    """What a stored decision did to the state before it."""
    world = state.world
    before = state.at(max(decision.event.at, state.clock))
    today, later, who = _terms(before, decision)
    open_again = [entry.id for entry in decision.current.unserved] if who is None else [who]
    current = _overlay(label, freeze(world, today, before.now, *open_again), decision.current)
    steady = _overlay(f"{label}, later cycles", freeze(world, later, 0.0), decision.steady)
    after = replace(before, current=current.day, steady=steady.day).rewound(decision.clock)
    return Step(decision, before, state if decision.no_effect else after, current, steady, who)


def restore(mission: Mission) -> State:
    """Where the mission stands after its last decision."""
    for step in replay(mission):
        state = step.after
    return state


def _terms(state: State, decision: Decision) -> tuple[Day, Day, str | None]:
    """Both days with the terms and facts that a decision left in force, on the routes before it."""
    world, event = state.world, parse_event(state.world.instance, decision.event)
    if isinstance(event, Fact):
        day = state.current if decision.no_effect else corrected(world, state.current, state.now, event).day
        return day, state.steady, None
    (who, today, later), keeps = state.terms(event), state.keeps(event)
    current, steady = granted(world, state.current, who, today), state.steady
    refused = decision.outcome in (Outcome.DEFERRED, Outcome.REJECTED)
    if (refused and keeps) or freeze(world, current, state.now, who).delivered(who):
        current = state.current
    if not event.once:
        steady = granted(world, steady, who, later)
        if keeps and (decision.outcome == Outcome.REJECTED or decision.lasting is False):
            steady = state.steady
    return current, steady, who


def _overlay(label: str, scene: Scene, stated: Plan) -> Change:
    changes: dict[str, Tour | None] = {}
    for route in stated.routes:
        try:
            if route.vehicle not in scene.pasts or route.vehicle in changes:
                raise ValueError("is no vehicle of the fleet, or has two routes")
            changes[route.vehicle] = _tour(scene, route)
        except (ValueError, NoConnection) as error:
            raise BrokenMission(f"{route.vehicle}: {error}", place=label) from None
    unserved = {entry.id: entry.reason for entry in stated.unserved}
    day = replace(scene.day, tours=with_tours(scene.day.tours, changes), unserved=unserved)
    for name, tour in day.tours.items():
        for visit in tour.visits:
            if visit.window and visit.id not in day.book:
                raise BrokenMission(f"{name} serves {visit.id}, which is not on the books", place=label)
    return Change(label, scene, stated, day)


def _tour(scene: Scene, route: Route) -> Tour | None:
    world, day, past = scene.world, scene.day, scene.pasts[route.vehicle]
    committed = [(visit.id, not visit.window) for visit in past.frozen]
    stated = [(stop.id, stop.passing) for stop in route.stops]
    if stated[: len(committed)] != committed or (past.finished and stated != committed):
        raise ValueError(
            f"its committed stops ({', '.join(who for who, _ in committed) or 'none'}) have changed"
        )
    if past.finished:
        return day.tours.get(route.vehicle)
    calls = []
    for stop in route.stops[len(committed) :]:
        if stop.passing:
            visits = (visit for tour in day.tours.values() for visit in tour.visits)
            if not any((visit.id, visit.place) == (stop.id, stop.place) for visit in visits):
                raise ValueError(f"it passes {stop.id} at {stop.place}, where the old plan did not go")
            calls.append(Call(stop.id, passing=stop.place))
        elif stop.id not in day.book:
            raise ValueError(f"it serves {stop.id}, which is not on the books")
        elif stop.window not in world.instance.windows_of(day.book[stop.id]):
            raise ValueError(f"{list(stop.window or ())} is not one of the windows of {stop.id}")
        else:
            calls.append(Call(stop.id, stop.quantity or world.demand(day.book[stop.id]), window=stop.window))
    tour = schedule(world, day, past, calls, route.depart)
    if len(tour.visits if tour else ()) != len(route.stops):
        raise ValueError("it leaves out a leg that it is committed to, or serves nobody")
    return tour
