"""Judges an instance's `routes`, or a whole mission, and names each violation."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from milkrun_core.model.clock import figure
from milkrun_core.model.errors import Fault, InputError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission, Record, Route
from milkrun_core.planning.explain import amount
from milkrun_core.planning.freeze import Scene
from milkrun_core.planning.given import opening_scene
from milkrun_core.planning.options import at_alpha
from milkrun_core.planning.records import route_record
from milkrun_core.planning.replay import BrokenMission, Change, Step, replay
from milkrun_core.planning.roads import NoConnection
from milkrun_core.planning.rules import lateness, misplaced_goods, overload, overruns, return_buffer
from milkrun_core.planning.schedule import schedule
from milkrun_core.planning.tour import Tour, exceeds
from milkrun_core.planning.world import Day, Load, World, total

STATED_WITHIN = 1e-4
NOT_ROUTED = "it is on none of the given routes"


class Violation(Record):
    """A broken rule. `by` is how much, of time or of load; `plan` says which plan of a mission."""

    kind: Literal["late", "late-return", "overload", "no-connection", "unserved", "misstated", "rule"]
    message: str
    vehicle: str | None = None
    customer: str | None = None
    by: float | None = None
    plan: str | None = None


class Check(Record):
    """The verdict. `cost` is that of the routes, or of a mission's plan in force, worked out anew."""

    valid: bool
    cost: float
    violations: tuple[Violation, ...]


def check(subject: Instance | Mission, *, arithmetic: str | None = None, alpha: float | None = None) -> Check:
    """Judge an instance's `routes`, or every plan of a mission.

    Another `alpha` or `arithmetic` than a mission's own judges the routes of its first plan by that.
    """
    if isinstance(subject, Mission):
        if arithmetic in (None, subject.arithmetic) and alpha in (None, subject.instance.alpha):
            return _mission(subject)
        routes = {route.vehicle: tuple(stop.id for stop in route.stops) for route in subject.plan.routes}
        arithmetic = arithmetic or subject.arithmetic
        subject = subject.instance.model_copy(update={"routes": routes})
    if subject.routes is None:
        raise InputError("there are no routes to check", remedy="Add `routes`, or give a mission")
    day, found = _given(opening_scene(World(at_alpha(subject, alpha), arithmetic or "ofn")))
    return Check(valid=not found, cost=day.cost, violations=tuple(found))


def take_routes(scene: Scene) -> Day:
    """The day of the given routes. They may be late or leave customers out, but must be drivable."""
    day, found = _given(scene)
    remedy = "Correct the routes, or let `milkrun plan` find new ones"
    if faults := [
        Fault(one.message, place=f"routes.{one.vehicle}", remedy=remedy)
        for one in found
        if one.kind not in ("late", "late-return", "unserved")
    ]:
        raise InputError(faults)
    return day


def _given(scene: Scene) -> tuple[Day, list[Violation]]:
    tours: dict[str, Tour] = {}
    found: list[Violation] = []
    for name, past in scene.pasts.items():
        try:
            if tour := schedule(scene.world, scene.day, past, past.rest):
                tours[name] = tour
                found += _tour(scene, tour, 0)
        except NoConnection as gap:
            found.append(Violation(kind="no-connection", message=f"{name}: {gap}", vehicle=name))
    routed = {call.id for past in scene.pasts.values() for call in past.rest}
    unserved = {who: NOT_ROUTED for who in scene.day.book if who not in routed}
    found += [Violation(kind="unserved", message=f"{who} is on no route", customer=who) for who in unserved]
    return replace(scene.day, tours=tours, unserved=unserved), found


def _tour(scene: Scene, tour: Tour, committed: int) -> Iterator[Violation]:
    """Lateness and overload. Where the past is committed, only what could still have been avoided."""
    world, name, show, span = scene.world, tour.vehicle, scene.world.clock.show, scene.world.clock.span
    for visit, late in list(zip(tour.visits, overruns(scene, tour), strict=True))[committed:]:
        if visit.window and late:
            close = show(visit.window[1])
            message = f"{visit.id} on {name} can be late by {span(late)}: its window closes at {close}"
            yield Violation(kind="late", message=message, vehicle=name, customer=visit.id, by=late)
    if (spare := return_buffer(world, tour)) and spare < 0 and lateness(scene, scene.pasts[name], tour):
        message = f"{name} can be back late by {span(-spare)}: its shift ends at {show(world.shift(name)[1])}"
        yield Violation(kind="late-return", message=message, vehicle=name, by=-spare)
    if load := overload(world, tour):
        capacity = world.fleet[name].capacity or ()
        message = f"{name} carries {amount(load)}, over its capacity of {amount(capacity)}"
        yield Violation(
            kind="overload", message=message, vehicle=name, by=max(map(float.__sub__, load, capacity))
        )


