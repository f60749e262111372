"""One vehicle's tasks under VROOM's own rules: their legs and loads, and whether they are allowed.

An instance comes only close to some of those rules, so answers are timed and judged here. Times are in ticks,
which are hundredths of a second, as in VROOM.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from milkrun_core.plugin import InputError
from milkrun_plugins.formats.sizes import Cells
from milkrun_plugins.formats.vroom.input import Input, OrderTask, VroomBreak, VroomVehicle, Window
from milkrun_plugins.formats.vroom.roads import VroomRoads

TICKS = 100
ENDLESS = 10**18
NEVER = -ENDLESS
Windows = list[tuple[int, int]]


def ticks(seconds: float) -> int:
    """Return a time in ticks. It is rounded down, so that what is on time in a plan is on time here."""
    return math.floor(seconds * TICKS + 1e-4)


def _in_ticks(windows: Sequence[Window] | None) -> Windows:
    """Return windows in order, with those that overlap joined."""
    joined: Windows = []
    for opens, closes in sorted(windows or ()):
        if joined and ticks(opens) <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], -ticks(-closes))
        else:
            joined.append((ticks(opens), -ticks(-closes)))
    return joined or [(0, ENDLESS)]


class Halt(NamedTuple):
    """A task, a break, or with neither the start or the end of a route."""

    windows: Windows
    setup: int = 0
    service: int = 0
    visit: OrderTask | None = None
    rest: VroomBreak | None = None

    @property
    def stay(self) -> int:
        """The time from its start until the vehicle drives on."""
        return self.setup + self.service

    def soonest(self, arrival: int) -> int:
        """Return the first time from `arrival` on that is in a window, or `ENDLESS`."""
        for opens, closes in self.windows:
            if arrival <= closes:
                return max(arrival, opens)
        return ENDLESS

    def latest(self, leave: int) -> int:
        """Return the last start that is in a window and lets the vehicle leave by `leave`, or `NEVER`."""
        for opens, closes in reversed(self.windows):
            if opens <= leave - self.stay:
                return min(leave - self.stay, closes)
        return NEVER


class Work:
    """An input with its roads, and what all tours share. A task is known by its place in `data.visits`."""

    def __init__(self, data: Input, roads: VroomRoads) -> None:
        self.data, self.roads = data, roads
        visits = data.visits
        self.rows = np.array([spot.row for spot in roads.tasks], dtype=np.int64)
        self.windows = [_in_ticks(visit.task.time_windows) for visit in visits]
        self.unloads = self._amounts([visit.unloads for visit in visits])
        self.loads = self._amounts([visit.loads for visit in visits])
        self.from_start = self.unloads * np.array([[visit.kind == "job"] for visit in visits]).reshape(-1, 1)
        self.shifts = [_in_ticks(each.time_window and [each.time_window]) for each in data.vehicles]
        self.breaks = [
            [Halt(_in_ticks(rest.time_windows), 0, ticks(rest.service), rest=rest) for rest in each.breaks]
            for each in data.vehicles
        ]

    def tours(self, routes: Mapping[str, Sequence[str]]) -> list[VroomTour]:
        """Return a tour for each vehicle, from routes as an instance has them."""
        for name in routes.keys() - self.data.fleet.keys():
            raise InputError(f"the file has no vehicle {name!r}", remedy="Name only its own vehicles")
        first = {
            visit.customer: task for task, visit in enumerate(self.data.visits) if visit.kind != "delivery"
        }
        tours = []
        for number, name in enumerate(self.data.fleet):
            tasks: dict[int, None] = {}
            for customer in routes.get(name, ()):
                task = first[customer]
                tasks[task + 1 if task in tasks else task] = None
            tours.append(VroomTour(self, number, list(tasks)))
        return tours

    def _amounts(self, rows: list[list[float]]) -> Cells:
        """Return amounts as an array, with zeros for one that is left out."""
        width = self.data.width
        return np.array([row if any(row) else [0] * width for row in rows], float).reshape(len(rows), width)


def within(loads: Cells, most: list[float]) -> list[bool]:
    """Return whether each load keeps a limit. A limit that is left out does not bind."""
    if not any(most) and len(most) != loads.shape[1]:
        return [not most or not load.any() for load in loads]
    return list((loads <= np.array(most) + 1e-9).all(axis=1))


class VroomTour:
    """The tasks of one vehicle, in order. Leg i leads to `stops[i]`, and the last stop is the end."""

    def __init__(self, work: Work, number: int, tasks: Sequence[int]) -> None:
        self.work, self.number, self.tasks = work, number, list(tasks)
        self.vehicle: VroomVehicle = work.data.vehicles[number]
        self.breaks = work.breaks[number]
        self.start = Halt(work.shifts[number])
        first, last = work.roads.ends[number]
        self.rows = np.array([first.row, *work.rows[self.tasks], last.row])
        self.legs = work.roads.legs(self.vehicle, self.rows[:-1], self.rows[1:])
        self.connected = not any(np.isnan(cells).any() for cells in self.legs if cells is not None)
        changes = work.loads[self.tasks] - work.unloads[self.tasks]
        self.loads = np.vstack([work.from_start[self.tasks].sum(axis=0), changes]).cumsum(axis=0)
        """What is on board on each leg."""

    @cached_property
    def drives(self) -> list[int]:
        """The time of each leg."""
        return [ticks(seconds) for seconds in self.legs.seconds.tolist()]

    @cached_property
    def stops(self) -> list[Halt]:
        """The tasks and the end. A setup is not repeated at one place."""
        stops = []
        for task, (before, here) in zip(self.tasks, pairwise(self.rows.tolist()), strict=False):
            visit = self.work.data.visits[task]
            setup, service = visit.task.times(self.vehicle.type)
            stops.append(
                Halt(self.work.windows[task], ticks(setup) * (before != here), ticks(service), visit)
            )
        return [*stops, Halt([(0, self.start.windows[0][1])])]

    @cached_property
    def cost(self) -> float:
        """What the tour costs, before VROOM's rounding."""
        if not self.tasks:
            return 0.0
        hours = sum(stop.stay for stop in self.stops) / TICKS / 3600
        return (
            self.vehicle.fixed_cost + float(self.legs.cost.sum()) + hours * self.vehicle.costs.per_task_hour
        )

    @cached_property
    def allowed(self) -> bool:
        """Whether the tour keeps all rules. Its skills and its order of pickups are taken as sound."""
        if not self.tasks:
            return True
        if not self.connected or not all(within(self.loads, self.vehicle.capacity)):
            return False
        vehicle, metres = self.vehicle, self.legs.metres
        limits = (
            (len(self.tasks), vehicle.max_tasks),
            (sum(self.drives) / TICKS, vehicle.max_travel_time),
            (0 if metres is None else metres.sum(), vehicle.max_distance),
        )
        if any(most is not None and used > most + 1e-6 for used, most in limits):
            return False
        return self.deadlines[0][0] >= self.start.windows[0][0]

    @property
    def skilled(self) -> bool:
        """Whether the vehicle has the skills for all its tasks."""
        needed = {skill for task in self.tasks for skill in self.work.data.visits[task].order.skills}
        return needed <= set(self.vehicle.skills)

    @cached_property
    def deadlines(self) -> list[list[int]]:
        """For each leg, and each number of breaks had before it, the latest time to set off on that leg."""
        count = len(self.breaks)
        table = [[NEVER] * count + [ENDLESS]]
        for leg in reversed(range(len(self.stops))):
            row = [NEVER] * (count + 1)
            for had, leave in enumerate(table[-1]):
                if leave < 0:
                    continue
                clock, drive = self.stops[leg].latest(leave), self.drives[leg]
                row[had] = max(row[had], clock - drive)
                while had > 0 and clock >= 0 and self.may_rest[had - 1][leg]:
                    had -= 1
                    clock, drive = rest_before(self.breaks[had], clock, drive)
                    row[had] = max(row[had], clock - drive)
            table.append(row)
        return table[::-1]

    @cached_property
    def may_rest(self) -> list[list[bool]]:
        """For each break and each leg, whether the load is within the break's `max_load`."""
        return [within(self.loads, rest.max_load) for rest in self.vehicle.breaks]


def rest_after(rest: Halt, clock: int, drive: int) -> tuple[int, int]:
    """Return the soonest start of a break, and what is left of a drive that goes on until then."""
    begins = rest.soonest(clock)
    return begins, max(0, drive - (begins - clock))


def rest_before(rest: Halt, clock: int, drive: int) -> tuple[int, int]:
    """Return the latest start of a break that is over by `clock`, and how much of a drive must precede it."""
    begins = rest.latest(clock)
    return begins, max(0, drive - (clock - rest.stay - begins))
