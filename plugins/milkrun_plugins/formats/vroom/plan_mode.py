"""VROOM's plan mode: the times of routes that are given, whatever rules they break.

Windows become soft. The times have the least lead time and delay in all, then the shortest route, and then
the earliest starts. That is a linear programme, with a choice of window for each stop that has several.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from milkrun_core.plugin import InputError
from milkrun_plugins.formats.vroom.input import Step, Window
from milkrun_plugins.formats.vroom.timing import Timetable
from milkrun_plugins.formats.vroom.tour import ENDLESS, TICKS, Stop, Tour, Work

SECONDS_A_SOLVE = 5


def given_timetables(work: Work) -> Iterator[Timetable]:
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
        tour = Tour(work, number, tasks)
        rests, visits = {stop.rest.id: stop for stop in tour.breaks if stop.rest}, iter(tour.stops)
        stops = [tour.start]
        for step in steps:
            if step.type == "break" and step.id not in rests:
                raise InputError(f"the break {step.id} is repeated, or is not this vehicle's", place=where)
            stops.append(rests.pop(str(step.id)) if step.type == "break" else next(visits))
        stops.append(next(visits))
        bounds = [step.bounds for step in (first, *steps, last)]
        if tour.connected and first.service_at is None and first.service_after is None:
            bounds[0] = _first_departure(tour, stops, bounds) / TICKS, bounds[0][1]
        yield least_violating(tour, stops, bounds)


def _framed(steps: list[Step], where: str) -> tuple[Step, list[Step], Step]:
    """Return the start, what lies between, and the end. The first and the last may be left out."""
    steps = list(steps)
    first = steps.pop(0) if steps and steps[0].type == "start" else Step(type="start")
    last = steps.pop() if steps and steps[-1].type == "end" else Step(type="end")
    if any(step.type in ("start", "end") for step in steps):
        raise InputError("a start or an end stands among the tasks", place=where, remedy="Remove it")
    return first, steps, last


def _first_departure(tour: Tour, stops: list[Stop], bounds: list[Window]) -> float:
    """Return the time before which VROOM does not let the vehicle leave, even where that would be better.

    From the first opening of any window, VROOM goes back stop by stop, until the lead times outweigh the
    violations of a route that never waits. If that would take it before time 0, it does not go back at all.
    """
    legs = iter(tour.drives)
    gaps = [before.stay + (0 if stop.rest else next(legs)) for before, stop in pairwise(stops)]
    offsets = [0, *accumulate(gaps)]
    opens = {at: stop.windows[0][0] for at, stop in enumerate(stops[:-1]) if stop.windows != [(0, ENDLESS)]}
    first = min(opens.values(), default=0)
    forced = max(0, min(latest * TICKS - offset for (_, latest), offset in zip(bounds, offsets, strict=True)))
    clock, violations = min(forced, opens.get(0, first)), 0.0
    for stop, gap, (earliest, _) in zip(stops, [0, *gaps], bounds, strict=True):
        clock = max(clock + gap, earliest * TICKS)
        violations += min(max(0, a - clock, clock - b) for a, b in stop.windows)
    early, waiting, back = 0, 0, 0
    for at, (offset, gap) in enumerate(zip(offsets, [0, *gaps], strict=True)):
        if offset > first:
            return min(first, forced)
        early += waiting * gap + opens.get(at, first) - first
        waiting, back = waiting + (at in opens), offset
        if early > violations:
            break
    return min(first - back, forced)


def least_violating(tour: Tour, stops: list[Stop], bounds: Sequence[Window] = ()) -> Timetable:
    """Return the best times for these stops. Each may have `bounds` on its start, in seconds."""
    where = f"vehicles[id={tour.vehicle.id}].steps"
    if not tour.connected:
        raise InputError("the route needs a leg that has no connection", place=where)
    programme = _Programme(tour, stops, bounds)
    begins = programme.solve()
    if begins is None:
        cause = "no times keep every service_at, service_after and service_before"
        raise InputError(cause, place=where, remedy="Leave more time between them")
    return Timetable(tour, stops, begins)


class _Programme:
    """The columns are each stop's start, then each stop's violation, then the choices of a window.

    Times are in seconds from `_origin`, so that timestamps do not swamp the solver's tolerances.
    """

    def __init__(self, tour: Tour, stops: list[Stop], bounds: Sequence[Window]) -> None:
        self._stops, self._size = stops, len(stops)
        forced = [time for pair in bounds for time in pair if 0 < time < np.inf]
        given = [time / TICKS for stop in stops for window in stop.windows for time in window]
        known = [time for time in given if 0 < time < ENDLESS / TICKS] + forced
        self._origin = int(min(known, default=0))
        length = (sum(tour.drives) + sum(stop.stay for stop in stops)) / TICKS
        self._horizon = max(known, default=0) + length - self._origin
        self._rows: list[tuple[dict[int, float], float, float]] = []
        self._low = [-float(self._origin)] * self._size + [0.0] * self._size
        self._high = [np.inf] * (2 * self._size)
        for column, pair in enumerate(bounds):
            self._low[column], self._high[column] = (time - self._origin for time in pair)
        self._follow(tour.drives)
        for column in range(self._size):
            self._keep_windows(column)

    def _follow(self, drives: list[int]) -> None:
        """Each stop follows the one before. A drive may be spread around the breaks on its leg."""
        legs, origin, stays = iter(drives), 0, 0
        for column, stop in enumerate(self._stops[1:], 1):
            stay = self._stops[column - 1].stay
            stays += stay
            self._rows.append(({column: 1, column - 1: -1}, stay / TICKS, np.inf))
            if not stop.rest:
                self._rows.append(({column: 1, origin: -1}, (stays + next(legs)) / TICKS, np.inf))
                origin, stays = column, 0

    def _keep_windows(self, column: int) -> None:
        """A stop's violation is its distance from the chosen window. The start can only be early."""
        windows = [[time / TICKS - self._origin for time in each] for each in self._stops[column].windows]
        early: dict[int, float] = {column: 1, self._size + column: 1}
        late: dict[int, float] = {column: 1, self._size + column: -1}
        opens, closes = windows[0][0], min(windows[0][1], self._horizon)
        choices = range(len(self._low), len(self._low) + len(windows) - 1)
        for choice, window in zip(choices, windows[1:], strict=True):
            early[choice], late[choice] = opens - window[0], closes - window[1]
            self._low.append(0)
            self._high.append(1)
        if choices:
            self._rows.append((dict.fromkeys(choices, 1), 0, 1))
        self._rows.append((early, opens, np.inf))
        if column:
            self._rows.append((late, -np.inf, closes))

    def solve(self) -> list[int] | None:
        """Return the start of each stop in ticks, or None if the forced times cannot be kept."""
        size = self._size
        if any(low > high for low, high in zip(self._low, self._high, strict=True)):
            return None
        violation = dict.fromkeys(range(size, 2 * size), 1.0)
        goals = violation, {size - 1: 1.0, 0: -1.0}, dict.fromkeys(range(size), 1.0)
        for goal in goals:
            values = self._minimise(goal)
            if values is None:
                return None
            reached = sum(weight * values[column] for column, weight in goal.items())
            self._rows.append((goal, -np.inf, round(reached, 2) + 1e-4))
        return [round(time * TICKS) + self._origin * TICKS for time in values[:size]]

    def _minimise(self, goal: dict[int, float]) -> Any:
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import coo_matrix

        cells = [(at, *cell) for at, (row, _, _) in enumerate(self._rows) for cell in row.items()]
        rows, columns, weights = zip(*cells, strict=True)
        matrix = coo_matrix((weights, (rows, columns)), (len(self._rows), len(self._low)))
        _, least, most = zip(*self._rows, strict=True)
        costs = np.zeros(len(self._low))
        costs[list(goal)] = list(goal.values())
        whole = np.arange(len(costs)) >= 2 * self._size
        low, high = np.array(self._low, float), np.array(self._high, float)
        shared = {
            "constraints": LinearConstraint(matrix, least, most),
            "options": {"time_limit": SECONDS_A_SOLVE, "mip_rel_gap": 0},
        }
        values = milp(costs, integrality=whole, bounds=Bounds(low, high), **shared).x
        if values is None or not whole.any():
            return values
        # A choice is whole only within a tolerance, which a window far away turns into seconds.
        low[whole] = high[whole] = values[whole].round()
        return milp(costs, bounds=Bounds(low, high), **shared).x
