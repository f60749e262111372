"""Translates a VROOM input into the keys of an instance. The first cycle stands for VROOM's one horizon."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

from milkrun_core.plugin import InputError
from milkrun_plugins.formats.vroom.input import VroomBreak, VroomVehicle
from milkrun_plugins.formats.vroom.roads import NOWHERE
from milkrun_plugins.formats.vroom.timing import TimedTour, timetable
from milkrun_plugins.formats.vroom.tour import TICKS, VroomTour, Work
from milkrun_plugins.formats.vroom.travel import VroomTravel

SLACK = 4
"""Where a vehicle has no hours, the period is this many times the longest route: room for a spread."""
TIMESTAMPS = (1e8, 1e11)
"""Times in this range count seconds from 1970, and not from the start of the day."""
MOST_STOPS = 10**9
"""The greatest `max_stops`. Clients send the greatest integer that they have, for no limit."""
WEEK = 7 * 86_400
_BROKEN = "breaks VROOM's rules, so a search does not keep it. Plan mode says which rules."
_APPROXIMATE = (
    "The instance comes only close to this input's breaks or setups. `milkrun plan` and the service "
    "therefore fit the routes to VROOM's own rules after the search."
)


def remarks(work: Work) -> list[str]:
    """Return what a caller should know of any answer: what was estimated, and what was ignored."""
    notes = list(work.roads.notes)
    if ignored := list(dict.fromkeys(work.data.ignored())):
        names = ", ".join(f"{key!r:.40}" for key in ignored[:20]) + ", ..." * (len(ignored) > 20)
        notes.append(f"These keys mean nothing to VROOM, and are ignored: {names}.")
    unlimited = [each.id for each in work.data.vehicles if not each.capacity]
    if unlimited and (work.unloads.any() or work.loads.any()):
        who = f"Vehicle {unlimited[0]}" + f", like {len(unlimited) - 1} more," * (len(unlimited) > 1)
        notes.append(f"{who} has no capacity, and so takes any load. VROOM would refuse that.")
    return notes


class Translation:
    """An input as an instance. The cycle starts at the file's time `origin`.

    What an instance has no key for is settled as it is on the `routes`, or else on the vehicles' own steps.
    """

    def __init__(self, work: Work, routes: Mapping[str, Sequence[str]] | None = None) -> None:
        data = self.data = work.data
        self.roads = work.roads
        self._notes = remarks(work)
        self.origin, self._period = self._horizon()
        self.travel = VroomTravel(data, self.roads, {})
        choices = any(len(b.time_windows or ()) > 1 for each in data.vehicles for b in each.breaks)
        self._max_load = any(_binds(rest, each) for each in data.vehicles for rest in each.breaks)
        self.exact = self.travel.exact and not choices and not self._max_load
        """Whether the instance allows just the routes that VROOM does."""
        self._work, self._routes = work, routes
        self._settled: dict[int, TimedTour] = {}

    def _settle(self, tours: list[VroomTour]) -> None:
        """Give the tasks and the breaks of these routes the times that they have there."""
        stays: dict[int, float] = {}
        for tour in tours:
            if tour.tasks and tour.allowed:
                self._settled[tour.number] = timetable(tour)
                stays |= {task: stop.stay / TICKS for task, stop in zip(tour.tasks, tour.stops, strict=False)}
        self.travel = VroomTravel(self.data, self.roads, stays)

    def keys(self) -> dict[str, Any]:
        """Return the keys of the instance."""
        data = self.data
        steps = {name: data.route(v.steps, f"vehicles[id={v.id}].steps") for name, v in data.fleet.items()}
        routes = {name: route for name, route in (self._routes or steps).items() if route}
        tours = self._work.tours(routes) if routes else []
        for name, tour in zip(data.fleet, tours, strict=False):
            if not (tour.allowed and tour.skilled):
                self._notes.append(f"The route given for vehicle {name} {_BROKEN}")
        if not self.exact:
            self._settle(tours)
            self._notes.append(_APPROXIMATE + " Replanning does not keep `max_load`." * self._max_load)
        self._notes += self.travel.notes()
        keys, fleet = self.travel.profiles()
        keys |= {"period": self._period, "window_rule": "start"} | self._bases(fleet)
        if self.origin:
            keys["cycle_start"] = _date(self.origin).split()[1]
            self._notes.append(f"Times count from {_date(self.origin)}, which is {self.origin} in the file.")
        if any(visit.order.priority for visit in data.visits):
            weight = f"{len(data.visits)} p + 1"
            self._notes.append(f"A priority p is {weight}: first the most priority, then the most tasks.")
        if self.roads.measured:
            keys["length_unit"] = "km" if self.travel.by_coordinates else "m"
        return keys | {
            "vehicles": [
                self._vehicle(number, name) | fleet[number] for number, name in enumerate(data.fleet)
            ],
            "customers": self._customers(),
            "routes": routes or None,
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

    def _vehicle(self, number: int, name: str) -> dict[str, Any]:
        vehicle = self.data.vehicles[number]
        breaks = [
            {"window": [moment - self.origin for moment in window], "duration": rest.service}
            for rest, window in zip(vehicle.breaks, self._break_windows(number), strict=True)
        ]
        return {
            "id": name,
            "capacity": vehicle.capacity or None,
            "shift": vehicle.time_window and [moment - self.origin for moment in vehicle.time_window],
            "fixed_cost": vehicle.fixed_cost,
            "skills": vehicle.skills,
            "max_stops": vehicle.max_tasks and min(vehicle.max_tasks, MOST_STOPS),
            "max_driving": vehicle.max_travel_time,
            "breaks": breaks,
        }

    def _break_windows(self, number: int) -> list[tuple[float, float]]:
        """Return one window for each break, in the file's times: the settled one, or the first that fits."""
        vehicle, settled = self.data.vehicles[number], self._settled.get(number)
        begins = [t / TICKS for stop, t in zip(*settled[1:], strict=True) if stop.rest] if settled else []
        earliest, end = vehicle.time_window or (self.origin, self.origin + self._period)
        windows = []
        for index, rest in enumerate(vehicle.breaks):
            where = f"vehicles[id={vehicle.id}].breaks[id={rest.id}]"
            given = sorted(rest.time_windows or [(earliest, end)])
            if begins:
                given = [window for window in given if window[1] >= begins[index] - 1 / TICKS]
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


def _binds(rest: VroomBreak, vehicle: VroomVehicle) -> bool:
    rooms = vehicle.capacity or [math.inf] * len(rest.max_load)
    return any(most < room for most, room in zip(rest.max_load, rooms, strict=False))


def _numbered(name: str, index: int) -> str:
    return f"{name}-{index + 1}" if index else name


def _date(moment: float) -> str:
    dated = TIMESTAMPS[0] - WEEK <= moment < TIMESTAMPS[1]
    return f"{datetime.fromtimestamp(moment, UTC):%Y-%m-%d %H:%M:%S} UTC" if dated else f"{moment:.12g}"
