"""Judges what the bare numbers in a column of times may mean.

Each scale has a test that the whole column must pass. Where several scales pass and give different times,
the column is in doubt, and the first scale is only the likeliest.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from statistics import median

from milkrun_core.files.sheets.cells.numbers import CellError, Numbers, is_number
from milkrun_core.files.sheets.cells.times import clock_cell
from milkrun_core.files.sheets.grid import Cell, text
from milkrun_core.model.clock import DAY

HOUR = 3600
MEANINGS = {
    "hhmm": "hours and minutes",
    "12h": "hours of a working day, without am and pm",
    "hours": "hours of the day, with decimals",
    "day": "fractions of a day",
    "mmss": "minutes and seconds",
    "h": "hours",
    "min": "minutes",
    "s": "seconds",
}


def bare_numbers(cells: Iterable[Cell]) -> dict[Cell, float]:
    """Return each cell that is a bare number above zero, with its value."""
    read, found = Numbers((), set, "."), {}
    for cell in filter(is_number, cells):
        with suppress(CellError):
            found[cell] = read(cell)
    return {cell: value for cell, value in found.items() if value > 0}


def _hundredths(values: Iterable[float]) -> set[float]:
    return {round(value % 1 * 100, 6) for value in values}


def clock_scales(cells: Iterable[Cell], stated: str | None = None) -> list[str]:
    """Return the scales on which these cells can be times of day. `stated` is the unit in their header."""
    bare = bare_numbers(cells)
    if not bare:
        return []
    if stated in ("s", "min"):
        return [stated]
    low, high, parts = min(bare.values()), max(bare.values()), _hundredths(bare.values())
    whole = parts == {0}
    dated = 36_000 < low <= high < 80_000 and high - low < (40 if whole else 4000)
    if dated or (not stated and high < 2 and (low < 1 or not whole)):
        return ["day"]
    if high <= 24:
        if whole or not parts <= set(range(60)):
            return ["hhmm" if whole else "hours"]
        return ["hours", "hhmm"] if parts <= {0, 25, 50} else ["hhmm", "hours"]
    if stated:
        return [stated]
    counted = "s" if high > 2 * 1440 else "min"
    digits = [f"{value:0{4 if high <= 2400 else 6}.0f}" for value in bare.values()]
    padded = any(text(cell).startswith("0") for cell in bare)
    packed = whole and all(each <= "240000" and len(each) < 7 and max(each[2::2]) < "6" for each in digits)
    if packed and (padded or high > DAY or 1440 < high <= 2400):
        return ["hhmm"]
    if not packed or min(digits) < "04":  # Read on the clock, the day would begin in the small hours.
        return [counted]
    usual_minutes = all(each[2:4] in ("00", "15", "30", "45", "59") for each in digits)
    in_quarters = all(value % (15 if counted == "min" else 900) == 0 for value in bare.values())
    return [counted, "hhmm"] if in_quarters and not usual_minutes else ["hhmm", counted]


def length_scales(cells: Iterable[Cell], stated: str | None = None) -> list[str]:
    """Return the scales on which these cells can be the length of a stop or of a drive.

    `stated` is the unit in their header. The list is empty if the cells say it all, as `5 min` does.
    """
    cells = list(cells)
    clocked = [moment.value for cell in cells if (moment := clock_cell(cell)) and ":" in text(cell)]
    if clocked and stated in (None, "min") and median(clocked) >= HOUR:
        plain = stated or "min"
        return ["mmss", plain] if stated or median(clocked) >= 3 * HOUR else [plain, "mmss"]
    values = list(bare_numbers(cells).values())
    if not values:
        return []
    middle, parts = median(values), _hundredths(values)
    like_minutes = max(values) <= 4 and parts <= set(range(0, 60, 5)) and bool(parts & {15, 30, 45})
    if stated == "hhmm":
        return ["hhmm"] if 0.05 <= middle < 10 else ["day"] if middle < 0.05 else ["min", "hhmm"]
    if like_minutes and stated in (None, "h"):
        return ["hhmm", "h"]
    if stated:
        return [stated]
    if middle < 0.05:
        return ["day"]
    if max(values) <= 4 and parts != {0}:
        return ["h", "min"]
    if max(values) <= 3:
        return ["min", "h"]
    return ["s", "min"] if middle >= 100 else ["min"]
