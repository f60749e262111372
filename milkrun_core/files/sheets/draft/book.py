"""Finds the sheets of a workbook that belong with its sheet of orders, and accounts for the others."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from milkrun_core.files.sheets.cells.dates import weekday
from milkrun_core.files.sheets.customers.columns import customer_tables
from milkrun_core.files.sheets.customers.extra_rows import set_aside
from milkrun_core.files.sheets.draft.keys import DraftKeys
from milkrun_core.files.sheets.grid import ROWS, Grid, squash, text
from milkrun_core.files.sheets.matching import match
from milkrun_core.files.sheets.matrix.legs import legs_in
from milkrun_core.files.sheets.questions import DraftAnswer, Question, Topic, key_of
from milkrun_core.files.sheets.source import read_grids
from milkrun_core.files.sheets.table import SheetTable, find_table, shape_faults
from milkrun_core.files.sheets.words import DAYS, FLEET, says, words_of
from milkrun_core.files.write import relative_name
from milkrun_core.model.errors import InputError

_UNNAMED = re.compile(r"(?:Sheet|Tabelle|Feuil|Feuille|Blad|Hoja|Foglio|Planilha|Arkusz|Ark|List|Лист) ?\d+")
_CODE = re.compile(r"(?<![^\W_])(\d{1,2}|[A-Z]{1,2}) ?(?:[=:\uff1a-]|代表|表示) ?([^,;\uff0c\uff1b\d]+)")


def _tags(name: str) -> set[str | int]:
    """Return the words of a sheet's name, with a day of the week as its number in any language."""
    name = "" if _UNNAMED.fullmatch(name) else name
    tags = {DAYS.get(word, word.lstrip("0")) for word in words_of(re.sub(r"(?<=[^\W\d])(?=\d)", " ", name))}
    return tags if (day := weekday(name)) is None else tags | {day}


def table_in(grid: Grid) -> SheetTable | None:
    """Return the table in a sheet whose headers need not be known ones, if it has any rows."""
    with suppress(InputError):
        table = find_table(grid, known=lambda _: True)
        set_aside(table, placed=False)
        return table if table.rows else None
    return None


def _order_keys(table: SheetTable) -> str:
    """Say that a table holds windows or loads, if it is no list of vehicles and seems to."""
    keys = match(table, "orders", {}).columns
    what = "windows" if keys.keys() & {"opens", "closes", "window"} else "loads" * ("demand" in keys)
    if not what or says(table.grid.sheet, FLEET):
        return ""
    return f"It seems to hold {what}. If they are those of the orders, copy them into the sheet of orders."


