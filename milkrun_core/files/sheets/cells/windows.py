"""Reads windows in one cell, such as `9-11 am`, `de 8h à 12h et 14h-18h` or `before noon`."""

# ruff: noqa: RUF001

from __future__ import annotations

import re
from collections.abc import Sequence

from milkrun_core.files.sheets.cells.dates import DATE
from milkrun_core.files.sheets.cells.numbers import CellError, is_number
from milkrun_core.files.sheets.cells.times import NOON, Moment, clock_cell, spoken
from milkrun_core.files.sheets.grid import Cell, quoted, squash, text
from milkrun_core.files.sheets.words import DAYS, vocabulary, words_of
from milkrun_core.model.clock import DAY

Ends = tuple[str | None, str | None]
_TIME = re.compile(
    r"\d+(?:(?:[:.hu時时点]| h (?=\d\d\b(?![:.h])))\d+){0,2}(?: ?(?:uhr|uur|hrs?|hs|[hu時时点分ч])(?![a-z]))?"
    r"(?: ?[ap]\.? ?m\b\.?|[ap]\b)?(?: ?\+\dd)?"
)
_BEFORE = vocabulary(
    "before by until till avant jusqu bis vor voor tot antes hasta até entro prima przed до 前 まで"
)
_AFTER = vocabulary(
    "after from après dès partir ab nach na vanaf después desde após dopo dalle od после с 后 以降"
)
_JOINING = _BEFORE | _AFTER | vocabulary(
    "to thru and or between only à a al de du et ou entre von und oder zwischen van en tussen y o e las das",
    "às alle le delle ore do i till til och og fra från kl klo godz hod až óra по и 至 到 から",
)  # fmt: skip
_ALWAYS = vocabulary(
    "any anytime allday always open flexible none na 247 24h 24hours ganztägig ganztags jederzeit",
    "toutelajournée journée heledag todoeldía diatodo tuttoilgiorno całydzień 全天 終日",
)
_MORNING = vocabulary("am morning matin vormittag vormittags ochtend mattina 上午 午前")
_AFTERNOON = vocabulary("pm afternoon aprèsmidi nachmittag nachmittags middag 下午 午後")
_HALVES: dict[str, Ends] = dict.fromkeys(_MORNING, (None, "12:00pm"))
_HALVES |= dict.fromkeys(_AFTERNOON, ("12:00pm", None))


def is_always(cell: Cell) -> bool:
    """Whether a cell says in words that any time will do."""
    return isinstance(cell, str) and not is_number(cell) and squash(cell) in _ALWAYS and ":" not in cell


def holds_daytimes(cells: Sequence[Cell]) -> bool:
    """Whether most cells are times of day, as against lengths of time or bare dates."""
    moments = [moment for cell in cells[:200] if (moment := clock_cell(cell))]
    return 2 * len(moments) > len(cells[:200]) and max(moment.value for moment in moments) > 3 * 3600


def window_ends(cell: Cell) -> list[Ends]:
    """Return the two ends of each window in a cell. An end that is left open is None."""
    if is_always(cell) or squash(text(cell)) in _HALVES:
        return [] if is_always(cell) else [_HALVES[squash(text(cell))]]
    whole = re.sub(r"(?<=:\d\d:\d\d)(?:z|\+\d\d:\d\d)", "", spoken(cell))
    if whole.count("-") == 1:
        whole = re.sub(r"(?<=\d),(?=\d)", ".", whole)
    dates = [match for match in DATE.finditer(whole) if re.match(r",?[ t]+\d", whole[match.end() :])]
    for date in dates:
        whole = whole[: date.start()] + " " * (len(date[0]) + 1) + whole[date.end() + 1 :]
    times = list(_TIME.finditer(whole))
    words = set(words_of(_TIME.sub(" ", whole))) - (DAYS.keys() - _JOINING if len(times) == 2 else set())
    ends = [time[0] for time in times]
    if words <= _JOINING and len(ends) == 1 and bool(words & _BEFORE) != bool(words & _AFTER):
        end = f"{ends[0]}h" if re.fullmatch(r"\d\d?", ends[0]) else ends[0]
        return [(None, end) if words & _BEFORE else (end, None)]
    if not ends or len(ends) % 2 or not words <= _JOINING:
        raise CellError(f"{quoted(cell)} is not a window", "Write it like 08:00-12:00")
    days = [next((f"{d[0]} " for d in dates[::-1] if d.start() < time.start()), "") for time in times]
    pairs = [_agreed(*ends[index : index + 2]) for index in range(0, len(ends), 2)]
    return [(days[2 * index] + a, days[2 * index + 1] + b) for index, (a, b) in enumerate(pairs)]


def _agreed(first: str, last: str) -> tuple[str, str]:
    """Let one end lend its form to the other, so that `3-5 pm` opens at 15:00 and `8-12h` at 08:00."""
    a, b = clock_cell(first), clock_cell(last)
    if not (a or b):
        return first, last
    first, last = (end if known else f"{end}h" for end, known in ((first, a), (last, b)))
    a, b = clock_cell(first), clock_cell(last)
    if a and b and b.marked and _either_half(a):
        first += "pm" if (b.value - a.value % NOON - 1) % DAY >= NOON else "am"
    elif a and b and a.marked and _either_half(b):
        last += "pm" if (b.value % NOON - a.value - 1) % DAY >= NOON else "am"
    return first, last


def _either_half(moment: Moment) -> bool:
    return moment.on_clock and not moment.marked and 3600 <= moment.value < NOON + 3600


def backwards(opens: Moment | None, closes: Moment | None) -> bool:
    """Whether a window such as 9:00-5:00 closes before it opens, but would not if it closed after noon."""
    if not (opens and closes and _either_half(closes)):
        return False
    return closes.value < opens.value < min(closes.value + NOON, NOON + 3600) and opens.date == closes.date


def by_day(opens: Moment | None, closes: Moment | None, *, dial: bool) -> tuple[Moment | None, Moment | None]:
    """Read a window as hours of a working day that are written without am and pm.

    `dial` says that its column never counts past 12, so that an opening from 1:00 to 5:59 is after noon too.
    """
    early = dial and not opens and closes and _either_half(closes) and closes.value < 7 * 3600
    if dial and opens and _either_half(opens) and opens.value < 6 * 3600:
        opens = opens._replace(value=opens.value + NOON)
        early = closes and _either_half(closes) and closes.value < NOON
    if closes and (early or backwards(opens, closes)):
        closes = closes._replace(value=closes.value + NOON)
    return opens, closes
