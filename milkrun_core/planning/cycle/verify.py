"""Judges the routes of one cycle on their original values, and names each violation."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, Literal

from milkrun_core.model.clock import amount, figure
from milkrun_core.model.errors import Fault, InputError
from milkrun_core.model.mission import Record
from milkrun_core.model.values import optional
from milkrun_core.planning.route.build import build_schedule
from milkrun_core.planning.route.commitment import FrozenDay
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.limits import as_shown
from milkrun_core.planning.route.rules import OF_TIME, breaches
from milkrun_core.planning.route.schedule import Call, Kind, Schedule, total
from milkrun_core.planning.travel.roads import NoConnection

NOT_ROUTED = "it is on none of the given routes"
STATED_WITHIN = 1e-4
"""A stated figure may be off by this much."""

_KINDS: dict[str, Any] = dict.fromkeys(OF_TIME, "late") | {"shift": "late-return", "capacity": "overload"}


class Violation(Record):
    """A broken rule. `by` is how much, of time or of load; `plan` says which plan of a mission."""

    kind: Literal["late", "late-return", "overload", "no-connection", "unserved", "misstated", "rule"]
    message: str
    vehicle: str | None = None
    customer: str | None = None
    by: float | None = None
    plan: str | None = None
    rule: str | None = optional()
    """The key of the instance that a route breaks, such as `max_duration` or `skills`."""


def take_routes(frozen: FrozenDay) -> Day:
    """The day of the given routes. They may be late or leave customers out, but must be drivable."""
    day, found = judge_given(frozen)
    remedy = "Correct the routes, or let `milkrun plan` find new ones"
    if faults := [
        Fault(one.message, place=f"routes.{one.vehicle}" if one.vehicle else "routes", remedy=remedy)
        for one in found
        if one.kind not in ("late", "late-return", "unserved")
    ]:
        raise InputError(faults)
    return day


def judge_given(frozen: FrozenDay) -> tuple[Day, list[Violation]]:
    """The day of the routes that each vehicle means to drive, and all that is wrong with it."""
    routed = {call.id for commitment in frozen.commitments.values() for call in commitment.ahead}
    day = replace(frozen.day, unserved={who: NOT_ROUTED for who in frozen.day.book if who not in routed})
    schedules: dict[str, Schedule] = {}
    found: list[Violation] = []
    for name, commitment in frozen.commitments.items():
        try:
            if schedule := build_schedule(day, commitment, commitment.ahead):
                schedules[name] = schedule
                found += violations(replace(frozen, day=day), schedule)
        except NoConnection as gap:
            found.append(Violation(kind="no-connection", message=f"{name}: {gap}", vehicle=name))
    calls = [call for commitment in frozen.commitments.values() for call in commitment.ahead]
    found += order_violations(day, calls, day.book)
    wanted = (who for who in day.unserved if day.book[who].skip_cost is None)
    found += [Violation(kind="unserved", message=f"{who} is on no route", customer=who) for who in wanted]
    return replace(day, schedules=schedules), found


def violations(frozen: FrozenDay, schedule: Schedule) -> Iterator[Violation]:
    """The rules that a route breaks. Where stops are committed, only what could still have been avoided."""
    day, name = frozen.day, schedule.vehicle
    for rule, words, by, customer in breaches(day, frozen.commitments[name], as_shown(day.setup, schedule)):
        kind = _KINDS.get(rule, "rule")
        yield Violation(kind=kind, message=words, vehicle=name, customer=customer, by=by, rule=rule)


def order_violations(day: Day, calls: Iterable[Call], among: Iterable[str]) -> Iterator[Violation]:
    """Each accepted order `among` these must be served whole (14), in one stop or in its own lots."""
    stops: dict[str, list[Call]] = {}
    for call in calls:
        if call.id in day.collected:  # It was collected once, however often its goods are handed on.
            stops.setdefault(call.id, []).extend([call] * (call.serves and call.source is None))
        elif call.id in day.fetched:  # However often its goods are handed on, it is put down once.
            stops.setdefault(call.id, []).extend(day.setup.calls(day.book[call.id])[: call.kind is Kind.DROP])
        elif call.kind in (Kind.SERVE, Kind.COLLECT):
            stops.setdefault(call.id, []).append(call)
    for who in (who for who in among if who not in day.unserved):
        if fault := _short(day, who, stops.get(who, [])):
            yield Violation(kind="rule", message=fault, customer=who)


def _short(day: Day, who: str, stops: list[Call]) -> str | None:
    customer, size = day.book[who], day.setup.dimensions
    if not stops:
        return f"{who} is neither served nor listed as unserved"
    if len(stops) > 1 and not customer.split:
        return f"{who} is served twice"
    for verb, whole, got in (
        ("gets", day.setup.padded(customer.demand), total((call.quantity for call in stops), size)),
        ("hands over", day.setup.padded(customer.pickup), total((call.pickup for call in stops), size)),
    ):
        if any(abs(a - b) > STATED_WITHIN for a, b in zip(got, whole, strict=True)):
            return f"{who} {verb} {amount(got)}, not {amount(whole)}"
    lot = customer.split
    if lot and sum(abs(math.remainder(call.share[0], lot)) > STATED_WITHIN for call in stops) > 1:
        return f"{who} is not served in lots of {figure(lot)}"
    return None
