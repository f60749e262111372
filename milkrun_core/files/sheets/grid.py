"""Holds the cells of one sheet, whatever file they came from."""

from __future__ import annotations

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import AnyStr, NamedTuple

from milkrun_core.model.errors import InputError

Cell = str | float | bool | dt.time | dt.date | dt.timedelta | None

ROWS = 200_000
"""The most rows in a sheet from which `where` picks some."""
CELLS = 26_000_000
"""The most cells in a file: those of the largest matrix, with its labels."""
POINT_ZERO = re.compile(r"[0-9]+[.,]0")
_BLANKS = frozenset(("", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "\N{MINUS SIGN}"))
_UNSEEN = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\u200e\u200f\ufeff]")


class Row(NamedTuple):
    """A row with its number as a spreadsheet shows it. It may be shorter than others."""

    number: int
    cells: list[Cell]

    def at(self, column: int) -> Cell:
        """Return the cell in a column, or None if it is blank."""
        cell = self.cells[column] if column < len(self.cells) else None
        return None if cell in _BLANKS else cell

    def first(self, columns: Iterable[int]) -> str:
        """Return the text in the first of these columns that has any."""
        return next(filter(None, (text(self.at(column)) for column in columns)), "")


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything. A text file has a `separator`, and is `cut` if it ends in mid-row."""

    file: str
    rows: list[Row]
    sheet: str = ""
    separator: str = ""
    cut: bool = False
    notes: tuple[str, ...] = ()
    hidden: bool = False
    struck: frozenset[int] = frozenset()
    """The numbers of the rows that are struck through."""
    folded: frozenset[int] = frozenset()
    """The numbers of the rows that are hidden, by hand or by a filter."""
    merged: tuple[tuple[int, int, int], ...] = ()
    """The cells that span several rows, each as its column and the numbers of its first and last row."""

    @property
    def name(self) -> str:
        """The file without its folder, for notes, which a mission keeps."""
        return Path(self.file).name

    @property
    def title(self) -> str:
        """The sheet, or else the file, as a sentence names it."""
        return f"sheet {self.sheet!r}" if self.sheet else self.name

    def place(self, row: Row, column: int | None = None) -> str:
        """Name a row or a cell."""
        spot = f"row {row.number}" if column is None else f"cell {letter(column)}{row.number}"
        return f"sheet {self.sheet!r}, {spot}" if self.sheet else spot


def letter(column: int) -> str:
    """Return a column's letter: A, B, ... Z, AA for 0, 1, ... 25, 26."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def text(cell: Cell) -> str:
    """Return a cell as one line of text: a whole number has no point, and invisible characters are gone."""
    if isinstance(cell, str):
        if not (cell.isascii() and cell.isprintable()):
            cell = unicodedata.normalize("NFC", _UNSEEN.sub("", cell))
        return " ".join(cell.split())
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    if isinstance(cell, dt.datetime) and cell.time() == dt.time():
        return str(cell.date())
    return "" if cell is None else str(cell)


def quoted(cell: Cell) -> str:
    """Quote a cell for a message."""
    shown = text(cell)
    return repr(shown if len(shown) <= 40 else f"{shown[:37]}...")


def squash(words: str) -> str:
    """Keep only letters and digits, in lower case and without accents."""
    return "".join(c for c in unicodedata.normalize("NFKD", words.casefold()) if c.isalnum())


def check_size(content: AnyStr, row: re.Pattern[AnyStr], cells: int, most: int, file: str) -> None:
    """Refuse more than `most` matches of `row` after the first, which is the header."""
    check_rows(sum(1 for _ in islice(row.finditer(content), most + 2)), most, file)
    check_cells(cells, file)


def check_rows(rows: int, most: int, file: str) -> None:
    """Refuse more than `most` rows below the header."""
    if rows > most + 1:
        cause = f"a sheet has more than the limit of {most:,} rows below its first"
        raise InputError(cause, file, remedy="Keep only the rows and sheets that you need")


def check_cells(cells: int, file: str) -> None:
    """Refuse more cells than the limit, empty ones included."""
    if cells > CELLS:
        cause = f"it spans more than the limit of {CELLS:,} cells"
        raise InputError(cause, file, remedy="Delete the unused rows and columns")
