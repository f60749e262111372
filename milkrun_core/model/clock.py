"""Times of day, and their place in a cycle."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from milkrun_core.model.units import SECONDS as SECONDS

DAY = 86400
_CLOCK = re.compile(r"(\d{1,3}):(\d{1,2})(?::(\d{1,2}(?:\.\d+)?))?\s*(?:([ap])\.?m\.?)?", re.IGNORECASE)
_DAYS = re.compile(r"(.*?)\s*\+(\d{1,4})d\s*", re.DOTALL)


def clock_seconds(text: str) -> float:
    """The seconds since midnight in `8:30`, `08:30:00` or `8:30 AM`."""
    match = _CLOCK.fullmatch(text.strip())
    if not match or int(match[2]) > 59 or float(match[3] or 0) >= 60:
        raise ValueError(f"{text!r} is not a time: write a number, or a clock time such as 08:30")
    hours = int(match[1])
    if match[4]:
        if not 1 <= hours <= 12:
            raise ValueError(f"{text!r} is not a time: with AM or PM the hour runs from 1 to 12")
        hours = hours % 12 + (12 if match[4].lower() == "p" else 0)
    return hours * 3600 + int(match[2]) * 60 + float(match[3] or 0)


def known_zone(name: str) -> str:
    """The name of a time zone, or a `ValueError` if the time zone database lacks it."""
    try:
        ZoneInfo(name)
    except (LookupError, ValueError, OSError):
        raise ValueError(f"{name[:60]!r} is not a time zone: give one such as Europe/Amsterdam") from None
    return name


def _dated(text: str) -> tuple[float, bool]:
    """The seconds since the first midnight, and whether the text names its day: `02:00+1d`, `26:00`."""
    if match := _DAYS.fullmatch(text):
        return clock_seconds(match[1]) + int(match[2]) * DAY, True
    seconds = clock_seconds(text)
    return seconds, seconds >= DAY


@dataclass(frozen=True)
class Clock:
    """Turns clock times into times of the cycle and back. `start` is in seconds since midnight."""

    unit: str = "s"
    start: float | None = None
    period: float = math.inf
    length_unit: str | None = None
    """The clock is the context in which values are read, so it carries the instance's other unit too."""

    def duration(self, text: str) -> float:
        """`0:03:36` in the instance's unit."""
        return clock_seconds(text) / SECONDS[self.unit]

    def moment(self, text: str) -> float:
        """The first time in the cycle at which the clock shows `text`; `08:30+1d` is on the next day."""
        seconds, dated = _dated(text)
        since = seconds - self._start(text)
        if dated and since < 0:
            raise ValueError(f"{text!r} is before cycle_start: give a later time")
        return (since if dated else since % DAY) / SECONDS[self.unit]

    def windows(self, opens: str, closes: str) -> list[tuple[float, float]]:
        """The parts of the cycle between two clock times, the longest first.

        There are two where the cycle starts inside the hours and is still running when they come again.
        """
        (first, dated), (last, closes_dated) = _dated(opens), _dated(closes)
        start, unit = self._start(opens), SECONDS[self.unit]
        if dated and not closes_dated:
            last += first // DAY * DAY
        overnight = last < first and last % DAY != 0
        if not closes_dated and (last < first or last % DAY == 0):
            last += DAY
        length, period = last - first, self.period * unit
        begin = first - start if dated else (first - start) % DAY
        # 17:00 to 08:00 is far more often a slip than a night, unless the cycle has room for that night.
        slip = overnight and length > DAY / 2 and begin + length > period
        if not dated and "+" in closes:
            end = last - start
            begin = begin if begin < end or not length else 0
            length, dated = end - begin, True
        if length < 0 or slip or (dated and begin + length < 0):
            raise ValueError(
                f"[{opens}, {closes}] closes before it opens: give [opens, closes], "
                "with +1d after the close if it is on the next day"
            )
        parts = [(max(begin, 0), begin + length)]
        if not dated and begin > 0 and begin + length > DAY:
            early = (0.0, begin + length - DAY)
            if begin >= period:
                parts = [early]
            else:
                parts = [early, *parts] if length < DAY else [(0.0, min(begin + length, period))]
        parts.sort(key=lambda part: part[0] - min(part[1], period))
        return [(low / unit, high / unit) for low, high in parts]

    def _start(self, text: str) -> float:
        if self.start is None:
            raise ValueError(f'{text!r} is a clock time, which needs cycle_start, such as "06:00"')
        return self.start

    def show(self, time: float) -> str:
        """A time of the cycle as people read it: a clock time where there is a `cycle_start`."""
        if self.start is None:
            return figure(time)
        days, seconds = divmod(round(self.start + time * SECONDS[self.unit]), DAY)
        text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}" + (
            f":{seconds % 60:02}" if seconds % 60 else ""
        )
        return f"{text}{days:+}d" if days else text

    def span(self, duration: float) -> str:
        """A length of time, with its unit."""
        return f"{figure(duration)} {self.unit}"


def amount(load: Sequence[float]) -> str:
    """A load as a message gives it: `40`, or `[600, 3]`."""
    return figure(load[0]) if len(load) == 1 else f"[{', '.join(map(figure, load))}]"


def figure(value: float) -> str:
    """A number to two decimals without trailing zeros; a small one keeps three digits."""
    if 1e-6 < abs(value) < 1:
        return f"{value:.3g}"
    return f"{round(value, 2) + 0.0:.2f}".rstrip("0").rstrip(".")
