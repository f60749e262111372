"""Tells whether two dates are the same day, however each is written."""

from __future__ import annotations

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from milkrun_core.files.sheets.grid import Cell, squash, text

DATE = re.compile(
    r"(?<![\d:.])(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d{4}|\d\d)|\d{4}年\d\d?月\d\d?日"
    r"|\d\d?\.?[ -](?!bis|tot|til|until|and|und|och|thru|hasta|até|alle|uhr|uur)"  # `8 bis 12` is a window.
    r"[^\W\d]{3,9}\.?[ -](?:\d{4}|\d\d)|[a-z]{3,9} \d\d?,? \d{4})(?![\d:.])",
    re.IGNORECASE,
)
_MONTHS = (
    *("jan|ene|gen", "feb|fev", "mar|mrz|maa|mrt", "apr|avr|abr", "may|mai|mei|mag", "jun|juin|giu"),
    *("jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|ott|out", "nov", "dec|dez|dic"),
)


def serial_date(days: float) -> str:
    """Return the date that a spreadsheet means by a number of days, or nothing if it is no likely one."""
    return str(dt.date(1899, 12, 30) + dt.timedelta(int(days))) if 20_000 < days < 80_000 else ""


@lru_cache(maxsize=4096)
def _readings(date: str) -> tuple[object, object]:
    """Return the day as read with the day first, and as read with the month first."""
    numbers, name = [int(part) for part in re.findall(r"\d+", date)], squash(re.sub(r"\d", "", date))
    month = next((n for n, names in enumerate(_MONTHS, 1) if re.match(names, name)), 0)
    if not DATE.fullmatch(date) or len(numbers) + bool(month) != 3:
        return date.casefold(), date.casefold()
    a, b, c = (numbers[0], month, numbers[1]) if month else numbers
    if a > 31:
        return (a % 100, b, c), (a % 100, b, c)
    ways = [(c % 100, m, d) for d, m in ((a, b), (b, a))[: 1 if month else 2] if m <= 12] or [(c, b, a)]
    return ways[0], ways[-1]


def same_day(one: str, other: str) -> bool:
    """Whether two dates are one day, if both put the day first or both the month."""
    return any(a == b for a, b in zip(_readings(one), _readings(other), strict=True))


def calendar_day(date: str, *, day_first: bool | None = None) -> dt.date | None:
    """Return the day that a date means. Unless `day_first` is given, it must have only one reading."""
    first, second = _readings(date)
    chosen = second if day_first is False else first
    with suppress(ValueError):
        if isinstance(chosen, tuple) and (first == second or day_first is not None):
            return dt.date(2000 + chosen[0], *chosen[1:])
    return None


def weekday(date: str) -> int | None:
    """Return the day of the week, with Monday as 0, if a date can be read in only one way."""
    day = calendar_day(date)
    return day.weekday() if day else None


def date_in(cell: Cell) -> str:
    """Return the date in a cell, without any time of day. A weekday or other text is returned whole."""
    label = text(cell)
    if re.fullmatch(r"\d{5}(?:[.,]\d+)?", label, re.ASCII):
        return serial_date(int(label[:5])) or label
    return date[0] if (date := DATE.search(label)) else label


def count_days(dates: Iterable[str]) -> Counter[str]:
    """Count the dates by day. Each day is known by the way in which it was first written."""
    days = Counter[str]()
    for date, count in Counter(dates).items():
        days[next((day for day in list(days)[:400] if same_day(day, date)), date)] += count
    return days
