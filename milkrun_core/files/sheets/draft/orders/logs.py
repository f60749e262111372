"""Recognises a log of trips that were already driven, which is no list of orders."""

from __future__ import annotations

from itertools import pairwise

from milkrun_core.files.sheets.draft.orders.choice import Choice
from milkrun_core.files.sheets.headers import AXES, header
from milkrun_core.files.sheets.words import group, says

_DOUBT = "looks like a log of trips already driven, and not like a list of orders"
_REMEDY = "Name a sheet with a row for each order; `milkrun learn` takes travel times from a log"


def is_stamp(title: str) -> bool:
    """Whether a header speaks of what happened, or of an arrival or a departure that is no window."""
    stamped = says(title, group("recorded") | group("arrival") | group("departure"))
    return stamped and not any(header(title).hints(key) for key in ("opens", "closes", "window"))


def judge_log(choice: Choice) -> None:
    """Refuse a sheet that is surely a log, and ask about one that may be."""
    table = choice.table
    signs = [c for c in table.titles if table.cells(c) and says(table.titles[c], group("recorded"))]
    stamps = [c for c in choice.free() if is_stamp(table.titles[c])]
    if not signs and all(
        any(says(table.titles[c], group(end)) for c in stamps) for end in ("arrival", "departure")
    ):
        signs = stamps
    near, far = choice.of(*AXES), choice.of(*(f"to_{axis}" for axis in AXES))
    links = sum([a.at(c) for c in far] == [b.at(c) for c in near] for a, b in pairwise(table.rows))
    chained = bool(far) and links > max(1, len(table.rows) / 2)
    ground = f"it has {choice.names(signs[:3])}" if signs else "each row starts where the one before it ends"
    if (signs or chained) and not choice.of("demand", "pickup") and (far or not near):
        raise table.error(f"this {_DOUBT}: {ground}", _REMEDY)
    if signs or chained:
        choice.keys.ask(
            "log", f"Are these orders still to be served? The sheet {_DOUBT}: {ground}. {_REMEDY}."
        )
