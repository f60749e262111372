"""Finds the table in a sheet: its header, and the rows of data below it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

from milkrun_core.files.sheets.cells.numbers import Numbers, marks_shown
from milkrun_core.files.sheets.cells.times import is_word
from milkrun_core.files.sheets.cells.units import UNITS
from milkrun_core.files.sheets.grid import POINT_ZERO, Cell, Grid, Row, letter, squash, text
from milkrun_core.files.sheets.headers import Header, header
from milkrun_core.files.sheets.words import group, words_of
from milkrun_core.model.errors import Fault, InputError, suggestion

TITLE_ROWS = 30
WIDEST = TALLEST = 1000
_BRACKETED = re.compile(r"[(\[]\D*[)\]]|°")


@dataclass
class SheetTable:
    """Columns are known by their index in the sheet. `titles` are the headers as typed."""

    grid: Grid
    top: Row
    titles: dict[int, str]
    headers: dict[int, Header]
    rows: list[Row]
    notes: list[str] = field(default_factory=list)
    below: list[Row] = field(default_factory=list)
    """The rows that stand apart under the table, and were set aside."""
    asides: list[Row] = field(default_factory=list)
    """The titles above the table, and the headings and remarks that were set aside."""
    untitled: frozenset[int] = frozenset()
    """The columns that hold something and have no header. Their titles are such as `column F`."""

    def cells(self, column: int) -> list[Cell]:
        """Return the cells of a column that are not blank."""
        return [cell for row in self.rows if (cell := row.at(column)) is not None]

    def place(self, row: Row, column: int | None = None) -> str:
        """Name a row, or a cell with its header."""
        title = "" if column is None else self.titles.get(column, "")
        return self.grid.place(row, column) + (f" ({title[:40]})" if title else "")

    def fault(self, row: Row, column: int | None, cause: str, remedy: str = "") -> Fault:
        """Return the fault of a row or a cell."""
        return Fault(cause, self.grid.file, self.place(row, column), remedy)

    def error(self, cause: str, remedy: str, column: int | None = None) -> InputError:
        """Return the error about the row of headers, or about one of them."""
        return InputError([self.fault(self.top, column, cause, remedy)])

    def label(self, column: int) -> str:
        """Return how `columns` names this column: by its header, or by its letter if that is repeated."""
        title = self.titles[column]
        return title if list(self.titles.values()).count(title) == 1 else letter(column)

    def listed(self, names: Iterable[str]) -> set[int]:
        """Return the columns that have one of these headers or labels. Other names are passed over."""
        wanted = {squash(name) or name for name in names}
        ways = {
            column: {squash(title) or title, squash(self.label(column))}
            for column, title in self.titles.items()
        }
        return {column for column in self.titles if ways[column] & wanted}

    def find(self, name: str) -> int:
        """Return the column with a header, else the one with a letter."""
        wanted = text(name)
        found = [column for column, title in self.titles.items() if title == wanted]
        found = found or [c for c, title in self.titles.items() if squash(title) == squash(wanted) != ""]
        found = found or [column for column in self.titles if letter(column) == wanted]
        if len(found) == 1:
            return found[0]
        if not found:
            raise self.error(f"no column is headed {name!r}", suggestion(name, self.titles.values()))
        letters = " and ".join(map(letter, found))
        raise self.error(f"columns {letters} are both headed {name!r}", "Name the column by its letter")

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that the sheet shows."""
        return marks_shown((cell for row in self.rows for cell in row.cells), self.grid.separator)

    def numbers(self, column: int, decimal: str | None = None) -> Numbers:
        """Return a reader for the numbers of a column."""
        return Numbers((row.at(column) for row in self.rows), lambda: self.marks, decimal)


def _filled(row: Row) -> bool:
    return any(text(row.at(column)) for column in range(len(row.cells)))


def _titles(row: Row) -> dict[int, str]:
    cells = ((column, row.at(column)) for column in range(min(len(row.cells), WIDEST)))
    return {column: title for column, cell in cells if (title := text(cell))}


