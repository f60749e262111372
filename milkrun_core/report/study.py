"""What the terminal output of `growth`, `simulate` and `size` shares."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import floor

from rich.columns import Columns
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from milkrun_core.report.terminal import console, count, text
from milkrun_core.study.result import Study
from milkrun_core.study.simulate.results import Rate

SCREENFUL = 15


def show(parts: Iterable[RenderableType]) -> None:
    """Print the parts, with a blank line after each table or chart that is not the last."""
    screen, gap = console(), False
    for part in parts:
        if gap:
            screen.print()
        screen.print(part)
        gap = isinstance(part, Table | Columns)


def where(vehicle: str, stop: str | None) -> str:
    """A stop with its vehicle, or a vehicle's return."""
    return f"the return of {vehicle}" if stop is None else f"{stop} on {vehicle}"


def percent(share: float) -> str:
    """Rounded down, so that only a full share reads 100%."""
    return f"{floor(share * 10_000 + 1e-9) / 100:g}%"


def rate(value: Rate) -> str:
    """A share with its confidence interval."""
    return f"{percent(value.rate)} ({percent(value.low)} to {percent(value.high)})"


def more(rows: int, full: bool, shown: int = SCREENFUL) -> Iterator[Text]:
    """Says how many rows a table left out."""
    if not full and rows > shown:
        yield text(f"... and {count(rows - shown, 'more row')}: --full shows them all.", "dim")


def plan_faults(result: Study) -> Iterator[Text]:
    """Warns that the plan under study is late or leaves customers out."""
    if result.plan_is_late:
        yield text("These routes are late at the times planned for: `milkrun check` says where.", "red")
    if result.unserved:
        names = ", ".join(entry.id for entry in result.unserved[:SCREENFUL])
        rest = ", ..." if len(result.unserved) > SCREENFUL else ""
        yield text(f"The plan leaves out {count(len(result.unserved), 'customer')}: {names}{rest}", "red")
