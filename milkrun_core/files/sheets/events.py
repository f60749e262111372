"""Reads events from a sheet: a row for each, and a column for each of their keys."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from milkrun_core.files import limits
from milkrun_core.files.sheets.cells.numbers import CellError, is_number
from milkrun_core.files.sheets.customers import Located
from milkrun_core.files.sheets.customers.columns import layout_faults, recognise
from milkrun_core.files.sheets.customers.extra_rows import set_aside
from milkrun_core.files.sheets.customers.reader import RowReader
from milkrun_core.files.sheets.customers.windows import Cycle
from milkrun_core.files.sheets.grid import Cell, Grid, Row, quoted, squash, text
from milkrun_core.files.sheets.headers import header, ranks
from milkrun_core.files.sheets.matching import Found, Layout, choose_best, match
from milkrun_core.files.sheets.questions import Question, Topic
from milkrun_core.files.sheets.source import read_grids
from milkrun_core.files.sheets.table import SheetTable, find_table, shape_faults
from milkrun_core.files.sheets.words import NO, YES
from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import InputError
from milkrun_core.plugin.registry import registry

_BUILT_IN = {"window", "relocate", "order", "demand", "cancel", "delay", "breakdown", "traffic", "progress"}
_BUILT_IN |= {"pin", "move", "unpin", "vehicle", "closed", "failed", "promise", "retract"}
_FLAGS = dict.fromkeys(YES, True) | dict.fromkeys(NO, False)
_BECOMES = {key: {"window", "windows", "shift", "until"} for key in ("opens", "closes", "window")}
_BECOMES |= {"demand": {"capacity", "pickup"}, "coordinates": {"lat"}}
"""The keys of an event that a column may end up in, besides its own."""
_LABELS = ("event", "before", "reason")
"""These keys are text even where they look like numbers, so that `007` stays `007`."""


@dataclass(frozen=True)
class EventSheet(Located):
    """The keys of each event, as a file of events would give them."""

    events: list[dict[str, Any]]
    unread: list[Question]
    """A question for each column with a cell that its row's event does not take."""


def read_events(path: Path, clock: Clock) -> EventSheet:
    """Read the one sheet with the columns `at` and `kind`. Other columns go to plugins' own kinds."""
    table = _events_table(read_grids(path, None, limits.EVENTS))
    found = match(table, "events", {}, choose=partial(_choose, table), by_cells=False)
    for key, (first, second, *_) in found.rivals.items():
        cause = f"{table.titles[first]!r} and {table.titles[second]!r} could each be `{key}`"
        raise table.error(cause, "Remove or rename one", second)
    own = {key: column for key, (column,) in found.columns.items()}
    rest = {column: title for column, title in table.headers.items() if column not in own.values()}
    set_aside(table, placed=False)
    # Beside a delay, `before` names a stop, and does not close a window.
    delays = [row for row in table.rows if text(row.at(own["kind"])).lower() == "delay"]
    stops = [c for c in rest if _key(table, c) == "before" and any(row.at(c) is not None for row in delays)]
    layout = recognise(table, {}, [*own.values(), *stops])
    if "demand" in layout.rivals:
        layout.columns["demand"] = layout.rivals.pop("demand")
        titles = ", ".join(table.titles[column] for column in layout.columns["demand"])
        table.notes.append(f"{table.grid.name}: a demand is read as [{titles}]")
    collects = any(rest[column].stem == "pickup" for column in layout.columns.get("demand", ()))
    if collects and "pickup" not in layout.columns:
        layout.columns["pickup"] = layout.columns.pop("demand")
    if "id" in layout.columns:
        own.setdefault("id" if "customer" in own else "customer", layout.columns.pop("id")[0])
    if faults := shape_faults(table) + layout_faults(table, layout):
        raise InputError(faults)
    reader = RowReader(table, layout.columns, Cycle(clock))
    extra = [column for column in rest if column not in {*layout.used(), *own.values()}]
    events = [_event(reader, row, own, extra) for row in table.rows]
    if reader.faults:
        raise InputError(reader.faults)
    columns = layout.columns | {key: [column] for key, column in own.items()}
    notes = [*table.notes, *reader.notes()]
    keys = {column: _key(table, column) for column in extra}
    keys |= {column: key for key, group in layout.columns.items() for column in group}
    asked = (_unread(table, events, column, keys[column]) for column in sorted(keys))
    return EventSheet(table, columns, table.rows, notes, events, list(filter(None, asked)))


def _choose(table: SheetTable, layout: Layout, key: str, found: Found) -> None:
    """Of several columns that could give the kind, as `Kind` and `Event` could, take the one with kinds."""
    if key == "kind":
        kinds = {entry.name for entry in registry().entries("disturbance")}
        fit = [c for c in found if any(text(cell).lower() in kinds for cell in table.cells(c))]
        itself = [column for column in found if table.headers[column].stem == "kind"]
        found = {column: found[column] for column in fit or itself} or found
    choose_best(layout, key, found)


