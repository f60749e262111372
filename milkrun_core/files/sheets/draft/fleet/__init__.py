"""Chooses the vehicles: those of a sheet of them, or else enough of one assumed kind."""

from __future__ import annotations

import math
from pathlib import Path

from milkrun_core.files import limits
from milkrun_core.files.sheets.draft.book import Book, table_in
from milkrun_core.files.sheets.draft.fleet.capacity import STOPS_A_LOAD, usual_capacity
from milkrun_core.files.sheets.draft.fleet.columns import is_fleet
from milkrun_core.files.sheets.draft.fleet.sheet import Entry, Fleet
from milkrun_core.files.sheets.draft.orders.choice import Choice
from milkrun_core.files.sheets.draft.orders.hours import Hours
from milkrun_core.files.sheets.draft.outline import one_or_all
from milkrun_core.files.sheets.grid import ROWS, squash
from milkrun_core.files.sheets.source import read_grids
from milkrun_core.model.errors import InputError


def find_fleet(book: Book, choice: Choice, source: str | None) -> Fleet | None:
    """Return the vehicles on the sheet or in the file `source`, or else those that the workbook has."""
    if source is None:
        table = book.companion("vehicles", is_fleet, choice.day, "`init --fleet SHEET` names another.")
    else:
        own = squash(source) in map(squash, book.names) or not Path(source).suffix
        grids = read_grids(book.path, source, ROWS) if own else read_grids(Path(source), None, ROWS)
        tables = [table for grid in grids if (table := table_in(grid))]
        if not (table := next(filter(is_fleet, tables), next(iter(tables), None))):
            remedy = "Give a row for each kind"
            raise InputError("there is no table of vehicles", grids[0].file, remedy=remedy)
        book.reasons.pop(table.grid.sheet if own else "", None)
    return Fleet(table, choice) if table else None


def give_vehicles(
    choice: Choice, orders: list[Entry], fleet: Fleet | None, hours: Hours, depots: dict[str, str]
) -> None:
    """Write the vehicles into the outline. `depots` gives the id of each depot by any of its names."""
    outline = choice.outline
    needed = sorted({skill for order in orders for skill in order.get("skills", ())})
    if fleet:
        entries = fleet.entries(hours, orders, depots)
        if needed and not any("skills" in entry for entry in entries):
            entries = [entry | {"skills": needed} for entry in entries]
            skills = ", ".join(needed)
            outline.ask(f"Has every vehicle {skills}? It is read so. If not, correct its `skills`.")
        guessed = "vehicles.shift" in outline.assumed and not fleet.has_shifts
        outline.forget("vehicles.shift")
        why = f"from {fleet.source}" + ", with shifts that meet every window where it gives none" * guessed
        (outline.assume if guessed else outline.give)("vehicles", entries, why)
        ends = [entry["shift"][1] for entry in entries if "shift" in entry]
        outline.give("period", max([outline.values["period"], *(e for e in ends if not isinstance(e, str))]))
    elif "vehicles" not in outline.values:
        outline.give("vehicles.id", "van")
        if room := usual_capacity(orders):
            outline.assume("vehicles.capacity", one_or_all(room), f"room for about {STOPS_A_LOAD} orders")
        if needed:
            outline.assume("vehicles.skills", needed, "all that the orders need")
        count = min(math.ceil(len(orders) / 4), limits.VEHICLES)
        outline.assume("vehicles.count", count, "one for every four customers")
    names = {entry["id"] for entry in outline.values.get("vehicles", ())}
    if unknown := {name for order in orders for name in order.get("vehicles", ())} - names:
        question = (
            f"May only the vehicles in {choice.names(choice.of('vehicles'))} serve an order? It is not "
            f"read, because there is no vehicle {min(unknown)!r}. Add those vehicles to use it."
        )
        choice.ask(question, "vehicles", choice.of("vehicles"))
        choice.assign("vehicles", [])
