"""Reads the vehicles from a sheet of them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from milkrun_core.files.sheets.cells.dates import date_in, same_day, weekday
from milkrun_core.files.sheets.cells.numbers import is_number
from milkrun_core.files.sheets.cells.scales import HOUR
from milkrun_core.files.sheets.cells.times import face
from milkrun_core.files.sheets.cells.units import UNITS, Unit, convert, split_unit, without_currency
from milkrun_core.files.sheets.customers.kinds import is_off, listing, tally
from milkrun_core.files.sheets.draft.fleet.capacity import capacities
from milkrun_core.files.sheets.draft.fleet.columns import FleetColumns
from milkrun_core.files.sheets.draft.keys import one_or_all
from milkrun_core.files.sheets.draft.orders.choice import TIMES, Choice
from milkrun_core.files.sheets.draft.orders.hours import ClockColumns, SheetHours, Span
from milkrun_core.files.sheets.grid import Cell, Row, squash
from milkrun_core.files.sheets.headers import AXES
from milkrun_core.files.sheets.table import SheetTable
from milkrun_core.files.sheets.words import DAYS, NO, words_of
from milkrun_core.model.clock import DAY, SECONDS
from milkrun_core.model.errors import InputError

Entry = dict[str, Any]
_CENTS = {"p", "pence", "ct", "cent", "cents"}


class FleetSheet:
    """A sheet of vehicles, read for the orders of `choice`."""

    def __init__(self, table: SheetTable, choice: Choice) -> None:
        self._table, self._choice, self._keys = table, choice, choice.keys
        self._columns = FleetColumns(table, choice)
        self._reader, self.source = self._columns.reader, table.grid.title
        self.rows = self._on_duty()
        self._shifts, self._bare = self._spans("")
        self.has_shifts = len(self._shifts) == len(self.rows)
        self._breaks = self._spans("break_")[0]

    @property
    def shifts(self) -> list[Span]:
        """The working hours that the sheet gives on the clock."""
        return [] if self._bare else list(self._shifts.values())

    def _text(self, row: Row, key: str) -> str:
        return row.first(self._columns.of(key))

    def _read(self, row: Row, key: str, how: Callable[[int, Cell], Any]) -> Any:
        return self._reader.read(row, next(iter(self._columns.of(key)), None), how)

    def _on_duty(self) -> list[Row]:
        """Return the rows of the vehicles that can go out on the day of the orders."""
        rows = self._of_the_day()
        off = [row for row in rows if self._is_off(row)]
        if off and len(off) < len(rows):
            names = ", ".join(f"{self._text(row, 'id')} in row {row.number}" for row in off[:5])
            self._keys.notes.append(f"on {self.source}, vehicles that cannot go out are left out: {names}")
            rows = [row for row in rows if row not in off]
        for column in self._columns.of("status"):
            counts = tally(rows, column)
            if len(counts) > 1 or any(map(self._is_off, rows)):
                held = f"{self._table.titles[column]!r} holds {listing(counts)}"
                self._columns.ask("status", f"Can every vehicle go out? All are read, though {held}.")
        if hidden := [row for row in rows if row.number in self._table.grid.folded]:
            self._columns.ask(
                "hidden", f"Does the vehicle in hidden row {hidden[0].number} go out? It is read."
            )
        return rows

    def _is_off(self, row: Row) -> bool:
        status, struck = self._text(row, "status"), row.number in self._table.grid.struck
        return is_off(status) or squash(status) in NO or self._text(row, "count") == "0" or struck

    def _of_the_day(self) -> list[Row]:
        rows, day = self._table.rows, self._choice.day or self._choice.table.grid.sheet
        days = list(dict.fromkeys(filter(None, (date_in(self._text(row, "date")) for row in rows))))
        named = {DAYS.get(word) for word in words_of(day)} | {weekday(day)}
        named.discard(None)
        own = [d for d in days if same_day(d, day) or named & {DAYS.get(word) for word in words_of(d)}]
        if not own and (len(days) > 1 or (days and (named or self._choice.day))):
            self._columns.ask("day", f"Which day's vehicles go out? Those of {days[0]} are read.")
        return [row for row in rows if date_in(self._text(row, "date")) in ("", *(own or days[:1]))]

    def _spans(self, prefix: str) -> tuple[dict[int, Span], bool]:
        """Return each row's shift or break in seconds, and whether they count from the cycle's start."""
        groups = {key: self._columns.of(prefix + key) for key in TIMES}
        on_globe = bool(self._choice.of("lat", "coordinates"))
        clock = ClockColumns(self._table, groups, self.rows, daily=on_globe)
        scale = clock.settle(self._keys, "fleet.units")
        reader = clock.reader(scale)
        hours = ((row, a, b) for row in self.rows for _, a, b in reader.hours(row))
        spans = {row.number: (a and a.value, b and b.value) for row, a, b in hours}
        self._reader.faults += reader.faults
        early = any(start is not None and start < 4 * HOUR for start, _ in spans.values())
        return spans, scale in SECONDS and (early or not on_globe)

    def _amount(self, row: Row, key: str, *usual: str) -> tuple[float, Unit] | None:
        """Return a number with its unit. Where none is named, ask which of the `usual` units it is."""

        def read(column: int, cell: Cell) -> tuple[float, Unit]:
            bare, own = split_unit(cell)
            unit = own or self._columns.unit(column, usual)
            return self._reader.number(column, without_currency(bare)), unit

        found: tuple[float, Unit] | None = self._read(row, key, read)
        return found if found and found[0] else None

    def _seconds(self, row: Row, key: str, most_hours: float) -> float:
        """Return a length of time. Only one unit makes a bare number a likely one of up to `most_hours`."""

        def read(column: int, cell: Cell) -> float:
            value = self._reader.duration(column, cell)
            if not is_number(cell) or self._table.headers[column].time_unit:
                return value
            if value < 1 and round(value, 2) != value:
                return value * DAY
            return value * next((size for size in (HOUR, 60) if value * size <= most_hours * HOUR), 1)

        return self._read(row, key, read) or 0

    def speed(self) -> float | None:
        """Return the least speed in km/h, if the sheet gives any."""
        given = filter(None, (self._amount(row, "speed", "km/h", "mph") for row in self.rows))
        speeds = sorted({round(convert(value, unit, UNITS["kmh"]), 3) for value, unit in given})
        if len(speeds) > 1:
            least = f"All vehicles get the least, {speeds[0]:g} km/h."
            self._columns.ask("speeds", f"Should the speeds differ? {least} A `profile` gives another.")
        return next(iter(speeds), None)

    def bases(self) -> dict[int, Entry]:
        """Return the position of each row that has one."""
        reader = self._columns.reader_of(*AXES)
        return {row.number: point for row in self.rows if len(point := reader.keys(row)) == 2}

    def entries(self, hours: SheetHours, orders: list[Entry], depots: dict[str, str]) -> list[Entry]:
        """Return the vehicles. `depots` gives the id of each depot by any of its names, squashed."""
        room = capacities(self._choice, self._columns, self.rows, orders)
        skilled = self._columns.reader_of("skills")
        entries: dict[str, Entry] = {}
        for row in self.rows:
            name = self._text(row, "id") or "van"
            if name in entries:
                name = f"{name}.{row.number}"
            count = self._read(row, "count", self._reader.number)
            entry = {
                "count": None if count == 1 else count,
                "capacity": one_or_all(room[row.number]),
                "shift": self._shift(row, hours),
                **self._depots(row, depots),
                "skills": skilled.keys(row).get("skills"),
                "trips": self._read(row, "trips", self._reader.number),
                "max_stops": self._read(row, "max_stops", self._reader.number),
                "max_duration": hours.span(self._seconds(row, "max_duration", 24)),
                "max_driving": hours.span(self._seconds(row, "max_driving", 24)),
                "breaks": self._break(row, hours),
                "fixed_cost": self._read(row, "fixed_cost", self._price),
                "time_cost": self._rate(row, "time_cost", "h", "min"),
                **self._by_length(row),
            }
            entries[name] = {"id": name} | {key: value for key, value in entry.items() if value}
        if self._reader.faults:
            raise InputError(self._reader.faults)
        self._columns.account()
        return list(entries.values())

    def _price(self, column: int, cell: Cell) -> float:
        cents = _CENTS.intersection(words_of(self._table.titles[column]))
        return self._reader.number(column, without_currency(cell)) / (100 if cents else 1)

    def _rate(self, row: Row, key: str, *usual: str) -> str | None:
        if price := self._read(row, key, self._price):
            return f"{_plain(price)} per {self._columns.unit(self._columns.of(key)[0], usual).name}"
        return None

    def _by_length(self, row: Row) -> Entry:
        """Return the rate and the limit that count in lengths, if the draft's travel has any."""
        values, keys = self._keys.values, ("max_distance", "distance_cost")
        if "travel.typical" in values and "travel.distance" not in values:
            for column in self._columns.of(*keys):
                why = "Travel has only times, so it is not read. It needs a `distance` matrix."
                self._columns.ask(f"length {column}", f"Does {self._table.titles[column]!r} matter? {why}")
            return {}
        if "length_unit" not in values:  # The points lie on a plane, whose unit the sheet shares.
            return {key: self._read(row, key, self._price) for key in keys}
        most = self._amount(row, "max_distance", "km", "mi", "m")
        rate = self._rate(row, "distance_cost", "km", "mi")
        return {"max_distance": most and f"{_plain(most[0])} {most[1].name}", "distance_cost": rate}

    def _time(self, seconds: float, hours: SheetHours) -> str | float:
        return hours.span(seconds) if self._bare else face(seconds).replace("00:00+1d", "24:00")

    def _shift(self, row: Row, hours: SheetHours) -> list[Any] | None:
        usual = self._keys.values.get("vehicles.shift")
        if row.number not in self._shifts:
            return usual
        start, end = self._shifts[row.number]
        longest = self._seconds(row, "max_duration", 24)
        if start is not None and end is None and longest:
            end = start + longest
        ends = zip((start, end), usual or (0, self._keys.values["period"]), strict=True)
        return [other if own is None else self._time(own, hours) for own, other in ends]

    def _break(self, row: Row, hours: SheetHours) -> list[Entry]:
        """Read a break that is given by a window and a length, by a start and an end, or by a length."""
        length = self._seconds(row, "break", 2)
        first, last = self._breaks.get(row.number, (None, None))
        if self._text(row, "rest_after"):
            titles = " and ".join(
                repr(self._table.titles[c]) for c in self._columns.of("rest_after", "break")
            )
            why = "milkrun cannot plan a rest after a time of driving, so no break is planned"
            self._columns.ask("rest", f"Can the rest in {titles} be a break at a set time? {why}.")
            return []
        if not length and first is not None and last is not None:
            length, last = (last - first) % DAY, first
        ends = [end for end in (first, last) if end is not None]
        if length and not ends:
            start, end = self._shifts.get(row.number, (None, None))
            if start is not None and end is not None:
                ends = [start + (end - start) % DAY * share // 900 * 900 for share in (1 / 3, 2 / 3)]
            where = "It is put in the middle third of the shift." if ends else "It is left out."
            self._columns.ask("break", f"When is the break taken? {where}")
        elif ends and not length:
            self._columns.ask("break", "How long is the break? It is left out.")
        if not (length and ends):
            return []
        return [{"window": [self._time(ends[n], hours) for n in (0, -1)], "duration": hours.span(length)}]

    def _depots(self, row: Row, depots: dict[str, str]) -> Entry:
        found = {"start": depots.get(f"row {row.number}")}
        for key in ("start", "end", "reload_at"):
            if name := self._text(row, key):
                found[key] = depots.get(squash(name)) or found.get(key)
                if not found[key]:
                    question = f"Is {name!r} the depot? It is read so. If not, list it under `depots`."
                    self._columns.ask(f"place {name}", question)
        return found if len(set(depots.values())) > 1 else {}


def _plain(number: float) -> str:
    return f"{number:.8f}".rstrip("0").rstrip(".")
