"""Reads a matrix of travel times or distances, with or without labels."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from milkrun_core.files import limits
from milkrun_core.files.sheets.cells.numbers import CellError, Numbers, marks_shown
from milkrun_core.files.sheets.cells.times import TimeColumn, clock_cell
from milkrun_core.files.sheets.cells.units import UNITS, Unit
from milkrun_core.files.sheets.grid import POINT_ZERO, ROWS, Cell, Grid, Row, check_rows, quoted, text
from milkrun_core.files.sheets.headers import header
from milkrun_core.files.sheets.matrix.layout import NO_WAY, frame, has_figures, labelling
from milkrun_core.files.sheets.matrix.legs import legs_in
from milkrun_core.files.sheets.source import read_grids
from milkrun_core.files.sheets.words import words_of
from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import SCREENFUL, Fault, InputError
from milkrun_core.model.values import LARGEST


def read_matrix(
    path: Path,
    sheet: str | None = None,
    *,
    clock: Clock | None = None,
    decimal: str | None = None,
    unit: str | None = None,
    length_unit: str | None = None,
    key: str = "typical",
) -> tuple[list[str] | None, NDArray[np.float64]]:
    """Return the labels, if any, and the cells, with columns in the order of the rows. NaN is no connection.

    With a `clock` the cells are times, and are converted from `unit`, or from the unit that the sheet names.
    Distances are converted likewise to a `length_unit`. Without one, they become km only from a given `unit`.
    In a list of legs, `key` says which column is meant.
    """
    grids = read_grids(path, sheet, ROWS)
    grid, *others = [grid for grid in grids if has_figures(grid) or legs_in(grid)] or grids[:1]
    if others:
        names = ", ".join(repr(each.sheet) for each in (grid, *others[:11]))
        remedy = f"Say which, as in {{file: {path.name!r}, sheet: {grid.sheet!r}}}"
        raise InputError(f"several sheets could hold the matrix: {names}", path, remedy=remedy)
    legs = legs_in(grid)
    source = UNITS[unit] if unit else None
    if not unit and (clock or length_unit):
        source = legs.unit(key) if legs else stated_unit(grid, path)
    target = UNITS[clock.unit if clock else length_unit or "km"]
    if unit and source and source.measure != target.measure:
        raise InputError(f"{unit} is no unit of {target.measure}", path, remedy="Correct `unit`")
    own = Clock(source.name) if clock and source and source.measure == "time" else clock
    labels, cells = legs.matrix(key, own, decimal) if legs else _square(grid, own, decimal)
    if source and source != target and source.measure == target.measure:
        cells = (cells * source.size / target.size).round(9)
    return labels or None, _whole(cells, grid.file)


def _square(grid: Grid, clock: Clock | None, decimal: str | None) -> tuple[list[str], NDArray[np.float64]]:
    path = grid.file
    check_rows(len(grid.rows), limits.PLACES, path)
    rows, left, right = frame(grid)
    across, down = labelling(rows, left, right)
    body, first = rows[across:], left + down
    if not body or len(body) != right - first:
        cause = f"the matrix has {len(body)} rows and {right - first} columns"
        raise InputError(cause, path, grid.sheet and f"sheet {grid.sheet!r}", "Give each place one of each")
    if grid.separator and (short := next((row for row in body if len(row.cells) < right), None)):
        cause = f"it has {len(short.cells) - first} cells, not {len(body)}"
        raise InputError(cause, path, grid.place(short), "Fill it in; leave a cell empty for no connection")
    marks = marks_shown((cell for row in body[:50] for cell in row.cells[first : first + 50]), grid.separator)
    numbers = Numbers((cell for row in body for cell in row.cells[first:]), lambda: marks, decimal)
    quick = decimal == "." or (decimal is None and marks.isdisjoint(",;"))
    cells = _cells(grid, body, first, TimeColumn(clock, numbers) if clock else None, numbers, quick=quick)
    heads = _labels(grid, [(rows[0], column) for column in range(first, right)]) if across else None
    sides = _labels(grid, [(row, left) for row in body]) if down else None
    if heads and sides:
        cells = cells[:, _order(grid, heads, sides, rows[0], first)]
    return list(sides or heads or ()), cells


def stated_unit(grid: Grid, path: Path) -> Unit | None:
    """Return the unit that a matrix names in its title, its corner, or the name of its sheet or file."""
    for label in (*(text(row.at(0)) for row in grid.rows[:1]), grid.sheet, path.stem):
        unit = header(label).unit
        # A bare `min` at the end of a name may mean the minimum, and a single letter may mean anything.
        bracketed = "(" in label or "[" in label
        if unit and unit.measure in ("time", "length") and (bracketed or len(words_of(label)[-1]) > 3):
            return unit
    return None


def _labels(grid: Grid, spots: Sequence[tuple[Row, int]]) -> dict[str, int]:
    names = [text(row.at(column)) for row, column in spots]
    if all(POINT_ZERO.fullmatch(name) or name.isalpha() for name in names):
        names = [name if name.isalpha() else name[:-2] for name in names]
    labels: dict[str, int] = {}
    for name, (row, column) in zip(names, spots, strict=True):
        if not name or name in labels:
            cause = f"the label {name!r} is repeated" if name else "a label is missing"
            raise InputError(cause, grid.file, grid.place(row, column), "Give each place a label of its own")
        labels[name] = len(labels)
    return labels


def _order(grid: Grid, heads: dict[str, int], sides: dict[str, int], top: Row, first: int) -> list[int]:
    """Return the column of each row's label; letter case counts only where it tells labels apart."""
    fold = str.casefold if len({label.casefold() for label in sides}) == len(sides) else str
    columns, known = {fold(label): index for label, index in heads.items()}, set(map(fold, sides))
    for label, index in heads.items():
        if fold(label) not in known or columns[fold(label)] != index:
            lacking = next(name for name in sides if fold(name) not in columns)
            cause = f"no row is labelled {label!r}, and no column {lacking!r}"
            raise InputError(cause, grid.file, grid.place(top, first + index), "Label rows and columns alike")
    return [columns[fold(label)] for label in sides]


