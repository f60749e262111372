"""Reads workbooks: XLSX with openpyxl, and XLS, XLSB and ODS with calamine.

Calamine could read XLSX too, but it gives a blank for an error such as #N/A and for a formula with no saved
result, and it does not tell how a cell is shown. A load would then become 0, and the id 007 would become 7.
"""

from __future__ import annotations

import datetime as dt
import io
import pickle
import re
import subprocess
import sys
import warnings
import zipfile
from functools import reduce
from pathlib import Path
from typing import Any

from milkrun_core.files import limits
from milkrun_core.files.sheets.grid import (
    CELLS,
    ROWS,
    Cell,
    Grid,
    Row,
    check_cells,
    check_rows,
    check_size,
    squash,
    text,
)
from milkrun_core.model.errors import InputError, suggestion

LAST_ROW = 2**20
_LONG_TIME = re.compile(r"PT(\d{1,5})H(\d\d)M(\d\d(?:\.\d+)?)S")
_CELL = re.compile(rb'<c r="([A-Z]{1,3})')
_HIDDEN_ROW = re.compile(rb'<row r="(\d{1,7})"[^<>]{0,300} hidden="(?:1|true)"')
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]{1,3})(\d{1,7}):\1(\d{1,7})"')
_FILLED_ROW = re.compile(rb"<(?:v|is)>.*?(?:</row>|\Z)", re.DOTALL)


def parse_workbook(content: bytes, file: str, sheet: str | None, most: int) -> list[Grid]:
    """Return the sheet of that name, or else every sheet. Hidden ones come without their rows."""
    try:
        is_xlsx = content.startswith(b"PK") and _check_archive(content, file, most, every=sheet is None)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions, which are not read.
            book = _Xlsx(content, file) if is_xlsx else _Other(content, file, most)
            shown = book.sheets()
            if sheet is None:
                return [book.grid(n) if shown[n] else Grid(file, [], n, hidden=True) for n in shown]
            names = [sheet] if sheet in shown else [name for name in shown if squash(name) == squash(sheet)]
            if len(names) != 1:
                raise InputError(f"there is no sheet {sheet!r}", file, remedy=suggestion(sheet, shown))
            return [book.grid(names[0])]
    except InputError:
        raise
    except Exception as error:  # A damaged workbook raises whatever the part that meets it raises.
        cause = f"this is no readable workbook ({str(error)[:80] or type(error).__name__})"
        raise InputError(cause, file, remedy="Save it again as .xlsx or CSV, without a password") from None


