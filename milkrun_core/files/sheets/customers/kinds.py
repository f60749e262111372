"""Tells the kinds of row apart: the depot, deliveries, pickups, and those that are left out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache

from milkrun_core.files.sheets.cells.dates import DATE, date_in, same_day
from milkrun_core.files.sheets.cells.numbers import CellError
from milkrun_core.files.sheets.grid import Cell, Row, quoted, squash, text
from milkrun_core.files.sheets.table import SheetTable
from milkrun_core.files.sheets.words import (
    CANCELLED,
    DELIVERY,
    DEPOT,
    NOT_DUE,
    PICKUP,
    RETURNS,
    YES,
    words_of,
)

_KINDS = dict.fromkeys(PICKUP | RETURNS, "pickup") | dict.fromkeys(DELIVERY, "delivery")
_KINDS |= dict.fromkeys(DEPOT, "depot")
MOST_KINDS = 12
ANYTHING = "*"
"""In `where`, any cell that is not blank."""


@lru_cache(maxsize=1024)
def kind_of(label: str) -> str | None:
    """Return `depot`, `delivery` or `pickup`, if a label says so."""
    return _KINDS.get(squash(label))


MOST_LISTED = 6


def tally(rows: Collection[Row], column: int) -> Counter[str]:
    """Count the rows that hold each value. A blank counts as the empty text."""
    return Counter(text(row.at(column)) for row in rows)


def listing(counts: Counter[str]) -> str:
    """List values with their counts, as in `2 (900), 3 (200)`."""
    shown = [f"{value[:20] or 'blank'} ({rows:,})" for value, rows in counts.most_common(MOST_LISTED)]
    return ", ".join(shown + ["..."] * (len(counts) > MOST_LISTED))


def contents(counts: Counter[str]) -> str:
    """Say what a column holds. Values that repeat are listed, so that a rare `no` or `failed` shows."""
    if len(counts) <= MOST_LISTED and len(counts) < counts.total():
        return listing(counts)
    first = list(filter(None, counts))[:2]
    return "values such as " + " and ".join(map(quoted, first))


def as_written(values: list[str]) -> object:
    """Return the values of cells as `where` and its like list them."""
    written = [int(v) if v.isdecimal() and v == str(int(v[:15])) else v or None for v in values]
    return written[0] if len(written) == 1 else written


def kind_columns(table: SheetTable, used: Collection[int]) -> list[int]:
    """Return the unused columns of kinds: those with words like `pickup`, then those headed like `type`."""
    found = []
    for column, header in table.headers.items():
        if column not in {*used, *table.untitled} and len(counts := tally(table.rows, column)) <= MOST_KINDS:
            kinds = set(map(kind_of, counts))
            worded = ("pickup" in kinds or {"depot", "delivery"} <= kinds) and "note" not in header.ranks
            if worded or ("kind" in header.ranks and len(counts) > 1):
                found.append((not worded, column))
    return [column for _, column in sorted(found)]


def _matcher(table: SheetTable, column: int, wanted: object) -> Callable[[Cell], bool]:
    values = wanted if isinstance(wanted, tuple) else (wanted,)
    labels = {"" if value is None else text(str(value)).casefold() for value in values}
    read, dates = table.numbers(column, "."), [label for label in labels if DATE.fullmatch(label)]

    def matches(cell: Cell) -> bool:
        label = text(cell).casefold()
        if label in labels or (label and ANYTHING in labels):
            return True
        if dates:
            return any(same_day(date_in(cell), date) for date in dates)
        try:
            return text(read(cell)) in labels
        except CellError:
            return False

    return matches


def select(table: SheetTable, where: Mapping[str, object]) -> list[Row]:
    """Return the rows that match `where`, in any letter case. It is an error if none does."""
    rows = table.rows
    for name, wanted in where.items():
        column = table.find(name)
        matches = _matcher(table, column, wanted)
        if not (kept := [row for row in rows if matches(row.at(column))]):
            remedy = f"The column holds {listing(tally(rows, column))}"
            raise table.error(f"`where` keeps no row with {wanted!r}", remedy, column)
        rows = kept
    return rows


def matching(table: SheetTable, conditions: Mapping[str, object]) -> dict[int, int]:
    """Return the numbers of the rows that meet any of these conditions, each with the column that does."""
    found: dict[int, int] = {}
    for name, wanted in conditions.items():
        matches = _matcher(table, column := table.find(name), wanted)
        found |= {row.number: column for row in table.rows if matches(row.at(column))}
    return found


@lru_cache(maxsize=1024)
def _says_cancelled(label: str, status: bool) -> bool:
    words = words_of(label) if status or " " not in label else []
    return bool(words) and words[0] in CANCELLED and (status or len(words) == 1)


def cancelled(table: SheetTable, used: Collection[int]) -> dict[int, int]:
    """Return the numbers of the rows that an unused column calls cancelled, each with that column."""
    found = {}
    for column, header in table.headers.items():
        if column not in {*used, *table.untitled}:
            flag, status = header.stem.removeprefix("is") in CANCELLED, "status" in header.ranks
            for row in table.rows:
                cell = row.at(column)
                said = isinstance(cell, str) and _says_cancelled(cell, status)
                if squash(text(cell)) in YES if flag else said:
                    found[row.number] = column
    return found


def is_off(status: str) -> bool:
    """Whether a status says that an order is not due, or that a vehicle cannot go out."""
    words = set(words_of(status))
    negated = words & {"not", "to", "non", "nicht", "partially"}
    return squash(status) in NOT_DUE or bool(words & NOT_DUE and not negated)


def collecting(table: SheetTable, rows: Collection[Row], kinds: Collection[int]) -> set[int]:
    """Return the numbers of the pickups, where a column of kinds names both pickups and deliveries."""
    for column in kinds:
        if {"pickup", "delivery"} <= set(map(kind_of, tally(rows, column))):
            return {row.number for row in rows if kind_of(text(row.at(column))) == "pickup"}
    return set()
