"""Applies a delay, and moves on the times of tracked vehicles that have fallen silent."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from milkrun_core.model.values import Corners
from milkrun_core.planning.day.corrections import finding
from milkrun_core.planning.day.corrections.past import Divided, divide, go_on, still_open
from milkrun_core.planning.day.corrections.work import Correction
from milkrun_core.planning.day.freeze import first_unreported
from milkrun_core.planning.route.commitment import at_start
from milkrun_core.planning.route.day import Day, Holdup, Silence
from milkrun_core.planning.route.schedule import (
    EARLIEST,
    LATEST,
    NO_TIME,
    TYPICAL,
    Kind,
    Schedule,
    Visit,
    exceeds,
    plus,
    trips_of,
)
from milkrun_core.planning.travel.roads import Leg
from milkrun_core.plugin.statements import Delayed, StopName


def note_delay(work: Correction, said: Delayed) -> None:
    """Hold a vehicle from the date of the report, before the stop that it names or else where it is."""
    name = said.vehicle
    if work.superseded(name) or name in work.day.broken:
        return
    at = None if said.before is None else _position(work, name, said.before)
    if at == finding.START:
        _hold_at_start(work, name, said.by)
    else:
        hold(work, name, said.by, None if at is None else _stand_before(work, name, at))
    work.change(holdups=(*work.day.holdups, Holdup(work.dated, name, said.by)))
    if at is None and name not in work.day.tracked:
        note_presumptions(work, name)


def note_presumptions(work: Correction, vehicle: str) -> None:
    """The answer rests on the stops that a vehicle is taken to have served since its last report."""
    schedule = work.day.schedules.get(vehicle)
    for visit, times in zip(schedule.visits, schedule.times, strict=True) if schedule else ():
        if visit.window and visit.done_by is None and not visit.report and times.start[EARLIEST] < work.now:
            work.presumed[visit.id] = None


def _position(work: Correction, vehicle: str, stop: StopName) -> int | None:
    """Where on its route a vehicle is said to be. None leaves that to the plan."""
    visits = work.visits(vehicle)
    at = finding.first_unreported(work, vehicle, stop)
    silent = not any(visit.report for visit in visits)
    no_reload = stop.visit is None and at in (None, len(visits))
    if finding.is_start(work, vehicle, stop) and silent and (stop.visit == 0 or no_reload):
        return finding.START
    if at is None:
        made = finding.calls_at(work, vehicle, stop) or stop.visit == 0
        who = work.day.called(stop.id)
        work.doubt = f"{vehicle} has reported that it is past {who}" if made else f"{who} is not on its route"
    return at


def _stand_before(work: Correction, vehicle: str, at: int) -> int:
    """Make a visit the first one that is not over, and return the position that it then has."""
    schedule = work.day.schedules[vehicle]
    reported = max((visit.left_at or 0.0 for visit in schedule.visits), default=0.0)
    route = divide(work, vehicle, at, work.dated, skip=at)
    if at < len(schedule.visits):
        route.ahead.insert(0, still_open(schedule.visits[at], work.now))
    if route.past or schedule.confirmed or (route.rearranged and schedule.depart < work.dated):
        go_on(work, route, work.dated)
        planned = len(route.past) == at and not route.rearranged
        _keep_leg(work, vehicle, len(route.past), schedule.legs[at] if planned else None)
    # An earlier delay may have been put on a leg further on, and still holds the vehicle.
    earlier = (one for one in work.day.holdups if one.vehicle == vehicle and one.at >= reported)
    held_until = max((one.at + one.by[TYPICAL] for one in earlier), default=0.0)
    if exceeds(held_until, work.dated) and work.committed(vehicle).depart is not None:
        with work.dated_at(held_until):
            hold(work, vehicle, NO_TIME, len(route.past))
    return len(route.past)


def _keep_leg(work: Correction, vehicle: str, at: int, old: Leg | None) -> None:
    """Give a leg that was timed anew what it had met already. No break is put into its past."""
    schedule, visits = work.day.schedules[vehicle], work.visits(vehicle)
    if at >= len(schedule.legs):
        return
    leg = schedule.legs[at]
    if old is not None and old.length == leg.length:
        leg = leg._replace(travel=old.travel, holdups=old.holdups)
    planned = {rest.number for rest in old.rests} if old else set()
    if any(rest.number not in planned and rest.opens < work.dated for rest in leg.rests):
        leg = leg._replace(rests=())
    if at < len(visits):
        visits[at] = visits[at]._replace(leg=leg)
    work.amend(schedule, visits, leg if at == len(visits) else None)


def _hold_at_start(work: Correction, vehicle: str, by: Corners) -> None:
    """The vehicle has not left, whatever the plan says."""
    day, schedule = work.day, work.day.schedules.get(vehicle)
    if schedule is None or schedule.depart >= work.now:
        hold(work, vehicle, by)
        return
    work.change(held={**day.held, vehicle: work.dated + day.setup.planned(by)})
    work.retime(vehicle, at_start(work.day, vehicle, work.dated)._replace(loaded_at=0.0))
    work.retime(vehicle)


def hold(work: Correction, vehicle: str, by: Corners, before: int | None = None) -> None:
    """Hold a vehicle where it is, but no further on than before the visit at the position `before`."""
    day, commitment = work.day, work.committed(vehicle)
    schedule, visits = day.schedules.get(vehicle), work.visits(vehicle)
    if schedule is None or commitment.depart is None:
        leaves = (schedule.depart if schedule else commitment.ready) + day.setup.planned(by)
        work.change(held={**day.held, vehicle: leaves})
        work.retime(vehicle)
        return
    at = len(visits) if commitment.finished else len(commitment.committed) - 1
    at = at if before is None else min(at, before)
    if at == len(visits):
        _hold_homeward(work, schedule, by, on_the_way=before is not None)
        return
    visit, times = visits[at], schedule.times[at]
    known = at == before or vehicle in day.tracked
    if visit.done_by is not None or (times.start[EARLIEST] < work.now and not known):
        visits[at] = visit._replace(held=plus(visit.held or NO_TIME, by))
    elif visit.kind is Kind.RELOAD and _stands_there(visit.leg, times.arrive[LATEST], work.dated, known):
        until = max(times.start[LATEST], work.dated) + by[LATEST]
        work.change(resting={**day.resting, vehicle: until})
        visits[at] = visit._replace(not_before=until)
    else:
        visits[at] = visit._replace(leg=_held_up(visit.leg, work.dated, by))
    work.amend(schedule, visits)


def _stands_there(leg: Leg, latest: float, moment: float, reports_only: bool) -> bool:
    """Whether a vehicle has surely reached a depot, so that a delay no longer makes its goods late."""
    return leg.arrived is not None or (latest < moment and not reports_only)


def _hold_homeward(work: Correction, schedule: Schedule, by: Corners, *, on_the_way: bool) -> None:
    """Hold a vehicle on its way home or, once it is there, keep it from going out again."""
    name, day = schedule.vehicle, work.day
    if schedule.home is None:
        return
    # A vehicle with one trip is never between two, so its delay can only be one of the goods that are due.
    awaited = day.setup.fleet[name].trips == 1 and _brings_due_goods(schedule.visits)
    on_the_way = on_the_way or awaited or name in day.tracked
    if not _stands_there(schedule.home, schedule.back[LATEST], work.dated, on_the_way):
        work.amend(schedule, schedule.visits, _held_up(schedule.home, work.dated, by))
    elif day.setup.fleet[name].trips > 1:
        until = max(day.resting.get(name, 0.0), work.dated) + day.setup.planned(by)
        work.change(resting={**day.resting, name: until})


def _brings_due_goods(visits: Sequence[Visit]) -> bool:
    """Whether the last trip of some visits must end by a certain time."""
    return any(visit.due is not None for visit in visits[trips_of(visits)[-1].start :])


def _held_up(leg: Leg, since: float, by: Corners) -> Leg:
    """The leg with one more delay. A delay of nothing says only that the leg was not over by then."""
    earlier = [one for one in leg.holdups if any(one[1]) or one[0] > since]
    return leg._replace(holdups=(*earlier, (since, by)))


def resume(work: Correction, route: Divided, since: float | None = None) -> None:
    """Go on from a report. It overrules the delays before it, and leaves those after it in force."""
    name, day = route.vehicle, work.day
    work.change(resting={one: until for one, until in day.resting.items() if one != name})
    go_on(work, route, work.dated if since is None else since)
    _hold_again(work, name)


def _hold_again(work: Correction, vehicle: str) -> None:
    """Apply once more the delays that are newer than the report from which a route was just timed."""
    heard = max(work.heard(vehicle), work.dated)
    for holdup in work.day.holdups:
        if holdup.vehicle == vehicle and holdup.at > heard and vehicle not in work.day.broken:
            with work.dated_at(holdup.at):
                hold(work, vehicle, holdup.by)


class Awaited(NamedTuple):
    """The position of the stop that a tracked vehicle must report next, and when it typically would."""

    stop: int
    by: float

    def id_on(self, schedule: Schedule) -> str | None:
        """The id of the stop. The return has none."""
        return schedule.visits[self.stop].id if self.stop < len(schedule.visits) else None


def awaited_report(schedule: Schedule) -> Awaited | None:
    """The next report of a tracked vehicle. After its last customer, only goods that are due are awaited."""
    stop = first_unreported(schedule)
    if stop is not None and any(visit.window for visit in schedule.visits[stop:]):
        return Awaited(stop, schedule.times[stop].leave[TYPICAL])
    end = len(schedule.visits) if stop is None else stop
    if not _brings_due_goods(schedule.visits[:end]) or schedule.legs[end].arrived is not None:
        return None
    return Awaited(end, schedule.back[TYPICAL] if stop is None else schedule.times[stop].arrive[TYPICAL])


def with_overdue(day: Day, now: float) -> Day:
    """The day in which no tracked vehicle is past a stop that it has not reported, and should have left."""
    if not day.tracked:
        return day
    work = Correction(replace(day, divert=False), now, now)
    for name, schedule in day.schedules.items():
        awaited = awaited_report(schedule) if name in day.tracked and name not in day.broken else None
        silent = {one: silence for one, silence in work.day.silent.items() if one != name}
        if awaited is None:
            continue
        stop, known = awaited.id_on(schedule), day.silent.get(name)
        if known and known.stop != stop:  # That stop has gone, so nothing is known to be wrong.
            known = None
            work.change(silent=silent)
        if awaited.by < now:
            work.change(silent=silent | {name: known or Silence(awaited.by, stop)})
            hold(work, name, NO_TIME, awaited.stop)
    unchanged = work.day.schedules is day.schedules and work.day.silent is day.silent
    return day if unchanged else replace(work.day, divert=day.divert)