def _check_archive(content: bytes, file: str, most: int, *, every: bool) -> bool:
    """Refuse an archive that is past the limits, and return whether it is an XLSX workbook."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        if (size := sum(part.file_size for part in parts)) > limits.WORKBOOK_BYTES:
            cause = f"it unpacks to {size / 1e6:,.0f} MB; the limit is {limits.WORKBOOK_BYTES / 1e6:g} MB"
            raise InputError(cause, file, remedy="Save the sheet that you need as CSV")
        sheets = [part for part in parts if re.fullmatch(r"xl/worksheets/[^/]*\.xml", part.filename)]
        for part in parts:
            if part.filename.endswith((".xml", ".rels")):
                xml = archive.read(part)
                if b"<!DOCTYPE" in xml:
                    raise ValueError("it declares XML entities")
                if part in sheets:
                    rows = most if every or len(sheets) == 1 else ROWS
                    check_size(xml, _FILLED_ROW, _span(xml), rows, file)
    return bool(sheets)


def _span(xml: bytes) -> int:
    """Count the cells from column A to the last of each row, as the empty ones between are read too."""
    cells = start = 0
    while (end := xml.find(b"</row>", start)) >= 0:
        last = _CELL.match(xml, max(0, xml.rfind(b'<c r="', start, end)))
        cells += _column(last[1]) if last else 0
        start = end + 1
    return cells


def _column(letters: bytes) -> int:
    """Return the number of a column, with A as 1."""
    return reduce(lambda column, code: 26 * column + code - 64, letters, 0)


class _Other:
    """An XLS, XLSB or ODS workbook."""

    def __init__(self, content: bytes, file: str, most: int) -> None:
        command = [sys.executable, "-P", str(Path(__file__).with_name("calamine_child.py")), str(CELLS)]
        done = subprocess.run(command, input=content, capture_output=True, check=False)
        if done.returncode:
            raise ValueError(
                text(done.stderr.decode(errors="replace")) if done.returncode == 2 else "it is damaged"
            )
        self._sheets, self._file, self._most = pickle.loads(done.stdout), file, most

    def sheets(self) -> dict[str, bool]:
        return {name: visible for name, (visible, _, _) in self._sheets.items()}

    def grid(self, name: str) -> Grid:
        _, span, lines = self._sheets[name]
        check_cells(span, self._file)
        rows = [Row(number, list(map(_timed, line))) for number, line in lines]
        rows = [row for row in rows if set(row.cells) != {None}]
        check_rows(len(rows), self._most, self._file)
        return Grid(self._file, rows, name)


class _Xlsx:
    """An XLSX workbook. It is opened a second time for the saved results if it has formulas."""

    def __init__(self, content: bytes, file: str) -> None:
        self._content, self._file, self._cells = content, file, 0
        self._books: dict[bool, Any] = {}

    def _open(self, results: bool) -> Any:
        from openpyxl import load_workbook

        if results not in self._books:
            stream = io.BytesIO(self._content)
            self._books[results] = load_workbook(stream, read_only=True, data_only=results, keep_links=False)
        return self._books[results]

    def sheets(self) -> dict[str, bool]:
        return {sheet.title: sheet.sheet_state == "visible" for sheet in self._open(False).worksheets}

    def _lines(self, name: str, results: bool) -> Any:
        sheet = self._open(results)[name]
        sheet.reset_dimensions()  # The size that a file declares is often wrong.
        return enumerate(sheet.iter_rows(), 1)

    def grid(self, name: str) -> Grid:
        rows: dict[int, list[Cell]] = {}
        formulas: dict[int, list[int]] = {}
        struck = set()
        for number, line in self._lines(name, False):
            self._cells += len(line)
            check_cells(self._cells, self._file)
            if number > LAST_ROW:
                raise ValueError("it has a row past a spreadsheet's last")
            if line:
                rows[number] = [_value(cell) for cell in line]
                filled = [cell for cell in line if cell.value is not None][:2]
                if filled and all(cell.has_style and cell.font.strike for cell in filled):
                    struck.add(number)
            if columns := [column for column, cell in enumerate(line) if cell.data_type == "f"]:
                formulas[number] = columns
        if formulas:
            for number, line in self._lines(name, True):
                for column in formulas.get(number, ()):
                    # A formula that was never calculated stays as its text, and is refused where it is read.
                    if line[column].value is not None or line[column].data_type != "n":
                        rows[number][column] = _value(line[column])
        kept = [Row(number, cells) for number, cells in rows.items() if cells.count(None) < len(cells)]
        # In its streaming mode, openpyxl does not tell which rows are hidden and which cells are merged.
        xml = self._open(False)[name]._get_source().read()
        folded = frozenset(map(int, _HIDDEN_ROW.findall(xml)))
        merged = tuple((_column(at) - 1, int(first), int(last)) for at, first, last in _MERGED.findall(xml))
        return Grid(self._file, kept, name, struck=frozenset(struck), folded=folded, merged=merged)


def _stripped(value: Cell) -> Cell:
    if type(value) is dt.date:
        return dt.datetime.combine(value, dt.time())
    return value.strip() or None if isinstance(value, str) else value


def _timed(value: Cell) -> Cell:
    """Return a cell of calamine's, which gives a time of 24:00 or more in an ODS file as text."""
    if isinstance(value, str) and (parts := _LONG_TIME.fullmatch(value)):
        return dt.timedelta(hours=int(parts[1]), minutes=int(parts[2]), seconds=float(parts[3]))
    return _stripped(value)


def _value(cell: Any) -> Cell:
    value: Cell = cell.value
    if value is None or isinstance(value, str):
        return _stripped(value)
    if cell.data_type == "f":
        return "=..."
    if type(value) is int and cell.has_style and re.fullmatch("00+", cell.number_format):
        return f"{value:0{len(cell.number_format)}}"  # Shown as 007, so known as 007.
    return value
