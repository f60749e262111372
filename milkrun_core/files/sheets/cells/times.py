"""Reads times of day and lengths of time as sheets hold them."""

from __future__ import annotations

import datetime as dt
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from milkrun_core.files.sheets.cells.dates import DATE, serial_date
from milkrun_core.files.sheets.cells.numbers import CellError, Numbers, is_number, spelt
from milkrun_core.files.sheets.cells.units import UNITS
from milkrun_core.files.sheets.grid import Cell, quoted, squash, text
from milkrun_core.model.clock import DAY, SECONDS, Clock, clock_seconds

UNIT_SECONDS = {**SECONDS, "day": DAY}
NOON = DAY // 2

face = Clock("s", 0).show
"""Seconds since midnight as a clock time."""
_ZONED = re.compile(r",?[ t]+(\d.*?) ?(?:z|utc|[-+]\d\d:?\d\d)?")
_SPOKEN = re.compile(
    r"(?:(?:klo?|godz|ore)\.? ?)?(\d{1,2})(?: ?[hu時时点시.,:] ?(\d\d)?|(\d\d)(?= ?[ahp]))?"
    r" ?(?:分|분|h|uhr|uur|hrs?|hs|hod|ч)? ?(?:([ap])\.? ?(?:m\.?)?)?"
)
_NAMED = {
    "12:00pm": r"\b(?:12 ?)?(?:noon|midday|midi)\b",
    "24:00": r"\b(?:12 ?)?(?:midnight|minuit)\b",
    r"\1\2am": r"(?:오전|上午|午前) ?([\d:]+)|(\d) ?π\.?μ\.?",
    r"\1\2pm": r"(?:오후|下午|午後) ?([\d:]+)|(\d) ?μ\.?μ\.?",
}
_SPAN = re.compile(r"([\d.,:]+) ?(?:[-\u2013]|to) ?([\d.,:]+)(\D*)")
_LATER = re.compile(r"(.*?) ?\+(\d)d")
_LENGTH = re.compile(r"([\d.,]+) ?([^\W\d]+|')\.? ?")


class Moment(NamedTuple):
    """Seconds since midnight if `on_clock`, else a time of the cycle.

    `date` is as the cell gave it. A moment is `marked` if it says am or pm.
    """

    value: float
    on_clock: bool
    date: str = ""
    marked: bool = False


def spoken(cell: Cell) -> str:
    """Return a cell's text in lower case, with noon and midnight in digits, and am and pm in English."""
    word = spelt(text(cell)).lower()
    for digits, names in _NAMED.items():
        word = re.sub(names, digits, word)
    return word


@lru_cache(maxsize=4096, typed=True)
def clock_cell(cell: Cell) -> Moment | None:
    """Return the time of day in a cell, or None if it holds a bare number or no time."""
    if isinstance(cell, dt.timedelta):
        return Moment(round(cell.total_seconds()), True) if cell >= dt.timedelta() else None
    if isinstance(cell, dt.time | dt.datetime):
        seconds = round(cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6)
        if isinstance(cell, dt.time):
            return Moment(seconds, True)
        if cell.year <= 1904:  # A spreadsheet counts 24:00 or more from its epoch, and hides the day.
            return Moment(seconds or DAY * (cell.month == 1), True)
        return Moment(seconds, True, str(cell.date()))
    if not isinstance(cell, str) or is_number(cell):
        return None
    word, date = spoken(cell), ""
    if (dated := DATE.match(word)) and (time := _ZONED.fullmatch(word, dated.end())):
        date, word = "" if re.search("1899|1900|1970", dated[0]) else dated[0], time[1]
    days = 0
    if later := _LATER.fullmatch(word):
        word, days = later[1], int(later[2])
    if said := _SPOKEN.fullmatch(word):
        word = f"{said[1]}:{said[2] or said[3] or '00'}{said[4] + 'm' if said[4] else ''}"
    try:
        return Moment(clock_seconds(word) + days * DAY, True, date, "m" in word)
    except ValueError:
        return None


