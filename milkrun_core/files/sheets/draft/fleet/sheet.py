"""Reads the vehicles from a sheet of them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from milkrun_core.files.sheets.cells.dates import date_in, same_day, weekday
from milkrun_core.files.sheets.cells.numbers import is_number
from milkrun_core.files.sheets.cells.times import face
from milkrun_core.files.sheets.cells.units import UNITS, Unit, convert, split_unit
from milkrun_core.files.sheets.customers.kinds import listing, tally
from milkrun_core.files.sheets.customers.reader import RowReader
from milkrun_core.files.sheets.customers.windows import Cycle
from milkrun_core.files.sheets.draft.fleet.capacity import capacities
from milkrun_core.files.sheets.draft.fleet.columns import fleet_columns
from milkrun_core.files.sheets.draft.orders.choice import TIMES, Choice
from milkrun_core.files.sheets.draft.orders.hours import HOUR, MIDNIGHT, Dial, Hours, Span
from milkrun_core.files.sheets.draft.orders.rows import is_off
from milkrun_core.files.sheets.draft.outline import one_or_all
from milkrun_core.files.sheets.grid import Cell, Row, squash, text
from milkrun_core.files.sheets.headers import AXES
from milkrun_core.files.sheets.labels import DAYS, NO, words_of
from milkrun_core.files.sheets.table import Table
from milkrun_core.model.clock import DAY, SECONDS
from milkrun_core.model.errors import InputError

Entry = dict[str, Any]
MILE = UNITS["mi"].size
_COUNTED, _TIMED = ("trips", "max_stops", "fixed_cost"), ("max_duration", "max_driving")
_SPOKEN = {"opens": "the shift's start", "closes": "the shift's end", "window": "shift", "date": "the day"}


class Fleet:
    """A sheet of vehicles, read for the orders of `choice`."""

    def __init__(self, table: Table, choice: Choice) -> None:
        self._table, self._choice, self._outline = table, choice, choice.outline
        self._columns = fleet_columns(table)
        self.source = f"sheet {table.grid.sheet!r}" if table.grid.sheet else table.grid.name
        mark = "," if table.grid.separator == ";" or "," in table.marks else "."
        self._reader = RowReader(table, {}, Cycle(MIDNIGHT), decimal=mark)
        self.rows = self._on_duty()
        self._match_flags()
        self._shifts, self._bare = self._spans("")
        self.has_shifts = len(self._shifts) == len(self.rows)
        self._breaks = self._spans("break_")[0]

    @property
    def shifts(self) -> list[Span]:
        """The working hours that the sheet gives on the clock."""
        return [] if self._bare else list(self._shifts.values())

    def _cell(self, row: Row, key: str) -> Cell:
        return row.at(self._columns[key][0]) if key in self._columns else None

    def _read(self, row: Row, key: str, how: Callable[[int, Cell], Any]) -> Any:
        return self._reader.read(row, self._columns.get(key, [None])[0], how)

    def _on_duty(self) -> list[Row]:
        """Return the rows of the vehicles that can go out on the day of the orders."""
        rows, day = self._table.rows, self._choice.day or self._choice.table.grid.sheet
        days = list(dict.fromkeys(filter(None, (date_in(self._cell(row, "date")) for row in rows))))
        named = {DAYS.get(word) for word in words_of(day)} | {weekday(day)}
        named.discard(None)
        if len(days) > 1 or (days and (named or self._choice.day)):
            own = [d for d in days if same_day(d, day) or named & {DAYS.get(word) for word in words_of(d)}]
            if not own:
                question = f"Which day's vehicles on {self.source} go out?"
                self._outline.ask(f"{question} Those of {days[0]} are read.")
            rows = [row for row in rows if date_in(self._cell(row, "date")) in ("", *(own or days[:1]))]
        off = [
            row
            for row in rows
            if is_off(status := text(self._cell(row, "status"))) or squash(status) in NO
            or text(self._cell(row, "count")) == "0" or row.number in self._table.grid.struck
        ]  # fmt: skip
        if off and len(off) < len(rows):
            names = ", ".join(f"{text(self._cell(row, 'id'))} in row {row.number}" for row in off[:5])
            self._outline.notes.append(f"on {self.source}, vehicles that cannot go out are left out: {names}")
            rows = [row for row in rows if row not in off]
        for column in self._columns.get("status", ()):
            if len(counts := tally(rows, column)) > 1:
                self._outline.ask(
                    f"Can every vehicle on {self.source} go out? All are read, though "
                    f"{self._table.titles[column]!r} holds {listing(counts)}. If not, correct `vehicles`."
                )
        return rows

    def _match_flags(self) -> None:
        """Read as a skill each column of yes and no that the orders have too, such as `Tail lift`."""
        choice = self._choice
        flags = {choice.table.headers[c].skill: c for c in choice.free() if choice.probe.is_flag(c)}
        for column, header in self._table.headers.items():
            if header.skill in flags and self._reader.is_flag(column) and not header.hints("status"):
                self._columns["skills"] = list(dict.fromkeys([*self._columns.get("skills", ()), column]))
                needs = [*choice.of("skills"), flags[header.skill]]
                choice.assign("skills", needs, "a vehicle must have what an order needs")

    def _spans(self, prefix: str) -> tuple[dict[int, Span], bool]:
        """Return each row's shift or break in seconds, and whether they count from the cycle's start."""
        groups = {key: self._columns.get(prefix + key, []) for key in TIMES}
        dial = Dial(self._table, groups, self.rows, daily=bool(self._choice.of("lat", "coordinates")))
        if dial.other:
            self._outline.ask(f"On {self.source}: {dial.doubt()} If that is wrong, correct `vehicles`.")
        reader = dial.reader(dial.unit)
        hours = ((row, a, b) for row in self.rows for _, a, b in reader.hours(row))
        spans = {row.number: (a and a.value, b and b.value) for row, a, b in hours}
        self._reader.faults += reader.faults
        early = any(start is not None and start < 4 * HOUR for start, _ in spans.values())
        return spans, dial.unit in SECONDS and (early or not self._choice.of("lat", "coordinates"))

    def _unit(self, key: str) -> Unit | None:
        header = self._table.headers[self._columns[key][0]]
        return header.unit or next(filter(None, map(UNITS.get, words_of(header.title))), None)

    def _amount(self, row: Row, key: str, unit: str) -> float | None:
        """Return a speed or a distance in `unit`, whichever unit its header or its cell names."""

        def read(column: int, cell: Cell) -> float:
            bare, own = split_unit(cell)
            return round(convert(self._reader.number(column, bare), own or self._unit(key), UNITS[unit]), 3)

        return self._read(row, key, read) or None

    def _length(self, row: Row, key: str, most_hours: float) -> float | None:
        """Return a length of time in seconds. A bare number is hours up to `most_hours`, else minutes."""

        def read(column: int, cell: Cell) -> float:
            value = self._reader.duration(column, cell)
            if is_number(cell) and not self._table.headers[column].time_unit:
                part_of_day = value < 1 and round(value, 2) != value
                return value * (DAY if part_of_day else HOUR if value <= most_hours else 60)
            return value

        return self._read(row, key, read) or None

    def speed(self) -> float | None:
        """Return the least speed in km/h, if the sheet gives any."""
        speeds = sorted({speed for row in self.rows if (speed := self._amount(row, "speed", "kmh"))})
        title = self._table.titles[self._columns["speed"][0]] if speeds else ""
        if speeds and is_number(self._cell(self.rows[0], "speed")) and not self._unit("speed"):
            self._outline.ask(
                f"Is {title!r} in km/h? It is read so.", "travel.speed", round(speeds[0] * MILE)
            )
        if len(speeds) > 1:
            self._outline.ask(
                f"The speeds on {self.source} differ, and all vehicles get the least, {speeds[0]:g} km/h. "
                "Should some be faster? Give those a `profile`."
            )
        return next(iter(speeds), None)

    def bases(self) -> dict[int, Entry]:
        """Return the position of each row that has one."""
        axes = {key: group for key, group in self._columns.items() if key in AXES}
        reader = RowReader(self._table, axes, Cycle(MIDNIGHT), decimal=".")
        return {row.number: point for row in self.rows if len(point := reader.keys(row)) == 2}

    def entries(self, hours: Hours, orders: list[Entry], depots: dict[str, str]) -> list[Entry]:
        """Return the vehicles. `depots` gives the id of each depot by any of its names, squashed."""
        columns = self._columns.get("capacity", [])
        room, used = capacities(self._choice, self._reader, columns, self.rows, orders)
        skilled = RowReader(self._table, {"skills": self._columns.get("skills", [])}, Cycle(MIDNIGHT))
        entries: dict[str, Entry] = {}
        for row in self.rows:
            name = text(self._cell(row, "id")) or "van"
            name = name if name not in entries else f"{name}.{row.number}"
            count = self._read(row, "count", self._reader.number)
            entry = {
                "count": None if count == 1 else count,
                "capacity": one_or_all(room[row.number]),
                "shift": self._shift(row, hours),
                **self._depots(row, depots),
                "skills": skilled.keys(row).get("skills"),
                **{key: self._read(row, key, self._reader.number) for key in _COUNTED},
                "max_distance": self._amount(row, "max_distance", "km"),
                **{key: hours.span(self._length(row, key, 24) or 0) for key in _TIMED},
                "breaks": self._break(row, hours),
                **self._rates(row, hours),
            }
            entries[name] = {"id": name} | {key: value for key, value in entry.items() if value}
        if self._reader.faults:
            raise InputError(self._reader.faults)
        self._account(used)
        return list(entries.values())

    def _time(self, seconds: float, hours: Hours) -> str | float:
        return hours.span(seconds) if self._bare else face(seconds).replace("00:00+1d", "24:00")

    def _shift(self, row: Row, hours: Hours) -> list[Any] | None:
        usual = self._outline.values.get("vehicles.shift")
        if row.number not in self._shifts:
            return usual
        ends = zip(self._shifts[row.number], usual or (0, self._outline.values["period"]), strict=True)
        return [other if own is None else self._time(own, hours) for own, other in ends]

    def _break(self, row: Row, hours: Hours) -> list[Entry]:
        """Read a break that is given by a window and a length, by a start and an end, or by a length."""
        length, (first, last) = self._length(row, "break", 2), self._breaks.get(row.number, (None, None))
        if not length and first is not None and last is not None:
            length, last = (last - first) % DAY, first
        if length and first is None and last is None:
            start, end = self._shifts.get(row.number, (None, None))
            if start is not None and end is not None:
                first, last = (start + (end - start) % DAY * share // 900 * 900 for share in (1 / 3, 2 / 3))
            where = "It is put in the middle third of the shift" if first else "It is left out"
            self._outline.ask(f"When is the break on {self.source} taken? {where}; give `breaks` a `window`.")
        ends = [self._time(end, hours) for end in (first, last) if end is not None]
        return [{"window": [ends[0], ends[-1]], "duration": hours.span(length)}] if length and ends else []

    def _rates(self, row: Row, hours: Hours) -> Entry:
        rates = {}
        for key in self._columns.keys() & {"distance_cost", "time_cost"}:
            words = set(words_of(self._table.titles[self._columns[key][0]]))
            if key == "time_cost":
                per = hours.span(60 if words & {"min", "minute"} else HOUR)
            else:
                per = MILE if words & {"mi", "mile", "miles"} else 1
            per *= 100 if words & {"p", "pence", "ct", "cent", "cents"} else 1
            rates[key] = float(f"{(self._read(row, key, self._reader.number) or 0) / per:.8g}")
        return dict(sorted(rates.items()))

    def _depots(self, row: Row, depots: dict[str, str]) -> Entry:
        found = {"start": depots.get(f"row {row.number}")}
        for key in ("start", "end", "reload_at"):
            if name := text(self._cell(row, key)):
                found[key] = depots.get(squash(name)) or found.get(key)
                names = {squash(text(self._cell(each, k))) for each in self.rows for k in ("start", "end")}
                names.discard("")
                if not found[key] and (len(names) > 1 or len(set(depots.values())) > 1):
                    self._outline.ask(
                        f"Where is {name!r}, which {self.source} names? The depot is used in its place. "
                        f"List it under `depots`, and give it as the vehicle's `{key}`."
                    )
        return found if len(set(depots.values())) > 1 else {}

    def _account(self, capacity: list[int]) -> None:
        """Say which column became which key, and ask about figures that are not read."""
        table = self._table
        keys = {c: key for key, group in (self._columns | {"capacity": capacity}).items() for c in group}
        meanings = {column: _SPOKEN.get(key, key.replace("break_", "break ")) for column, key in keys.items()}
        read = [f"{table.titles[column]!r} as {meaning}" for column, meaning in sorted(meanings.items())]
        unread = [column for column in table.titles if column not in keys and table.cells(column)]
        note = f"{self.source} gives the vehicles: {', '.join(read)}"
        names = ", ".join(repr(table.titles[column]) for column in unread)
        self._outline.notes += [note + f". No key of a vehicle matches {names}" * bool(unread), *table.notes]
        for column in unread:
            header, counts = table.headers[column], tally(self.rows, column)
            figures = all(value[0].isdigit() for value in counts if value)
            sorts = 1 < len(counts) < len(self.rows) or self._reader.is_flag(column)
            if (figures or sorts) and not header.ranks.keys() & {"id", "phone", "kind"}:
                question = f"Does {table.titles[column]!r} on {self.source} limit or price the vehicles?"
                self._outline.ask(f"{question} It is not read. If it does, add its key to `vehicles`.")
