"""Small histograms of simulated arrivals, each over the interval that was promised."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from milkrun_core.model.clock import Clock
from milkrun_core.report.pages.draw import svg, tips
from milkrun_core.report.pages.draw.lettering import shorten, text_width
from milkrun_core.report.pages.draw.pens import COLOURS
from milkrun_core.report.pages.draw.sheet import Drawing, Key
from milkrun_core.report.pages.draw.svg import ALERT, INK, MUTED, SHADE, box, label, path
from milkrun_core.report.tables import percent, rate, where
from milkrun_core.simulation.results import StopRecord

ACROSS, DOWN, GAP = 160, 124, 22
TOP, BASE = 36, 86


@dataclass(frozen=True)
class Arrivals:
    """This draws a cell for each stop, on a scale of its own. `arithmetic` made the promises."""

    stops: Sequence[StopRecord]
    arithmetic: str
    clock: Clock

    def __call__(self, width: float) -> Drawing:
        columns = min(4, int((width + GAP) // (ACROSS + GAP)))
        pitch = (width + GAP) / columns
        cells = [
            svg.moved(n % columns * pitch, n // columns * DOWN, self._cell(stop, pitch - GAP))
            for n, stop in enumerate(self.stops)
        ]
        keys = [
            Key("simulated arrivals", _bars([box(-9, -1, -4, 6), box(-3, -6, 2, 6), box(3, -3, 8, 6)])),
            Key(f"interval promised by {self.arithmetic}", _promise(-12, 12, -6, 4)),
        ]
        if any(self._typical(stop) is not None for stop in self.stops):
            keys.append(Key("what a crisp planner promises", _moment(0, -7, 7)))
        return Drawing(Markup().join(cells), -(-len(cells) // columns) * DOWN - 12, keys)

    def _typical(self, stop: StopRecord) -> float | None:
        return stop.promised["crisp"][0] if "crisp" in stop.promised and self.arithmetic != "crisp" else None

    def _cell(self, stop: StopRecord, width: float) -> Markup:
        seen, (low, high), clock = stop.arrivals, stop.promised[self.arithmetic], self.clock
        first, last = min(low, seen.low), max(high, seen.high)

        def x(time: float) -> float:
            return 3 + (width - 6) * ((time - first) / (last - first) if last > first else 0.5)

        step, tallest = (x(seen.high) - x(seen.low)) / len(seen.counts), max(seen.counts) or 1
        bars = [
            box(left, BASE - max(1, (BASE - TOP - 4) * count / tallest), left + max(step - 0.6, 2), BASE)
            for n, count in enumerate(seen.counts)
            for left in [x(seen.low) + n * step]
            if count
        ]
        name = f"{stop.vehicle} returns" if stop.stop is None else where(stop.vehicle, stop.stop)
        promise, typical = tips.between(low, high, clock), self._typical(stop)
        tip = (
            f"{name}\nPromised {promise}\nArrived {tips.between(stop.earliest, stop.latest, clock)}\n"
            f"Window {tips.between(*stop.window, clock)}\nOn time {rate(stop.on_time)}"
        )
        half = min(text_width(promise), width) / 2
        centre = min(max((x(low) + x(high)) / 2, half), width - half)
        return Markup().join(
            [
                label(0, 8, shorten(name, width, bold=True), font_weight="bold"),
                label(
                    0, 24, f"{percent(stop.on_time.rate)} on time", fill=ALERT if stop.late_days else MUTED
                ),
                _promise(x(low), x(high), TOP, BASE),
                _bars(bars),
                Markup() if typical is None else _moment(x(min(max(typical, first), last)), TOP, BASE),
                label(centre, BASE + 14, shorten(promise, width), "middle", fill=MUTED),
                svg.target(0, 0, width, DOWN - 14, tip),
            ]
        )


def _bars(bars: list[list[svg.Point]]) -> Markup:
    return path(bars, closed=True, fill=COLOURS[0], fill_opacity=0.6)


def _promise(left: float, right: float, top: float, base: float) -> Markup:
    ends = [[(side, top), (side, base + 4)] for side in (left, right)]
    shade = path([box(left, top, right, base)], closed=True, fill=SHADE, fill_opacity=0.6)
    return shade + path([*ends, [(left, base), (right, base)]], stroke=INK)


def _moment(x: float, top: float, base: float) -> Markup:
    return path([[(x, top), (x, base)]], stroke=INK, stroke_width=1.3, stroke_dasharray="4 2")
