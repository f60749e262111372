"""Finds, for a sheet without positions, the matrices that lie beside it."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from milkrun_core.files.sheets import is_sheet, read_matrix
from milkrun_core.files.sheets.grid import Grid, squash
from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import InputError

MOST_FILES = 60
_ROLES = {
    "distance": "dist|entfernung|afstand|km|meter|metre",
    "low": "optimist|best|fast|low",
    "high": "pessimist|worst|slow|high|peak",
    "typical": "time|dur|travel|matri|zeit|temps|tijd|tiempo|minut|second|typical|likely",
}


@dataclass(frozen=True)
class Found:
    """A matrix of the customers and one more place, which is the `depot` if the matrix has labels."""

    path: Path
    sheet: str | None
    depot: str | None
    largest: float


def _role(name: str) -> str | None:
    name = squash(name).replace("slow", "worst")
    return next((role for role, words in _ROLES.items() if re.search(words, name)), None)


def _candidates(sheet: Path, grids: Collection[Grid]) -> Iterator[tuple[str, Path, str | None]]:
    yield from ((role, sheet, grid.sheet) for grid in grids if (role := _role(grid.sheet)))
    try:
        beside = sorted(path for path in sheet.parent.iterdir() if is_sheet(path) and path != sheet)
    except OSError:
        beside = []
    named = [(role, path, None) for path in beside if (role := _role(path.stem)) and path.is_file()]
    yield from named[:MOST_FILES]


def find_matrices(sheet: Path, grids: Collection[Grid], places: list[str], clock: Clock) -> dict[str, Found]:
    """By the key of `travel` that its name suggests, the first matrix of just these places and a depot."""
    found: dict[str, Found] = {}
    for role, path, name in _candidates(sheet, grids):
        if role in found:
            continue
        try:
            labels, cells = read_matrix(path, name, clock=clock)
        except InputError:
            continue
        spare = set(labels or ()) - set(places)
        if len(cells) == len(set(places) if labels else places) + 1 and len(spare) == bool(labels):
            found[role] = Found(path, name, min(spare, default=None), float(cells[cells == cells].max()))
    return found
