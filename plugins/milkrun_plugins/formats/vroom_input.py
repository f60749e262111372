"""VROOM's input as models, and the refusal of whatever in it milkrun cannot express."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from milkrun_core.plugin import Amount, Id, InputError, Number, Positive
from milkrun_plugins.formats.benchmark import require_size

Index = Annotated[int, Field(ge=0, le=10**9)]
WholeId = Annotated[Id, BeforeValidator(lambda n: int(n) if isinstance(n, float) and n.is_integer() else n)]
Location = tuple[Annotated[Number, Field(ge=-180, le=180)], Annotated[Number, Field(ge=-90, le=90)]]
Rows = Annotated[
    list[list[Annotated[float, Field(ge=0, le=1e12, strict=True)] | None]], Field(fail_fast=True)
]
Trouble = tuple[str, str, str]
"""A place, a cause and a remedy."""

MOST_OBJECTS = 100_000
_UNSUPPORTED = {
    "": ("shipments",),
    "jobs": ("skills", "setup", "setup_per_type", "service_per_type"),
    "vehicles": ("skills", "breaks", "steps", "max_travel_time", "max_distance"),
}


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)


class Job(_Part):
    """A stop. `amount` is the old name of `delivery`."""

    id: WholeId
    description: str = ""
    location: Location | None = None
    location_index: Index | None = None
    service: Amount = 0
    delivery: list[Amount] = []
    amount: list[Amount] = []
    pickup: list[Amount] = []
    priority: Annotated[Index, Field(le=100)] = 0
    time_windows: Annotated[list[tuple[Amount, Amount]], Field(min_length=1)] | None = None


class Costs(_Part):
    """What a vehicle costs. The default makes a second of travel cost 1."""

    fixed: Amount = 0
    per_hour: Amount = 3600
    per_km: Amount = 0


class Vehicle(_Part):
    """A vehicle. Without a start or an end, its route is open on that side."""

    id: WholeId
    description: str = ""
    type: str = ""
    profile: str = "car"
    start: Location | None = None
    start_index: Index | None = None
    end: Location | None = None
    end_index: Index | None = None
    capacity: list[Amount] = []
    costs: Costs = Field(default_factory=Costs)
    time_window: tuple[Amount, Amount] | None = None
    speed_factor: Annotated[Positive, Field(ge=1e-3, le=5)] = 1
    max_tasks: Index | None = None


class Matrices(_Part):
    """One profile's seconds, metres and costs."""

    durations: Rows
    distances: Rows | None = None
    costs: Rows | None = None


class Input(_Part):
    """The whole file. `matrix` is the old form of `matrices`; `options` concern only VROOM's output."""

    vehicles: Annotated[list[Vehicle], Field(min_length=1)]
    jobs: list[Job] = []
    matrices: dict[str, Matrices] = {}
    matrix: Rows | None = None
    options: dict[str, Any] = {}


def refuse(troubles: Iterable[Trouble]) -> None:
    """Raise one error with all the troubles, if there are any."""
    if errors := [InputError(cause, place=place, remedy=remedy) for place, cause, remedy in troubles]:
        raise InputError(fault for error in errors for fault in error.faults)


def parse(text: str) -> Input:
    """The input in a JSON text."""
    if text.count("{") > MOST_OBJECTS:
        raise InputError(f"the file has more objects, such as jobs, than the limit of {MOST_OBJECTS:,}")
    for row in re.finditer(r"\[\s*\[[^][]*", text):
        require_size(row[0].count(",") + 1 if "{" not in row[0] else 0)
    try:
        data = json.loads(text, object_pairs_hook=_once_each)
    except json.JSONDecodeError as error:
        place, remedy = f"line {error.lineno}, column {error.colno}", "Correct it; the file may be cut off"
        raise InputError(f"not valid JSON: {error.msg.lower()}", place=place, remedy=remedy) from None
    except (RecursionError, ValueError):
        raise InputError(
            "the JSON is nested past the limit, or has a number of thousands of digits"
        ) from None
    troubles = list(_take_unsupported(data))
    try:
        parsed = Input.model_validate(data)
    except ValidationError as error:
        troubles += map(_trouble, error.errors(include_url=False))
    refuse(troubles)
    return parsed


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        place = f"id {found['id']!r:.40}" if "id" in found else ""
        raise InputError(f"the key {key!r:.40} is repeated", place=place, remedy="Keep one of them")
    return found


def _take_unsupported(data: dict[str, Any]) -> Iterator[Trouble]:
    """Remove the keys that milkrun has no counterpart for, and name each kind once, if it is in use."""
    for section, keys in _UNSUPPORTED.items():
        entries = data.get(section) if section else [data]
        for key in keys if isinstance(entries, list) else ():
            taken = [entry.pop(key, None) if isinstance(entry, dict) else None for entry in entries or ()]
            used = [n for n, value in enumerate(taken) if value or (value == 0 and key.startswith("max"))]
            if used:
                place = f"{section}[{used[0]}].{key}" if section else key
                place += f" and {len(used) - 1} more" * (len(used) > 1)
                yield place, f"`{key}` is not supported", "Remove it to plan the rest"


def _trouble(detail: Any) -> Trouble:
    place = "".join(
        f"[{key}]" if isinstance(key, int) else f".{key!r:.40}".replace("'", "") for key in detail["loc"]
    )
    if detail["type"] == "extra_forbidden":
        return place[1:], f"the key {detail['loc'][-1]!r:.40} is unknown or not supported", "Remove it"
    if detail["type"] == "missing":
        return place[1:], "it is missing", "Add it"
    return place[1:], f"{detail['input']!r:.60} does not fit", detail["msg"].removeprefix("Value error, ")
