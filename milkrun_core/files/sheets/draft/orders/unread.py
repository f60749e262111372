"""Asks about each column and row that is not read, unless it plainly has no bearing on the plan."""

from __future__ import annotations

import re
from itertools import pairwise

from milkrun_core.files.sheets.cells.dates import DATE, count_days, date_in
from milkrun_core.files.sheets.cells.numbers import is_number
from milkrun_core.files.sheets.cells.times import spoken
from milkrun_core.files.sheets.cells.units import UNITS, split_unit
from milkrun_core.files.sheets.customers.kinds import listing, tally
from milkrun_core.files.sheets.draft.orders.choice import SAMPLE, TIMES, Choice
from milkrun_core.files.sheets.draft.orders.columns import on_clock
from milkrun_core.files.sheets.grid import Row, quoted, squash, text
from milkrun_core.files.sheets.headers import AXES, header
from milkrun_core.files.sheets.headers.words import ORDERED
from milkrun_core.files.sheets.labels import (
    CANCELLED,
    DAYS,
    DEPOT,
    FLEET,
    NOT_DUE,
    PICKUP,
    RETURNS,
    says,
    words_of,
)

FEW_KINDS = 4
_A_TIME = re.compile(
    r"\d:\d\d|\d ?(?:[ap]\.?m|uhr|uur|o.clock)\b|\dh\d*\b|\d[時时点시]"
    r"|\b(?:before|after|until|till|vor|bis|avant|après|antes de las|hasta las) \d"
)
_A_LABEL = re.compile(r"#|\b(v[eé]hic\w+|route|round|tour\w*|zone|seq\w*|ordre|line|floor|year)\b")
_AN_AMOUNT = re.compile(r"\d ?(min|kg|lb|km|mph|hour|ton|pallet|vans?\b|truck|vehicle)")
_LIMITS = {"max", "maximum", "limit", "capacity", "speed"}
_A_SETTING = re.compile("capac|kapaz|payload|shift|schicht|speed|service|unload|hours|start|max")


def ask_about_columns(choice: Choice) -> None:
    """Ask about each unread column that holds times, figures or a few kinds, and about times in remarks."""
    asked = " ".join(question.text for question in choice.outline.questions())
    ruled = {column for group in choice.other_uses().values() for column in group}
    for column in choice.free():
        if choice.names([column]) not in asked and column not in ruled:
            _ask_about_column(choice, column)
    for column in choice.of("note"):
        _ask_about_text(choice, column)


def _ask_about_column(choice: Choice, column: int) -> None:
    own, cells = choice.table.headers[column], choice.table.cells(column)[:SAMPLE]
    unread = f"{choice.names([column])} is not read; it holds values such as {quoted(cells[0])}."
    figures = 2 * sum(is_number(split_unit(cell)[0]) for cell in cells) > len(cells)
    unfit = [
        key
        for key in ("demand", "service", *TIMES, "priority", "release", "due")
        if key in own.ranks and not choice.fits(key, column)
    ]
    if own.per_item:
        choice.outline.ask(f"{unread} Is it for each item? If it matters, add a column for the whole order.")
    elif choice.holds_dates(column):
        days = count_days(map(date_in, cells))
        if len(days) > 1 and not (own.foreign or says(own.title, ORDERED) or column in choice.reasons):
            question = f"{unread} Is it the day of the visit? All days are planned: {listing(days)}."
            choice.outline.ask(question, "customers.where", {choice.table.label(column): min(days)})
    elif figures and not _LIMITS.isdisjoint(words_of(own.title)):
        choice.outline.ask(f"{unread} Is it a limit that the plan must keep? If so, add it to the instance.")
    elif own.foreign and (figures or on_clock(choice, column)):
        return
    elif on_clock(choice, column):
        key = "closes" if own.hints("closes") or "opens" in choice.columns else "opens"
        choice.ask(f"{unread} Does a window depend on these times?", key, [column])
    elif unfit:
        choice.outline.ask(f"{unread} Is it the `{unfit[0]}`? If so, write its cells as numbers or times.")
    elif figures:
        _ask_about_figures(choice, column, unread)
    elif not own.hints("id") and any(
        a and b for c in choice.values(column, choice.probe.ranges) for a, b in c
    ):
        choice.outline.ask(
            f"{unread} Do these hours limit the visit? If so, list the hours in which it may be made in one "
            "column, name that as `window` under `columns`, and give `opens: null` and `closes: null`."
        )
    elif choice.values(column, choice.probe.duration):
        choice.ask(f"{unread} Is it the time spent at a stop?", "service", [column])
    elif not _ask_about_text(choice, column) and column not in choice.reasons:
        _ask_about_kinds(choice, column)


