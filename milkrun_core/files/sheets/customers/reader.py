"""Turns the cells of a row into the keys of a customer, collecting every fault on the way."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, partial
from itertools import zip_longest
from typing import Any, TypeVar

from milkrun_core.files.sheets.cells.numbers import CellError
from milkrun_core.files.sheets.cells.positions import Point, degrees, point
from milkrun_core.files.sheets.cells.times import Moment, TimeColumn, face
from milkrun_core.files.sheets.cells.units import Unit, convert
from milkrun_core.files.sheets.cells.windows import backwards, by_day, is_always, window_ends
from milkrun_core.files.sheets.customers.goods import Amounts, Dimension, dimensions
from milkrun_core.files.sheets.customers.windows import Cycle, NeedsCycleStart, joined
from milkrun_core.files.sheets.grid import Cell, Row, quoted, squash, text
from milkrun_core.files.sheets.questions import DraftAnswer, Question, Topic
from milkrun_core.files.sheets.table import SheetTable
from milkrun_core.files.sheets.words import NO, YES
from milkrun_core.model.errors import Fault, InputError

T = TypeVar("T")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])|=\.\.\.")


class RowReader:
    """Reads rows by `columns`. A cell that cannot be read adds to `faults`, and counts as blank."""

    def __init__(
        self,
        table: SheetTable,
        columns: Mapping[str, list[int]],
        cycle: Cycle,
        units: Mapping[int, str] | None = None,
        decimal: str | None = None,
    ) -> None:
        self.table, self.columns, self.cycle = table, columns, cycle
        self.faults: list[Fault] = []
        self._known: dict[tuple[Cell, ...], list[list[float]]] = {}
        self.doubts: dict[str, Question] = {}
        self._amounts: dict[int, Amounts] = {}
        self._flags: dict[int, bool] = {}
        self.dimensions = dimensions(table, columns)
        far = {key.removeprefix("to_"): group for key, group in columns.items() if key.startswith("to_")}
        self._far = RowReader(table, far, cycle, units, decimal) if far else None
        if self._far:
            self._far.faults, self._far.doubts = self.faults, self.doubts
        self._times = {
            column: TimeColumn(
                cycle.clock, table.numbers(column, decimal), (units or {}).get(column, h.time_unit)
            )
            for column, h in table.headers.items()
        }

    def notes(self) -> list[str]:
        """Say how numbers that could be read two ways were read, and which quantities were converted."""
        found = [(column, times.numbers.inferred) for column, times in self._times.items()]
        for column, amounts in self._amounts.items():
            if amounts.converted and amounts.unit:
                found.append((column, f"quantities in other units are converted to {amounts.unit.name}"))
        return [f"{self.table.grid.name}: in {self.table.titles[c]!r}, {what}" for c, what in found if what]

    def _doubt(self, kind: str, column: int, what: str, units: Mapping[str, str]) -> None:
        """Ask once about each kind of time that may be meant otherwise. `units` has each answer's unit."""
        labels = [
            self.table.label(c) for key in ("opens", "closes", "window") for c in self.columns.get(key, ())
        ]
        labels = list(dict.fromkeys([*labels, self.table.label(column)]))
        answers = [
            DraftAnswer(said, {"customers.units": dict.fromkeys(labels, unit)})
            for said, unit in units.items()
        ]
        question = f"In {self.table.titles[column]!r}, {what}. Is that meant?"
        self.doubts.setdefault(kind, Question(Topic.VALUE, kind, question, tuple(answers)))

    def attempt(self, row: Row, column: int, action: Callable[[], T]) -> T | None:
        """Return the result of `action`. A failure becomes a fault of this cell."""
        try:
            return action()
        except CellError as error:
            fault = self.table.fault(row, column, error.cause, error.remedy)
            if isinstance(error, NeedsCycleStart):
                raise InputError([fault]) from None
            self.faults.append(fault)
            return None

    def read(self, row: Row, column: int | None, how: Callable[[int, Cell], T]) -> T | None:
        """Return a cell as `how` reads it, or None if it is blank."""
        if column is None or (cell := row.at(column)) is None:
            return None
        try:
            return how(column, cell)
        except CellError:
            return self.attempt(row, column, partial(how, column, cell))

    def label(self, column: int, cell: Cell) -> str:
        """Read text, such as an id."""
        if _SPREADSHEET_ERROR.fullmatch(label := text(cell)):
            raise CellError(f"{quoted(cell)} is a spreadsheet's error", "Correct the formula")
        return label

    def number(self, column: int, cell: Cell) -> float:
        """Read any number."""
        return self._times[column].numbers(cell)

    def degrees(self, _column: int, cell: Cell) -> float:
        """Read a latitude or a longitude."""
        return degrees(cell)

    def point(self, column: int, cell: Cell) -> Point:
        """Read both in one cell. The latitude comes first, unless the header or the numbers say otherwise."""
        lat, lon = point(cell, lon_first=self.table.headers[column].lon_first)
        return (lon, lat) if abs(lon) <= 90 < abs(lat) <= 180 else (lat, lon)

    def amounts(self, column: int) -> Amounts:
        """Return the reader of a column of quantities."""
        if column not in self._amounts:
            self._amounts[column] = Amounts(self.table, column, self._times[column].numbers)
        return self._amounts[column]

    def unit(self, dimension: Dimension) -> Unit | None:
        """Return the unit in which a dimension is read."""
        return next(filter(None, (self.amounts(c).unit for c in dimension if c is not None)), None)

    def _load(self, row: Row, side: int) -> list[float] | None:
        values = []
        for dimension in self.dimensions:
            value = self.read(row, column := dimension[side], lambda c, cell: self.amounts(c)(cell, row))
            if value and side and column is not None:
                value = convert(value, self.amounts(column).unit, self.unit(dimension))
            values.append(value)
        return None if set(values) <= {None} else [value or 0.0 for value in values]

    def names(self, _column: int, cell: Cell) -> list[str]:
        """Read a list such as `lift; fridge`."""
        names = (name.strip() for name in re.split("[;,|+]", text(cell).strip("[]")))
        return [name for name in names if name and squash(name) not in ("none", "any", "no", "na")]

    def is_flag(self, column: int) -> bool:
        """Whether a column says only yes and no."""
        if column not in self._flags:
            self._flags[column] = {squash(text(cell)) for cell in self.table.cells(column)} <= YES | NO
        return self._flags[column]

    def skills(self, column: int, cell: Cell) -> list[str]:
        """Read skills in lower case, so that two sheets need not agree on capitals.

        In a column of yes and no, such as `Tail lift required`, the header names the skill.
        """
        if (skill := self.table.headers[column].skill) and self.is_flag(column):
            return [skill] if squash(text(cell)) in YES else []
        return [name.lower() for name in self.names(column, cell)]

    def time(self, column: int, cell: Cell) -> str | float:
        """Read one time as an instance would give it."""
        return self.cycle.written(self.moment(column, cell)._replace(date=""))

    def release(self, column: int, cell: Cell) -> str | float:
        """Read when goods are ready. A time in the hours before the cycle starts counts as its start."""
        time, clock = self.time(column, cell), self.cycle.clock
        early = isinstance(time, str) and clock.duration("18:00") < clock.moment(time) < clock.duration(
            "24:00"
        )
        return 0 if early else time

    def positive(self, column: int, cell: Cell) -> float:
        """Read a number above zero."""
        if (value := self.number(column, cell)) <= 0:
            raise CellError(f"{quoted(cell)} is not above 0", "Correct it, or leave the cell empty")
        return value

    def duration(self, column: int, cell: Cell) -> float:
        """Read a length of time."""
        return self._times[column].duration(cell)

    def service(self, column: int, cell: Cell) -> float | list[float]:
        """Read a length of time, or a range of them."""
        return self._times[column].fuzzy(cell)

    def moment(self, column: int, cell: Cell) -> Moment:
        """Read a time of day, or of the cycle."""
        times = self._times[column]
        moment = times.moment(cell)
        if moment.value and not (moment.on_clock or times.unit or times.clock.start is None):
            clock = times.clock
            when = f"{clock.span(moment.value)} after cycle_start, which is {clock.show(moment.value)}"
            units = {"Yes": clock.unit, "It is a time of day": "day" if moment.value < 1 else "hhmm"}
            self._doubt("bare times", column, f"{quoted(cell)} is read as {when}", units)
        return moment

    def end(self, column: int, cell: Cell) -> Moment | None:
        """Read one end of a window, which is None if any time will do."""
        return None if cell is None or is_always(cell) else self.moment(column, cell)

    def ranges(self, column: int, cell: Cell) -> list[tuple[Moment | None, Moment | None]]:
        """Read the windows in one cell."""
        return [(self.end(column, a), self.end(column, b)) for a, b in window_ends(cell)]

    def written_hours(self, row: Row) -> Iterator[tuple[int, Moment | None, Moment | None]]:
        """Yield each of a row's windows as it is written, after the column to blame for it."""
        for first, last in zip_longest(self.columns.get("opens", ()), self.columns.get("closes", ())):
            before = len(self.faults)
            opens, closes = self.read(row, first, self.end), self.read(row, last, self.end)
            if (opens or closes) and len(self.faults) == before:
                yield last if closes else first, opens, closes
        for column in self.columns.get("window", ()):
            yield from ((column, *ends) for ends in self.read(row, column, self.ranges) or ())

    @cached_property
    def dial(self) -> bool:
        """Whether no window counts past 12 o'clock, unless it says pm."""
        before = len(self.faults)
        ends = [end for row in self.table.rows for _, *pair in self.written_hours(row) for end in pair if end]
        del self.faults[before:]
        return all(end.marked or end.value < 13 * 3600 for end in ends)

    def hours(self, row: Row) -> Iterator[tuple[int, Moment | None, Moment | None]]:
        """Yield each of a row's windows as it is meant, after the column to blame for it."""
        for column, opens, closes in list(self.written_hours(row)):
            if self._times[column].unit == "12h":
                opens, closes = by_day(opens, closes, dial=self.dial)
            elif opens and closes and backwards(opens, closes) and not self._times[column].unit:
                what = f"{face(opens.value)}-{face(closes.value)} is read as closing on the next day"
                self._doubt("night", column, what, {"Yes": "hhmm", "It closes after noon": "12h"})
            yield column, opens, closes

    def _windows(self, row: Row) -> list[list[float]]:
        """Return a row's windows. Most rows repeat a few opening hours, so each set is worked out once."""
        cells = tuple(row.at(c) for key in ("opens", "closes", "window") for c in self.columns.get(key, ()))
        windows, before = self._known.get(cells), len(self.faults)
        if windows is None:
            windows = []
            for column, opens, closes in self.hours(row):
                windows += self.attempt(row, column, partial(self.cycle.windows, opens, closes)) or []
            if len(self.faults) == before:
                self._known[cells] = windows
        return joined(windows)

    @cached_property
    def _single(self) -> dict[str, Callable[[int, Cell], Any]]:
        """The reader of each key that has one column."""
        return {
            **dict.fromkeys(("id", "place", "phone"), self.label),
            **dict.fromkeys(("x", "y", "skip_cost", "late_cost"), self.number),
            **dict.fromkeys(("lat", "lon"), self.degrees),
            **dict.fromkeys(("priority", "split"), self.positive),
            **{"release": self.release, "due": self.time, "grace": self.duration, "vehicles": self.names},
        }

    def keys(self, row: Row) -> dict[str, Any]:
        """Return the keys of a customer that this row fills in."""
        found: dict[str, Any] = {}
        single = self._single
        for key, columns in self.columns.items():
            if key in single:
                found[key] = self.read(row, columns[0], single[key])
            elif key in ("name", "address", "note"):
                found[key] = ", ".join(dict.fromkeys(filter(None, (text(row.at(c)) for c in columns))))
            elif key == "skills":
                found[key] = [skill for c in columns for skill in self.read(row, c, self.skills) or ()]
            elif key == "coordinates":
                found["lat"], found["lon"] = self.read(row, columns[0], self.point) or (None, None)
            elif key in Dimension._fields:
                found[key] = self._load(row, Dimension._fields.index(key))
            elif key == "service":
                how: Callable[[int, Cell], Any] = self.service if len(columns) == 1 else self.duration
                values = [self.read(row, column, how) for column in columns]
                if values.count(None) < len(values):
                    found[key] = values[0] if len(values) == 1 else values
        if self._far and (far := self._far.keys(row)).keys() & {"lat", "lon", "x", "y", "place"}:
            found["to"] = far
        if windows := self._windows(row):
            found |= {"window": windows[0]} if len(windows) == 1 else {"windows": windows}
        return {key: value for key, value in found.items() if value not in (None, "", [])}
