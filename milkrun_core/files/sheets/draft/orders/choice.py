"""Keeps the choice of columns and rows for a sheet of orders in step with the draft."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from milkrun_core.files.document import Document, validate
from milkrun_core.files.sheets.cells.kinds import SAMPLE, holds
from milkrun_core.files.sheets.cells.numbers import CellError
from milkrun_core.files.sheets.customers.goods import dimensions
from milkrun_core.files.sheets.customers.kinds import as_written
from milkrun_core.files.sheets.customers.reader import RowReader
from milkrun_core.files.sheets.customers.rows import left_out
from milkrun_core.files.sheets.customers.windows import Cycle
from milkrun_core.files.sheets.draft.keys import DraftKeys, one_or_all
from milkrun_core.files.sheets.grid import Cell, Row, text
from milkrun_core.files.sheets.headers import NAMINGS
from milkrun_core.files.sheets.questions import DraftAnswer
from milkrun_core.files.sheets.spec import SheetSpec
from milkrun_core.files.sheets.table import SheetTable
from milkrun_core.model.clock import Clock

COLUMNS = "customers.columns."
TIMES = ("opens", "closes", "window")
RULES = ("where", "without", "pickups", "accept", "ignore")


class Choice:
    """The columns of each key, and the rules that choose the rows."""

    def __init__(self, table: SheetTable, keys: DraftKeys) -> None:
        self.table, self.keys = table, keys
        self.columns: dict[str, list[int]] = {}
        self.answered = keys.headers_under("customers.columns")
        self.ignored = table.listed(self.spec().ignore)
        self.probe = RowReader(table, self.columns, Cycle(Clock("min", 0)), decimal=".")
        self.day = ""
        """The day whose orders are kept, if the sheet has a column of days."""

    def assign(self, key: str, columns: list[int], why: str = "") -> None:
        """Give a key its columns, or none, unless the user has. With `why` this is an assumption."""
        if key in self.answered:
            columns = [self.table.find(title) for title in self.answered[key]]
        self.columns.pop(key, None)
        self.columns.update({key: columns} if columns else {})
        self.keys.assumed.pop(COLUMNS + key, None)
        (self.keys.assume if why else self.keys.give)(COLUMNS + key, self.labels(columns), why)

    def guess(self, key: str, columns: list[int], ground: str) -> None:
        """Give a key columns whose header does not settle it, and ask whether that is right."""
        if key not in self.answered:
            self.assign(key, columns, ground)
            self.confirm(key, f"Does {self.names(columns)} give `{key}`? It is read so, because {ground}.")

    def confirm(self, key: str, question: str, *others: DraftAnswer) -> None:
        """Ask whether a key's columns are read rightly."""
        labels = [self.table.label(column) for column in self.of(key)]
        ignore = DraftAnswer("Ignore it", {COLUMNS + key: None, "customers.ignore": labels})
        self.keys.ask(key, question, *others, ignore)

    def labels(self, columns: list[int]) -> Any:
        """Return these columns as the instance names them."""
        return one_or_all([self.table.label(column) for column in columns]) if columns else None

    def names(self, columns: list[int]) -> str:
        """Return the headers of these columns for a sentence."""
        return " and ".join(repr(self.table.titles[column]) for column in columns)

    def of(self, *keys: str) -> list[int]:
        """Return the columns of these keys."""
        return [column for key in keys for column in self.columns.get(key, ())]

    def free(self) -> list[int]:
        """Return the columns that hold something and have no key."""
        used = {*self.of(*self.columns), *self.ignored}
        return [column for column in self.table.titles if column not in used and self.table.cells(column)]

    def values(self, column: int, how: Callable[[int, Cell], Any]) -> list[Any]:
        """Return the first cells of a column as `how` reads them, or none unless it can read most."""
        cells, found = self.table.cells(column)[:SAMPLE], []
        for cell in cells:
            with suppress(CellError):
                found.append(how(column, cell))
        return found if 2 * len(found) > len(cells) else []

    def holds(self, kind: str, column: int, share: float = 0.5) -> bool:
        """Whether at least this share of a column's cells are of a kind."""
        return holds(kind, self.table.cells(column), share)

    def fits(self, key: str, column: int) -> bool:
        """Whether a column can be read as `key`. An empty one can."""
        kind = NAMINGS[key.removeprefix("to_")].holds
        return not self.table.cells(column) or self.holds(kind, column, 1 if kind == "positive" else 0.5)

    def loads(self) -> list[int]:
        """Return a column for each dimension of the loads."""
        return [next(c for c in each if c is not None) for each in dimensions(self.table, self.columns)]

    def load_titles(self) -> list[str]:
        """Return the headers of those columns."""
        return [self.table.label(column) for column in self.loads()]

    def naming(self) -> list[int]:
        """Return the column, if any, in which the depot's id marks the depot's row."""
        return self.of("id", "name")[:1]

    def taken(self) -> set[str]:
        """Return the ids that a depot which has no row must keep clear of."""
        numbers = () if "id" in self.columns else map(str, range(len(self.table.rows) + 1))
        return {*numbers, *(text(cell) for column in self.naming() for cell in self.table.cells(column))}

    def loaded(self, row: Row) -> bool:
        """Whether a row has any goods."""
        return any(text(row.at(column)).strip("0.,") for column in self.of("demand", "pickup"))

    def rule(self, key: str, column: int, values: list[str]) -> dict[str, Any]:
        """Return the change that adds these values of a column to `where`, `without` or their like."""
        return {f"customers.{key}": {self.table.label(column): as_written(values)}}

    def add_rule(self, key: str, column: int, values: list[str], why: str = "") -> None:
        """Make such a change."""
        for name, entries in self.rule(key, column, values).items():
            self.keys.add(name, entries, why)

    def spec(self) -> SheetSpec:
        """Return the rules for rows that the draft has so far."""
        rules = {
            key: self.keys.values[f"customers.{key}"]
            for key in RULES
            if f"customers.{key}" in self.keys.values
        }
        return validate(SheetSpec, Document({"file": self.table.grid.file, **rules}, self.table.grid.file))

    def kept(self) -> list[Row]:
        """Return the rows that those rules keep."""
        out = left_out(self.table, self.spec(), self.columns)
        return [row for row in self.table.rows if row.number not in out]