def _ask_about_figures(choice: Choice, column: int, unread: str) -> None:
    own = choice.table.headers[column]
    if not choice.of(*TIMES) and _are_hours(choice, column):
        question = f"{unread} Is it the hour at which a window opens, with the close beside it?"
        choice.ask(question, "opens", [column])
    elif own.time_unit or own.speaks_of_time or own.hints("service"):
        choice.ask(f"{unread} Is it the time spent at a stop?", "service", [column])
    elif own.measure or own.hints("demand") or not _is_label(choice, column):
        key = "pickup" if own.collects else "demand"
        choice.ask(f"{unread} Is it a load?", key, [*choice.of(key), column])


def _is_label(choice: Choice, column: int) -> bool:
    """Whether a column's numbers only name or place the orders, as order numbers and postcodes do."""
    own, numbers = choice.table.headers[column], choice.values(column, choice.probe.number)
    counting = len(numbers) > 2 and all(b - a == 1 for a, b in pairwise(numbers))
    long = all(number >= 10_000 and number % 10 for number in numbers[:3])
    named = any(map(own.hints, ("id", "address", "phone"))) or _A_LABEL.search(own.title.lower())
    return counting or long or bool(named) or not own.ranks.keys().isdisjoint(AXES)


def _are_hours(choice: Choice, column: int) -> bool:
    """Whether a column and the next hold rising pairs of numbers that could be hours of the day."""
    if column + 1 not in choice.free():
        return False
    opens, closes = (choice.values(c, choice.probe.number) for c in (column, column + 1))
    return len(opens) == len(closes) > 0 and all(4 <= a < b <= 24 for a, b in zip(opens, closes, strict=True))


def _ask_about_text(choice: Choice, column: int) -> bool:
    """Ask about the first remark in a column that names a time of day, and return whether there is one."""
    table = choice.table
    if row := next((row for row in table.rows if _A_TIME.search(spoken(row.at(column)))), None):
        choice.outline.ask(
            f"Does {quoted(row.at(column))} in {table.place(row, column)} limit the time of the visit? "
            "No window is read from it. If it does, write the time in a column of windows."
        )
    return row is not None


def _ask_about_kinds(choice: Choice, column: int) -> None:
    """Ask about a column that sorts the orders into a few kinds, as a status in an unknown language does."""
    counts = tally(choice.table.rows, column)
    counts = tally(choice.kept(), column) if len(counts) <= 2 * FEW_KINDS else counts
    most = min(FEW_KINDS, (len(choice.table.rows) + 1) // 2)
    if len({UNITS.get(squash(value)) for value in counts} - {None}) > 1:
        choice.outline.ask(
            f"Does {choice.names([column])} give each order's unit? It is not read, and holds "
            f"{listing(counts)}. If it does, give the quantities in one unit."
        )
    elif len(counts) > 1 and (len(counts) <= most or choice.probe.is_flag(column)):
        question = (
            f"Does {choice.names([column])} decide whether or how an order is served? "
            f"It is not read, and all are planned alike: {listing(counts)}."
        )
        rarest = counts.most_common()[-1][0] or None
        choice.outline.ask(question, "customers.without", {choice.table.label(column): rarest})


def ask_about_rows(choice: Choice, orders: list[Row]) -> None:
    """Ask about hidden orders, headings that divide the orders, and settings written beside the table."""
    table, ask = choice.table, choice.outline.ask
    if hidden := [row for row in orders if row.number in table.grid.folded]:
        ask(
            f"Are hidden orders, such as the one in {table.place(hidden[0])}, to be served? "
            "They are planned. If not, delete them or leave them out with `without`."
        )
    for row in table.asides:
        line = " ".join(filter(None, map(text, row.cells)))
        words, said = set(words_of(line)), f"{quoted(line)} in {table.place(row)}"
        divides = orders[0].number < row.number < orders[-1].number
        if divides and (words & {*DAYS, *CANCELLED, *NOT_DUE, *PICKUP, *RETURNS} or DATE.search(line)):
            ask(
                f"Does the heading {said} set the orders below it apart? They are planned like those above. "
                "If it does, give the sheet a column for the day, the status or the kind."
            )
        elif re.search(r"\d", DATE.sub("", line)) and _is_setting(row, line):
            ask(f"Does {said} hold for this round? It is not read. If it does, write it in the instance.")


def _is_setting(row: Row, line: str) -> bool:
    """Whether a row outside the table gives a value for the vehicles, the depot or the times."""
    labelled = ":" in line or sum(cell is not None for cell in row.cells) > 1
    about = says(line, FLEET | DEPOT) or header(line).hints("service") or _A_SETTING.search(line.lower())
    return bool((about and labelled) or _AN_AMOUNT.search(line.lower()))
