"""VROOM's plan mode: the times of the vehicles' own `steps`, whatever rules they break."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from milkrun_core.plugin import InputError
from milkrun_plugins.formats.vroom.input import VroomStep
from milkrun_plugins.formats.vroom.soft_windows import FREE, Bounds, least_violating, offsets
from milkrun_plugins.formats.vroom.timing import TimedTour
from milkrun_plugins.formats.vroom.tour import ENDLESS, Halt, VroomTour, Work, ticks


def given_timetables(work: Work) -> Iterator[TimedTour]:
    """Yield the times of each vehicle that has `steps`."""
    seen: set[int] = set()
    for number, vehicle in enumerate(work.data.vehicles):
        where = f"vehicles[id={vehicle.id}].steps"
        first, steps, last = _framed(vehicle.steps, where)
        tasks = [work.data.task_of(step, where) for step in steps if step.type != "break"]
        for task in tasks:
            if task in seen:
                visit = work.data.visits[task]
                cause = f"the {visit.kind} {visit.task.id} is repeated"
                raise InputError(cause, place=where, remedy="List each task once")
            seen.add(task)
        if not steps:
            continue
        tour = VroomTour(work, number, tasks)
        stops = _stops(tour, steps, where)
        bounds = [_bounds(step) for step in (first, *steps, last)]
        if first.service_at is None and first.service_after is None:
            bounds[0] = _first_departure(tour, stops, bounds), bounds[0][1]
        yield least_violating(tour, stops, bounds)


def _framed(steps: list[VroomStep], where: str) -> tuple[VroomStep, list[VroomStep], VroomStep]:
    """Return the start, what lies between, and the end. The first and the last may be left out."""
    steps = list(steps)
    first = steps.pop(0) if steps and steps[0].type == "start" else VroomStep(type="start")
    last = steps.pop() if steps and steps[-1].type == "end" else VroomStep(type="end")
    if any(step.type in ("start", "end") for step in steps):
        raise InputError("a start or an end stands among the tasks", place=where, remedy="Remove it")
    return first, steps, last


def _stops(tour: VroomTour, steps: list[VroomStep], where: str) -> list[Halt]:
    """Return the start, the stop of each of these tasks and breaks, and the end."""
    if not tour.connected:
        raise InputError("the route needs a leg that has no connection", place=where)
    rests, tasks = {stop.rest.id: stop for stop in tour.breaks if stop.rest}, iter(tour.stops)
    stops = [tour.start]
    for step in steps:
        if step.type != "break":
            stops.append(next(tasks))
        elif step.id in rests:
            stops.append(rests.pop(str(step.id)))
        else:
            raise InputError(f"the break {step.id} is repeated, or is not this vehicle's", place=where)
    return [*stops, next(tasks)]


def _bounds(step: VroomStep) -> Bounds:
    """Return the earliest and the latest start that a step's forced times allow."""
    least = [ticks(time) for time in (step.service_at, step.service_after) if time is not None]
    most = [ticks(time) for time in (step.service_at, step.service_before) if time is not None]
    return max(least, default=0), min(most, default=ENDLESS)


def _first_departure(tour: VroomTour, stops: list[Halt], bounds: list[Bounds]) -> int:
    """Return the time before which VROOM does not let the vehicle leave, even where that would be better.

    From the first opening of any window, VROOM goes back stop by stop, until the lead times outweigh the
    violations of a route that never waits. If that would take it before time 0, it does not go back at all.
    """
    times = offsets(tour, stops)
    gaps = [0, *(later - sooner for sooner, later in pairwise(times))]
    opens = {at: stop.windows[0][0] for at, stop in enumerate(stops[:-1]) if stop.windows != [FREE]}
    first = min(opens.values(), default=0)
    forced = max(0, min(latest - time for (_, latest), time in zip(bounds, times, strict=True)))
    clock, violations = min(forced, opens.get(0, first)), 0
    for stop, gap, (earliest, _) in zip(stops, gaps, bounds, strict=True):
        clock = max(clock + gap, earliest)
        violations += min(max(0, a - clock, clock - b) for a, b in stop.windows)
    lead_time = windows_passed = 0
    for at, (time, gap) in enumerate(zip(times, gaps, strict=True)):
        if time > first:
            return min(first, forced)
        lead_time += windows_passed * gap + opens.get(at, first) - first
        windows_passed += at in opens
        if lead_time > violations:
            break
    return min(first - time, forced)
