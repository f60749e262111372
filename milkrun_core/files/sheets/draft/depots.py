"""Takes the depots from a sheet of them or from the vehicles' positions, or else assumes one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from milkrun_core.files.sheets.cells.positions import centre
from milkrun_core.files.sheets.customers.columns import recognise
from milkrun_core.files.sheets.customers.reader import RowReader
from milkrun_core.files.sheets.customers.windows import Cycle
from milkrun_core.files.sheets.draft.book import Book
from milkrun_core.files.sheets.draft.orders.choice import TIMES, Choice
from milkrun_core.files.sheets.draft.orders.hours import ClockColumns, Span
from milkrun_core.files.sheets.draft.travel import depot_name
from milkrun_core.files.sheets.grid import Row, squash, text
from milkrun_core.files.sheets.headers import AXES
from milkrun_core.files.sheets.words import BASE, DEPOT, says
from milkrun_core.model.clock import SECONDS, Clock

Entry = dict[str, Any]


class Depots:
    """The depots of a draft. `ids` gives the id of each by any of its names, squashed."""

    def __init__(self, choice: Choice, row: Row | None) -> None:
        self._choice, self._keys = choice, choice.keys
        self._axes = ("x", "y") if "x" in choice.columns else ("lat", "lon")
        values = choice.keys.values
        known = [*filter(None, [values.get("depot")]), *values.get("depots", ())]
        self._points = {each["id"]: each for each in known}
        self.ids = {squash(str(name)): name for name in self._points}
        self.hours: list[Span] = []
        """The opening hours of the first depot, if a sheet of depots gives them."""
        if row and "depot" in values:
            self._points[name := values["depot"]["id"]] = choice.probe.keys(row)
            self.ids |= {squash(text(row.at(column))): name for column in choice.of("id", "name")}

    def _add(self, names: list[str], entry: Entry, why: str) -> str:
        """Add a depot unless one of that name or position is known, and return its id."""
        here = [entry[axis] for axis in self._axes]
        known = [self.ids[squash(name)] for name in names if squash(name) in self.ids]
        known += [name for name, at in self._points.items() if [at.get(axis) for axis in self._axes] == here]
        taken = self._choice.taken() | self._points.keys()
        name = next(iter(known or [name for name in names if name not in taken]), None) or depot_name(taken)
        if not known:
            self._points[name], values = entry, self._keys.values
            if "depot" in values:
                self._keys.give("depots", [*values.get("depots", ()), {"id": name, **entry}], why)
            else:
                self._keys.give("depot", {"id": name, **entry}, why)
        self.ids |= {squash(each): name for each in (*names, name)}
        return str(name)

    def from_sheet(self, book: Book) -> None:
        """Add every row of the workbook's sheet of depots."""
        named = DEPOT | BASE - {"start"}
        table = book.companion("depots", lambda t: says(t.grid.sheet, named), self._choice.day)
        if table is None:
            return
        columns = recognise(table, {}, eager=True).columns
        columns.setdefault("name", [min(table.titles)])
        wanted = {key: columns[key] for key in ("id", "name", "address", "service", *AXES) if key in columns}
        reader = RowReader(table, wanted, Cycle(Clock("min", 0)), decimal=".")
        source, show = table.grid.title, Clock("min", 0).show
        for row in table.rows:
            keys = reader.keys(row)
            if not keys.keys() >= set(self._axes):
                place = table.grid.place(row)
                self._keys.ask(f"depot in {place}", f"Where is the depot in {place}? It is left out.")
                continue
            entry = {key: keys[key] for key in ("address", *self._axes) if key in keys}
            if service := keys.get("service"):  # As a clock time, it suits any unit of the instance.
                entry["service"] = list(map(show, service)) if isinstance(service, list) else show(service)
            self._add([keys[key] for key in ("name", "id") if key in keys], entry, f"from {source}")
        clock = ClockColumns(table, {key: columns.get(key, []) for key in TIMES}, table.rows, daily=True)
        scale = clock.settle(self._keys, "fleet.units")
        hours = clock.reader(scale).hours
        spans = [(a and a.value, b and b.value) for row in table.rows for _, a, b in hours(row)]
        self.hours = spans[:1] if scale not in SECONDS and None not in next(iter(spans), ()) else []
        if len(set(spans)) > len(self.hours):
            self._keys.ask("depots: hours", f"Do the hours on {source} limit the shifts? Check each `shift`.")
        read = {*clock.columns, *(column for group in wanted.values() for column in group)}
        for column in [column for column in table.titles if column not in read and table.cells(column)]:
            title = table.titles[column]
            question = f"On {source}, {title!r} is not read. If it matters, correct `depot` or `vehicles`."
            self._keys.ask(f"depots: {title}", question)

    def from_fleet(self, bases: Mapping[int, Entry]) -> None:
        """Add the positions at which the vehicles start, by the numbers of their rows."""
        for number, point in bases.items():
            if point.keys() == set(self._axes):
                self.ids[f"row {number}"] = self._add([], point, "where vehicles start")

    def place(self, customers: Sequence[Entry], row: Mapping[str, Any] | None) -> None:
        """Put the depot in the middle of the customers, unless it has a position or its `row` gives one."""
        known = self._keys.values.get("depot", {})
        if not {*known, *(row or ())} >= set(self._axes):
            middle = centre([(each[self._axes[0]], each[self._axes[1]]) for each in customers])
            point = {axis: round(value, 4) for axis, value in zip(self._axes, middle, strict=True)}
            depot = {"id": depot_name(self._choice.taken()), **known, **point}
            self._keys.assume("depot", depot, "the middle of the customers; put yours here")
