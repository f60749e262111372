"""Builds the outline of an instance for a sheet, one decision after another."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from milkrun_core.files.document import Document, validate
from milkrun_core.files.sheets.cells.times import face
from milkrun_core.files.sheets.customers import CustomerSheet, customers_in
from milkrun_core.files.sheets.customers.windows import Cycle
from milkrun_core.files.sheets.draft.book import Book
from milkrun_core.files.sheets.draft.depots import Depots
from milkrun_core.files.sheets.draft.doubts import ask_about_values
from milkrun_core.files.sheets.draft.fleet import find_fleet, give_vehicles
from milkrun_core.files.sheets.draft.fleet.sheet import Fleet
from milkrun_core.files.sheets.draft.matrices import give_matrices
from milkrun_core.files.sheets.draft.orders.choice import Choice
from milkrun_core.files.sheets.draft.orders.columns import choose_columns
from milkrun_core.files.sheets.draft.orders.hours import HOUR, Hours, read_hours
from milkrun_core.files.sheets.draft.orders.logs import judge_log
from milkrun_core.files.sheets.draft.orders.rows import choose_rows
from milkrun_core.files.sheets.draft.orders.unread import ask_about_columns, ask_about_rows
from milkrun_core.files.sheets.draft.outline import MARK, Outline
from milkrun_core.files.sheets.draft.report import Assumption, Column, Draft
from milkrun_core.files.sheets.draft.shift import end_shift, start_cycle
from milkrun_core.files.sheets.draft.travel import DETOUR, SPREAD, quicken, trips, usual_speed
from milkrun_core.files.sheets.grid import text
from milkrun_core.files.sheets.headers import AXES
from milkrun_core.files.sheets.spec import SheetSpec
from milkrun_core.model.clock import SECONDS, Clock, clock_seconds
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import MATRICES, Instance

OPEN_ENDED = 1e9
_FOR_DISPATCHERS = {
    "goods": ("dedicated", "an order stays on the vehicle that loaded it"),
    "on_reject": ("keep", "a customer whose request cannot be met is served on the old terms"),
    "on_late": ("serve", "an order that a delay makes late is still served"),
    "divert": (True, "a vehicle on its way may be sent elsewhere"),
}


class Drafter:
    """Drafts the instance that will lie in `folder`, for the orders in the file `source`."""

    def __init__(self, source: Path, sheet: str | None, folder: Path, answers: Mapping[str, Any]) -> None:
        self.outline = Outline(answers)
        self._book = Book(source, answers.get("customers.sheet", sheet), folder, self.outline)
        self.choice = Choice(self._book.table, self.outline)
        self._hours, self._notes = Hours("min"), self._book.table.notes

    def complete(self, fleet_source: str | None = None) -> Outline:
        """Settle everything but the number of vehicles. `fleet_source` is a sheet or a file of vehicles."""
        outline, choice = self.outline, self.choice
        outline.give("format", 1)
        outline.give("customers.file", self._book.reference(self._book.path))
        outline.assume("window_rule", "start", "service starts in the window; or `finish`")
        for key, (value, meaning) in _FOR_DISPATCHERS.items():
            outline.give(key, value, meaning)
        choose_columns(choice)
        judge_log(choice)
        rows, depot_row = choose_rows(choice, self._book.legend)
        depots = Depots(choice, depot_row)
        depots.from_sheet(self._book)
        fleet = find_fleet(self._book, choice, fleet_source)
        depots.from_fleet(fleet.bases() if fleet else {})
        shifts = depots.hours + (fleet.shifts if fleet else [])
        self._hours = hours = read_hours(choice, rows, depot_row, shifts)
        start_cycle(outline, hours, 0)
        longest = self._travel(depots, fleet)
        start_cycle(outline, hours, longest * SECONDS[hours.unit])
        sheet = self._read()
        instance = self._instance(sheet)
        if "travel.speed" in outline.assumed:
            quicken(outline, trips(instance), on_globe=instance.depot.lat is not None)
        end_shift(outline, instance, (sheet.depot or {}).get("window"), longest)
        if "cycle_start" in outline.values and depots.hours:
            outline.assumed.pop("vehicles.shift", None)
            outline.give("vehicles.shift", [face(end or 0) for end in depots.hours[0]], "the depot's hours")
        give_vehicles(choice, sheet.customers, fleet, hours, depots.ids)
        return outline

    def question(self, instance: Instance) -> None:
        """Ask about whatever is odd in the instance that the outline gave."""
        self._book.ask_about_sheets()
        ask_about_columns(self.choice)
        sheet = self._read()
        ask_about_rows(self.choice, sheet.rows)
        ask_about_values(self.choice, sheet, instance)

    def report(self, path: Path) -> Draft:
        """Return the account of the draft, which will be saved at `path`."""
        outline, choice, table = self.outline, self.choice, self.choice.table
        uses = dict(choice.columns)
        with suppress(InputError):  # An answer may name a column that is not there.
            uses |= choice.other_uses()
        columns = []
        for column, title in table.titles.items():
            example = text(next(iter(table.cells(column)), None))
            key = ", ".join(key for key, group in uses.items() if column in group)
            why = choice.reasons.get(column, "no key is known by this header") if example else "it is empty"
            columns.append(Column(title, example, key, "" if key else why, table.label(column)))
        notes = [note.removeprefix(f"{table.grid.name}: ") for note in (*self._notes, *outline.notes)]
        notes = [note for note in notes if not note.startswith("columns not read")]
        notes += [f"sheet {name!r} is not read: {why}" for name, why in self._book.reasons.items()]
        order = list(outline.section())
        keys = sorted(outline.assumed, key=lambda key: order.index(key.split(".")[0]))
        assumed = [Assumption(key, outline.values[key], outline.assumed[key]) for key in keys]
        content = outline.yaml(f"An instance for {self._book.path.name}. Check each value marked {MARK}.")
        notes, questions = list(dict.fromkeys(notes)), outline.questions()
        return Draft(path, self._book.names, table.grid.sheet, columns, assumed, questions, notes, content)

    def _clock(self) -> Clock:
        values = self.outline.values
        start = clock_seconds(values["cycle_start"]) if "cycle_start" in values else None
        return Clock(self._hours.unit, start, values.get("period", OPEN_ENDED))

    def _read(self) -> CustomerSheet:
        table = self.choice.table
        spec = validate(SheetSpec, Document(self.outline.section("customers"), table.grid.file))
        depot = self.outline.values.get("depot", {}).get("id")
        sheet = customers_in(table, spec, Cycle(self._clock()), depot)
        if not sheet.customers:
            raise InputError("no row is left as a customer", sheet.file, remedy="Add a row for each order")
        self._notes = sheet.notes
        return sheet

    def _instance(self, sheet: CustomerSheet) -> Instance:
        """Return what is settled so far, unchecked, to measure trips on."""
        values, clock = self.outline.values, self._clock()
        depot = {key: value for key, value in (sheet.depot or {}).items() if key != "window"}
        depot |= values["depot"]
        travel = {key: value for key, value in self.outline.section("travel").items() if key not in MATRICES}
        keys = {"period": clock.period, "time_unit": clock.unit, "cycle_start": values.get("cycle_start")}
        keys |= {"vehicles": [], "travel": travel, "depot": depot, "customers": sheet.customers}
        return validate(Instance, Document(keys, sheet.file), context=clock)

    def _travel(self, depots: Depots, fleet: Fleet | None) -> float:
        """Settle the depot and travel, and return the time of the longest drive from the depot."""
        outline, choice, sheet = self.outline, self.choice, self._read()
        on_map, on_globe = bool(choice.of(*AXES)), "x" not in choice.columns
        if on_map:
            axes = {"lat", "lon"} if on_globe else {"x", "y"}
            if lacking := [n for n, each in enumerate(sheet.customers) if not each.keys() >= axes]:
                place = sheet.locate(lacking[0], min(axes))
                raise InputError("there is no position", sheet.file, place, "Give one")
            depots.place(sheet.customers, sheet.depot)
        found = give_matrices(choice, self._book, sheet, self._clock(), on_map=on_map)
        if "high" not in found:
            why = f"a leg takes {SPREAD[0]:.0%} to {SPREAD[1]:.0%} of its usual time"
            outline.assume("travel.spread", SPREAD, why)
        if found:
            return found.get("high", found["typical"]).largest
        if not on_map:
            remedy = (
                "Add columns headed lat and lon (milkrun looks up no addresses), or put beside it a file "
                "such as times.csv with the travel times between the depot and these customers"
            )
            raise sheet.table.error(
                "no columns hold positions, and no matrix beside it fits its rows", remedy
            )
        if on_globe:
            outline.assume("travel.detour", DETOUR, "roads against a straight line")
        reach = max(trip.length for trip in trips(self._instance(sheet)))
        if on_globe and fleet and (speed := fleet.speed()):
            outline.give("travel.speed", speed, f"km/h, from {fleet.source}")
        else:
            usual_speed(outline, reach, self._hours.span(HOUR), on_globe=on_globe)
        return reach / float(outline.values["travel.speed"])