def _mission(mission: Mission) -> Check:
    found: list[Violation] = []
    cost = 0.0
    try:
        for step in replay(mission):
            cost = step.after.current.cost
            for change in [step.current] if step.decision is None else [step.current, step.steady]:
                faults = [*_routes(change), *_deliveries(change), *_promises(step, change)]
                found += [fault.model_copy(update={"plan": change.label}) for fault in faults]
    except BrokenMission as error:
        found += [Violation(kind="rule", message=fault.cause, plan=fault.place) for fault in error.faults]
    return Check(valid=not found, cost=cost, violations=tuple(found))


def _routes(change: Change) -> Iterator[Violation]:
    scene, day = change.scene, change.day
    if not math.isclose(change.stated.cost, day.cost, abs_tol=10 * STATED_WITHIN):
        message = f"the cost is stated as {figure(change.stated.cost)}, but is {figure(day.cost)}"
        yield Violation(kind="misstated", message=message)
    for route in change.stated.routes:
        name, past = route.vehicle, scene.pasts[route.vehicle]
        if tour := day.tours.get(name):
            yield from _tour(scene, tour, len(past.frozen))
            yield from _misstated(route, route_record(scene.world, day, name))
            if past.depart is None and exceeds(past.ready, tour.depart):
                show = scene.world.clock.show
                message = f"{name} leaves at {show(tour.depart)}, before it is ready at {show(past.ready)}"
                yield Violation(kind="rule", message=message, vehicle=name, by=past.ready - tour.depart)


def _misstated(stated: Route, right: Route) -> Iterator[Violation]:
    pairs = [
        (None, key, stated, right) for key in ("depart", "back", "layover", *["load"] * bool(stated.load))
    ]
    stops = zip(stated.stops, right.stops, strict=True)
    for who, key, one, other in [
        *pairs,
        *((a.id, key, a, b) for a, b in stops for key in ("arrive", "wait", "start", "leave", "quantity")),
    ]:
        said, true = (
            value if isinstance(value, tuple) else (value or 0,)
            for value in (getattr(one, key), getattr(other, key))
        )
        if any(abs(a - b) > STATED_WITHIN for a, b in zip(said, true, strict=False)):
            what = f"{stated.vehicle}{f' at {who}' if who else ''}: {key.replace('back', 'return')}"
            message = f"{what} is stated as {amount(said)}, but works out as {amount(true)}"
            yield Violation(kind="misstated", message=message, vehicle=stated.vehicle, customer=who)


def _deliveries(change: Change) -> Iterator[Violation]:
    """Everyone gets the whole demand (14), on the terms in force, or is listed as unserved."""
    scene, day = change.scene, change.day
    parts: dict[str, list[Load]] = {}
    planned: set[str] = set()
    for name, tour in day.tours.items():
        for index, visit in enumerate(tour.visits):
            if visit.window:
                parts.setdefault(visit.id, []).append(visit.quantity)
                if index >= len(scene.pasts[name].frozen):
                    planned.add(visit.id)
                    customer, instance = day.book[visit.id], scene.world.instance
                    if visit.place != instance.place_of(customer) or visit.window not in instance.windows_of(
                        customer
                    ):
                        yield _rule(f"{visit.id} is served on terms that no longer hold", visit.id)
    for who in day.unserved.keys() - day.book.keys():
        yield _rule(f"{who} is listed as unserved, but is not on the books", who)
    for who, customer in day.book.items():
        loads, demand = parts.get(who, []), scene.world.demand(customer)
        got = total(loads, len(demand))
        if who in day.unserved:
            if who in planned:
                yield _rule(f"{who} is both on a route and listed as unserved", who)
        elif not loads:
            yield _rule(f"{who} is neither served nor listed as unserved", who)
        elif len(loads) > 1 and not customer.split:
            yield _rule(f"{who} is served twice", who)
        elif any(abs(a - b) > STATED_WITHIN for a, b in zip(got, demand, strict=True)):
            yield _rule(f"{who} gets {amount(got)}, not {amount(demand)}", who)
        elif (
            customer.split
            and sum(abs(math.remainder(x[0], customer.split)) > STATED_WITHIN for x in loads) > 1
        ):
            yield _rule(f"{who} is not served in lots of {figure(customer.split)}", who)


def _promises(step: Step, change: Change) -> Iterator[Violation]:
    """No request costs an accepted order, and loaded goods stay where they are."""
    if step.subject is not None:
        for who in sorted(change.scene.day.served - change.day.served - {step.subject}):
            yield _rule(f"{who} was accepted, but is dropped for a request about {step.subject}", who)
    if change is step.current:
        yield from (_rule(message) for message in misplaced_goods(change.scene, change.day.tours))


def _rule(message: str, customer: str | None = None) -> Violation:
    return Violation(kind="rule", message=message, customer=customer)
