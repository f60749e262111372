"""Chooses the depot and the vehicles, from the workbook's other sheets if it has them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from milkrun_core.files.sheets.customers.columns import recognise
from milkrun_core.files.sheets.customers.reader import RowReader
from milkrun_core.files.sheets.draft.columns import Choice
from milkrun_core.files.sheets.draft.outline import Outline, one_or_all
from milkrun_core.files.sheets.draft.travel import depot_name
from milkrun_core.files.sheets.grid import Grid, Row, squash, text
from milkrun_core.files.sheets.headers.words import DEPOT
from milkrun_core.files.sheets.numbers import CellError
from milkrun_core.files.sheets.table import Table, find_table
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance

STOPS_A_LOAD = 20
_FLEET = "vehic|fleet|truck|^vans?$|fahrzeug|fuhrpark|voertuig|flotte|flota|veicol|veiculo|车辆"
_COUNT = "availab|count|^numberof|^number$|anzahl|aantal|nombrede|cantidad"
_CAPACITY = "capac|kapaz|payload|maxload|nutzlast"
_SPEED = "speed|vitesse|geschwindigkeit|snelheid|velocid"


def _tables(grids: Sequence[Grid], choice: Choice, wanted: str) -> Iterator[Table]:
    for grid in grids:
        if grid is not choice.table.grid and re.search(wanted, squash(grid.sheet)):
            with suppress(InputError):
                if (table := find_table(grid, known=lambda _: True)).rows:
                    yield table


def listed_depot(grids: Sequence[Grid], choice: Choice) -> None:
    """Takes the first row of a sheet of depots, if there is one."""
    axes = ("x", "y") if "x" in choice.columns else ("lat", "lon")
    for table in _tables(grids, choice, "|".join(word for word in DEPOT if len(word) > 3)):
        columns = recognise(table, {}).columns
        wanted = {key: columns[key] for key in ("id", "name", "coordinates", *axes) if key in columns}
        keys = RowReader(table, wanted, choice.probe.cycle).keys(table.rows[0])
        if keys.keys() >= set(axes):
            taken = choice.taken()
            names = (keys.get("name"), keys.get("id"), depot_name(taken))
            depot = {"id": next(n for n in names if n and n not in taken)} | {
                axis: keys[axis] for axis in axes
            }
            if len(table.rows) > 1:
                why = f"the first of {len(table.rows)} on sheet {table.grid.sheet!r}; there can be only one"
                choice.outline.assume("depot", depot, why)
            else:
                choice.outline.give("depot", depot, f"from sheet {table.grid.sheet!r}")
            return


def _figure(table: Table, row: Row, words: str) -> float | None:
    """The number under the first header with such words."""
    for column, title in table.titles.items():
        if re.search(words, squash(title)):
            with suppress(CellError):
                return value if (value := table.numbers(column)(row.at(column))) > 0 else None
    return None


def listed_fleet(grids: Sequence[Grid], choice: Choice) -> bool:
    """Takes the kinds of vehicle on a sheet of them, if there is one that gives every capacity."""
    shift = choice.outline.values.get("vehicles.shift")
    demands = [choice.table.headers[column].stem for column in choice.columns.get("demand", ())]
    limits = [_CAPACITY] if len(demands) == 1 else []
    for table in _tables(grids, choice, _FLEET):
        fleet: dict[str, dict[str, Any]] = {}
        for row in table.rows:
            capacity = [
                next(filter(None, (_figure(table, row, words) for words in (stem, *limits))), None)
                for stem in demands
            ]
            names = [text(cell) for cell in row.cells if isinstance(cell, str)] or [text(row.at(0)) or "van"]
            name = names[0] if names[0] not in fleet else f"{names[0]}.{row.number}"
            count = _figure(table, row, _COUNT)
            entry = {"count": count and math.ceil(count), "capacity": one_or_all(capacity), "shift": shift}
            if all(capacity):
                fleet[name] = {"id": name} | {key: value for key, value in entry.items() if value}
        if len(fleet) == len(table.rows):
            why = f"from sheet {table.grid.sheet!r}; its other limits and costs are not read"
            choice.outline.assume("vehicles", list(fleet.values()), why)
            return True
    return False


def listed_speed(grids: Sequence[Grid], choice: Choice) -> None:
    """The least speed on a sheet of vehicles, if it gives any."""
    for table in _tables(grids, choice, _FLEET):
        if speeds := [speed for row in table.rows if (speed := _figure(table, row, _SPEED))]:
            choice.outline.give("travel.speed", min(speeds), f"km/h, from sheet {table.grid.sheet!r}")


def round_up(value: float) -> float:
    """The next round figure: 1, 1.5, 2, 3, 5 or 8 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value)) if value > 1e-9 else 1.0
    return float(f"{next(step for step in (1, 1.5, 2, 3, 5, 8, 10) if step * power >= value) * power:.2g}")


def usual_capacity(outline: Outline, instance: Instance) -> None:
    """Room for the largest order, and for a score of average ones."""
    demands = [customer.demand for customer in instance.customers if customer.demand]
    if loads := list(zip(*demands, strict=False)):
        room = [round_up(max(*load, STOPS_A_LOAD * sum(load) / len(load))) for load in loads]
        outline.assume("vehicles.capacity", one_or_all(room), f"room for about {STOPS_A_LOAD} orders")
