"""The route recurrence (9), (10): forwards for its times, in any arithmetic, and backwards for its slack."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from operator import itemgetter
from typing import Any

import numpy as np

from milkrun_core.planning.route.schedule import N, Times, Visit
from milkrun_core.planning.travel.pace import arrival
from milkrun_core.planning.travel.roads import Leg
from milkrun_core.plugin.arithmetic import Arithmetic


class Driver(Arithmetic[N]):
    """An arithmetic whose numbers hold more than four corners, and which therefore drives legs itself."""

    @abstractmethod
    def drive(self, clock: N, leg: Leg) -> N:
        """The arrival of a vehicle that sets off on `leg` at `clock`."""


class Samples(Driver[Any]):
    """Times on many days at once. Put a drawn array in place of the corners of each duration and factor."""

    name = "samples"

    def number(self, corners: Any) -> Any:
        return corners[2] if isinstance(corners, tuple) else corners

    def corners(self, number: Any) -> Any:
        return number, number, number, number

    def add(self, a: Any, b: Any) -> Any:
        return a + b

    def subtract(self, a: Any, b: Any) -> Any:
        return a - b

    def wait(self, arrive: Any, moment: float) -> tuple[Any, Any]:
        start = np.maximum(arrive, moment)
        return start - arrive, start

    def drive(self, clock: Any, leg: Leg) -> Any:
        return arrival(clock, self.number(leg.travel), leg.paces, leg.rests, self.number)


def crisp(arithmetic: Arithmetic[N], value: float) -> N:
    """A certain value, in the arithmetic."""
    return arithmetic.number((value, value, value, value))


def walk(
    arithmetic: Arithmetic[N], depart: N, visits: Sequence[Visit], home: Leg | None
) -> tuple[list[Times[N]], N]:
    """The times of each visit, and of the return."""
    times, clock = [], depart
    for visit in visits:
        times.append(serve(arithmetic, drive(arithmetic, clock, visit.leg), visit))
        clock = times[-1].leave
    return times, clock if home is None else drive(arithmetic, clock, home)


def drive(arithmetic: Arithmetic[N], clock: N, leg: Leg) -> N:
    """The arrival of a vehicle that sets off on `leg` at `clock`, with its breaks and delays included."""
    if leg.arrived is not None:
        return crisp(arithmetic, leg.arrived)
    clock = _unhindered(arithmetic, clock, leg)
    for reported, by in leg.holdups:
        clock = arithmetic.add(arithmetic.wait(clock, reported)[1], arithmetic.number(by))
    return clock


def _unhindered(arithmetic: Arithmetic[N], clock: N, leg: Leg) -> N:
    if leg.opens:
        clock = arithmetic.wait(clock, leg.opens)[1]
    if isinstance(arithmetic, Driver):
        return arithmetic.drive(clock, leg)  # type: ignore[no-any-return]
    if leg.paces:
        return _corner_by_corner(arithmetic, clock, leg)
    arrive = arithmetic.add(clock, arithmetic.number(leg.travel))
    for rest in leg.rests:
        arrive = arithmetic.add(arithmetic.wait(arrive, rest.opens)[1], crisp(arithmetic, rest.duration))
    return arrive


def _corner_by_corner(arithmetic: Arithmetic[N], clock: N, leg: Leg) -> N:
    """Each corner meets the traffic at its own time, with its own corner of the leg and of the factors."""
    leaves = arithmetic.corners(clock)
    ends: Any = tuple(
        arrival(leave, leg.travel[corner], leg.paces, leg.rests, itemgetter(corner))
        for corner, leave in enumerate(leaves)
    )
    taken: Any = tuple(end - leave for end, leave in zip(ends, leaves, strict=True))
    # A later corner can take less time, if it misses the rush. No fuzzy duration can say that.
    rising = list(taken) == sorted(taken)
    return arithmetic.add(clock, arithmetic.number(taken)) if rising else arithmetic.number(ends)


def serve(arithmetic: Arithmetic[N], arrive: N, visit: Visit) -> Times[N]:
    """The times of a visit, for a vehicle that gets there at `arrive`."""
    wait, start = arithmetic.wait(arrive, visit.not_before)
    if visit.begun_by is not None:
        arrive, start = (_at_most(arithmetic, time, visit.begun_by) for time in (arrive, start))
    done = arithmetic.add(start, arithmetic.number(visit.service))
    if visit.done_by is not None:
        arrive, start, done = (_at_most(arithmetic, time, visit.done_by) for time in (arrive, start, done))
        wait = arithmetic.subtract(start, arrive)
    if visit.left_at is not None:
        done = crisp(arithmetic, visit.left_at)
    leave = done if visit.held is None else arithmetic.add(done, arithmetic.number(visit.held))
    return Times(arrive, wait, start, done, leave)


def _at_most(arithmetic: Arithmetic[N], time: N, limit: float) -> N:
    a, b, c, d = arithmetic.corners(time)
    return time if d <= limit else arithmetic.number((min(a, limit), min(b, limit), min(c, limit), limit))


def rest_starts(arithmetic: Arithmetic[N], clock: N, leg: Leg) -> list[N]:
    """When each of a leg's breaks begins, for a vehicle that sets off at `clock`."""
    starts = []
    for rest in leg.rests:
        starts.append(arithmetic.wait(clock, rest.opens)[1])
        clock = arithmetic.add(starts[-1], crisp(arithmetic, rest.duration))
    return starts


def absorbed(spares: Sequence[float], waits: Sequence[float]) -> list[float]:
    """The delay that each leg can take without breaking a limit, found by walking the route backwards.

    `spares` are the least times to spare at the end of each leg, and `waits` the time spent waiting there.
    """
    delays, onward = [], np.inf
    for spare, wait in zip(reversed(spares), reversed(waits), strict=True):
        onward = min(onward, spare)
        onward += wait if onward >= 0 else 0.0
        delays.append(max(0.0, onward))
    return delays[::-1]
