"""Reads a matrix of travel times or distances, with or without labels."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from milkrun_core.files import limits
from milkrun_core.files.sheets.grid import Cell, Grid, Row, quoted, squash, text
from milkrun_core.files.sheets.numbers import CellError, Numbers, is_number
from milkrun_core.files.sheets.source import read_grids
from milkrun_core.files.sheets.times import Times, clock_cell
from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import SCREENFUL, Fault, InputError
from milkrun_core.model.values import LARGEST

NO_WAY = frozenset(("", "null", "none"))


def read_matrix(
    path: Path, sheet: str | None = None, *, clock: Clock | None = None, decimal: str | None = None
) -> tuple[list[str] | None, NDArray[np.float64]]:
    """The labels, if any, and the cells, with columns in the order of the rows. NaN is no connection."""
    grids = read_grids(path, sheet, limits.PLACES)
    grid, *others = [grid for grid in grids if _has_figures(grid)] or grids[:1]
    if others:
        names = ", ".join(repr(each.sheet) for each in (grid, *others[:11]))
        remedy = f"Say which, as in {{file: {path.name!r}, sheet: {grid.sheet!r}}}"
        raise InputError(f"several sheets could hold the matrix: {names}", path, remedy=remedy)
    rows = _body(grid)
    left = min(next(c for c, cell in enumerate(row.cells) if cell is not None) for row in rows)
    right = max(map(_width, rows))
    across, down = _labelling(rows, left, right)
    body, first = rows[across:], left + down
    if not body or len(body) != right - first:
        cause = f"the matrix has {len(body)} rows and {right - first} columns"
        raise InputError(cause, path, grid.sheet and f"sheet {grid.sheet!r}", "Give each place one of each")
    if grid.separator and (short := next((row for row in body if len(row.cells) < right), None)):
        cause = f"it has {len(short.cells) - first} cells, not {len(body)}"
        raise InputError(cause, path, grid.place(short), "Fill it in; leave a cell empty for no connection")
    times = Times(clock or Clock(), Numbers((c for row in body for c in row.cells[first:]), set, decimal))
    cells = _cells(grid, body, first, times, clock is not None)
    heads = _labels(grid, [(rows[0], column) for column in range(first, right)]) if across else None
    sides = _labels(grid, [(row, left) for row in body]) if down else None
    if heads and sides:
        if stray := [label for label in sides if label not in heads]:
            place = grid.place(body[sides[stray[0]]], left)
            raise InputError(
                f"no column is labelled {stray[0]!r}", path, place, "Label rows and columns alike"
            )
        cells = cells[:, [heads[label] for label in sides]]
    return list(sides or heads or ()) or None, cells


def _has_figures(grid: Grid) -> bool:
    figures = [sum(is_number(c) or bool(clock_cell(c)) for c in row.cells[:50]) for row in grid.rows[:50]]
    return sum(count > 1 for count in figures) > 1


def _width(row: Row) -> int:
    return next(width for width in range(len(row.cells), 0, -1) if row.cells[width - 1] is not None)


def _is_word(cell: Cell) -> bool:
    return squash(text(cell)) not in NO_WAY and not is_number(cell) and not clock_cell(cell)


def _body(grid: Grid) -> list[Row]:
    """The rows from the matrix's first on. A text file may have only spaces between its cells."""
    rows = grid.rows
    if grid.separator and all(len(row.cells) == 1 for row in rows):
        rows = [Row(row.number, list(text(row.cells[0]).split() or "-")) for row in rows]
    start, full = 0, max(len(row.cells) - row.cells.count(None) for row in rows)
    for row in rows[:-1]:
        filled = [cell for cell in row.cells if cell is not None]
        if len(filled) > max(1, min(2, full - 2), full // 2 - 1) or not _is_word(filled[0]):
            break
        start += 1
    return rows[start:]


def _labelling(rows: Sequence[Row], left: int, right: int) -> tuple[bool, bool]:
    """Whether there are labels across the top, and down the side."""
    top = [rows[0].at(column) for column in range(left, right)]
    side = [row.at(left) for row in rows]
    across, down = (len(line) > 1 and all(map(_is_word, line[1:])) for line in (top, side))
    if len(side) != len(top) and (top[0] is not None or not (across and down)):
        if top[0] is None or (_is_word(top[0]) and not (across or down)):
            return True, True
        return across or (len(side) == len(top) + 1 and _counts(top)), down or (
            len(top) == len(side) + 1 and _counts(side)
        )
    if across or down or _is_word(top[0]):
        return True, True
    same = sorted(map(text, top[1:])) == sorted(map(text, side[1:]))
    if top[0] is not None or len(rows) == 1:
        return False, False
    # An empty corner is either the labels' or the first cell of an empty diagonal.
    hollow = all(
        row.cells[left + index : left + index + 1] in ([], rows[0].cells[left : left + 1])
        for index, row in enumerate(rows)
    )
    labelled = not hollow or (same and len(side) > 2 and _counts(side[1:]))
    return labelled, labelled


def _counts(line: Sequence[Cell]) -> bool:
    """Whether these are consecutive whole numbers, as labels often are."""
    numbers = [int(label) for cell in line if (label := text(cell)).isdecimal() and len(label) < 16]
    return len(numbers) == len(line) and all(a + 1 == b for a, b in pairwise(sorted(numbers)))


def _labels(grid: Grid, spots: Sequence[tuple[Row, int]]) -> dict[str, int]:
    labels: dict[str, int] = {}
    for row, column in spots:
        if not (label := text(row.at(column))) or label in labels:
            cause = f"the label {label!r} is repeated" if label else "a label is missing"
            raise InputError(cause, grid.file, grid.place(row, column), "Give each place a label of its own")
        labels[label] = len(labels)
    return labels


def _plain(line: list[Cell]) -> NDArray[np.float64] | None:
    """A row of ordinary numbers, read at once; None if any cell needs a closer look."""
    with suppress(ValueError, TypeError, OverflowError):
        if set(map(type, line)) <= {int, float} or "_" not in "".join(line):  # type: ignore[arg-type]
            values = np.array(line, dtype=np.float64)
            if ((values >= 0) & (values <= LARGEST)).all():
                return values
    return None


def _cells(grid: Grid, body: Sequence[Row], first: int, times: Times, timed: bool) -> NDArray[np.float64]:
    size, faults = len(body), list[Fault]()
    cells = np.full((size, size), math.nan)
    lines = [row.cells[first : first + size] for row in body]
    quick = not any(isinstance(cell, str) and "," in cell for line in lines[:50] for cell in line)
    for index, (row, line) in enumerate(zip(body, lines, strict=True)):
        if quick and times.numbers.decimal != "," and (values := _plain(line)) is not None:
            cells[index, : len(line)] = values
            continue
        for column, cell in enumerate(line):
            try:
                if row.at(first + column) is None or text(cell).lower() in NO_WAY:
                    continue
                value = times.duration(cell) if timed and clock_cell(cell) else times.numbers(cell)
                if value < 0:
                    raise CellError(f"{quoted(cell)} is negative", "Leave the cell empty for no connection")
                cells[index, column] = value
            except CellError as error:
                faults.append(Fault(error.cause, grid.file, grid.place(row, first + column), error.remedy))
        if len(faults) > 5 * SCREENFUL:
            break
    if faults:
        raise InputError(faults)
    gaps = np.isnan(cells)
    if size > 2 and (gaps | np.tri(size, dtype=bool)).all() != (gaps.T | np.tri(size, dtype=bool)).all():
        remedy = "Fill in both directions: an empty cell means no connection"
        raise InputError("the matrix is empty on one side of its diagonal", grid.file, remedy=remedy)
    np.fill_diagonal(cells, np.nan_to_num(cells.diagonal()))
    return cells