class Book:
    """A file of orders. `table` holds the orders, and `unread` has the other sheets, with any reason."""

    def __init__(self, path: Path, sheet: str | None, folder: Path, keys: DraftKeys) -> None:
        self.path, self._folder, self._keys = path, folder, keys
        grids = read_grids(path, None, ROWS, hidden=True)
        self.names = [grid.sheet for grid in grids]
        filled = [grid for grid in grids if grid.rows]
        filled = [grid for grid in filled if not legs_in(grid)] or filled
        alike = customer_tables(filled) if sheet is None or len(grids) > 1 else []
        self.table = table = alike[0] if sheet is None else customer_tables(read_grids(path, sheet, ROWS))[0]
        if not table.rows:
            raise table.error("there are no rows below the header", "Add one for each customer")
        if faults := shape_faults(table):
            raise InputError(faults)
        own = table.grid.sheet
        titles = set(table.titles.values())
        alike = [each for each in alike if 2 * len(titles & set(each.titles.values())) > len(titles)]
        rivals = [each.grid.sheet for each in alike if each.grid.sheet != own]
        self.others = [grid for grid in grids if grid.rows and grid.sheet not in (own, *rivals)]
        self.unread = {g.sheet: "It is hidden." * g.hidden for g in grids if g.sheet not in (own, *rivals)}
        if len(table.below) > 1:  # The vehicles are often listed under the orders.
            rest = Grid(table.grid.file, table.below, f"{own or path.name}, from row {table.below[0].number}")
            if (second := table_in(rest)) and says(next(iter(second.titles.values())), FLEET):
                self.others.append(rest)
                table.asides = [row for row in table.asides if row not in table.below]
                self.unread[rest.sheet] = ""
        self._own, self._foreign = _tags(own), {tag for name in rivals for tag in _tags(name)} - _tags(own)
        if rivals and sheet is None:
            keys.assume("customers.sheet", own, f"the first of {len(alike)} like it")
            others = [DraftAnswer(f"Plan {name!r}", {"customers.sheet": name}) for name in rivals]
            keys.ask("sheet", f"Is {own!r} the sheet to plan? The others like it are not read.", *others)
        elif own:
            keys.give("customers.sheet", own)
            keys.notes += [f"sheet {name!r} is not read: it holds other orders" for name in rivals]

    def reference(self, path: Path) -> str:
        """Name a file relative to the instance, so that the two can move together."""
        return relative_name(path, self._folder)

    def belongs(self, name: str, day: str = "") -> bool:
        """Whether a sheet's name ties it to no other day or list than that of the orders."""
        tags, own = _tags(name.partition(", from row")[0]), self._own | _tags(day)
        for kind in (range(7), {tag for tag in own | tags if isinstance(tag, str) and tag.isdecimal()}):
            mine, theirs = own.intersection(kind), tags.intersection(kind)  # Weekdays, and then numbers.
            if mine and theirs and not (mine <= theirs or theirs <= mine):
                return False
        return not tags & self._foreign or bool(own <= tags | {"orders"} and own & tags)

    def companion(self, what: str, suits: Callable[[SheetTable], bool], day: str) -> SheetTable | None:
        """Return the table that `suits`, and whose name goes best with that of the orders."""
        unread = [
            grid for grid in self.others if grid.sheet in self.unread and not self._is_ignored(grid.sheet)
        ]
        tables = [table for grid in unread if (table := table_in(grid)) and suits(table)]
        self.unread |= {
            table.grid.sheet: f"It seems to hold the {what} for other orders." for table in tables
        }
        own = self._own | _tags(day)

        def likeness(table: SheetTable) -> tuple[int, int]:
            tags = _tags(table.grid.sheet)
            return len(tags & own), -len(tags)  # `Fleet` comes before `Fleet (old)`.

        best = max(
            (table for table in tables if self.belongs(table.grid.sheet, day)), key=likeness, default=None
        )
        if best:
            del self.unread[best.grid.sheet]
        return best

    def _is_ignored(self, name: str) -> bool:
        return key_of(Topic.SHEET, name) in self._keys.values.get("customers.ignore", ())

    def ask_about_sheets(self) -> None:
        """Ask about each sheet that is not read, if it has figures or speaks of a customer."""
        grids = {grid.sheet: grid for grid in self.others}
        names = {text(cell) for row in self.table.rows for cell in row.cells[:3]} - {""}
        for name, why in self.unread.items():
            rows = grids[name].rows[:200] if name in grids else None  # A hidden sheet's are not known.
            cells = {text(cell) for row in rows or () for cell in row.cells[:50]}
            harmless = rows is not None and not cells & names and not re.search(r"\d", " ".join(cells))
            if harmless or self._is_ignored(name):
                continue
            answers = [DraftAnswer("Ignore it", {"customers.ignore": [key_of(Topic.SHEET, name)]})]
            if table := name in grids and table_in(grids[name]):
                why = _order_keys(table) or why
                answers.append(DraftAnswer("It holds the vehicles", {"fleet.sheet": name}))
            question = f"Sheet {name!r} is not read. {why or 'Does it bear on the orders?'}"
            self._keys.add_question(Question(Topic.SHEET, name, question, tuple(answers)))

    def legend(self, title: str) -> dict[str, str]:
        """Return what the codes under a header mean, if another sheet explains them as in `2 = delivery`."""
        for grid in self.others:
            for row in grid.rows[:200]:
                cells = [text(cell)[:300] for cell in row.cells[:20]]
                if squash(title) in map(squash, cells) and (codes := dict(_CODE.findall("; ".join(cells)))):
                    self.unread.pop(grid.sheet, None)
                    return codes
        return {}
