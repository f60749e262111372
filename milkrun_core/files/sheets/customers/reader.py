"""Turns the cells of a row into the keys of a customer, collecting every fault on the way."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import zip_longest
from typing import Any, TypeVar

from milkrun_core.files.sheets.customers.windows import Cycle, NeedsCycleStart, joined
from milkrun_core.files.sheets.grid import Cell, Row, quoted, squash, text
from milkrun_core.files.sheets.headers.words import UNITS
from milkrun_core.files.sheets.numbers import CellError, Numbers, is_number
from milkrun_core.files.sheets.table import Table
from milkrun_core.files.sheets.times import Moment, Times, window_ends
from milkrun_core.model.errors import Fault, InputError

T = TypeVar("T")
_WITH_UNIT = re.compile(r"(.*\d) ?([^\W\d]\w{0,8})")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])|=\.\.\.")


class RowReader:
    """Reads rows by `columns`. A cell that cannot be read adds to `faults`, and counts as blank."""

    def __init__(
        self,
        table: Table,
        columns: Mapping[str, list[int]],
        cycle: Cycle,
        units: Mapping[int, str] | None = None,
        decimal: str | None = None,
    ) -> None:
        self.table, self.columns, self.cycle = table, columns, cycle
        self.faults: list[Fault] = []
        self._known: dict[tuple[Cell, ...], list[list[float]]] = {}
        self._bare: dict[int, tuple[Cell, float]] = {}
        self._suffixes = {c: h.unit for c, h in table.headers.items() if h.unit}
        self._times = {
            column: Times(cycle.clock, table.numbers(column, decimal), (units or {}).get(column, h.time_unit))
            for column, h in table.headers.items()
        }

    def notes(self) -> list[str]:
        """How numbers that could be read two ways were read."""
        return [
            f"{self.table.grid.name}: in {self.table.titles[column]!r}, {times.numbers.inferred}"
            for column, times in self._times.items()
            if times.numbers.inferred
        ]

    def bare_times(self) -> list[str]:
        """How a bare number was read where a time of day may have been meant."""
        clock = self.cycle.clock
        return [
            f"{self.table.grid.name}: in {self.table.titles[column]!r}, {quoted(cell)} is read as "
            f"{clock.span(value)} after cycle_start, which is {clock.show(value)}. "
            f"To settle it, give the windows' `units`: {clock.unit}, or for times of day hhmm or day"
            for column, (cell, value) in self._bare.items()
        ]

    def attempt(self, row: Row, column: int, action: Callable[[], T]) -> T | None:
        """The result of `action`, with any failure laid at a cell."""
        try:
            return action()
        except CellError as error:
            fault = self.table.fault(row, column, error.cause, error.remedy)
            if isinstance(error, NeedsCycleStart):
                raise InputError([fault]) from None
            self.faults.append(fault)
            return None

    def read(self, row: Row, column: int | None, how: Callable[[int, Cell], T]) -> T | None:
        """A cell as `how` reads it; None if it is blank."""
        if column is None or (cell := row.at(column)) is None:
            return None
        return self.attempt(row, column, partial(how, column, cell))

    def label(self, column: int, cell: Cell) -> str:
        """Text, such as an id."""
        if _SPREADSHEET_ERROR.fullmatch(label := text(cell)):
            raise CellError(f"{quoted(cell)} is a spreadsheet's error", "Correct the formula")
        return label

    def number(self, column: int, cell: Cell) -> float:
        """Any number."""
        return self._times[column].numbers(cell)

    def degrees(self, _column: int, cell: Cell) -> float:
        """A latitude or longitude, which never has thousands."""
        word = cell.rstrip("° ") if isinstance(cell, str) else cell
        return Numbers((), set, "," if isinstance(word, str) and "," in word else ".")(word)

    def point(self, column: int, cell: Cell) -> tuple[float, float]:
        """`48.85, 2.35`: latitude, then longitude."""
        whole = text(cell).strip("()[] ")
        for separator in ("; ?", ",? ", ","):
            if len(parts := re.split(separator, whole)) == 2:
                return self.degrees(column, parts[0]), self.degrees(column, parts[1])
        raise CellError(f"{quoted(cell)} is not a latitude and a longitude", "Write it like 48.85, 2.35")

    def amount(self, column: int, cell: Cell) -> float:
        """A quantity, perhaps followed by its column's unit."""
        bare = cell
        match = (
            _WITH_UNIT.fullmatch(text(cell)[:60]) if isinstance(cell, str) and not is_number(cell) else None
        )
        if match and (unit := squash(match[2])) in UNITS:
            if unit != self._suffixes.setdefault(column, unit):
                cause = f"{quoted(cell)} is not in {self._suffixes[column]}, as the column is"
                raise CellError(cause, "Use one unit throughout")
            bare = match[1]
        if (value := self.number(column, bare)) < 0:
            remedy = "Correct it; a round cannot mix pickups and deliveries, so plan pickups on their own"
            raise CellError(f"{quoted(cell)} is negative", remedy)
        return value

    def positive(self, column: int, cell: Cell) -> float:
        """A number above zero."""
        if (value := self.number(column, cell)) <= 0:
            raise CellError(f"{quoted(cell)} is not above 0", "Correct it, or leave the cell empty")
        return value

    def duration(self, column: int, cell: Cell) -> float:
        """A length of time."""
        return self._times[column].duration(cell)

    def moment(self, column: int, cell: Cell) -> Moment:
        """A time of day, or of the cycle."""
        times = self._times[column]
        moment = times.moment(cell)
        unsure = not (moment.on_clock or times.unit or self._bare or times.clock.start is None)
        if unsure and moment.value:
            self._bare[column] = cell, moment.value
        return moment

    def _ranges(self, column: int, cell: Cell) -> list[tuple[Moment, Moment]]:
        return [(self.moment(column, a), self.moment(column, b)) for a, b in window_ends(cell)]

    def hours(self, row: Row) -> Iterator[tuple[int, Moment | None, Moment | None]]:
        """When each of a row's windows opens and closes, after the column to blame for it."""
        for first, last in zip_longest(self.columns.get("opens", ()), self.columns.get("closes", ())):
            before = len(self.faults)
            opens, closes = self.read(row, first, self.moment), self.read(row, last, self.moment)
            if (opens or closes) and len(self.faults) == before:
                yield last if closes else first, opens, closes
        for column in self.columns.get("window", ()):
            yield from ((column, *ends) for ends in self.read(row, column, self._ranges) or ())

    def _windows(self, row: Row) -> list[list[float]]:
        """Most rows repeat a few opening hours, so each sound set of them is worked out once."""
        cells = tuple(row.at(c) for key in ("opens", "closes", "window") for c in self.columns.get(key, ()))
        windows, before = self._known.get(cells), len(self.faults)
        if windows is None:
            windows = []
            for column, opens, closes in self.hours(row):
                windows += self.attempt(row, column, partial(self.cycle.windows, opens, closes)) or []
            if len(self.faults) == before:
                self._known[cells] = windows
        return joined(windows)

    def keys(self, row: Row) -> dict[str, Any]:
        """The keys of a customer that this row fills in."""
        found: dict[str, Any] = {}
        single: dict[str, Callable[[int, Cell], Any]] = {
            **dict.fromkeys(("id", "place"), self.label),
            **dict.fromkeys(("x", "y"), self.number),
            **dict.fromkeys(("lat", "lon"), self.degrees),
            **dict.fromkeys(("priority", "split"), self.positive),
        }
        for key, columns in self.columns.items():
            if key in single:
                found[key] = self.read(row, columns[0], single[key])
            elif key == "name":
                found[key] = ", ".join(dict.fromkeys(filter(None, (text(row.at(c)) for c in columns))))
            elif key == "coordinates":
                found["lat"], found["lon"] = self.read(row, columns[0], self.point) or (None, None)
            elif key == "demand":
                values = [self.read(row, column, self.amount) for column in columns]
                found[key] = None if set(values) == {None} else [value or 0.0 for value in values]
            elif key == "service":
                values = [self.read(row, column, self.duration) for column in columns]
                found[key] = None if set(values) == {None} else values[0] if len(values) == 1 else values
        if windows := self._windows(row):
            found |= {"window": windows[0]} if len(windows) == 1 else {"windows": windows}
        return {key: value for key, value in found.items() if value is not None and value != ""}
