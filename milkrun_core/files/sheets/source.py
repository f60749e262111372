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


def read_grids(path: Path, sheet: str | None, most: int) -> list[Grid]:
    """The sheets of a file that hold anything, or the one named; never none. Each has `most` rows at most."""
    content, file = read_bytes(path), str(path)
    if content.startswith(b"\xd0\xcf\x11\xe0") or path.suffix.lower() in (".ods", ".xlsb"):
        cause = "this is an .xls, .xlsb or .ods workbook, or one with a password"
        raise InputError(cause, file, remedy="Save it as .xlsx or CSV, without a password")
    if content.startswith(b"PK\x03\x04"):
        grids = parse_workbook(content, file, sheet, most)
    elif sheet is not None:
        raise InputError(f"a text file has no sheet {sheet!r}", file, remedy="Remove `sheet`")
    else:
        words, notes = decode(content, path)
        grids = [parse_delimited(words, file, most, tuple(notes))]
    if not (grids := [grid for grid in grids if grid.rows]):
        what = "the file" if sheet is None else f"sheet {sheet!r}"
        raise InputError(f"{what} is empty", file, remedy="Fill it in, or export it again")
    return grids
