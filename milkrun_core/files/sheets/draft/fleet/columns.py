"""Works out what the columns of a sheet of vehicles hold, and asks about the rest."""

from __future__ import annotations

from collections.abc import Sequence

from milkrun_core.files.sheets.cells.kinds import holds
from milkrun_core.files.sheets.cells.units import UNITS, Unit
from milkrun_core.files.sheets.cells.windows import holds_daytimes
from milkrun_core.files.sheets.customers.kinds import contents, tally
from milkrun_core.files.sheets.customers.reader import RowReader
from milkrun_core.files.sheets.customers.windows import Cycle
from milkrun_core.files.sheets.draft.orders.choice import Choice
from milkrun_core.files.sheets.draft.orders.hours import MIDNIGHT
from milkrun_core.files.sheets.grid import squash, text
from milkrun_core.files.sheets.headers import SURE, header, ranks
from milkrun_core.files.sheets.matching import Found, Layout, choose_best, match
from milkrun_core.files.sheets.questions import DraftAnswer
from milkrun_core.files.sheets.table import SheetTable
from milkrun_core.files.sheets.words import DEPOT, FLEET, says, words_of

_MEANINGS = {
    "id": "the vehicle's name",
    "count": "the number of vehicles",
    "capacity": "a capacity",
    "opens": "the start of the shift",
    "closes": "the end of the shift",
    "window": "the shift",
    "max_driving": "a limit on driving alone",
    "max_duration": "a limit on the whole route",
    "max_distance": "a limit on the distance",
    "max_stops": "a limit on the stops",
    "fixed_cost": "the cost of a vehicle that leaves",
    "skills": "what the vehicle can do",
}
_ALIKE = {"max_driving": "max_duration", "max_duration": "max_driving", "count": "id"}


def is_sideways(table: SheetTable) -> bool:
    """Whether a table has a row for each property of a vehicle, and not for each vehicle."""
    sides = [ranks(header(text(row.at(min(table.titles)))), "fleets") for row in table.rows[:20]]
    return any("capacity" in side and side["capacity"].tier == SURE for side in sides)


def is_fleet(table: SheetTable) -> bool:
    """Whether a table lists vehicles, going by the name of its sheet or by its headers."""
    if is_sideways(table):
        return False
    layout = match(table, "fleets", {})
    keys = {*layout.columns, *layout.rivals} - layout.unsure
    first = next(iter(table.titles.values()))
    looks = "capacity" in keys or (says(first, FLEET) and bool(keys - {"id", "lat", "lon", "x", "y"}))
    return says(table.grid.sheet, FLEET) or (looks and not says(table.grid.sheet, DEPOT))


