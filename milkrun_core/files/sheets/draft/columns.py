"""Chooses columns where the headers leave a choice, or say nothing."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from statistics import median

from milkrun_core.files.sheets.customers.columns import passed_over, recognise
from milkrun_core.files.sheets.customers.kinds import collects
from milkrun_core.files.sheets.customers.positions import looks_swapped
from milkrun_core.files.sheets.customers.reader import RowReader
from milkrun_core.files.sheets.customers.windows import Cycle
from milkrun_core.files.sheets.draft.outline import Outline, one_or_all
from milkrun_core.files.sheets.grid import Cell, text
from milkrun_core.files.sheets.headers.words import NAMINGS
from milkrun_core.files.sheets.numbers import CellError, TwoWays, is_number
from milkrun_core.files.sheets.table import Table
from milkrun_core.files.sheets.times import clock_cell, window_ends
from milkrun_core.model.clock import Clock

SAMPLE = 200


class Choice:
    """The columns of each key, kept in step with the outline's `columns`."""

    def __init__(self, table: Table, outline: Outline) -> None:
        self.table, self.outline = table, outline
        self.columns: dict[str, list[int]] = {}
        self.probe = RowReader(table, self.columns, Cycle(Clock("min", 0)), decimal=".")

    def assign(self, key: str, columns: list[int], why: str = "") -> None:
        """Gives a key its columns, or none; `why` makes it an assumption."""
        if (name := f"customers.columns.{key}") in self.outline.answers:
            titles = self.outline.answers[name] or []
            columns = [self.table.find(title) for title in ([titles] if isinstance(titles, str) else titles)]
        self.columns.pop(key, None)
        self.columns.update({key: columns} if columns else {})
        value = one_or_all([self.table.label(column) for column in columns]) if columns else None
        (self.outline.assume if why else self.outline.give)(f"customers.columns.{key}", value, why)

    def free(self) -> list[int]:
        """The columns that hold something and have no key."""
        used = {column for group in self.columns.values() for column in group}
        return [column for column in self.table.titles if column not in used and self.table.cells(column)]

    def values(self, column: int, how: Callable[[int, Cell], object]) -> list[object]:
        """The first cells of a column as `how` reads them; none unless it can read most of them."""
        cells, found = self.table.cells(column)[:SAMPLE], []
        for cell in cells:
            with suppress(CellError):
                found.append(how(column, cell))
        return found if 2 * len(found) > len(cells) else []

    def naming(self) -> list[int]:
        """The column, if any, in which the depot's id marks the depot's row."""
        return (self.columns.get("id") or self.columns.get("name", []))[:1]

    def taken(self) -> set[str]:
        """The ids that a depot which has no row must keep clear of."""
        numbers = () if "id" in self.columns else map(str, range(len(self.table.rows) + 1))
        return {*numbers, *(text(cell) for column in self.naming() for cell in self.table.cells(column))}

    def names(self, columns: list[int]) -> str:
        """The headers, for a remark."""
        return ", ".join(repr(self.table.titles[column]) for column in columns)


def choose_columns(table: Table, outline: Outline) -> Choice:
    """Settles every key: by its header where that is enough, else by what the columns hold."""
    choice, layout = Choice(table, outline), recognise(table, {})
    for key, columns in (layout.columns | layout.rivals).items():
        fit = [column for column in columns if _fits(choice, key, column)]
        if key == "demand" and len(set(map(collects, (table.titles[column] for column in fit)))) > 1:
            kept = [column for column in fit if not collects(table.titles[column])]
            choice.assign(key, kept, "only the deliveries: a round cannot also collect")
        elif not any(map(table.cells, fit)):
            unfit = [column for column in columns if table.cells(column)]
            choice.assign(key, [], f"{choice.names(unfit)} holds no usable `{key}`" if unfit else "")
        elif key == "demand" and len(fit) > 1:
            choice.assign(key, fit, "each of these is a limit on the load")
        elif key in layout.rivals and len(fit) > 1:
            choice.assign(key, fit[:1], f"it could also be {choice.names(fit[1:])}")
        elif key == "service" and (others := passed_over(table, layout.used(), key)):
            choice.assign(key, fit, f"it could also be {choice.names(others)}")
        else:
            choice.assign(key, fit, "a higher number is served first" if key == "priority" else "")
    for name in outline.answers:
        if name.startswith("customers.columns."):
            choice.assign(name.rpartition(".")[2], [])
    _choose_position(choice)
    _choose_by_content(choice)
    if "demand" not in choice.columns and "customers.columns.demand" not in outline.assumed:
        choice.assign("demand", [], "no column is the demand, so loads have no limit")
    _choose_decimal(choice)
    return choice


