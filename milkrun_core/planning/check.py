"""Judges an instance's `routes`, or a whole mission, and names each violation."""

from __future__ import annotations

import math
from collections.abc import Iterator

from milkrun_core.model.clock import amount, figure
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission, Record, Risk, Route
from milkrun_core.model.values import optional
from milkrun_core.planning.cycle import (
    STATED_WITHIN,
    Violation,
    judge_given,
    opening_day,
    order_violations,
    route_record,
    routes_of,
    violations,
)
from milkrun_core.planning.day.history import Snapshot, snapshot_of
from milkrun_core.planning.day.replay import BrokenMission, Change, Step, replay
from milkrun_core.planning.day.risks import risks_of
from milkrun_core.planning.options import at_alpha
from milkrun_core.planning.route.build import ready_for
from milkrun_core.planning.route.rules.dedicated import misplaced_goods
from milkrun_core.planning.route.schedule import exceeds
from milkrun_core.planning.route.setup import Setup


class Check(Record):
    """The verdict. `cost` is that of the routes, or of a mission's plan in force, worked out anew."""

    valid: bool
    cost: float
    violations: tuple[Violation, ...]
    all_well: bool = True
    """No rule is broken, everyone is served, and nothing is at risk. `run` exits 0 on the same terms."""
    risks: tuple[Risk, ...] = optional(())
    """What is wrong with a mission's plan in force. A fact may have forced it, so that it breaks no rule."""
    unserved: tuple[str, ...] = optional(())
    """Whom a mission leaves out, in its last cycle or in later ones, unless that is the cheaper way."""


def goes_well(mission: Mission, last: Snapshot) -> bool:
    """The one verdict on a mission whose last snapshot is known."""
    return last.all_well and (mission.on_time is None or mission.on_time.met)


def check(subject: Instance | Mission, *, arithmetic: str | None = None, alpha: float | None = None) -> Check:
    """Judge an instance's `routes`, or every plan of a mission.

    Another `alpha` or `arithmetic` than a mission's own judges the routes of its first plan by that.
    """
    if isinstance(subject, Mission):
        if arithmetic in (None, subject.arithmetic) and alpha in (None, subject.instance.alpha):
            return _mission(subject)
        routes = routes_of(next(replay(subject)).current.day.schedules.values())
        arithmetic = arithmetic or subject.arithmetic
        subject = subject.instance.model_copy(update={"routes": routes})
    if subject.routes is None:
        raise InputError("there are no routes to check", remedy="Add `routes`, or give a mission")
    day, found = judge_given(opening_day(Setup(at_alpha(subject, alpha), arithmetic or "ofn")))
    return Check(valid=not found, cost=day.cost, violations=tuple(found), all_well=not found)


def _mission(mission: Mission) -> Check:
    found: list[Violation] = []
    cost, last = 0.0, None
    try:
        for step in replay(mission):
            found += _hidden(step)
            cost, last = step.after.current.cost, snapshot_of(step, last)
            for change in [step.current] if step.decision is None else [step.current, step.steady]:
                faults = [*_routes(change), *_orders(change), *_promises(step, change)]
                found += [fault.model_copy(update={"plan": change.label}) for fault in faults]
    except BrokenMission as error:
        found += [Violation(kind="rule", message=fault.cause, plan=fault.place) for fault in error.faults]
    if last is None:
        return Check(valid=False, cost=cost, violations=tuple(found), all_well=False)
    left_out = (entry for view in (last.current, last.steady) for entry in view.plan.unserved)
    return Check(
        valid=not found,
        cost=cost,
        violations=tuple(found),
        all_well=not found and goes_well(mission, last),
        risks=last.risks,
        unserved=tuple(dict.fromkeys(entry.id for entry in left_out if not entry.skipped)),
    )


