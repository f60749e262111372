"""VROOM's input as models. Their keys and defaults are those of VROOM 1.15's `docs/API.md`."""

from __future__ import annotations

import json
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from milkrun_core.plugin import Amount, Id, InputError, Number, Positive
from milkrun_plugins.formats.sizes import require_size

MOST_OBJECTS = 100_000
MOST_BREAKS = 100
CAR = "car"
_FROM_A_CLIENT = "request"
_SHAPES = {
    "time_windows": ", which is a list of windows, such as [[3600, 7200]]",
    "time_window": ", which is one window, such as [3600, 7200]",
}


def _fault(text: str) -> str:
    raise ValueError(text)


def _ordered(window: tuple[float, float]) -> tuple[float, float]:
    if window[0] > window[1]:
        raise ValueError(f"[{window[0]:.12g}, {window[1]:.12g}] closes before it opens: give [opens, closes]")
    return window


def _without_height(location: Any) -> Any:
    return location[:2] if isinstance(location, list) else location


def _meant(key: str, known: Iterable[str]) -> str | None:
    """Return the key of which `key` looks like a misspelling. `locationId` is another word, and no slip."""
    for meant in get_close_matches(key.lower(), list(known), n=1, cutoff=0.85):
        if meant not in key.lower() or len(key) < len(meant) + 2:
            return meant
    return None


Index = Annotated[int, Field(ge=0, le=10**9)]
WholeId = Annotated[Id, BeforeValidator(lambda n: int(n) if isinstance(n, float) and n.is_integer() else n)]
Location = Annotated[tuple[Number, Number], BeforeValidator(_without_height)]
Window = Annotated[tuple[Amount, Amount], AfterValidator(_ordered)]
Windows = Annotated[list[Window], Field(min_length=1)] | None
_Cell = Annotated[float, Field(ge=0, le=1e12, strict=True)]
Rows = Annotated[list[list[_Cell | None]], Field(fail_fast=True)]
Trouble = tuple[str, str, str]
"""A place in the file, a cause and a remedy."""


class Part(BaseModel):
    """VROOM ignores the keys that it does not know. So does this, but for a misspelling in a file."""

    model_config = ConfigDict(extra="allow", allow_inf_nan=False, defer_build=True)

    misspelt: list[Annotated[str, AfterValidator(_fault)]] = []
    """This is no key of the file. It lets misspellings be reported together with all other faults."""

    @model_validator(mode="before")
    @classmethod
    def _spelling(cls, data: Any, info: ValidationInfo) -> Any:
        if not isinstance(data, dict):
            return data
        known, misspelt = cls.model_fields.keys(), []
        for key in () if info.context == _FROM_A_CLIENT else data.keys() - known:
            if meant := _meant(key, known - data.keys()):
                misspelt.append(
                    f"the key {key!r:.40} would be ignored: write {meant!r}{_SHAPES.get(meant, '')}"
                )
        given = {key: value for key, value in data.items() if value is not None}
        return given | {"misspelt": sorted(misspelt)}

    def ignored(self) -> Iterator[str]:
        """Return the unknown keys of this part and of the parts within it."""
        yield from self.model_extra or ()
        for value in vars(self).values():
            parts = value if isinstance(value, list) else [value]
            for part in value.values() if isinstance(value, dict) else parts:
                yield from part.ignored() if isinstance(part, Part) else ()


class VroomTask(Part):
    """A job, or one end of a shipment."""

    id: WholeId
    description: str = ""
    location: Location | None = None
    location_index: Index | None = None
    setup: Amount = 0
    service: Amount = 0
    setup_per_type: dict[str, Amount] = {}
    service_per_type: dict[str, Amount] = {}
    time_windows: Windows = None

    def times(self, vehicle_type: str) -> tuple[float, float]:
        """Return the setup and the service that a vehicle of this type needs."""
        setup = self.setup_per_type.get(vehicle_type, self.setup)
        return setup, self.service_per_type.get(vehicle_type, self.service)


class VroomOrder(Part):
    """What jobs and shipments share. For a job, `amount` is the old name of `delivery`."""

    amount: list[Amount] = []
    skills: list[WholeId] = []
    priority: Annotated[Index, Field(le=100)] = 0


class Job(VroomTask, VroomOrder):
    """A stop that gets goods from the vehicle's start, or sends goods to its end."""

    delivery: list[Amount] = []
    pickup: list[Amount] = []

    @property
    def unloads(self) -> list[float]:
        """Its delivery. `amount` counts only where neither of the newer keys is given."""
        return self.delivery if self.model_fields_set & {"delivery", "pickup"} else self.amount


