"""Reads an XLS, XLSB or ODS workbook from standard input, and writes its sheets to standard output.

This is a process of its own, because over a damaged file calamine may panic, or ask for more memory than
there is, which ends its process. It imports nothing of milkrun, so that it starts at once.
"""

from __future__ import annotations

import io
import pickle
import sys
from contextlib import suppress

MOST_BYTES = 2**31


def main(most_cells: int) -> None:
    """Give each sheet by name: whether it is visible, the cells that it spans, and its filled rows."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with suppress(ImportError, ValueError, OSError):  # Not every system can limit it.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read())), {}
    for each in [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]:
        sheet = book.get_sheet_by_name(each.name)
        span = (sheet.total_height + 1) * (sheet.total_width + 1)
        lines = sheet.to_python(skip_empty_area=False) if span <= most_cells else []
        rows = [(number, line) for number, line in enumerate(lines, 1) if line.count("") < len(line)]
        sheets[each.name] = each.visible == SheetVisibleEnum.Visible, span, rows
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    try:
        main(int(sys.argv[1]))
    except Exception as error:
        print(error, file=sys.stderr)
        sys.exit(2)
