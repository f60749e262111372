"""The parts of the model that all legs share: the effects of a leg's length, of the hour and of the date.

Each part is as simple as the log allows. It gains a bend or a step only where that pays by the Bayesian
information criterion (Schwarz 1978).
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from milkrun_core.learning.log import Floats, Numbering
from milkrun_core.model.clock import DAY

SLOT = 1800
SLOTS = DAY // SLOT
LEAST_STEP = 0.04
"""The pace must change by about this share to be worth a step, however long the log is."""
HALF_LIVES = (3, 7, 14, 28)
"""The numbers of days over which a drifting level may forget half of its past."""


def group_means(group: Numbering, values: Floats, weights: Floats, size: int = 0) -> tuple[Floats, Floats]:
    """The weighted mean of each group, and the weight that it rests on. An empty group has the mean 0."""
    total = np.bincount(group, weights, size).astype(np.float64)
    return np.bincount(group, weights * values, size) / np.maximum(total, 1e-300), total


@dataclass(frozen=True)
class BentLine:
    """A line with bends at `knots`, which is level beyond the first and the last."""

    knots: Floats
    values: Floats

    def __call__(self, x: Floats) -> Floats:
        return np.interp(x, self.knots, self.values)


class Smoother:
    """Fits curves over one set of positions, which it first sorts into narrow bands."""

    def __init__(self, x: Floats) -> None:
        self._x, self._marks = x, np.quantile(x, np.linspace(0.005, 0.995, 61))
        self._band = np.searchsorted(self._marks, x)

    def fit(self, y: Floats, weights: Floats) -> BentLine:
        """The least-squares curve with the best number of knots."""
        (x, total), (means, _) = (group_means(self._band, each, weights) for each in (self._x, y))
        noise = np.average((y - means[self._band]) ** 2, weights=weights) + 1e-6
        root, scored = np.sqrt(total), []
        for count in (1, 2, 3, 5, 7)[: 1 + int(total.sum() // 30)]:
            knots = np.unique(self._marks[np.linspace(0, 60, count).astype(int) if count > 1 else [30]])
            basis = np.array([np.interp(x, knots, row) for row in np.eye(len(knots))]).T
            values = np.linalg.lstsq(basis * root[:, None], means * root, rcond=None)[0]
            misfit = total @ (means - basis @ values) ** 2 / noise
            scored.append((misfit + len(knots) * (2 + np.log1p(total.sum())), BentLine(knots, values)))
        return min(scored, key=lambda pair: pair[0])[1]


@dataclass(frozen=True)
class HourlyPace:
    """How many times as long driving takes in each half hour of the day.

    A leg changes pace on the way, as `by_time` has it, unless it keeps the factor `at_departure`.
    """

    factors: Floats
    at_departure: bool = False

    def stretch(self, began: Floats, seconds: Floats) -> Floats:
        """How long legs take that would take `seconds` at a factor of 1."""
        if (self.factors == 1).all():
            return seconds
        if self.at_departure:
            factors = self.factors[(np.nan_to_num(began) % DAY // SLOT).astype(np.intp)]
            return np.where(np.isnan(began), seconds, seconds * factors)
        marks, progress = np.arange(SLOTS + 1) * SLOT, np.append(0, np.cumsum(SLOT / self.factors))
        start = began % DAY
        days, rest = np.divmod(np.interp(start, marks, progress) + seconds, progress[-1])
        return np.where(np.isnan(began), seconds, days * DAY + np.interp(rest, progress, marks) - start)

    def refitted(self, moment: Floats, errors: Floats, weights: Floats) -> HourlyPace:
        """The steps that take up the logarithmic `errors` of legs that met the traffic of `moment`.

        The usual pace, which is the median over the legs, gets the factor 1.
        """
        slot = (moment % DAY // SLOT).astype(np.intp)
        means, total = group_means(slot, errors, weights, SLOTS)
        noise = np.average((errors - means[slot]) ** 2, weights=weights)
        price = max(2 * noise * np.log1p(total.sum()), LEAST_STEP**2 * total.sum() / SLOTS)
        levels = _steps(np.log(self.factors) + means, total, price)
        order = np.argsort(levels)
        usual = levels[order[np.searchsorted(np.cumsum(total[order]), total.sum() / 2)]]
        factors = np.where(abs(levels - usual) < LEAST_STEP / 2, 1, np.exp(levels - usual).round(2).clip(0.1))
        return HourlyPace(factors, self.at_departure)


@dataclass(frozen=True)
class TimedLegs:
    """Legs that would take `usual` seconds at a factor of 1, and took longer by the logarithm `extra`.

    An error counts for at most its `reach`.
    """

    began: Floats
    usual: Floats
    extra: Floats
    reach: Floats
    weights: Floats

    def slowed(self, pace: HourlyPace) -> Floats:
        """The logarithm of the factor that a pace gives each leg."""
        return np.log(pace.stretch(self.began, self.usual) / self.usual)

    def fitted(self, pace: HourlyPace) -> HourlyPace:
        """A better pace, after two more rounds of fitting."""
        for _ in range(2):
            slowed = self.slowed(pace)
            halfway = 0 if pace.at_departure else self.usual * np.exp(slowed) / 2
            pace = pace.refitted(self.began + halfway, self._errors(slowed), self.weights)
        return pace

    def best_pace(self) -> HourlyPace:
        """A pace that changes on the way, unless short legs clearly go by their departure alone."""
        paces = [self.fitted(HourlyPace(np.ones(SLOTS), at_departure)) for at_departure in (False, True)]
        changing, fixed = (self.weights @ self._errors(self.slowed(pace)) ** 2 for pace in paces)
        clearly = fixed < changing * (1 - 10 / len(self.usual))
        return paces[bool(clearly and np.median(self.usual) < 6 * SLOT)]

    def _errors(self, slowed: Floats) -> Floats:
        errors = self.extra - slowed
        return np.clip(errors - np.median(errors[:: len(errors) // 5000 + 1]), -self.reach, self.reach)


def _steps(values: Floats, weights: Floats, price: float) -> Floats:
    """The step function with the least squared error plus `price` for each step, by dynamic programming."""
    total, moment = (np.append(0, np.cumsum(each)) for each in (weights, weights * values))
    best, cuts = [0.0], [[0]]
    for end in range(1, len(values) + 1):
        gain = (moment[end] - moment[:end]) ** 2 / np.maximum(total[end] - total[:end], 1e-9)
        begin = int(np.argmin(costs := np.array(best) - gain + price))
        best.append(costs[begin])
        cuts.append([*cuts[begin], end])
    levels = [(moment[b] - moment[a]) / max(total[b] - total[a], 1e-9) for a, b in pairwise(cuts[-1])]
    return np.repeat(levels, np.diff(cuts[-1]))


def drift(daily: Floats, weights: Floats) -> Floats:
    """The level on each day, and on the day after the last, as forecast from the days before it.

    It is zero throughout, unless recent days forecast clearly better than the mean of all days.
    """
    levels = np.zeros(len(daily) + 1)
    if len(daily) < 12:
        return levels
    daily = daily - np.average(daily, weights=weights)
    least = 0.75 * np.average(daily**2, weights=weights) - 0.01**2
    for half_life in HALF_LIVES:
        forecast, moment, total = np.zeros(len(levels)), 0.0, 1e-9
        for day, (value, weight) in enumerate(zip(daily.tolist(), weights.tolist(), strict=True), 1):
            moment = moment * 0.5 ** (1 / half_life) + weight * value
            total = total * 0.5 ** (1 / half_life) + weight
            forecast[day] = moment / total
        if (error := np.average((daily - forecast[:-1]) ** 2, weights=weights)) < least:
            least, levels = error, forecast
    return levels
