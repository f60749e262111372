"""Builds the outline of an instance for a sheet, one decision after another."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import milkrun_core.files.sheets.draft.fleet as fleet
import milkrun_core.files.sheets.draft.travel as travel
from milkrun_core.files import limits
from milkrun_core.files.document import Document, validate
from milkrun_core.files.sheets.customers import CustomerSheet, customers_in
from milkrun_core.files.sheets.customers.columns import customer_tables
from milkrun_core.files.sheets.customers.kinds import tally
from milkrun_core.files.sheets.customers.windows import Cycle
from milkrun_core.files.sheets.draft.columns import choose_columns
from milkrun_core.files.sheets.draft.hours import HOUR, read_hours
from milkrun_core.files.sheets.draft.matrices import find_matrices
from milkrun_core.files.sheets.draft.outline import MARK, Outline
from milkrun_core.files.sheets.draft.report import Assumption, Column, Draft
from milkrun_core.files.sheets.draft.rows import choose_rows
from milkrun_core.files.sheets.draft.shift import end_shift, start_cycle
from milkrun_core.files.sheets.grid import ROWS, Row, text
from milkrun_core.files.sheets.source import read_grids
from milkrun_core.files.sheets.spec import SheetSpec
from milkrun_core.files.sheets.table import shape_faults
from milkrun_core.model.clock import SECONDS, Clock, clock_seconds
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import MATRICES, Instance

OPEN_ENDED = 1e9


class Drafter:
    """Drafts the instance that will lie in `folder`, for a `table` of the file `sheet`."""

    def __init__(self, source: Path, sheet: str | None, folder: Path, answers: Mapping[str, Any]) -> None:
        grids = read_grids(source, None, ROWS)
        table, *others = customer_tables(grids if sheet is None else read_grids(source, sheet, ROWS))
        empty = table.fault(
            table.top, None, "there are no rows below the header", "Add one for each customer"
        )
        if faults := shape_faults(table) if table.rows else [empty]:
            raise InputError(faults)
        outline = Outline(answers)
        if others:
            why = f"the first of {len(others) + 1} like it; `init --sheet` picks another"
            outline.assume("customers.sheet", table.grid.sheet, why)
        elif table.grid.sheet:
            outline.give("customers.sheet", table.grid.sheet)
        self._sheet, self._grids, self._folder, self.outline = source, grids, folder, outline
        outline.give("format", 1)
        outline.give("customers.file", self._reference(source))
        self.choice = choose_columns(table, outline)

    def complete(self) -> Outline:
        """Settles everything but the number of vehicles, and gives the customers as they then read."""
        rows, self._depot = choose_rows(self.choice)
        self._hours = read_hours(self.choice, rows, self._depot)
        outline, hours = self.outline, self._hours
        outline.assume("window_rule", "start", "service starts in the window; or `finish`")
        outline.give("goods", "dedicated", "an order stays on the vehicle that loaded it")
        if self._depot is not None:
            self._name_depot(self._depot)
        start_cycle(outline, hours, 0)
        on_map = self.choice.columns.keys() & {"lat", "x", "coordinates"}
        longest = self._by_coordinates() if on_map else self._by_matrices()
        start_cycle(outline, hours, longest * SECONDS[hours.unit])
        sheet = self._read()
        self.choice.table.notes[:] = sheet.notes
        instance = self._instance(sheet)
        if on_map:
            travel.quicken(outline, travel.trips(instance), on_globe=instance.depot.lat is not None)
        end_shift(outline, instance, (sheet.depot or {}).get("window"), longest)
        if not fleet.listed_fleet(self._grids, self.choice):
            outline.give("vehicles.id", "van")
            fleet.usual_capacity(outline, instance)
            count = min(math.ceil(len(sheet.customers) / 4), limits.VEHICLES)
            outline.assume("vehicles.count", count, "one for every four customers")
        return outline

    def report(self, path: Path) -> Draft:
        """The account of the draft, which will be saved at `path`."""
        outline, table = self.outline, self.choice.table
        uses = {
            **self.choice.columns,
            "where": [table.find(name) for name in outline.values.get("customers.where", ())],
        }
        columns = []
        for column, title in table.titles.items():
            example = next((text(cell) for row in table.rows if (cell := row.at(column)) is not None), "")
            key = ", ".join(key for key, group in uses.items() if column in group)
            why = "" if key else "its header is not a known one" if example else "it is empty"
            columns.append(Column(title, example, key, why, table.label(column)))
        notes = [note.removeprefix(f"{table.grid.name}: ") for note in table.notes] + outline.notes
        order = list(outline.section())
        keys = sorted(outline.assumed, key=lambda key: order.index(key.split(".")[0]))
        assumed = [Assumption(key, outline.values[key], outline.assumed[key]) for key in keys]
        content = outline.yaml(f"An instance for {self._sheet.name}. Check each value marked {MARK}.")
        return Draft(
            path, [g.sheet for g in self._grids], table.grid.sheet, columns, assumed, [], notes, content
        )

    def _reference(self, path: Path) -> str:
        """Relative where the two files can move together."""
        try:
            relative = Path(os.path.relpath(path.absolute(), self._folder.resolve()))
        except ValueError:
            return path.absolute().as_posix()
        near = relative.parts.count("..") < 2 and (self._folder / relative).exists()
        return (relative if near else path.absolute()).as_posix()

    def _name_depot(self, row: Row) -> None:
        """By its id if that is its own; else its position is copied."""
        table, naming = self.choice.table, self.choice.naming()
        names = [name for c in naming if (name := text(row.at(c))) and tally(table.rows, c)[name] == 1]
        keys = self.choice.probe.keys(row)
        point = {} if names else {axis: keys[axis] for axis in ("lat", "lon", "x", "y") if axis in keys}
        if names or point:
            name = names[0] if names else travel.depot_name(self.choice.taken())
            self.outline.assume("depot", {"id": name, **point}, f"{table.grid.place(row)} is the depot")

    def _clock(self) -> Clock:
        values = self.outline.values
        start = clock_seconds(values["cycle_start"]) if "cycle_start" in values else None
        return Clock(self._hours.unit, start, values.get("period", OPEN_ENDED))

    def _read(self) -> CustomerSheet:
        spec = SheetSpec.model_validate(self.outline.section("customers"))
        depot = self.outline.values.get("depot", {}).get("id")
        sheet = customers_in(self.choice.table, spec, Cycle(self._clock()), depot)
        if not sheet.customers:
            raise InputError("there is a depot and no customer", sheet.file, remedy="Add a row for each")
        return sheet

    def _instance(self, sheet: CustomerSheet) -> Instance:
        """What is settled so far, unchecked, to measure trips on."""
        values, clock = self.outline.values, self._clock()
        depot = {key: value for key, value in (sheet.depot or {}).items() if key != "window"}
        depot |= values["depot"]
        given = self.outline.section("travel")
        travel_keys = {key: given[key] for key in given.keys() - set(MATRICES)}
        keys = {"period": clock.period, "time_unit": clock.unit, "vehicles": [], "travel": travel_keys}
        keys["cycle_start"] = values.get("cycle_start")
        return validate(Instance, Document(keys | {"depot": depot, "customers": sheet.customers}, sheet.file))

    def _by_coordinates(self) -> float:
        """Settles the depot and travel, and gives the time of the longest trip from the depot."""
        outline, sheet = self.outline, self._read()
        on_globe = "x" not in self.choice.columns
        axes = {"lat", "lon"} if on_globe else {"x", "y"}
        if any(not each.keys() >= axes for each in sheet.customers):
            raise self._no_travel("no customer has a position")
        if not ((sheet.depot or {}) | outline.values.get("depot", {})).keys() >= axes:
            known = outline.values.pop("depot", {})
            outline.assumed.pop("depot", None)
            fleet.listed_depot(self._grids, self.choice)
            if "depot" not in outline.values:
                travel.place_depot(outline, sheet.customers, self.choice.taken())
            outline.values["depot"] |= known
        outline.give("travel.speed", 1)
        if on_globe:
            outline.assume("travel.detour", travel.DETOUR, "roads against a straight line")
        self._assume_spread()
        reach = max(trip.length for trip in travel.trips(self._instance(sheet)))
        if on_globe:
            fleet.listed_speed(self._grids, self.choice)
        if "travel.speed" not in outline.remarks:
            on_clock = "cycle_start" in outline.values
            travel.usual_speed(outline, reach, self._hours.span(HOUR), on_globe=on_globe, on_clock=on_clock)
        return reach / float(outline.values["travel.speed"])

    def _assume_spread(self) -> None:
        low, high = travel.SPREAD
        self.outline.assume(
            "travel.spread", [low, high], f"a leg takes {low:.0%} to {high:.0%} of its usual time"
        )

    def _by_matrices(self) -> float:
        """As `_by_coordinates`, for a sheet without any."""
        outline, customers = self.outline, self._read().customers
        places = [each.get("place", each["id"]) for each in customers]
        found = find_matrices(self._sheet, self._grids, places, self._clock())
        if "typical" not in found:
            raise self._no_travel("no columns hold positions, and no matrix beside it fits its rows")
        for key in ("typical", "low", "high", "distance"):
            if matrix := found.get(key):
                file: Any = self._reference(matrix.path)
                value = file if matrix.sheet is None else {"file": file, "sheet": matrix.sheet}
                why = "going by its name" + ("" if key == "distance" else f", in {self._hours.unit}")
                outline.assume(f"travel.{key}", value, why)
        if "high" not in found:
            self._assume_spread()
        name = found["typical"].depot
        if "depot" not in outline.values:
            why = "the matrices' one place that is no customer" if name else "the matrices' first row"
            outline.assume("depot", {"id": name or "depot"}, why)
        elif name not in (None, outline.values["depot"]["id"]):
            outline.values["depot"]["place"] = name
        return found.get("high", found["typical"]).largest

    def _no_travel(self, cause: str) -> InputError:
        remedy = (
            "Add columns headed lat and lon (milkrun looks up no addresses), or put beside it a file "
            "such as times.csv with the travel times between the depot and these customers"
        )
        return InputError([self.choice.table.fault(self.choice.table.top, None, cause, remedy)])
