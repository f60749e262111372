"""Turns the long columns of a log into arrays of seconds. A cell that cannot be read becomes NaN."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from milkrun_core.files.sheets.cells.dates import DATE, calendar_day, date_in
from milkrun_core.files.sheets.cells.numbers import CellError, Numbers, TwoWays
from milkrun_core.files.sheets.cells.times import TimeColumn, clock_cell
from milkrun_core.files.sheets.grid import Cell, text
from milkrun_core.model.clock import DAY, SECONDS, Clock

Floats = NDArray[np.float64]

EPOCH = dt.date(1970, 1, 1)
SERIAL_OF_EPOCH = 25_569
"""Spreadsheets count days from 1899, and this is their number for the first of January 1970."""
_ISO = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d)?")
_TIME = re.compile(r"\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]\.?m\b\.?)?", re.IGNORECASE)


class Stamps(NamedTuple):
    """Seconds since 1970. `doubtful` is a date for which both orders of day and month were possible."""

    seconds: Floats
    doubtful: str = ""


def _each(cells: Iterable[Cell], read: Callable[[Cell], float]) -> Floats:
    @cache
    def tolerant(cell: Cell) -> float:
        try:
            return read(cell) if text(cell) else math.nan
        except TwoWays:
            raise
        except CellError:
            return math.nan

    return np.fromiter(map(tolerant, cells), np.float64)


def _plain(cells: Sequence[Cell], numbers: Numbers) -> Floats | None:
    """Return a column of ordinary numbers, read at once, or None if any cell needs a closer look."""
    with suppress(ValueError, TypeError):
        if numbers.decimal != ",":
            return np.array([cell or "nan" if cell != 0 else 0 for cell in cells], np.float64)
    return None


def durations(cells: Sequence[Cell], numbers: Numbers, scale: str) -> Floats:
    """Return lengths of time, whose bare numbers are on this scale."""
    if scale in SECONDS and (values := _plain(cells, numbers)) is not None:
        return values * SECONDS[scale]
    return _each(cells, TimeColumn(Clock("s"), numbers, scale).duration)


def counted(cells: Sequence[Cell], numbers: Numbers, scale: str) -> Floats:
    """Return moments that are bare numbers on a scale, which may also be `ms` since 1970."""
    if scale not in (*SECONDS, "day", "ms"):
        times = TimeColumn(Clock("s"), numbers, scale)
        return _each(cells, lambda cell: times.moment(cell).value)
    values = _plain(cells, numbers)
    if values is None:
        values = _each(cells, numbers)
    if scale == "day":
        return np.round(np.where(values > SERIAL_OF_EPOCH, values - SERIAL_OF_EPOCH, values) * DAY)
    return values * SECONDS.get(scale, 1e-3)


def stamps(cells: Sequence[Cell], *, dates_alone: bool = False) -> Stamps:
    """Return moments that are written out. A time without a date falls on the first day."""
    seconds = np.full(len(cells), np.nan)
    if all(isinstance(cell, str) and _ISO.fullmatch(cell) for cell in cells[:50] if cell):
        with suppress(ValueError):
            plain = [cell if isinstance(cell, str) and len(cell) in (16, 19) else "NaT" for cell in cells]
            seconds = (np.array(plain, "datetime64[s]") - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    rest = np.flatnonzero(np.isnan(seconds)).tolist()
    parts = [_parted(cells[row], dates_alone=dates_alone) for row in rest]
    days = _days([date for date, _ in parts])
    seconds[rest] = days.seconds + _each((time for _, time in parts), _time_of_day)
    return Stamps(seconds, days.doubtful)


def _parted(cell: Cell, *, dates_alone: bool) -> tuple[str, Cell]:
    """Take a cell's date and its time of day apart."""
    word = text(cell)
    if dates_alone:
        digits = re.fullmatch(r"(20\d\d)(\d\d)(\d\d)", word)
        word = "-".join(digits.groups()) if digits else word
    date = DATE.search(word) if isinstance(cell, str | dt.date) else None
    if date is None or re.search("1899|1900|1904", date[0]):
        return (date_in(word), "00:00") if dates_alone else ("", cell)
    rest = word.replace(date[0], " ").strip(" ,")
    time = _TIME.search(rest)
    if time is None and (dates_alone or isinstance(cell, dt.date)):
        return date[0], "00:00"
    return date[0], time[0] if time else rest


def is_stamp(cell: Cell) -> bool:
    """Whether a cell has a time of day, with or without a date."""
    return not DATE.fullmatch(text(cell)) and math.isfinite(_time_of_day(_parted(cell, dates_alone=False)[1]))


def _time_of_day(cell: Cell) -> float:
    moment = clock_cell(cell) or clock_cell(re.sub(r" ?(?:Z|[A-Z]{3,4})$", "", text(cell)))
    return moment.value if moment else math.nan


def _days(dates: list[str]) -> Stamps:
    """Return the start of each day. Whether the day or the month comes first is judged on them all."""

    def start(date: str, day_first: bool) -> float:
        day = calendar_day(date, day_first=day_first) if date else EPOCH
        return (day - EPOCH).days * DAY if day else math.nan

    distinct = list(dict.fromkeys(dates))
    ways = [np.array([start(date, first) for date in distinct]) for first in (True, False)]
    differs = [date for date, a, b in zip(distinct, *ways, strict=True) if abs(a - b) > 0]
    settled = (
        np.isfinite(ways[0])
        & (ways[0] == ways[1])
        & np.array([_shows_order(date) for date in distinct], bool)
    )
    if settled.any():
        day_first = int(re.findall(r"\d+", distinct[int(settled.argmax())])[0]) > 12
    else:
        dated = np.array(list(map(bool, distinct)), bool)
        day_first = not differs or np.nanstd(ways[0][dated]) <= np.nanstd(ways[1][dated])
    chosen = dict(zip(distinct, ways[not day_first].tolist(), strict=True))
    doubtful = differs[0] if differs and not settled.any() else ""
    return Stamps(np.fromiter(map(chosen.__getitem__, dates), np.float64), doubtful)


def _shows_order(date: str) -> bool:
    """Whether a date such as 13/03/2026 shows which of the day and the month comes first."""
    parts = re.fullmatch(r"(\d\d?)\D(\d\d?)\D\d+", date)
    return parts is not None and max(map(int, parts.groups())) > 12
