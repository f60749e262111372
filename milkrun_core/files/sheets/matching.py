"""Matches the columns of a table to keys. Orders, fleets, events, lists of legs and logs all come here."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

from milkrun_core.files.sheets.cells.kinds import holds
from milkrun_core.files.sheets.headers import LIKELY, SURE, Rank, ranks
from milkrun_core.files.sheets.table import SheetTable
from milkrun_core.files.sheets.words import namings
from milkrun_core.model.errors import Fault, InputError

Found = dict[int, Rank]
"""The columns whose headers may name one key."""


@dataclass
class Layout:
    """The columns of each key, and the doubts about them."""

    columns: dict[str, list[int]] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)
    """The keys that several columns could be, all equally. They are not in `columns`."""
    unsure: set[str] = field(default_factory=set)
    """The keys that a header only makes likely."""
    unfit: dict[int, str] = field(default_factory=dict)
    """The columns whose header names a key, but whose cells cannot be read as that."""

    def used(self) -> set[int]:
        """Return every column that has, or competes for, a key."""
        return {column for group in (*self.columns.values(), *self.rivals.values()) for column in group}


Chooser = Callable[[Layout, str, Found], None]


def choose_best(layout: Layout, key: str, found: Found) -> None:
    """Give a key the column with the surest header. Columns that are equally sure are rivals."""
    tier = max(SURE, min(rank.tier for rank in found.values()))
    best = sorted((column for column in found if found[column].tier <= tier), key=found.__getitem__)
    (layout.columns if len(best) == 1 else layout.rivals)[key] = best


def match(
    table: SheetTable,
    subject: str,
    named: Mapping[str, Sequence[str]],
    *,
    ignored: Collection[int] = (),
    choose: Chooser = choose_best,
    by_cells: bool = True,
) -> Layout:
    """Return the columns in `named`, and for the subject's other keys those with a usual header.

    With `by_cells`, a column must also hold the key's kind of cell.
    """
    layout, faults = Layout(), list[Fault]()
    for key, titles in named.items():
        try:
            layout.columns[key] = [table.find(title) for title in titles]
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    ranked = {
        c: ranks(table.headers[c], subject) for c in table.titles if c not in {*ignored, *table.untitled}
    }
    for key, naming in namings(subject).items():
        used = layout.used()
        found = {c: keys[key] for c, keys in ranked.items() if key in keys and c not in used}
        if by_cells:
            unfit = [column for column in found if not holds(naming.holds, table.cells(column))]
            layout.unfit |= dict.fromkeys(unfit, key)
            found = {column: rank for column, rank in found.items() if column not in unfit}
        if found and key not in named:
            choose(layout, key, found)
            chosen = layout.columns.get(key) or layout.rivals.get(key, [])
            if chosen and all(found[column].tier == LIKELY for column in chosen):
                layout.unsure.add(key)
    layout.columns = {key: columns for key, columns in layout.columns.items() if columns}
    layout.unfit = {column: key for column, key in layout.unfit.items() if column not in layout.used()}
    return layout
