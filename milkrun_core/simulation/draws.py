"""Draws random travel and service times."""

from __future__ import annotations

from collections import Counter
from math import pi, sin, sqrt
from typing import Annotated, Any
from zlib import crc32

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from milkrun_core.model.arguments import validated
from milkrun_core.model.chance import Chance, Draw
from milkrun_core.model.instance import Instance
from milkrun_core.model.values import FileModel

Floats = NDArray[np.float64]


class Trials(FileModel):
    """A simulation covers `days` days, in independent runs of `cycles` consecutive ones."""

    days: Annotated[int, Field(ge=1, le=100_000_000, strict=True)]
    cycles: Annotated[int, Field(ge=1, le=100_000, strict=True)]


class _UsualNumber(int):
    """A default argument that gives way to the instance's `chance`."""


class _UsualWord(str):
    """A default argument that gives way to the instance's `chance`."""


DRAW: Any = _UsualWord("triangular")
NONE, OVERRUN = _UsualNumber(0), _UsualNumber(2)


def chance_of(instance: Instance, **arguments: Any) -> Chance:
    """The instance's `chance`, changed by those arguments that the caller really gave."""
    given = {
        key: value for key, value in arguments.items() if not isinstance(value, _UsualNumber | _UsualWord)
    }
    return validated(Chance, **{**dict(instance.chance or Chance()), **given})


class Days:
    """Draws times as arrays of [cycle, run]. Each day has a mood, which all its times lean towards.

    A time's draws depend only on the seed and on its name, so two plans meet the same days.
    """

    def __init__(self, chance: Chance, shape: tuple[int, int], *seed: int) -> None:
        self.shape, self._chance, self._seed, self._drawn = shape, chance, seed, Counter[str]()
        self._paces: dict[tuple[Any, str], Floats] = {}
        random = np.random.default_rng(seed)
        self._mood = random.standard_normal(shape) if chance.draw == "learnt" else random.random(shape)

    def shares(self, name: str, *, afresh: bool = True) -> Floats:
        """Uniform draws, any two of which have the rank correlation asked for on the same day."""
        self._drawn[name] += afresh
        random = np.random.default_rng([*self._seed, crc32(ascii(name).encode()), self._drawn[name]])
        correlation = self._chance.correlation
        if not correlation:
            return random.random(self.shape)
        if self._chance.draw != "learnt":
            return np.where(
                random.random(self.shape) < sqrt(correlation), self._mood, random.random(self.shape)
            )
        # In a log, a slow day makes every leg somewhat slow, which is a Gaussian copula.
        from scipy.special import ndtr

        shared = min(1, 2 * sin(pi * correlation / 6))
        shares: Floats = ndtr(
            sqrt(shared) * self._mood + sqrt(1 - shared) * random.standard_normal(self.shape)
        )
        return shares

    def times(self, corners: Any, shares: Floats, *, leg: bool = False) -> Floats:
        """The time on each day, for some draws."""
        return np.broadcast_to(time_at(self._chance, corners, shares, leg=leg), self.shape)

    def pace(self, corners: Any, name: str) -> Floats:
        """The factor of a time of day. All vehicles meet the same rush hour, so it is drawn only once."""
        if (corners, name) not in self._paces:
            self._paces[corners, name] = self.times(corners, self.shares(name, afresh=False))
        return self._paces[corners, name]

    def sizes(self, corners: Any, name: str) -> Floats:
        """A quantity on each day. It owes nothing to the day's traffic, or to a log of travel times."""
        shares = np.random.default_rng([*self._seed, crc32(ascii(name).encode())]).random(self.shape)
        return np.broadcast_to(quantile(corners, shares, self._chance.draw), self.shape)


def time_at(chance: Chance, corners: Any, shares: Any, *, leg: bool) -> Any:
    """The times that these shares of the draws stay below. The corners are numbers or arrays.

    The top `tail` of a leg's draws lies evenly between its high end and `overrun` times that.
    """
    tail = chance.tail if leg else 0
    inner = np.minimum(shares / (1 - tail), 1)
    within = (
        _learnt(corners, inner, chance) if chance.draw == "learnt" else quantile(corners, inner, chance.draw)
    )
    if not tail:
        return within
    beyond = corners[3] * (1 + (chance.overrun - 1) * (shares - 1 + tail) / tail)
    return np.where(shares > 1 - tail, np.maximum(beyond, within), within)


def quantile(corners: Any, shares: Any, shape: Draw) -> Any:
    """The quantiles of a time within its support. `triangular` has the shape of the membership."""
    a, b, c, d = corners
    if shape in ("low", "high"):
        return a if shape == "low" else d
    if shape == "uniform":
        return a + (d - a) * shares
    area = (d - a + c - b) / 2
    left, right = shares * area, (1 - shares) * area
    flat = (a + b) / 2 + left
    falling = np.where(right < (d - c) / 2, d - np.sqrt(2 * (d - c) * right), flat)
    return np.where(left < (b - a) / 2, a + np.sqrt(2 * (b - a) * left), falling)


def _learnt(corners: Any, shares: Any, chance: Chance) -> Any:
    def log_odds(share: Any) -> Any:
        return np.log((share + 1e-12) / (1 - share + 1e-12))

    known, scores = np.array(chance.quantiles).T
    score = np.interp(log_odds(shares), log_odds(known), scores)
    typical = np.maximum((corners[1] + corners[2]) / 2, corners[3] / 100)
    ratio = np.where(score > 0, corners[3], np.maximum(corners[0], typical / 100)) / np.maximum(
        typical, 1e-300
    )
    return typical * ratio ** abs(score)
