"""VROOM's answer: timed routes written with VROOM's fields, and the routes read from such a file."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from milkrun_core.plugin import InputError, Source
from milkrun_plugins.formats.vroom.input import Input, OrderTask, VroomBreak, VroomStep, VroomTask, read_json
from milkrun_plugins.formats.vroom.roads import NOWHERE, Spot
from milkrun_plugins.formats.vroom.soft_windows import least_violating
from milkrun_plugins.formats.vroom.timing import TimedTour, timetable
from milkrun_plugins.formats.vroom.tour import ENDLESS, TICKS, Halt, Work, ticks, within

Json = dict[str, Any]
_TOTALS = ("cost", "setup", "service", "duration", "waiting_time", "priority")


def routes_of(data: Input, solution: Source) -> dict[str, list[Any]]:
    """Return the routes in an answer of VROOM."""
    try:
        routes: dict[str, list[Any]] = {}
        for index, route in enumerate(read_json(solution.text)["routes"]):
            steps = [
                VroomStep(type=step["type"], id=step.get("id", step.get("job"))) for step in route["steps"]
            ]
            given = str(route["vehicle"])
            names = (name for name, each in data.fleet.items() if each.id == given and name not in routes)
            routes[next(names, given)] = data.route(steps, f"routes[{index}]")
    except InputError as error:
        raise InputError(error.faults, solution.path) from None
    except (LookupError, TypeError, AttributeError, ValueError):
        remedy = "Give a file with `routes`, each with its `vehicle` and `steps`"
        raise InputError("this is not an answer of VROOM", solution.path, remedy=remedy) from None
    return routes


def timetables_of(work: Work, plan: Mapping[str, Any], origin: int) -> Iterator[TimedTour]:
    """Yield the routes of a plan, whose cycle starts at `origin`, with the times that VROOM would give."""
    routes = {route["vehicle"]: route for route in plan["routes"] if route["stops"]}
    tours = work.tours({name: [stop["id"] for stop in route["stops"]] for name, route in routes.items()})
    for name, tour in zip(work.data.fleet, tours, strict=True):
        if name not in routes:
            continue
        route = routes[name]
        if tour.allowed:
            # Under a spread, the plan leaves early enough for its slow days.
            uncertain = any(len(set(stop["arrive"])) > 1 for stop in route["stops"])
            uncertain |= len(set(route["return"])) > 1
            yield timetable(tour, ticks(route["depart"] + origin) if uncertain else ENDLESS)
            continue
        legs = {rest["break"]: rest["leg"] for rest in route.get("breaks", ())}
        stops = [tour.start]
        for leg, stop in enumerate(tour.stops):
            stops += [rest for n, rest in enumerate(tour.breaks) if legs.get(n, len(tour.tasks)) == leg]
            stops.append(stop)
        yield least_violating(tour, stops)


def answer(work: Work, timetables: Iterable[TimedTour], seconds: float) -> Json:
    """Return timed routes as VROOM would report them."""
    timetables = list(timetables)
    routes = [_Route(each).report() for each in timetables]
    served = {task for each in timetables for task in each.tour.tasks}
    unassigned = [_task(work, visit) for task, visit in enumerate(work.data.visits) if task not in served]
    summary: Json = {"routes": len(routes), "unassigned": len(unassigned)}
    summary |= {key: sum(route[key] for route in routes) for key in _TOTALS}
    if work.roads.measured:
        summary["distance"] = sum(route["distance"] for route in routes)
    summary |= _goods(work, sorted(served))
    summary["violations"] = _merged(routes)
    summary["computing_times"] = {"loading": 0, "solving": round(1000 * seconds), "routing": 0}
    return {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}


class _Route:
    """Writes one route. Like VROOM it cuts each time down to a second, and takes durations from those."""

    def __init__(self, times: TimedTour) -> None:
        self._times, self._tour = times, times.tour
        self._work, self._vehicle = times.tour.work, times.tour.vehicle
        metres = self._tour.legs.metres
        self._metres = np.zeros(len(self._tour.drives)) if metres is None else metres
        visits = [stop.visit for stop in self._tour.stops if stop.visit]
        self._places = {(visit.kind, visit.customer): leg for leg, visit in enumerate(visits)}

    def report(self) -> Json:
        """Return the route with its steps and totals."""
        vehicle, steps = self._vehicle, list(self._steps())
        route: Json = {"vehicle": _id(vehicle.id)} | _described(vehicle.description)
        route |= _goods(self._work, self._tour.tasks)
        route |= {key: sum(step[key] for step in steps) for key in ("setup", "service", "waiting_time")}
        route |= {key: steps[-1][key] for key in ("duration", "distance") if key in steps[-1]}
        route["priority"] = sum(stop.visit.order.priority for stop in self._tour.stops if stop.visit)
        route["violations"] = _merged(steps)
        if sum(step["type"] == "break" for step in steps) < len(vehicle.breaks):
            route["violations"].append({"cause": "missing_break"})
        return route | {"cost": self._cost(route), "steps": steps}

    def _cost(self, route: Json) -> int:
        """VROOM rounds each part by itself, and in another way where the input has no times at all."""
        vehicle, rates, data = self._vehicle, self._vehicle.costs, self._work.data
        by_length = round(self._metres.sum()) * rates.per_km / 1000
        if self._work.roads.priced(vehicle):
            travel = float(self._tour.legs.cost.sum())
        elif data.timed or data.options.plan_mode:
            travel = route["duration"] * rates.per_hour / 3600 + by_length + 0.5
        else:
            hours = sum(self._tour.drives) / TICKS / vehicle.pace / 3600
            travel = hours * int(TICKS / vehicle.speed_factor * rates.per_hour + 0.5) / TICKS + by_length
        tasks = (route["setup"] + route["service"]) * rates.per_task_hour / 3600
        return sum(math.floor(part + 1e-7) for part in (rates.fixed, travel, tasks))

    def _steps(self) -> Iterator[Json]:
        tour, times = self._tour, self._times
        leg, driven, metres, clock = 0, 0, 0, times.begins[0]
        left = tour.drives[0]
        for index, (stop, begins) in enumerate(zip(times.stops, times.begins, strict=True)):
            drive = min(left, begins - clock)
            arrival = clock + drive
            seconds = arrival // TICKS - clock // TICKS
            driven, left = driven + seconds, left - drive
            if stop.rest and tour.drives[leg] >= TICKS:
                metres += int(seconds * self._metres[leg] / (tour.drives[leg] // TICKS) + 0.5)
            elif index and not stop.rest:
                metres = round(self._metres[: leg + 1].sum())
            if stop.visit:
                leg += 1
                left = tour.drives[leg]
            elif index and not stop.rest:
                begins = arrival
            step = self._named(stop, index) | {"setup": stop.setup // TICKS, "service": stop.service // TICKS}
            step["waiting_time"] = begins // TICKS - arrival // TICKS
            if self._work.data.width:
                step["load"] = _amount(tour.loads[leg])
            step |= {"arrival": arrival // TICKS, "duration": driven}
            if self._work.roads.measured:
                step["distance"] = metres
            causes = self._broken(stop, leg, driven, metres)
            step["violations"] = [*_off_time(stop, begins), *({"cause": cause} for cause in causes)]
            yield step
            clock = begins + stop.stay

    def _named(self, stop: Halt, index: int) -> Json:
        """An open route starts or ends where its nearest task is."""
        work = self._work
        if stop.visit:
            return _task(work, stop.visit) | {"job": _id(stop.visit.task.id)}
        if stop.rest:
            return {"type": "break"} | _named(stop.rest)
        start, end = work.roads.ends[self._tour.number]
        spots = [start, *(work.roads.tasks[task] for task in self._tour.tasks), end]
        spots = [spot for spot in spots if spot is not NOWHERE]
        return (
            {"type": "end"} | _spot(work, spots[-1]) if index else {"type": "start"} | _spot(work, spots[0])
        )

    def _broken(self, stop: Halt, leg: int, driven: int, metres: int) -> Iterator[str]:
        """Yield the rules other than windows that are broken at a stop, from which `leg` goes on."""
        vehicle, load, visit = self._vehicle, self._tour.loads[leg : leg + 1], stop.visit
        if not within(load, vehicle.capacity)[0]:
            yield "load"
        if stop.rest and not within(load, stop.rest.max_load)[0]:
            yield "max_load"
        if vehicle.max_travel_time is not None and driven > math.ceil(vehicle.max_travel_time):
            yield "max_travel_time"
        if vehicle.max_distance is not None and metres > math.ceil(vehicle.max_distance):
            yield "max_distance"
        if visit is None:
            return
        if not set(visit.order.skills) <= set(vehicle.skills):
            yield "skills"
        if vehicle.max_tasks is not None and leg > vehicle.max_tasks:
            yield "max_tasks"
        collected = self._places.get(("pickup", visit.customer), math.inf)
        if visit.kind != "job" and collected > self._places.get(("delivery", visit.customer), -1):
            yield "precedence"


def _off_time(stop: Halt, begins: int) -> Iterator[Json]:
    """Yield the lead time or the delay against the nearest window."""
    opens, closes = min(stop.windows, key=lambda window: max(window[0] - begins, begins - window[1]))
    if begins // TICKS < opens // TICKS:
        yield {"cause": "lead_time", "duration": opens // TICKS - begins // TICKS}
    if begins // TICKS > closes // TICKS:
        yield {"cause": "delay", "duration": begins // TICKS - closes // TICKS}


def _merged(parts: list[Json]) -> list[Json]:
    """Return each cause of the parts' violations once, with the sum of its durations."""
    durations: Counter[str] = Counter()
    for part in parts:
        for violation in part["violations"]:
            durations[violation["cause"]] += violation.get("duration", 0)
    return [{"cause": cause} | ({"duration": total} if total else {}) for cause, total in durations.items()]


def _goods(work: Work, tasks: list[int]) -> Json:
    totals = {"delivery": work.unloads, "amount": work.unloads, "pickup": work.loads}
    return {key: _amount(rows[tasks].sum(axis=0)) for key, rows in totals.items() if work.data.width}


def _task(work: Work, visit: OrderTask) -> Json:
    spot = Spot(visit.task.location_index or 0, visit.task.location)
    return {"type": visit.kind} | _named(visit.task) | _spot(work, spot)


def _named(part: VroomTask | VroomBreak) -> Json:
    return {"id": _id(part.id)} | _described(part.description)


def _described(description: str) -> Json:
    return {"description": description} if description else {}


def _spot(work: Work, spot: Spot) -> Json:
    fields: Json = {"location_index": spot.row} if work.roads.indexed else {}
    return fields | ({"location": list(spot.location)} if spot.location else {})


def _id(name: str) -> int | str:
    return int(name) if name.isascii() and name.isdigit() and len(name) <= 20 else name


def _amount(values: Any) -> list[float]:
    return [int(value) if value == int(value) else value for value in np.round(values, 9).tolist()]
