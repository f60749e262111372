"""What given routes have to spare: buffers, and how much slower travel may become."""

from __future__ import annotations

from collections.abc import Iterator

from milkrun_core.planning.rules import buffers, return_buffer
from milkrun_core.planning.schedule import retrace
from milkrun_core.planning.tour import PLANNED, Leg, Tour, exceeds
from milkrun_core.planning.world import World
from milkrun_core.study.size.results import Buffer, Figure
from milkrun_core.study.subject import Subject, is_late

STEPS = 10_000
"""The travel factor is found to four decimals, and rounded down."""
GREATEST_FACTOR = 10**9


def buffers_of(world: World, tour: Tour) -> Iterator[Buffer]:
    """Those of the tour's stops, its return and its layover."""
    vehicle, home = tour.vehicle, return_buffer(world, tour) or 0.0
    stops, onward = [], home
    for visit, times, spare in reversed(
        list(zip(tour.visits, tour.times, buffers(world, tour), strict=True))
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
    loaded, due = tour.back[PLANNED] + world.loading, tour.depart + world.instance.period
    layover = due - loaded if exceeds(loaded, due) else max(0, due - loaded)
    yield Buffer(kind="layover", vehicle=vehicle, stop=None, spare=layover, absorbs=max(0, layover))


def travel_factor(subject: Subject) -> Figure:
    """The greatest factor on every planned travel time that the routes survive, leaving as planned."""
    world, best, note = subject.world, GREATEST_FACTOR * STEPS, ""
    for tour in subject.tours:
        if not is_late(world, _slowed(world, tour, best)):
            continue
        works, fails = -1, best
        while fails - works > 1:
            middle = (works + fails) // 2
            works, fails = (
                (works, middle) if is_late(world, _slowed(world, tour, middle)) else (middle, fails)
            )
        first = next(each for each in buffers_of(world, _slowed(world, tour, fails)) if each.spare < 0)
        late = f"{first.stop} on {tour.vehicle}" if first.stop else f"the return of {tour.vehicle}"
        if works < 0:
            return Figure(value=None, proved=True, note=f"{late} is late however quick the travel")
        best, note = works, f"beyond it {late} is late"
    if not note:
        return Figure(value=None, proved=True, note="the routes spend no time on the road")
    return Figure(value=best / STEPS, proved=True, note=note)


def _slowed(world: World, tour: Tour, steps: int) -> Tour:
    def slow(leg: Leg) -> Leg:
        time = world.planned(leg.travel) * steps / STEPS
        return leg._replace(travel=(time, time, time, time))

    visits = [visit._replace(leg=slow(visit.leg)) for visit in tour.visits]
    return retrace(world, tour.vehicle, tour.depart, visits, tour.home and slow(tour.home))
