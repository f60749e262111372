"""Decides which sheet holds the customers, and which column holds each of their keys."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial

from milkrun_core.files.sheets.cells.numbers import is_number
from milkrun_core.files.sheets.customers.extra_rows import set_aside
from milkrun_core.files.sheets.customers.kinds import kind_of
from milkrun_core.files.sheets.grid import Grid, squash, text
from milkrun_core.files.sheets.headers import AXES, ITSELF, NAMINGS, SURE, Rank
from milkrun_core.files.sheets.matching import Found, Layout, match
from milkrun_core.files.sheets.spec import Columns
from milkrun_core.files.sheets.table import SheetTable, find_table
from milkrun_core.files.sheets.words import DEPOT, FLEET, says
from milkrun_core.model.errors import Fault, InputError
from milkrun_core.model.instance import PARTNERS

KEYS = [key for key in NAMINGS if key in Columns.model_fields]
_BY_NAME = {"release", "due", "skills", "vehicles", "skip_cost", "grace", "late_cost", "shipment"}
_BY_NAME |= {"address", "phone", "note"}
"""Outside a draft, these keys are read only from a column that is headed by the key itself."""
POSITIONS = (("lat", "lon"), ("coordinates",), ("x", "y"))


def customer_tables(grids: Sequence[Grid], named: Sequence[str] = ()) -> list[SheetTable]:
    """Return the sheets that look most like a list of customers, in the workbook's order."""
    scored: list[tuple[int, SheetTable]] = []
    for grid in grids:
        try:
            table = find_table(grid, named)
        except InputError:
            if not scored and grid is grids[-1]:
                raise
            continue
        keys = {key for header in table.headers.values() for key in header.ranks if key in KEYS} - _BY_NAME
        titles = set(map(squash, table.titles.values()))
        lesser = 3 * (says(grid.sheet, FLEET) or says(grid.sheet, DEPOT))
        score = len(keys - {"name"}) + 2 * bool(keys & {"lat", "x", "coordinates"}) - lesser
        score += 20 * sum(squash(name) in titles for name in named)
        scored.append((score if table.rows and squash(grid.sheet) not in DEPOT else -9, table))
    best = max(score for score, _ in scored)
    tables = [table for score, table in scored if score == best or score == best - 1 > 2]
    set_aside(tables[0])
    return tables


def recognise(
    table: SheetTable,
    named: Mapping[str, Sequence[str]],
    ignored: Collection[int] = (),
    *,
    eager: bool = False,
) -> Layout:
    """Return the columns in `named`, and for the other keys those with a usual header.

    A draft is `eager`: it shows its choices, so it may also take the rarer keys by their usual headers. It
    takes no doubtful header, since it can offer that as an answer.
    """
    headers = dict(table.headers)
    if not eager:
        headers = {c: replace(each, ranks=each.ranks | each.doubtful) for c, each in headers.items()}
    named = _by_own_name(replace(table, headers=headers), named) | dict(named)
    for column in filter(partial(_counts_goods, table), headers):
        headers[column] = replace(headers[column], ranks=headers[column].ranks | {"demand": Rank(SURE, 1)})

    def choose(layout: Layout, key: str, found: Found) -> None:
        if key in _BY_NAME and not eager:
            found = {column: rank for column, rank in found.items() if rank.tier == ITSELF}
        if key in ("name", "address", *AXES):
            found = {c: rank for c, rank in found.items() if headers[c].side != "from"} or found
        if key == "id" and eager:  # `Customer` may be the id, but only where no other column is.
            names = {column for column in found if "name" in headers[column].ranks}
            found = {c: Rank(tier, words + 9 * (c in names)) for c, (tier, words) in found.items()}
        if key == "opens":
            found = {c: rank for c, rank in found.items() if "window" not in headers[c].ranks}
        if key == "demand":
            collected = [column for column in found if headers[column].collects]
            if collected and "pickup" not in named and (eager or len(collected) < len(found)):
                layout.columns["pickup"] = collected
                found = {column: rank for column, rank in found.items() if column not in collected}
        if found and key in KEYS:
            _assign(table, layout, key, found)
        plain = {column: rank for column, rank in found.items() if key not in headers[column].doubtful}
        if plain and key in layout.rivals:
            del layout.rivals[key]
            _assign(table, layout, key, plain)

    headed = replace(table, headers=headers)
    layout = match(headed, "orders", named, ignored=ignored, choose=choose, by_cells=False)
    _reconcile(layout, named)
    return layout