def _unread(table: SheetTable, events: list[dict[str, Any]], column: int, key: str) -> Question | None:
    """Ask about the first cell of a column that left no trace in its event."""
    names = {key, *_BECOMES.get(key, ())}
    for row, event in zip(table.rows, events, strict=True):
        inner = (part for part in event.values() if isinstance(part, dict))
        if row.at(column) is not None and names.isdisjoint(set(event).union(*inner)):
            cell = f"{quoted(row.at(column))} in {table.place(row, column)}"
            question = f"In {table.grid.name}, {cell} is not read, as `{event['kind']}` has no such key."
            remedy = "If it matters, head its column with a key of that event. If not, delete it."
            return Question(Topic.COLUMN, f"{table.label(column)} of the events", f"{question} {remedy}", ())
    return None


def _events_table(grids: list[Grid]) -> SheetTable:
    found = []
    for grid in grids:
        try:
            table = find_table(grid, known=lambda title: ranks(header(title), "events"))
        except InputError:
            continue
        if {"at", "kind"} <= {key for each in table.headers.values() for key in ranks(each, "events")}:
            found.append(table)
    if len(found) > 1:
        names = " and ".join(repr(table.grid.sheet) for table in found)
        raise InputError(f"sheets {names} each hold events", grids[0].file, remedy="Keep one of them")
    if not found:
        remedy = "Start with a row of headers such as at, kind, customer, opens, closes"
        raise InputError("no row has the headers `at` and `kind`", grids[0].file, remedy=remedy)
    return found[0]


def _key(table: SheetTable, column: int) -> str:
    return table.titles[column].lower().replace(" ", "_")


def _items(cell: Cell) -> list[str]:
    return [item.strip() for item in re.split("[;,]", text(cell).strip("[]")) if item.strip()]


def _flag(_column: int, cell: Cell) -> bool:
    if (flag := _FLAGS.get(squash(text(cell)))) is None:
        raise CellError(f"{quoted(cell)} is neither yes nor no", "Write yes, or leave the cell empty")
    return flag


def _event(reader: RowReader, row: Row, own: dict[str, int], extra: list[int]) -> dict[str, Any]:
    def fuzzy(column: int, cell: Cell) -> float | list[float]:
        if len(_items(cell)) < 3:
            return reader.duration(column, cell)
        return [reader.duration(column, item) for item in _items(cell)]

    def anything(column: int, cell: Cell) -> object:
        if not is_number(cell):
            return text(cell)
        return int(value) if (value := reader.number(column, cell)).is_integer() else value

    def window(column: int, cell: Cell) -> list[float]:
        parts = [part for ends in reader.ranges(column, cell) for part in reader.cycle.windows(*ends)]
        if not parts:
            raise CellError(f"{quoted(cell)} is not a window", "Write it like 08:00-12:00")
        return parts[0]

    how: dict[str, Callable[[int, Cell], object]] = {
        "at": lambda column, cell: reader.cycle.written(reader.moment(column, cell)),
        "kind": lambda _, cell: text(cell).lower(),
        "by": fuzzy,
        "cycle": anything,
        "position": anything,
        "factor": reader.number,
        "places": lambda _, cell: _items(cell),
        "once": _flag,
        "drop": _flag,
    }
    event: dict[str, Any] = {key: reader.read(row, own[key], how.get(key, reader.label)) for key in own}
    event = {key: value for key, value in event.items() if value is not None and value is not False}
    for key in ("at", "kind"):
        if row.at(own[key]) is None:
            reader.faults.append(reader.table.fault(row, own[key], f"the event has no `{key}`", "Fill it in"))
    terms = reader.keys(row)
    if event.get("kind") == "order":
        return event | {"customer": terms | ({"id": event["customer"]} if "customer" in event else {})}
    if event.get("kind") == "vehicle":
        spare = {"id": event.get("vehicle"), "capacity": terms.get("demand"), "shift": terms.get("window")}
        return event | {"vehicle": {key: value for key, value in spare.items() if value}}
    if event.get("kind") == "closed":
        ends = [c for c, h in reader.table.headers.items() if "closes" in h.ranks and row.at(c) is not None]
        return event | ({"until": reader.read(row, ends[0], reader.time)} if ends else {})
    given = {
        _key(reader.table, c): c for c in extra if row.at(c) is not None and c not in reader.table.untitled
    }
    terms.pop("name", None)
    if (kind := event.get("kind")) in _BUILT_IN:
        fields = _fields(str(kind))
        terms = {
            key: v for key, v in terms.items() if key in fields or key not in ("address", "phone", "note")
        }
        given = {key: column for key, column in given.items() if key in fields}
        how |= dict.fromkeys(_LABELS, reader.label) | {"step": reader.duration}
        how["tracking"] = how["kind"]
    how |= {"arrived": reader.time, "customers": how["places"], "retry": window}
    return event | terms | {key: reader.read(row, c, how.get(key, anything)) for key, c in given.items()}


def _fields(kind: str) -> set[str]:
    """Return the keys of a kind of event."""
    return {
        key
        for entry in registry().entries("disturbance")
        if entry.name == kind
        for key in entry.cls.model_fields
    }
