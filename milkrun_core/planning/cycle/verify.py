"""Judges the routes of one cycle on their original values, and names each violation."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from milkrun_core.model.errors import Fault, InputError
from milkrun_core.model.mission import Record
from milkrun_core.planning.cycle.reasons.explainer import amount
from milkrun_core.planning.route.build import build_schedule
from milkrun_core.planning.route.commitment import FrozenDay
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.limits import lateness, overload, overruns, return_buffer
from milkrun_core.planning.route.schedule import Schedule
from milkrun_core.planning.travel.roads import NoConnection

NOT_ROUTED = "it is on none of the given routes"


class Violation(Record):
    """A broken rule. `by` is how much, of time or of load; `plan` says which plan of a mission."""

    kind: Literal["late", "late-return", "overload", "no-connection", "unserved", "misstated", "rule"]
    message: str
    vehicle: str | None = None
    customer: str | None = None
    by: float | None = None
    plan: str | None = None


def take_routes(frozen: FrozenDay) -> Day:
    """The day of the given routes. They may be late or leave customers out, but must be drivable."""
    day, found = judge_given(frozen)
    remedy = "Correct the routes, or let `milkrun plan` find new ones"
    if faults := [
        Fault(one.message, place=f"routes.{one.vehicle}", remedy=remedy)
        for one in found
        if one.kind not in ("late", "late-return", "unserved")
    ]:
        raise InputError(faults)
    return day


def judge_given(frozen: FrozenDay) -> tuple[Day, list[Violation]]:
    schedules: dict[str, Schedule] = {}
    found: list[Violation] = []
    for name, commitment in frozen.commitments.items():
        try:
            if schedule := build_schedule(frozen.setup, frozen.day, commitment, commitment.ahead):
                schedules[name] = schedule
                found += violations(frozen, schedule, 0)
        except NoConnection as gap:
            found.append(Violation(kind="no-connection", message=f"{name}: {gap}", vehicle=name))
    routed = {call.id for commitment in frozen.commitments.values() for call in commitment.ahead}
    unserved = {who: NOT_ROUTED for who in frozen.day.book if who not in routed}
    found += [Violation(kind="unserved", message=f"{who} is on no route", customer=who) for who in unserved]
    return replace(frozen.day, schedules=schedules, unserved=unserved), found


def violations(frozen: FrozenDay, schedule: Schedule, committed: int) -> Iterator[Violation]:
    """Lateness and overload. Where the past is committed, only what could still have been avoided."""
    setup, name, show, span = frozen.setup, schedule.vehicle, frozen.setup.clock.show, frozen.setup.clock.span
    for visit, late in list(zip(schedule.visits, overruns(frozen, schedule), strict=True))[committed:]:
        if visit.window and late:
            close = show(visit.window[1])
            message = f"{visit.id} on {name} can be late by {span(late)}: its window closes at {close}"
            yield Violation(kind="late", message=message, vehicle=name, customer=visit.id, by=late)
    if (
        (spare := return_buffer(setup, schedule))
        and spare < 0
        and lateness(frozen, frozen.commitments[name], schedule)
    ):
        message = f"{name} can be back late by {span(-spare)}: its shift ends at {show(setup.shift(name)[1])}"
        yield Violation(kind="late-return", message=message, vehicle=name, by=-spare)
    if load := overload(setup, schedule):
        capacity = setup.fleet[name].capacity or ()
        message = f"{name} carries {amount(load)}, over its capacity of {amount(capacity)}"
        yield Violation(
            kind="overload", message=message, vehicle=name, by=max(map(float.__sub__, load, capacity))
        )
