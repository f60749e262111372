"""Table cells that show a figure for people and sort by its number."""

from __future__ import annotations

from collections.abc import Sequence

from milkrun_core.model.mission import Unserved
from milkrun_core.report.html.page import Block, Cell, Table
from milkrun_core.report.study import number as number
from milkrun_core.report.study import share as share

BLANK: Cell = ("", None)


def trimmed(
    headers: Sequence[str],
    rows: Sequence[Sequence[Cell]],
    caption: str,
    alerts: Sequence[bool],
    name: str = "",
) -> Table:
    """Return a table without the columns that are blank throughout. `alerts` flag rows for attention."""
    kept = [n for n in range(len(headers)) if any(row[n] not in ("", BLANK) for row in rows)]
    flagged = frozenset(n for n, alert in enumerate(alerts) if alert)
    return Table([headers[n] for n in kept], [[row[n] for n in kept] for row in rows], caption, flagged, name)


def unserved_table(unserved: Sequence[Unserved]) -> list[Block]:
    """Return the table of the customers whom a plan leaves out, if it leaves out any."""
    rows = [[entry.id, entry.reason] for entry in unserved]
    return [Table(["Unserved", "Why"], rows, alerts=frozenset(range(len(rows))))] if rows else []
