"""Opens a log that is kept as a sheet, and finds out what its columns hold."""

from __future__ import annotations

import csv
import gc
import io
import re
from collections.abc import Mapping, Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from milkrun_core.files.sheets.cells.numbers import TwoWays
from milkrun_core.files.sheets.delimited import parse_delimited
from milkrun_core.files.sheets.grid import Cell, squash
from milkrun_core.files.sheets.source import read_grids
from milkrun_core.files.sheets.table import Table, find_table
from milkrun_core.files.text import decode, read_bytes
from milkrun_core.learning import cells
from milkrun_core.learning.cells import Floats, Numbering
from milkrun_core.model.clock import DAY
from milkrun_core.model.errors import InputError, suggestion

_PLANNED = "(planned|plan|scheduled|estimated|expected|osrm|map|router|soll|geplante?)"
_ACTUAL = "(actual|real|observed|ist)"
_DRIVE = "(travel|drive|driving|leg|trip)?(time|duration|dauer|fahrzeit)?"
_LEFT = "(departed|departure|depart|left|leave|abfahrt|vertrek|salida)(at|time|datetime)?"
_CAME = "(arrived|arrival|arrive|ankunft|arrivee|aankomst|llegada)(at|time|datetime)?"
_NAME = "(id|name|code|no|number|stop|place|location|center)?"
HEADERS = {
    "from": f"(from|origin|source|von|de|van|desde){_NAME}|start(stop|place|location)",
    "to": f"(to|destination|dest|nach|vers|naar|hasta){_NAME}|end(stop|place|location)",
    "stop": f"(stop|customer|client|site|place|location|kunde|klant|cliente){_NAME}",
    "vehicle": f"(vehicle|van|truck|lorry|driver|route|tour|fahrzeug|vehicule|voertuig|vehiculo){_NAME}",
    "date": "date|day|datum|fecha|jour",
    "departed": f"{_ACTUAL}?({_LEFT}|start(ed|edat|time)?)|{_LEFT}{_ACTUAL}|atd|timeout",
    "arrived": f"{_ACTUAL}?({_CAME}|end(ed|edat|time)?)|{_CAME}{_ACTUAL}|ata|timein",
    "planned_departure": f"{_PLANNED}({_LEFT}|start(time)?)|{_LEFT}{_PLANNED}|etd",
    "planned_arrival": f"{_PLANNED}({_CAME}|end(time)?)|{_CAME}{_PLANNED}|eta",
    "planned": f"{_PLANNED}{_DRIVE}|{_DRIVE}{_PLANNED}|estimate",
    "actual": f"{_ACTUAL}{_DRIVE}|{_DRIVE}{_ACTUAL}|took|duration|(travel|drive|driving)time",
}
"""The headers that each kind of column is known by, in lower case and without spaces or a unit."""
_UNIT = re.compile(
    r"(.+?)(?:[\s_(\[]+(?:in )?)(?:(s|secs?|seconds)|(mins?|minutes)|h|hrs?|hours)[)\]]?", re.I
)
HEAD_LINES = 60
MOST_ROWS = 2**20


def _without_unit(title: str) -> tuple[str, str | None]:
    match = _UNIT.fullmatch(title)
    return (match[1], "s" if match[2] else "min" if match[3] else "h") if match else (title, None)


def _kinds(title: str) -> list[str]:
    stem = squash(_without_unit(title)[0])
    return [kind for kind, pattern in HEADERS.items() if re.fullmatch(pattern, stem)]


