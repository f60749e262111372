"""The syntax of a VRPLIB file: `KEY : value` lines, then sections of numbers."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np

from milkrun_core.plugin import InputError
from milkrun_plugins.formats.benchmarks.text import lines, numbers, whole
from milkrun_plugins.formats.sizes import Cells, require_size

_KEYWORD = re.compile(r"^[ \t]*([A-Za-z_]{3,40})[ \t]*(?::[ \t]*(.*)|$)|^[ \t]*#.*", re.MULTILINE)
_TRIANGLES = {"LOWER_ROW": -1, "LOWER_DIAG_ROW": 0, "UPPER_ROW": 1, "UPPER_DIAG_ROW": 0}
# In a symmetric matrix, one triangle by columns is the other by rows.
_BY_ROWS = {
    "UPPER_COL": "LOWER_ROW",
    "LOWER_COL": "UPPER_ROW",
    "UPPER_DIAG_COL": "LOWER_DIAG_ROW",
    "LOWER_DIAG_COL": "UPPER_DIAG_ROW",
}


@dataclass
class Keyword:
    """A keyword's value, or a section's lines, and the line of the keyword."""

    key: str
    line: int
    text: str = field(repr=False)

    def error(self, cause: str, remedy: str = "") -> InputError:
        """Return the error for a fault in this entry."""
        return InputError(cause, place=f"line {self.line}, {self.key}", remedy=remedy)

    def word(self) -> str:
        """Return the first word of the value, in capitals. A remark may follow it."""
        return "".join(self.text.upper().split()[:1])

    def number(self) -> float:
        """Return the value, which is one number."""
        return numbers(self.text, self.line, 1)[0]

    def count(self) -> int:
        """Return the value, which is a whole number."""
        return whole(self.number(), self.key, self.line)

    def listed(self) -> list[float]:
        """Return the numbers of a section that is a plain list, without the -1 that ends it."""
        return [n for line, text in lines(self.text, self.line) for n in numbers(text, line) if n != -1]

    def rows(self, width: int | None, size: int, what: str = "node") -> dict[int, list[float]]:
        """Return a section's rows by their first number. There must be `size` of them."""
        found: dict[int, list[float]] = {}
        for line, text in lines(self.text, self.line)[: size + 1]:
            number, *values = numbers(text, line, width and width + 1)
            if whole(number, f"the {what}'s number", line) in found:
                raise InputError(f"{what} {number:g} is repeated", place=f"line {line}", remedy="Keep one")
            found[int(number)] = values
        if len(found) != size:
            cause = f"it has {len(found) if len(found) < size else 'more'} {what}s, but the file has {size}"
            raise self.error(cause, "Correct one of them; the file may be cut off")
        return found

    def matrix(self, layout: str, size: int) -> Cells:
        """Return an EDGE_WEIGHT_SECTION as a full matrix."""
        layout = _BY_ROWS.get(layout, layout)
        if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
            raise self.error(f"the EDGE_WEIGHT_FORMAT {layout[:40]!r} is not supported", "Use FULL_MATRIX")
        values = np.concatenate([[], *(_weights(text, line) for line, text in lines(self.text, self.line))])
        triangle = np.tril if layout.startswith("LOWER") else np.triu
        given = np.ones((size, size), dtype=bool)
        given = triangle(given, _TRIANGLES[layout]) if layout in _TRIANGLES else given
        if len(values) != given.sum():
            cause = f"it has {len(values)} numbers, but {layout} for {size} nodes needs {given.sum()}"
            raise self.error(cause, "Check DIMENSION; the file may be cut off")
        cells = np.zeros((size, size))
        cells[given] = values
        return np.where(given, cells, cells.T)


def _weights(text: str, line: int) -> Cells:
    try:
        values = np.array(text.split(), dtype=np.float64)
    except ValueError:
        return np.array(numbers(text, line))
    return values if (abs(values) <= 1e12).all() else np.array(numbers(text, line))


class Keywords(dict[str, Keyword]):
    """A file's keywords and sections by their names in capitals. To ask for a missing one is an error."""

    def __missing__(self, key: str) -> Keyword:
        raise InputError(f"{key} is missing", remedy="Add it; the file may be cut off")

    def require(self, key: str) -> None:
        """Refuse a file that lacks this entry."""
        self[key]


def entries(text: str) -> Keywords:
    """Split a file into its keywords and sections."""
    found = Keywords()
    last = Keyword("", 1, "")
    line, start = 1, 0
    for match in (*_KEYWORD.finditer(text), None):
        between = text[start : match.start() if match else None]
        if last.key.endswith("_SECTION"):
            last.text += between
        elif stray := between.strip():
            place = f"line {line + between[: between.index(stray)].count(chr(10))}"
            raise InputError(f"{stray[:40]!r} is in no section", place=place, remedy="Write KEY : value")
        line += between.count("\n")
        if match is None or (key := (match[1] or "").upper()) == "EOF":
            break
        start = match.end()
        if key:
            last = Keyword(key, line, (match[2] or "").strip().strip('"'))
            if key in found and key != "COMMENT":
                raise last.error(f"{key} is repeated", "Keep one")
            if key == "DIMENSION":
                require_size(last.count())
            found[key] = last
    return found
