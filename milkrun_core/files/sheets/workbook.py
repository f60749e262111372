"""Reads XLSX workbooks."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from functools import reduce
from typing import Any

from milkrun_core.files import limits
from milkrun_core.files.sheets.grid import Cell, Grid, Row, squash
from milkrun_core.files.sheets.sizes import ROWS, check_cells, check_size
from milkrun_core.model.errors import InputError, suggestion

LAST_ROW = 2**20
_CELL = re.compile(rb'<c r="([A-Z]{1,3})')
_FILLED_ROW = re.compile(rb"<(?:v|is)>.*?(?:</row>|\Z)", re.DOTALL)


def parse_workbook(content: bytes, file: str, sheet: str | None, most: int) -> list[Grid]:
    """The sheet of that name, or else every visible one."""
    try:
        _check_archive(content, file, most, every=sheet is None)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions, which are not read.
            return _Book(content, file).grids(sheet)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook raises whatever the part that meets it raises.
        cause = f"this is no readable XLSX workbook ({str(error)[:80] or type(error).__name__})"
        raise InputError(cause, file, remedy="Save it again as .xlsx or CSV") from None


def _check_archive(content: bytes, file: str, most: int, *, every: bool) -> None:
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


def _span(xml: bytes) -> int:
    """The cells from column A to the last of each row: the empty ones between are read too."""
    cells = start = 0
    while (end := xml.find(b"</row>", start)) >= 0:
        last = _CELL.match(xml, max(0, xml.rfind(b'<c r="', start, end)))
        cells += reduce(lambda column, code: 26 * column + code - 64, last[1], 0) if last else 0
        start = end + 1
    return cells


class _Book:
    """A workbook, opened a second time for the saved results if it has formulas."""

    def __init__(self, content: bytes, file: str) -> None:
        self._content, self._file, self._cells = content, file, 0
        self._books: dict[bool, Any] = {}

    def _open(self, results: bool) -> Any:
        from openpyxl import load_workbook

        if results not in self._books:
            stream = io.BytesIO(self._content)
            self._books[results] = load_workbook(stream, read_only=True, data_only=results, keep_links=False)
        return self._books[results]

    def grids(self, wanted: str | None) -> list[Grid]:
        sheets = self._open(False).worksheets
        names = [sheet.title for sheet in sheets]
        if wanted is None:
            chosen = [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]
        elif wanted in names:
            chosen = [wanted]
        elif len(chosen := [name for name in names if squash(name) == squash(wanted)]) != 1:
            raise InputError(f"there is no sheet {wanted!r}", self._file, remedy=suggestion(wanted, names))
        return [Grid(self._file, self._rows(name), name) for name in chosen]

    def _lines(self, name: str, results: bool) -> Any:
        sheet = self._open(results)[name]
        sheet.reset_dimensions()  # The size that a file declares is often wrong.
        return enumerate(sheet.iter_rows(), 1)

    def _rows(self, name: str) -> list[Row]:
        rows: dict[int, list[Cell]] = {}
        formulas: dict[int, list[int]] = {}
        for number, line in self._lines(name, False):
            self._cells += len(line)
            check_cells(self._cells, self._file)
            if number > LAST_ROW:
                raise ValueError("it has a row past a spreadsheet's last")
            if line:
                rows[number] = [_value(cell) for cell in line]
            if columns := [column for column, cell in enumerate(line) if cell.data_type == "f"]:
                formulas[number] = columns
        if formulas:
            for number, line in self._lines(name, True):
                for column in formulas.get(number, ()):
                    # A formula that was never calculated stays as its text, and is refused where it is read.
                    if line[column].value is not None or line[column].data_type != "n":
                        rows[number][column] = _value(line[column])
        return [Row(number, cells) for number, cells in rows.items() if cells.count(None) < len(cells)]


def _value(cell: Any) -> Cell:
    value: Cell = cell.value
    if value is None:
        return None
    if isinstance(value, str):
        return value.strip() or None
    if cell.data_type == "f":
        return "=..."
    if type(value) is int and cell.has_style and re.fullmatch("00+", cell.number_format):
        return f"{value:0{len(cell.number_format)}}"  # Shown as 007, so known as 007.
    return value