class Sheet:
    """A log's columns by kind. `rows` are the row numbers that a spreadsheet shows.

    `named` gives the header of a kind of column where it is not a usual one. `unit` is that of bare
    numbers under a header that names none.
    """

    def __init__(self, path: Path, named: Mapping[str, str], unit: str) -> None:
        self.file, self.unit = str(path), unit
        self.notes: list[str] = []
        table, body = self._open(path, list(named.values()))
        found = self._recognise(table, named)
        for length, moment in ("planned", "planned_arrival"), ("actual", "arrived"):
            sample = table.cells(found[length])[:50] if length in found and moment not in found else []
            if 2 * sum(map(cells.is_dated, sample)) > len(sample):
                found[moment] = found.pop(length)
        width = len(table.top.cells)
        self._units = {
            kind: _without_unit(table.titles[column])[1] or table.headers[column].time_unit
            for kind, column in found.items()
        }
        self.titles = {kind: table.titles[column] for kind, column in found.items()}
        self.unread = [title for column, title in table.titles.items() if column not in found.values()]
        self.rows = np.fromiter(body, np.intp)
        self.ragged = np.array([len(row) > width and any(row[width:]) for row in body.values()], np.bool_)
        self.ragged &= bool(table.grid.separator)
        self.cells: dict[str, Sequence[Cell]] = {
            kind: [row[column] if column < len(row) else None for row in body.values()]
            for kind, column in found.items()
        }
        self._decimal_comma = table.grid.separator == ";"

    def _open(self, path: Path, named: list[str]) -> tuple[Table, Mapping[int, Sequence[Cell]]]:
        """Only the head of a text file goes through the general reader, which is too slow for a long log."""
        content = read_bytes(path)
        if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            grids = read_grids(path, None, MOST_ROWS)
            grid = max(grids, key=lambda grid: len(grid.rows))
            if len(grids) > 1:
                self.notes.append(f"The longest of its sheets, {grid.sheet!r}, is read.")
            table = find_table(grid, named, _kinds)
            return table, {row.number: row.cells for row in table.rows}
        words, notes = decode(content, path)
        self.notes += notes
        lines = io.StringIO(words, newline="")
        head = list(islice(lines, HEAD_LINES))
        while "".join(head).count('"') % 2 and len(head) < 2 * HEAD_LINES:
            head.append(lines.readline())
        grid = parse_delimited("".join(head), self.file, MOST_ROWS)
        if not grid.rows:
            raise InputError("the file is empty", path, remedy="Export the log again")
        table = find_table(grid, named, _kinds)
        lines.seek(0)
        reader = csv.reader(lines, delimiter=grid.separator, skipinitialspace=True, strict=True)
        rows = islice(
            enumerate(map(tuple, reader), 1), table.rows[0].number - 1 if table.rows else len(head), None
        )
        collecting = gc.isenabled()
        gc.disable()  # The collector would go through all the rows read so far, again and again.
        try:
            return table, {number: row for number, row in rows if any(row)}
        except csv.Error:
            cause, remedy = "a quotation mark is out of place", "Correct it, or export the log again"
            raise InputError(cause, path, f"line {reader.line_num}", remedy) from None
        finally:
            if collecting:
                gc.enable()

    def _recognise(self, table: Table, named: Mapping[str, str]) -> dict[str, int]:
        for kind in named.keys() - HEADERS.keys():
            raise InputError(f"there is no kind of column {kind!r}", remedy=suggestion(kind, HEADERS))
        found = {kind: table.find(title) for kind, title in named.items()}
        kinds = {column: _kinds(title) for column, title in table.titles.items()}
        for kind in HEADERS:
            fitting = [column for column in kinds if kind in kinds[column] and column not in found.values()]
            if fitting and kind not in found and (kind != "from" or any("to" in k for k in kinds.values())):
                found[kind] = min(fitting, key=lambda column: squash(table.titles[column]) != kind)
        return found

    def has(self, *kinds: str) -> bool:
        """Whether the log has all these columns."""
        return all(kind in self.cells for kind in kinds)

    def names(self, kind: str, known: dict[str, int]) -> Numbering:
        """A column of names as their numbers in `known`, with -1 for a blank."""
        return cells.numbered(self.cells[kind], known) if self.has(kind) else np.full(len(self.rows), -1)

    def durations(self, kind: str) -> Floats:
        """A column of lengths of time, in seconds."""
        title = self.titles[kind]
        units = (self._units.get(each) for each in (kind, "planned", "actual"))
        unit = next(filter(None, units), None)
        if unit is None:
            self.notes.append(f"Lengths of time are read as {self.unit}; --unit changes that.")
        try:
            return cells.durations(self.cells[kind], unit or self.unit, self._decimal_comma)
        except TwoWays as error:
            raise InputError(error.cause, self.file, title, "Save it without thousands separators") from None

    def moments(self, kind: str) -> Floats:
        """A column of moments, in seconds. A time of day takes its date from the column of dates."""
        if not self.has(kind):
            return np.full(len(self.rows), np.nan)
        seconds = cells.moments(self.cells[kind], self._units[kind] or self.unit, self.notes)
        if not self.has("date") or (seconds > 2 * DAY).any():
            return seconds
        dates = cells.moments(self.cells["date"], "day", self.notes)
        return seconds + dates // DAY * DAY
