"""VROOM's answer: a plan written with VROOM's fields, and the routes read from such a file."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from milkrun_core.plugin import InputError, Source
from milkrun_plugins.formats.vroom.input import Break, Input, Step, Task, Visit, read_json
from milkrun_plugins.formats.vroom.keys import Translation
from milkrun_plugins.formats.vroom.roads import NOWHERE, Spot

TYPICAL = 2
"""The corner of a fuzzy time that the answer shows."""
_TOTALS = ("cost", "setup", "service", "duration", "waiting_time", "priority")


def routes_of(data: Input, solution: Source) -> dict[str, list[Any]]:
    """Return the routes in an answer of VROOM."""
    try:
        routes = {}
        for index, route in enumerate(read_json(solution.text)["routes"]):
            steps = [Step(type=step["type"], id=step.get("id", step.get("job"))) for step in route["steps"]]
            routes[str(route["vehicle"])] = data.route(steps, f"routes[{index}]")
    except InputError as error:
        raise InputError(error.faults, solution.path) from None
    except (LookupError, TypeError, AttributeError, ValueError):
        remedy = "Give a file with `routes`, each with its `vehicle` and `steps`"
        raise InputError("this is not an answer of VROOM", solution.path, remedy=remedy) from None
    return routes


def answer(given: Translation, plan: Mapping[str, Any]) -> dict[str, Any]:
    """Return a plan as VROOM would report it."""
    visits = given.data.visits
    tasks = {(visit.customer, visit.kind == "delivery"): index for index, visit in enumerate(visits)}
    routes = [_Route(given, route, tasks).report() for route in plan["routes"] if route["stops"]]
    left = {each["id"] for each in plan["unserved"]}
    unassigned = [_task(given, visit) for visit in visits if visit.customer in left]
    summary = {"routes": len(routes), "unassigned": len(unassigned)}
    summary |= {key: sum(route[key] for route in routes) for key in _TOTALS}
    if routes and all("distance" in route for route in routes):
        summary["distance"] = sum(route["distance"] for route in routes)
    loads = ("delivery", "amount", "pickup") if given.data.width else ()
    zero = np.zeros(given.data.width)
    amounts = {key: _amount(sum((np.array(route[key]) for route in routes), zero)) for key in loads}
    times = {"loading": 0, "solving": round(1000 * plan["seconds"]), "routing": 0}
    faults = [fault for route in routes for fault in route["violations"]]
    whole = summary | amounts | {"violations": faults, "computing_times": times}
    return {"code": 0, "summary": whole, "unassigned": unassigned, "routes": routes}


class _Route:
    """One route of the plan. The plan fixes when each task starts, and the other times follow."""

    def __init__(
        self, given: Translation, route: Mapping[str, Any], tasks: dict[tuple[str, bool], int]
    ) -> None:
        self._given, self._route = given, route
        number = next((n for n, each in enumerate(given.data.vehicles) if each.id == route["vehicle"]), None)
        if number is None:
            raise InputError(f"the file has no vehicle {route['vehicle']!r}", remedy="Leave out --vehicles")
        self._vehicle = given.data.vehicles[number]
        self._tasks = [tasks[stop["id"], bool(stop.get("drop"))] for stop in route["stops"]]
        self._visits = [given.data.visits[index] for index in self._tasks]
        start, end = given.roads.ends[number]
        self._spots = [start, *(given.roads.tasks[index] for index in self._tasks), end]
        rows = np.array([spot.row for spot in self._spots])
        self._legs = given.roads.legs(self._vehicle, rows[:-1], rows[1:])
        self._unloads = _loads(given.data, [visit.unloads for visit in self._visits])
        self._loads = _loads(given.data, [visit.loads for visit in self._visits])
        self._load = self._unloads[[visit.kind == "job" for visit in self._visits]].sum(axis=0)
        self._clock, self._driven, self._metres = route["depart"] + given.origin, 0.0, 0.0
        self._steps: list[dict[str, Any]] = []

    def report(self) -> dict[str, Any]:
        """Return the route with its steps and totals."""
        given, vehicle, spots = self._given, self._vehicle, self._spots
        if spots[0] is not NOWHERE:
            self._step({"type": "start"} | _spot(given, spots[0]))
        for leg, (visit, stop) in enumerate(zip(self._visits, self._route["stops"], strict=True)):
            self._drive(leg)
            setup, service = visit.task.times(vehicle.type)
            setup *= spots[leg].row != spots[leg + 1].row
            begins = stop["start"][TYPICAL] + given.origin - setup * bool(given.travel.lead[self._tasks[leg]])
            self._load = self._load - self._unloads[leg] + self._loads[leg]
            self._step(_task(given, visit), visit.task, begins, setup, service)
        self._drive(len(self._visits))
        if spots[-1] is not NOWHERE:
            self._step({"type": "end"} | _spot(given, spots[-1]))
        totals = {key: sum(step[key] for step in self._steps) for key in ("setup", "service", "waiting_time")}
        tasks = sum(step["setup"] + step["service"] for step in self._steps if step["type"] != "break")
        cost = vehicle.fixed_cost + self._legs.cost.sum() + tasks * vehicle.costs.per_task_hour / 3600
        amounts = {"delivery": self._unloads, "amount": self._unloads, "pickup": self._loads}
        return (
            {"vehicle": _id(vehicle.id), "cost": round(cost)}
            | ({"description": vehicle.description} if vehicle.description else {})
            | {key: _amount(rows.sum(axis=0)) for key, rows in amounts.items() if rows.size}
            | totals
            | self._travelled()
            | {"priority": sum(visit.order.priority for visit in self._visits), "steps": self._steps}
            | {"violations": [fault for step in self._steps for fault in step["violations"]]}
        )

    def _drive(self, leg: int) -> None:
        """Drive one leg, with its breaks. VROOM also lists a break that is not owed, after the last task."""
        seconds, metres = self._legs.seconds[leg], 0 if self._legs.metres is None else self._legs.metres[leg]
        legs = {rest["break"]: rest["leg"] for rest in self._route.get("breaks", ())}
        left, windows = seconds, self._given.break_windows(self._vehicle)
        done = self._metres + metres
        for number, (rest, (opens, _)) in enumerate(zip(self._vehicle.breaks, windows, strict=True)):
            if legs.get(number, len(self._visits)) == leg:
                part = min(left, max(0, opens - self._clock))
                left -= part
                self._advance(part, done - (metres * left / seconds if seconds else 0))
                self._step({"type": "break"} | _named(rest), rest, opens, 0, rest.service)
        self._advance(left, done)

    def _advance(self, seconds: float, metres: float) -> None:
        self._clock, self._driven, self._metres = self._clock + seconds, self._driven + seconds, metres

    def _step(
        self,
        fields: dict[str, Any],
        timed: Task | Break | None = None,
        begins: float = 0,
        setup: float = 0,
        service: float = 0,
    ) -> None:
        arrival, begins = round(self._clock), max(begins, self._clock)
        close = max(close for _, close in (timed and timed.time_windows) or [(0, np.inf)])
        late = round(max(0, begins - close))
        fields |= {"setup": round(setup), "service": round(service), "waiting_time": round(begins) - arrival}
        fields |= {"load": _amount(self._load)} if len(self._load) else {}
        fields |= {"arrival": arrival, "violations": [{"cause": "delay", "duration": late}] * (late > 0)}
        self._steps.append(fields | self._travelled())
        self._clock = begins + setup + service

    def _travelled(self) -> dict[str, int]:
        metres = {} if self._legs.metres is None else {"distance": round(self._metres)}
        return {"duration": round(self._driven)} | metres


def _task(given: Translation, visit: Visit) -> dict[str, Any]:
    spot = Spot(visit.task.location_index or 0, visit.task.location)
    return {"type": visit.kind} | _named(visit.task) | _spot(given, spot) | {"job": _id(visit.task.id)}


def _named(part: Task | Break) -> dict[str, Any]:
    return {"id": _id(part.id)} | ({"description": part.description} if part.description else {})


def _spot(given: Translation, spot: Spot) -> dict[str, Any]:
    fields: dict[str, Any] = {"location_index": spot.row} if given.roads.indexed else {}
    return fields | ({"location": list(spot.location)} if spot.location else {})


def _id(name: str) -> int | str:
    return int(name) if name.isascii() and name.isdigit() and len(name) <= 20 else name


def _loads(data: Input, rows: list[list[float]]) -> Any:
    """Return amounts as an array, with zeros for one that is left out."""
    return np.array([row if any(row) else [0] * data.width for row in rows]).reshape(len(rows), data.width)


def _amount(values: Any) -> list[float]:
    return [int(value) if value == int(value) else value for value in np.round(values, 9).tolist()]
