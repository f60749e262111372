"""Times of day, lengths of time and windows, as sheets hold them."""

from __future__ import annotations

import datetime as dt
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from milkrun_core.files.sheets.grid import Cell, quoted, text
from milkrun_core.files.sheets.numbers import CellError, Numbers, is_number, spelt
from milkrun_core.model.clock import DAY, SECONDS, Clock, clock_seconds

UNIT_SECONDS = {**SECONDS, "day": DAY}
_DATE = r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{1,2}[ -][^\W\d]{3,9}\.?[ -]\d{2,4}|[a-z]{3,9} \d{1,2}, \d{4}"
DATE = re.compile(_DATE, re.IGNORECASE)
_DATED = re.compile(rf"({_DATE}),?[ t]+(\d.*?) ?(?:z|utc|[-+]\d\d:?\d\d)?")
_SPOKEN = re.compile(r"(\d{1,2})(?: ?[hu時时点.:] ?(\d\d)?)? ?(?:分|h|uhr|uur|hrs?)? ?([ap]\.?m\.?)?")
_LATER = re.compile(r"(.*?) ?\+(\d)d")
_LENGTH = re.compile(r"([\d.,]+) ?(?:(s|secs?|seconds?)|(m|mn|mins?\.?|minutes?|minuten|')|hrs?|h|hours?)")
_RANGE = re.compile(r" ?(?:[\u2013\u2014~]|\.\.|\b(?:to|bis|à|a|tot|until)\b) ?| - ")


class Moment(NamedTuple):
    """Seconds since midnight if `on_clock`, else a time of the cycle. `date` is as the cell gave it."""

    value: float
    on_clock: bool
    date: str = ""


@lru_cache(maxsize=4096, typed=True)
def clock_cell(cell: Cell) -> Moment | None:
    """The time of day in a cell; None if it holds a bare number or no time."""
    if isinstance(cell, dt.timedelta):
        return Moment(round(cell.total_seconds()), True) if cell >= dt.timedelta() else None
    if isinstance(cell, dt.time | dt.datetime):
        seconds = round(cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6)
        if isinstance(cell, dt.time):
            return Moment(seconds, True)
        if cell.year <= 1904:  # A time of 24:00 or more, which a spreadsheet counts from its epoch.
            return Moment(seconds + (cell.day * DAY if cell.month == 1 else 0), True)
        return Moment(seconds, True, str(cell.date()))
    if not isinstance(cell, str) or is_number(cell):
        return None
    word, date = spelt(cell).lower(), ""
    if dated := _DATED.fullmatch(word):
        date, word = dated[1], dated[2]
    days = 0
    if later := _LATER.fullmatch(word):
        word, days = later[1], int(later[2])
    if spoken := _SPOKEN.fullmatch(word):
        word = f"{spoken[1]}:{spoken[2] or '00'}{spoken[3] or ''}"
    try:
        return Moment(clock_seconds(word) + days * DAY, True, date)
    except ValueError:
        return None


def window_ends(cell: Cell) -> list[tuple[str, str]]:
    """The ends of each window in `08:00-12:00; 14:00-18:00` or `(0,300)`."""
    whole = text(cell).lower()[:200]
    parts = re.findall(r"[(\[]([^()\[\]]*)[)\]]", whole) or re.split(r"[;|&]| and | et | und | / ", whole)
    ends: list[str] = []
    for part in parts:
        for piece in re.split(r", ?|;|/|(?<=\d) (?=\d)", part) if not DATE.search(part) else [part]:
            pair = _RANGE.split(piece.strip())
            ends += piece.split("-") if len(pair) == 1 else pair
    if len(ends) % 2 or not all(end.strip() for end in ends):
        raise CellError(f"{quoted(cell)} is not a window", "Write it like 08:00-12:00")
    return [(a.strip(), b.strip()) for a, b in zip(ends[::2], ends[1::2], strict=True)]


@dataclass(frozen=True)
class Times:
    """Reads one column of times. `unit` is that of its bare numbers, if not the instance's."""

    clock: Clock
    numbers: Numbers
    unit: str | None = None

    def _scaled(self, value: float, unit: str | None) -> float:
        return value if unit is None else round(value * UNIT_SECONDS[unit] / SECONDS[self.clock.unit], 9)

    def _bare(self, cell: Cell, example: str) -> float:
        if not is_number(cell) and not text(cell).startswith("="):
            raise CellError(f"{quoted(cell)} is not a time", f"Write a number, or a time such as {example}")
        if (value := self.numbers(cell)) < 0:
            raise CellError(f"{quoted(cell)} is negative", "Times start at 0")
        return value

    def _packed(self, cell: Cell) -> float:
        """The seconds in 8, 830 or 8.30."""
        value = self._bare(cell, "08:30")
        hours, minutes = divmod(round(value * 100) if value <= 24 else value, 100)
        if minutes > 59:
            raise CellError(f"{quoted(cell)} is not a time in hours and minutes", "Write it like 08:30")
        return hours * 3600 + minutes * 60

    def duration(self, cell: Cell) -> float:
        """A length of time in the instance's unit."""
        if isinstance(cell, str) and (length := _LENGTH.fullmatch(spelt(cell).lower())):
            return self._scaled(self.numbers(length[1]), "s" if length[2] else "min" if length[3] else "h")
        if (moment := clock_cell(cell)) and not moment.date:
            return self._scaled(moment.value, "s")
        if self.unit == "hhmm":
            return self._scaled(self._packed(cell), "s")
        return self._scaled(self._bare(cell, "0:05:00"), self.unit)

    def moment(self, cell: Cell) -> Moment:
        """A time of day, or of the cycle."""
        if moment := clock_cell(cell):
            return moment
        if self.unit == "hhmm":
            return Moment(self._packed(cell), True)
        if self.unit == "day":
            days, seconds = divmod(round(self._bare(cell, "08:30") * DAY), DAY)
            return Moment(seconds, True, f"{days}") if days > 1 else Moment(days * DAY + seconds, True)
        return Moment(self._scaled(self._bare(cell, "08:30"), self.unit), False)
