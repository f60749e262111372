"""Recognises a log of trips that were already driven, which is no list of orders."""

from __future__ import annotations

import re
from itertools import pairwise

from milkrun_core.files.sheets.draft.orders.choice import Choice
from milkrun_core.files.sheets.grid import squash
from milkrun_core.files.sheets.headers import AXES, header

_RECORDED = re.compile(
    "actual|driven|odomet|arrived|departed|timestamp|heading|ignition|tatsachlich|gefahren|kmstand|werkelijk"
    "|gereden|reelle|parcouru|recorrid|effettiv|实际"
)
_ARRIVES, _DEPARTS = "arriv|ankunft|aankomst|llegada", "depart(?!ment)|abfahrt|vertrek|salida|partenza"
_DOUBT = "looks like a log of trips already driven, and not like a list of orders"
_REMEDY = "Name a sheet with a row for each order; `milkrun learn` takes travel times from a log"


def is_stamp(title: str) -> bool:
    """Whether a header speaks of what happened, or of an arrival or a departure that is no window."""
    stamped = _RECORDED.search(word := squash(title)) or re.search(f"{_ARRIVES}|{_DEPARTS}", word)
    return bool(stamped) and not any(header(title).hints(key) for key in ("opens", "closes", "window"))


def judge_log(choice: Choice) -> None:
    """Refuse a sheet that is surely a log, and ask about one that may be."""
    table = choice.table
    filled = {column: squash(title) for column, title in table.titles.items() if table.cells(column)}
    signs = [column for column, title in filled.items() if _RECORDED.search(title)]
    stamps = [c for c in choice.free() if is_stamp(table.titles[c])]
    if not signs and all(any(re.search(words, filled[c]) for c in stamps) for words in (_ARRIVES, _DEPARTS)):
        signs = stamps
    near, far = choice.of(*AXES), choice.of(*(f"to_{axis}" for axis in AXES))
    links = sum([a.at(c) for c in far] == [b.at(c) for c in near] for a, b in pairwise(table.rows))
    chained = bool(far) and links > max(1, len(table.rows) / 2)
    ground = f"it has {choice.names(signs[:3])}" if signs else "each row starts where the one before it ends"
    if (signs or chained) and not choice.of("demand", "pickup") and (far or not near):
        raise table.error(f"this {_DOUBT}: {ground}", _REMEDY)
    if signs or chained:
        choice.outline.ask(f"Are these orders still to be served? The sheet {_DOUBT}: {ground}. {_REMEDY}.")
