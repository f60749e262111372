"""Times a route whose windows are soft: the least lead time and delay, then the shortest, then the earliest.

A stop begins at its offset, which is its time on a route that leaves at 0 and never waits, plus a shift.
Shifts only grow along the route, and in the best times each is one that puts some stop at the edge of a
window. So a dynamic programme over those shifts is exact. A cost is a complex number, which numpy orders by
its real part first: that part is the violation, and the other is the route's duration.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from milkrun_core.plugin import InputError
from milkrun_plugins.formats.vroom.timing import TimedTour
from milkrun_plugins.formats.vroom.tour import ENDLESS, Halt, VroomTour

Bounds = tuple[int, int]
FREE = (0, ENDLESS)
MOST_CELLS = 10_000_000


def offsets(tour: VroomTour, stops: list[Halt]) -> list[int]:
    """Return each stop's time on a route that leaves at 0, never waits, and rests before it drives."""
    legs = iter(tour.drives)
    return [0, *accumulate(last.stay + (0 if stop.rest else next(legs)) for last, stop in pairwise(stops))]


class _Call(NamedTuple):
    """A stop with its offset, and the hard bounds on its start."""

    stop: Halt
    offset: int
    bounds: Bounds

    def edges(self) -> Any:
        """Return the shifts at which its cost bends."""
        times = np.array([*self.stop.windows, self.bounds], dtype=np.float64).ravel()
        return times[times < ENDLESS] - self.offset

    def cost(self, shifts: Any) -> Any:
        """Return the distance from the nearest window at these shifts."""
        times = shifts + self.offset
        off = np.full(times.shape, np.inf)
        for opens, closes in self.stop.windows:
            off = np.minimum(off, np.abs(times - times.clip(opens, closes)))
        return np.where((times < self.bounds[0]) | (times > self.bounds[1]), np.inf, off)


class _Leg(NamedTuple):
    """A drive with its breaks, and the stop at its end. A break's shift includes the driving before it."""

    rests: list[_Call]
    drive: int
    call: _Call

    def rest_tables(self, least: Any, most: Any) -> tuple[Any, list[Any]]:
        """Return the breaks' possible shifts for each pair of limits, and the cost up to each break there."""
        edges = np.unique(np.concatenate([[-np.inf, np.inf], *(rest.edges() for rest in self.rests)]))
        shifts = edges.clip(least[:, None], most[:, None])
        tables, before = [], np.zeros(shifts.shape)
        for rest in self.rests:
            tables.append(before + rest.cost(shifts))
            before = np.minimum.accumulate(tables[-1], axis=1)
        return shifts, tables

    def forward(self, shifts: Any, before: Any) -> Any:
        """Return the least cost for each shift of the stop, from those of the stop before."""
        reached = np.minimum.accumulate(before)
        tables = self.rest_tables(shifts, shifts + self.drive)[1] if self.rests else []
        for rest, table in zip(self.rests, tables, strict=True):
            on_the_way = before + table.min(axis=1)
            after_the_drive = reached + rest.cost(shifts + self.drive)
            reached = np.minimum.accumulate(np.minimum(on_the_way, after_the_drive))
        return reached + self.call.cost(shifts)

    def backward(self, shifts: Any, before: Any, chosen: int) -> tuple[int, list[int]]:
        """Return the best shift of the stop before, and the breaks' starts, for the stop's chosen shift."""
        if not self.rests:
            return int(before[: chosen + 1].argmin()), []
        least = shifts[: chosen + 1]
        options, tables = self.rest_tables(least, np.full(len(least), shifts[chosen] + self.drive))
        best = int((before[: chosen + 1] + tables[-1].min(axis=1)).argmin())
        begins, last = [], options.shape[1]
        for rest, table in zip(self.rests[::-1], tables[::-1], strict=True):
            last = int(table[best, : last + 1].argmin())
            begins.append(int(options[best, last]) + rest.offset)
        return best, begins


def least_violating(tour: VroomTour, stops: list[Halt], bounds: Sequence[Bounds] = ()) -> TimedTour:
    """Return the best times for the stops of a connected tour. Each may have `bounds` on its start."""
    where = f"vehicles[id={tour.vehicle.id}].steps"
    stops = [Halt([(stops[0].windows[0][0], ENDLESS)]), *stops[1:]]  # The start is never late.
    start, *calls = map(_Call, stops, offsets(tour, stops), bounds or [FREE] * len(stops))
    edges = [start.edges()]
    legs: list[_Leg] = []
    rests: list[_Call] = []
    for call in calls:
        edges.append(call.edges())
        if call.stop.rest:
            rests.append(call)
            edges.append(call.edges() - tour.drives[len(legs)])
        else:
            legs.append(_Leg(rests, tour.drives[len(legs)], call))
            rests = []
    shifts = np.unique(np.concatenate(edges).clip(min=0))
    rows = sum(1 + len(leg.rests) * sum(len(rest.edges()) for rest in leg.rests) for leg in legs)
    if rows * len(shifts) > MOST_CELLS:
        cause = "the route has too many steps and windows to be timed"
        raise InputError(cause, place=where, remedy="Share them among more vehicles")
    costs = [start.cost(shifts) - 1j * shifts]
    for leg in legs:
        costs.append(leg.forward(shifts, costs[-1]))
    chosen = int((costs[-1] + 1j * shifts).argmin())
    if np.isinf(costs.pop()[chosen].real):
        cause = "no times keep every service_at, service_after and service_before"
        raise InputError(cause, place=where, remedy="Leave more time between them")
    begins = []
    for leg, before in zip(legs[::-1], costs[::-1], strict=True):
        begins.append(int(shifts[chosen]) + leg.call.offset)
        chosen, rested = leg.backward(shifts, before, chosen)
        begins += rested
    return TimedTour(tour, stops, [int(shifts[chosen]), *begins[::-1]])
