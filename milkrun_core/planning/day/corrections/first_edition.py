"""Applies facts as milkrun 1.1 did, for the stored decisions of `edition` 1 and for nothing else.

A stored decision holds the routes that followed from this reading of its fact, and would not replay under
the present one. So nothing here may change, not even what is known to be wrong.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from milkrun_core.model.errors import InputError
from milkrun_core.model.values import Corners
from milkrun_core.planning.day.corrections.breakdowns import strand_deliveries
from milkrun_core.planning.day.corrections.roads import close_roads, slow_roads, speed_ratios
from milkrun_core.planning.day.corrections.statements import add_spare
from milkrun_core.planning.day.corrections.work import Correction
from milkrun_core.planning.day.freeze import commitment_of
from milkrun_core.planning.route.build import build_schedule, retrace
from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.passes import with_schedules
from milkrun_core.planning.route.schedule import (
    EARLIEST,
    LATEST,
    NO_TIME,
    TYPICAL,
    Kind,
    Report,
    Schedule,
    Visit,
    plus,
)
from milkrun_core.planning.route.timing import Timetable
from milkrun_core.planning.travel.roads import Leg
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


def apply_as_first_edition(work: Correction, said: Statement) -> None:
    """Correct the day by one statement."""
    if isinstance(said, AboutVehicle):
        work.concern(said.vehicle)
    if isinstance(said, Delayed):
        _delay(work, said.vehicle, said.by)
    elif isinstance(said, Halted):
        _halt(work, said)
    elif isinstance(said, Left):
        _locate(work, said)
    elif isinstance(said, Slowed):
        _slow(work, said)
    elif isinstance(said, Added):
        add_spare(work, said)
    elif isinstance(said, Closed):
        close_roads(work, said)
        for vehicle in work.day.schedules:
            _retime(work, vehicle)


def _longer(leg: Leg, by: Corners) -> Leg:
    return leg._replace(travel=plus(leg.travel, by))


def _delay(work: Correction, vehicle: str, by: Corners) -> None:
    commitment, schedule = work.committed(vehicle), work.day.schedules.get(vehicle)
    if work.superseded(vehicle) or vehicle in work.day.broken:
        return
    if schedule is None or commitment.depart is None:
        leaves = (schedule.depart if schedule else commitment.ready) + work.day.setup.planned(by)
        work.change(held={**work.day.held, vehicle: leaves})
        _retime(work, vehicle)
    elif not commitment.finished:
        visits, at = list(schedule.visits), len(commitment.committed) - 1
        if visits[at].done_by is None and schedule.times[at].start[EARLIEST] >= work.now:
            visits[at] = visits[at]._replace(leg=_longer(visits[at].leg, by))
        else:
            visits[at] = visits[at]._replace(held=plus(visits[at].held or NO_TIME, by))
        _rewrite(work, schedule, schedule.depart, visits, schedule.home)
    elif schedule.home and schedule.back[LATEST] >= work.now:
        _rewrite(work, schedule, schedule.depart, schedule.visits, _longer(schedule.home, by))


def _halt(work: Correction, said: Halted) -> None:
    vehicle = said.vehicle
    commitment, schedule = work.committed(vehicle), work.day.schedules.get(vehicle)
    halted = work.now if work.superseded(vehicle) else work.dated
    if said.after is not None:
        visits = _through(work, vehicle, said.after.id, None, halted)
    else:
        steps = zip(commitment.committed, schedule.times if schedule else (), strict=False)
        visits = [one for one, times in steps if one.done_by is not None or times.start[EARLIEST] < halted]
    pinned = {who: name for who, name in work.day.pinned.items() if name != vehicle}
    work.change(broken=work.day.broken | {vehicle}, pinned=pinned)
    if schedule is not None and (len(visits) < len(schedule.visits) or schedule.back[LATEST] >= halted):
        if commitment.loaded_at is not None:
            strand_deliveries(work, vehicle, schedule.calls[len(visits) :])
        _rewrite(work, schedule, min(schedule.depart, halted), visits, None)


def _locate(work: Correction, said: Left) -> None:
    if work.superseded(said.vehicle):
        return
    left = work.dated
    *earlier, last = _through(work, said.vehicle, said.stop.id, said.stop.drop, left)
    schedule = work.day.schedules[said.vehicle]
    ahead = schedule.visits[len(earlier) + 1 :]
    visits = [*earlier, last._replace(done_by=left, left_at=left, held=None, report=Report(left))]
    visits += [one._replace(done_by=None, left_at=None, held=None, report=None) for one in ahead]
    _rewrite(work, schedule, min(schedule.depart, left), visits, schedule.home)


def _through(work: Correction, vehicle: str, customer: str, drop: bool | None, by: float) -> list[Visit]:
    """Return the visits up to the one at `customer` that is nearest in time, all marked as over `by` then.

    `drop` says which end of a shipment is meant, and None stands for either.
    """
    schedule, visits = work.day.schedules.get(vehicle), work.visits(vehicle)
    matches = [
        at for at, one in enumerate(visits) if one.id == customer and (not drop or one.kind is Kind.DROP)
    ]
    if not schedule or not matches:
        raise InputError(f"{customer} is not on the route of {vehicle}")
    matches = [at for at in matches if visits[at].kind is not Kind.PASS] or matches
    if drop is False:
        matches = [at for at in matches if visits[at].kind is not Kind.DROP] or matches
    last = min(matches, key=lambda at: abs(schedule.times[at].done[TYPICAL] - by))
    return [
        visit._replace(
            done_by=by if visit.done_by is None else visit.done_by,
            held=visit.held if times.leave[LATEST] <= by else None,
            not_before=visit.not_before
            if visit.not_before > times.arrive[EARLIEST]
            else (visit.window or (0.0,))[0],
        )
        for visit, times in zip(visits[: last + 1], schedule.times, strict=False)
    ]


def _slow(work: Correction, said: Slowed) -> None:
    old = slow_roads(work, said)
    for schedule in work.day.schedules.values():
        arrivals, legs = [*(times.arrive for times in schedule.times), schedule.back], []
        for leg, ratio, arrive in zip(
            schedule.legs, speed_ratios(schedule, work.day, old), arrivals, strict=False
        ):
            corners = zip(arrive, leg.travel, strict=False)
            a, b, c, d = sorted(took + min(max(at - work.now, 0), took) * (ratio - 1) for at, took in corners)
            legs.append(leg._replace(travel=(a, b, c, d)))
        visits = [visit._replace(leg=leg) for visit, leg in zip(schedule.visits, legs, strict=False)]
        _rewrite(work, schedule, schedule.depart, visits, schedule.home and legs[-1])


def _rewrite(
    work: Correction, old: Schedule, depart: float, visits: Sequence[Visit], home: Leg | None
) -> None:
    name, before = old.vehicle, work.day.schedules
    work.put(name, retrace(work.day.setup, name, depart, visits, home, old.loads) if visits else None)
    _retime(work, name)
    if work.day.schedules.get(name) == old:
        work.change(schedules=before)


def _retime(work: Correction, vehicle: str) -> None:
    commitment = commitment_of(work.day, vehicle, work.now)
    if not commitment.finished:
        schedule = build_schedule(work.day, commitment, commitment.ahead, _timetable(work.day, commitment))
        work.change(schedules=with_schedules(work.day.schedules, {vehicle: schedule}))


def _timetable(day: Day, commitment: Commitment) -> Timetable | None:
    """Departures and breaks that depend on a vehicle's hours were chosen as if no way were closed."""
    if not (day.roads.closures and day.setup.timed(commitment.vehicle)):
        return None
    roads = day.roads
    for way in day.roads.closures:
        roads = roads.closed(way, 0.0)
    schedule = build_schedule(replace(day, roads=roads), commitment, commitment.ahead)
    return Timetable.of(schedule) if schedule else None
