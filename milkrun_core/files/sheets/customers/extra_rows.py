"""Sets aside the rows of a table that hold no record: totals, headings and remarks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress

from milkrun_core.files.sheets.cells.numbers import CellError, is_number
from milkrun_core.files.sheets.cells.times import is_figure
from milkrun_core.files.sheets.grid import Cell, Row, quoted, squash, text
from milkrun_core.files.sheets.headers import AXES, header
from milkrun_core.files.sheets.table import SheetTable
from milkrun_core.files.sheets.words import group, words_of

MOST_NAMED = 8
REMARK, TOTAL = group("remark"), group("total")


def set_aside(table: SheetTable, *, placed: bool = True) -> None:
    """Remove such rows from the table, and name them in its notes.

    `placed` says that a record has a position wherever the table has columns for one.
    """
    axes = [column for column, each in table.headers.items() if placed and each.ranks.keys() & AXES]
    needed, end = min(2, len(axes)), _second_table(table, axes)

    def has_position(row: Row) -> bool:
        return row.number < end and sum(_has_digits(row.at(column)) for column in axes) >= needed > 0

    figures = [c for c in table.titles if table.rows and any(is_figure(row.at(c)) for row in table.rows[:5])]
    records = [n for n, row in enumerate(table.rows) if has_position(row)]
    if not records:
        records = [n for n, row in enumerate(table.rows) if any(is_figure(row.at(c)) for c in figures)]
    if not records:
        return
    kept: list[Row] = []
    totals, remarks, below, section = [], [], False, 0
    for index, row in enumerate(table.rows):
        # A last row may add up every column of numbers, even the positions.
        last = row is table.rows[-1]
        if has_position(row) and not (last and _is_total(table, row, [kept], bare=False, last=True)):
            kept.append(row)
            continue
        cells = [cell for column in range(len(row.cells)) if (cell := row.at(column)) is not None]
        opening = (words_of(text(cells[0])) or [""])[0]
        apart = index > 0 and row.number > table.rows[index - 1].number + 1
        below = below or (index > records[-1] and (apart or opening in REMARK))
        table.below += [row] * below
        wordy = not any(map(is_figure, cells)) and len(cells) < len(table.titles) - len(table.untitled)
        # Where orders have no figures but their position, a name by itself is an order that lacks one.
        telling = not set(figures) <= set(axes) or len(words_of(text(cells[0]))) > 4
        heading = opening in REMARK or (telling and (len(cells) == 1 or index > records[-1]))
        if kept and _is_total(table, row, (kept, kept[section:]), bare=bool(axes), last=last):
            totals.append(row)
            section = len(kept)
        elif below or (axes and wordy and heading):
            remarks.append((row, cells[0]))
        else:
            kept.append(row)
    table.rows = kept
    table.asides += [row for row, _ in remarks]
    name, place = table.grid.name, table.grid.place
    table.notes += [f"{name}: {place(row)} is a total, and is left out" for row in totals[:MOST_NAMED]]
    for row, cell in remarks[:MOST_NAMED]:
        table.notes.append(
            f"{name}: {place(row)} {'has no position, and ' * bool(axes)}is passed over as a remark or a "
            f"heading: {quoted(cell)}"
        )
    if more := len(totals[MOST_NAMED:]) + len(remarks[MOST_NAMED:]):
        table.notes.append(f"{name}: {more:,} more totals, remarks or headings are passed over")


def _second_table(table: SheetTable, axes: list[int]) -> float:
    """Return the number of the row at which another table begins, with other things under the positions."""
    for above, top, first in zip(table.rows, table.rows[1:], table.rows[2:], strict=False):
        if top.number > above.number + 1 and axes and not any(map(is_figure, top.cells)):
            titles = [text(top.at(column)) for column in axes]
            whole = not any("." in text(first.at(column))[:-3] for column in axes)
            positions = any(header(title).ranks.keys() & AXES or _has_digits(title) for title in titles)
            if whole and all(titles) and not positions:
                return top.number
    return math.inf


def _has_digits(cell: Cell) -> bool:
    """Whether a cell could be a coordinate: it has digits, and few letters if any."""
    if not isinstance(cell, str):
        return cell is not None
    return is_number(cell) or sum(map(str.isdigit, cell)) > sum(map(str.isalpha, cell))


def _is_total(table: SheetTable, row: Row, groups: Sequence[list[Row]], *, bare: bool, last: bool) -> bool:
    """Whether a row sums up one of these groups of rows. The word is not enough, as a firm may be Total.

    `bare` says that the row lacks the position that every order has.
    """
    filled = {column: cell for column in range(len(row.cells)) if (cell := row.at(column)) is not None}
    words = {column: text(cell) for column, cell in filled.items() if not is_figure(cell)}
    words = {column: word for column, word in words.items() if not word.startswith("=")}
    if not TOTAL.isdisjoint(map(squash, words.values())) and (
        bare or not any(map(is_figure, filled.values()))
    ):
        return True
    called_total = any(TOTAL.intersection(words_of(word)) for word in words.values())
    if not called_total and (words or not (last and bare)):
        return False
    for column in filled.keys() - words.keys():
        read = table.numbers(column)
        for rows in groups:
            with suppress(CellError):
                total = sum(read(cell) for each in rows if (cell := each.at(column)) is not None)
                if total and math.isclose(total, read(filled[column]), rel_tol=1e-3):
                    return True
    return False
