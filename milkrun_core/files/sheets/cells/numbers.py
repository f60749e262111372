"""Reads numbers as people write them: `15,6`, `1 234,5`, `1,234.5`."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cached_property

from milkrun_core.files.sheets.grid import Cell, quoted, text
from milkrun_core.model.values import LARGEST

_PLAIN = re.compile(r"[-+]?(?:\d+([.,])?\d*|([.,])\d+)(?:[eE][-+]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_OTHER = {".": ",", ",": "."}


class CellError(ValueError):
    """A cell cannot be read; whoever catches this knows where it is."""

    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(cause)
        self.cause, self.remedy = cause, remedy


class TwoWays(CellError):
    """A number depends on the decimal mark, and nothing settles which that is."""


def spelt(cell: str) -> str:
    """Return text with ordinary digits, spaces and signs."""
    if len(cell) > 200:
        return "..."
    if cell.isascii() and cell.isprintable():
        return cell
    plain = unicodedata.normalize("NFKC", text(cell))
    return plain.replace("\N{MINUS SIGN}", "-").replace("\N{RIGHT SINGLE QUOTATION MARK}", "'")


def is_number(cell: Cell) -> bool:
    """Whether a cell is a number under some decimal mark."""
    if isinstance(cell, str):
        return bool(_PLAIN.fullmatch(word := spelt(cell)) or _GROUPED.fullmatch(word))
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def marks_shown(cells: Iterable[Cell], separator: str = "") -> set[str]:
    """Return the decimal marks that cells prove, and `grouped` if they mark thousands.

    If they prove none and semicolons separate them, the result is `;`, which hints at decimal commas.
    """
    found = set()
    for cell in cells:
        if not isinstance(cell, str) or _TWO_WAYS.fullmatch(word := spelt(cell)):
            continue
        if plain := _PLAIN.fullmatch(word):
            found.add(plain[1] or plain[2] or "")
        elif (grouped := _GROUPED.fullmatch(word)) and (mark := grouped[2] or _OTHER.get(grouped[1])):
            found |= {mark, "grouped"}
    return (found - {""}) or ({";"} if separator == ";" else set())


class Numbers:
    """Reads one column. `1,234` and `1.234` go by `decimal`, else by what the column and the sheet show."""

    def __init__(
        self, column: Iterable[Cell], sheet_marks: Callable[[], set[str]], decimal: str | None = None
    ) -> None:
        self._column, self._sheet_marks, self.decimal = column, sheet_marks, decimal
        self.inferred = ""
        """How the first cell that could be read two ways was read, if that is worth telling."""

    def __call__(self, cell: Cell) -> float:
        if isinstance(cell, str):
            value = self._parse(spelt(cell))
        else:
            value = cell if isinstance(cell, int | float) and not isinstance(cell, bool) else math.nan
        if not abs(value) <= LARGEST:
            if isinstance(cell, str) and cell.startswith("="):
                remedy = "Open the file in a spreadsheet program and save it, or type the value"
                raise CellError(f"{quoted(cell)} is a formula with no saved result", remedy)
            cause = "is too large" if abs(value) > LARGEST else "is not a number"
            raise CellError(f"{quoted(cell)} {cause}", "Type the number, or leave the cell empty")
        return float(value)

    def _parse(self, word: str) -> float:
        if two_ways := _TWO_WAYS.fullmatch(word):
            mark = self.decimal or self._settle(word, two_ways[1])
            return float(word.replace(_OTHER[mark], "").replace(",", "."))
        if _PLAIN.fullmatch(word):
            return float(word.replace(",", "."))
        if grouped := _GROUPED.fullmatch(word):
            return float(word.replace(grouped[1], "").replace(",", "."))
        return math.nan

    @cached_property
    def _marks(self) -> set[str]:
        return marks_shown(self._column)

    def _settle(self, word: str, sign: str) -> str:
        own, other = self._marks, _OTHER[sign]
        whole, fraction = word.replace(sign, ""), word.replace(sign, ".")
        if sign in own and other not in own:
            return sign
        if own == {other, "grouped"}:
            self.inferred = self.inferred or f"{word!r} is read as {whole}, going by the rest of its column"
            return other
        if not own and sign == "." and self._sheet_marks().isdisjoint(",;"):
            return sign
        if not own and sign == "," and "," in self._sheet_marks():
            self.inferred = self.inferred or f"{word!r} is read as {fraction}: the sheet has decimal commas"
            return sign
        remedy = f'Beside `file`, give decimal: "{sign}" for the first or decimal: "{other}" for the second'
        raise TwoWays(f"{word!r} could be {fraction} or {whole}", remedy)
