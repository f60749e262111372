"""Draws the load along a route against the vehicle's capacity, beside its schedule."""

from __future__ import annotations

from collections.abc import Sequence

from markupsafe import Markup

from milkrun_core.model.clock import figure
from milkrun_core.model.mission import Stop
from milkrun_core.report.html.draw.lane import Lane, Line
from milkrun_core.report.html.draw.lettering import shorten
from milkrun_core.report.html.draw.sheet import Key
from milkrun_core.report.html.draw.svg import MUTED, box, label, path

GAUGE_WIDTH, BAR = 104, 38


def _bars(left: float, shares: Sequence[tuple[float, float]], colour: str, length: float = BAR) -> Markup:
    """Draw a frame at each height, filled to its share."""
    filled = [box(left, y - 4, left + length * min(max(share, 0), 1.1), y + 4) for y, share in shares]
    frames = [box(left, y - 4, left + length, y + 4) for y, _ in shares]
    return path(filled, closed=True, fill=colour, fill_opacity=0.6) + path(
        frames, closed=True, stroke=MUTED, stroke_width=0.6
    )


GAUGE_KEY = Key("aboard on leaving, against capacity", _bars(-12, [(0, 0.6)], MUTED, 24))


def gauges(lane: Lane, top: float, lines: Sequence[Line], left: float) -> Markup:
    """Draw a bar for the departure, at the height `top`, and for each stop. It is the fullest dimension."""
    heights = [top, *(line.middle for line in lines if isinstance(line.stop, Stop))]
    shares, words = [], []
    for y, load in zip(heights, lane.loads, strict=False):
        if dimensions := [
            (held / most, held, most) for held, most in zip(load, lane.capacity or (), strict=False) if most
        ]:
            share, held, most = max(dimensions)
            shares.append((y, share))
            text = shorten(f"{figure(held)}/{figure(most)}", GAUGE_WIDTH - BAR, 10)
            words.append(label(left + BAR + 4, y - 0.5, text, fill=MUTED, font_size=10))
    return _bars(left, shares, lane.pen.colour) + Markup().join(words)