class Shipment(VroomOrder):
    """Goods that are collected at one stop and delivered at another."""

    pickup: VroomTask
    delivery: VroomTask


class VroomCosts(Part):
    """What a vehicle costs. By default a second of travel costs 1."""

    fixed: Amount = 0
    per_hour: Amount = 3600
    per_task_hour: Amount = 0
    per_km: Amount = 0


class VroomBreak(Part):
    """A driver's rest, which lasts for `service`."""

    id: WholeId
    description: str = ""
    time_windows: Windows = None
    service: Amount = 0
    max_load: list[Amount] = []


class VroomStep(Part):
    """A step of a given route. The three times matter only to VROOM's plan mode."""

    type: Literal["start", "job", "pickup", "delivery", "break", "end"]
    id: WholeId | None = None
    service_at: Amount | None = None
    service_after: Amount | None = None
    service_before: Amount | None = None


class VroomVehicle(Part):
    """A vehicle. Without a start or an end, its route is open on that side."""

    id: WholeId
    description: str = ""
    type: str = ""
    profile: Annotated[str, AfterValidator(lambda name: name or CAR)] = CAR
    start: Location | None = None
    start_index: Index | None = None
    end: Location | None = None
    end_index: Index | None = None
    capacity: list[Amount] = []
    costs: VroomCosts = Field(default_factory=VroomCosts)
    skills: list[WholeId] = []
    time_window: Window | None = None
    breaks: list[VroomBreak] = []
    speed_factor: Annotated[Positive, Field(ge=1e-3, le=5)] = 1
    max_tasks: Annotated[int, Field(ge=0, lt=2**64)] | None = None
    max_travel_time: Amount | None = None
    max_distance: Amount | None = None
    steps: list[VroomStep] = []

    @field_validator("breaks")
    @classmethod
    def _in_order(cls, breaks: list[VroomBreak]) -> list[VroomBreak]:
        """VROOM takes breaks in the order of their first windows."""
        return sorted(breaks, key=lambda rest: min(rest.time_windows or [(0, math.inf)]))

    @property
    def fixed_cost(self) -> float:
        """What it costs to leave at all. VROOM lists every break, and prices it as a task."""
        return self.costs.fixed + sum(rest.service for rest in self.breaks) * self.costs.per_task_hour / 3600

    @property
    def pace(self) -> float:
        """The factor of its travel times. VROOM keeps two decimals of it."""
        return int(100 / self.speed_factor + 0.5) / 100


class VroomMatrices(Part):
    """One profile's seconds, metres and costs."""

    durations: Rows | None = None
    distances: Rows | None = None
    costs: Rows | None = None


class VroomOptions(BaseModel):
    """The options of VROOM's server that change what an answer holds."""

    plan_mode: bool | None = Field(None, alias="c")
    geometry: bool | None = Field(None, alias="g")


@dataclass(eq=False)
class OrderTask:
    """A task with the order that it belongs to. `customer` is that order's id in the instance."""

    kind: str
    task: VroomTask
    order: VroomOrder
    customer: str
    where: str
    """The task's place in the file, for messages."""
    unloads: list[float]
    loads: list[float]


