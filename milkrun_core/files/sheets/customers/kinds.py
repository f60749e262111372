"""Tells the kinds of row apart: the depot, deliveries, pickups, and those that `where` leaves out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache

from milkrun_core.files.sheets.grid import Cell, Row, squash, text
from milkrun_core.files.sheets.headers.words import DELIVERY, DEPOT, PICKUP
from milkrun_core.files.sheets.numbers import CellError
from milkrun_core.files.sheets.table import Table
from milkrun_core.files.sheets.times import DATE
from milkrun_core.model.errors import InputError

MOST_KINDS = 12
ANYTHING = "*"
"""In `where`, any cell that is not blank."""


@lru_cache(maxsize=1024)
def kind_of(label: str) -> str | None:
    """`depot`, `delivery` or `pickup`, if a label says so."""
    word = squash(label)
    return (
        "depot" if word in DEPOT else "delivery" if word in DELIVERY else "pickup" if word in PICKUP else None
    )


def collects(title: str) -> bool:
    """Whether a header speaks of pickups."""
    return any(word in squash(title) for word in PICKUP if word != "laden")


def tally(rows: Collection[Row], column: int) -> Counter[str]:
    """How many rows hold each value; a blank counts as the empty text."""
    return Counter(text(row.at(column)) for row in rows)


def listing(counts: Counter[str]) -> str:
    """`2 (900), 3 (200)`."""
    shown = [f"{value[:20] or 'blank'} ({rows:,})" for value, rows in counts.most_common(6)]
    return ", ".join(shown + ["..."] * (len(counts) > 6))


def kind_columns(table: Table, used: Collection[int]) -> list[int]:
    """Unused columns of a few values: those holding words like `pickup`, then those headed like `type`."""
    found = []
    for column, header in table.headers.items():
        if column not in used and 1 < len(counts := tally(table.rows, column)) <= MOST_KINDS:
            kinds = set(map(kind_of, counts))
            worded = "pickup" in kinds or {"depot", "delivery"} <= kinds
            if worded or "kind" in header.ranks:
                found.append((not worded, column))
    return [column for _, column in sorted(found)]


def _matcher(table: Table, column: int, wanted: object) -> Callable[[Cell], bool]:
    values = wanted if isinstance(wanted, tuple) else (wanted,)
    labels = {"" if value is None else text(str(value)).casefold() for value in values}
    read = table.numbers(column, ".")

    def matches(cell: Cell) -> bool:
        label = text(cell).casefold()
        if (
            label in labels
            or (label and ANYTHING in labels)
            or ((date := DATE.match(label)) and date[0] in labels)
        ):
            return True
        try:
            return text(read(cell)) in labels
        except CellError:
            return False

    return matches


def select(table: Table, where: Mapping[str, object]) -> list[Row]:
    """The rows that match `where`, in any letter case; it is an error if none does."""
    rows = table.rows
    for name, wanted in where.items():
        column = table.find(name)
        matches = _matcher(table, column, wanted)
        if not (kept := [row for row in rows if matches(row.at(column))]):
            remedy = f"The column holds {listing(tally(rows, column))}"
            raise InputError(
                [table.fault(table.top, column, f"`where` keeps no row with {wanted!r}", remedy)]
            )
        rows = kept
    return rows


def refuse_mix(table: Table, rows: Collection[Row], column: int) -> None:
    """A round all delivers or all collects, so rows of both kinds are an error."""
    counts = tally(rows, column)
    labels = {kind_of(value): value for value in counts}
    if "pickup" in labels and "delivery" in labels:
        first = next(row for row in rows if kind_of(text(row.at(column))) == "pickup")
        cause = f"a round cannot mix pickups and deliveries, and the sheet has {listing(counts)}"
        remedy = f"Plan one kind at a time, as in where: {{{table.label(column)!r}: {labels['delivery']!r}}}"
        raise InputError([table.fault(first, column, cause, remedy)])
