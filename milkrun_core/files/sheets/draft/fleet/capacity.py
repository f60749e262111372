"""Gives the vehicles a capacity for each dimension of the orders, in the orders' own units."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from milkrun_core.files.sheets.cells.units import convert
from milkrun_core.files.sheets.customers.goods import Dimension, dimensions
from milkrun_core.files.sheets.customers.reader import RowReader
from milkrun_core.files.sheets.draft.orders.choice import Choice
from milkrun_core.files.sheets.grid import Row
from milkrun_core.files.sheets.labels import words_of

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


def _own(dimension: Dimension) -> int:
    return next(column for column in dimension if column is not None)


def capacities(
    choice: Choice, fleet: RowReader, columns: list[int], rows: list[Row], orders: Sequence[Mapping[str, Any]]
) -> tuple[dict[int, list[float]], list[int]]:
    """Return each row's capacities by its number, and their columns. A missing one is no limit."""
    room: dict[int, list[float]] = {row.number: [] for row in rows}
    wanted, used = [_own(each) for each in dimensions(choice.table, choice.columns)], []

    def measure(reader: RowReader, column: int) -> str:
        return unit.measure if (unit := reader.amounts(column).unit) else reader.table.headers[column].measure

    ask, kinds = choice.outline.ask, {measure(choice.probe, own) for own in wanted} - {""}
    for own, load in zip(wanted, loads_of(orders), strict=False):
        title, kind = choice.table.titles[own], measure(choice.probe, own)
        unit, words = choice.probe.amounts(own).unit, set(words_of(title))
        same = [c for c in columns if kind == measure(fleet, c) != ""]
        same += [c for c in columns if not kind and words.intersection(words_of(fleet.table.titles[c]))]
        spare = [c for c in columns if measure(fleet, c) not in kinds]
        vague = [c for c in spare if c not in used and not (kind and measure(fleet, c))]
        column = next(iter(same or vague), None)
        unlimited = round_up(sum(load))
        for row in rows:
            value = fleet.read(row, column, lambda c, cell: fleet.amounts(c)(cell, row))  # noqa: B023
            stated = None if column is None else fleet.amounts(column).unit
            room[row.number].append(unlimited if value is None else convert(value, stated, unit))
        remedy = "If not, correct each `capacity` under `vehicles`."
        if column is None:
            held = " and ".join(repr(fleet.table.titles[c]) for c in columns) or "no capacity"
            why = f"because the vehicles have {held}, which cannot be set against it"
            ask(f"Is {title!r} without a limit? It is read so, {why}. {remedy}")
            continue
        used.append(column)
        other, stated = fleet.table.titles[column], fleet.amounts(column).unit
        unknown = not unit and words_of(title.partition("(")[2]) != words_of(other.partition("(")[2])
        if unit and stated and {unit.name, stated.name} == {"t", "lb"}:
            question = f"Is a ton 1,000 kg in {title!r} and {other!r}? It is read so, and not as 2,000 lb."
            choice.outline.ask(f"{question} {remedy}")
        elif unit and stated and unit != stated:
            choice.outline.notes.append(f"{other!r} is converted to {unit.name}, the unit of {title!r}")
        elif bool(unit) != bool(stated) or unknown or (not same and len(wanted) + len(columns) > 2):
            ask(f"Are {title!r} and the vehicles' {other!r} in the same unit? They are read so. {remedy}")
        if blank := [row for row in rows if row.at(column) is None]:
            ask(f"Has the vehicle in {fleet.table.place(blank[0], column)} no limit? It is read so. {remedy}")
    return room, used
