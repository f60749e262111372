"""Turns whole columns of a log into arrays of seconds. A cell that cannot be read becomes NaN."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from milkrun_core.files.sheets.cells.numbers import CellError, Numbers, TwoWays, is_number
from milkrun_core.files.sheets.grid import Cell, text
from milkrun_core.model.clock import DAY, SECONDS, clock_seconds

T = TypeVar("T")
Floats = NDArray[np.float64]
Numbering = NDArray[np.intp]

EPOCH = dt.datetime(1970, 1, 1)
SERIAL_OF_EPOCH = 25_569
"""Spreadsheets count days from 1899, and this is their number for the first of January 1970."""
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATED = re.compile(
    r"(\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{1,2}[- ][a-z]{3,9}[- ]\d{2,4}|[a-z]{3,9} \d{1,2},? \d{4})"
    r"(?:,?[ t]+(.+?) ?(?:z|utc|[-+]\d\d:?\d\d)?)?",
    re.IGNORECASE,
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d)?")
_LENGTH = re.compile(r"([\d.,]+) ?(?:(s|secs?|seconds?)|(m|mins?|minutes?)|h|hrs?|hours?)", re.IGNORECASE)


def numbered(cells: Iterable[Cell], names: dict[str, int]) -> Numbering:
    """The number of each cell's text in `names`, which gains the new ones. A blank cell gets -1."""

    @cache
    def number(cell: Cell) -> int:
        name = text(cell)
        return names.setdefault(name, len(names)) if name else -1

    return np.fromiter(map(number, cells), np.intp)


def is_dated(cell: Cell) -> bool:
    """Whether a cell holds a date, and so cannot be a length of time."""
    return bool(_DATED.fullmatch(word := text(cell))) and not word.startswith(("1899", "1900"))


def durations(cells: Sequence[Cell], unit: str, decimal_comma: bool) -> Floats:
    """Lengths of time, given as numbers in `unit`, as `0:25:00`, or as `25 min`."""
    numbers = Numbers(cells, lambda: {","} if decimal_comma else set())

    def read(cell: Cell) -> float:
        if isinstance(cell, dt.timedelta):
            return cell.total_seconds()
        word = text(cell)
        if length := _LENGTH.fullmatch(word):
            return numbers(length[1]) * SECONDS["s" if length[2] else "min" if length[3] else "h"]
        return clock_seconds(word) if ":" in word else numbers(word) * SECONDS[unit]

    if not decimal_comma:
        with suppress(ValueError, TypeError):
            return np.array([cell or "nan" if cell != 0 else 0 for cell in cells], np.float64) * SECONDS[unit]
    return _each(cells, cache(read))


def moments(cells: Sequence[Cell], unit: str, notes: list[str]) -> Floats:
    """The seconds since 1970 on the log's own clock. A time without a date falls on the first day."""
    sample = [cell for cell in cells[:: len(cells) // 200 + 1] if text(cell)]
    if 2 * sum(map(is_number, sample)) > len(sample):
        return _counted(durations(cells, "s", any("," in text(cell) for cell in sample)), unit, notes)
    if any(text(cell).lower().endswith(("z", "utc")) for cell in sample):
        notes.append("Its times are in UTC, so the times of day that are learnt are in UTC too.")
    if sample and all(isinstance(cell, str) and _ISO.fullmatch(cell) for cell in sample):
        with suppress(ValueError):
            plain = [cell if isinstance(cell, str) and 16 <= len(cell) <= 19 else "NaT" for cell in cells]
            seconds: Floats = (np.array(plain, "datetime64[s]") - np.datetime64(0, "s")) / np.timedelta64(
                1, "s"
            )
            odd = np.flatnonzero(np.isnan(seconds))
            seconds[odd] = _written([cells[row] for row in odd.tolist()], notes)
            return seconds
    return _written(cells, notes)


def _written(cells: Sequence[Cell], notes: list[str]) -> Floats:
    """Moments in any usual spelling, read one by one."""
    dates: dict[str, int] = {}
    date_of = np.full(len(cells), -1)
    time_of_day = cache(clock_seconds)

    def read(row: int) -> float:
        cell = cells[row]
        if isinstance(cell, str) and cell[4:5] == "-":
            try:
                moment = dt.datetime.fromisoformat(cell)
                return ((moment.replace(tzinfo=None) if moment.tzinfo else moment) - EPOCH).total_seconds()
            except ValueError:
                pass
        if isinstance(cell, dt.timedelta):
            return cell.total_seconds()
        if not (dated := _DATED.fullmatch(word := text(cell))):
            return time_of_day(word)
        date_of[row] = dates.setdefault(dated[1], len(dates))
        return time_of_day(dated[2]) if dated[2] else 0.0

    seconds = _each(range(len(cells)), read)
    seconds += np.append(_days(list(dates), notes), 0)[date_of] * DAY
    return seconds


def _each(cells: Iterable[T], read: Callable[[T], float]) -> Floats:
    def tolerant(cell: T) -> float:
        try:
            return read(cell)
        except TwoWays:
            raise
        except (CellError, ValueError):
            return math.nan

    return np.fromiter(map(tolerant, cells), np.float64)


def _counted(values: Floats, unit: str, notes: list[str]) -> Floats:
    """Moments that are bare numbers: Unix time, a spreadsheet's serial dates, or a count in `unit`."""
    first, last = np.nanpercentile(values, [5, 95])
    if first > 5e8:
        notes.append("Its moments are read as Unix time, so the times of day that are learnt are in UTC.")
        return values / (1000 if first > 5e11 else 1)
    if 36_526 < first <= last < min(73_050, first + 4000):
        notes.append("Its moments are read as a spreadsheet's serial dates.")
        return np.round((values - SERIAL_OF_EPOCH) * DAY)
    notes.append(f"Its moments are bare numbers, and are read as {unit} since a midnight.")
    return values * SECONDS.get(unit, DAY)


def _days(dates: list[str], notes: list[str]) -> Floats:
    """The days since 1970. Whether the day or the month comes first is judged on all the dates together."""
    by_day, by_month = (_each(dates, partial(_day, day_first=first)) for first in (True, False))
    if np.array_equal(by_day, by_month, equal_nan=True):
        return by_day
    unread = np.isnan(by_day).sum() - np.isnan(by_month).sum()
    if unread:
        return by_month if unread > 0 else by_day
    day_first = np.nanstd(by_day) <= np.nanstd(by_month)
    notes.append(
        f"Dates such as {dates[0]} are read with the {'day' if day_first else 'month'} first, "
        "which puts them closer together. Write them as 2026-03-02 to settle it."
    )
    return by_day if day_first else by_month


def _day(date: str, day_first: bool) -> float:
    a, b, c = re.findall(r"\w+", date.lower())
    if len(a) == 4 and a.isdigit():
        year, month, day = a, b, c
    elif b.isalpha() or (day_first and a.isdigit()):
        day, month, year = a, b, c
    else:
        month, day, year = a, b, c
    number = int(month) if month.isdigit() else MONTHS.index(month[:3]) + 1
    return (dt.datetime(int(year) + 2000 * (len(year) < 3), number, int(day)) - EPOCH).days
