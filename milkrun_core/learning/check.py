"""Holds the ranges fitted to the earlier part of a log against its later part."""

from __future__ import annotations

from collections.abc import Iterator
from math import sqrt

import numpy as np

from milkrun_core.learning.fit import LegModel, scores
from milkrun_core.learning.log import Entries, Flags
from milkrun_core.learning.results import Check
from milkrun_core.model.chance import Rate
from milkrun_core.simulation.rates import wilson

LATER_SHARE = 0.25
AIMS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99)
TOLERANCE = 0.03
LEAST_BIAS = 0.05
"""A share held, and a typical time, that are out by less than these are not called drift."""


def split(legs: Entries) -> tuple[Entries, Entries]:
    """The earlier and the later part of legs in order of time, divided at a midnight if one is near."""
    cut, day = round(len(legs) * (1 - LATER_SHARE)), legs.day
    dawn = int(np.searchsorted(day, day[cut]))
    earlier = np.arange(len(legs)) < (dawn if dawn > 0.85 * cut else cut)
    return legs[earlier], legs[~earlier]


def checked(model: LegModel, earlier: Entries, later: Entries, coverage: float) -> tuple[Check, bool]:
    """The check on usable later legs, and whether they differ from the earlier by more than chance."""
    ranges = model.ranges(later)
    score = scores(np.log(later.actual), np.log(ranges))
    held, slow = (_share(flags, later) for flags in (abs(score) <= 1 + 1e-9, score > 0))
    plain = np.quantile(earlier.actual / earlier.planned, [(1 - coverage) / 2, (1 + coverage) / 2])
    ends = np.quantile(model.scores, [[(1 - aim) / 2, (1 + aim) / 2] for aim in AIMS])
    check = Check(
        fitted=len(earlier),
        legs=len(later),
        held=held,
        above=np.mean(score > 1 + 1e-9),
        width=np.median(ranges[2] / ranges[0]),
        plain_width=plain[1] / plain[0],
        bias=np.median(later.actual / ranges[1]),
        calibration=[
            (aim, np.mean((a <= score) & (score <= b))) for aim, (a, b) in zip(AIMS, ends, strict=True)
        ],
    )
    # The fitted part is a sample too, and an alarm should be rare, so both intervals are widened.
    widen = 1.4 * sqrt(1 + len(later) / len(earlier))
    missed = coverage - held.rate > max(TOLERANCE, widen * (held.high - held.rate))
    moved = abs(slow.rate - 0.5) > widen * (slow.high - slow.low) / 2 and abs(check.bias - 1) > LEAST_BIAS
    return check, missed or moved


def _share(flags: Flags, legs: Entries) -> Rate:
    """A share with its interval. Legs of one day are alike, so it goes by the spread between days."""
    share, day = float(flags.mean()), legs.day
    days = int(day.max()) + 1
    variance = np.sum(np.bincount(day, flags - share) ** 2) / len(flags) ** 2 * days / max(1, days - 1)
    return wilson(share, min(len(flags), share * (1 - share) / variance) if variance > 1e-18 else len(flags))


def shortness(check: Check | None, used: int, days: int, coverage: float) -> Iterator[str]:
    """Why a log is too short to be trusted, if it is."""
    needed = max(200, round(20 / (1 - coverage)))
    if used < needed or check is None:
        yield (
            f"The log is too short: it has {used:,} usable legs, and a range that holds {100 * coverage:g}% "
            f"needs about {needed:,} to be fitted and checked."
        )
    elif 0 < days < 5:
        yield f"The log is too short to show how days differ: its legs fall on {days} of them, not 5 or more."
