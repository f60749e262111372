"""Finds a matrix in a sheet, and tells its labels from its cells."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from milkrun_core.files.sheets.cells.times import is_figure
from milkrun_core.files.sheets.grid import Cell, Grid, Row, squash, text

NO_WAY = frozenset(("", "null", "none"))


def _is_word(cell: Cell) -> bool:
    return squash(text(cell)) not in NO_WAY and not is_figure(cell)


def has_figures(grid: Grid) -> bool:
    """Whether a sheet could hold a matrix, and is no page of notes."""
    return sum(sum(map(is_figure, row.cells[:50])) > 1 for row in grid.rows[:50]) > 1


def _filled(row: Row) -> list[int]:
    return [column for column, cell in enumerate(row.cells) if cell is not None]


def frame(grid: Grid) -> tuple[list[Row], int, int]:
    """Return the rows below any title, their first column, and the column after their last."""
    rows = grid.rows
    if grid.separator and all(len(row.cells) == 1 for row in rows):
        rows = [Row(row.number, [*text(row.cells[0]).split()] or ["-"]) for row in rows]
    full = max(len(row.cells) - row.cells.count(None) for row in rows)
    for start, row in enumerate(rows):
        filled = _filled(row)
        title = len(filled) <= max(1, min(2, full - 2), full // 2 - 1) and _is_word(row.cells[filled[0]])
        if not title or start == len(rows) - 1:
            break
    top, *body = rows[start:]
    if grid.separator and len(top.cells) == len(body) and {len(row.cells) for row in body} == {len(body) + 1}:
        top = Row(top.number, [None, *top.cells])  # Some programs write no corner.
    ends = [(filled[0], filled[-1]) for filled in map(_filled, (top, *body))]
    return [top, *body], min(first for first, _ in ends), max(last for _, last in ends) + 1


def labelling(rows: Sequence[Row], left: int, right: int) -> tuple[bool, bool]:
    """Whether there are labels across the top, and down the side."""
    top = [rows[0].at(column) for column in range(left, right)]
    side = [row.at(left) for row in rows]
    corner = top[0]
    if len(side) != len(top):
        across, down = all(map(_is_word, top)), all(map(_is_word, side))
        if not (across or down) and (corner is None or _is_word(corner)):
            return True, True
        return (
            across or (len(side) == len(top) + 1 and _consecutive(top)),
            down or (len(top) == len(side) + 1 and _consecutive(side)),
        )
    if corner is not None or len(rows) == 1:
        labelled = _is_word(corner) or (any(map(_is_word, top)) and any(map(_is_word, side)))
        return labelled, labelled
    # An empty corner is the labels', unless it begins an empty diagonal.
    diagonal = [row.cells[left + index : left + index + 1] or [None] for index, row in enumerate(rows)]
    labelled = any(map(_is_word, top)) or diagonal.count(diagonal[0]) < len(rows)
    if not labelled and sorted(map(text, top)) == sorted(set(map(text, side))):
        # As they would be in a symmetric matrix without labels, so something else must tell.
        lopsided = [rows[1].at(column) for column in range(left, right)] != [row.at(left + 1) for row in rows]
        labelled = lopsided or (len(side) > 2 and _consecutive(side[1:]))
    return labelled, labelled


def _consecutive(line: Sequence[Cell]) -> bool:
    """Whether these are consecutive whole numbers, as labels often are."""
    numbers = [int(label) for cell in line if (label := text(cell)).isdecimal() and len(label) < 16]
    return len(numbers) == len(line) and all(a + 1 == b for a, b in pairwise(sorted(numbers)))
