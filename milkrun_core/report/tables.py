"""The tables of a result, and the figures in their cells."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import floor
from typing import ClassVar

from milkrun_core.model.chance import Rate
from milkrun_core.model.clock import figure
from milkrun_core.model.mission import Unserved

SCREENFUL = 15
Cell = str | tuple[str, float | None]
"""Text, or a figure as it is shown together with the number that it sorts by."""
BLANK: Cell = ("", None)


@dataclass(frozen=True)
class ResultTable:
    """A table. `alerts` are the indices of the rows that need attention, and `name` is its files' stem.

    A terminal shows a `screenful` of rows, and with `split_by` a table for each value of that column, without
    the `wide` columns.
    """

    kind: ClassVar[str] = "table"
    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    alerts: frozenset[int] = frozenset()
    name: str = ""
    screenful: int | None = SCREENFUL
    wide: Sequence[str] = ()
    split_by: str = ""

    @classmethod
    def of(
        cls, rows: Sequence[Mapping[str, Cell]], name: str, caption: str = "", alerts: Iterable[object] = ()
    ) -> ResultTable:
        """The table of rows that map headers to cells, without the columns that are blank throughout."""
        blanks: dict[str, Cell] = {}
        for header in rows[0] if rows else ():
            if filled := next((row[header] for row in rows if row[header] not in ("", BLANK)), None):
                blanks[header] = "" if isinstance(filled, str) else BLANK
        cells = [[row[header] or blank for header, blank in blanks.items()] for row in rows]
        return cls(list(blanks), cells, caption, flagged(alerts), name)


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


def unserved_table(unserved: Sequence[Unserved]) -> ResultTable:
    """The customers whom a plan leaves out."""
    return ResultTable.of(
        [{"Unserved": it.id, "Why": it.reason} for it in unserved], "unserved", "", unserved
    )


def flagged(flags: Iterable[object]) -> frozenset[int]:
    """The indices of the true flags."""
    return frozenset(n for n, flag in enumerate(flags) if flag)


def spaced(length: int, most: int) -> list[int]:
    """At most `most` evenly spaced indices, the first and the last among them."""
    shown = min(length, most)
    return [round(n * (length - 1) / max(1, shown - 1)) for n in range(shown)]
