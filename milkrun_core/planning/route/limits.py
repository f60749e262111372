"""The limits of time that a route must keep, and the buffer that it has on each."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, Generic, Literal, NamedTuple

from milkrun_core.model.values import Corners
from milkrun_core.planning.route.schedule import (
    LATEST,
    PLANNED,
    Bounds,
    N,
    Schedule,
    Times,
    exceeds,
    trips_of,
    with_durations,
)
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.route.walk import absorbed, crisp, drive, rest_starts, walk
from milkrun_core.plugin.arithmetic import Arithmetic
from milkrun_core.plugin.blame import blaming


class Limit(NamedTuple, Generic[N]):
    """A `time` on or at the end of a leg, which must be no later than `latest` plus `grace`."""

    kind: Literal["window", "shift", "due", "break", "max_duration"]
    leg: int
    subject: str
    """The id of the customer concerned, or the number of the break, or nothing."""
    time: N
    latest: float
    grace: float = 0.0


def limits(
    setup: Setup, schedule: Schedule, arithmetic: Arithmetic[N], depart: N, times: Sequence[Times[N]], back: N
) -> Iterator[Limit[N]]:
    """Every limit of a route, against the times that some arithmetic gives it."""
    visits, vehicle = schedule.visits, setup.fleet[schedule.vehicle]
    for leg, (visit, at) in enumerate(zip(visits, times, strict=True)):
        if visit.window:
            yield Limit("window", leg, visit.id, setup.judged(at), visit.window[1], visit.grace)
    for leg, way in enumerate(schedule.legs if vehicle.breaks else ()):
        starts = rest_starts(arithmetic, times[leg - 1].leave if leg else depart, way)
        for rest, start in zip(way.rests, starts, strict=True):
            yield Limit("break", leg, str(rest.number + 1), start, vehicle.breaks[rest.number].window[1])
    for trip in trips_of(visits) if any(visit.due is not None for visit in visits) else ():
        dues = [(due, visits[at].id) for at in trip if (due := visits[at].due) is not None]
        if dues and trip.stop < len(schedule.legs):
            ends = times[trip.stop].arrive if trip.stop < len(visits) else back
            yield Limit("due", trip.stop, min(dues)[1], ends, min(dues)[0])
    if schedule.home is not None:
        yield Limit("shift", len(visits), "", back, setup.shift(schedule.vehicle)[1])
        if vehicle.max_duration is not None:
            allowed = vehicle.max_duration - setup.base(schedule.vehicle).loading
            yield Limit("max_duration", len(visits), "", arithmetic.subtract(back, depart), allowed)


def planned_limits(setup: Setup, schedule: Schedule) -> Sequence[tuple[Limit[Bounds], float]]:
    """Every limit of a schedule, with its buffer in the planned corner."""
    known: dict[object, list[tuple[Limit[Bounds], float]]] = schedule.known_limits
    if setup not in known:
        depart = crisp(setup.envelope, schedule.depart)
        found = limits(setup, schedule, setup.envelope, depart, schedule.times, schedule.back)
        known[setup] = [(limit, buffer(limit.time[PLANNED], limit.latest)) for limit in found]
    return known[setup]


def least_room(setup: Setup, schedule: Schedule) -> float:
    """The least buffer of any limit of a schedule, with that limit's grace."""
    known: dict[object, float] = schedule.known_limits
    if (setup, "room") not in known:
        rooms = (spare + limit.grace for limit, spare in planned_limits(setup, schedule))
        known[setup, "room"] = min(rooms, default=math.inf)
    return known[setup, "room"]


def absorbs(setup: Setup, schedule: Schedule) -> list[float]:
    """The delay that each leg can take, at the planned pace, before any limit of the route is broken."""
    spares, waits, clock = [math.inf] * len(schedule.legs), [], schedule.depart
    for limit, spare in planned_limits(setup, schedule):
        at = limit.leg - (limit.kind == "break")  # A break is made late only by what comes before its leg.
        if at >= 0:
            spares[at] = min(spares[at], spare + limit.grace)
    for leg, times in zip(schedule.legs, [*schedule.times, None], strict=False):
        moving = drive(setup.envelope, crisp(setup.envelope, clock), leg._replace(rests=()))[PLANNED]
        busy = moving + sum(rest.duration for rest in leg.rests)
        waits.append(max(0.0, (times.start if times else schedule.back)[PLANNED] - busy))
        clock = times.leave[PLANNED] if times else clock
    return absorbed(spares, waits)


def buffer(time: float, latest: float) -> float:
    """The time to spare. It is below zero only where the time is truly late."""
    return latest - time if exceeds(time, latest) else max(0.0, latest - time)


def buffers(setup: Setup, schedule: Schedule) -> list[float | None]:
    """Each stop's buffer on its window (20). A pass and a reload have none."""
    spares = {limit.leg: spare for limit, spare in planned_limits(setup, schedule) if limit.kind == "window"}
    return [spares.get(leg) for leg in range(len(schedule.visits))]


def return_buffer(setup: Setup, schedule: Schedule) -> float | None:
    """The return's buffer on the end of the shift (18). There is none after a breakdown."""
    return None if schedule.home is None else buffer(schedule.back[PLANNED], setup.shift(schedule.vehicle)[1])


def as_shown(setup: Setup, schedule: Schedule) -> Schedule:
    """The schedule with the planned corner of the mission's own arithmetic, which decides what is late.

    Each time moves by as much as that arithmetic is later than OFN, on durations that are cut at `alpha`.
    """
    shifts = _shifts(setup, schedule)
    if any(shifts) and setup.instance.alpha:
        shifts = _shifts(setup, cut_at(schedule, setup.instance.alpha))
    if not any(shifts):
        return schedule
    moves = iter(shifts)

    def moved(time: Bounds) -> Bounds:
        return *time[:PLANNED], time[PLANNED] + next(moves), *time[PLANNED + 1 :]

    times = tuple(Times(moved(at.arrive), at.wait, *map(moved, at[2:])) for at in schedule.times)
    return replace(schedule, times=times, back=moved(schedule.back))


def _shifts(setup: Setup, schedule: Schedule) -> list[float]:
    def latest(arithmetic: Arithmetic[Any]) -> list[float]:
        times, back = walk(arithmetic, crisp(arithmetic, schedule.depart), schedule.visits, schedule.home)
        moments = [*(time for at in times for time in (at.arrive, *at[2:])), back]
        return [max(arithmetic.corners(time)) for time in moments]

    with blaming("arithmetic", setup.arithmetic.name):
        own = latest(setup.arithmetic)
    ofn = [*(time[LATEST] for at in schedule.times for time in (at.arrive, *at[2:])), schedule.back[LATEST]]
    if any(exceeds(abs(a - b), 0) for a, b in zip(own, ofn, strict=True)):
        ofn = latest(setup.envelope)  # The durations may have been cut since the schedule's times were found.
    return [a - b if exceeds(abs(a - b), 0) else 0.0 for a, b in zip(own, ofn, strict=True)]


def cut_at(schedule: Schedule, alpha: float) -> Schedule:
    """The schedule with each duration ending at its alpha-cut. Its times are not worked out anew."""

    def cut(value: Corners) -> Corners:
        return value[0], value[1], value[2], value[3] - alpha * (value[3] - value[2])

    return with_durations(schedule, cut)
