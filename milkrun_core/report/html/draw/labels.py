"""Finds room on a map for labels, so that none covers another, or a marker."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from markupsafe import Markup

from milkrun_core.report.html.draw.lettering import shorten, text_width
from milkrun_core.report.html.draw.svg import Point, label

SIDES = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1))
FREE, LINE, TAKEN = 0, 1, 10_000
HEIGHT = 16


class Labels:
    """This knows the cost of covering each pixel of a map. Labels may cross lines, but prefer not to."""

    def __init__(self, width: float, height: float) -> None:
        self._cost = np.full((int(height) + 1, int(width) + 1), FREE, dtype=np.int16)

    def avoid(self, line: Iterable[Point]) -> None:
        """Prefer to keep off this line."""
        points = np.array(list(line))
        for start, end in pairwise(points):
            x, y = np.linspace(start, end, int(np.abs(end - start).max()) + 2).astype(int).T
            self._cost[y, x] = np.maximum(self._cost[y, x], LINE)

    def keep_off(self, point: Point, radius: float) -> None:
        """Never cover this marker."""
        x, y, r = round(point[0]), round(point[1]), round(radius)
        self._cost[max(0, y - r) : y + r, max(0, x - r) : x + r] = TAKEN

    def place(self, point: Point, words: str, clear: float = 8, **style: str | None) -> Markup:
        """Return the label beside the point, or nothing if there is no room for it."""
        bold = style.get("font_weight") == "bold"
        words = shorten(words, 130, bold=bold)
        across = round(text_width(words, bold=bold)) + 2
        rows, columns = self._cost.shape
        options = []
        for rank, (dx, dy) in enumerate(SIDES):
            gap = clear * (0.8 if dx and dy else 1)
            left = round(point[0] + dx * (gap + across / 2) - across / 2)
            top = round(point[1] + dy * (gap + HEIGHT / 2) - HEIGHT / 2)
            if 0 <= left < columns - across and 0 <= top < rows - HEIGHT:
                options.append((self._cost[top : top + HEIGHT, left : left + across].sum(), rank, left, top))
        if not options or min(options)[0] >= TAKEN:
            return Markup()
        _, _, left, top = min(options)
        self._cost[top : top + HEIGHT, left : left + across] = TAKEN
        return label(left + across / 2, top + HEIGHT / 2, words, "middle", pointer_events="none", **style)
