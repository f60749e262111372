"""Drives one route on many days at once. It judges the lift, so it shares no schedule code with it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from milkrun_core.model.values import Corners
from milkrun_core.study.simulate.draws import Days, Floats


class Step(NamedTuple):
    """A leg, then a service that may not begin before `opens`. A route's last step is its return."""

    travel: Corners
    opens: float
    service: Corners


class Driven(NamedTuple):
    """Times as [cycle, run], or as [step, cycle, run], each counted from the start of its own cycle."""

    depart: Floats
    arrive: Floats
    start: Floats
    done: Floats


def replay(depart: float, steps: list[Step], loading: Corners, period: float, days: Days) -> Driven:
    """Each run begins on time. After that a vehicle leaves as planned, or once it is back and loaded."""
    travel, service = np.empty((2, len(steps), *days.shape))
    for index, step in enumerate(steps):
        travel[index], service[index] = days.travel(step.travel), days.service(step.service)
    # A day ends at max(departure + busy, held), where `held` is when the openings alone would end it.
    # So only that formula, and not the route, is worked through one day after another.
    busy = travel.sum(axis=0) + service.sum(axis=0)
    held = _drive(np.full(days.shape, -np.inf), steps, travel, service).done[-1]
    reload = np.broadcast_to(days.service(loading), days.shape)
    departs = np.full(days.shape, depart)
    for day in range(len(departs) - 1):
        ready = np.maximum(departs[day] + busy[day], held[day]) + reload[day]
        departs[day + 1] = np.maximum(depart, ready - period)
    return _drive(departs, steps, travel, service)


def _drive(departs: Floats, steps: list[Step], travel: Floats, service: Floats) -> Driven:
    arrive, start, done = np.empty((3, *travel.shape))
    clock = departs
    for index, step in enumerate(steps):
        np.add(clock, travel[index], out=arrive[index])
        np.maximum(arrive[index], step.opens, out=start[index])
        clock = np.add(start[index], service[index], out=done[index])
    return Driven(departs, arrive, start, done)
