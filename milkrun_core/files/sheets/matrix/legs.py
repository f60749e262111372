"""Reads a matrix that is kept as a list, with a row for each pair of places."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from milkrun_core.files import limits
from milkrun_core.files.sheets.cells.numbers import CellError
from milkrun_core.files.sheets.cells.times import TimeColumn
from milkrun_core.files.sheets.cells.units import Unit
from milkrun_core.files.sheets.grid import Grid, quoted, text
from milkrun_core.files.sheets.headers import header, ranks
from milkrun_core.files.sheets.matching import match
from milkrun_core.files.sheets.table import SheetTable, find_table
from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import InputError


@dataclass(frozen=True)
class LegList:
    """A list of legs. `columns` has `from`, `to`, and some of `typical`, `distance` and `cost`."""

    table: SheetTable
    columns: dict[str, int]

    def column(self, key: str) -> int:
        """Return the column for a key of `travel`. A list has one column of times."""
        own = key if key in ("distance", "cost") else "typical"
        if own not in self.columns:
            remedy = "Head one column Duration (min) for times, and one Distance (km) for lengths"
            raise self.table.error(f"no single column of this list of legs gives `{key}`", remedy)
        return self.columns[own]

    def unit(self, key: str) -> Unit | None:
        """Return the unit in a column's header."""
        return self.table.headers[self.column(key)].unit

    def matrix(
        self, key: str, clock: Clock | None, decimal: str | None
    ) -> tuple[list[str], NDArray[np.float64]]:
        """Return the places in the order in which they come, and the cells. A pair with no row is NaN."""
        table, column = self.table, self.column(key)
        pairs = [tuple(text(row.at(self.columns[end])) for end in ("from", "to")) for row in table.rows]
        places = {name: n for n, name in enumerate(dict.fromkeys(name for pair in pairs for name in pair))}
        if len(places) > limits.PLACES:
            raise table.error(f"it names more than {limits.PLACES:,} places", "Keep those that you need")
        numbers, cells = table.numbers(column, decimal), np.full((len(places),) * 2, math.nan)
        read = TimeColumn(clock, numbers).duration if clock else numbers
        for row, (a, b) in zip(table.rows, pairs, strict=True):
            try:
                value = math.nan if row.at(column) is None else read(row.at(column))
                if not (a and b) or value < 0:
                    raise CellError(
                        f"{quoted(row.at(column))} is no leg between two places", "Correct the row"
                    )
                if cells[places[a], places[b]] >= 0 and cells[places[a], places[b]] != value:
                    raise CellError(f"an earlier row gives {a!r} to {b!r} another value", "Keep one of them")
            except CellError as error:
                raise InputError([table.fault(row, column, error.cause, error.remedy)]) from None
            cells[places[a], places[b]] = value
        given = cells >= 0
        if 2 * (given & ~given.T).sum() > given.sum() - given.trace():
            raise table.error("most legs are listed in one direction only", "List the way back too")
        return list(places), cells


def legs_in(grid: Grid) -> LegList | None:
    """Return the list of legs in a sheet, if it is one."""
    early = (cell for row in grid.rows[:5] for cell in row.cells[:20] if isinstance(cell, str))
    if {"from", "to"} <= {key for cell in early for key in ranks(header(cell), "legs")}:
        with suppress(InputError):
            table = find_table(grid, known=lambda title: ranks(header(title), "legs"))
            columns = {key: column for key, (column,) in match(table, "legs", {}).columns.items()}
            ends = [set(table.cells(columns[end])) for end in ("from", "to") if end in columns]
            # A sheet of orders may have windows under such headers, but their ends are not the same places.
            if len(ends) == 2 and len(columns) > 2 and 2 * len(ends[0] & ends[1]) >= max(map(len, ends)):
                return LegList(table, columns)
    return None
