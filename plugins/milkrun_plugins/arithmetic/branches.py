"""Pairs of continuous, piecewise linear functions on [0, 1]: what an `OFN` is made of."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

TOLERANCE = 1e-8
"""How far one product or quotient may stray from its curve, relative to its greatest magnitude."""
DEEPEST = 60


class Branches(NamedTuple):
    """`values[0]` is f and `values[1]` is g at the rising `levels`, which run from 0 to 1."""

    levels: Floats
    values: Floats

    def at(self, levels: ArrayLike) -> Floats:
        """Return f and g at any levels."""
        return np.array([np.interp(np.asarray(levels, dtype=float), self.levels, row) for row in self.values])

    def path(self) -> Floats:
        """Return the values from f(0) up to f(1), and then from g(1) down to g(0)."""
        return np.concatenate([self.values[0], self.values[1, ::-1]])


def aligned(a: Branches, b: Branches) -> tuple[Branches, Branches]:
    """Return both numbers on the levels of either, which changes neither."""
    levels = np.union1d(a.levels, b.levels)
    return Branches(levels, a.at(levels)), Branches(levels, b.at(levels))


def straight(operation: Callable[[Floats, Floats], Floats], a: Branches, b: Branches) -> Branches:
    """Return a sum or a difference, which is straight wherever both operands are."""
    a, b = aligned(a, b)
    return Branches(a.levels, operation(a.values, b.values))


def curved(operation: Callable[[Floats, Floats], Floats], a: Branches, b: Branches) -> Branches:
    """Return a product or a quotient. Pieces are halved until each follows the curve within `TOLERANCE`.

    Between two levels of the operands the curve is convex or concave, so a chord's error is nowhere
    more than twice its error in the middle.
    """
    levels, values = straight(operation, a, b)
    for _ in range(DEEPEST):
        middles = (levels[:-1] + levels[1:]) / 2
        error = operation(a.at(middles), b.at(middles)) - (values[:, :-1] + values[:, 1:]) / 2
        coarse = (abs(error) > TOLERANCE / 2 * abs(values).max()).any(axis=0)
        if not coarse.any():
            break
        levels = np.union1d(levels, middles[coarse])
        values = operation(a.at(levels), b.at(levels))
    return Branches(levels, values)


def greater(a: Branches, b: Branches) -> Branches:
    """Return the greater at each level, with a new level wherever two branches cross."""
    levels, gap = straight(np.subtract, a, b)
    row, piece = np.nonzero(np.sign(gap[:, :-1]) * np.sign(gap[:, 1:]) < 0)
    share = gap[row, piece] / (gap[row, piece] - gap[row, piece + 1])
    levels = np.union1d(levels, levels[piece] + share * np.diff(levels)[piece])
    return Branches(levels, np.maximum(a.at(levels), b.at(levels)))


def bisector(outline: Branches) -> float:
    """Return the value that halves the area between a left and a right side."""
    levels, (left, right) = outline
    bends = np.unique(outline.values)
    if len(bends) == 1:
        return float(bends[0])
    # The height is straight between two bends, but may jump at one, so it is read inside each piece.
    widths = np.diff(bends)
    near, far = (
        np.minimum(reach(levels, left, x), reach(levels, -right, -x))
        for x in (bends[:-1] + widths / 4, bends[1:] - widths / 4)
    )
    areas = widths * (near + far) / 2
    piece = int(np.searchsorted(areas.cumsum(), areas.sum() / 2))
    rest = areas.sum() / 2 - areas[:piece].sum()
    height, slope = (3 * near[piece] - far[piece]) / 2, 2 * (far[piece] - near[piece]) / widths[piece]
    return float(bends[piece] + 2 * rest / (height + np.sqrt(max(0, height**2 + 2 * slope * rest))))


def reach(levels: Floats, rising: Floats, x: Floats) -> Floats:
    """Return the highest level at which a rising branch is still at most `x`; 0 if there is none."""
    rising = np.maximum.accumulate(rising)
    above = np.searchsorted(rising, x, side="right")
    upper = np.clip(above, 1, len(levels) - 1)
    step = rising[upper] - rising[upper - 1]
    share = np.clip(x - rising[upper - 1], 0, step) / np.where(step > 0, step, 1)
    return np.where(above == len(levels), 1.0, levels[upper - 1] + share * np.diff(levels)[upper - 1])
