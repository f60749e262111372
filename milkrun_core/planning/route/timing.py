"""Chooses a route's departure, and the leg on which each break is taken."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from milkrun_core.engine.timing import BreakTerms, Course, Pace, Step, best_timing
from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Terms
from milkrun_core.planning.route.envelope import clocks_of
from milkrun_core.planning.route.schedule import PLANNED, TYPICAL, Kind, Schedule, Visit, exceeds, trips_of
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.route.walk import crisp, walk
from milkrun_core.planning.travel.pace import NumberedBreak
from milkrun_core.planning.travel.roads import Leg

FORCED_LATE_COST = 1e4
"""The price of lateness on a route that cannot avoid it. It outweighs any cost of time."""


class Timetable(NamedTuple):
    """A departure, and the leg of each break that is taken."""

    depart: float
    breaks: Mapping[int, int]

    @classmethod
    def of(cls, schedule: Schedule) -> Timetable:
        """The timetable that a schedule keeps."""
        return cls(
            schedule.depart, {rest.number: at for at, leg in enumerate(schedule.legs) for rest in leg.rests}
        )


class OpenStop(NamedTuple):
    """A visit whose window is yet to be chosen, and the spans within which its service may start."""

    visit: Visit
    spans: Sequence[tuple[float, float]]
    late_after: float = math.inf
    terms: Terms | None = None
    """Only a customer's stop has them."""


def breaks_owed(setup: Setup, commitment: Commitment) -> list[NumberedBreak]:
    """The breaks that a vehicle has not had. One whose window has passed on the road is taken at once."""
    vehicle, taken = commitment.vehicle, {rest.number for leg in commitment.legs for rest in leg.rests}
    taken = taken.union(*(one.rested for one in (*commitment.committed, commitment.released) if one))
    left, free = commitment.depart, max(commitment.ready, commitment.now)
    stood_until = commitment.now if left is None else left - setup.base(vehicle).loading
    owed = []
    for number, terms in enumerate(setup.fleet[vehicle].breaks):
        (opens, closes), duration = terms.window, terms.duration
        had = max(opens, setup.shift(vehicle)[0]) + duration <= stood_until
        if number not in taken and not had and not (left is not None and exceeds(left, closes)):
            opens = max(opens, free) if commitment.homeward else opens  # A return that stays one owes none.
            owed.append(NumberedBreak(number, opens, closes if left is None else max(closes, free), duration))
    return owed


def leads_of(setup: Setup, commitment: Commitment) -> list[float]:
    """Under a budget of slow legs, how much sooner the vehicle is ready with 0, 1, ... of them behind it."""
    clock = crisp(setup.envelope, commitment.ready)
    if commitment.depart is not None:
        heading = commitment.released and commitment.released.leg
        depart = crisp(setup.envelope, commitment.depart)
        _, clock = walk(setup.envelope, depart, commitment.committed, heading)
    floor = 0.0 if commitment.homeward else commitment.now
    return [max(0.0, commitment.ready - max(time, floor)) for time in clocks_of(clock)]


def choose(
    setup: Setup, commitment: Commitment, ready: float, stops: Sequence[OpenStop], home: Leg, deadline: float
) -> Timetable:
    """The best timing of a vehicle's open stops. If none keeps every limit, it is one that is least late."""
    owed = breaks_owed(setup, commitment)
    if commitment.depart is not None and not owed:
        return Timetable(commitment.depart, {})
    if not setup.timed(commitment.vehicle):
        return Timetable(_just_in_time(setup, ready, stops), {})
    course = _course(setup, commitment, ready, stops, home, deadline)
    course.breaks = [BreakTerms(*rest[1:]) for rest in owed]
    timing = best_timing(course) or best_timing(course := replace(course, max_duration=math.inf))
    timing = timing or best_timing(course := replace(course, steps=list(map(_forgiving, course.steps))))
    late = [rest if exceeds(ready, rest.closes) else rest._replace(closes=math.inf) for rest in course.breaks]
    timing = timing or best_timing(replace(course, breaks=late))
    assert timing is not None
    first = len(commitment.committed)
    breaks = {
        rest.number: first + leg for rest, leg in zip(owed, timing.legs, strict=True) if leg is not None
    }
    return Timetable(timing.depart if commitment.depart is None else commitment.depart, breaks)


