"""Approximates an on-time rate by allowances and margins that an ordinary solver can plan for."""

from __future__ import annotations

from dataclasses import dataclass
from math import sqrt
from statistics import median
from typing import Any

import numpy as np

from milkrun_core.missions.on_time.guards import retimed
from milkrun_core.model.chance import Chance
from milkrun_core.model.instance import Instance
from milkrun_core.planning.steady import SteadyPlan
from milkrun_core.simulation.draws import time_at
from milkrun_core.simulation.results import Simulation

SHARES = (np.arange(24) + 0.5) / 24


def moments(chance: Chance, corners: Any, leg: bool) -> tuple[Any, Any]:
    """The mean and the variance of a time. The shares crowd towards the ends, where the tails are."""
    shares, weights = SHARES**2 * (3 - 2 * SHARES), SHARES * (1 - SHARES)
    mean = square = 0.0
    for share, weight in zip(shares, weights / weights.sum(), strict=True):
        time = time_at(chance, corners, share, leg=leg)
        mean, square = mean + weight * time, square + weight * time * time
    return mean, np.maximum(square - mean * mean, 0)


@dataclass(frozen=True)
class Tangent:
    """Guards as a chance constraint would, in a form that is linear along a route.

    A stop is on time at a given rate if the mean of its arrival, plus `caution` standard deviations, meets
    its deadline. The deviation is the square root of a sum over the legs. Its tangent at a typical tight
    stop, which follows `count` times that each deviate by `deviation`, is a term for each leg and a
    margin at the deadline. So a long route is guarded less, leg for leg, than a short one.
    """

    chance: Chance
    count: float
    deviation: float
    bias: float = 0
    """The mean of a time less its typical value, on average over the uncertain times."""
    reach: float = 0
    """The same for its high end."""
    typical: float = 0
    """The typical time of driving that there is for each uncertain time."""

    @classmethod
    def at(cls, chance: Chance, subject: SteadyPlan, simulation: Simulation) -> Tangent:
        """The tangent at the tight stops of a simulated plan."""
        visits = [visit for schedule in subject.schedules for visit in schedule.visits]
        legs = np.array([visit.leg.travel for visit in visits]).reshape(-1, 4).T
        services = np.array([visit.service for visit in visits]).reshape(-1, 4).T
        mean, variance = np.hstack([moments(chance, legs, True), moments(chance, services, False)])
        _, _, typical, high = np.hstack([legs, services])
        if not (uncertain := np.count_nonzero((variance > 1e-9) | (abs(mean - typical) > 1e-6))):
            return cls(chance, 1, 0)
        deviation, shared = sqrt(variance.sum() / uncertain), chance.correlation
        stops = sorted(simulation.stops, key=lambda stop: (-stop.late_days, stop.window[1] - stop.latest))
        spread = median(stop.deviation for stop in stops[: max(3, len(stops) // 4)])
        # So many times, each with that deviation and that correlation, add up to the spread that was seen.
        total = max(1, (spread / (deviation + 1e-12)) ** 2)
        count = 2 * total / (1 - shared + sqrt((1 - shared) ** 2 + 4 * shared * total))
        sums = (mean - typical).sum(), (high - typical).sum(), legs[2].sum()
        return cls(chance, count, deviation, *(float(each) / uncertain for each in sums))

    def alpha(self, caution: float) -> float:
        """The alpha that guards the typical tight stop as much as so many standard deviations do."""
        return min(1, max(0, 1 - self._extra(caution) / self.reach)) if self.reach else 0

    def padding(self, caution: float) -> float:
        """The flat padding that does so."""
        return min(10, max(0.01, self._extra(caution) / self.typical)) if self.typical else 0.05

    def _extra(self, caution: float) -> float:
        return self.bias + caution * self.spread / self.count

    @property
    def spread(self) -> float:
        """The standard deviation of the arrival at the typical tight stop."""
        shared = self.chance.correlation
        return self.deviation * sqrt((1 - shared) * self.count + shared * self.count**2) + 1e-12

    def guarded(self, instance: Instance, caution: float) -> Instance:
        """The guarded instance for so many standard deviations."""
        shared, slope = self.chance.correlation, caution / (2 * self.spread)

        def allowance(corners: Any, leg: bool) -> Any:
            mean, variance = moments(self.chance, corners, leg)
            deviation = np.sqrt(variance)
            extra = slope * ((1 - shared) * variance + 2 * shared * self.count * self.deviation * deviation)
            # Far from the typical stop the tangent is too high: no time needs more than its own deviations.
            return mean + np.sign(caution) * np.minimum(abs(extra), abs(caution) * deviation)

        return retimed(instance, allowance, max(0, slope) * (1 - shared) * self.count * self.deviation**2)
