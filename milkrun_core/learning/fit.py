"""Fits a range to every leg.

The logarithm of actual over planned time is the sum of a curve over the leg's length, the pace of the
hour, a drifting level, and the leg's own offset. A leg's offset and scatter are drawn towards the whole.
The ends of the ranges are quantiles of the errors made on stretches of the log that the offsets were not
fitted to (cross-conformal prediction, Vovk 2015), so they assume no shape of distribution.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from milkrun_core.learning.curves import SLOTS, BentLine, HourlyPace, Smoother, TimedLegs, drift, group_means
from milkrun_core.learning.log import Entries, Flags, Floats, Numbering
from milkrun_core.model.clock import DAY

ROUNDS = 4
FOLDS, EARLY_FOLDS = 6, 2
CLIP = 2.5
"""An error counts for at most this many mean errors, so that a heavy tail does not steer the fit."""
LEAST_SCATTER = 0.002
PRIORS = (np.inf, 30, 10, 3, 1, 0.3, 0.1, 0.02), (np.inf, 40, 15, 6, 3)
"""The numbers of a leg's own entries that the whole may count for, in its offset and in its scatter."""
LEAST_OWN = 0.2
"""A leg gets a range of its own once its entries have this share of the say."""
FEWEST_FOR_HOURS = 100
MOST_OWN = 15_000
ENOUGH = 300
"""With this many errors, legs with and without a range of their own are calibrated apart."""


class LegHistory(NamedTuple):
    """For each leg: how often it was driven, its robust mean error, and the sum of deviations from that."""

    driven: Floats
    centre: Floats
    deviation: Floats


def _record(leg: Numbering, errors: Floats, size: int) -> LegHistory:
    """Huber's estimate of each leg's centre, by reweighting."""
    centre, count = group_means(leg, errors, np.ones(len(leg)), size)
    for _ in range(3):
        apart = abs(errors - centre[leg])
        usual = apart.sum() / max(1, len(leg) - int(np.count_nonzero(count))) + 1e-9
        centre = group_means(leg, errors, 1 / np.maximum(apart, 0.7 * usual), size)[0]
    count[0] = 0
    deviation = np.bincount(leg, np.minimum(abs(errors - centre[leg]), 3 * CLIP * usual), size)
    return LegHistory(count, centre, deviation.astype(np.float64))


def _shrunk(record: LegHistory, priors: tuple[float, float]) -> tuple[Floats, Floats, Flags]:
    """Each leg's offset and scatter, in units of the scatter of the whole, and whether they are its own."""
    count, free = record.driven, np.sqrt(record.driven * np.maximum(record.driven - 1, 0))
    within = record.deviation[free > 0].sum() / free.sum() if free.any() else 1.0
    say, scatter_say = count / (count + priors[0]), free / (free + priors[1])
    scatter = within + scatter_say * (record.deviation / np.maximum(free, 1) - within)
    own = np.maximum(say, scatter_say) >= LEAST_OWN
    if own.sum() > MOST_OWN:
        own &= count > np.partition(count, -MOST_OWN)[-MOST_OWN]
    doubt = within**2 / np.maximum(count + priors[0], 1)
    return np.where(own, say * record.centre, 0), np.where(own, np.sqrt(scatter**2 + doubt) + 0.01, 1), own


@dataclass(frozen=True)
class LegModel:
    """Ranges for any leg. The arrays by leg follow `pairs`, whose first entry stands for all unknown legs.

    `ends[0]` are the low, typical and high error of legs without a range of their own, and `ends[1]` those
    of the others. `scores` are the errors on the fitted entries, with -1 and 1 at the ends of each range.
    """

    curve: BentLine
    scatter: BentLine
    pace: HourlyPace
    drifted: bool
    pairs: Numbering
    driven: Floats
    length: Floats
    slope: float
    offset: Floats
    width: Floats
    own: Flags
    ends: Floats
    scores: Floats

    def factors(self, pair: Numbering, planned: Floats) -> Floats:
        """The low, typical and high factor on each planned time, at the usual pace, as three rows."""
        leg = np.minimum(np.searchsorted(self.pairs, pair), len(self.pairs) - 1)
        leg = np.where(self.pairs[leg] == pair, leg, 0)
        x, own = np.log(planned), self.own[leg]
        errors = self.offset[leg] + self.width[leg] * self.ends[own.astype(np.intp)].T
        detour = np.where(own, self.slope * (x - self.length[leg]), 0)
        factors: Floats = np.exp(self.curve(x) + detour + self.scatter(x) * errors)
        return factors

    def ranges(self, legs: Entries) -> Floats:
        """The low, typical and high seconds of each leg at its hour, as three rows."""
        planned = np.where(legs.planned > 0, legs.planned, np.nan)
        return self.pace.stretch(legs.began, planned * self.factors(legs.pair, planned))


