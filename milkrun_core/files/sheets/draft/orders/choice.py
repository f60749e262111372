"""Keeps the choice of columns and rows for a sheet of orders in step with the outline of its instance."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from milkrun_core.files.document import Document, validate
from milkrun_core.files.sheets.cells.dates import DATE
from milkrun_core.files.sheets.cells.numbers import CellError, is_number
from milkrun_core.files.sheets.customers.kinds import cancelled, matching, select
from milkrun_core.files.sheets.customers.reader import RowReader
from milkrun_core.files.sheets.customers.windows import Cycle
from milkrun_core.files.sheets.draft.outline import Outline, one_or_all
from milkrun_core.files.sheets.grid import Cell, Row, text
from milkrun_core.files.sheets.spec import SheetSpec
from milkrun_core.files.sheets.table import Table
from milkrun_core.model.clock import Clock

SAMPLE = 200
COLUMNS = "customers.columns."
TIMES = ("opens", "closes", "window")
RULES = ("where", "without", "pickups")


class Choice:
    """The columns of each key. `reasons` says why a column that might have been read is not."""

    def __init__(self, table: Table, outline: Outline) -> None:
        self.table, self.outline = table, outline
        self.columns: dict[str, list[int]] = {}
        self.reasons: dict[int, str] = {}
        self.probe = RowReader(table, self.columns, Cycle(Clock("min", 0)), decimal=".")
        self.day = ""
        """The day whose orders are kept, if the sheet has a column of days."""

    def answered(self) -> dict[str, list[str]]:
        """Return the headers that the user gave for some keys."""
        given = {key: value or [] for key, value in self.outline.answers.items() if key.startswith(COLUMNS)}
        return {key.removeprefix(COLUMNS): [v] if isinstance(v, str) else list(v) for key, v in given.items()}

    def assign(self, key: str, columns: list[int], why: str = "") -> None:
        """Give a key its columns, or none, unless the user has. With `why` this is an assumption."""
        if key in (answered := self.answered()):
            columns = [self.table.find(title) for title in answered[key]]
        self.columns.pop(key, None)
        self.columns.update({key: columns} if columns else {})
        self.outline.assumed.pop(COLUMNS + key, None)
        (self.outline.assume if why else self.outline.give)(COLUMNS + key, self.labels(columns), why)

    def guess(self, key: str, columns: list[int], ground: str) -> None:
        """Give a key columns whose header does not settle it, and ask whether that is right."""
        self.assign(key, columns, ground)
        self.ask(f"Does {self.names(columns)} give `{key}`? It is read so, because {ground}.", key, [])

    def ask(self, question: str, key: str, columns: list[int]) -> None:
        """Ask a question that is settled by giving `key` these columns."""
        self.outline.ask(question, COLUMNS + key, self.labels(columns))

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
        used = set(self.of(*self.columns))
        return [column for column in self.table.titles if column not in used and self.table.cells(column)]

    def values(self, column: int, how: Callable[[int, Cell], Any]) -> list[Any]:
        """Return the first cells of a column as `how` reads them, or none unless it can read most."""
        cells, found = self.table.cells(column)[:SAMPLE], []
        for cell in cells:
            with suppress(CellError):
                found.append(how(column, cell))
        return found if 2 * len(found) > len(cells) else []

    def holds_dates(self, column: int) -> bool:
        """Whether a column holds dates with no time of day."""
        return all(DATE.fullmatch(text(cell)) for cell in self.table.cells(column)[:SAMPLE] or [None])

    def fits(self, key: str, column: int) -> bool:
        """Whether most cells of a column can be read as `key`."""
        probe, cells, key = self.probe, self.table.cells(column), key.removeprefix("to_")
        if key in ("priority", "split"):
            return len(self.values(column, probe.positive)) == len(cells[:SAMPLE])
        if key in (*TIMES, "release", "due") and self.holds_dates(column):
            return False
        readers: dict[str, Callable[[int, Cell], object]] = {
            **dict.fromkeys(("demand", "pickup"), lambda c, cell: is_number(cell) or probe.amounts(c)(cell)),
            **dict.fromkeys(("opens", "closes", "release", "due"), probe.end),
            **{"service": probe.service, "window": probe.ranges, "coordinates": probe.point},
        }
        return key not in readers or not cells or bool(self.values(column, readers[key]))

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

    def add_rule(self, key: str, column: int, values: list[str], why: str) -> None:
        """Add the rows with these values in a column to `where`, `without` or `pickups`."""
        key, label = f"customers.{key}", self.table.label(column)
        wanted = [int(v) if v.isdecimal() and v == str(int(v[:15])) else v or None for v in values]
        self.outline.assume(key, self.outline.values.get(key, {}) | {label: one_or_all(wanted)}, why)

    def spec(self) -> SheetSpec:
        """Return the rules for rows that the outline has so far."""
        rules = {key: self.outline.values.get(f"customers.{key}", {}) for key in RULES}
        return validate(SheetSpec, Document({"file": self.table.grid.file, **rules}, self.table.grid.file))

    def other_uses(self) -> dict[str, list[int]]:
        """Return the columns that are read without being a key: those of the rules for rows, and of units."""
        spec = self.spec()
        uses = {key: list(map(self.table.find, getattr(spec, key))) for key in RULES}
        units = (self.probe.amounts(column).unit_column for column in self.of("demand", "pickup"))
        return uses | {"unit": list(filter(None, units))}

    def kept(self) -> list[Row]:
        """Return the rows that those rules keep."""
        table, spec = self.table, self.spec()
        settled = {*map(table.find, spec.where), *self.of(*self.columns.keys() - {"note"})}
        out = {*matching(table, spec.without), *cancelled(table, settled), *table.grid.struck}
        return [row for row in select(table, spec.where) if row.number not in out]
