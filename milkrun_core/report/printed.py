"""Prints the outline of a result in a terminal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from rich.columns import Columns
from rich.console import RenderableType
from rich.text import Text

from milkrun_core.report.pages.outline import Bars, Block, Fold, Note, OnlyDrawn, Page
from milkrun_core.report.tables import Cell, ResultTable, spaced
from milkrun_core.report.terminal import below_a_gap, console, count, table, text

HEIGHT, BREADTH = 6, 16
"""One bar chart is this many characters high and wide."""
STYLES = {"plain": "", "good": "bold green", "alert": "red"}


def print_page(page: Page, *, full: bool = False) -> None:
    """Print a result. Long tables are cut short unless they are to be `full`."""
    screen = console()
    screen.print(text(f"{page.name}: {page.answer}", "bold"))
    for section in page.sections:
        parts = list(printed(section.blocks, full=full))
        if parts:
            screen.print(below_a_gap(section.title, "bold"))
        for part in parts:
            screen.print(part)


def printed(blocks: Iterable[Block], *, full: bool = False) -> Iterator[RenderableType]:
    """What a terminal shows of some blocks. Paragraphs follow each other, and all else stands apart."""
    previous = None
    for block in _printable(blocks):
        if previous and not (isinstance(previous, Note) and isinstance(block, Note)):
            yield text("")
        previous = block
        if isinstance(block, Note):
            yield text(block.text, STYLES[block.tone])
        elif isinstance(block, Bars):
            yield text(block.caption, "dim")
            charts = [_bars(name, values, block.top) for name, values in block.series.items()]
            yield Columns(charts, padding=(1, 3))
        else:
            yield from _table(block, full)


def _printable(blocks: Iterable[Block | Bars]) -> Iterator[Note | ResultTable | Bars]:
    for block in blocks:
        if isinstance(block, OnlyDrawn):
            yield from _printable(block.instead)
        elif isinstance(block, Fold):
            yield from _printable(block.blocks)
        elif isinstance(block, Note | Bars) or (isinstance(block, ResultTable) and block.rows):
            yield block


def _table(listing: ResultTable, full: bool) -> Iterator[RenderableType]:
    if listing.caption:
        yield text(listing.caption, "dim")
    for index, part in enumerate(_narrowed(listing)):
        if index:
            yield text("")
        if part.caption:
            yield text(part.caption)
        shown = part.rows if full else part.rows[: listing.screenful]
        rows = [_row(row, number in part.alerts) for number, row in enumerate(shown)]
        figures = [column for column, cell in enumerate(part.rows[0]) if isinstance(cell, tuple)]
        yield table(part.headers, rows, right=figures)
        if hidden := len(part.rows) - len(shown):
            yield text(f"... and {count(hidden, 'more row')}: --full shows them all.", "dim")


def _narrowed(listing: ResultTable) -> Iterator[ResultTable]:
    """The table without its wide columns, as one table for each value of the column that splits it."""
    if not listing.split_by:
        yield replace(listing, caption="")
        return
    groups: dict[Cell, dict[int, dict[str, Cell]]] = {}
    for number, row in enumerate(listing.rows):
        cells = zip(listing.headers, row, strict=True)
        line = {header: cell for header, cell in cells if header not in listing.wide}
        value = line.pop(listing.split_by, "")
        groups.setdefault(value, {})[number] = line
    for value, lines in groups.items():
        alerts = (number in listing.alerts for number in lines)
        yield ResultTable.of(list(lines.values()), "", f"With {value}:" if value else "", alerts)


def _row(cells: Sequence[Cell], alert: bool) -> list[Text]:
    style = STYLES["alert"] if alert else ""
    return [text(cell if isinstance(cell, str) else cell[0], style) for cell in cells]


def _bars(name: str, values: Sequence[float], top: float) -> Text:
    glyphs = " ▁▂▃▄▅▆▇█" if console().encoding.startswith("utf") else " ....####"
    shown = [values[index] for index in spaced(len(values), BREADTH)]
    eighths = [max(round(8 * HEIGHT * value / top), value > 0) for value in shown]
    lines = []
    for row in reversed(range(HEIGHT)):
        lines.append(Text("".join(glyphs[min(8, max(0, bar - 8 * row))] for bar in eighths), "cyan"))
    return Text("\n").join([*lines, Text("-" * len(eighths)), text(name)])
