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


def reported_visit(work: Correction, vehicle: str, name: StopName) -> int | None:
    """The position of the visit that a report of leaving is about. None is one that the route does not have.

    It may be a visit that is reported already, or the pass at a customer who has cancelled.
    """
    day, visits = work.day, work.visits(vehicle)
    calls = calls_at(work, vehicle, name._replace(visit=None))
    if name.visit is not None and not 0 < name.visit <= len(calls) and calls:
        work.doubt = f"{vehicle} has no call {name.visit} at {day.called(name.id)}"
        work.advice = "Check `visit`"
    if name.visit is None and _just_reloaded(work, vehicle, name):
        return day.schedules[vehicle].confirmed - 1
    if (at := first_unreported(work, vehicle, name)) is not None:
        return at
    if name.id not in day.book:
        made = [at for at in calls if visits[at].kind is Kind.RELOAD]
        return made[-1] if made else pass_at(visits, name)
    made = [at for at in calls_at(work, vehicle, name) if visits[at].window]
    further = name.visit is not None and name.visit > len(calls)
    carries = bool(made) and visits[made[-1]].kind is Kind.COLLECT and name.id in day.unserved
    return None if further or carries or not made else made[-1]


def _just_reloaded(work: Correction, vehicle: str, name: StopName) -> bool:
    """Whether a vehicle's last report was of a reload there, and it cannot have reached a stop since."""
    schedule = work.day.schedules.get(vehicle)
    if schedule is None or not 0 < schedule.confirmed < len(schedule.visits):
        return False
    last, ahead = schedule.visits[schedule.confirmed - 1], schedule.visits[schedule.confirmed]
    reloaded = last.id == name.id and last.kind is Kind.RELOAD and last.left_at is not None
    return (
        reloaded
        and ahead.window is not None
        and work.dated < (last.left_at or 0.0) + ahead.leg.travel[EARLIEST]
    )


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
    reloads = [at for at, visit in enumerate(schedule.visits) if visit.id == name.id]
    if schedule.confirmed or 0 in reloads or (reloads and vehicle not in work.day.tracked):
        return False
    return work.dated < schedule.depart + schedule.visits[0].leg.travel[EARLIEST]


def pass_at(visits: Sequence[Visit], name: StopName) -> int | None:
    """The position of the last plain pass of that name."""
    found = [at for at, one in enumerate(visits) if one.id == name.id and one.purpose.kind is Kind.PASS]
    return found[-1] if found else None
