"""Measures what given routes have to spare: their buffers, and how much slower travel may become."""

from __future__ import annotations

from collections.abc import Iterator

from milkrun_core.planning.route.build import retrace
from milkrun_core.planning.route.limits import buffers, return_buffer
from milkrun_core.planning.route.schedule import PLANNED, Schedule, exceeds
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.travel.roads import Leg
from milkrun_core.study.size.results import Buffer, Figure
from milkrun_core.study.subject import Subject, is_late

STEPS = 10_000
"""The travel factor is found to four decimals, and rounded down."""
GREATEST_FACTOR = 10**9


def buffers_of(setup: Setup, schedule: Schedule) -> Iterator[Buffer]:
    """The buffers of the schedule's stops, its return and its layover."""
    vehicle, home = schedule.vehicle, return_buffer(setup, schedule) or 0.0
    stops, onward = [], home
    for visit, times, spare in reversed(
        list(zip(schedule.visits, schedule.times, buffers(setup, schedule), strict=True))
    ):
        onward = onward if spare is None else min(onward, spare)
        if onward >= 0:
            onward += times.wait[PLANNED]
        if spare is not None:
            stops.append(
                Buffer(kind="stop", vehicle=vehicle, stop=visit.id, spare=spare, absorbs=max(0, onward))
            )
    yield from reversed(stops)
    yield Buffer(kind="return", vehicle=vehicle, stop=None, spare=home, absorbs=max(0, home))
    loaded, due = (
        schedule.back[PLANNED] + setup.base(vehicle).loading,
        schedule.depart + setup.instance.period,
    )
    layover = due - loaded if exceeds(loaded, due) else max(0, due - loaded)
    yield Buffer(kind="layover", vehicle=vehicle, stop=None, spare=layover, absorbs=max(0, layover))


def travel_factor(subject: Subject) -> Figure:
    """The greatest factor on every planned travel time that the routes survive, leaving as planned."""
    setup, best, note = subject.setup, GREATEST_FACTOR * STEPS, ""
    for schedule in subject.schedules:
        if not is_late(setup, _slowed(setup, schedule, best)):
            continue
        works, fails = -1, best
        while fails - works > 1:
            middle = (works + fails) // 2
            works, fails = (
                (works, middle) if is_late(setup, _slowed(setup, schedule, middle)) else (middle, fails)
            )
        first = next(each for each in buffers_of(setup, _slowed(setup, schedule, fails)) if each.spare < 0)
        late = f"{first.stop} on {schedule.vehicle}" if first.stop else f"the return of {schedule.vehicle}"
        if works < 0:
            return Figure(value=None, proved=True, note=f"{late} is late however quick the travel")
        best, note = works, f"beyond it {late} is late"
    if not note:
        return Figure(value=None, proved=True, note="the routes spend no time on the road")
    return Figure(value=best / STEPS, proved=True, note=note)


def _slowed(setup: Setup, schedule: Schedule, steps: int) -> Schedule:
    def slow(leg: Leg) -> Leg:
        time = setup.planned(leg.travel) * steps / STEPS
        return leg._replace(travel=(time, time, time, time))

    visits = [visit._replace(leg=slow(visit.leg)) for visit in schedule.visits]
    return retrace(setup, schedule.vehicle, schedule.depart, visits, schedule.home and slow(schedule.home))
