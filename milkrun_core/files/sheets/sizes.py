"""The limits on a sheet, checked before its cells are read."""

from __future__ import annotations

import re
from itertools import islice
from typing import AnyStr

from milkrun_core.model.errors import InputError

ROWS = 200_000
"""In a sheet from which `where` picks some."""
CELLS = 26_000_000
"""The largest matrix, with its labels."""


def check_size(content: AnyStr, row: re.Pattern[AnyStr], cells: int, most: int, file: str) -> None:
    """Refuses more than `most` matches of `row` after the first, which is the header."""
    if next(islice(row.finditer(content), most + 1, None), None):
        cause = f"a sheet has more than the limit of {most:,} rows below its first"
        raise InputError(cause, file, remedy="Keep only the rows and sheets that you need")
    check_cells(cells, file)


def check_cells(cells: int, file: str) -> None:
    """Refuses more cells than the limit, empty ones included."""
    if cells > CELLS:
        cause = f"it spans more than the limit of {CELLS:,} cells"
        raise InputError(cause, file, remedy="Delete the unused rows and columns")
