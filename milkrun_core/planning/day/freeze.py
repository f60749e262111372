"""Freezes the past (4)-(7), (11), by working out what each vehicle is committed to at a moment."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

from milkrun_core.planning.route.commitment import Commitment, FrozenDay, at_start
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.schedule import EARLIEST, PLANNED, Load, Schedule, cargo_of, exceeds


def freeze(day: Day, now: float, *open_again: str) -> FrozenDay:
    """The whole fleet at the local time `now`. A vehicle heading to one of `open_again` need not serve it."""
    return FrozenDay(day, now, {name: commitment_of(day, name, now, open_again) for name in day.setup.fleet})


def commitment_of(day: Day, vehicle: str, now: float, open_again: Collection[str] = ()) -> Commitment:
    """One vehicle at the local time `now`."""
    schedule = day.schedules.get(vehicle)
    commitment = replace(at_start(day, vehicle, now), cargo=_cargo(day, vehicle, now))
    if schedule is None or (schedule.depart >= now and schedule.visits[0].done_by is None):
        return commitment
    return _on_the_road(commitment, schedule, open_again, day.divert)


def _cargo(day: Day, vehicle: str, now: float) -> Mapping[str, Load] | None:
    if day.setup.instance.goods != "dedicated":
        return None
    schedule = day.schedules.get(vehicle)
    if vehicle in day.cargo:
        return day.cargo[vehicle]
    if schedule and (
        vehicle in day.loads
        or now > schedule.depart - day.setup.base(vehicle).loading
        or schedule.visits[0].done_by is not None
    ):
        return cargo_of(schedule)
    return None


def _on_the_road(
    commitment: Commitment, schedule: Schedule, open_again: Collection[str], divert: bool
) -> Commitment:
    left = sum(times.leave[EARLIEST] < commitment.now for times in schedule.times)
    reported = sum(visit.done_by is not None for visit in schedule.visits)
    finished = commitment.finished or left == len(schedule.visits)
    count = len(schedule.visits) if finished else max(left + 1, reported)
    last, times = schedule.visits[count - 1], schedule.times[count - 1]
    commitment = replace(commitment, place=last.place, depart=schedule.depart, finished=finished)
    ready = max(times.arrive[PLANNED], commitment.now)
    free = last.id in open_again or (divert and not finished and exceeds(times.start[PLANNED], ready))
    if free and last.window and last.done_by is None and times.start[EARLIEST] >= commitment.now:
        commitment, count = replace(commitment, ready=ready, released=last), count - 1
    else:
        commitment = replace(commitment, ready=times.leave[PLANNED])
    return replace(commitment, committed=schedule.visits[:count], ahead=commitment.ahead[count:])
