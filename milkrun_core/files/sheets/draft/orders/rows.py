"""Chooses the rows to plan, which of them are pickups, and what tells the customers apart."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable

from milkrun_core.files.sheets.cells.dates import DATE, count_days, date_in, same_day
from milkrun_core.files.sheets.cells.numbers import is_number
from milkrun_core.files.sheets.cells.times import clock_cell, is_word
from milkrun_core.files.sheets.customers.kinds import (
    ANYTHING,
    is_off,
    kind_columns,
    kind_of,
    listing,
    matching,
    tally,
)
from milkrun_core.files.sheets.draft.orders.choice import Choice
from milkrun_core.files.sheets.draft.orders.depot import choose_depot
from milkrun_core.files.sheets.grid import Cell, Row, squash, text
from milkrun_core.files.sheets.headers import AXES
from milkrun_core.files.sheets.questions import DraftAnswer
from milkrun_core.files.sheets.words import (
    CANCELLED,
    DAYS,
    DELIVERY,
    NO,
    PICKUP,
    YES,
    says,
    words_of,
)

Legend = Callable[[str], dict[str, str]]
"""Gives the meanings of the codes under a header, if the workbook explains them."""
_GO = {"active", "include", "included", "deliver", "plan", "liefern", "aktiv", "actif", "actief", "activo"}
_LETTERS = dict.fromkeys(("D", "DEL"), "delivery") | dict.fromkeys(("P", "PU", "C", "COL"), "pickup")


def choose_rows(choice: Choice, legend: Legend) -> tuple[list[Row], Row | None]:
    """Write the rules that choose the rows, and return the orders' rows and the depot's."""
    table = choice.table
    kinds = kind_columns(table, table.titles.keys() - set(choice.free()))
    _choose_name(choice, kinds)
    depot = choose_depot(choice, kinds)

    def orders() -> list[Row]:
        return [row for row in choice.kept() if row is not depot]

    for column in choice.free():
        _judge_status(choice, orders(), column)
    for column in kinds:
        _sort_kinds(choice, orders(), column, depot, legend(table.titles[column]))
    _keep_one_day(choice, orders())
    for column in choice.of(*AXES):
        if 0 < len(blank := [row for row in orders() if row.at(column) is None]) < len(orders()):
            place = table.place(blank[0], column)
            why = f"rows without a position are left out: {len(blank):,}, the first at {place}"
            choice.add_rule("where", column, [ANYTHING], why)
            _ask_about_unplaced(choice, blank, orders(), column)
    for column in choice.free():
        _accept_the_usual(choice, orders(), column)
    _choose_ids(choice, _without_drops(choice, orders()) + [row for row in choice.kept() if row is depot])
    return orders(), depot


def _ask_about_unplaced(choice: Choice, blank: list[Row], placed: list[Row], column: int) -> None:
    """Ask about the rows with no position. Each is an order, or a further line of one that has a position."""
    table, naming = choice.table, choice.naming()
    known = {row.first(naming) for row in placed}
    lines = [row for row in blank if naming and (not row.first(naming) or row.first(naming) in known)]
    lines = [row for row in lines if choice.loaded(row)]
    if lines:
        question = (
            f"Is {table.place(lines[0])}, which has no position, a further line of another row's order?"
        )
        remedy = "The goods on such lines are not planned. Give each order one row, with its total."
        choice.keys.ask("order lines", f"{question} {remedy}")
    numbers = {row.number for row in lines}
    if lost := [row for row in blank if row.number not in numbers]:
        place = table.place(lost[0], column)
        names = ", ".join(row.first(choice.of("name", "id")) or f"row {row.number}" for row in lost[:5])
        question = f"Orders with no position, as in {place}, are not planned: {names}. Is that right?"
        choice.keys.ask(f"blank {table.label(column)}", question)


def _leave_out(choice: Choice, column: int, counts: Counter[str], out: list[str], why: str) -> None:
    """Leave out the rows with some values, and ask about that, unless the user has accepted them."""
    accepted = matching(choice.table, choice.spec().accept)
    kept = {text(row.at(column)) for row in choice.table.rows if accepted.get(row.number) == column}
    if out := [value for value in out if value not in kept]:
        choice.add_rule("without", column, out, why)
        label, shown = choice.table.label(column), listing(Counter({value: counts[value] for value in out}))
        question = f"Are the rows with {shown} in {label!r} to be left out? They are, as {why}."
        choice.keys.ask(
            f"without {label}", question, DraftAnswer("Plan them", choice.rule("accept", column, out))
        )


def _judge_status(choice: Choice, rows: list[Row], column: int) -> None:
    """Act on a column of states or ticks. The reader itself leaves out the orders called cancelled."""
    header, counts = choice.table.headers[column], tally(rows, column)
    if header.collects and choice.probe.is_flag(column) and not choice.of("pickup"):
        if ticked := [value for value in counts if squash(value) in YES]:
            choice.add_rule("pickups", column, ticked, "the goods of these rows are collected")
        return
    words = set(words_of(header.title))
    status, wanted = "status" in header.ranks, bool(words) and words - {"today", "heute", "is", "to"} <= _GO
    out = [value for value in counts if (status and is_off(value)) or (wanted and squash(value) in NO)]
    if "" in counts and words & CANCELLED:  # Such as `Cancelled on`.
        out = [value for value in counts if value and squash(value) not in NO]
    if len(out) < len(counts):
        _leave_out(choice, column, counts, out, "they seem not to be due")


def _accept_the_usual(choice: Choice, rows: list[Row], column: int) -> None:
    """Where all orders have one status or kind, accept it. Any other is then a new question."""
    spec, header = choice.spec(), choice.table.headers[column]
    ruled = (
        column in choice.table.listed([*spec.without, *spec.pickups])
        or header.stem.removeprefix("is") in CANCELLED
    )
    pickups = matching(choice.table, spec.pickups)
    values = list(tally([row for row in rows if pickups.get(row.number) != column], column))
    usual = len(values) == 1 and not is_off(values[0]) and not kind_of(values[0])
    plain = not pickups or choice.probe.is_flag(column)
    if (
        usual
        and plain
        and (ruled or header.ranks.keys() & {"status", "kind"})
        and column not in choice.table.listed(spec.accept)
    ):
        choice.add_rule("accept", column, values)


def _meaning(label: str) -> str | None:
    if says(label, PICKUP - {"laden"}) != says(label, DELIVERY):
        return "delivery" if says(label, DELIVERY) else "pickup"
    return kind_of(label)


def _sort_kinds(
    choice: Choice, rows: list[Row], column: int, depot: Row | None, legend: dict[str, str]
) -> None:
    """Tell pickups from deliveries by their words, or by the legend of their codes."""
    counts = tally(rows, column)
    kinds = {value: _meaning(legend.get(value, value)) for value in counts}
    if len(counts) > 1 and {_LETTERS.get(value.upper()) for value in counts} == {"delivery", "pickup"}:
        kinds = {value: _LETTERS[value.upper()] for value in counts}
    if pickups := [value for value in counts if kinds[value] == "pickup"]:
        choice.add_rule("pickups", column, pickups, "the goods of these rows are collected")
    if deliveries := [value for value in counts if kinds[value] == "delivery" and not kind_of(value)]:
        choice.add_rule("accept", column, deliveries)
    loaded = {text(row.at(column)) for row in rows if choice.loaded(row)}
    coded = all(len(value) < 3 for value in counts)
    if loaded and (coded or (depot and text(depot.at(column)) not in counts)):
        idle = [value for value in counts if value not in loaded and not kinds[value]]
        _leave_out(choice, column, counts, idle, "they have no goods")


def _keep_one_day(choice: Choice, rows: list[Row]) -> None:
    table = choice.table
    timing = choice.of("opens", "closes", "window")[:1]
    dated = [c for c in timing if any(DATE.search(text(r.at(c))) or _is_serial(r.at(c)) for r in rows)]
    dated += [c for c in choice.free() if "date" in table.headers[c].ranks or _is_deadline(choice, c)]
    for column in dated:
        dates = [date_in(row.at(column)) for row in rows]
        days = count_days(date for date in dates if (DATE.fullmatch(date) if column in timing else date))
        first, label = next(iter(days), ""), table.label(column)
        if any(len(DAYS.keys() & words_of(day)) > 1 for day in days):
            continue  # A customer has several days, and the column is asked about as one that is not read.
        choice.day = choice.day or first
        if len(days) > 1 and not _one_night(rows, column, list(days)):
            blank = [""] * ("" in dates)
            choice.add_rule("where", column, [first, *blank], f"one day of {listing(days)}")
            others = [
                DraftAnswer(f"Plan {day}", choice.rule("where", column, [day, *blank]))
                for day in list(days)[1:8]
            ]
            question = (
                f"Is {first} the day to plan? Only its orders are kept; {label!r} holds {listing(days)}."
            )
            choice.keys.ask("day", question, *others)
            return


def _is_deadline(choice: Choice, column: int) -> bool:
    """Whether a column such as `Due` holds days, and not times of day."""
    return choice.table.headers[column].ranks.get("closes", (2,))[0] < 2 and choice.holds("day", column, 1)


def _is_serial(cell: Cell) -> bool:
    return is_number(cell) and bool(re.fullmatch(r"[45]\d{4}[.,]\d+", text(cell)))


def _one_night(rows: list[Row], column: int, days: list[str]) -> bool:
    """Whether two dates are the evening and the morning of one night."""
    moments = [moment for row in rows if (moment := clock_cell(row.at(column))) and moment.date]
    hours = sorted([moment.value for moment in moments if same_day(moment.date, day)] for day in days[:3])
    if len(days) != 2 or not all(hours):
        return False
    return min(hours[1]) > 17 * 3600 and min(hours[1]) - max(hours[0]) > 6 * 3600


def _without_drops(choice: Choice, rows: list[Row]) -> list[Row]:
    """Make shipments of a pickup and a delivery that share an id, and return all rows but the latter."""
    pickups = matching(choice.table, choice.spec().pickups)
    headers = choice.table.headers
    named = [c for c in choice.free() if "id" in headers[c].ranks or headers[c].stem == "shipment"]
    for column in choice.of("shipment") or [*choice.of("id"), *named]:
        groups: dict[str, list[Row]] = {}
        for row in rows:
            groups.setdefault(text(row.at(column)), []).append(row)
        pairs = [group for name, group in groups.items() if name and len(group) > 1]

        def cells(row: Row, *keys: str) -> list[str]:
            return [text(row.at(c)) for c in choice.of(*keys)]

        if pairs and all(
            sorted(row.number in pickups for row in pair) == [False, True]
            and cells(pair[0], *AXES, "place") != cells(pair[1], *AXES, "place")
            and len({tuple(cells(row, "demand")) for row in pair if choice.loaded(row)}) < 2
            for pair in pairs
        ):
            why = "a pickup and a delivery with the same value here are one shipment"
            choice.assign("shipment", [column], why)
            drops = {row.number for pair in pairs for row in pair} - pickups.keys()
            return [row for row in rows if row.number not in drops]
    return rows


def _choose_name(choice: Choice, kinds: list[int]) -> None:
    """Where no header says so, take the first column of different words for the names."""
    table = choice.table
    for column in choice.free():
        cells, header = table.cells(column), table.headers[column]
        if column in kinds or header.ranks.keys() - {"id", "name"}:
            continue
        different = len(set(map(text, cells))) == len(table.rows)
        likely = header.hints("name") or (different and column < 3)
        if "name" not in choice.columns and all(map(is_word, cells)) and likely and not header.foreign:
            if header.hints("name") or column == min(table.titles):
                choice.assign("name", [column], "it holds a name for each row")
            else:
                choice.guess("name", [column], "it holds other words in each row")
        elif not choice.of("id", "name") and different and column == min(table.titles):
            choice.assign("id", [column], "it differs in every row")


def _choose_ids(choice: Choice, rows: list[Row]) -> None:
    """Number the rows unless a column tells them apart."""
    names, ids = choice.of("name"), choice.naming()
    counts = tally(rows, ids[0]) if ids else Counter({"": 1})
    if "" in counts or len(counts) < len(rows):
        why = f"{choice.names(ids)} has blanks or repeats" if ids else "no column holds ids"
        choice.assign("id", [], f"{why}, so the rows are numbered")
        if ids:
            choice.assign("name", list(dict.fromkeys(ids + names)))
    elif "id" not in choice.columns:
        choice.assign("id", ids)
        if "name" not in choice.answered:
            del choice.columns["name"]
            choice.keys.forget("customers.columns.name")
