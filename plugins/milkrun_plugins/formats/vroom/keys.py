"""Translates a VROOM input into the keys of an instance. The first cycle stands for VROOM's one horizon."""

from __future__ import annotations

import math
from datetime import UTC, datetime
from typing import Any

from milkrun_core.plugin import InputError, Source
from milkrun_plugins.formats.vroom.input import Break, Input, Vehicle
from milkrun_plugins.formats.vroom.roads import NOWHERE, Roads
from milkrun_plugins.formats.vroom.travel import Travel

SLACK = 4
"""Where a vehicle has no hours, the period is this many times the longest route: room for a spread."""
TIMESTAMPS = (1e8, 1e11)
"""Times in this range count seconds from 1970, and not from the start of the day."""
WEEK = 7 * 86_400


class Translation:
    """An input with its roads and places. The cycle starts at the file's time `origin`."""

    def __init__(self, data: Input, source: Source) -> None:
        self.data, self.roads = data, Roads(data, source)
        self.travel = Travel(data, self.roads)
        self._notes = self.travel.notes()
        self.origin, self._period = self._horizon()

    def keys(self) -> dict[str, Any]:
        """Return the keys of the instance."""
        data = self.data
        keys, fleet = self.travel.profiles()
        keys |= {"period": self._period, "window_rule": "start"} | self._bases(fleet)
        if self.origin:
            keys["cycle_start"] = _date(self.origin).split()[1]
            self._notes.append(f"Times count from {_date(self.origin)}, which is {self.origin} in the file.")
        if any(visit.order.priority for visit in data.visits):
            weight = f"{len(data.visits)} p + 1"
            self._notes.append(f"A priority p is {weight}: first the most priority, then the most tasks.")
        if ignored := list(dict.fromkeys(data.ignored())):
            names = ", ".join(f"{key!r:.40}" for key in ignored[:20]) + ", ..." * (len(ignored) > 20)
            self._notes.append(f"These keys mean nothing to VROOM, and are ignored: {names}.")
        routes = {each.id: data.route(each.steps, f"vehicles[id={each.id}].steps") for each in data.vehicles}
        return keys | {
            "vehicles": [self._vehicle(each) | own for each, own in zip(data.vehicles, fleet, strict=True)],
            "customers": self._customers(),
            "routes": {name: route for name, route in routes.items() if route} or None,
            "notes": self._notes,
        }

    def _horizon(self) -> tuple[int, float]:
        """Return the start of the cycle, and a period that cuts no route short."""
        vehicles, visits = self.data.vehicles, self.data.visits
        shifts = [each.time_window for each in vehicles if each.time_window]
        if bounded := len(shifts) == len(vehicles):
            first, last = min(start for start, _ in shifts), max(end for _, end in shifts)
        else:
            timed = [visit.task for visit in visits] + [rest for each in vehicles for rest in each.breaks]
            opens = [a for a, _ in shifts + [w for each in timed for w in each.time_windows or ()]]
            types = {each.type for each in vehicles}
            work = (len(visits) + 1) * self.roads.longest(vehicles)
            work += sum(max(sum(visit.task.times(kind)) for kind in types) for visit in visits)
            work += max(sum(rest.service for rest in each.breaks) for each in vehicles)
            first = min(opens, default=0) - work
            last = max([max(opens, default=0) + work, *(end for _, end in shifts)])
        origin = first
        for visit in visits:
            close = max(close for _, close in visit.task.time_windows or [(first, first)])
            if close < first:
                # The cycle begins early enough to hold the window, so that a reason can quote it.
                origin = min(origin, close if first - close <= WEEK else first - 60)
                name = f"{visit.kind} {visit.task.id}"
                self._notes.append(f"The last window of {name} closes at {_date(close)}, before any shift.")
        origin = math.floor(origin) if TIMESTAMPS[0] <= first < TIMESTAMPS[1] else 0
        return origin, max(math.ceil(last - origin), 1) * (1 if bounded else SLACK)

    def _bases(self, fleet: list[dict[str, Any]]) -> dict[str, Any]:
        """Make each start a depot and each other end a point, and name them in the vehicles' keys."""
        ends, travel = self.roads.ends, self.travel
        depots: dict[int, dict[str, Any]] = {}
        points: dict[int, dict[str, Any]] = {}
        for start, _ in ends:
            depots.setdefault(start.row, {"id": _numbered("depot", len(depots))} | travel.site(start))
        for (start, end), keys in zip(ends, fleet, strict=True):
            if end is NOWHERE and travel.opens_freely:
                keys["open"] = True
            elif end.row not in depots:
                points.setdefault(end.row, {"id": _numbered("end", len(points))} | travel.site(end))
            home, goal = depots[start.row], None if "open" in keys else depots.get(end.row) or points[end.row]
            if (start, end) != ends[0]:
                keys |= {"start": home["id"], "end": goal and goal["id"]}
            elif goal is not None and goal is not home:
                home["end_place"] = goal.get("place", goal["id"])
        depot, *others = depots.values()
        return {"depot": depot, "depots": others, "points": list(points.values())}

    def _vehicle(self, vehicle: Vehicle) -> dict[str, Any]:
        breaks: list[dict[str, Any]] = []
        for rest, window in zip(vehicle.breaks, self.break_windows(vehicle), strict=True):
            breaks.append({"window": [moment - self.origin for moment in window], "duration": rest.service})
            if len(rest.time_windows or ()) > 1:
                name = f"Break {rest.id} of vehicle {vehicle.id}"
                self._notes.append(f"{name} has several windows. Only the first that fits is used.")
        return {
            "id": vehicle.id,
            "capacity": vehicle.capacity or None,
            "shift": vehicle.time_window and [moment - self.origin for moment in vehicle.time_window],
            "fixed_cost": vehicle.fixed_cost,
            "skills": vehicle.skills,
            "max_stops": vehicle.max_tasks,
            "max_driving": vehicle.max_travel_time,
            "breaks": breaks,
        }

    def break_windows(self, vehicle: Vehicle) -> list[tuple[float, float]]:
        """Return the one window of each break, in the file's times."""
        earliest, end = vehicle.time_window or (self.origin, self.origin + self._period)
        windows = []
        for rest in vehicle.breaks:
            where = f"vehicles[id={vehicle.id}].breaks[id={rest.id}]"
            if _binds(rest, vehicle):
                remedy = "Remove it to plan the rest"
                raise InputError("`max_load` is not supported", place=where, remedy=remedy)
            given = sorted(rest.time_windows or [(earliest, end)])
            fitting = [(max(a, earliest), min(b, end - rest.service)) for a, b in given]
            if not (fitting := [(a, b) for a, b in fitting if a <= b]):
                cause = "it fits in none of its windows, after the earlier breaks and within the shift"
                raise InputError(cause, place=where, remedy="Correct its time_windows")
            windows.append(fitting[0])
            earliest = fitting[0][0] + rest.service
        return windows

    def _customers(self) -> list[dict[str, Any]]:
        customers: list[dict[str, Any]] = []
        for index, visit in enumerate(self.data.visits):
            site = self.travel.site(self.roads.tasks[index], index)
            site |= {"name": visit.task.description or None, "service": float(self.travel.service[index])}
            if given := visit.task.time_windows:
                lead, origin = float(self.travel.lead[index]), self.origin
                windows = [(max(a + lead - origin, 0), b - origin) for a, b in given if b >= origin]
                site["windows"] = windows or [(0, 0)]
            if visit.kind == "delivery":
                customers[-1]["to"] = site
                continue
            # VROOM counts the two ends of a shipment as two tasks, each with the shipment's priority.
            weight = (visit.order.priority * len(self.data.visits) + 1) * (1 if visit.kind == "job" else 2)
            loads = {"demand": visit.unloads, "pickup": visit.loads}
            site |= {key: load for key, load in loads.items() if any(load)}
            customers.append({"id": visit.customer, "skills": visit.order.skills, "priority": weight} | site)
        return customers


def _binds(rest: Break, vehicle: Vehicle) -> bool:
    return any(most < room for most, room in zip(rest.max_load, vehicle.capacity, strict=False))


def _numbered(name: str, index: int) -> str:
    return f"{name}-{index + 1}" if index else name


def _date(moment: float) -> str:
    dated = TIMESTAMPS[0] - WEEK <= moment < TIMESTAMPS[1]
    return f"{datetime.fromtimestamp(moment, UTC):%Y-%m-%d %H:%M:%S} UTC" if dated else f"{moment:.12g}"
