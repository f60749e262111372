"""The kinds of value that files hold. Clock times are read by the `Clock` given as validation context."""

from __future__ import annotations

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

from milkrun_core.model.clock import Clock

Corners = tuple[float, float, float, float]
"""A fuzzy value as [f(0), f(1), g(1), g(0)]."""

Place = str | tuple[float, float]
"""A row of the travel matrices by name, or a point: (x, y) or (lat, lon)."""

LARGEST = 1e12


class FileModel(BaseModel):
    """A part of a file: immutable, finite, and with no unknown key."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


def _clock(info: ValidationInfo) -> Clock:
    return info.context if isinstance(info.context, Clock) else Clock()


def _text(value: Any) -> Any:
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def _no_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"{str(value).lower()} is not a number")
    return value


def _moment(value: Any, info: ValidationInfo) -> Any:
    return _clock(info).moment(value) if isinstance(value, str) and ":" in value else value


def _duration(value: Any, info: ValidationInfo) -> Any:
    return _clock(info).duration(value) if isinstance(value, str) and ":" in value else value


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _corners(value: tuple[float, ...]) -> Corners:
    if len(value) not in (1, 3, 4):
        raise ValueError(
            f"{list(value)} is no fuzzy value: give a number, [low, typical, high] or four corners"
        )
    if list(value) != sorted(value):
        raise ValueError(f"the corners {list(value)} are out of order: give them from low to high")
    a, b, c, d = {1: value * 4, 3: value[:2] + value[1:], 4: value}[len(value)]
    return a, b, c, d


def _shortest(value: Corners) -> float | list[float]:
    a, b, c, d = value
    return a if a == d else [a, b, d] if b == c else [a, b, c, d]


def _ordered(window: tuple[float, float]) -> tuple[float, float]:
    if window[0] > window[1]:
        raise ValueError(f"{list(window)} closes before it opens: give [opens, closes]")
    return window


def _matrix(value: Any) -> NDArray[np.float64]:
    cells = np.asarray(value, dtype=np.float64)
    if cells.ndim != 2 or cells.shape[0] != cells.shape[1]:
        raise ValueError("a matrix needs as many rows as columns")
    return cells


def _rows(cells: NDArray[np.float64]) -> Any:
    gaps = np.isnan(cells)
    return (np.where(gaps, np.array(None), cells) if gaps.any() else cells).tolist()


Id = Annotated[str, Field(min_length=1), BeforeValidator(_text)]
Number = Annotated[float, Field(ge=-LARGEST, le=LARGEST), BeforeValidator(_no_flag)]
Amount = Annotated[float, Field(ge=0, le=LARGEST), BeforeValidator(_no_flag)]
Positive = Annotated[float, Field(gt=0, le=LARGEST), BeforeValidator(_no_flag)]
Time = Annotated[Amount, BeforeValidator(_moment)]
Duration = Annotated[Amount, BeforeValidator(_duration)]
Window = Annotated[tuple[Time, Time], AfterValidator(_ordered)]
Load = Annotated[tuple[Amount, ...], BeforeValidator(_listed)]
"""A quantity in each capacity dimension; a file may give one number."""


def _fuzzy(value: Any, info: ValidationInfo) -> Any:
    values = tuple(_no_flag(_duration(item, info)) for item in _listed(value))
    try:
        return _corners(tuple(float(item) for item in values))
    except TypeError:
        raise ValueError(f"{value!r} is no fuzzy value: give a number or [low, typical, high]") from None


Fuzzy = Annotated[tuple[Amount, Amount, Amount, Amount], BeforeValidator(_fuzzy), PlainSerializer(_shortest)]
"""A duration as four corners; a file may give one, three or four numbers."""

Matrix = Annotated[
    NDArray[np.float64],
    PlainValidator(_matrix),
    PlainSerializer(_rows),
    WithJsonSchema({"type": "array", "items": {"type": "array", "items": {"type": ["number", "null"]}}}),
]
"""Rows are "from". NaN stands for the file's `null`: no connection."""
