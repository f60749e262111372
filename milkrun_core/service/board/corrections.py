"""Checks the changes that the board sends for a draft, and reads what was typed into them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, TypeVar

from pydantic import TypeAdapter, ValidationError

from milkrun_core.files.references import MatrixFile
from milkrun_core.files.sheets.cells import typed
from milkrun_core.files.sheets.cells.positions import degrees
from milkrun_core.files.sheets.cells.times import face
from milkrun_core.files.sheets.spec import Columns, Defaults, Headers, Mark, Matching, TimeUnit
from milkrun_core.files.sheets.words import namings
from milkrun_core.model.clock import DAY
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Depot
from milkrun_core.model.values import Amount, Id, Load, Positive, Whole

T = TypeVar("T")

# Only these keys may be changed, because others could name a file or a server.
_SHAPES: dict[str, Any] = {
    **{f"customers.columns.{key}": Headers | None for key in Columns.model_fields},
    **{f"fleet.columns.{key}": Headers | None for key in namings("fleets")},
    **{f"customers.{key}": Matching for key in ("where", "without", "pickups", "accept")},
    **dict.fromkeys(("customers.ignore", "fleet.ignore", "vehicles.skills"), list[Id]),
    **dict.fromkeys(("customers.sheet", "fleet.sheet", "window_rule", "goods", "on_reject", "on_late"), str),
    **dict.fromkeys(("travel.speed", "travel.detour", "period"), Positive),
    **dict.fromkeys(("travel.typical", "travel.distance"), MatrixFile),
    "customers.units": dict[str, TimeUnit],
    "customers.decimal": Mark,
    "customers.defaults": Defaults,
    "fleet.units": dict[str, TimeUnit | Literal["kg", "t", "lb", "l", "m3", "km", "mi", "m", "mph"]],
    "fleet.holds": dict[str, Positive],
    "travel.spread": tuple[Amount, Amount],
    "depot": Depot,
    "depots": list[Depot],
    "vehicles": list[dict[str, Any]],
    "vehicles.count": Whole,
    "vehicles.capacity": Load,
    "vehicles.shift": tuple[str, str] | tuple[Amount, Amount],
    "time_unit": Literal["s", "min", "h"],
    "length_unit": Literal["m", "km", "mi"],
    "cycle_start": str,
    "divert": bool,
}
_QUANTITIES = {"count", "capacity", "holds", "speed", "detour", "spread", "period", "fixed_cost", "demand"}


def checked(changes: Mapping[str, Any], file: str) -> dict[str, Any]:
    """Return the changes with typed text read. They may name no file but the dropped one."""
    found = {}
    for key, value in changes.items():
        named = value.get("file", file) if isinstance(value, Mapping) and key.startswith("travel") else file
        if key not in _SHAPES or named != file or (key == "vehicles" and not isinstance(value, list)):
            raise InputError("this cannot be set from the board", place=key)
        try:
            found[key] = value if ".columns." in key else _read(key.rpartition(".")[2], value)
            TypeAdapter(_SHAPES[key]).validate_python(found[key])
        except typed.CellError as error:
            raise InputError(error.cause, remedy=error.remedy) from None
        except ValidationError as error:
            raise InputError(error.errors()[0]["msg"].removeprefix("Value error, "), place=key) from None
    return found


def _sure(value: T | typed.Doubt[T]) -> T:
    if isinstance(value, typed.Doubt):
        raise typed.CellError(str(value), "Type the one that you mean")
    return value


def _read(name: str, value: Any) -> Any:
    """Read the text within a value as a sheet's cell would be read. `name` is its key."""
    if name in ("where", "without", "pickups", "accept", "units"):
        return value
    if isinstance(value, Mapping):
        return {key: _read(name if name == "holds" else key, part) for key, part in value.items()}
    if isinstance(value, list):
        if name in ("shift", "window") and len(value) == 2 and all(isinstance(end, str) for end in value):
            return [face(end).replace("00:00+1d", "24:00") for end in _sure(typed.window(*value))]
        return [_read(name, part) for part in value]
    if not isinstance(value, str):
        return value
    if name == "cycle_start":
        return face(_sure(typed.time_of_day(value)) % DAY)
    if name in ("lat", "lon"):
        return degrees(value)
    return _sure(typed.quantity(value)) if name in _QUANTITIES else value
