"""Gives the vehicles a capacity for each dimension of the orders, in the orders' own units."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from milkrun_core.files.sheets.cells.units import UNITS, convert
from milkrun_core.files.sheets.customers.goods import Amounts
from milkrun_core.files.sheets.customers.reader import RowReader
from milkrun_core.files.sheets.draft.fleet.columns import FleetColumns
from milkrun_core.files.sheets.draft.orders.choice import Choice
from milkrun_core.files.sheets.grid import Cell, Row
from milkrun_core.files.sheets.headers import LIKELY, SURE, ranks
from milkrun_core.files.sheets.questions import DraftAnswer
from milkrun_core.files.sheets.words import words_of

STOPS_A_LOAD = 20


def round_up(value: float) -> float:
    """Return the next round figure, which is 1, 1.5, 2, 3, 5 or 8 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value)) if value > 1e-9 else 1.0
    return float(f"{next(step for step in (1, 1.5, 2, 3, 5, 8, 10) if step * power >= value) * power:.2g}")


def loads_of(orders: Sequence[Mapping[str, Any]]) -> list[tuple[float, ...]]:
    """Return the quantities that the orders deliver or collect, for each dimension."""
    loads = [each[key] for each in orders for key in ("demand", "pickup") if key in each]
    return list(zip(*loads, strict=False))


def usual_capacity(orders: Sequence[Mapping[str, Any]]) -> list[float]:
    """Return room for the largest order, and for a score of average ones."""
    return [round_up(max(*load, STOPS_A_LOAD * sum(load) / len(load))) for load in loads_of(orders)]


def capacities(
    choice: Choice, fleet: FleetColumns, rows: list[Row], orders: Sequence[Mapping[str, Any]]
) -> dict[int, list[float]]:
    """Return each row's capacities by its number. A missing one is room for all the orders."""
    room: dict[int, list[float]] = {row.number: [] for row in rows}
    wanted = choice.loads()
    offered, table = fleet.columns.pop("capacity", []), fleet.table
    measures = {_measure(choice.probe, own) for own in wanted} - {""}
    for own, load in zip(wanted, loads_of(orders), strict=False):
        title, measure = choice.table.titles[own], _measure(choice.probe, own)
        same = [c for c in offered if measure == _measure(fleet.reader, c) != ""]
        same += [c for c in offered if not measure and set(words_of(title)) & set(words_of(table.titles[c]))]
        spare = [
            c for c in offered if _measure(fleet.reader, c) not in measures and c not in fleet.of("capacity")
        ]
        vague = [c for c in spare if not (measure and _measure(fleet.reader, c))]
        column = next(iter(same or vague), None)
        values: list[float | None] = [None] * len(rows)
        if column is None:
            taken = "No capacity goes with it, so each vehicle gets room for all of today's orders."
            fleet.ask(f"limit on {title}", f"Is the orders' {title!r} without a limit? {taken}")
        else:
            fleet.columns.setdefault("capacity", []).append(column)
            values = _converted(
                choice, own, fleet, column, rows, sure=bool(same) or len(wanted + offered) == 2
            )
        for row, value in zip(rows, values, strict=True):
            room[row.number].append(round_up(sum(load)) if value is None else value)
    return room


def _measure(reader: RowReader, column: int) -> str:
    unit = reader.amounts(column).unit
    return unit.measure if unit else reader.table.headers[column].measure


def _converted(
    choice: Choice, own: int, fleet: FleetColumns, column: int, rows: list[Row], *, sure: bool
) -> list[float | None]:
    """Return a column of capacities in the unit of the orders' column `own`, and ask if that is in doubt."""
    title, label, amounts = choice.table.titles[own], fleet.table.label(column), fleet.reader.amounts(column)
    unit = choice.probe.amounts(own).unit
    stated = amounts.unit or (unit and fleet.stated(column, unit.measure))
    asides = [words_of(each.partition("(")[2]) for each in (title, label)]
    if ranks(fleet.table.headers[column], "fleets").get("capacity", (SURE,))[0] == LIKELY:
        fleet.confirm("capacity", column)
    if unit and stated and {unit.name, stated.name} == {"t", "lb"}:
        fleet.ask("ton", f"Is a ton 1,000 kg in {title!r} and {label!r}? It is read so, and not as 2,000 lb.")
    elif unit and stated and unit != stated:
        choice.keys.notes.append(f"{label!r} is converted to {unit.name}, the unit of {title!r}")
    elif bool(unit) != bool(stated) or (not unit and asides[0] != asides[1]) or not (sure or stated):
        names = [
            name for name in ("kg", "t", "lb", "l", "m3") if unit and UNITS[name].measure == unit.measure
        ]
        others = [
            DraftAnswer(f"It is in {n}", {"fleet.units": {label: n}}) for n in names if UNITS[n] != unit
        ]
        fleet.ask(
            f"unit of {label}",
            f"Is {label!r} in the same unit as the orders' {title!r}? It is read so.",
            *others,
        )
    if blank := [row for row in rows if row.at(column) is None]:
        numbers = ", ".join(str(row.number) for row in blank)
        where = f"rows {numbers}" if len(blank) > 1 else f"row {numbers}"
        fleet.ask(
            f"blank {label}",
            f"What is {label!r} in {where}? It is blank, so the draft gives room for all of today's orders.",
        )
    values = [fleet.reader.read(row, column, partial(_amount, amounts, row)) for row in rows]
    return [value and convert(value, stated, unit) for value in values]


def _amount(amounts: Amounts, row: Row, _column: int, cell: Cell) -> float:
    return amounts(cell, row)
