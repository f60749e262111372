"""Reads CSV, with any usual separator."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from milkrun_core.files.sheets.grid import Cell, Grid, Row, check_size
from milkrun_core.model.errors import InputError

SEPARATORS = "\t;|,"  # On a tie the earlier wins: commas also stand inside numbers and addresses.
_DECLARED = re.compile(r'"?sep=([^\w"\r\n])"?[^\w\r\n]*(?=[\r\n])', re.IGNORECASE)
_FENCE = re.compile(r"\A\s*```\w*|```\s*\Z")
_LITERAL = re.compile(r'="([^"]*)"\s*')
_FILLED_ROW = re.compile(r"\w.*")
_END = "\x00end\x00"


def parse_delimited(
    content: str, file: str, most: int, notes: tuple[str, ...] = (), *, unwrap: bool = True
) -> Grid:
    """Return the cells of a CSV text. Rows keep their trailing empty cells."""
    if content[:100].lstrip().startswith("```"):
        content = _FENCE.sub("", content)
    if declared := _DECLARED.match(content):
        separator, content = declared[1], content[declared.end() :]
    else:
        separator = max(SEPARATORS, key=lambda candidate: _regularity(content[:300_000], candidate))
    check_size(content, _FILLED_ROW, content.count(separator) + content.count("\n"), most, file)
    rows: list[Row] = []
    number = 0
    try:
        for number, fields in enumerate(_records(content, separator, _END), 1):
            cells: list[Cell] = [field.strip() or None for field in map(_unwrapped, fields)]
            if any(cells):
                rows.append(Row(number, cells))
    except csv.Error:
        raise _open_quote(file, number + 1) from None
    if rows.pop().cells != [_END]:
        raise _open_quote(file, number)
    if not declared and len(rows) > 1 and all(len(row.cells) == 1 for row in rows):
        # A spreadsheet that expects another separator keeps each line in one cell, and saves it in quotes.
        lines = [str(row.cells[0]) for row in rows]
        if unwrap and any(all(mark in line for line in lines) for mark in SEPARATORS):
            return parse_delimited("\n".join([*lines, ""]), file, most, notes, unwrap=False)
    widths = {len(row.cells) for row in rows[-10:-1]}
    cut = content[-1:] not in "\r\n" and len(widths) == 1 and len(rows[-1].cells) < min(widths)
    return Grid(file, rows, separator=separator, cut=cut, notes=notes)


def _unwrapped(field: str) -> str:
    """Take the text out of `="007"`, which exports write so that a spreadsheet keeps the zeros."""
    return literal[1] if field[:1] == "=" and (literal := _LITERAL.fullmatch(field)) else field


def _records(content: str, separator: str, *more: str) -> Iterator[list[str]]:
    lines = chain(io.StringIO(content, newline=""), more)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _regularity(start: str, separator: str) -> int:
    """Count the first rows that this separator cuts into the same number of cells."""
    try:
        widths = Counter(len(row) for row in islice(_records(start, separator), 60) if len(row) > 1)
    except csv.Error:
        return 0
    return max(widths.values(), default=0)


def _open_quote(file: str, row: int) -> InputError:
    remedy = "Close the quotation mark, or export the file again if it was cut off"
    return InputError("a cell starts here and does not end", file, f"row {row}", remedy)