def find_table(
    grid: Grid, named: Iterable[str] = (), known: Callable[[str], object] = lambda title: header(title).ranks
) -> SheetTable:
    """Find the table. Its header is the early row with the most `known` or `named` headers, or words."""
    wanted = set(map(squash, named))

    def promise(row: Row) -> tuple[int, int]:
        words = [title for column, title in _titles(row).items() if is_word(row.cells[column])]
        if 2 * len(words) <= len(_titles(row)):
            return 0, 0
        hits = len({title for title in words if known(title) or squash(title) in wanted})
        return hits if hits > 1 else 0, len(words)

    top = max(grid.rows[:TITLE_ROWS], key=promise)
    if promise(top) == (0, 0):
        remedy = "Add a first row that names the columns, such as id, lat, lon, demand"
        raise InputError("there is no row of headers", grid.file, grid.place(top), remedy)
    rows = [row for row in grid.rows if row.number > top.number and _filled(row)]
    upper = next((row for row in grid.rows[:TITLE_ROWS] if row.number == top.number - 1), None)
    if len(rows) > 1 and _continues(top, rows[0], promise(rows[0])):
        upper, top = top, rows.pop(0)

    titles, headers = _under_groups(_titles(top), _titles(upper) if upper else {})
    units = _titles(rows[0]) if rows else {}
    if rows and all(map(_is_unit, units.values())):
        del rows[0]
        headers |= {c: header(f"{titles[c]} ({units[c].strip('()[]')})") for c in units if c in titles}
    rows = [row for row in rows if row.cells != top.cells]  # Printed reports repeat the header on each page.
    for column in titles:
        _drop_points(rows, column)
    _spread_merged(grid, rows, {c for c, each in headers.items() if "demand" not in each.ranks})
    above = [row for row in grid.rows[:TITLE_ROWS] if row.number < top.number]
    width = len(top.cells) if grid.separator else max((len(row.cells) for row in rows), default=0)
    untitled = [c for c in range(min(width, WIDEST)) if c not in titles and any(text(r.at(c)) for r in rows)]
    titles |= {column: f"column {letter(column)}" for column in untitled}
    headers |= dict.fromkeys(untitled, header(""))
    return SheetTable(grid, top, titles, headers, rows, list(grid.notes), [], above, frozenset(untitled))


def _is_unit(label: str) -> bool:
    """Whether a cell under a header only gives its unit, as `kg`, `(min)`, `$` and `EUR/km` do."""
    words = words_of(label)
    known = all(word in UNITS or word in group("money") | group("per") for word in words)
    return known or squash(label) in UNITS or _BRACKETED.fullmatch(label) is not None


def _spread_merged(grid: Grid, rows: list[Row], columns: set[int]) -> None:
    """Give each row the value of a cell that is merged over it, in these columns."""
    numbered = {row.number: row for row in rows}
    for column, first, last in grid.merged:
        if column in columns and first in numbered:
            for row in filter(None, map(numbered.get, range(first + 1, min(last, first + TALLEST) + 1))):
                row.cells.extend([None] * (column + 1 - len(row.cells)))
                row.cells[column] = numbered[first].at(column)


def _continues(top: Row, below: Row, promise: tuple[int, int]) -> bool:
    """Whether the row below the header holds further headers, under cells that are merged."""
    titles = _titles(below)
    return promise[0] > 1 and promise[1] == len(titles) and bool(titles.keys() - _titles(top).keys())


def _under_groups(titles: dict[int, str], groups: dict[int, str]) -> tuple[dict[int, str], dict[int, Header]]:
    """Join a row of headers to the row above it, which may name groups such as `Delivery window`."""
    if len(groups) < 2:
        return titles, {column: header(title) for column, title in titles.items()}
    named = {column: name for column, name in groups.items() if header(name).ranks} | titles
    found, headers = {}, {}
    for column, title in sorted(named.items()):
        start = max((first for first in groups if first <= column), default=None)
        both = f"{groups[start]} {title}" if start is not None and column in titles else title
        found[column] = both if list(titles.values()).count(title) > 1 else title
        headers[column] = header(both) if header(both).ranks or "actual" in both.lower() else header(title)
    return found, headers


def _drop_points(rows: list[Row], column: int) -> None:
    """Remove the `.0` with which some programs save a whole column of ids."""
    filled = [row for row in rows if row.at(column) is not None]
    if all(isinstance(cell := row.at(column), str) and POINT_ZERO.fullmatch(cell) for row in filled):
        for row in filled:
            row.cells[column] = text(row.cells[column])[:-2]


def shape_faults(table: SheetTable) -> list[Fault]:
    """Return a fault for each row of a text file whose cells would land in the wrong columns."""
    grid, width = table.grid, len(table.top.cells)
    remedy = f"Put quotation marks around any cell that holds {grid.separator!r}, or add the missing header"
    faults = [
        table.fault(row, None, f"it has {len(row.cells)} cells and the header has {width}", remedy)
        for row in table.rows
        if grid.separator and any(row.cells[width:])
    ]
    if grid.cut and table.rows and table.rows[-1] is grid.rows[-1]:
        remedy = "Export it again; if it is whole, end it with a line break"
        faults.append(table.fault(table.rows[-1], None, "the file seems cut off in this row", remedy))
    return faults
