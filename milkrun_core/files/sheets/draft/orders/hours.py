"""Works out what a sheet's times mean, judging its columns of times as a whole."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from statistics import median

from milkrun_core.files.sheets.cells.numbers import CellError, is_number
from milkrun_core.files.sheets.cells.times import Moment, Times, clock_cell, face
from milkrun_core.files.sheets.cells.units import UNITS
from milkrun_core.files.sheets.cells.windows import backwards, by_day, window_ends
from milkrun_core.files.sheets.customers.reader import RowReader
from milkrun_core.files.sheets.customers.windows import Cycle
from milkrun_core.files.sheets.draft.orders.choice import TIMES, Choice
from milkrun_core.files.sheets.draft.orders.odd_windows import ask_about_windows
from milkrun_core.files.sheets.draft.outline import GONE
from milkrun_core.files.sheets.grid import Cell, Row, quoted, text
from milkrun_core.files.sheets.table import Table
from milkrun_core.model.clock import DAY, SECONDS, Clock

HOUR = 3600
USUAL_START, USUAL_SERVICE = 8 * HOUR, 300
MIDNIGHT = Clock("s", 0)
Span = tuple[float | None, float | None]
"""When something opens and closes, in seconds since midnight."""
_ZONE = re.compile(r"[ T]\d\d?:[\d:.]+ ?(Z|UTC|[-+]\d\d:?\d\d)$")
_MEANINGS = {
    "hours": "hours of the day, with decimals",
    "day": "fractions of a day",
    "hhmm": "hours and minutes",
    "12h": "hours of a working day, without am and pm",
    "mmss": "minutes and seconds",
    "min": "minutes",
    "s": "seconds",
    "h": "hours",
}


@dataclass(frozen=True)
class Hours:
    """The instance's unit, and what the sheet shows of the time of day, in seconds since midnight."""

    unit: str
    first: float | None = None
    """When the earliest window or shift opens. It is None if the windows are bare times of the cycle."""
    depot: float | None = None
    """When the depot opens."""
    from_midnight: bool = False
    """Whether bare times count from midnight."""

    def span(self, seconds: float) -> float:
        """Return a length of time in the unit."""
        return seconds / SECONDS[self.unit]


