"""Random travel and service times."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from milkrun_core.model.chance import Chance, Draw
from milkrun_core.model.values import Corners, FileModel

Floats = NDArray[np.float64]


class Trials(FileModel):
    """A simulation covers `days` days, in independent runs of `cycles` consecutive ones."""

    days: Annotated[int, Field(ge=1, le=100_000_000, strict=True)]
    cycles: Annotated[int, Field(ge=1, le=100_000, strict=True)]


class Days:
    """Draws times as arrays of [cycle, run]. Each day has a mood, which all its times lean towards."""

    def __init__(self, chance: Chance, shape: tuple[int, int], random: np.random.Generator) -> None:
        self.shape, self._chance, self._random = shape, chance, random
        self._mood = random.random(shape)

    def service(self, corners: Corners) -> Floats | float:
        """A time within the support."""
        if corners[0] == corners[3]:
            return corners[0]
        return quantile(corners, self._shares(), self._chance.draw)

    def travel(self, corners: Corners) -> Floats | float:
        """A time within the support or, in the top `tail` of draws, up to `overrun` times its end."""
        tail = self._chance.tail
        if not tail:
            return self.service(corners)
        shares = self._shares()
        within = quantile(corners, np.minimum(shares / (1 - tail), 1), self._chance.draw)
        beyond = corners[3] * (1 + (self._chance.overrun - 1) * (shares - 1 + tail) / tail)
        return np.where(shares > 1 - tail, beyond, within)

    def _shares(self) -> Floats:
        """Uniform draws. Two of them both follow the mood with the probability `correlation`."""
        own = self._random.random(self.shape)
        if not self._chance.correlation:
            return own
        follows = self._random.random(self.shape) < self._chance.correlation**0.5
        return np.where(follows, self._mood, own)


def quantile(corners: Corners, shares: Floats, shape: Draw) -> Floats | float:
    """The times below which these shares of the draws fall. `triangular` has the membership's own shape."""
    a, b, c, d = corners
    if shape == "low" or a == d:
        return a
    if shape == "high":
        return d
    if shape == "uniform":
        return a + (d - a) * shares
    area = (d - a + c - b) / 2
    left, right = shares * area, (1 - shares) * area
    flat = (a + b) / 2 + left
    falling = np.where(right < (d - c) / 2, d - np.sqrt(2 * (d - c) * right), flat)
    return np.where(left < (b - a) / 2, a + np.sqrt(2 * (b - a) * left), falling)
