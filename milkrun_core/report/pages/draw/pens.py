"""How vehicles and solvers are told apart: by colour, line style and marker together."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from math import cos, pi, sin

from markupsafe import Markup

from milkrun_core.report.pages.draw.svg import ALERT, INK, Point, box, path

# The three lists have coprime lengths, so a combination comes round only after 140 pens.
COLOURS = ("#0b63a5", "#c85a0a", "#00805e", "#8e4a9e", "#8a6d00", "#2f93b8", "#b8467c")
DASHES: tuple[tuple[float, ...], ...] = ((), (7, 3), (2, 2.5), (9, 3, 2, 3))
SHAPES: tuple[tuple[Point, ...], ...] = (
    tuple((round(cos(n * pi / 6), 2), round(sin(n * pi / 6), 2)) for n in range(12)),
    ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
    ((0, -1.25), (1.25, 0), (0, 1.25), (-1.25, 0)),
    ((0, -1.25), (1.2, 0.9), (-1.2, 0.9)),
    ((0, 1.25), (1.2, -0.9), (-1.2, -0.9)),
)


@dataclass(frozen=True)
class Pen:
    """The look of the `index`-th series."""

    index: int

    @property
    def colour(self) -> str:
        return COLOURS[self.index % len(COLOURS)]

    @property
    def dashes(self) -> tuple[float, ...]:
        return DASHES[self.index % len(DASHES)]

    @property
    def shape(self) -> tuple[Point, ...]:
        return SHAPES[self.index % len(SHAPES)]

    def lines(self, lines: Iterable[Iterable[Point]], width: float = 1.6, faint: bool = False) -> Markup:
        """Draw lines in this pen."""
        dashes = " ".join(map(str, self.dashes)) or None
        opacity = 0.22 if faint else None
        return path(lines, stroke=self.colour, stroke_width=width, stroke_dasharray=dashes, opacity=opacity)

    def markers(self, points: Iterable[Point], radius: float = 4.5, hollow: bool = False) -> Markup:
        """Draw this pen's marker at each point."""
        shapes = ([(x + radius * dx, y + radius * dy) for dx, dy in self.shape] for x, y in points)
        fill, stroke = ("#fff", self.colour) if hollow else (self.colour, "#fff")
        return path(shapes, closed=True, fill=fill, stroke=stroke, stroke_width=1.4 if hollow else radius / 6)


def crosses(points: Iterable[Point], radius: float = 4.5) -> Markup:
    """Draw the sign of an unserved customer at each point."""
    strokes = (
        [(x - radius, y - side), (x + radius, y + side)] for x, y in points for side in (radius, -radius)
    )
    return path(strokes, stroke=ALERT, stroke_width=radius / 2)


def rings(points: Iterable[Point], colour: str, radius: float = 9) -> Markup:
    """Draw a ring that singles out each point."""
    shapes = ([(x + radius * dx, y + radius * dy) for dx, dy in SHAPES[0]] for x, y in points)
    return path(shapes, closed=True, stroke=colour, stroke_width=1.5, stroke_linejoin="round")


def parking_sign(x: float, y: float) -> Markup:
    """Draw a place where a route starts or ends, but that is no depot."""
    return path([box(x - 6, y - 6, x + 6, y + 6)], closed=True, fill="#fff", stroke=INK, stroke_width=2)


def depot_sign(x: float, y: float) -> Markup:
    """Draw a small house."""
    walls = [(x, y - 9), (x + 8, y - 2), *box(x - 8, y - 2, x + 8, y + 7)[2:], (x - 8, y - 2)]
    return path([walls], closed=True, fill=INK, stroke="#fff")
