"""Chooses the rows to plan, the depot's among them, and what tells customers apart."""

from __future__ import annotations

from collections import Counter

from milkrun_core.files.sheets.customers.kinds import (
    ANYTHING,
    MOST_KINDS,
    kind_columns,
    kind_of,
    listing,
    select,
    tally,
)
from milkrun_core.files.sheets.draft.columns import Choice
from milkrun_core.files.sheets.draft.outline import one_or_all
from milkrun_core.files.sheets.grid import Row, text
from milkrun_core.files.sheets.spec import SheetSpec
from milkrun_core.files.sheets.times import clock_cell


def choose_rows(choice: Choice) -> tuple[list[Row], Row | None]:
    """The customers' rows and the depot's. Writes the `where` that keeps them."""
    table = choice.table
    kinds = kind_columns(table, table.titles.keys() - set(choice.free()))
    depot = _depot_row(choice, kinds)
    rows = [row for row in table.rows if row is not depot]
    for column in kinds:
        rows = _keep_deliveries(choice, rows, column, depot)
    rows = _keep_one_day(choice, rows)
    for key in ("lat", "lon", "x", "y", "coordinates"):
        for column in choice.columns.get(key, ()):
            if 0 < len(blank := [row for row in rows if row.at(column) is None]) < len(rows):
                first = table.place(blank[0], column)
                why = f"rows without a position are left out: {len(blank):,}, the first at {first}"
                rows = _keep(choice, rows, column, [ANYTHING], why)
    where = choice.outline.values.get("customers.where", {})
    _choose_labels(choice, select(table, SheetSpec(file=table.grid.file, where=where).where))
    return rows, depot


def _keep(choice: Choice, rows: list[Row], column: int, values: list[str], why: str) -> list[Row]:
    label, outline = choice.table.label(column), choice.outline
    wanted = one_or_all([int(v) if v.isdecimal() and v == str(int(v[:15])) else v or None for v in values])
    outline.assume("customers.where", outline.values.get("customers.where", {}) | {label: wanted}, why)
    kept = {row.number for row in select(choice.table, {label: tuple(values)})}
    return [row for row in rows if row.number in kept]


def _loaded(choice: Choice, row: Row) -> bool:
    return any(text(row.at(column)).strip("0.,") for column in choice.columns.get("demand", ()))


def _depot_row(choice: Choice, kinds: list[int]) -> Row | None:
    table, columns = choice.table, choice.columns
    labels = [*columns.get("id", ()), *columns.get("name", ())]
    empty = [row for row in table.rows if not _loaded(choice, row)]

    def says_depot(row: Row, column: int) -> bool:
        words = text(row.at(column)).replace("_", " ").split()
        return any(kind_of(word) == "depot" for word in ("".join(words), *words[:1]))

    if named := [row for row in empty if any(says_depot(row, column) for column in kinds + labels)]:
        return named[0]
    first = table.rows[0]  # Where benchmark files and most exports have it.
    if not empty or empty[0] is not first or len(table.rows) < 2:
        return None
    codes = {column: code for column in kinds if len(code := text(first.at(column))) < 3}
    alone = any(
        tally(table.rows, column)[code] == 1 and ("demand" in columns or code.isdecimal())
        for column, code in codes.items()
    )
    numbered = any(text(first.at(column)) == "0" for column in labels)
    return first if alone or numbered or len(empty) == 1 else None


def _keep_deliveries(choice: Choice, rows: list[Row], column: int, depot: Row | None) -> list[Row]:
    """Words say which rows are deliveries. Codes do if one marks the depot, or rows without goods."""
    counts, title = tally(rows, column), choice.table.titles[column]
    everything = listing(tally(choice.table.rows, column))
    kinds = {value: kind_of(value) for value in counts}
    if {value.upper() for value in counts} == {"D", "P"}:
        kinds = {value: "delivery" if value.upper() == "D" else "pickup" for value in counts}
    loaded = Counter(text(row.at(column)) for row in rows if _loaded(choice, row))
    marks_depot = depot is not None and text(depot.at(column)) not in counts
    if "delivery" in kinds.values() or "pickup" in kinds.values() or "depot" in kinds.values():
        kept = [value for value in counts if kinds[value] == "delivery" or (not value and value in loaded)]
        kept = kept or [value for value in counts if not kinds[value]]
        kept = kept or [value for value in counts if kinds[value] == "pickup"]
    elif all(len(value) < 3 for value in counts) and (marks_depot or 0 < len(loaded) < len(counts)):
        kept = [value for value, _ in (loaded or counts).most_common(1)]
    else:
        kept = [value for value in counts if value in loaded or not loaded]
    if not kept or (len(kept) == len(counts) and not marks_depot):
        choice.table.notes.append(f"all kinds in {title!r} are planned: {everything}. `where` picks some")
        return rows
    why = f"{title!r} holds {everything}, and a round either delivers or collects"
    return _keep(choice, rows, column, kept, why)


def _keep_one_day(choice: Choice, rows: list[Row]) -> list[Row]:
    table = choice.table
    for column in choice.columns.get("opens", choice.columns.get("closes", []))[:1]:
        moments = [moment for row in rows if (moment := clock_cell(row.at(column))) and moment.date]
        days = Counter(moment.date for moment in moments)
        hours = sorted([moment.value for moment in moments if moment.date == day] for day in list(days)[:3])
        overnight = len(days) == 2 and min(hours[1]) - max(hours[0]) > 6 * 3600
        if len(days) > 1 and not overnight:
            return _keep(choice, rows, column, [next(iter(days))], f"one day of {listing(days)}")
    for column in choice.free():
        days = tally(rows, column)
        if "date" in table.headers[column].ranks and 1 < len(days) <= min(3 * MOST_KINDS, len(rows) // 2):
            why = f"one day of {listing(days)} in {table.titles[column]!r}"
            return _keep(choice, rows, column, [next(filter(None, days))], why)
    return rows


def _choose_labels(choice: Choice, rows: list[Row]) -> None:
    """Ids must differ; the name takes in the address, which is what a driver needs."""
    table, columns = choice.table, choice.columns
    name = columns.get("name", [])
    address = [column for column in choice.free() if "address" in table.headers[column].ranks]
    ids = columns.get("id", name)[:1]
    counts = tally(rows, ids[0]) if ids else Counter({"": 1})
    if "" in counts or len(counts) < len(rows):
        why = f"{choice.names(ids)} has blanks or repeats" if ids else "no column holds ids"
        choice.assign("id", [], f"{why}, so the rows are numbered")
        name = list(dict.fromkeys(ids + name))
    elif "id" not in columns:
        choice.assign("id", ids)
        name = []
        columns.pop("name")
        del choice.outline.values["customers.columns.name"]
    if name + address:
        choice.assign("name", name + address)
