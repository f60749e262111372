"""Finds the matrices that belong with a sheet of orders, in its workbook or beside it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from milkrun_core.files.sheets.cells.numbers import is_number
from milkrun_core.files.sheets.customers import CustomerSheet
from milkrun_core.files.sheets.draft.book import Book
from milkrun_core.files.sheets.draft.orders.choice import Choice
from milkrun_core.files.sheets.grid import Grid, squash, text
from milkrun_core.files.sheets.labels import BASE, DEPOT, says
from milkrun_core.files.sheets.matrix import read_matrix, stated_unit
from milkrun_core.files.sheets.matrix.layout import has_figures
from milkrun_core.files.sheets.source import is_sheet
from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import InputError

MOST_FILES = 60
_ROLES = {
    "distance": "dist|entfernung|afstand|odleg|km|meter|metre|miles|距离",
    "cost": "cost|toll|kosten",
    "low": "optimist|best|fast|low",
    "high": "pessimist|worst|slow|high|(?<!off)peak|rush",
    "typical": "time|dur|travel|driv|matri|zeit|tijd|ti?emp[soi]|czas|minut|second|typical|likely|时间",
}


@dataclass(frozen=True)
class Found:
    """A matrix that has every customer. `naming` says which of their names are its labels.

    `spare` are its other labels, or None if it has no labels. Its `unit` is None unless the file names one.
    """

    path: Path
    sheet: str | None
    naming: str
    spare: list[str] | None
    largest: float
    unit: str | None


def _role(name: str) -> str | None:
    name = squash(name).replace("slow", "worst")
    return next((role for role, words in _ROLES.items() if re.search(words, name)), None)


def _is_square(grid: Grid) -> bool:
    """Whether a sheet has figures, and repeats the labels of its rows across its top."""
    side = {text(row.at(0)) for row in grid.rows} - {""}
    return has_figures(grid) and any(
        len(side & {text(cell) for cell in row.cells[1:] if not is_number(cell)}) > 1 for row in grid.rows[:3]
    )


def _candidates(book: Book, *, beside: bool) -> Iterator[tuple[str, Path, Grid | None]]:
    for grid in book.others:
        if grid.sheet in book.reasons and ((role := _role(grid.sheet)) or _is_square(grid)):
            corner = _role(text(grid.rows[0].at(0)))
            yield (corner if corner == "distance" else role or corner or "typical"), book.path, grid
    with suppress(OSError):
        files = sorted(set(filter(is_sheet, book.path.parent.iterdir())) - {book.path}) if beside else []
        named = [(role, path, None) for path in files if (role := _role(path.stem)) and path.is_file()]
        yield from named[:MOST_FILES]


def _find(
    book: Book, names: Mapping[str, list[str]], clock: Clock, day: str, *, beside: bool
) -> tuple[dict[str, Found], dict[str, str]]:
    """Return the matrices by the keys of `travel` that their names suggest, and why others are unfit.

    `names` lists the customers in each way of naming them. Files are tried only if `beside` is set.
    """
    found: dict[str, Found] = {}
    unfit: dict[str, str] = {}
    for role, path, grid in _candidates(book, beside=beside):
        sheet = grid.sheet if grid else None
        try:
            if sheet and not book.belongs(sheet, day):
                raise InputError("its name ties it to other orders")
            if role in found:
                raise InputError(f"`{role}` is read from {found[role].sheet!r}")
            labels, cells = read_matrix(path, sheet, clock=None if role in ("distance", "cost") else clock)
            lacking = {way: [n for n in group if n not in (labels or ())] for way, group in names.items()}
            naming = min(names, key=lambda way: len(lacking[way]))
            spare = labels and [label for label in labels if label not in set(names[naming])]
            if labels and lacking[naming]:
                raise InputError(f"it has no row for {lacking[naming][0]!r}")
            fits = spare and (grid or len(spare) == 1) if labels else len(cells) == len(names[naming]) + 1
            if not fits:
                raise InputError("its rows are not the depot and these customers")
        except InputError as error:
            unfit |= {sheet: error.faults[0].cause} if sheet else {}
            continue
        unit = stated_unit(grid, path) if grid else None
        largest = float(cells[cells == cells].max())
        found[role] = Found(path, sheet, naming, spare, largest, unit and unit.name)
    return found, unfit


def give_matrices(
    choice: Choice, book: Book, sheet: CustomerSheet, clock: Clock, *, on_map: bool
) -> dict[str, Found]:
    """Give `travel` the matrices that fit the customers, if their travel times are among them."""
    outline = choice.outline
    names = {"id": [each.get("place", each["id"]) for each in sheet.customers]}
    if "name" in choice.columns:
        names["name"] = [text(row.at(choice.of("name")[-1])) for row in sheet.rows]
    found, unfit = _find(book, names, clock, choice.day, beside=not on_map)
    if "typical" not in found or "depots" in outline.values or any("to" in each for each in sheet.customers):
        why = "it lacks depots or shipments' ends"
        why = why if "typical" in found else "there is no matrix of times to go with it"
        unfit, found = {each.sheet: why for each in found.values() if each.sheet} | unfit, {}
    for name, why in unfit.items():
        book.reasons[name] = why
        if found and not book.belongs(name, choice.day):
            continue
        outline.ask(
            f"Should travel come from sheet {name!r}? It is not read: {why}. Make it a square of times with "
            "a row and a column for the depot and each customer, and give it as `typical` under `travel`."
        )
    for key, matrix in found.items():
        book.reasons.pop(matrix.sheet or "", None)
        file = book.reference(matrix.path)
        why = "going by its name" + f", in {matrix.unit or clock.unit}" * (key not in ("distance", "cost"))
        unit = {"unit": matrix.unit} if key == "distance" and matrix.unit in ("m", "mi") else {}
        reference: dict[str, object] = {"file": file, "sheet": matrix.sheet, **unit}
        outline.assume(f"travel.{key}", reference if matrix.sheet else file, why)
    if found:
        times, depot = found["typical"], outline.values.get("depot")
        if times.naming == "name":
            choice.assign("place", choice.of("name")[-1:], "the matrices are labelled with the names")
        own = {str((depot or {}).get("id")), (sheet.depot or {}).get("name")}
        spare = sorted(times.spare or (), key=lambda label: (label not in own, not says(label, DEPOT | BASE)))
        if depot is None:
            why = "the matrices' place that is no customer" if spare else "the matrices' first row"
            outline.assume("depot", {"id": next(iter(spare), "depot")}, why)
        elif spare and spare[0] != depot["id"]:
            outline.give("depot", depot | {"place": spare[0]})
        name = times.sheet or times.path.name
        if not (times.unit or _role(re.sub(r"(?i)matri\w*", "", name))):
            outline.ask(
                f"Does {name!r} hold travel times in {clock.unit}? It is read so. "
                "If it holds distances, remove `typical` under `travel`."
            )
        if not times.unit and not clock.duration("0:03") < times.largest <= clock.duration("5:00"):
            reference = {"file": book.reference(times.path)} | ({"sheet": times.sheet} if times.sheet else {})
            question = f"Are the travel times in {clock.unit}? The longest is {times.largest:g}."
            outline.ask(question, "travel.typical", reference | {"unit": "s" if times.largest > 99 else "h"})
    return found