def is_figure(cell: Cell) -> bool:
    """Whether a cell holds a number or a time."""
    return is_number(cell) or clock_cell(cell) is not None


def is_word(cell: Cell) -> bool:
    """Whether a cell holds text that is no number and no time."""
    return isinstance(cell, str) and not is_figure(cell)


@dataclass(frozen=True)
class TimeColumn:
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
        """Return the seconds in 8, 830, 0830, 083000 or 8.30."""
        value, digits = self._bare(cell, "08:30"), len(text(cell)) * text(cell).isdecimal()
        dotted = digits < 3 and (value <= 24 or not value.is_integer())
        packed = value if digits > 4 else (round(value * 100) if dotted else value) * 100
        hours, minutes, seconds = packed // 10000, packed // 100 % 100, packed % 100
        if minutes > 59 or seconds > 59:
            raise CellError(f"{quoted(cell)} is not a time in hours and minutes", "Write it like 08:30")
        return hours * 3600 + minutes * 60 + seconds

    def _worded(self, cell: str) -> float | None:
        """Return the seconds in `5 min`, `1 h 30 min` or `PT15M`."""
        word = spelt(cell).lower().removeprefix("pt")
        word = re.sub(r"^([13])[/\u2044]([24])(?= ?h)", lambda part: f"{int(part[1]) / int(part[2])}", word)
        parts = _LENGTH.findall(word)
        units = [UNITS.get("min" if unit in ("m", "'") else squash(unit)) for _, unit in parts]
        if not parts or _LENGTH.sub("", word) or not all(unit and unit.measure == "time" for unit in units):
            return None
        return sum(self.numbers(part[0]) * unit.size for part, unit in zip(parts, units, strict=True) if unit)

    def duration(self, cell: Cell) -> float:
        """Return a length of time in the instance's unit."""
        if isinstance(cell, str) and not cell.isdecimal() and (seconds := self._worded(cell)) is not None:
            return self._scaled(seconds, "s")
        if (moment := clock_cell(cell)) and not moment.date:
            # A spreadsheet stores a typed 5:30 as hours and minutes, whatever the header says.
            typed = text(cell).count(":") == 1 or (moment.value >= 3600 and moment.value % 60 == 0)
            return self._scaled(moment.value / (60 if self.unit == "mmss" and typed else 1), "s")
        if self.unit in ("hhmm", "12h"):
            return self._scaled(self._packed(cell), "s")
        if self.unit == "mmss" and (value := self._bare(cell, "05:30")) % 1 < 0.6:
            return self._scaled(value // 1 * 60 + round(value % 1 * 100), "s")
        unit = {"mmss": "min", "hours": "h"}.get(self.unit or "", self.unit)
        return self._scaled(self._bare(cell, "0:05:00"), unit)

    def fuzzy(self, cell: Cell) -> float | list[float]:
        """Return a length of time. A range such as `10-15 min` is a fuzzy one, typically its middle."""
        if is_number(cell) or not (span := _SPAN.fullmatch(text(cell)[:60])):
            return self.duration(cell)
        low, high = sorted(self.duration(end + span[3]) for end in span.group(1, 2))
        return [low, (low + high) / 2, high]

    def moment(self, cell: Cell) -> Moment:
        """Return a time of day, or of the cycle."""
        if moment := clock_cell(cell):
            return moment
        if self.unit in ("hhmm", "12h"):
            return Moment(self._packed(cell), True)
        value = self._bare(cell, "08:30")
        if self.unit == "hours":
            return Moment(round(value * 3600), True)
        if self.unit == "day":
            days, seconds = divmod(round(value * DAY), DAY)
            if days > 1:
                return Moment(seconds, True, serial_date(days) or f"{days}")
            several = DAY < self.clock.period * SECONDS[self.clock.unit] < 366 * DAY
            return Moment(seconds + days * DAY * (several or not seconds), True)
        return Moment(self._scaled(value, "min" if self.unit == "mmss" else self.unit), False)
