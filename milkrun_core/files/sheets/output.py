"""Writes tables as CSV and XLSX, so that text stays text when a spreadsheet opens them."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

Value = str | float | None
_FORMULA = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r]")
_ILLEGAL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Page:
    """A table. In a workbook it is a sheet called `name`, under the line `title`."""

    name: str
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Value]]


def _plain(value: Value) -> Value:
    if isinstance(value, str):
        return _ILLEGAL.sub("\N{REPLACEMENT CHARACTER}", value)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def csv_cell(value: object) -> object:
    """Put an apostrophe before text that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def csv_bytes(page: Page) -> bytes:
    """Write a page as CSV, in UTF-8 with the mark that Excel needs."""
    content = io.StringIO()
    rows = ([csv_cell(_plain(cell)) for cell in row] for row in (page.headers, *page.rows))
    csv.writer(content).writerows(rows)
    return content.getvalue().encode("utf-8-sig")


def xlsx_bytes(pages: Iterable[Page]) -> bytes:
    """Write a workbook with a sheet for each page, set up to print one page wide."""
    from openpyxl import Workbook

    book, taken = Workbook(), {"history"}  # Excel keeps that name for itself.
    book.remove(book.active)
    for page in pages:
        stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", str(_plain(page.name)))
        names = (stem[:31] if n == 1 else f"{stem[:24]} ({n})" for n in range(1, len(taken) + 2))
        name = next(name for name in names if name.lower() not in taken)
        taken.add(name.lower())
        _fill(book.create_sheet(name), page)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _fill(sheet: Any, page: Page) -> None:
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    for number, row in enumerate(([page.title], page.headers, *page.rows), 1):
        for column, value in enumerate(map(_plain, row), 1):
            cell = sheet.cell(number, column, value)
            if isinstance(value, str):
                cell.data_type = "s"
                if _FORMULA.match(value):
                    cell.quotePrefix = True  # Or it would turn into a formula when someone edits it.
            if number < 3:
                cell.font = Font(bold=True, size=13 if number == 1 else 11)
            elif isinstance(value, str) and len(value) > 50:
                cell.alignment = Alignment(wrap_text=True)
    for column, cells in enumerate(zip(page.headers, *page.rows, strict=True), 1):
        widest = max(len(str(cell or "")) for cell in cells)
        sheet.column_dimensions[get_column_letter(column)].width = min(widest, 50) + 2
    sheet.freeze_panes, sheet.print_title_rows = "A3", "1:2"
    sheet.print_options.gridLines = True
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
