"""Finds the visit that a report is about."""

from __future__ import annotations

from collections.abc import Sequence

from milkrun_core.planning.day.corrections.work import Correction
from milkrun_core.planning.route.schedule import EARLIEST, TYPICAL, Kind, Visit
from milkrun_core.plugin.statements import StopName

START = -1
"""The position of a vehicle's start. That of its return comes after the last visit."""


def calls_at(work: Correction, vehicle: str, name: StopName) -> list[int]:
    """The positions of the calls that a name may mean, the return among them. A plain pass is no call."""
    visits, base = work.visits(vehicle), work.day.setup.base(vehicle)
    found = [at for at, one in enumerate(visits) if one.id == name.id and one.purpose.kind is not Kind.PASS]
    if visits and name.id in base.end_ids and vehicle not in work.day.broken:
        found.append(len(visits))
    if name.drop:
        found = [at for at in found if at < len(visits) and visits[at].purpose.kind is Kind.DROP]
    if name.visit and name.visit <= len(found):
        return [found[name.visit - 1]]
    return found


def first_unreported(work: Correction, vehicle: str, name: StopName) -> int | None:
    """The position of the first call of that name which has no report."""
    visits, found = work.visits(vehicle), calls_at(work, vehicle, name)
    found = [at for at in found if at == len(visits) or visits[at].report is None]
    if name.id in work.day.setup.depots and not work.superseded(vehicle):
        # Drivers often leave out a reload. One that later reports have overtaken is not meant.
        found = [at for at in found if at == len(visits) or visits[at].done_by is None] or found
    return next(iter(found), None)


def nearest(work: Correction, vehicle: str, name: StopName, moment: float) -> int | None:
    """The position of the call of that name, or of the start, which is nearest to a moment."""
    schedule, times = work.day.schedules.get(vehicle), dict[int, float]()
    if schedule is not None:
        found = (at for at in calls_at(work, vehicle, name) if at < len(schedule.visits))
        times = {at: schedule.times[at].done[TYPICAL] for at in found}
    if is_start(work, vehicle, name) and (name.visit == 0 or not times):
        return START
    if schedule and is_start(work, vehicle, name) and not schedule.confirmed and name.visit is None:
        times[START] = schedule.depart
    return min(times, key=lambda at: abs(times[at] - moment), default=None)


def is_start(work: Correction, vehicle: str, name: StopName) -> bool:
    """Whether a name is that of the place at which a vehicle starts."""
    return name.id == work.day.setup.base(vehicle).start_id


def means_departure(work: Correction, vehicle: str, name: StopName) -> bool:
    """Whether leaving a place of this name is leaving the start. It is if no stop can have been reached."""
    schedule = work.day.schedules.get(vehicle)
    if not is_start(work, vehicle, name) or name.visit is not None:
        return is_start(work, vehicle, name) and name.visit == 0
    if schedule is None:
        return True
    if schedule.confirmed or any(visit.id == name.id for visit in schedule.visits):
        return False
    return work.dated < schedule.times[0].arrive[EARLIEST]


def pass_at(visits: Sequence[Visit], name: StopName) -> int | None:
    """The position of the last plain pass of that name."""
    found = [at for at, one in enumerate(visits) if one.id == name.id and one.purpose.kind is Kind.PASS]
    return found[-1] if found else None
