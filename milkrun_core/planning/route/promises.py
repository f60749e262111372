"""Which promises a route breaks, and the waits that keep it from being too early for them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from milkrun_core.planning.route.build import build_schedule
from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.rules import works
from milkrun_core.planning.route.schedule import EARLIEST, Bounds, Schedule, exceeds


class Promise(NamedTuple):
    """A promised stop: its position on the route, its range, and when its service starts."""

    customer: str
    stop: int
    told: tuple[float, float]
    start: Bounds

    @property
    def typical(self) -> float:
        """The start that the promise is judged by."""
        return (self.start[1] + self.start[2]) / 2

    @property
    def missed_by(self) -> float:
        """How far the typical start is after the range or, below zero, before it. 0 keeps the promise."""
        first, last = self.told
        if exceeds(self.typical, last):
            return self.typical - last
        return self.typical - first if exceeds(first, self.typical) else 0.0


def promises_of(day: Day, schedule: Schedule) -> Iterator[Promise]:
    """The stops of a route whose customers have been told a range."""
    for stop, (visit, times) in enumerate(zip(schedule.visits, schedule.times, strict=True)):
        told = day.book[visit.id].promised if visit.window else None
        if told is not None and day.at_own_door(visit.call):
            yield Promise(visit.id, stop, told, times.start)


def broken_promises(day: Day, schedules: Iterable[Schedule]) -> set[str]:
    """The customers whose promise some routes break."""
    return {one.customer for schedule in schedules for one in promises_of(day, schedule) if one.missed_by}


def with_waits(day: Day, commitment: Commitment, schedule: Schedule | None) -> Schedule | None:
    """The schedule with a wait at each open stop that could be early for its promise, if that is harmless."""
    if schedule is None:
        return None
    if not any(day.book[who].promised for who in schedule.customers if who in day.book):
        return schedule
    done = len(commitment.committed)
    early = [
        one
        for one in promises_of(day, schedule)
        if one.stop >= done and exceeds(one.told[0], one.start[EARLIEST])
    ]
    if not early:
        return schedule
    patient = _waiting(day, commitment, schedule, early)
    if patient is not None:
        return patient
    for promise in early if len(early) > 1 else ():
        schedule = _waiting(day, commitment, schedule, [promise]) or schedule
    return schedule


def _waiting(day: Day, commitment: Commitment, schedule: Schedule, early: list[Promise]) -> Schedule | None:
    """The schedule with these further waits, or None if they break a rule or another promise."""
    waits = {stop: visit.promised_from or 0.0 for stop, visit in enumerate(schedule.visits)}
    waits |= {promise.stop: promise.told[0] for promise in early}
    calls = [call._replace(not_before=waits[stop]) for stop, call in enumerate(schedule.calls)]
    patient = build_schedule(day, commitment, calls[len(commitment.committed) :])
    if patient is None or not works(day, commitment, patient):
        return None
    return patient if broken_promises(day, [patient]) <= broken_promises(day, [schedule]) else None