def fit(entries: Entries, coverage: float, *, by_time: bool) -> LegModel:
    """The model of some usable entries in order of time, whose ranges should hold the share `coverage`."""
    pairs, leg = np.unique(np.append(-1, entries.pair), return_inverse=True)
    leg, size, day, ones = leg[1:], len(pairs), entries.day, np.ones(len(entries))
    x, y = np.log(entries.planned), np.log(entries.actual / entries.planned)
    length, driven = group_means(leg, x, ones, size)
    detour = np.where(leg > 0, x - length[leg], 0)
    by_time = by_time and len(entries) >= FEWEST_FOR_HOURS and bool(np.ptp(entries.began % DAY) > 0)
    smoother, pace, levels, slope = Smoother(x), HourlyPace(np.ones(SLOTS)), np.zeros(day.max() + 2), 0.0
    whole, own, slowed = np.full(len(y), np.median(y)), np.zeros(len(y)), np.zeros(len(y))
    unit = np.full(len(y), np.mean(abs(y - whole)) + LEAST_SCATTER)
    likeness = 0.0
    for turn in range(ROUNDS):
        # Entries of one leg are alike, so together they say less of the whole than their number suggests.
        weights = 1 / (1 + np.where(leg > 0, driven[leg] - 1, 0) * likeness)
        plain = y - slowed - levels[day] - slope * detour
        errors = np.clip(plain - whole, -CLIP * unit, CLIP * unit)
        curve = smoother.fit(whole + errors, weights)
        whole = curve(x)
        scatter = smoother.fit(np.minimum(abs(plain - whole), 2 * CLIP * unit), weights)
        scatter = BentLine(
            scatter.knots, np.maximum(scatter.values, 0.2 * scatter.values.mean()) + LEAST_SCATTER
        )
        unit = scatter(x)
        if turn == ROUNDS - 1:
            break
        record = _record(leg, (plain - whole) / unit, size)
        likeness = _likeness(leg[leg > 0], (errors / unit)[leg > 0])
        say = record.driven * likeness / (1 + (record.driven - 1) * likeness + 1e-9)
        own = (say * record.centre)[leg] * unit
        errors = plain - whole - own
        reach = CLIP * unit * np.mean(abs(errors) / unit)
        errors, precision = np.clip(errors, -reach, reach), unit**-2 / np.mean(unit**-2)
        slope += float((precision * detour) @ errors / ((precision * detour) @ detour + 1))
        daily, total = group_means(day, errors, precision)
        if by_time:
            usual = entries.planned * np.exp(whole + own + levels[day])
            mood = (daily * total / (total + 10))[day]
            extra = y - np.log(usual / entries.planned) - slope * detour - mood
            trips = TimedLegs(entries.began, usual, extra, reach, precision)
            pace = trips.fitted(pace) if turn else trips.best_pace()
            before, slowed = slowed, trips.slowed(pace)
            whole = whole + np.mean(before - slowed)
        levels = drift(daily + levels[:-1], total)
    errors = (plain - whole) / unit
    priors, (offset, width, is_own) = _cross_fit(leg, errors, size)
    errors = (errors - offset) / width
    groups = (errors[group] if group.sum() >= ENOUGH else errors for group in (is_own == 0, is_own == 1))
    shares = [(1 - coverage) / 2, 0.5, (1 + coverage) / 2]
    ends = np.array([np.quantile(group, shares, method="weibull") for group in groups])
    return LegModel(
        BentLine(curve.knots, curve.values + levels[-1]),
        scatter,
        pace,
        bool(levels.any()),
        pairs,
        driven,
        length,
        slope,
        *_shrunk(_record(leg, (plain - whole) / unit, size), priors),
        ends,
        scores(errors, ends[is_own.astype(np.intp)].T),
    )


def _cross_fit(leg: Numbering, errors: Floats, size: int) -> tuple[tuple[float, float], list[Floats]]:
    """The priors that best foretell each stretch of the log from others, and what they foretell.

    A real forecast cannot see what comes after it, so a stretch with enough behind it goes by that alone.
    """
    folds = np.array_split(np.arange(len(leg)), FOLDS)
    known = (np.concatenate(folds[:n] + folds[n + 1 :] * (n < EARLY_FOLDS)) for n in range(FOLDS))
    records = [_record(leg[rows], errors[rows], size) for rows in known]

    def foretold(priors: tuple[float, float], step: int) -> list[Floats]:
        parts = [
            [each[leg[fold[::step]]] for each in _shrunk(r, priors)]
            for r, fold in zip(records, folds, strict=True)
        ]
        return [np.concatenate(part) for part in zip(*parts, strict=True)]

    step = len(leg) // 50_000 + 1
    sample = np.concatenate([errors[fold[::step]] for fold in folds])

    def loss(priors: tuple[float, float]) -> float:
        """The negative log-likelihood under Student's t with four degrees, and a toll for own ranges."""
        offset, width, own = foretold(priors, step)
        apart = (sample - offset) / width
        scale = 1.35 * np.median(abs(apart)) + 1e-9
        misfit = np.sum(np.log(width * scale) + 2.5 * np.log1p((apart / scale) ** 2 / 4))
        return float(misfit + own.any() * (2 + 0.002 * len(sample)) * np.isfinite(priors).sum())

    best = min(product(*PRIORS), key=loss)
    return best, foretold(best, 1)


def scores(values: Floats, ends: Floats) -> Floats:
    """Where values lie in their ranges: -1 is the low end, 0 the typical value and 1 the high end."""
    low, typical, high = ends
    reach: Floats = np.maximum(np.where(values > typical, high - typical, typical - low), 1e-6)
    found: Floats = (values - typical) / reach
    return found


def _likeness(group: Numbering, values: Floats) -> float:
    """The correlation of two values of the same group, between 0 and 1."""
    if not len(values):
        return 0.0
    values = values - values.mean()
    count, sums = np.bincount(group), np.bincount(group, values)
    # Each group has a say in proportion to its size, rather than to its number of pairs.
    pairs = (sums**2 - np.bincount(group, values**2))[count > 1] / (count[count > 1] - 1)
    return float(np.clip(pairs.sum() / (count[count > 1].sum() * values.var() + 1e-12), 0, 1))


def correlation(day: Numbering, errors: Floats) -> float:
    """The rank correlation of two errors of the same day."""
    _, place, ties = np.unique(errors, return_inverse=True, return_counts=True)
    return _likeness(day, (np.cumsum(ties) - ties / 2)[place] / len(errors))
