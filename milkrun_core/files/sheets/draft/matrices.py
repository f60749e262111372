"""Finds the matrices that belong with a sheet of orders, in its workbook or beside it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from milkrun_core.files.sheets.cells.numbers import is_number
from milkrun_core.files.sheets.cells.positions import apart, centre
from milkrun_core.files.sheets.cells.scales import HOUR
from milkrun_core.files.sheets.customers import CustomerSheet
from milkrun_core.files.sheets.draft.book import Book
from milkrun_core.files.sheets.draft.orders.choice import Choice
from milkrun_core.files.sheets.grid import ROWS, Grid, squash, text
from milkrun_core.files.sheets.matrix import read_matrix, stated_unit
from milkrun_core.files.sheets.matrix.layout import has_figures
from milkrun_core.files.sheets.matrix.legs import legs_in
from milkrun_core.files.sheets.questions import DraftAnswer
from milkrun_core.files.sheets.source import is_sheet, read_grids
from milkrun_core.files.sheets.words import BASE, DEPOT, says
from milkrun_core.model.clock import SECONDS, Clock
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
        if grid.sheet in book.unread and (legs := legs_in(grid)):
            yield from ((key, book.path, grid) for key in legs.columns if key not in ("from", "to"))
        elif (
            grid.sheet in book.unread
            and has_figures(grid)
            and ((role := _role(grid.sheet)) or _is_square(grid))
        ):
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
            timed = role not in ("distance", "cost")
            labels, cells = read_matrix(path, sheet, clock=clock if timed else None, key=role)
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
        grid = grid or read_grids(path, None, ROWS)[0]
        unit = legs.unit(role) if (legs := legs_in(grid)) else stated_unit(grid, path)
        largest = float(cells[cells == cells].max())
        found[role] = Found(path, sheet, naming, spare, largest, unit and unit.name)
    return found, unfit


def _likely(longest: float, sheet: CustomerSheet) -> bool:
    """Whether the longest drive may take so many seconds, going by the positions if there are any."""
    points = [
        (each["lat"], each["lon"])
        for each in (*sheet.customers, sheet.depot or {})
        if "lat" in each and "lon" in each
    ]
    if len(points) < 3:
        return 180 < longest <= 3 * HOUR
    middle = centre(points)
    km = 2 * 100 * max(apart(point, middle) for point in points)
    return 8 * longest < km * HOUR < 160 * longest


def give_matrices(
    choice: Choice, book: Book, sheet: CustomerSheet, clock: Clock, *, on_map: bool
) -> dict[str, Found]:
    """Give `travel` the matrices that fit the customers, if their travel times are among them."""
    keys = choice.keys
    names = {"id": [each.get("place", each["id"]) for each in sheet.customers]}
    if "name" in choice.columns:
        names["name"] = [text(row.at(choice.of("name")[-1])) for row in sheet.rows]
    found, unfit = _find(book, names, clock, choice.day, beside=not on_map)
    if "typical" not in found or "depots" in keys.values or any("to" in each for each in sheet.customers):
        why = "it lacks depots or shipments' ends"
        why = why if "typical" in found else "there is no matrix of times to go with it"
        unfit, found = {each.sheet: why for each in found.values() if each.sheet} | unfit, {}
    book.unread |= {name: f"It cannot give the travel times: {why}." for name, why in unfit.items()}
    references = {}
    for key, matrix in found.items():
        book.unread.pop(matrix.sheet or "", None)
        references[key] = {"file": book.reference(matrix.path)} | (
            {"sheet": matrix.sheet} if matrix.sheet else {}
        )
        why = "going by its name" + f", in {matrix.unit or clock.unit}" * (key not in ("distance", "cost"))
        keys.assume(f"travel.{key}", references[key] if matrix.sheet else references[key]["file"], why)
    if "distance" in found:
        keys.give("length_unit", "km")
    if "distance" in found and not found["distance"].unit:
        others = [
            DraftAnswer(f"They are in {u}", {"travel.distance": references["distance"] | {"unit": u}})
            for u in ("m", "mi")
        ]
        keys.ask(
            "distance", f"Are the distances in km? The longest is {found['distance'].largest:g}.", *others
        )
    if found:
        times, depot = found["typical"], keys.values.get("depot")
        if times.naming == "name":
            choice.assign("place", choice.of("name")[-1:], "the matrices are labelled with the names")
        own = {str((depot or {}).get("id")), (sheet.depot or {}).get("name")}
        spare = sorted(times.spare or (), key=lambda label: (label not in own, not says(label, DEPOT | BASE)))
        if depot is None:
            why = "the matrices' place that is no customer" if spare else "the matrices' first row"
            keys.assume("depot", {"id": next(iter(spare), "depot")}, why)
        elif spare and spare[0] != depot["id"]:
            keys.give("depot", depot | {"place": spare[0]})
        name = times.sheet or times.path.name
        named = _role(re.sub(r"(?i)matri\w*", "", name)) == "typical"
        if not times.unit and not (named and _likely(times.largest * SECONDS[clock.unit], sheet)):
            units = [unit for unit in ("s", "min", "h") if unit != clock.unit]
            others = [
                DraftAnswer(f"They are in {u}", {"travel.typical": references["typical"] | {"unit": u}})
                for u in units
            ]
            question = f"Does {name!r} hold travel times in {clock.unit}? The longest is {times.largest:g}."
            keys.ask("travel times", f"{question} If it holds distances, remove `typical`.", *others)
    return found
