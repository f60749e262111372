"""Reads customers, and perhaps the depot, from a sheet."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from milkrun_core.files import limits
from milkrun_core.files.sheets.cells.positions import Point, position_faults
from milkrun_core.files.sheets.customers.columns import customer_tables, layout_faults, recognise
from milkrun_core.files.sheets.customers.kinds import (
    collecting,
    kind_columns,
    matching,
)
from milkrun_core.files.sheets.customers.reader import RowReader
from milkrun_core.files.sheets.customers.rows import LeftOut, collect, join_shipments, notes_on, sort_rows
from milkrun_core.files.sheets.customers.unread import Unread
from milkrun_core.files.sheets.customers.windows import Cycle
from milkrun_core.files.sheets.grid import ROWS, Row
from milkrun_core.files.sheets.questions import Question
from milkrun_core.files.sheets.source import read_grids
from milkrun_core.files.sheets.spec import SheetSpec
from milkrun_core.files.sheets.table import SheetTable, shape_faults
from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import Fault, InputError

Columns = Mapping[str, list[int]]
_DEPOT_KEYS = ("name", "address", "place", "x", "y", "lat", "lon", "service", "window")
_HOLDERS = {"window": "opens", "windows": "opens", "lat": "coordinates", "lon": "coordinates", "id": "name"}


def _column(columns: Columns, key: str) -> int | None:
    """Return the first column that can give a record this key."""
    found = columns.get(key) or columns.get(_HOLDERS.get(key, ""))
    return found[0] if found else None


@dataclass(frozen=True)
class Located:
    """Records that came from rows of a table."""

    table: SheetTable
    columns: Columns
    rows: list[Row]
    notes: list[str]

    @property
    def file(self) -> str:
        """The file that they came from."""
        return self.table.grid.file

    def locate(self, index: int, key: str | None = None) -> str:
        """Name the cell that gave a record its `key`, or else the record's row."""
        return self.table.place(self.rows[index], _column(self.columns, key or ""))


@dataclass(frozen=True)
class CustomerSheet(Located):
    """The keys of each customer, with times as numbers. `depot` has no id, and may have a `window`."""

    customers: list[dict[str, Any]]
    depot: dict[str, Any] | None
    depot_row: Row | None
    left_out: list[LeftOut]
    unread: Unread
    doubts: list[Question]

    def questions(self) -> list[Question]:
        """Return what is still open about this sheet."""
        return [*self.doubts, *self.unread.questions()]

    def depot_cells(self) -> Iterator[tuple[str, str]]:
        """Each key that the depot's row can give, filled in or not, with its cell."""
        for key in _DEPOT_KEYS:
            if self.depot_row is not None and (column := _column(self.columns, key)) is not None:
                yield key, self.table.place(self.depot_row, column)


def read_customers(
    spec: SheetSpec, base: Path, clock: Clock, depot_id: str | None, *, depot_point: Point | None = None
) -> CustomerSheet:
    """Read the customers in `spec.file`, relative to `base`. `depot_point` is the depot's lat and lon."""
    grids = read_grids(base / spec.file, spec.sheet, ROWS if spec.where or spec.without else limits.CUSTOMERS)
    named = [title for titles in spec.columns.named().values() for title in titles]
    table, *others = customer_tables(grids, [*named, *spec.where, *spec.without])
    if others:
        names = ", ".join(repr(each.grid.sheet) for each in (table, *others[:11]))
        remedy = f"Say which, as in customers: {{file: {spec.file!r}, sheet: {table.grid.sheet!r}}}"
        raise InputError(f"several sheets could hold the customers: {names}", table.grid.file, remedy=remedy)
    if len(grids) > 1:
        table.notes.append(f"{table.grid.name}: the customers are read from sheet {table.grid.sheet!r}")
    return customers_in(table, spec, Cycle(clock), depot_id, depot_point)