class Dial:
    """Judges columns of times together. `unit` is their likeliest reading, and `other` a possible one."""

    def __init__(
        self, table: Table, columns: Mapping[str, list[int]], rows: Sequence[Row], *, daily: bool
    ) -> None:
        """Judge the columns. `daily` says that they are likely to hold the times of a real day."""
        self._table, self._rows, self.groups = table, rows, columns
        self.columns = [column for group in columns.values() for column in group]
        self._ends: list[Cell] = []
        for key, group in columns.items():
            for cell in {row.at(column): 0 for row in rows for column in group}:
                with suppress(CellError):
                    pairs = window_ends(cell) if cell and "window" in key else [(cell,)]
                    self._ends += [end for pair in pairs for end in pair]
        self._number = table.numbers(self.columns[0] if self.columns else 0, ".")
        self.bare = {c: value for c in self._ends if is_number(c) and (value := self._value(c)) > 0}
        self.has_zero = "0" in map(text, self._ends)
        self.stated = next(filter(None, (table.headers[column].time_unit for column in self.columns)), None)
        self.unit, self.other = self._bare_unit(daily or any(map(clock_cell, self._ends)))
        fractions = [cell for cell, value in self.bare.items() if value % 1]
        self.example = next(iter(fractions or self.bare), None)
        self._window = self._afternoon() if self.unit in (None, "hhmm") else None
        if self._window:
            self.unit, self.other = "12h", "hhmm"

    def _value(self, cell: Cell) -> float:
        with suppress(CellError):
            return self._number(cell)
        return 0

    def _bare_unit(self, daily: bool) -> tuple[str | None, str | None]:
        values, stated = list(self.bare.values()), self.stated
        if not values or stated in ("s", "min"):
            return stated if values else None, None
        low, high = min(values), max(values)
        padded = any(text(cell).isdecimal() and text(cell)[0] == "0" for cell in self.bare)
        if low > 40_000 and high - low < 40:
            return "day", None
        if not (daily or stated or padded or 4 <= low <= high <= 24):
            return "min", None
        parts = {round(value * 100) % 100 for value in values}
        if not stated and (high <= 1 or (high < 2 and parts != {0})):
            return "day", "hours" if low >= 1 else None
        if high <= 24:
            if max(parts) > 59 or any(round(value, 2) != value for value in values):
                return "hours", None
            if parts == {0}:
                return "hhmm", None
            return ("hours", "hhmm") if parts <= {0, 25, 50} else ("hhmm", "hours")
        if stated:
            return "h", None
        whole = parts == {0}
        minutes = {value % 100 if high <= 2400 else value / 100 % 100 for value in values}
        if whole and high <= 2400 and max(minutes) < 60:
            usual = minutes <= {0, 15, 30, 45, 59} and low >= 400
            likely = padded or usual or high > 1440 or (low >= 400 and any(value % 15 for value in values))
            if likely:
                return "hhmm", None if padded or high > 1440 else "min"
            return "min", "hhmm" if low >= 400 else None
        round_minutes = minutes <= {*range(0, 60, 5), 59, 59.59}
        if whole and (padded or low >= 40_000) and high <= 240_000 and round_minutes:
            return "hhmm", None if padded or high > DAY else "s"
        return "s" if high > 2 * 1440 else "min", None

    def _afternoon(self) -> tuple[Moment | None, Moment | None] | None:
        """Return a window which shows that the sheet writes the afternoon as 1 to 12 without saying pm."""
        reader = self.reader(self.unit)
        windows = [(a, b) for row in self._rows for _, a, b in reader.written_hours(row)]
        unpadded = all(isinstance(e, str | int | float) and text(e)[:1] != "0" for e in self._ends if e)
        daytime = any(b and b.value >= 10 * HOUR for _, b in windows)
        for a, b in windows:
            first = a or b
            early = first and not first.marked and HOUR <= first.value < (5 if daytime else 4) * HOUR
            if backwards(a, b) or (early and unpadded and reader.dial):
                return a, b
        return None

    def reader(self, unit: str | None) -> RowReader:
        """Return a reader of these columns in a unit. It gives times in seconds."""
        groups = {key: self.groups.get(key, []) for key in TIMES}
        units = dict.fromkeys(self.columns, unit) if unit else {}
        return RowReader(self._table, groups, Cycle(MIDNIGHT), units, ".")

    def doubt(self) -> str:
        """Give both readings of one cell."""
        names = " and ".join(repr(self._table.titles[column]) for column in self.columns[:4])
        if self._window:
            ways = (by_day(*self._window, dial=True), self._window)
            readings = ["-".join(face(end.value) for end in way if end) for way in ways]
            return f"In {names}, is {readings[0]} meant, or {readings[1]}? The first is taken."
        clocks = (Times(MIDNIGHT, self._number, unit) for unit in (self.unit, self.other))
        readings = [face(times.moment(self.example).value) for times in clocks]
        return f"In {names}, is {quoted(self.example)} {readings[0]} or {readings[1]}? The first is taken."

    def zones(self) -> set[str]:
        """Return the time zones that the cells name."""
        return {zone[1] for cell in self._ends if (zone := _ZONE.search(text(cell).upper()))}


def read_hours(choice: Choice, rows: list[Row], depot: Row | None, shifts: list[Span]) -> Hours:
    """Settle what the bare numbers mean as times. `shifts` are the working hours that other sheets give."""
    table, outline = choice.table, choice.outline
    groups = {key: choice.of(key, f"to_{key}") for key in (*TIMES, "release", "due")}
    on_globe = bool(choice.of("lat", "coordinates"))
    dial = Dial(table, groups, [*rows, *filter(None, [depot])], daily=on_globe)
    found, labels = dial.unit, [table.label(column) for column in dial.columns]
    outline.give("time_unit", "s" if found == "s" else "min")
    unit = outline.values["time_unit"]
    if found and found != unit and (found not in SECONDS or not dial.stated):
        outline.assume("customers.units", dict.fromkeys(labels, found), f"the windows are {_MEANINGS[found]}")
    elif found and not dial.stated:
        outline.assume("time_unit", unit, "of the sheet's windows")
    if dial.other:
        outline.ask(dial.doubt(), "customers.units", dict.fromkeys(labels, dial.other))
    if len(zones := dial.zones()) > 1 or zones & {"Z", "UTC"}:
        outline.ask(
            f"Are the times in {choice.names(dial.columns[:2])} local ones? They are read as written, though "
            f"they are marked {' and '.join(sorted(zones))}. If they are not, export them in local time."
        )
    if min(dial.bare.values(), default=0) > 1e8:
        outline.ask(
            f"Do the times in {choice.names(dial.columns[:2])} count seconds since 1970? They are read as "
            "counting from the start of the round. If they do, export them as local times of day."
        )
    _service_units(choice, Hours(unit), settled=found == "min")
    found = outline.values.get("customers.units", {}).get(next(iter(labels), ""), found)
    if found in SECONDS:
        seconds = [value * SECONDS[found] for value in dial.bare.values()] or [0]
        daytime = (on_globe or found == "h") and 4 * HOUR <= min(seconds) <= max(seconds) <= 1.5 * DAY
        daytime = daytime and (max(seconds) > 8 * HOUR or not dial.has_zero)
        starts = [start for start, _ in shifts if start is not None]
        return Hours(unit, None if daytime else min(starts, default=None), from_midnight=daytime)
    reader = dial.reader(found)
    windows = [(a and a.value % DAY, b and b.value) for row in rows for _, a, b in reader.hours(row)]
    ask_about_windows(choice, [(row, *window) for row in rows for window in reader.hours(row)])
    releases = (reader.read(row, column, reader.end) for row in rows for column in groups["release"])
    windows += [(moment.value, None) for moment in releases if moment]
    opens = [a.value % DAY for _, a, _ in (reader.hours(depot) if depot else ()) if a and a.on_clock]
    return Hours(unit, _first_opening(windows + shifts), min(opens, default=None))


