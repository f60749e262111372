"""Reads what a row delivers and collects, with every quantity of one dimension in one unit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from milkrun_core.files.sheets.cells.numbers import CellError, Numbers
from milkrun_core.files.sheets.cells.units import UNITS, Unit, convert, split_unit
from milkrun_core.files.sheets.grid import Cell, Row, quoted, squash, text
from milkrun_core.files.sheets.table import SheetTable
from milkrun_core.files.sheets.words import COUNTS, LOADS


class Dimension(NamedTuple):
    """One limit on the load: the column of what is delivered, and that of what is collected."""

    demand: int | None
    pickup: int | None


def dimensions(table: SheetTable, columns: Mapping[str, list[int]]) -> list[Dimension]:
    """Pair each column of pickups with the column of demands that has its measure, or else with the next."""
    spare = list(columns.get("pickup", ()))
    pairs: dict[int, int | None] = dict.fromkeys(columns.get("demand", ()))
    for exact in (True, False):
        for demand in [column for column, pickup in pairs.items() if pickup is None]:
            for pickup in spare:
                measures = {table.headers[demand].measure, table.headers[pickup].measure}
                if len(measures) == 1 or (not exact and ("" in measures or measures <= COUNTS)):
                    pairs[demand] = spare.pop(spare.index(pickup))
                    break
    return [*(Dimension(*pair) for pair in pairs.items()), *(Dimension(None, column) for column in spare)]


def _named(cell: Cell) -> Unit | None:
    """Return the unit in a column of units, where business software writes a tonne as TO."""
    unit = UNITS.get({"to": "t"}.get(word := squash(text(cell)), word))
    return unit if unit and unit.measure in LOADS else None


def unit_column(table: SheetTable, column: int) -> int | None:
    """Return the next column, if it gives the unit of each quantity."""
    beside = table.cells(column + 1)[:200] if column + 1 in table.titles else []
    return column + 1 if 2 * sum(map(bool, map(_named, beside))) > len(beside) else None


class Amounts:
    """Reads one column of quantities. A unit may stand in its header, in a cell, or in the next column."""

    def __init__(self, table: SheetTable, column: int, numbers: Numbers) -> None:
        self._numbers = numbers
        self.unit_column = unit_column(table, column)
        stated = table.headers[column].unit
        self.unit = stated if stated and stated.measure in LOADS else None
        """The unit in which the column is read: that of its header, or else its commonest one."""
        if self.unit is None:
            own = (split_unit(cell)[1] for cell in table.cells(column)[:200])
            units = map(_named, table.cells(self.unit_column)) if self.unit_column else own
            self.unit = next((unit for unit, _ in Counter(filter(None, units)).most_common(1)), None)
        self.converted = False

    def __call__(self, cell: Cell, row: Row | None = None) -> float:
        bare, unit = split_unit(cell)
        name = row.at(self.unit_column) if row and self.unit_column is not None else None
        if name is not None and (unit := unit or _named(name)) is None:
            raise CellError(f"the unit {quoted(name)} is not a known one", "Use one unit throughout")
        if unit and self.unit and unit.measure != self.unit.measure:
            cause = f"{quoted(cell)} is in {unit.name}, and the rest of its column in {self.unit.name}"
            raise CellError(cause, "Use one unit throughout, or give each a column of its own")
        if (value := self._numbers(bare)) < 0:
            raise CellError(f"{quoted(cell)} is negative", "Correct it, or put it in a column headed pickup")
        self.converted |= unit not in (None, self.unit)
        return convert(value, unit, self.unit)