def customers_in(
    table: SheetTable, spec: SheetSpec, cycle: Cycle, depot_id: str | None, depot_point: Point | None = None
) -> CustomerSheet:
    """Read the customers in a table that is already open."""
    ignored = table.listed(spec.ignore)
    layout = recognise(table, spec.columns.named(), ignored)
    if faults := shape_faults(table) + layout_faults(table, layout):
        raise InputError(faults)
    columns = dict(layout.columns)
    if not columns:
        raise table.error("no header here is a usual one", "Name them under `columns`, or use `init --from`")
    if not table.rows:
        raise table.error("there are no rows below the header", "Add a row for each customer")
    if "id" not in columns and "name" in columns and "id" not in spec.columns.named():
        columns["id"] = columns["name"][:1]
    kinds = kind_columns(table, layout.used() | ignored)
    sorted_rows = sort_rows(table, spec, columns, kinds, depot_id)
    depot_row, rows = sorted_rows.depot, sorted_rows.orders
    units = {table.find(name): unit for name, unit in spec.units.items()}
    reader = RowReader(table, columns, cycle, units, spec.decimal)
    records = [reader.keys(row) for row in rows]
    depot = _depot(reader, depot_row) if depot_row else None
    pickups = set(matching(table, spec.pickups)) if spec.pickups else collecting(table, rows, kinds)
    unread = Unread(table, spec, columns, rows, kinds)
    order = {row.number: str(n) for n, row in enumerate((r for r in table.rows if r is not depot_row), 1)}
    defaults = spec.defaults.model_dump(mode="json", exclude_none=True)
    for row, record in zip(rows, records, strict=True):
        record.update(defaults | record | ({} if "id" in columns else {"id": order[row.number]}))
        if learnt := spec.services.get(record.get("id", "")) or spec.services.get(record.get("name", "")):
            record["service"] = list(learnt)
        if "to" in record and "service" in defaults:
            record["to"].setdefault("service", defaults["service"])
        if row.number in pickups or "to" in record:
            collect(record)
    if "shipment" in columns:
        rows, records = join_shipments(table, columns["shipment"][0], rows, records, pickups)
    for record in records:
        if name := record.pop("name", "").removeprefix(f"{record.get('id')}, "):
            record.update({} if name == record.get("id") else {"name": name})
    notes = [*table.notes, *reader.notes()]
    notes += [f"{table.grid.name}: {note}" for note in notes_on(sorted_rows.left_out)]
    sheet = CustomerSheet(
        table,
        columns,
        rows,
        notes,
        records,
        depot,
        depot_row,
        sorted_rows.left_out,
        unread,
        list(reader.doubts.values()),
    )
    if depot_point is None and depot and "lat" in depot and "lon" in depot:
        depot_point = depot["lat"], depot["lon"]
    if faults := reader.faults + list(_faults(sheet, depot_point)):
        raise InputError(faults)
    sheet.notes.extend(f"{table.grid.name}: {note}" for note in _notes(sheet, spec))
    return sheet


def _depot(reader: RowReader, row: Row) -> dict[str, Any]:
    keys = reader.keys(row)
    if any(keys.get("demand", ())):
        cause = "this row is the depot, by its id or its kind, and yet has a demand"
        remedy = "Empty the cell; or, if this is a customer, give the depot another id"
        reader.faults.append(reader.table.fault(row, reader.columns["demand"][0], cause, remedy))
    for _, cause, remedy in position_faults([(keys.get("lat", 0), keys.get("lon", 0))], None):
        column = (reader.columns.get("lat") or reader.columns["coordinates"])[0]
        reader.faults.append(reader.table.fault(row, column, cause, remedy))
    if "windows" in keys:
        keys["window"] = max(keys["windows"], key=lambda window: window[1] - window[0])
    return {key: keys[key] for key in _DEPOT_KEYS if key in keys}


def _faults(sheet: CustomerSheet, depot_point: Point | None) -> Iterator[Fault]:
    first: dict[str, int] = {}
    for index, (row, record) in enumerate(zip(sheet.rows, sheet.customers, strict=True)):
        if "id" not in record:
            yield Fault("there is no id", sheet.file, sheet.locate(index, "id"), "Give one, or remove it")
        elif first.setdefault(record["id"], row.number) != row.number:
            cause = f"the id {record['id']!r} is repeated from row {first[record['id']]}"
            remedy = "Give each row its own, or have them numbered with columns: {id: null}"
            yield Fault(cause, sheet.file, sheet.locate(index, "id"), remedy)
    placed = [index for index, record in enumerate(sheet.customers) if "lat" in record and "lon" in record]
    points = [(sheet.customers[index]["lat"], sheet.customers[index]["lon"]) for index in placed]
    for index, cause, remedy in position_faults(points, depot_point):
        yield Fault(cause, sheet.file, sheet.locate(placed[index], "lat"), remedy)


def _notes(sheet: CustomerSheet, spec: SheetSpec) -> Iterator[str]:
    if "id" not in sheet.columns and "id" not in spec.columns.named():
        yield "no column holds ids, so the rows are numbered from 1"
    blank = [index for index, record in enumerate(sheet.customers) if not {"demand", "pickup"} & set(record)]
    if blank and "demand" in sheet.columns:
        more = f" and {len(blank) - 1:,} more" * (len(blank) > 1)
        yield f"a blank demand counts as 0, in {sheet.locate(blank[0], 'demand')}{more}"
