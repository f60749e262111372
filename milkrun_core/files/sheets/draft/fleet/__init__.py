"""Chooses the vehicles: those of a sheet of them, or else enough of one assumed kind."""

from __future__ import annotations

import math
from pathlib import Path

from milkrun_core.files import limits
from milkrun_core.files.sheets.draft.book import Book, table_in
from milkrun_core.files.sheets.draft.fleet.capacity import STOPS_A_LOAD, usual_capacity
from milkrun_core.files.sheets.draft.fleet.columns import is_fleet, is_sideways
from milkrun_core.files.sheets.draft.fleet.sheet import Entry, FleetSheet
from milkrun_core.files.sheets.draft.keys import one_or_all
from milkrun_core.files.sheets.draft.orders.choice import Choice
from milkrun_core.files.sheets.draft.orders.hours import SheetHours
from milkrun_core.files.sheets.grid import ROWS, squash
from milkrun_core.files.sheets.matrix.layout import has_figures
from milkrun_core.files.sheets.source import read_grids
from milkrun_core.files.sheets.table import shape_faults
from milkrun_core.model.errors import InputError


def find_fleet(book: Book, choice: Choice, source: str | None) -> FleetSheet | None:
    """Return the vehicles on the sheet or in the file `source`, or else those that the workbook has."""
    if name := choice.keys.answers.get("fleet.sheet"):
        table = next((table_in(grid) for grid in book.others if grid.sheet == name), None)
        book.unread.pop(str(name), None)
    elif source is None:
        table = book.companion("vehicles", is_fleet, choice.day)
    else:
        own = squash(source) in map(squash, book.names) or not Path(source).suffix
        grids = read_grids(book.path, source, ROWS) if own else read_grids(Path(source), None, ROWS)
        tables = [table for grid in grids if (table := table_in(grid))]
        if not (table := next(filter(is_fleet, tables), next(iter(tables), None))):
            remedy = "Give a row for each kind"
            raise InputError("there is no table of vehicles", grids[0].file, remedy=remedy)
        if is_sideways(table):
            remedy = "Give each vehicle a row: copy the table, and paste it transposed"
            raise table.error("the headers run down the side, so each vehicle is a column", remedy)
        book.unread.pop(table.grid.sheet if own else "", None)
        for grid in [grid for grid in grids if grid is not table.grid and has_figures(grid)]:
            question = f"In {grid.name}, {grid.title} has figures, and is not read. Does it matter?"
            choice.keys.ask(f"vehicles: {grid.title}", question)
    if table and (faults := shape_faults(table)):
        raise InputError(faults)
    return FleetSheet(table, choice) if table else None


def give_vehicles(
    choice: Choice, orders: list[Entry], fleet: FleetSheet | None, hours: SheetHours, depots: dict[str, str]
) -> None:
    """Write the vehicles into the draft. `depots` gives the id of each depot by any of its names."""
    keys = choice.keys
    needed = sorted({skill for order in orders for skill in order.get("skills", ())})
    if fleet:
        entries = fleet.entries(hours, orders, depots)
        if needed and not any("skills" in entry for entry in entries):
            entries = [entry | {"skills": needed} for entry in entries]
            skills = ", ".join(needed)
            keys.ask(
                "vehicles: skills",
                f"Has every vehicle {skills}? It is read so. If not, correct its `skills`.",
            )
        guessed = "vehicles.shift" in keys.assumed and not fleet.has_shifts
        keys.forget("vehicles.shift")
        why = f"from {fleet.source}" + ", with shifts that meet every window where it gives none" * guessed
        (keys.assume if guessed else keys.give)("vehicles", entries, why)
        ends = [entry["shift"][1] for entry in entries if "shift" in entry]
        keys.give("period", max([keys.values["period"], *(e for e in ends if not isinstance(e, str))]))
    elif "vehicles" not in keys.values:
        keys.give("vehicles.id", "van")
        typed = keys.answers.get("fleet.holds", {})
        if room := [
            typed.get(*pair) for pair in zip(choice.load_titles(), usual_capacity(orders), strict=False)
        ]:
            keys.assume("vehicles.capacity", one_or_all(room), f"room for about {STOPS_A_LOAD} orders")
        if needed:
            keys.assume("vehicles.skills", needed, "all that the orders need")
        count = min(math.ceil(len(orders) / 4), limits.VEHICLES)
        keys.assume("vehicles.count", count, "one for every four customers")
    names = {entry["id"] for entry in keys.values.get("vehicles", ())}
    if unknown := {name for order in orders for name in order.get("vehicles", ())} - names:
        columns = choice.of("vehicles")
        why = f"It is not read, because there is no vehicle {min(unknown)!r}. Add those vehicles to use it."
        keys.notes.append(f"{choice.names(columns)} names the vehicles that may serve an order. {why}")
        choice.assign("vehicles", [])