def _course(
    setup: Setup, commitment: Commitment, ready: float, stops: Sequence[OpenStop], home: Leg, deadline: float
) -> Course:
    number, vehicle = setup.envelope.number, setup.fleet[commitment.vehicle]
    visits, steps, service = [stop.visit for stop in stops], [], 0.0
    for leg, stop in zip([*(visit.leg for visit in visits), home], [*stops, None], strict=True):
        travel = number(leg.travel)
        step = Step(
            service,
            travel[PLANNED],
            usual=travel[TYPICAL],
            due=math.inf if stop else deadline,
            shut_until=leg.opens,
        )
        steps.append(step)
        if stop:
            step.windows, step.late_after, step.late_cost = stop.spans, stop.late_after, stop.visit.late_cost
            service = setup.planned(stop.visit.service)
    if commitment.released:  # That leg is behind the vehicle by the time that it is ready.
        steps[0] = replace(steps[0], travel=0, usual=0, takes_breaks=False, shut_until=0)
    for trip in trips_of(visits)[commitment.reloading :]:
        served = [*(commitment.trip if trip.start == 0 else ()), *visits[trip.start : trip.stop]]
        dues = (one.due for one in served if one.due is not None)
        steps[trip.stop].due = min([steps[trip.stop].due, *dues])
    out = commitment.depart is not None
    return Course(
        steps,
        ready,
        latest=ready if out else max(ready, deadline),
        spent=setup.base(commitment.vehicle).loading + (ready - (commitment.depart or 0.0)) * out,
        max_duration=math.inf if vehicle.max_duration is None else vehicle.max_duration,
        time_cost=vehicle.time_cost,
        shortest=True,
        paces=[Pace(begins, number(by)[PLANNED], number(by)[TYPICAL]) for begins, by in home.paces],
        leads=() if setup.instance.slow_legs is None else leads_of(setup, commitment),
    )


def _forgiving(step: Step) -> Step:
    """The step with a price in place of its last close, or of its due time."""
    *earlier, (opens, closes) = step.windows
    windows, late_after = [*earlier, (opens, math.inf)], min(closes, step.due)
    cost = FORCED_LATE_COST if late_after < math.inf else 0
    return replace(step, windows=windows, due=math.inf, late_after=late_after, late_cost=cost)


def _just_in_time(setup: Setup, ready: float, stops: Sequence[OpenStop]) -> float:
    """The latest departure that starts the first service no later in any planned corner."""
    first = next(index for index, stop in enumerate(stops) if stop.visit.kind is not Kind.PASS)
    passes, (visit, spans, *_) = [stop.visit for stop in stops[:first]], stops[first]

    def arrival(depart: float) -> float:
        return walk(setup.envelope, crisp(setup.envelope, depart), passes, visit.leg)[1][PLANNED]

    soonest = arrival(ready)
    opens = first_met(spans, soonest)[0]
    if opens <= soonest:
        return ready
    if not visit.leg.paces and setup.instance.slow_legs is None:
        return max(ready, opens - sum(setup.planned(one.leg.travel) for one in (*passes, visit)))
    early, late = ready, opens
    for _ in range(50):
        middle = (early + late) / 2
        early, late = (middle, late) if arrival(middle) <= opens else (early, middle)
    return max(ready, round(early, 9))


def first_met(spans: Sequence[tuple[float, float]], arrive: float) -> tuple[float, float]:
    """The first span in which a service can start after an arrival, or else the one missed by least."""
    met = (span for span in spans if not exceeds(max(arrive, span[0]), span[1]))
    return next(met, None) or min(spans, key=lambda span: max(arrive, span[0]) - span[1])