class FleetColumns:
    """The columns of each key of a vehicle. The answers under `fleet` steer the choice."""

    def __init__(self, table: SheetTable, choice: Choice) -> None:
        self.table, self._keys = table, choice.keys
        self._mark = "," if table.grid.separator == ";" or "," in table.marks else "."
        self.reader = RowReader(table, {}, Cycle(MIDNIGHT), decimal=self._mark)
        self._ignored = table.listed(self._keys.values.get("fleet.ignore", ()))
        self._named = self._keys.headers_under("fleet.columns")
        layout = match(table, "fleets", self._named, ignored=self._ignored, choose=self._choose)
        self.columns, self._unfit = layout.columns, layout.unfit
        for key in layout.unsure - {"id", "capacity"}:
            self.confirm(key, self.columns[key][0])
        self._guess(choice)
        self._match_flags(choice)

    def _choose(self, layout: Layout, key: str, found: Found) -> None:
        if key == "opens":  # Over numbers, `Van` is the vehicle and not the Dutch for "from".
            vans = [c for c in found if self.table.headers[c].stem == "van"]
            found = {c: found[c] for c in found if c not in vans or holds_daytimes(self.table.cells(c))}
        if not found:
            return
        if key == "break" and all(holds_daytimes(self.table.cells(column)) for column in found):
            layout.columns.setdefault("break_opens", list(found)[:1])
        elif key in ("capacity", "skills"):
            layout.columns[key] = sorted(found, key=lambda column: found[column].tier)
        elif key != "count" or not self._is_serial(min(found, key=found.__getitem__), found):
            choose_best(layout, key, found)
            if rivals := layout.rivals.pop(key, None):  # The others stay unread, and so are asked about.
                layout.columns[key] = rivals[:1]

    def _is_serial(self, column: int, found: Found) -> bool:
        """Whether the numbers under a header such as `Number` name the vehicles, and do not count them."""
        numbers = [text(cell) for cell in self.table.cells(column)]
        counting = len(numbers) > 2 and numbers == [str(n + 1) for n in range(len(numbers))]
        return found[column].tier > SURE and (counting or min(map(len, numbers)) > 2)

    def _guess(self, choice: Choice) -> None:
        """Find the names, best as the orders use them, and take two columns of times for the shift."""
        table, free = self.table, self._free()
        wanted = {text(cell) for column in choice.of("vehicles") for cell in choice.table.cells(column)}
        used = [column for column in free if wanted and wanted <= set(map(text, table.cells(column)))]
        first = [column for column in free[:1] if column == min(table.titles) and "id" not in self.columns]
        if "id" not in self._named and (used or first):
            self.columns["id"] = (used or first)[:1]
        timed = [column for column in self._free() if holds_daytimes(table.cells(column))]
        if len(timed) == 2 and not self.of("opens", "closes", "window"):
            for key, column in zip(("opens", "closes"), timed, strict=True):
                self.columns[key] = [column]
                self.confirm(key, column)

    def _match_flags(self, choice: Choice) -> None:
        """Read as a skill each column of yes and no that the orders have too, such as `Tail lift`."""
        free = (*choice.free(), *choice.of("skills"))
        flags = {choice.table.headers[c].skill: c for c in free if choice.probe.is_flag(c)}
        for column in self._free():
            skill = self.table.headers[column].skill
            if skill in flags and self.reader.is_flag(column):
                self.columns.setdefault("skills", []).append(column)
                needs = list(dict.fromkeys([*choice.of("skills"), flags[skill]]))
                choice.assign("skills", needs, "a vehicle must have what an order needs")

    def of(self, *keys: str) -> list[int]:
        """Return the columns of these keys."""
        return [column for key in keys for column in self.columns.get(key, ())]

    def _free(self) -> list[int]:
        taken = {*self.of(*self.columns), *self._ignored}
        return [column for column in self.table.titles if column not in taken and self.table.cells(column)]

    def reader_of(self, *keys: str) -> RowReader:
        """Return a reader of the keys that a vehicle shares with an order. It adds to the same faults."""
        columns = {key: self.columns[key] for key in keys if key in self.columns}
        reader = RowReader(self.table, columns, Cycle(MIDNIGHT), decimal=self._mark)
        reader.faults = self.reader.faults
        return reader

    def ask(self, subject: str, question: str, *others: DraftAnswer) -> None:
        """Ask about the vehicles."""
        self._keys.ask(
            f"vehicles: {subject}", f"For the vehicles in {self.table.grid.title}: {question}", *others
        )

    def _as(self, key: str, column: int) -> DraftAnswer:
        label = self.table.label(column)
        changes: dict[str, object] = {
            f"fleet.columns.{k}": None for k in self.columns if self.of(k) == [column]
        }
        beside = map(self.table.label, self.of(key) if key in ("capacity", "skills") else ())
        return DraftAnswer(f"It is {_meaning(key)}", changes | {f"fleet.columns.{key}": [*beside, label]})

    def confirm(self, key: str, column: int) -> None:
        """Ask whether a column, whose header does not settle it, gives a key."""
        label = self.table.label(column)
        others = [self._as(_ALIKE[key], column)] if key in _ALIKE else []
        otherwise = f", or {_meaning(_ALIKE[key])}" if key in _ALIKE else ""
        question = f"Is {label!r} {_meaning(key)}{otherwise}? It is read as `{key}`."
        if key not in self._named:
            self.ask(label, question, *others, DraftAnswer("Ignore it", {"fleet.ignore": [label]}))

    def stated(self, column: int, measure: str) -> Unit | None:
        """Return the unit of this measure that an answer or the header gives a column."""
        own, answered = self.table.headers[column], self._keys.values.get("fleet.units", {})
        words = [answered.get(self.table.label(column), ""), *words_of(own.title.replace("ourly", ""))]
        units = [UNITS.get(squash(words[0])), own.unit, *map(UNITS.get, words[1:])]
        return next((unit for unit in units if unit and unit.measure == measure), None)

    def unit(self, column: int, usual: Sequence[str]) -> Unit:
        """Return a column's unit. If none is stated, take the first of the `usual` ones, and ask."""
        first, label = UNITS[squash(usual[0])], self.table.label(column)
        if stated := self.stated(column, first.measure):
            return stated
        others = (DraftAnswer(f"It counts in {unit}", {"fleet.units": {label: unit}}) for unit in usual[1:])
        self.ask(f"unit of {label}", f"Does {label!r} count in {usual[0]}? It is read so.", *others)
        return first

    def account(self) -> None:
        """Say which column became which key, and ask about each other one."""
        table = self.table
        read = sorted((column, key) for key, columns in self.columns.items() for column in columns)
        meanings = ", ".join(f"{table.titles[column]!r} as {_meaning(key)}" for column, key in read)
        self._keys.notes += [f"{table.grid.title} gives the vehicles: {meanings}", *table.notes]
        for column in self._free():
            label, cells = table.label(column), table.cells(column)
            question = f"{label!r} is not read. It holds {contents(tally(table.rows, column))}."
            if column in self._unfit:
                question += f" They cannot be read as {_meaning(self._unfit[column])}."
            keys = ["id", "skills"]
            if holds_daytimes(cells) or holds("window", cells):
                keys = ["opens", "closes"] if holds_daytimes(cells) else ["window"]
            elif holds("quantity", cells):
                keys = ["capacity", "count", "max_duration", "max_driving", "max_distance", "fixed_cost"]
            self.ask(label, question, *(self._as(key, column) for key in keys))


def _meaning(key: str) -> str:
    return _MEANINGS.get(key, f"`{key}`")