def _hidden(step: Step) -> Iterator[Violation]:
    """A decision must state every risk of its plan."""
    if step.decision is None or step.decision.edition == 1:
        return
    stated = {(risk.kind, risk.vehicle, risk.customer) for risk in step.decision.risks}
    for risk in risks_of(step.current.day, step.before.now):
        if (risk.kind, risk.vehicle, risk.customer) not in stated:
            message = f"its risks leave out one of the kind {risk.kind}, for {risk.customer or risk.vehicle}"
            yield Violation(
                kind="misstated",
                message=message,
                vehicle=risk.vehicle,
                customer=risk.customer,
                plan=step.current.label,
            )


def _routes(change: Change) -> Iterator[Violation]:
    frozen, day, show = change.frozen, change.day, change.day.setup.clock.show
    if not math.isclose(change.stated.cost, day.cost, abs_tol=10 * STATED_WITHIN):
        message = f"the cost is stated as {figure(change.stated.cost)}, but is {figure(day.cost)}"
        yield Violation(kind="misstated", message=message)
    for route in change.stated.routes:
        name, commitment = route.vehicle, frozen.commitments[route.vehicle]
        if schedule := day.schedules.get(name):
            if not (name in day.silent and schedule is frozen.day.schedules.get(name)):
                yield from violations(frozen, schedule)  # An overdue route has only had its times moved on.
            yield from _misstated(route, route_record(day, name))
            ready = ready_for(day, commitment, schedule.calls)
            if commitment.depart is None and exceeds(ready, schedule.depart):
                message = f"{name} leaves at {show(schedule.depart)}, before it is ready at {show(ready)}"
                yield Violation(kind="rule", message=message, vehicle=name, by=ready - schedule.depart)


def _misstated(stated: Route, right: Route) -> Iterator[Violation]:
    """Every figure that a route states must be the one that its stops lead to."""
    figures = [(None, key, stated, right) for key in ("depart", "back", "layover", "load")]
    keys = ("arrive", "wait", "start", "leave", "quantity", "pickup", "load")
    stops = (
        (one.id, key, one, other)
        for one, other in zip(stated.stops, right.stops, strict=True)
        for key in keys
    )
    for who, key, one, other in [*figures, *stops]:
        said, true = getattr(one, key), getattr(other, key)
        said, true = ((said,), (true,)) if key == "depart" else (said or (), true or ())
        if any(abs(a - b) > STATED_WITHIN for a, b in zip(said, true, strict=False)):
            what = f"{stated.vehicle}{f' at {who}' if who else ''}: {key.replace('back', 'return')}"
            message = f"{what} is stated as {amount(said)}, but works out as {amount(true)}"
            yield Violation(kind="misstated", message=message, vehicle=stated.vehicle, customer=who)


def _orders(change: Change) -> Iterator[Violation]:
    """Everyone is served whole and on the terms in force, or is listed as unserved."""
    day = change.day
    for name, schedule in day.schedules.items():
        for visit in schedule.visits[len(change.frozen.commitments[name].committed) :]:
            if not visit.window:
                continue
            if (
                visit.place != day.place_of(visit.call)
                or visit.window not in day.terms_of(visit.call).windows
            ):
                yield _rule(f"{visit.id} is served on terms that no longer hold", visit.id)
            if visit.id in day.unserved:
                yield _rule(f"{visit.id} is both on a route and listed as unserved", visit.id)
    for who in day.unserved.keys() - day.book.keys():
        yield _rule(f"{who} is listed as unserved, but is not on the books", who)
    yield from order_violations(day, (call for one in day.schedules.values() for call in one.calls), day.book)


def _promises(step: Step, change: Change) -> Iterator[Violation]:
    """No request costs an accepted order, and loaded goods stay where they are."""
    if step.subject is not None:
        for who in sorted(change.frozen.day.served - change.day.served - {step.subject}):
            yield _rule(f"{who} was accepted, but is dropped for a request about {step.subject}", who)
    if change is step.current:
        yield from (_rule(message) for message in misplaced_goods(change.frozen, change.day.schedules))


def _rule(message: str, customer: str | None = None) -> Violation:
    return Violation(kind="rule", message=message, customer=customer)
