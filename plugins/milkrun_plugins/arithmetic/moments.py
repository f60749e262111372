"""The probabilistic baseline: times as means and variances."""

from math import hypot, sqrt
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from milkrun_core.plugin import Arithmetic, Corners

NORMAL = NormalDist()


class Moments(NamedTuple):
    """A random time. Its range reaches `below` under its mean and `above` over it."""

    mean: float
    variance: float
    below: float
    above: float


class Random(Arithmetic[Moments]):
    """Independent random delays as means and variances, with Clark's maximum for a wait.

    Each time is taken to be distributed like its membership function. The ends of a range are the normal
    quantiles at `confidence` and at 1 - `confidence`, and so grow with the root of the number of legs.
    A solver can only add times up, so it plans for that quantile of every single leg.
    """

    name = "random"

    def __init__(self, confidence: float = 0.95) -> None:
        if not isinstance(confidence, int | float) or not 0.5 <= confidence < 1:
            raise ValueError(f"confidence cannot be {confidence!r}: give a number from 0.5 to below 1")
        self._score = NORMAL.inv_cdf(confidence)

    def number(self, corners: Corners) -> Moments:
        mean, variance = map(float, _moments(corners))
        half = self._score * sqrt(variance)
        return Moments(mean, variance, min(half, mean - corners[0]), min(half, corners[3] - mean))

    def corners(self, number: Moments) -> Corners:
        return number.mean - number.below, number.mean, number.mean, number.mean + number.above

    def add(self, a: Moments, b: Moments) -> Moments:
        return Moments(
            a.mean + b.mean, a.variance + b.variance, hypot(a.below, b.below), hypot(a.above, b.above)
        )

    def subtract(self, a: Moments, b: Moments) -> Moments:
        return self.add(a, Moments(-b.mean, b.variance, b.above, b.below))

    def wait(self, arrive: Moments, moment: float) -> tuple[Moments, Moments]:
        """The mean and variance of the later of the two are Clark's (1961), for one normal and one constant.

        The ends of the range are quantiles, which a maximum carries over exactly.
        """
        early, _, _, late = self.corners(arrive)
        if moment <= early:
            return Moments(0, 0, 0, 0), arrive
        if moment >= late:
            end = Moments(moment, 0, 0, 0)
        else:
            deviation = sqrt(arrive.variance)
            lead = (arrive.mean - moment) / deviation
            first = lead * NORMAL.cdf(lead) + NORMAL.pdf(lead)
            second = (lead**2 + 1) * NORMAL.cdf(lead) + lead * NORMAL.pdf(lead)
            mean = min(moment + deviation * first, late)
            end = Moments(mean, max(0, arrive.variance * (second - first**2)), mean - moment, late - mean)
        mean, least = end.mean - arrive.mean, max(0, moment - late)
        return Moments(mean, arrive.variance - end.variance, mean - least, moment - early - mean), end

    def planned(self, corners: tuple[Any, Any, Any, Any], alpha: float) -> Any:
        mean, variance = _moments(corners)
        return mean + (1 - alpha) * np.minimum(self._score * variance**0.5, corners[3] - mean)


def _moments(corners: tuple[Any, Any, Any, Any]) -> tuple[Any, Any]:
    """Return the mean and variance of the trapezoidal distribution with these corners."""
    b, c, d = (corner - corners[0] for corner in corners[1:])
    size = d + c - b + (d == 0)
    first = (d * d + d * c + c * c - b * b) / (3 * size)
    second = ((d * d + c * c) * (d + c) - b**3) / (6 * size)
    return corners[0] + first, abs(second - first**2)
