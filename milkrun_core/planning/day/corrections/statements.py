"""Applies each kind of thing that a fact can say."""

from __future__ import annotations

from milkrun_core.model.errors import InputError
from milkrun_core.planning.day.corrections.breakdowns import note_breakdown, strand_collections
from milkrun_core.planning.day.corrections.delays import note_delay
from milkrun_core.planning.day.corrections.leaving import note_leaving
from milkrun_core.planning.day.corrections.past import divide, go_on
from milkrun_core.planning.day.corrections.roads import note_closure, note_traffic
from milkrun_core.planning.day.corrections.work import Correction
from milkrun_core.plugin.statements import (
    AboutVehicle,
    Added,
    Closed,
    Delayed,
    Halted,
    Left,
    Slowed,
    Statement,
)


def apply(work: Correction, said: Statement) -> None:
    """Correct the day by one statement. Promises and retractions need more than the day, and are left out."""
    if isinstance(said, AboutVehicle):
        _about_vehicle(work, said)
    elif isinstance(said, Slowed):
        note_traffic(work, said)
    elif isinstance(said, Closed):
        note_closure(work, said)
    elif isinstance(said, Added):
        add_spare(work, said)


def _about_vehicle(work: Correction, said: AboutVehicle) -> None:
    name = said.vehicle
    work.concern(name)
    if not work.superseded(name):
        work.change(silent={one: since for one, since in work.day.silent.items() if one != name})
    if isinstance(said, Delayed):
        note_delay(work, said)
    elif isinstance(said, Left):
        note_leaving(work, said)
    elif isinstance(said, Halted):
        note_breakdown(work, said)
    else:
        _track(work, name)
    if name in work.day.broken:
        strand_collections(work, name)
        _follow_wreck(work, name)


def _track(work: Correction, vehicle: str) -> None:
    """Stop presuming. What reports have settled so far stays settled."""
    if vehicle in work.day.tracked:
        return
    work.change(tracked=work.day.tracked | {vehicle})
    schedule = work.day.schedules.get(vehicle)
    if schedule is None or vehicle in work.day.broken:
        return
    if any(visit.report for visit in schedule.visits[schedule.confirmed :]):
        heard = work.heard(vehicle)
        go_on(work, divide(work, vehicle, schedule.confirmed, heard), heard)
    work.retime(vehicle)


def _follow_wreck(work: Correction, wreck: str) -> None:
    """A late report may move a broken-down vehicle, and with it the stops that fetch its goods."""
    for name, schedule in work.day.schedules.items():
        fetches = (visit for visit in schedule.visits if visit.call.source == wreck)
        if any(visit.place != work.day.place_of(visit.call) for visit in fetches):
            work.retime(name)


def add_spare(work: Correction, said: Added) -> None:
    """Let a spare join the fleet."""
    spare, day = said.spare, work.day
    fleet = day.setup.fleet
    if taken := {spare.id, *spare.names()} & {*fleet, *(one.id for one in fleet.values())}:
        raise InputError(f"{min(taken)} is in the fleet already", remedy="Give the spare its own id")
    if spare.shift and spare.shift[1] <= work.now:
        work.doubt = f"the shift of {spare.id} ends at {day.setup.clock.show(spare.shift[1])}"
    elif spare.distance_cost is None and any(one.distance_cost is not None for one in fleet.values()):
        work.doubt = f"{spare.id} has no distance_cost, so it costs 1 for each unit of length"
        work.advice = "Give it one, as the other vehicles have"
    setup = day.setup.with_spare(spare)
    work.change(setup=setup, tracked=day.tracked | setup.tracked())
