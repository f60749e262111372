"""Works out what a sheet's times mean, judging its columns of times as a whole."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from milkrun_core.files.sheets.cells.numbers import CellError, Numbers
from milkrun_core.files.sheets.cells.scales import HOUR, MEANINGS, bare_numbers, clock_scales, length_scales
from milkrun_core.files.sheets.cells.times import Moment, TimeColumn, clock_cell, face
from milkrun_core.files.sheets.cells.windows import backwards, by_day, window_ends
from milkrun_core.files.sheets.customers.reader import RowReader
from milkrun_core.files.sheets.customers.windows import Cycle
from milkrun_core.files.sheets.draft.keys import DraftKeys
from milkrun_core.files.sheets.draft.orders.choice import TIMES, Choice
from milkrun_core.files.sheets.draft.orders.odd_windows import check_windows
from milkrun_core.files.sheets.grid import Cell, Row, quoted, text
from milkrun_core.files.sheets.questions import DraftAnswer
from milkrun_core.files.sheets.table import SheetTable
from milkrun_core.model.clock import DAY, SECONDS, Clock

USUAL_START, USUAL_SERVICE = 8 * HOUR, 300
MIDNIGHT = Clock("s", 0)
Span = tuple[float | None, float | None]
"""When something opens and closes, in seconds since midnight."""
_ZONE = re.compile(r"[ T]\d\d?:[\d:.]+ ?(Z|UTC|[-+]\d\d:?\d\d)$")


@dataclass(frozen=True)
class SheetHours:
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


class ClockColumns:
    """Judges columns of times together. `scales` are their possible readings, the likeliest first."""

    def __init__(
        self, table: SheetTable, columns: Mapping[str, list[int]], rows: Sequence[Row], *, daily: bool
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
        self.bare = bare_numbers(self._ends)
        self.has_zero = "0" in map(text, self._ends)
        self.stated = next(filter(None, (table.headers[column].time_unit for column in self.columns)), None)
        self.scales = clock_scales(self._ends, self.stated)
        padded = any(re.match(r"0\d", text(cell)) for cell in self.bare)
        like_hours = all(4 <= value <= 24 for value in self.bare.values())
        dated = min(self.bare.values(), default=0) > 40_000 and self.scales == ["day"]
        if not (daily or self.stated or padded or like_hours or dated or any(map(clock_cell, self._ends))):
            self.scales = ["min"]  # As in a benchmark's file, these count from the start of the cycle.
        self._window = self._afternoon() if self.scales in ([], ["hhmm"], ["hhmm", "hours"]) else None
        if self._window:
            self.scales = ["12h", "hhmm"]

    def _afternoon(self) -> tuple[Moment | None, Moment | None] | None:
        """Return a window which shows that the sheet writes the afternoon as 1 to 12 without saying pm."""
        reader = self.reader(next(iter(self.scales), None))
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

    def settle(self, keys: DraftKeys, key: str) -> str | None:
        """Return the scale that the user gave under `key`, or else the likeliest. Ask if there are two."""
        labels = [self._table.label(column) for column in self.columns]
        if given := keys.answers.get(key, {}).get(next(iter(labels), "")):
            return str(given)
        if len(self.scales) > 1:
            first, second = self._readings()
            other = DraftAnswer(f"It is {second}", {key: dict.fromkeys(labels, self.scales[1])})
            names = " and ".join(map(repr, labels[:4]))
            keys.ask(
                f"times in {labels[0]}",
                f"In {names}, is {first} meant, or {second}? The first is taken.",
                other,
            )
        return next(iter(self.scales), None)

    def _readings(self) -> list[str]:
        """Give both readings of one cell."""
        if self._window:
            ways = (by_day(*self._window, dial=True), self._window)
            return ["-".join(face(end.value) for end in way if end) for way in ways]
        example = next(iter([cell for cell, value in self.bare.items() if value % 1] or self.bare))
        clocks = (TimeColumn(MIDNIGHT, Numbers((), set, "."), scale) for scale in self.scales)
        return [face(times.moment(example).value) for times in clocks]

    def zones(self) -> set[str]:
        """Return the time zones that the cells name."""
        return {zone[1] for cell in self._ends if (zone := _ZONE.search(text(cell).upper()))}


def read_hours(choice: Choice, rows: list[Row], depot: Row | None, shifts: list[Span]) -> SheetHours:
    """Settle what the bare numbers mean as times. `shifts` are the working hours that other sheets give."""
    table, keys = choice.table, choice.keys
    groups = {key: choice.of(key, f"to_{key}") for key in (*TIMES, "release", "due")}
    on_globe = bool(choice.of("lat", "coordinates"))
    clock = ClockColumns(table, groups, [*rows, *filter(None, [depot])], daily=on_globe)
    found = clock.settle(keys, "customers.units")
    keys.give("time_unit", "s" if found == "s" else "min")
    unit, names = keys.values["time_unit"], choice.names(clock.columns[:2])
    if found and not (found in SECONDS and clock.stated):
        labels = [table.label(column) for column in clock.columns]
        keys.add("customers.units", dict.fromkeys(labels, found), f"the windows are {MEANINGS[found]}")
    if len(zones := clock.zones()) > 1 or zones & {"Z", "UTC"}:
        marked = f"They are read as written, though they are marked {' and '.join(sorted(zones))}."
        keys.ask("time zone", f"Are the times in {names} local ones? {marked} If not, export them so.")
    if min(clock.bare.values(), default=0) > 1e8:
        read = "They are read as counting from the start of the round. If they do, export local times of day."
        keys.ask("epoch", f"Do the times in {names} count seconds since 1970? {read}")
    _service_units(choice, rows, SheetHours(unit), settled=found == "min" and not on_globe)
    if found in SECONDS:
        seconds = [value * SECONDS[found] for value in clock.bare.values()] or [0]
        daytime = (on_globe or found == "h") and 4 * HOUR <= min(seconds) <= max(seconds) <= 1.5 * DAY
        daytime = daytime and (max(seconds) > 8 * HOUR or not clock.has_zero)
        if on_globe and not daytime and clock.bare and not keys.answers.get("customers.units"):
            read = f"They are read as {MEANINGS[found]} since the start of the round."
            keys.ask("bare times", f"Are the numbers in {names} a window, though no times of day? {read}")
        starts = [start for start, _ in shifts if start is not None]
        return SheetHours(unit, None if daytime else min(starts, default=None), from_midnight=daytime)
    reader = clock.reader(found)
    windows = [(a and a.value % DAY, b and b.value) for row in rows for _, a, b in reader.hours(row)]
    check_windows(choice, [(row, *window) for row in rows for window in reader.hours(row)])
    releases = (reader.read(row, column, reader.end) for row in rows for column in groups["release"])
    windows += [(moment.value, None) for moment in releases if moment]
    opens = [a.value % DAY for _, a, _ in (reader.hours(depot) if depot else ()) if a and a.on_clock]
    return SheetHours(unit, _first_opening(windows + shifts), min(opens, default=None))


def _service_units(choice: Choice, rows: list[Row], hours: SheetHours, *, settled: bool) -> None:
    table, keys = choice.table, choice.keys
    if not all(row.first(choice.of("service")) for row in rows):
        why = f"{hours.unit} at each stop for which the sheet gives no service"
        keys.assume("customers.defaults", {"service": hours.span(USUAL_SERVICE)}, why)
    for column in choice.of("service", "to_service"):
        cells, label, own = table.cells(column), table.label(column), table.headers[column]
        stated = own.unit.name if own.unit and own.unit.measure in ("time", "clock") else None
        scales = length_scales(cells, stated)
        if not scales or label in keys.answers.get("customers.units", {}):
            continue
        if settled and scales[0] == "s" and not stated:
            scales = [hours.unit]
        if scales[0] != own.time_unit:
            keys.add("customers.units", {label: scales[0]}, f"{label!r} is in {MEANINGS[scales[0]]}")
        if len(scales) > 1:
            # Under `min`, a cell such as 2:30 is hours and minutes.
            first, second = (MEANINGS["hhmm" if s == "min" and "mmss" in scales else s] for s in scales)
            example = next(iter(bare_numbers(cells)), cells[0])
            question = f"In {label!r}, is {quoted(example)} in {first} or in {second}? The first is taken."
            keys.ask(
                f"unit of {label}",
                question,
                DraftAnswer(f"In {second}", {"customers.units": {label: scales[1]}}),
            )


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
