"""Confidence intervals for shares. The runs of a simulation are independent, but their days are not."""

from __future__ import annotations

from dataclasses import dataclass
from math import sqrt
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from milkrun_core.model.chance import Rate

Z = NormalDist().inv_cdf(0.975)


def wilson(share: float, trials: float) -> Rate:
    """Wilson's 95% score interval, which stays honest at a share of 0 or 1."""
    centre = (share + Z * Z / (2 * trials)) / (1 + Z * Z / trials)
    half = Z * sqrt(share * (1 - share) / trials + (Z / (2 * trials)) ** 2) / (1 + Z * Z / trials)
    return Rate(rate=share, low=min(share, max(0.0, centre - half)), high=max(share, min(1.0, centre + half)))


@dataclass
class Failures:
    """Counts failures run by run. Each day of a run makes `per_day` trials."""

    per_day: int = 1
    total: int = 0
    runs: int = 0
    days: int = 0
    _squares: float = 0.0
    _products: float = 0.0
    _lengths: float = 0.0

    def add(self, counts: NDArray[np.int64], days: int) -> None:
        """Count the failures in some runs of `days` days each."""
        self.total += int(counts.sum())
        self.runs += len(counts)
        self.days += days * len(counts)
        self._squares += float(np.square(counts, dtype=float).sum())
        self._products += days * float(counts.sum())
        self._lengths += days * days * len(counts)

    def successes(self) -> Rate:
        """The share of trials that succeeded.

        One late day can make the next late, and one late stop the next, so the interval goes by the
        spread between runs (Kish's effective sample size) and never counts more trials than days.
        """
        if not self.total:
            return wilson(1.0, self.days)
        share, daily = self.total / (self.days * self.per_day), self.total / self.days
        if self.runs == 1 or share == 1:
            return wilson(1 - share, self.runs)
        scatter = self._squares - 2 * daily * self._products + daily * daily * self._lengths
        variance = scatter * self.runs / (self.runs - 1) / (self.days * self.per_day) ** 2
        effective = share * (1 - share) / variance if variance > 0 else self.days
        return wilson(1 - share, min(self.days, effective))
