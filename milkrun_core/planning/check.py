"""Judges an instance's `routes`, or a whole mission, and names each violation."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from milkrun_core.model.clock import figure
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission, Record, Route
from milkrun_core.planning.cycle import Violation, amount, judge_given, opening_day, route_record, violations
from milkrun_core.planning.day.replay import BrokenMission, Change, Step, replay
from milkrun_core.planning.options import at_alpha
from milkrun_core.planning.route.limits import misplaced_goods
from milkrun_core.planning.route.schedule import Load, exceeds, total
from milkrun_core.planning.route.setup import Setup

STATED_WITHIN = 1e-4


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
    day, found = judge_given(opening_day(Setup(at_alpha(subject, alpha), arithmetic or "ofn")))
    return Check(valid=not found, cost=day.cost, violations=tuple(found))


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
    frozen, day = change.frozen, change.day
    if not math.isclose(change.stated.cost, day.cost, abs_tol=10 * STATED_WITHIN):
        message = f"the cost is stated as {figure(change.stated.cost)}, but is {figure(day.cost)}"
        yield Violation(kind="misstated", message=message)
    for route in change.stated.routes:
        name, commitment = route.vehicle, frozen.commitments[route.vehicle]
        if schedule := day.schedules.get(name):
            yield from violations(frozen, schedule, len(commitment.committed))
            yield from _misstated(route, route_record(frozen.setup, day, name))
            if commitment.depart is None and exceeds(commitment.ready, schedule.depart):
                show = frozen.setup.clock.show
                message = f"{name} leaves at {show(schedule.depart)}, before it is ready at {show(commitment.ready)}"
                yield Violation(
                    kind="rule", message=message, vehicle=name, by=commitment.ready - schedule.depart
                )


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
    frozen, day = change.frozen, change.day
    parts: dict[str, list[Load]] = {}
    planned: set[str] = set()
    for name, schedule in day.schedules.items():
        for index, visit in enumerate(schedule.visits):
            if visit.window:
                parts.setdefault(visit.id, []).append(visit.quantity)
                if index >= len(frozen.commitments[name].committed):
                    planned.add(visit.id)
                    customer, instance = day.book[visit.id], frozen.setup.instance
                    if visit.place != instance.place_of(customer) or visit.window not in instance.windows_of(
                        customer
                    ):
                        yield _rule(f"{visit.id} is served on terms that no longer hold", visit.id)
    for who in day.unserved.keys() - day.book.keys():
        yield _rule(f"{who} is listed as unserved, but is not on the books", who)
    for who, customer in day.book.items():
        loads, demand = parts.get(who, []), frozen.setup.demand(customer)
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
        for who in sorted(change.frozen.day.served - change.day.served - {step.subject}):
            yield _rule(f"{who} was accepted, but is dropped for a request about {step.subject}", who)
    if change is step.current:
        frozen = replace(change.frozen, day=replace(change.frozen.day, unserved=change.day.unserved))
        yield from (_rule(message) for message in misplaced_goods(frozen, change.day.schedules))


def _rule(message: str, customer: str | None = None) -> Violation:
    return Violation(kind="rule", message=message, customer=customer)
