"""Sorts a table's rows into the depot, the orders and those left out, and says which were left out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from milkrun_core.files import limits
from milkrun_core.files.sheets.customers.kinds import ANYTHING, cancelled, kind_of, matching, select
from milkrun_core.files.sheets.grid import Row, text
from milkrun_core.files.sheets.headers import AXES
from milkrun_core.files.sheets.spec import SheetSpec
from milkrun_core.files.sheets.table import SheetTable
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Doorstep

Record = dict[str, Any]
MOST_NAMED = 5
_DOORSTEP = [key for key in Doorstep.model_fields if key != "id"]


class LeftOut(NamedTuple):
    """A row that is no order to plan. `why` completes the words `left out`."""

    row: int
    name: str
    why: str


class Sorted(NamedTuple):
    """The depot's row, the rows of the orders, and the others."""

    depot: Row | None
    orders: list[Row]
    left_out: list[LeftOut]


def sort_rows(
    table: SheetTable,
    spec: SheetSpec,
    columns: Mapping[str, list[int]],
    kinds: list[int],
    depot_id: str | None,
) -> Sorted:
    """Sort the rows. The one with the depot's id is the depot, whether or not `where` keeps it."""
    naming = (columns.get("id") or columns.get("name", []))[:1]
    depots = {row.number: row for row in table.rows for column in naming if text(row.at(column)) == depot_id}
    out = {number: why for number, why in left_out(table, spec, columns).items() if number not in depots}
    kept = [row for row in table.rows if row.number not in out]
    depots |= {row.number: row for row in kept if any(kind_of(text(row.at(c))) == "depot" for c in kinds)}
    depot, others = next(iter(depots.values()), None), [*depots.values()][1:]
    if depot and others:
        cause = f"this is a second depot, after row {depot.number}"
        remedy = "Leave it out with `without`, and list it under the instance's `depots`"
        raise InputError([table.fault(others[0], None, cause, remedy)])
    orders = [row for row in kept if row is not depot]
    if len(orders) > limits.CUSTOMERS:
        cause = f"it has {len(orders):,} customers; the limit is {limits.CUSTOMERS:,}"
        raise InputError(cause, table.grid.file, remedy="Plan a part at a time, with `where`")
    labels = [*columns.get("name", ()), *naming]
    left = [
        LeftOut(row.number, row.first(labels)[:40], out[row.number])
        for row in table.rows
        if row.number in out
    ]
    return Sorted(depot, orders, left)


def left_out(table: SheetTable, spec: SheetSpec, columns: Mapping[str, list[int]]) -> dict[int, str]:
    """Return the reason for each row that is left out, by the row's number."""
    settled = {table.find(name) for name in spec.where} | table.listed(spec.ignore)
    used = {column for key, group in columns.items() if key != "note" for column in group}
    out = dict.fromkeys(table.grid.struck, "for being struck through")
    for number, column in cancelled(table, used | settled).items():
        out[number] = f"as cancelled, going by {table.titles[column]!r}"
    for number, column in matching(table, spec.without).items():
        out[number] = f"by the rule `without` on {table.titles[column]!r}"
    select(table, spec.where)  # It is an error if no row is kept.
    axes = {column for key in AXES for column in columns.get(key, ())}
    for name, wanted in spec.where.items():
        why = f"by the rule `where` on {table.titles[column := table.find(name)]!r}"
        if wanted in (ANYTHING, (ANYTHING,)) and column in axes:
            why = f"for having no position in {table.titles[column]!r}"
        kept = matching(table, {name: wanted})
        out = {row.number: why for row in table.rows if row.number not in kept} | out
    return out


def notes_on(rows: list[LeftOut]) -> Iterator[str]:
    """Yield a note for each reason why rows are left out."""
    for why in dict.fromkeys(each.why for each in rows):
        shown = [f"{name} in row {row}".removeprefix(" in ") for row, name, own in rows if own == why]
        count = "1 row is" if len(shown) == 1 else f"{len(shown):,} rows are"
        yield f"{count} left out {why}: {', '.join(shown[:MOST_NAMED])}{', ...' * (len(shown) > MOST_NAMED)}"


def collect(record: Record) -> None:
    """Make a record's quantity a pickup, unless it already has one."""
    if "demand" in record and not any(record.get("pickup", ())):
        record["pickup"] = record.pop("demand")


def join_shipments(
    table: SheetTable, column: int, rows: list[Row], records: list[Record], pickups: set[int]
) -> tuple[list[Row], list[Record]]:
    """Make one shipment of each pickup and delivery that have the same value in a column."""
    groups: dict[str | int, list[tuple[Row, Record]]] = {}
    for row, record in zip(rows, records, strict=True):
        groups.setdefault(text(row.at(column)) or row.number, []).append((row, record))
    for name, group in groups.items():
        group.sort(key=lambda pair: pair[0].number not in pickups)
        if len(group) > 1:
            if [row.number in pickups for row, _ in group] != [True, False]:
                cause = f"the shipment {name!r} is not one pickup and one delivery"
                raise InputError([table.fault(group[-1][0], column, cause, "Give each pair its own name")])
            (_, first), (row, last) = group
            loads = {tuple(load) for load in (first.get("pickup", ()), last.get("demand", ())) if any(load)}
            if len(loads) > 1:
                cause = f"the shipment {name!r} puts down another quantity than it collects"
                raise InputError([table.fault(row, column, cause, "Give both rows the same quantity")])
            first |= {"to": {key: last[key] for key in _DOORSTEP if key in last}}
            first |= {"pickup": list(*loads)} if loads else {}
            if "skills" in last:
                first["skills"] = list(dict.fromkeys(first.get("skills", []) + last["skills"]))
    return [group[0][0] for group in groups.values()], [group[0][1] for group in groups.values()]
