"""The kinds of value that files hold. Clock times are read by the `Clock` given as validation context."""

from __future__ import annotations

from itertools import chain
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    WithJsonSchema,
)

from milkrun_core.model.clock import DAY, SECONDS, Clock
from milkrun_core.model.errors import SCREENFUL, Misfit, shown
from milkrun_core.model.units import converted, states_unit

Corners = tuple[float, float, float, float]
"""A fuzzy value as [f(0), f(1), g(1), g(0)]."""

Place = str | tuple[float, float]
"""A row of the travel matrices by name, or a point: (x, y) or (lat, lon)."""

LARGEST = 1e12


class FileModel(BaseModel):
    """A part of a file: immutable, finite, and with no unknown key."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


def optional(default: Any = None, alias: str | None = None) -> Any:
    """A field that a file leaves out while it has its default."""
    return Field(
        default, alias=alias, exclude_if=lambda value: type(value) is type(default) and value == default
    )


def clock_of(info: ValidationInfo) -> Clock:
    """The clock that the validation was given."""
    return info.context if isinstance(info.context, Clock) else Clock()


def is_clock_time(value: Any) -> bool:
    """Whether a value is meant as a time of day."""
    return isinstance(value, str) and ":" in value


def _text(value: Any) -> Any:
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def _no_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"{str(value).lower()} is not a number")
    return value


def _moment(value: Any, info: ValidationInfo) -> Any:
    return clock_of(info).moment(value) if is_clock_time(value) else value


def _duration(value: Any, info: ValidationInfo) -> Any:
    if states_unit(value):
        return converted(value, clock_of(info).unit)
    return clock_of(info).duration(value) if is_clock_time(value) else value


def _by_time(value: Any, info: ValidationInfo) -> Any:
    return converted(value, clock_of(info).unit, rate=True) if states_unit(value) else value


def _length(value: Any, info: ValidationInfo) -> Any:
    return converted(value, _length_unit(value, info)) if states_unit(value) else value


def _by_length(value: Any, info: ValidationInfo) -> Any:
    return converted(value, _length_unit(value, info), rate=True) if states_unit(value) else value


def _length_unit(value: str, info: ValidationInfo) -> str:
    unit = clock_of(info).length_unit
    if unit is None:
        remedy = "give it a `length_unit`, such as km"
        raise ValueError(f"{shown(value)} has a unit, but the instance's lengths have none: {remedy}")
    return unit


def _hours(value: Any, info: ValidationInfo) -> Any:
    """Clock times in a window are read together: the close depends on the opening."""
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError(f"{shown(value)} is not a window: give [opens, closes]")
    clock = clock_of(info)
    if all(map(is_clock_time, value)):
        return clock.windows(*value)[0]
    if is_clock_time(value[1]) and clock.moment(value[1]) == 0:
        return value[0], DAY / SECONDS[clock.unit]
    return value


def _listed(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return _listed(value.tolist())
    return value if isinstance(value, list | tuple) else [value]


def _corners(value: tuple[float, ...]) -> Corners:
    if len(value) not in (1, 3, 4):
        remedy = "give a number, [low, typical, high] or four corners"
        raise ValueError(f"{shown(value)} is no fuzzy value: {remedy}")
    if all(item == item for item in value) and list(value) != sorted(value):
        raise ValueError(f"the corners {shown(value)} are out of order: give them from low to high")
    a, b, c, d = {1: value * 4, 3: value[:2] + value[1:], 4: value}[len(value)]
    return a, b, c, d


def _shortest(value: Corners) -> float | list[float]:
    a, b, c, d = value
    if a == d:
        return a
    return [a, b, d] if b == c else [a, b, c, d]


def _ordered(window: tuple[float, float]) -> tuple[float, float]:
    if window[0] > window[1]:
        raise ValueError(f"{shown(window)} closes before it opens: give [opens, closes]")
    return window


def _matrix(value: Any) -> NDArray[np.float64]:
    if not isinstance(value, np.ndarray):
        _check_rows(value)
    try:
        cells = np.asarray(value, dtype=np.float64)
    except OverflowError:
        raise ValueError(f"a cell is too large: give {LARGEST:g} or less") from None
    if cells.ndim != 2 or cells.shape[0] != cells.shape[1]:
        raise ValueError(f"the matrix has the shape {cells.shape}: give as many rows as columns")
    wrong = np.flatnonzero((cells < 0) | (cells > LARGEST))[: SCREENFUL + 1]
    if wrong.size:
        raise Misfit(*(_bad_cell(*divmod(int(at), len(cells)), float(cells.flat[at])) for at in wrong))
    return cells


def _check_rows(rows: Any) -> None:
    if not isinstance(rows, list | tuple) or not rows:
        raise ValueError(f"{shown(rows)} is not a matrix: give a list of rows, or the name of a file")
    remedy = f"Give each of the {len(rows)} rows {len(rows)} cells"
    if ragged := [
        ((index,), f"the row {shown(row)} is not of the matrix's size", remedy)
        for index, row in enumerate(rows)
        if not isinstance(row, list | tuple | np.ndarray) or len(row) != len(rows)
    ]:
        raise Misfit(*ragged[: 1 if len(ragged) == len(rows) else None])
    if set(map(type, chain.from_iterable(rows))) <= {int, float, type(None)}:
        return
    odd = (
        _bad_cell(i, j, cell)
        for i, row in enumerate(rows)
        for j, cell in enumerate(row)
        if cell is not None
        and (isinstance(cell, bool) or not isinstance(cell, int | float | np.number) or cell != cell)
    )
    if first := [part for part, _ in zip(odd, range(SCREENFUL + 1), strict=False)]:
        raise Misfit(*first)


def _bad_cell(row: int, column: int, cell: Any) -> tuple[tuple[int, int], str, str]:
    finite = isinstance(cell, float) and cell - cell == 0
    fault = "not a finite number"
    if finite:
        fault = "negative" if cell < 0 else "too large"
    return (row, column), f"{shown(cell)} is {fault}", "Give 0 or more, or null for no connection"


def _rows(cells: NDArray[np.float64]) -> Any:
    gaps = np.isnan(cells)
    if (gaps | (cells == np.rint(cells))).all():
        cells = np.where(gaps, 0, cells).astype(np.int64)
    return (np.where(gaps, np.array(None), cells) if gaps.any() else cells).tolist()


_AMOUNT = {"type": "number", "minimum": 0}
_TIME = {"anyOf": [_AMOUNT, {"type": "string", "pattern": r"^\s*\d+:\d+"}]}
WITH_UNIT = {"type": "string", "pattern": r"^\s*[\d.]+\s*[/a-zA-Z]"}
_SPAN = {"anyOf": [*_TIME["anyOf"], WITH_UNIT]}


def _written_as(*forms: dict[str, Any]) -> WithJsonSchema:
    """What a file may hold for a value, where that is more than what Python holds."""
    return WithJsonSchema({"anyOf": list(forms)} if len(forms) > 1 else forms[0], mode="validation")


def _list_of(item: dict[str, Any], least: int = 0, most: int | None = None) -> dict[str, Any]:
    return {"type": "array", "items": item, "minItems": least} | ({"maxItems": most} if most else {})


Id = Annotated[str, Field(min_length=1), BeforeValidator(_text), _written_as({"type": ["string", "number"]})]
Number = Annotated[float, Field(ge=-LARGEST, le=LARGEST), BeforeValidator(_no_flag)]
Amount = Annotated[float, Field(ge=0, le=LARGEST), BeforeValidator(_no_flag)]
Positive = Annotated[float, Field(gt=0, le=LARGEST), BeforeValidator(_no_flag)]
Whole = Annotated[int, Field(ge=0), BeforeValidator(_no_flag)]
Time = Annotated[Amount, BeforeValidator(_moment), _written_as(_TIME)]
Duration = Annotated[Amount, BeforeValidator(_duration), _written_as(_SPAN)]
Length = Annotated[Amount, BeforeValidator(_length), _written_as(_AMOUNT, WITH_UNIT)]
LengthRate = Annotated[Amount, BeforeValidator(_by_length), _written_as(_AMOUNT, WITH_UNIT)]
TimeRate = Annotated[Amount, BeforeValidator(_by_time), _written_as(_AMOUNT, WITH_UNIT)]
Window = Annotated[tuple[Time, Time], BeforeValidator(_hours), AfterValidator(_ordered)]
Load = Annotated[tuple[Amount, ...], BeforeValidator(_listed), _written_as(_AMOUNT, _list_of(_AMOUNT))]
"""A quantity in each capacity dimension; a file may give one number."""
_NAME = {"type": ["string", "number"]}
Names = Annotated[tuple[Id, ...], BeforeValidator(_listed), _written_as(_NAME, _list_of(_NAME))]
"""A list of names; a file may give one by itself."""


def _fuzzy(value: Any, info: ValidationInfo) -> Any:
    values = tuple(_no_flag(_duration(item, info)) for item in _listed(value))
    try:
        numbers = tuple(float(item) for item in values)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{shown(value)} is no fuzzy value: give a number or [low, typical, high]") from None
    return _corners(numbers)


Fuzzy = Annotated[
    tuple[Amount, Amount, Amount, Amount],
    BeforeValidator(_fuzzy),
    PlainSerializer(_shortest),
    _written_as(_SPAN, _list_of(_SPAN, 1, 4)),
]
"""A duration as four corners; a file may give one, three or four numbers."""

_CELLS = {"type": "array", "items": {"type": "array", "items": {"type": ["number", "null"], "minimum": 0}}}
Matrix = Annotated[
    NDArray[np.float64], PlainValidator(_matrix), PlainSerializer(_rows), WithJsonSchema(_CELLS)
]
"""Rows are "from". NaN stands for the file's `null`: no connection."""
