"""What all terminal output shares. Markup is off throughout, so users' text stays text."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console, ConsoleOptions, RenderResult
from rich.table import Table
from rich.text import Text


def console(*, stderr: bool = False) -> Console:
    """Return a console with no colour in a pipe or under NO_COLOR."""
    terminal = (sys.stderr if stderr else sys.stdout).isatty() and not os.environ.get("NO_COLOR")
    return Console(
        stderr=stderr,
        markup=False,
        emoji=False,
        highlight=False,
        color_system="auto" if terminal else None,
        force_terminal=None if terminal else False,
    )


def text(value: object, style: str = "") -> Text:
    """Return a value as literal text on one line. Breaks become spaces, and other controls are spelt out."""
    words = re.sub(r"[^\S\xa0\u202f\u3000]", " ", str(value))
    return Text("".join(c if c.isprintable() or c.isspace() else repr(c)[1:-1] for c in words), style)


def lines(words: str, style: str = "") -> Text:
    """As `text`, for words whose line breaks are milkrun's own."""
    return Text("\n").join(text(line, style) for line in words.split("\n"))


def below_a_gap(value: object, style: str = "") -> Text:
    """As `text`, after an empty line."""
    return Text("\n") + text(value, style)


class _Fitted(Table):
    """This table closes its columns up to one space apart where that saves folding a cell."""

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        gaps = len(self.columns) - 1
        wanted = console.measure(self, options=options.update_width(sys.maxsize)).maximum
        if 0 < wanted - options.max_width <= gaps:
            self.padding = (0, 0)
        return super().__rich_console__(console, options)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], *, right: Sequence[int] = ()) -> Table:
    """Return a plain table whose cells fold rather than lose text. `right` lists the columns of figures."""
    grid = _Fitted(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, header in enumerate(headers):
        grid.add_column(text(header), justify="right" if index in right else "left", overflow="fold")
    for row in rows:
        grid.add_row(*(cell if isinstance(cell, Text) else text(cell) for cell in row))
    return grid


def count(number: int, noun: str) -> str:
    """Return a number with its noun, as in `1 stop` or `2 stops`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
