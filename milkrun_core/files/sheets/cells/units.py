"""The units that headers and cells name, and how they convert."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from milkrun_core.files.sheets.cells.numbers import is_number
from milkrun_core.files.sheets.grid import Cell, squash, text
from milkrun_core.files.sheets.words import data, vocabulary


class Unit(NamedTuple):
    """A unit of a `measure`, such as weight. Its `size` is in kg, litres, km, km/h or seconds."""

    name: str
    measure: str
    size: float = 1


UNITS = {
    word: Unit(name, measure, size)
    for measure, units in data("units").items()
    for name, (size, spellings) in units.items()
    for word in vocabulary(name, spellings)
}
"""Each unit by its squashed spellings."""

SINGULARS = {
    "pallets": "pallet",
    "pieces": "piece",
    "boxes": "box",
    "parcels": "parcel",
    "cages": "cage",
    "quintals": "quintal",
}

_WITH_UNIT = re.compile(r"(.*?\d) ?([^\W\d]\w{0,12})\.?")


def split_unit(cell: Cell) -> tuple[Cell, Unit | None]:
    """Take `12 kg` apart."""
    match = _WITH_UNIT.fullmatch(text(cell)[:60]) if isinstance(cell, str) and not is_number(cell) else None
    return (match[1], unit) if match and (unit := UNITS.get(squash(match[2]))) else (cell, None)


def without_currency(cell: Cell) -> Cell:
    """Take the sign off a price such as `€0.45`."""
    if not isinstance(cell, str):
        return cell
    return "".join(char for char in cell if unicodedata.category(char) != "Sc").strip()


def convert(value: float, source: Unit | None, target: Unit | None) -> float:
    """Return a value in the `target` unit. It is unchanged unless both units are of one measure."""
    if source is None or target is None or source == target or source.measure != target.measure:
        return value
    return float(f"{value * source.size / target.size:.10g}")
