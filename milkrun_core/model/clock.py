"""Times of day, and their place in a cycle."""

from __future__ import annotations

import re
from dataclasses import dataclass

SECONDS = {"s": 1, "min": 60, "h": 3600}
DAY = 86400
_CLOCK = re.compile(r"(\d{1,3}):(\d{1,2})(?::(\d{1,2}(?:\.\d+)?))?\s*(?:([ap])\.?m\.?)?", re.IGNORECASE)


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


@dataclass(frozen=True)
class Clock:
    """Turns clock times into times of the cycle and back. `start` is in seconds since midnight."""

    unit: str = "s"
    start: float | None = None

    def duration(self, text: str) -> float:
        """`0:03:36` in the instance's unit."""
        return clock_seconds(text) / SECONDS[self.unit]

    def moment(self, text: str) -> float:
        """The first time in the cycle at which the clock shows `text`."""
        seconds = clock_seconds(text)
        if self.start is None:
            raise ValueError(f'{text!r} is a clock time, which needs cycle_start, such as "06:00"')
        return (seconds - self.start) % DAY / SECONDS[self.unit]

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


def figure(value: float) -> str:
    """A number to two decimals without trailing zeros; a small one keeps three digits."""
    if 1e-6 < abs(value) < 1:
        return f"{value:.3g}"
    return f"{round(value, 2) + 0.0:.2f}".rstrip("0").rstrip(".")