def _plain(line: list[Cell]) -> NDArray[np.float64] | None:
    """Return a row of ordinary numbers, read at once, or None if any cell needs a closer look."""
    with suppress(ValueError, TypeError, OverflowError):
        if set(map(type, line)) <= {int, float} or "_" not in "".join(line):  # type: ignore[arg-type]
            values = np.array(line, dtype=np.float64)
            if ((values >= 0) & (values <= LARGEST)).all():
                return values
    return None


def _cells(
    grid: Grid, body: Sequence[Row], first: int, times: TimeColumn | None, numbers: Numbers, *, quick: bool
) -> NDArray[np.float64]:
    """Read the cells of a matrix. `quick` says that a point is surely the decimal mark."""
    size, faults = len(body), list[Fault]()
    cells = np.full((size, size), math.nan)
    for index, row in enumerate(body):
        line = row.cells[first : first + size]
        if (quick or "." not in str(line)) and (values := _plain(line)) is not None:
            cells[index, : len(line)] = values
            continue
        for column, cell in enumerate(line):
            try:
                if row.at(first + column) is None or text(cell).lower() in NO_WAY:
                    continue
                value = times.duration(cell) if times and clock_cell(cell) else numbers(cell)
                if value < 0:
                    raise CellError(f"{quoted(cell)} is negative", "Leave the cell empty for no connection")
                cells[index, column] = value
            except CellError as error:
                faults.append(Fault(error.cause, grid.file, grid.place(row, first + column), error.remedy))
        if len(faults) > 5 * SCREENFUL:
            break
    if faults:
        raise InputError(faults)
    return cells


def _whole(cells: NDArray[np.float64], file: str) -> NDArray[np.float64]:
    """Refuse half a matrix, and fill in an empty diagonal."""
    size = len(cells)
    gaps = np.isnan(cells)
    if size > 2 and (gaps | np.tri(size, dtype=bool)).all() != (gaps.T | np.tri(size, dtype=bool)).all():
        remedy = "Fill in both directions: an empty cell means no connection"
        raise InputError("the matrix is empty on one side of its diagonal", file, remedy=remedy)
    np.fill_diagonal(cells, np.nan_to_num(cells.diagonal()))
    return cells
