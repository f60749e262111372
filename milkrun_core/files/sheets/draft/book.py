"""Finds the sheets of a workbook that belong with its sheet of orders, and accounts for the others."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from milkrun_core.files.sheets.cells.dates import weekday
from milkrun_core.files.sheets.customers.asides import set_aside
from milkrun_core.files.sheets.customers.columns import customer_tables
from milkrun_core.files.sheets.draft.outline import Outline
from milkrun_core.files.sheets.grid import ROWS, Grid, squash, text
from milkrun_core.files.sheets.labels import DAYS, FLEET, says, words_of
from milkrun_core.files.sheets.source import read_grids
from milkrun_core.files.sheets.table import Table, find_table, shape_faults
from milkrun_core.model.errors import InputError

_UNKNOWN = "it looks like no fleet, depots or matrix"
_UNNAMED = re.compile(r"(?:Sheet|Tabelle|Feuil|Feuille|Blad|Hoja|Foglio|Planilha|Arkusz|Ark|List|Лист) ?\d+")
_CODE = re.compile(r"(?<![^\W_])(\d{1,2}|[A-Z]{1,2}) ?(?:[=:\uff1a-]|代表|表示) ?([^,;\uff0c\uff1b\d]+)")


def _tags(name: str) -> set[str | int]:
    """Return the words of a sheet's name, with a day of the week as its number in any language."""
    name = "" if _UNNAMED.fullmatch(name) else name
    tags = {DAYS.get(word, word.lstrip("0")) for word in words_of(re.sub(r"(?<=[^\W\d])(?=\d)", " ", name))}
    return tags if (day := weekday(name)) is None else tags | {day}


def table_in(grid: Grid) -> Table | None:
    """Return the table in a sheet whose headers need not be known ones, if it has any rows."""
    with suppress(InputError):
        table = find_table(grid, known=lambda _: True)
        set_aside(table, placed=False)
        return table if table.rows else None
    return None


class Book:
    """A file of orders. `table` holds the orders, and `reasons` says why each other sheet is not read."""

    def __init__(self, path: Path, sheet: str | None, folder: Path, outline: Outline) -> None:
        self.path, self._folder, self._outline = path, folder, outline
        grids = read_grids(path, None, ROWS, hidden=True)
        self.names = [grid.sheet for grid in grids]
        filled = [grid for grid in grids if grid.rows]
        alike = customer_tables(filled) if sheet is None or len(grids) > 1 else []
        self.table = table = alike[0] if sheet is None else customer_tables(read_grids(path, sheet, ROWS))[0]
        if not table.rows:
            raise table.error("there are no rows below the header", "Add one for each customer")
        if faults := shape_faults(table):
            raise InputError(faults)
        own = table.grid.sheet
        rivals = [each.grid.sheet for each in alike if each.grid.sheet != own]
        self.others = [grid for grid in grids if grid.rows and grid.sheet not in (own, *rivals)]
        self.reasons = {g.sheet: "it is hidden" if g.hidden else _UNKNOWN for g in grids if g.sheet != own}
        self.reasons |= dict.fromkeys(rivals, "it holds other orders")
        if len(table.below) > 1:  # The vehicles are often listed under the orders.
            rest = Grid(table.grid.file, table.below, f"{own or path.name}, from row {table.below[0].number}")
            if (second := table_in(rest)) and says(next(iter(second.titles.values())), FLEET):
                self.others.append(rest)
                table.asides = [row for row in table.asides if row not in table.below]
                self.reasons[rest.sheet] = _UNKNOWN
        self._own, self._foreign = _tags(own), {tag for name in rivals for tag in _tags(name)} - _tags(own)
        if rivals and sheet is None:
            outline.assume("customers.sheet", own, f"the first of {len(alike)} like it")
            remedy = f"`init --sheet` drafts for another, such as {rivals[0]!r}."
            outline.ask(f"Is {own!r} the sheet to plan? {remedy}", "customers.sheet", rivals[0])
        elif own:
            outline.give("customers.sheet", own)

    def reference(self, path: Path) -> str:
        """Name a file relative to the instance, so that the two can move together."""
        target = path.parent.resolve() / path.name
        try:
            return Path(os.path.relpath(target, self._folder.resolve())).as_posix()
        except ValueError:  # On Windows, the two may be on different drives.
            return target.as_posix()

    def belongs(self, name: str, day: str = "") -> bool:
        """Whether a sheet's name ties it to no other day or list than that of the orders."""
        tags, own = _tags(name.partition(", from row")[0]), self._own | _tags(day)
        for kind in (range(7), {tag for tag in own | tags if isinstance(tag, str) and tag.isdecimal()}):
            mine, theirs = own.intersection(kind), tags.intersection(kind)  # Weekdays, and then numbers.
            if mine and theirs and not (mine <= theirs or theirs <= mine):
                return False
        return not tags & self._foreign or bool(own <= tags | {"orders"} and own & tags)

    def companion(self, what: str, suits: Callable[[Table], bool], day: str, remedy: str) -> Table | None:
        """Return the table that `suits`, and whose name goes best with that of the orders."""
        tables = [table for grid in self.others if grid.sheet in self.reasons and (table := table_in(grid))]
        tables = [table for table in tables if suits(table)]
        self.reasons |= {table.grid.sheet: f"it holds the {what} for other orders" for table in tables}
        own = self._own | _tags(day)
        best = [table for table in tables if self.belongs(table.grid.sheet, day)]
        most = max((len(_tags(table.grid.sheet) & own) for table in best), default=0)
        best = [table for table in best if len(_tags(table.grid.sheet) & own) == most]
        best.sort(key=lambda table: len(_tags(table.grid.sheet)))  # `Fleet` comes before `Fleet (old)`.
        names = [repr(table.grid.sheet) for table in best or tables]
        if len(best) > 1:
            question = f"Which sheet holds the {what}, {names[0]} or {names[1]}? The first is read."
            self._outline.ask(f"{question} {remedy}")
        elif tables and not best:
            question = f"Does {names[0]} hold the {what} for these orders? Going by its name it does not"
            self._outline.ask(f"{question}, so it is not read. {remedy}")
        if best:
            del self.reasons[best[0].grid.sheet]
        return next(iter(best), None)

    def ask_about_sheets(self) -> None:
        """Ask about each sheet of figures that was taken for nothing."""
        for grid in self.others:
            cells = (cell for row in grid.rows[:50] for cell in row.cells[1:50])
            if self.reasons.get(grid.sheet) == _UNKNOWN and any(text(cell)[:1].isdigit() for cell in cells):
                self._outline.ask(
                    f"Does sheet {grid.sheet!r} matter? It has figures, and is not read. "
                    "`init --fleet SHEET` reads vehicles from it, if it has a row for each. "
                    "Travel times must be a square, given as `typical` under `travel`."
                )

    def legend(self, title: str) -> dict[str, str]:
        """Return what the codes under a header mean, if another sheet explains them as in `2 = delivery`."""
        for grid in self.others:
            for row in grid.rows[:200]:
                cells = [text(cell)[:300] for cell in row.cells[:20]]
                if squash(title) in map(squash, cells) and (codes := dict(_CODE.findall("; ".join(cells)))):
                    self.reasons[grid.sheet] = f"it only explains the codes in {title!r}"
                    return codes
        return {}
