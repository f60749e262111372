"""Panels and a legend, laid out as one picture: side by side on a page, stacked on a phone."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from milkrun_core.report.pages.draw.lettering import FONTS, SIZE, shorten, text_width
from milkrun_core.report.pages.draw.svg import INK, label, moved, tag

WIDE, NARROW = 880, 360
MARGIN, GAP, LINE, SWATCH = 4, 24, 20, 26


@dataclass(frozen=True)
class Key:
    """An entry of the legend. `sign` is drawn about the origin, at most `SWATCH` wide."""

    words: str
    sign: Markup


@dataclass(frozen=True)
class Drawing:
    """What a panel draws at a given width, and the keys that explain it."""

    body: Markup
    height: float
    keys: Sequence[Key] = ()


@dataclass(frozen=True)
class Panel:
    """A part of a picture. `share` is its part of the width where panels stand side by side."""

    draw: Callable[[float], Drawing]
    title: str = ""
    share: float = 1


def picture(title: str, panels: Sequence[Panel], width: int) -> Markup:
    """Return a whole SVG document."""
    room = width - 2 * MARGIN
    parts: list[Markup] = []
    keys: dict[str, Key] = {}
    top = float(MARGIN)
    for row in [panels] if width == WIDE else [[panel] for panel in panels]:
        left, bottom = float(MARGIN), top
        unit = (room - GAP * (len(row) - 1)) / sum(panel.share for panel in row)
        for panel in row:
            across, head = unit * panel.share, 24 if panel.title else 0
            drawing = panel.draw(across)
            if panel.title:
                heading = shorten(panel.title, across, 13, bold=True)
                parts.append(label(left, top + 8, heading, font_weight="bold", font_size=13))
            parts.append(moved(left, top + head, drawing.body))
            keys = keys | {key.words: key for key in drawing.keys}
            left, bottom = left + across + GAP, max(bottom, top + head + drawing.height)
        top = bottom + 12
    legend, depth = _legend(list(keys.values()), room)
    height = round(top + depth)
    return tag(
        "svg",
        tag("desc", title),
        tag("rect", width=width, height=height, fill="#fff"),
        *parts,
        moved(MARGIN, top, legend),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {width} {height}",
        width=width,
        height=height,
        role="img",
        aria_label=title,
        font_family=FONTS,
        font_size=SIZE,
        fill=INK,
    )


def _legend(keys: Sequence[Key], room: float) -> tuple[Markup, float]:
    parts, x, y = [], 0.0, LINE / 2
    for key in keys:
        words = shorten(key.words, room - SWATCH - 6)
        across = SWATCH + 6 + text_width(words)
        if x and x + across > room:
            x, y = 0, y + LINE
        parts += [moved(x + SWATCH / 2, y, key.sign), label(x + SWATCH + 6, y, words)]
        x += across + 12
    return Markup().join(parts), y + LINE / 2 + MARGIN if keys else 0
