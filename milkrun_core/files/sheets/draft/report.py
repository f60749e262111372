"""Defines what a draft tells its user: how the sheet was read, what was assumed, and what is in doubt."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from milkrun_core.files.sheets.cells.units import SINGULARS, UNITS
from milkrun_core.files.sheets.customers.rows import LeftOut
from milkrun_core.files.sheets.questions import Question
from milkrun_core.model.clock import figure
from milkrun_core.model.errors import Fault
from milkrun_core.model.instance import Customer, Doorstep, Instance, Vehicle

FIRST_ROWS = 3


class Column(NamedTuple):
    """A column of the orders. `key` is what it is read as; if that is empty, `why` gives the reason.

    `label` is what an answer must say to name this column.
    """

    title: str
    example: str
    key: str
    why: str
    label: str


class Assumption(NamedTuple):
    """A value that the sheet does not settle, under its dotted key, such as `travel.speed`."""

    key: str
    value: Any
    why: str


@dataclass(frozen=True)
class Draft:
    """A drafted instance: its file, its text, and the account of how the sheet was read."""

    path: Path
    sheets: list[str]
    sheet: str
    columns: list[Column]
    assumed: list[Assumption]
    questions: list[Question]
    notes: list[str]
    text: str
    left_out: list[LeftOut]
    day: str
    """The day that the sheet gives for its orders, as it is written there."""
    loads: dict[str, str]
    """The header of each dimension of the loads, with what it is counted in."""
    own_fleet: bool
    """Whether the vehicles come from a sheet."""
    instance: Instance | None = None
    """None if the sheet cannot be read with these columns, for the reasons in `faults`."""
    faults: list[Fault] = field(default_factory=list)

    def first_rows(self) -> list[str]:
        """Return the first orders, and the first vehicles of a sheet, as they were understood."""
        if self.instance is None:
            return []
        units = list(self.loads.values())
        parts = [_order(self.instance, each, units) for each in self.instance.customers[:FIRST_ROWS]]
        if self.own_fleet:
            parts += [_vehicle(self.instance, each, units) for each in self.instance.vehicles[:FIRST_ROWS]]
        return [", ".join(words) for words in parts]


def _amount(amount: float, unit: str) -> str:
    """Write `1 pallet` or `120 kg`. Where only a header stands for the unit, write `Quantity 4`."""
    if all(unit != each.name for each in UNITS.values()):
        return f"{unit} {figure(amount)}"
    return f"{figure(amount)} {SINGULARS.get(unit, unit) if amount == 1 else unit}"


def _load(amounts: Sequence[float], units: Sequence[str]) -> str:
    return " and ".join(_amount(amount, unit) for amount, unit in zip(amounts, units, strict=False))


def _hours(instance: Instance, span: Sequence[float]) -> str:
    return " to ".join(map(instance.clock.show, span))


def _visit(instance: Instance, door: Doorstep) -> Iterator[str]:
    if door.window or door.windows:
        yield "open " + " and ".join(_hours(instance, window) for window in instance.windows_of(door))
    yield instance.clock.span(door.service[1])


def _order(instance: Instance, order: Customer, units: Sequence[str]) -> Iterator[str]:
    yield order.name or order.id
    if order.demand:
        yield _load(order.demand, units)
    if any(order.pickup):
        yield f"collect {_load(order.pickup, units)}"
    yield from _visit(instance, order)
    if order.to:
        yield f"taken to {order.to.name or order.to.point or order.to.place}"
        yield from _visit(instance, order.to)
    if order.skills:
        yield f"needs {' and '.join(order.skills)}"


def _vehicle(instance: Instance, vehicle: Vehicle, units: Sequence[str]) -> Iterator[str]:
    yield f"Vehicle {vehicle.id}" + (f" ({vehicle.count} of them)" if vehicle.count else "")
    if vehicle.capacity:
        yield f"holds {_load(vehicle.capacity, units)}"
    if vehicle.shift:
        yield f"works {_hours(instance, vehicle.shift)}"
    for rest in vehicle.breaks:
        yield f"a break of {instance.clock.span(rest.duration)} from {instance.clock.show(rest.window[0])}"
    if vehicle.start:
        yield f"starts at {vehicle.start}"