class Input(Part):
    """The whole file. `matrix` is the old form of `matrices`."""

    vehicles: Annotated[list[VroomVehicle], Field(min_length=1)]
    jobs: list[Job] = []
    shipments: list[Shipment] = []
    matrices: dict[str, VroomMatrices] = {}
    matrix: Rows | None = None
    options: VroomOptions = Field(default_factory=VroomOptions)

    @cached_property
    def fleet(self) -> dict[str, VroomVehicle]:
        """The vehicles by their names in the instance. VROOM lets them share an id."""
        fleet: dict[str, VroomVehicle] = {}
        ids = {each.id for each in self.vehicles}
        for number, each in enumerate(self.vehicles, 1):
            name = each.id
            while name in fleet or (name != each.id and name in ids):
                name += f"#{number}"
            fleet[name] = each
        return fleet

    @cached_property
    def timed(self) -> bool:
        """Whether there is any window or break."""
        hours = any(each.time_window or each.breaks for each in self.vehicles)
        return hours or any(visit.task.time_windows for visit in self.visits)

    @cached_property
    def visits(self) -> list[OrderTask]:
        """All tasks. The two ends of a shipment follow each other."""
        found = [
            OrderTask("job", job, job, job.id, f"jobs[id={job.id}]", job.unloads, job.pickup)
            for job in self.jobs
        ]
        for index, each in enumerate(self.shipments):
            name, where = f"shipment-{each.pickup.id}", f"shipments[{index}]"
            found.append(OrderTask("pickup", each.pickup, each, name, f"{where}.pickup", [], each.amount))
            found.append(
                OrderTask("delivery", each.delivery, each, name, f"{where}.delivery", each.amount, [])
            )
        return found

    def route(self, steps: Iterable[VroomStep], where: str) -> list[str]:
        """Return the customers that these steps visit. A shipment stands twice."""
        route: list[str] = []
        for step in (step for step in steps if step.type in ("job", "pickup", "delivery")):
            visit = self.visits[self.task_of(step, where)]
            if (step.type == "delivery") != (visit.customer in route):
                cause = f"the {step.type} {step.id} is repeated, or comes before its pickup"
                raise InputError(cause, place=where, remedy="List each task once, in a possible order")
            route.append(visit.customer)
        return route

    def task_of(self, step: VroomStep, where: str) -> int:
        """Return the place in `visits` of the task that a step names."""
        if (step.type, step.id) not in self._by_id:
            raise InputError(f"there is no {step.type} with the id {step.id}", place=where)
        return self._by_id[step.type, step.id]

    @cached_property
    def _by_id(self) -> dict[tuple[str, str | None], int]:
        return {(visit.kind, visit.task.id): task for task, visit in reversed(list(enumerate(self.visits)))}

    @cached_property
    def width(self) -> int:
        """The length of every amount and capacity."""
        return next((len(load) for _, load in self._amounts() if load), 0)

    def _amounts(self) -> Iterator[tuple[str, list[float]]]:
        yield from ((f"vehicles[id={each.id}].capacity", each.capacity) for each in self.vehicles)
        for each in self.vehicles:
            yield from (
                (f"vehicles[id={each.id}].breaks[id={b.id}].max_load", b.max_load) for b in each.breaks
            )
        yield from ((visit.where, load) for visit in self.visits for load in (visit.unloads, visit.loads))

    def troubles(self) -> Iterator[Trouble]:
        """Return the faults that lie between the parts."""
        for where, load in self._amounts():
            if any(load) and len(load) != self.width:
                cause = f"an amount has a length of {len(load)}, but the first in the file has {self.width}"
                yield where, cause, "Give every amount and capacity the same length"
        for task, visit in enumerate(self.visits):
            if self._by_id[visit.kind, visit.task.id] != task:
                yield visit.where, f"the id {visit.task.id!r} is repeated", "Give each its own id"
        for each in self.vehicles:
            where = f"vehicles[id={each.id}].breaks"
            if len(each.breaks) > MOST_BREAKS:
                yield where, f"there are more breaks than the limit of {MOST_BREAKS}", "Give fewer"
            elif len({rest.id for rest in each.breaks}) < len(each.breaks) and self.options.plan_mode:
                yield where, "an id is repeated, so steps cannot name its break", "Give each its own id"


def refuse(troubles: Iterable[Trouble]) -> None:
    """Raise one error with all the troubles, if there are any."""
    if errors := [InputError(cause, place=place, remedy=remedy) for place, cause, remedy in troubles]:
        raise InputError(fault for error in errors for fault in error.faults)


def parse(text: str, *, request: bool = False) -> Input:
    """Return the input in a JSON text. The core words the `ValidationError` that this may raise."""
    if text.count("{") > MOST_OBJECTS:
        raise InputError(f"the file has more objects, such as jobs, than the limit of {MOST_OBJECTS:,}")
    for row in re.finditer(r"\[\s*\[[^][]*", text):
        require_size(row[0].count(",") + 1 if "{" not in row[0] else 0)
    data = Input.model_validate(read_json(text), context=_FROM_A_CLIENT if request else None)
    refuse(data.troubles())
    return data


def read_json(text: str) -> Any:
    """Return the values in a JSON text that repeats no key."""
    try:
        return json.loads(text, object_pairs_hook=_once_each)
    except json.JSONDecodeError as error:
        place, remedy = f"line {error.lineno}, column {error.colno}", "Correct it; the file may be cut off"
        raise InputError(f"not valid JSON: {error.msg.lower()}", place=place, remedy=remedy) from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested past the limit, or has an endless number") from None


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        place = f"id {found['id']!r:.40}" if "id" in found else ""
        raise InputError(f"the key {key!r:.40} is repeated", place=place, remedy="Keep one of them")
    return found
