"""Reads one value that a person has typed, with the parsers that read a sheet's columns.

Each function returns the value, or a `Doubt` if the text can honestly be read in several ways. Text that
cannot be read at all raises `CellError`, which has a `cause` and a `remedy`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from milkrun_core.files.sheets.cells.numbers import CellError, Numbers, TwoWays
from milkrun_core.files.sheets.cells.positions import Point, looks_swapped, point, position_faults
from milkrun_core.files.sheets.cells.scales import HOUR, clock_scales, length_scales
from milkrun_core.files.sheets.cells.times import NOON, Moment, TimeColumn, face
from milkrun_core.files.sheets.cells.units import UNITS, convert, split_unit
from milkrun_core.files.sheets.cells.windows import window_ends
from milkrun_core.files.sheets.grid import quoted, squash, text
from milkrun_core.model.clock import DAY, Clock, figure

__all__ = ["CellError", "Doubt", "Reading", "duration", "position", "quantity", "time_of_day", "window"]

T = TypeVar("T")
_SECONDS = Clock("s", 0)


@dataclass(frozen=True)
class Reading(Generic[T]):
    """One possible value. Typed in place of the doubtful text, `written` gives it without any doubt."""

    value: T
    written: str


@dataclass(frozen=True)
class Doubt(Generic[T]):
    """Text with several readings, the likeliest first."""

    typed: str
    readings: tuple[Reading[T], ...]

    def __str__(self) -> str:
        return f"{quoted(self.typed)} could be {' or '.join(each.written for each in self.readings)}"


def _settled(typed: str, readings: Iterable[Reading[T]]) -> T | Doubt[T]:
    distinct = tuple(dict.fromkeys(readings))
    return distinct[0].value if len(distinct) == 1 else Doubt(typed, distinct)


def _moments(typed: str) -> list[Moment]:
    """Return the times of day that a text may be. Nobody types a time as a count since midnight."""
    typed = text(typed)
    scales = [scale for scale in clock_scales([typed]) if scale in ("hhmm", "hours")] or ["hhmm"]
    if re.fullmatch(r"\d\d?[.,](?!25|50)[0-5]\d", typed):
        scales = ["hhmm"]  # Whoever types 7.30 does not mean 07:18.
    moments = [TimeColumn(_SECONDS, Numbers((), set, "."), scale).moment(typed) for scale in scales]
    past_midnight = any(moment.value > DAY for moment in moments) and "+" not in typed
    if past_midnight or re.fullmatch(r"2[5-9]|[3-9]\d", typed):
        raise CellError(f"{quoted(typed)} is not a time of day", "Write it like 08:30")
    return moments


def _may_be_after_noon(typed: str, moment: Moment, before: float) -> bool:
    return not moment.marked and not text(typed).startswith("0") and HOUR <= moment.value < before


def time_of_day(typed: str) -> float | Doubt[float]:
    """Read `9`, `7.30`, `845`, `0700` or `5pm` as seconds since midnight. A bare `5` is in doubt."""
    values = []
    for moment in _moments(typed):
        if _may_be_after_noon(typed, moment, 6 * HOUR):
            values.append(moment.value + NOON)
        values.append(moment.value)
    return _settled(typed, (Reading(float(value), face(value)) for value in values))


def window(opens: str, closes: str | None = None) -> tuple[float, float] | Doubt[tuple[float, float]]:
    """Read two ends, or one text such as `9-11`, as seconds since midnight.

    A close on the next day is more than a day's seconds. `11` to `1` is in doubt.
    """
    typed = opens if closes is None else f"{opens}-{closes}"
    if closes is None:
        ends = window_ends(opens)
        if len(ends) != 1:
            raise CellError(f"{quoted(opens)} is not one window", "Write it like 08:00-12:00")
        opens, closes = ends[0][0] or "00:00", ends[0][1] or "24:00"
    spans = []
    for first in _moments(opens):
        for last in _moments(closes):
            closes_later = _may_be_after_noon(closes, last, NOON)
            if closes_later and _may_be_after_noon(opens, first, 6 * HOUR) and first.value <= last.value:
                spans.append((first.value + NOON, last.value + NOON))
            elif closes_later and last.value < first.value < last.value + NOON:
                spans.append((first.value, last.value + NOON))
            elif not last.marked and last.value < first.value < NOON + HOUR:
                spans.append((last.value, first.value))
            spans.append((first.value, last.value + DAY * (last.value < first.value)))
    return _settled(typed, (Reading((float(a), float(b)), f"{face(a)}-{face(b)}") for a, b in spans))


def duration(typed: str, unit: str = "min") -> float | Doubt[float]:
    """Read `20`, `1 h 10 min` or `0:45` as seconds. A bare number is in `unit`: `s`, `min` or `h`."""
    typed, values = text(typed), []
    for scale in length_scales([typed], None if ":" in typed else unit) or [unit]:
        try:
            values.append(TimeColumn(_SECONDS, Numbers((), set), scale).duration(typed))
        except TwoWays:
            values += [TimeColumn(_SECONDS, Numbers((), set, mark), scale).duration(typed) for mark in ".,"]
    return _settled(typed, (Reading(value, f"{figure(value / 60)} min") for value in values))


def quantity(typed: str, unit: str | None = None) -> float | Doubt[float]:
    """Read `12`, `1,5` or `1.2 t` as a number in `unit`, such as `kg`. `1,000` and `1.000` are in doubt."""
    bare, own = split_unit(text(typed))
    target = UNITS.get(squash(unit or ""))
    if own and (target is None or own.measure != target.measure):
        raise CellError(f"{quoted(typed)} is in {own.name}", f"Give it in {unit or 'the unit of the orders'}")
    values = {convert(Numbers((), set, mark)(bare), own, target) for mark in ".,"}
    if min(values) < 0:
        raise CellError(f"{quoted(typed)} is negative", "Give 0 or more")
    readings = []
    for value in sorted(values, reverse=True):
        written = f"{value:.10g}"
        readings.append(Reading(value, written + "0" * (len(written.partition(".")[2]) == 3)))
    return _settled(typed, readings)


def position(typed: str, near: Point | None = None) -> Point | Doubt[Point]:
    """Read a latitude and a longitude. They are in doubt if, swapped, they lie much closer to `near`."""
    lat, lon = point(typed)
    places = [(lat, lon)]
    if looks_swapped((lat, lon), near):
        places = [(lon, lat)] + places * (abs(lat) <= 90)
    for _, cause, remedy in position_faults(places[:1], None):
        raise CellError(cause, remedy)
    readings = []
    for lat, lon in places:
        written = f"{abs(lat):.9g} {'NS'[lat < 0]}, {abs(lon):.9g} {'EW'[lon < 0]}"
        readings.append(Reading((lat, lon), written))
    if re.search("[NS]", typed.upper().replace("POINT", "")):
        return readings[-1].value
    return _settled(typed, readings)
