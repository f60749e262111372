"""Applies a fact to a day. Other modules use this package through these names alone."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from milkrun_core.model.errors import InputError
from milkrun_core.planning.day.corrections.breakdowns import collections_aboard
from milkrun_core.planning.day.corrections.delays import awaited_report, with_overdue
from milkrun_core.planning.day.corrections.first_edition import apply_as_first_edition
from milkrun_core.planning.day.corrections.orders import leave_out_unserved
from milkrun_core.planning.day.corrections.record import Noted, Record, changed_terms, overruled, position
from milkrun_core.planning.day.corrections.retraction import retract
from milkrun_core.planning.day.corrections.statements import apply
from milkrun_core.planning.day.corrections.work import Correction
from milkrun_core.planning.day.freeze import commitment_of, freeze, settled
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.passes import shed, with_schedules
from milkrun_core.planning.route.schedule import LATEST, Schedules
from milkrun_core.plugin.statements import Retracted, Statement

__all__ = [
    "Corrected",
    "Noted",
    "Record",
    "awaited_report",
    "changed_terms",
    "collections_aboard",
    "corrected",
    "overruled",
    "position",
    "with_overdue",
]


class Corrected(NamedTuple):
    """The day once a fact is known. Stops may now be late or, after a breakdown, on no route."""

    day: Day
    kept: Schedules
    """Its routes, less the open stops that now break a limit."""
    stranded: Mapping[str, str]
    """The deliveries that could be fetched from a vehicle that has just broken down."""
    pointless: str | None
    """Why the fact changes nothing."""
    doubt: str | None
    """Why the fact is hard to believe, though it is taken as true."""
    advice: str | None
    presumed: tuple[str, ...]
    taken_from: tuple[str, ...]
    concerned: tuple[str, ...]


def corrected(
    old: Day, record: Record, said: Sequence[Statement], dated: float, now: float, edition: int = 2
) -> Corrected:
    """Apply what a fact says to a day at the local time `now`. A late report is `dated` earlier."""
    # A fact finds each vehicle at the stop that it set out for.
    work = Correction(replace(old, divert=False), dated, now)
    for statement in said:
        if isinstance(statement, Retracted):
            retract(work, record, _mistake(record, statement))
        elif edition == 1:
            apply_as_first_edition(work, statement)
        else:
            apply(work, statement)
    if edition > 1:
        leave_out_unserved(work)
    day = with_overdue(work.day, now)
    laden = freeze(day, now).commitments if day.setup.instance.goods == "dedicated" else {}
    loaded = {(name, one.trip_number): one.cargo for name, one in laden.items()}
    cargo = {trip: day.cargo.get(trip, goods) for trip, goods in loaded.items() if goods is not None}
    day = replace(day, cargo=cargo, divert=old.divert, accepted=old.accepted | old.served)
    # Nobody knows where a silent vehicle is, so it keeps its stops until it reports.
    changed = {
        name: one
        for name, one in day.schedules.items()
        if one is not old.schedules.get(name) and name not in day.silent
    }
    fitting = shed(freeze(day, now), changed)
    kept = with_schedules(day.schedules, dict.fromkeys(changed) | {**fitting})
    # What is late even then cannot be helped, so new routes may be as late.
    allowed = settled(replace(day, schedules=kept), now)
    loads = allowed.loads if edition == 1 else {**day.loads, **allowed.loads}
    day = replace(allowed, schedules=day.schedules, loads=loads)
    pointless = work.pointless or _all_off_duty(old, work)
    names = tuple(work.presumed), tuple(work.taken_from), tuple(work.concerned)
    return Corrected(day, kept, work.stranded, pointless, work.doubt, work.advice, *names)


def _mistake(record: Record, said: Retracted) -> int:
    at = position(record, said.event)
    if at is None:
        raise InputError(f"no fact has the id {said.event!r}", remedy="Give the `id` of an earlier fact")
    return at


def _all_off_duty(old: Day, work: Correction) -> str | None:
    """Why a fact changes nothing, if all the vehicles that it concerns are off duty."""
    day = work.day
    if day.schedules != old.schedules or day.setup is not old.setup or day.resting != old.resting:
        return None
    if old.broken - day.broken:
        return None
    moments = {name: work.dated if name in day.broken else work.now for name in work.concerned}
    reasons = [_off_duty(old, name, moment) for name, moment in moments.items()]
    if not (reasons and all(reasons)):
        return None
    return reasons[0] if len(reasons) == 1 else "every vehicle is done for the cycle"


def _off_duty(day: Day, vehicle: str, now: float) -> str | None:
    """Why a vehicle will not move again in this cycle; None if it may."""
    schedule, show, end = day.schedules.get(vehicle), day.setup.clock.show, day.setup.shift(vehicle)[1]
    if vehicle in day.broken:
        return f"{vehicle} has broken down"
    if schedule is not None:
        done = schedule.back[LATEST] < now and commitment_of(day, vehicle, now).finished
        return f"{vehicle} is back by {show(schedule.back[LATEST])}" if done else None
    return f"{vehicle} is idle, and its shift ends at {show(end)}" if end < now else None