def _service_units(choice: Choice, hours: Hours, *, settled: bool) -> None:
    table, outline = choice.table, choice.outline
    if "service" not in choice.columns:
        why = f"{hours.unit} at each stop, as no column is read as the service"
        outline.assume("customers.defaults", {"service": hours.span(USUAL_SERVICE)}, why)
    for column in choice.of("service", "to_service"):
        cells, label, stated = table.cells(column), table.label(column), table.headers[column].time_unit
        numbers = choice.values(column, lambda c, cell: abs(table.numbers(c, ".")(cell)))
        lengths = [moment.value for cell in cells if (moment := clock_cell(cell)) and ":" in text(cell)]
        unit, other, example = None, None, cells[0] if cells else None
        if lengths and stated in (None, "min") and median(lengths) >= (1 if stated else 3) * HOUR:
            unit, other = "mmss", GONE
        elif lengths and not table.headers[column].unit and median(lengths) > HOUR:
            question = (
                f"In {choice.names([column])}, is {quoted(example)} in hours or in minutes and seconds?"
            )
            outline.ask(f"{question} The first is taken.", "customers.units", {label: "mmss"})
        elif numbers and table.headers[column].unit == UNITS["hhmm"] and 0.05 <= median(numbers) < 10:
            unit = "hhmm"
        elif stated in (None, "h") and numbers and max(numbers) <= 4 and _look_like_minutes(numbers):
            unit, other = "hhmm", "h"
        elif numbers and not stated:
            middle, short = median(numbers), max(numbers) <= 4 and any(value % 1 for value in numbers)
            unit = "day" if 0 < middle < 0.05 else "h" if short else "s" if middle >= 100 else "min"
            unit = hours.unit if settled and unit == "s" else unit
            other = "min" if unit in ("s", "h") else "h" if max(numbers) <= 3 and unit == "min" else None
            key = "service" if column in choice.of("service") else "to_service"
            choice.assign(key, [column], f"its numbers are in {unit}")
        if unit and unit != hours.unit:
            units = outline.values.get("customers.units", {}) | {label: unit}
            outline.assume("customers.units", units, f"{choice.names([column])} is in {unit}")
        if unit and other:
            ways = _MEANINGS[unit], _MEANINGS["hhmm" if other is GONE else other]
            question = f"In {choice.names([column])}, is {quoted(example)} in {ways[0]} or in {ways[1]}?"
            outline.ask(f"{question} The first is taken.", "customers.units", {label: other})


def _look_like_minutes(hours: list[float]) -> bool:
    """Whether the decimals of these hours are such as .15 and .45, which people write for minutes."""
    parts = {round(value % 1 * 100, 6) for value in hours}
    return parts <= set(range(0, 60, 5)) and not parts.isdisjoint((15, 30, 45))


def _first_opening(windows: list[Span]) -> float:
    """Return the opening after the longest lull, so that a night's work is one cycle."""
    openings = sorted({a for a, b in windows if a is not None and (a or 0 < (b or 0) < 5 * HOUR)})
    early = [b - 2 * HOUR for a, b in windows if b and not a and b >= 5 * HOUR]
    if not openings:
        return min([USUAL_START, *early])
    lulls = [((opening - openings[index - 1]) % DAY, opening) for index, opening in enumerate(openings)]
    overnight = any(a and b and b < a for a, b in windows)
    lull, first = max(lulls, key=lambda pair: (pair[0], -pair[1]))
    by_night = overnight or (lull > 12 * HOUR and openings[0] < min(first, 5 * HOUR))
    return first if by_night else min([openings[0], *early])
