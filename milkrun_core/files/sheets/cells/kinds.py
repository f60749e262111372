"""Tells which kind of cell a column holds, by letting the parser of that kind try it."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from milkrun_core.files.sheets.cells.dates import DATE, date_in
from milkrun_core.files.sheets.cells.numbers import CellError, Numbers, is_number
from milkrun_core.files.sheets.cells.positions import degrees, point
from milkrun_core.files.sheets.cells.series import is_stamp
from milkrun_core.files.sheets.cells.times import TimeColumn, clock_cell, is_word
from milkrun_core.files.sheets.cells.units import split_unit, without_currency
from milkrun_core.files.sheets.cells.windows import is_always, window_ends
from milkrun_core.files.sheets.grid import Cell, squash, text
from milkrun_core.files.sheets.words import DAYS, NO, YES
from milkrun_core.model.clock import Clock

SAMPLE = 200

_number = Numbers((), set, ".")
_times = TimeColumn(Clock("min", 0), _number)


def _is_date(cell: Cell) -> bool:
    """Whether a cell holds a date with no time of day."""
    return DATE.fullmatch(text(cell)) is not None


def _is_moment(cell: Cell) -> bool:
    return not _is_date(cell) and _times.moment(cell) is not None


def _has_date(cell: Cell) -> bool:
    return bool(DATE.fullmatch(date_in(cell)) or re.fullmatch(r"20\d\d[01]\d[0-3]\d", text(cell)))


def _is_point(cell: Cell) -> bool:
    return not is_number(cell) and max(map(abs, point(cell))) <= 180


_TESTS: dict[str, Callable[[Cell], bool]] = {
    "number": is_number,
    "positive": lambda cell: _number(cell) > 0,
    "count": lambda cell: _number(cell).is_integer(),
    "quantity": lambda cell: is_number(split_unit(cell)[0]),
    "money": lambda cell: is_number(without_currency(cell)),
    "duration": lambda cell: _times.duration(cell) is not None,
    "service": lambda cell: _times.fuzzy(cell) is not None,
    "moment": lambda cell: is_number(cell) or is_stamp(cell),
    "time": lambda cell: is_always(cell) or _is_moment(cell),
    "clock": lambda cell: not _is_date(cell) and clock_cell(cell) is not None,
    "window": lambda cell: not _is_date(cell) and not is_number(cell) and window_ends(cell) is not None,
    "date": _has_date,
    "day": _is_date,
    "weekday": lambda cell: squash(text(cell)) in DAYS,
    "degrees": lambda cell: degrees(cell) is not None,
    "point": _is_point,
    "flag": lambda cell: squash(text(cell)) in YES | NO,
    "text": is_word,
    "name": lambda cell: not _is_date(cell) and clock_cell(cell) is None,
}


def is_of(kind: str, cell: Cell) -> bool:
    """Whether a cell can be read as this kind. Any cell is of the kind that has no name."""
    try:
        return not kind or _TESTS[kind](cell)
    except CellError:
        return False


def holds(kind: str, cells: Sequence[Cell], share: float = 0.5) -> bool:
    """Whether at least this share of a column's filled cells are of a kind."""
    sample = cells[:: len(cells) // SAMPLE + 1]
    return bool(sample) and sum(is_of(kind, cell) for cell in sample) >= share * len(sample)