def _fits(choice: Choice, key: str, column: int) -> bool:
    probe, cells = choice.probe, choice.table.cells(column)
    if key in ("priority", "split"):
        return len(choice.values(column, probe.positive)) == len(cells[:SAMPLE])
    how: Callable[[int, Cell], object] | None = {
        "demand": lambda column, cell: is_number(cell) or probe.amount(column, cell),
        "service": probe.duration,
        "opens": probe.moment,
        "closes": probe.moment,
        "window": lambda column, cell: [probe.moment(column, end) for end, _ in window_ends(cell)],
        "coordinates": probe.point,
    }.get(key)
    return how is None or not cells or bool(choice.values(column, how))


def _degrees(choice: Choice, column: int) -> float | None:
    """The middle of a column that looks like degrees within one region."""
    values = [value for value in choice.values(column, choice.probe.degrees) if isinstance(value, float)]
    precise = sum(round(value, 2) != value for value in values)
    if not values or 3 * precise < 2 * len(values) or abs(middle := median(values)) > 180:
        return None
    return middle if median(abs(value - middle) for value in values) < min(2, abs(middle) + 1) else None


def _choose_position(choice: Choice) -> None:
    columns = choice.columns
    if "x" in columns and "y" in columns:
        x, y = columns["x"], columns["y"]
        if _degrees(choice, x[0]) is not None and _degrees(choice, y[0]) is not None:
            for plane, globe, axis in (("x", "lon", x), ("y", "lat", y)):
                choice.assign(plane, [])
                choice.assign(globe, axis, f"{choice.names(axis)} looks like degrees")
    elif "coordinates" not in columns and not {"lat", "lon"} <= columns.keys():
        free = [c for c in choice.free() if _degrees(choice, c) is not None]
        missing = [key for key in ("lat", "lon") if key not in columns]
        if len(missing) == 2:
            free = next(([column, column + 1] for column in free if column + 1 in free), [])
        for key, column in zip(missing, free, strict=False):
            choice.assign(key, [column], f"{choice.names([column])} looks like degrees")
    if {"lat", "lon"} <= columns.keys():
        lat, lon = columns["lat"], columns["lon"]
        middle = _degrees(choice, lat[0]), _degrees(choice, lon[0])
        if middle[0] is not None and middle[1] is not None and looks_swapped((middle[0], middle[1]), None):
            place = choice.table.place(choice.table.rows[0], lat[0])
            choice.assign("lat", lon, f"latitude and longitude look swapped, as in {place}")
            choice.assign("lon", lat)
    if "place" in columns and columns.keys() & {"lat", "x", "coordinates"}:
        choice.assign("place", [])


def _choose_by_content(choice: Choice) -> None:
    table, columns = choice.table, choice.columns
    if not columns.keys() & {"opens", "closes", "window"}:

        def on_clock(column: int) -> bool:
            moments = [clock_cell(cell) for cell in table.cells(column)[:SAMPLE]]
            return all(moments) and max(moment.value for moment in moments if moment) > 3 * 3600

        timed = [column for column in choice.free() if on_clock(column)]
        ranged = [c for c in choice.free() if ":" in text(table.cells(c)[0]) and _fits(choice, "window", c)]
        if len(timed) in (2, 4):
            choice.assign("opens", timed[::2], "these hold times of day")
            choice.assign("closes", timed[1::2], "these hold times of day")
        elif ranged:
            choice.assign("window", ranged[:1], "it holds ranges of times")
    for key, units in (("demand", NAMINGS["demand"].sure), ("service", {"min"})):
        found = [c for c in choice.free() if table.headers[c].unit in units and _fits(choice, key, c)]
        if found and key not in columns and not table.headers[found[0]].ranks:
            choice.assign(key, found[:1], f"going by the unit of {choice.names(found[:1])}")
    if not columns.keys() & {"id", "name"}:
        for column in choice.free()[:1]:
            if len(set(map(text, table.cells(column)))) == len(table.rows):
                choice.assign("id", [column], "it differs in every row")


def _choose_decimal(choice: Choice) -> None:
    table = choice.table
    for key in ("demand", "service", "x", "y", "opens", "closes", "priority", "split"):
        for column in choice.columns.get(key, ()):
            read = table.numbers(column)
            for row in table.rows:
                try:
                    read(row.at(column) or 0)
                except TwoWays as error:
                    comma = table.grid.separator == ";" or "," in table.marks
                    why = f"in {table.place(row, column)}, {error.cause}"
                    choice.outline.assume("customers.decimal", "," if comma else ".", why)
                    return
                except CellError:
                    continue
