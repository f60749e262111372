"""Reads a table that may have a million rows, as a log may.

Only its head goes through the general reader, which would be too slow for the rest.
"""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from milkrun_core.files.sheets.delimited import parse_delimited
from milkrun_core.files.sheets.grid import Cell
from milkrun_core.files.sheets.matrix.layout import has_figures
from milkrun_core.files.sheets.source import is_workbook, read_grids
from milkrun_core.files.sheets.table import SheetTable, find_table
from milkrun_core.files.text import decode, read_bytes
from milkrun_core.model.errors import InputError

HEAD_LINES = 200
MOST_ROWS = 2**20


@dataclass
class LongTable:
    """`table` has the headers and the first rows. `body` has every row, by its number."""

    table: SheetTable
    body: Mapping[int, Sequence[Cell]]
    other_sheets: list[str] = field(default_factory=list)
    _columns: dict[int, list[Cell]] = field(default_factory=dict)

    def numbers(self) -> NDArray[np.intp]:
        """Return the row numbers that a spreadsheet shows."""
        return np.fromiter(self.body, np.intp)

    def ragged(self) -> NDArray[np.bool_]:
        """Tell which rows of a text file have more cells than the header."""
        width, separated = len(self.table.top.cells), bool(self.table.grid.separator)
        return np.array([separated and any(row[width:]) for row in self.body.values()], np.bool_)

    def column(self, column: int) -> list[Cell]:
        """Return a whole column."""
        if column not in self._columns:
            self._columns[column] = [row[column] if column < len(row) else None for row in self.body.values()]
        return self._columns[column]


def read_long(path: Path, named: Sequence[str], known: Callable[[str], object]) -> LongTable:
    """Read a text file, or a workbook's longest sheet. `named` and `known` are as for `find_table`."""
    content = read_bytes(path)
    if is_workbook(content):
        grid, *others = sorted(read_grids(path, None, MOST_ROWS), key=lambda grid: -len(grid.rows))
        table = find_table(grid, named, known)
        body = {row.number: row.cells for row in table.rows}
        table.rows = table.rows[:HEAD_LINES]
        return LongTable(table, body, [other.sheet for other in others if has_figures(other)])
    words, notes = decode(content, path)
    lines = io.StringIO(words, newline="")
    head = list(islice(lines, HEAD_LINES))
    while "".join(head).count('"') % 2 and len(head) < 2 * HEAD_LINES:
        head.append(lines.readline())
    grid = parse_delimited("".join(head), str(path), MOST_ROWS, tuple(notes))
    if not grid.rows:
        raise InputError("the file is empty", path, remedy="Export the log again")
    table = find_table(grid, named, known)
    if not lines.read(1):
        return LongTable(table, {row.number: row.cells for row in table.rows})
    lines.seek(0)
    reader = csv.reader(lines, delimiter=grid.separator, skipinitialspace=True, strict=True)
    rows = islice(
        enumerate(map(tuple, reader), 1), table.rows[0].number - 1 if table.rows else len(head), None
    )
    try:
        return LongTable(table, {number: row for number, row in rows if any(row)})
    except csv.Error:
        cause, remedy = "a quotation mark is out of place", "Correct it, or export the log again"
        raise InputError(cause, path, f"line {reader.line_num}", remedy) from None
