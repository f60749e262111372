"""The time axis of a schedule."""

from __future__ import annotations

import math
from dataclasses import dataclass

from markupsafe import Markup

from milkrun_core.model.clock import DAY, SECONDS, Clock
from milkrun_core.report.pages.draw.lettering import text_width
from milkrun_core.report.pages.draw.svg import MUTED, RULE, label, path

CLOCK_STEPS = (1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200)
SQUEEZED = 0.1
"""The share of the axis that is left for a layover too long to draw to scale."""


def round_step(least: float) -> float:
    """Return the smallest of 1, 2, 5, 10, 20... and their tenths that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * (1 - 1e-9))


@dataclass(frozen=True)
class AxisRange:
    """The times from `first` to `last` are drawn to scale, and those from there to `end` are squeezed."""

    first: float
    last: float
    end: float

    @classmethod
    def of(cls, first: float, busy: float, end: float) -> AxisRange:
        """Return the span of work from `first` to `busy` and layovers until `end`, squeezed if long."""
        length = busy - first or 1.0
        first = 0 if 0 <= first < length / 4 else first - length / 50
        if end - busy > 0.6 * length:
            return cls(first, busy + length / 25, end)
        last = max(busy, end) + length / 50
        return cls(first, last, last)


@dataclass(frozen=True)
class Axis:
    """An axis places times between two points of the page. Times outside the span go to its ends."""

    span: AxisRange
    clock: Clock
    left: float
    right: float

    @property
    def bend(self) -> float:
        """Return where the part that is drawn to scale ends."""
        return self.right - (SQUEEZED * (self.right - self.left) if self.span.end > self.span.last else 0)

    def __call__(self, time: float) -> float:
        first, last, end = self.span.first, self.span.last, self.span.end
        if time <= last:
            return self.left + (self.bend - self.left) * max(0, time - first) / (last - first)
        if time >= end:
            return self.right
        return self.bend + (self.right - self.bend) * (time - last) / (end - last)

    def ticks(self) -> list[float]:
        """Return round times, or round clock times, whose labels have room."""
        first, last = self.span.first, self.span.last
        unit, start = SECONDS[self.clock.unit], self.clock.start
        least = (last - first) * 52 / (self.bend - self.left)
        while True:
            step, origin = round_step(max(least, 0.01)), 0.0
            if start is not None:
                days = DAY * round_step(max(1, least * unit / DAY))
                step, origin = next((s for s in CLOCK_STEPS if s >= least * unit), days) / unit, -start / unit
            steps = range(math.ceil((first - origin) / step), math.floor((last - origin) / step) + 1)
            times = [origin + n * step for n in steps]
            widest = max((text_width(self.clock.show(time)) for time in times), default=0)
            if len(times) < 2 or widest + 14 <= self(times[1]) - self(times[0]):
                return times
            least = step * 1.01

    def draw(self, top: float, bottom: float, width: float) -> Markup:
        """Draw grid lines from `top` to `bottom`, their times above and below, and the axis's name."""
        times = self.ticks()
        parts = [path(([(self(t), top), (self(t), bottom)] for t in times), stroke=RULE)]
        for time in times:
            words = self.clock.show(time)
            if text_width(words) / 2 <= min(self(time), width - self(time)):
                parts += [label(self(time), y, words, "middle", fill=MUTED) for y in (top - 9, bottom + 10)]
        name = "time of day" if self.clock.start is not None else f"time in the cycle, {self.clock.unit}"
        if self.bend < self.right:
            teeth = [(self.bend + 3 * (n % 2), top + 6 * n) for n in range(int((bottom - top) / 6) + 1)]
            parts.append(path([teeth], stroke=MUTED, stroke_width=0.6))
            name += "; not to scale past the zigzag"
        parts.append(label(width / 2, bottom + 27, name, "middle", fill=MUTED))
        return Markup().join(parts)
