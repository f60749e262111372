"""What the studies' terminal output and pages share. Each table is a `Listing`, which both can show."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import floor
from typing import ClassVar

from rich.columns import Columns
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from milkrun_core.model.chance import Rate
from milkrun_core.model.clock import figure
from milkrun_core.model.mission import Unserved
from milkrun_core.model.study import Study
from milkrun_core.report.terminal import console, count, table, text

SCREENFUL = 15
Cell = str | tuple[str, float | None]
"""Text, or a figure as it is shown together with the number that it sorts by."""
BLANK: Cell = ("", None)


@dataclass(frozen=True)
class Listing:
    """A table. `alerts` are the indices of the rows that need attention, and `name` is its files' stem."""

    kind: ClassVar[str] = "table"
    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    alerts: frozenset[int] = frozenset()
    name: str = ""

    @classmethod
    def of(
        cls, rows: Sequence[Mapping[str, Cell]], name: str, caption: str = "", alerts: Iterable[object] = ()
    ) -> Listing:
        """The table of rows that map headers to cells, without the columns that are blank throughout."""
        blanks: dict[str, Cell] = {}
        for header in rows[0] if rows else ():
            if filled := next((row[header] for row in rows if row[header] not in ("", BLANK)), None):
                blanks[header] = "" if isinstance(filled, str) else BLANK
        cells = [[row[header] or blank for header, blank in blanks.items()] for row in rows]
        return cls(list(blanks), cells, caption, flagged(alerts), name)

    def printed(self, full: bool = True, most: int = SCREENFUL) -> Iterator[RenderableType]:
        """The caption and the table for a terminal, with only the first rows unless it is to be `full`."""
        if not self.rows:
            return
        if self.caption:
            yield text(self.caption)
        rows = (
            [text(cell if isinstance(cell, str) else cell[0], "red" * (n in self.alerts)) for cell in row]
            for n, row in enumerate(self.rows if full else self.rows[:most])
        )
        yield table(
            self.headers, rows, right=[n for n, cell in enumerate(self.rows[0]) if type(cell) is tuple]
        )
        if not full and len(self.rows) > most:
            yield text(f"... and {count(len(self.rows) - most, 'more row')}: --full shows them all.\n", "dim")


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
    """A share in percent. It is rounded down, so that only a full share reads 100%."""
    return f"{floor(share * 10_000 + 1e-9) / 100:g}%"


def rate(value: Rate) -> str:
    """A share with its confidence interval."""
    return f"{percent(value.rate)} ({percent(value.low)} to {percent(value.high)})"


def number(value: float | None, unit: str = "") -> Cell:
    """A cell with a number, or a blank one."""
    return BLANK if value is None else (f"{figure(value)}{unit}", value)


def share(value: Rate) -> Cell:
    """A cell with a share and its confidence interval."""
    return rate(value), value.rate


def portion(value: float | None) -> Cell:
    """A cell with a share, or a blank one."""
    return BLANK if value is None else (percent(value), value)


def unserved_table(unserved: Sequence[Unserved]) -> Listing:
    """The customers whom a plan leaves out."""
    return Listing.of([{"Unserved": it.id, "Why": it.reason} for it in unserved], "unserved", "", unserved)


def flagged(flags: Iterable[object]) -> frozenset[int]:
    """The indices of the true flags."""
    return frozenset(n for n, flag in enumerate(flags) if flag)


def plan_faults(result: Study) -> Iterator[Text]:
    """Warns that the plan under study is late or leaves customers out."""
    if result.plan_is_late:
        yield text("These routes are late at the times planned for: `milkrun check` says where.", "red")
    for skipped, verb in (False, "leaves out"), (True, "pays the skip_cost of"):
        if ids := [entry.id for entry in result.unserved if entry.skipped == skipped]:
            names = ", ".join(ids[:SCREENFUL]) + ", ..." * (len(ids) > SCREENFUL)
            yield text(f"The plan {verb} {count(len(ids), 'customer')}: {names}", "" if skipped else "red")
