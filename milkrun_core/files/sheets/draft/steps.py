"""Builds the draft for a sheet, one decision after another."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from milkrun_core.files.document import Document, validate
from milkrun_core.files.sheets.cells.scales import HOUR
from milkrun_core.files.sheets.cells.times import face
from milkrun_core.files.sheets.customers import CustomerSheet, customers_in
from milkrun_core.files.sheets.customers.goods import unit_column
from milkrun_core.files.sheets.customers.windows import Cycle
from milkrun_core.files.sheets.draft.book import Book
from milkrun_core.files.sheets.draft.checks import check_rows, check_values
from milkrun_core.files.sheets.draft.depots import Depots
from milkrun_core.files.sheets.draft.fleet import find_fleet, give_vehicles
from milkrun_core.files.sheets.draft.fleet.sheet import FleetSheet
from milkrun_core.files.sheets.draft.keys import MARK, DraftKeys
from milkrun_core.files.sheets.draft.matrices import give_matrices
from milkrun_core.files.sheets.draft.orders.choice import Choice
from milkrun_core.files.sheets.draft.orders.columns import choose_columns
from milkrun_core.files.sheets.draft.orders.hours import SheetHours, read_hours
from milkrun_core.files.sheets.draft.orders.logs import judge_log
from milkrun_core.files.sheets.draft.orders.rows import choose_rows
from milkrun_core.files.sheets.draft.report import Assumption, Column, Draft
from milkrun_core.files.sheets.draft.shift import end_shift, start_cycle
from milkrun_core.files.sheets.draft.travel import DETOUR, SPREAD, quicken, trips, usual_speed
from milkrun_core.files.sheets.grid import text
from milkrun_core.files.sheets.headers import AXES
from milkrun_core.files.sheets.questions import DraftReply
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

    def __init__(self, source: Path, sheet: str | None, folder: Path, replies: Sequence[DraftReply]) -> None:
        self.keys = DraftKeys(replies)
        self._book = Book(source, self.keys.answers.get("customers.sheet", sheet), folder, self.keys)
        self.choice = Choice(self._book.table, self.keys)
        self._hours, self._own_fleet = SheetHours("min"), False
        self._sheet: CustomerSheet | None = None

    def complete(self, fleet_source: str | None = None) -> DraftKeys:
        """Settle everything but the number of vehicles. `fleet_source` is a sheet or a file of vehicles."""
        keys, choice = self.keys, self.choice
        keys.give("format", 1)
        keys.give("customers.file", self._book.reference(self._book.path))
        keys.assume("window_rule", "start", "service starts in the window; or `finish`")
        for key, (value, meaning) in _FOR_DISPATCHERS.items():
            keys.give(key, value, meaning)
        choose_columns(choice)
        judge_log(choice)
        rows, depot_row = choose_rows(choice, self._book.legend)
        depots = Depots(choice, depot_row)
        depots.from_sheet(self._book)
        fleet = find_fleet(self._book, choice, fleet_source)
        self._own_fleet = fleet is not None
        depots.from_fleet(fleet.bases() if fleet else {})
        shifts = depots.hours + (fleet.shifts if fleet else [])
        self._hours = hours = read_hours(choice, rows, depot_row, shifts)
        start_cycle(keys, hours, 0, shifts)
        longest = self._travel(depots, fleet)
        start_cycle(keys, hours, longest * SECONDS[hours.unit], shifts)
        sheet = self._read()
        instance = self._instance(sheet)
        if "travel.speed" in keys.assumed:
            quicken(keys, trips(instance), on_globe=instance.depot.lat is not None)
        end_shift(keys, instance, (sheet.depot or {}).get("window"), longest)
        if "cycle_start" in keys.values and depots.hours:
            keys.assumed.pop("vehicles.shift", None)
            keys.give("vehicles.shift", [face(end or 0) for end in depots.hours[0]], "the depot's hours")
        give_vehicles(choice, sheet.customers, fleet, hours, depots.ids)
        return keys

    def question(self, instance: Instance) -> None:
        """Ask about whatever is not read, and whatever is odd in the instance that the draft gave."""
        self._book.ask_about_sheets()
        sheet = self._read()
        check_rows(self.choice, sheet)
        check_values(self.choice, sheet, instance)
        self.keys.questions |= {each.key: each for each in sheet.questions()}

    def report(self, path: Path) -> Draft:
        """Return the account of the draft, which will be saved at `path`."""
        keys, choice, table, sheet = self.keys, self.choice, self.choice.table, self._sheet
        notes = [*(sheet.notes if sheet else table.notes), *keys.notes]
        order = list(keys.section())
        assumed = sorted(keys.assumed, key=lambda key: order.index(key.split(".")[0]))
        units = {table.label(column): choice.probe.amounts(column).unit for column in choice.loads()}
        return Draft(
            path=path,
            sheets=self._book.names,
            sheet=table.grid.sheet,
            columns=list(self._columns()),
            assumed=[Assumption(key, keys.values[key], keys.assumed[key]) for key in assumed],
            questions=list(keys.questions.values()),
            notes=list(dict.fromkeys(note.removeprefix(f"{table.grid.name}: ") for note in notes)),
            text=keys.yaml(f"An instance for {self._book.path.name}. Check each value marked {MARK}."),
            left_out=sheet.left_out if sheet else [],
            day=choice.day,
            loads={title: unit.name if unit else title for title, unit in units.items()},
            own_fleet=self._own_fleet,
        )

    def _columns(self) -> Iterator[Column]:
        table, spec = self.choice.table, self.choice.spec()
        uses: dict[str, Collection[int | None]] = dict(self.choice.columns)
        uses["unit"] = [unit_column(table, column) for column in self.choice.of("demand", "pickup")]
        uses |= {key: table.listed(getattr(spec, key)) for key in ("where", "without", "pickups")}
        if self._sheet:
            uses |= {key: self._sheet.columns[key] for key in self._sheet.columns.keys() - {*uses, "id"}}
            uses["day"] = self._sheet.unread.days
            ruled = {column for columns in uses.values() for column in columns}
            uses["status"] = set(self._sheet.unread.watched) - ruled
        for column, title in table.titles.items():
            example = text(next(iter(table.cells(column)), None))
            key = ", ".join(key for key, columns in uses.items() if column in columns)
            why = "ignored" if column in table.listed(spec.ignore) else "no key has this header"
            why = "" if key else why if example else "empty"
            yield Column(title, example, key, why, table.label(column))

    def _clock(self) -> Clock:
        values = self.keys.values
        start = clock_seconds(values["cycle_start"]) if "cycle_start" in values else None
        return Clock(self._hours.unit, start, values.get("period", OPEN_ENDED))

    def _read(self) -> CustomerSheet:
        table = self.choice.table
        spec = validate(SheetSpec, Document(self.keys.section("customers"), table.grid.file))
        depot = self.keys.values.get("depot", {}).get("id")
        sheet = customers_in(table, spec, Cycle(self._clock()), depot)
        if not sheet.customers:
            raise InputError("no row is left as a customer", sheet.file, remedy="Add a row for each order")
        self._sheet = sheet
        return sheet

    def _instance(self, sheet: CustomerSheet) -> Instance:
        """Return what is settled so far, unchecked, to measure trips on."""
        values, clock = self.keys.values, self._clock()
        depot = {key: value for key, value in (sheet.depot or {}).items() if key != "window"}
        depot |= values["depot"]
        travel = {key: value for key, value in self.keys.section("travel").items() if key not in MATRICES}
        data = {"period": clock.period, "time_unit": clock.unit, "cycle_start": values.get("cycle_start")}
        data |= {"vehicles": [], "travel": travel, "depot": depot, "customers": sheet.customers}
        return validate(Instance, Document(data, sheet.file), context=clock)

    def _travel(self, depots: Depots, fleet: FleetSheet | None) -> float:
        """Settle the depot and travel, and return the time of the longest drive from the depot."""
        keys, choice, sheet = self.keys, self.choice, self._read()
        on_map, on_globe = bool(choice.of(*AXES)), "x" not in choice.columns
        if on_map and on_globe:
            keys.give("length_unit", "km")
        if on_map:
            axes = {"lat", "lon"} if on_globe else {"x", "y"}
            if lacking := [n for n, each in enumerate(sheet.customers) if not each.keys() >= axes]:
                place = sheet.locate(lacking[0], min(axes))
                raise InputError("there is no position", sheet.file, place, "Give one")
            depots.place(sheet.customers, sheet.depot)
        found = give_matrices(choice, self._book, sheet, self._clock(), on_map=on_map)
        if "high" not in found:
            why = f"a leg takes {SPREAD[0]:.0%} to {SPREAD[1]:.0%} of its usual time"
            keys.assume("travel.spread", SPREAD, why)
        if found:
            return found.get("high", found["typical"]).largest
        if not on_map:
            remedy = (
                "Add columns headed lat and lon (milkrun looks up no addresses), or put beside it a file "
                "such as times.csv with the travel times between the depot and these customers"
            )
            unfit = [f"Sheet {name!r}: {why} " for name, why in self._book.unread.items() if why]
            remedy = "".join(unfit) + remedy
            raise sheet.table.error(
                "no columns hold positions, and no matrix beside it fits its rows", remedy
            )
        if on_globe:
            keys.assume("travel.detour", DETOUR, "roads against a straight line")
        reach = max(trip.length for trip in trips(self._instance(sheet)))
        if on_globe and fleet and (speed := fleet.speed()):
            keys.give("travel.speed", speed, f"km/h, from {fleet.source}")
        else:
            usual_speed(keys, reach, self._hours.span(HOUR), on_globe=on_globe)
        return reach / float(keys.values["travel.speed"])
