"""Builds the outline of an instance for a sheet, one decision after another."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from milkrun_core.files import limits
from milkrun_core.files.sheets.customers import CustomerSheet, customers_in
from milkrun_core.files.sheets.grid import Grid, Row, text
from milkrun_core.files.sheets.spec import SheetSpec
from milkrun_core.files.sheets.table import Table
from milkrun_core.files.sheets.windows import Cycle
from milkrun_core.model.clock import SECONDS, Clock, clock_seconds
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.samples.draft import fleet, travel
from milkrun_core.samples.draft.columns import choose_columns
from milkrun_core.samples.draft.hours import HOUR, end_shift, read_hours, start_cycle
from milkrun_core.samples.draft.matrices import find_matrices
from milkrun_core.samples.draft.outline import Outline
from milkrun_core.samples.draft.rows import choose_rows

OPEN_ENDED = 1e9


class Drafter:
    """Drafts the instance that will lie in `folder`, for a `table` of the file `sheet`."""

    def __init__(
        self, sheet: Path, grids: Sequence[Grid], table: Table, folder: Path, outline: Outline
    ) -> None:
        self._sheet, self._grids, self._folder, self.outline = sheet, grids, folder, outline
        outline.give("format", 1)
        outline.give("customers.file", self._reference(sheet))
        self.choice = choose_columns(table, outline)
        self._rows, self._depot = choose_rows(self.choice)
        self._hours = read_hours(self.choice, self._rows)
        self._longest = 0.0

    def complete(self) -> CustomerSheet:
        """Settles everything but the number of vehicles, and gives the customers as they then read."""
        outline, hours = self.outline, self._hours
        outline.assume("window_rule", "start", "service starts in the window; or `finish`")
        outline.give("goods", "dedicated", "an order stays on the vehicle that loaded it")
        self._name_depot(self._depot)
        start_cycle(self.choice, hours, self._depot, 0)
        if self.choice.columns.keys() & {"lat", "x", "coordinates"}:
            self._by_coordinates()
        else:
            self._by_matrices()
        outline.assumed.pop("cycle_start", None)
        start_cycle(self.choice, hours, self._depot, min(self._longest * SECONDS[hours.unit], 6 * HOUR))
        sheet = self._read()
        instance = self._instance(sheet)
        if "travel.speed" in outline.values:
            travel.quicken(outline, travel.trips(instance), on_globe=instance.depot.lat is not None)
        ends = [instance.windows_of(each) for each in instance.customers]
        closes = [
            last[1] if last[1] < instance.period else last[0]
            for *_, last in ends
            if last[0] or last[1] < instance.period
        ]
        back = self._longest + max((each.service[-1] for each in instance.customers), default=0)
        end_shift(self.choice, hours, closes, (sheet.depot or {}).get("window"), back)
        if not fleet.listed_fleet(self._grids, self.choice):
            outline.give("vehicles.id", "van")
            fleet.usual_capacity(outline, instance)
            outline.assume("vehicles.count", min(math.ceil(len(ends) / 4), limits.VEHICLES), "")
        return sheet

    def _reference(self, path: Path) -> str:
        """Relative where the two files can move together."""
        try:
            relative = Path(os.path.relpath(path.absolute(), self._folder.resolve()))
        except ValueError:
            return path.absolute().as_posix()
        near = relative.parts.count("..") < 2 and (self._folder / relative).exists()
        return (relative if near else path.absolute()).as_posix()

    def _name_depot(self, row: Row | None) -> None:
        columns = self.choice.columns
        naming = (columns.get("id") or columns.get("name", []))[:1]
        if row is not None and naming and (name := text(row.at(naming[0]))):
            place = self.choice.table.grid.place(row)
            self.outline.assume("depot", {"id": name}, f"{place} is the depot")

    def _clock(self) -> Clock:
        values = self.outline.values
        start = clock_seconds(values["cycle_start"]) if "cycle_start" in values else None
        return Clock(self._hours.unit, start, values.get("period", OPEN_ENDED))

    def _read(self) -> CustomerSheet:
        spec = SheetSpec.model_validate(self.outline.section("customers"))
        depot = self.outline.values.get("depot", {}).get("id")
        return customers_in(self.choice.table, spec, Cycle(self._clock()), depot)

    def _instance(self, sheet: CustomerSheet) -> Instance:
        """What is settled so far, unchecked, to measure trips on."""
        values, clock = self.outline.values, self._clock()
        depot = {key: value for key, value in (sheet.depot or {}).items() if key != "window"} | values[
            "depot"
        ]
        travel_keys = {
            key: values[f"travel.{key}"] for key in ("speed", "detour", "spread") if f"travel.{key}" in values
        }
        keys = {"period": clock.period, "time_unit": clock.unit, "vehicles": [], "travel": travel_keys}
        return Instance.model_validate(keys | {"depot": depot, "customers": sheet.customers})

    def _by_coordinates(self) -> None:
        outline, sheet = self.outline, self._read()
        on_globe = "x" not in self.choice.columns
        axes = {"lat", "lon"} if on_globe else {"x", "y"}
        if not sheet.customers or any(not each.keys() >= axes for each in sheet.customers):
            raise self._no_travel("no customer has a position")
        if not (sheet.depot or {}).keys() >= axes:
            known = outline.values.pop("depot", {})
            outline.assumed.pop("depot", None)
            fleet.listed_depot(self._grids, self.choice, {each["id"] for each in sheet.customers})
            if "depot" not in outline.values:
                travel.place_depot(outline, sheet.customers)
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
        self._longest = reach / outline.values["travel.speed"]

    def _assume_spread(self) -> None:
        low, high = travel.SPREAD
        self.outline.assume(
            "travel.spread", [low, high], f"a leg takes {low:.0%} to {high:.0%} of its usual time"
        )

    def _by_matrices(self) -> None:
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
        self._longest = found.get("high", found["typical"]).largest

    def _no_travel(self, cause: str) -> InputError:
        remedy = (
            "Add columns headed lat and lon (milkrun looks up no addresses), or put beside it a file "
            "such as times.csv with the travel times between the depot and these customers"
        )
        return InputError([self.choice.table.fault(self.choice.table.top, None, cause, remedy)])
