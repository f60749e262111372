"""The syntax of a VRPLIB file: `KEY : value` lines, then sections of numbers."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np

from milkrun_core.plugin import InputError
from milkrun_plugins.formats.benchmark import Cells, numbers, require_size, whole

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
class Entry:
    """A keyword's value, or a section's lines, and the line of the keyword."""

    key: str
    line: int
    text: str = field(repr=False)

    def error(self, cause: str, remedy: str = "") -> InputError:
        """A fault in this entry."""
        return InputError(cause, place=f"line {self.line}, {self.key}", remedy=remedy)

    def word(self) -> str:
        """The value, as the keyword that it should be."""
        return self.text.strip().upper()

    def number(self) -> float:
        """The value, which is one number."""
        return numbers(self.text, self.line, 1)[0]

    def count(self) -> int:
        """The value, which is a whole number."""
        return whole(self.number(), self.key, self.line)

    def rows(self, width: int | None, size: int) -> dict[int, list[float]]:
        """A section's numbers by node. It must have a line for each of `size` nodes."""
        found: dict[int, list[float]] = {}
        for line, text in enumerate(self.text.split("\n"), start=self.line):
            if text.strip() and len(found) <= size:
                node, *values = numbers(text, line, width and width + 1)
                if whole(node, "the node's number", line) in found:
                    raise InputError(f"node {node:g} is repeated", place=f"line {line}", remedy="Keep one")
                found[int(node)] = values
        if len(found) != size:
            cause = f"it has {len(found) if len(found) < size else 'more'} nodes, but DIMENSION is {size}"
            raise self.error(cause, "Correct one of them; the file may be cut off")
        return found

    def matrix(self, layout: str, size: int) -> Cells:
        """An EDGE_WEIGHT_SECTION as a full matrix."""
        layout = _BY_ROWS.get(layout, layout)
        if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
            raise self.error(f"the EDGE_WEIGHT_FORMAT {layout[:40]!r} is not supported", "Use FULL_MATRIX")
        lines = enumerate(self.text.split("\n"), start=self.line)
        values = np.concatenate([_weights(text, line) for line, text in lines])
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


def entries(text: str) -> dict[str, Entry]:
    """The file's keywords and sections, in capitals."""
    found: dict[str, Entry] = {}
    last = Entry("", 1, "")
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
            last = Entry(key, line, (match[2] or "").strip().strip('"'))
            if key in found and key != "COMMENT":
                raise last.error(f"{key} is repeated", "Keep one")
            if key == "DIMENSION":
                require_size(last.count())
            found[key] = last
    return found