def _by_own_name(table: SheetTable, named: Mapping[str, Sequence[str]]) -> dict[str, Sequence[str]]:
    """Find `to_lat` beside `lat`, and `due` beside a header for the close. Alone, they are other keys."""
    taken = {squash(title) for titles in named.values() for title in titles}
    titles = {t.lower(): table.label(c) for c, t in table.titles.items() if squash(t) not in taken}
    found = [key for key in Columns.model_fields if key.startswith("to_") and key in titles]
    if not any(key[3:] in titles for key in found):
        found = []
    closing = {"closes", "window"}
    others = (h for h in table.headers.values() if h.stem != "due" and closing & h.ranks.keys())
    if "due" in titles and any(others):
        found.append("due")
    return {key: [titles[key]] for key in found}


def _counts_goods(table: SheetTable, column: int) -> bool:
    """Whether a column holds numbers and is headed just `delivery` or `pickup`."""
    if kind_of(table.headers[column].stem.removeprefix("to")) not in ("delivery", "pickup"):
        return False
    return bool(cells := table.cells(column)) and all(map(is_number, cells))


def _assign(table: SheetTable, layout: Layout, key: str, found: Found) -> None:
    if key in ("id", "name"):

        def doubt(column: int) -> tuple[bool, bool, Rank]:
            values = set(map(text, table.cells(column)))
            return not values, key == "id" and len(values) < len(table.rows), found[column]

        best = min(found, key=doubt)
        if table.cells(best):
            layout.columns[key] = [best]
        return
    if key in ("address", "note"):
        layout.columns[key] = [column for column in found if table.cells(column)]
        return
    filled = [column for column in found if table.cells(column)] or list(found)
    tier = max(1, min(found[column][0] for column in filled))
    if key in ("opens", "closes", "window"):
        # Empty columns stay, so that the second pair remains the second.
        best_ones = sorted((c for c in found if found[c][0] <= tier), key=lambda c: table.headers[c].ordinal)
        ordinals = {table.headers[column].ordinal for column in best_ones}
        settled = len(ordinals) == len(best_ones) or len({table.titles[c] for c in best_ones}) == 1
    else:
        best_ones = [column for column in filled if found[column][0] <= tier]
        settled = len(best_ones) == 1
    (layout.columns if settled else layout.rivals)[key] = best_ones


def _reconcile(layout: Layout, named: Mapping[str, Sequence[str]]) -> None:
    """Drop what was recognised but makes no sense beside the rest."""
    columns = layout.columns

    def has(key: str) -> bool:
        return key in columns or key in layout.rivals

    def drop(*keys: str) -> None:
        for key in set(keys) - named.keys():
            columns.pop(key, None)
            layout.rivals.pop(key, None)

    # With an earliest time and no longitude, LAT is the latest arrival time.
    lone = "lat" in columns.keys() - named.keys() and not has("lon")
    if lone and has("opens") and not has("closes") and "closes" not in named:
        columns["closes"] = columns.pop("lat")
    for key, other in (("lon", "lat"), ("opens", "closes"), ("closes", "opens")):
        if key in layout.unsure and not has(other):
            drop(key)
    drop(*(key for key, other in ("xy", "yx") if not has(other)))
    for choices in (POSITIONS, (("opens", "closes"), ("window",))):
        present = [keys for keys in choices if any(map(has, keys))]
        present.sort(key=lambda keys: (not any(named.get(key) for key in keys), not all(map(has, keys))))
        drop(*(key for keys in present[1:] for key in keys))


def layout_faults(table: SheetTable, layout: Layout) -> list[Fault]:
    """Return what `columns` still has to settle."""
    faults = []
    for key, rivals in layout.rivals.items():
        labels = [table.label(column) for column in rivals]
        remedy = f"Say which, as in columns: {{{key}: {labels[0]!r}}}"
        if key == "demand":
            remedy += f", or give one for each capacity: {{demand: {labels}}}"
        cause = f"{' and '.join(map(repr, labels))} could each be `{key}`"
        faults.append(table.fault(table.top, rivals[1], cause, remedy))
    columns = {**layout.rivals, **layout.columns}
    for key, other in PARTNERS.items():
        if key in columns and other not in columns:
            remedy = f"Name its column, as in columns: {{{other}: HEADER}}, or give {{{key}: null}}"
            cause = f"there is `{key}` but no `{other}`"
            faults.append(table.fault(table.top, columns[key][0], cause, remedy))
    if "shipment" in columns and any(key.startswith("to_") for key in columns):
        cause = "shipments are given both as pairs of rows and in `to_` columns"
        faults.append(table.fault(table.top, columns["shipment"][0], cause, "Keep one of the two"))
    opens, closes = columns.get("opens", []), columns.get("closes", [])
    if opens and closes and len(opens) != len(closes) and not layout.rivals:
        cause = f"{len(opens)} columns open a window and {len(closes)} close one"
        faults.append(table.fault(table.top, None, cause, "List them in pairs under `opens` and `closes`"))
    if len(layout.columns.get("service", ())) not in (0, 1, 3, 4):
        remedy = "Give one column, or three: low, typical and high"
        faults.append(table.fault(table.top, None, "`service` has the wrong number of columns", remedy))
    return faults
