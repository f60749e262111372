"""Finds the rows of a sheet of orders that are depots."""

from __future__ import annotations

import re

from milkrun_core.files.sheets.customers.kinds import kind_of, tally
from milkrun_core.files.sheets.draft.orders.choice import TIMES, Choice
from milkrun_core.files.sheets.draft.travel import depot_name
from milkrun_core.files.sheets.grid import Row, squash, text
from milkrun_core.files.sheets.headers import AXES
from milkrun_core.files.sheets.questions import DraftAnswer
from milkrun_core.files.sheets.words import BASE, DEPOT, group, words_of


def choose_depot(choice: Choice, kinds: list[int]) -> Row | None:
    """Return the depot's row, and write the depot and any further ones into the draft."""
    table, keys, labels = choice.table, choice.keys, choice.of("id", "name")
    if "depot" in keys.values:
        name = str(keys.values["depot"].get("id"))
        return next((row for row in table.rows for c in choice.naming() if text(row.at(c)) == name), None)
    rows = [row for row in table.rows if not choice.loaded(row)]
    weighed = len(rows) < len(table.rows)
    sure = [row for row in rows if _is_depot(choice, row, kinds)]
    hinted = [row for row in table.rows if row not in sure and _words(row, labels) & DEPOT]
    bare = [row for row in rows if weighed and row not in sure and _words(row, labels) & (DEPOT | BASE)]
    depots = sure + [row for row in bare if words_of(row.first(choice.of("name", "id")))[:1] == ["depot"]]
    depot = next(iter(depots or bare), None) or _first_row(choice, kinds, rows)
    if depot:
        _write(choice, depot, depots[1:])
    if depot and depot not in sure and depot.first(labels) != "0":
        question = f"Is {_called(choice, depot)} the depot? It is read so, and gets no visit."
        elsewhere = {"id": depot_name(choice.taken())} | _point(choice, depot)
        keys.ask("depot", question, DraftAnswer("It is a customer", {"depot": elsewhere}))
    hinted = [row for row in hinted if not weighed or _is_depot(choice, row, kinds)]
    outer = [row for row in rows if weighed and len(rows) == 1 and row in (table.rows[0], table.rows[-1])]
    for row in [] if depot else (hinted or outer)[:1]:
        question = f"Is {_called(choice, row)} the depot? It is read as a customer."
        if choice.loaded(row):
            keys.ask("depot", f"{question} If it is the depot, empty its quantity.")
        else:
            keys.ask(
                "depot",
                question,
                DraftAnswer("It is the depot", {"depot": {"id": row.first(choice.naming())}}),
            )
    return depot


def _called(choice: Choice, row: Row) -> str:
    return f"{row.first(choice.of('name', 'id'))[:40]!r} in row {row.number}".removeprefix("'' in ")


def _words(row: Row, columns: list[int]) -> set[str]:
    return {word for c in columns for word in (*words_of(text(row.at(c))), squash(text(row.at(c))))}


def _is_depot(choice: Choice, row: Row, kinds: list[int]) -> bool:
    """Whether a row is called the depot and nothing else, as in `Main depot`, `DC 2` or `Plant (depot)`."""
    for column in choice.of("id", "name"):
        label = text(row.at(column))
        bracketed, parted = re.findall(r"[(\[](.*?)[)\]]", label[:200]), re.split(r" [-\u2013] |: ", label)
        for part in (label, *bracketed, *parted):
            words = {word.rstrip("0123456789") for word in words_of(part)} - group("own") - {""}
            if squash(part) in DEPOT | {"start", "startend"} or (words and words <= DEPOT):
                return True
    return any(kind_of(text(row.at(column))) == "depot" for column in kinds)


def _first_row(choice: Choice, kinds: list[int], unloaded: list[Row]) -> Row | None:
    """Return the first row if it stands out as the depot, as it does in benchmark files and most exports."""
    table = choice.table
    first, *others = table.rows
    if not others or not unloaded or unloaded[0] is not first:
        return None
    weighed = len(unloaded) < len(table.rows)
    codes = {column: code for column in kinds if len(code := text(first.at(column))) < 3}
    alone = any(tally(table.rows, c)[k] == 1 and (weighed or k.isdecimal()) for c, k in codes.items())
    label = words_of(first.first(choice.of("name", "id")))
    if alone or first.first(choice.naming()) == "0" or label[:1] == ["depot"]:
        return first
    served = any(text(first.at(column)).strip("0.,:") for column in choice.of("service"))
    named = any(word.isalpha() for word in label) and any(first.at(column) for column in choice.of(*TIMES))
    return first if len(unloaded) == 1 and not (served or named) else None


def _point(choice: Choice, row: Row) -> dict[str, float]:
    keys = choice.probe.keys(row)
    return {axis: keys[axis] for axis in AXES if axis in keys}


def _write(choice: Choice, depot: Row, others: list[Row]) -> None:
    """Name the depot's row by its id if that is its own. Else copy its position, and leave the row out."""
    table, keys, naming = choice.table, choice.keys, choice.naming()
    name = depot.first(naming)
    own = bool(name) and tally(table.rows, naming[0])[name] == 1
    entry = {"id": name} if own else {"id": depot_name(choice.taken()), **_point(choice, depot)}
    keys.assume("depot", entry, f"{table.grid.place(depot)} is the depot")
    points = {tuple(_point(choice, row).items()): row for row in others}
    points.pop(tuple(_point(choice, depot).items()), None)
    if entries := [
        {"id": row.first(naming) or f"depot-{row.number}", **dict(at)} for at, row in points.items()
    ]:
        keys.assume("depots", entries, "further depots in the sheet; a vehicle's `start` may name one")
    copied = others + [depot] * (not own)
    for column in [*naming, *table.titles] if copied else ():
        values = {text(row.at(column)) for row in copied}
        if all(row in copied or row is depot for row in table.rows if text(row.at(column)) in values):
            choice.add_rule("without", column, sorted(values), "these rows are depots")
            break
