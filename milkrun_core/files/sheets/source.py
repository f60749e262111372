"""Opens a file of cells by what it holds, not by its name."""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from milkrun_core.files.sheets.delimited import parse_delimited
from milkrun_core.files.sheets.grid import Grid
from milkrun_core.files.sheets.workbook import parse_workbook
from milkrun_core.files.text import decode, read_bytes
from milkrun_core.model.errors import InputError

SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")


def is_sheet(path: str | PathLike[str]) -> bool:
    """Whether a file is named like a spreadsheet."""
    return Path(path).suffix.lower() in SUFFIXES


def is_workbook(content: bytes) -> bool:
    """Whether a file begins as a workbook does."""
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_grids(path: Path, sheet: str | None, most: int, *, hidden: bool = False) -> list[Grid]:
    """Return the sheets of a file that hold anything, or the one named. Each may have `most` rows.

    With `hidden`, the hidden sheets are listed too, without their rows.
    """
    content, file = read_bytes(path), str(path)
    if is_workbook(content):
        grids = parse_workbook(content, file, sheet, most)
    elif sheet is not None:
        raise InputError(f"a text file has no sheet {sheet!r}", file, remedy="Remove `sheet`")
    else:
        words, notes = decode(content, path)
        grids = [parse_delimited(words, file, most, tuple(notes))]
    if not any(grid.rows for grid in grids):
        what = "the file" if sheet is None else f"sheet {sheet!r}"
        raise InputError(f"{what} is empty", file, remedy="Fill it in, or export it again")
    return [grid for grid in grids if grid.rows or (hidden and grid.hidden)]
