"""A time on a route as a function of the departure, so that all departures are tried in one pass."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from itertools import pairwise
from operator import add

NOISE = 1e-6


class Curve:
    """A continuous function that runs straight between its points. `xs` are departures, in rising order."""

    __slots__ = ("xs", "ys")

    def __init__(self, xs: list[float], ys: list[float]) -> None:
        self.xs, self.ys = xs, ys

    def __add__(self, other: Time) -> Curve:
        if not isinstance(other, Curve):
            return Curve(self.xs, [y + other for y in self.ys])
        xs = self.xs if self.xs == other.xs else bends(self, other)
        return Curve(xs, list(map(add, _along(self, xs), _along(other, xs))))

    __radd__ = __add__

    def __mul__(self, factor: float) -> Curve:
        return Curve(self.xs, [y * factor for y in self.ys])

    def __sub__(self, other: Time) -> Curve:
        return self + other * -1

    def __rsub__(self, other: float) -> Curve:
        return self * -1 + other


Time = Curve | float
"""A plain number stands for a time that does not depend on the departure."""


def at(time: Time, depart: float) -> float:
    """The time's value for one departure."""
    if not isinstance(time, Curve):
        return time
    xs, ys = time.xs, time.ys
    right = min(bisect_left(xs, depart), len(xs) - 1)
    if xs[right] <= depart or not right:
        return ys[right]
    return ys[right - 1] + (ys[right] - ys[right - 1]) / (xs[right] - xs[right - 1]) * (
        depart - xs[right - 1]
    )


def clipped(time: Time, first: float, last: float) -> Time:
    """The same time for the departures from `first` to `last`, without its points beyond them."""
    if not isinstance(time, Curve) or (time.xs[0] >= first and time.xs[-1] <= last):
        return time
    xs = [first, *(x for x in time.xs if first < x < last), last]
    return Curve(xs, [at(time, x) for x in xs])


def _along(time: Time, xs: list[float]) -> list[float]:
    """The time's values for departures in rising order."""
    if isinstance(time, Curve) and time.xs == xs:
        return time.ys
    return [at(time, x) for x in xs]


def bends(*times: Time) -> list[float]:
    """The departures at which any of the times has a point."""
    return sorted({x for time in times if isinstance(time, Curve) for x in time.xs})


def crossings(time: Curve, level: float) -> list[float]:
    """The departures at which a curve passes through a level."""
    return [
        x0 + (level - y0) * ((x1 - x0) / (y1 - y0))
        for (x0, y0), (x1, y1) in pairwise(zip(time.xs, time.ys, strict=True))
        if y0 < level < y1 or y1 < level < y0
    ]


def _crossings(time: Curve, levels: Sequence[float]) -> list[float]:
    """The departures at which a curve passes through any of some rising levels."""
    levels = levels[bisect_right(levels, min(time.ys)) : bisect_left(levels, max(time.ys))]
    if len(levels) < 2:
        return crossings(time, levels[0]) if levels else []
    return [
        x0 + (level - y0) * ((x1 - x0) / (y1 - y0))
        for (x0, y0), (x1, y1) in pairwise(zip(time.xs, time.ys, strict=True))
        for level in levels[bisect_right(levels, min(y0, y1)) : bisect_left(levels, max(y0, y1))]
    ]


def through(time: Time, function: Callable[[float], float], kinks: Sequence[float]) -> Time:
    """The result of applying a function that runs straight except at the values in `kinks`, which rise."""
    if not isinstance(time, Curve):
        return function(time)
    turns = _crossings(time, kinks)
    if not turns:
        return Curve(time.xs, list(map(function, time.ys)))
    xs = sorted({*time.xs, *turns})
    return _plain(xs, list(map(function, _along(time, xs))))


def later(one: Time, other: Time) -> Time:
    """The later of two times, for each departure."""
    if not isinstance(other, Curve):
        if not isinstance(one, Curve):
            return max(one, other)
        return one if min(one.ys) >= other else through(one, lambda y: max(y, other), [other])
    lead = other - one
    if min(lead.ys) >= 0 or max(lead.ys) <= 0:
        return other if min(lead.ys) >= 0 else one
    xs = sorted({*lead.xs, *crossings(lead, 0)})
    return _plain(xs, list(map(max, _along(one, xs), _along(other, xs))))


def last_within(time: Time, limit: float, first: float, last: float) -> float | None:
    """The last departure from `first` to `last` at which a rising time keeps a limit, if there is one."""
    allowed = limit + NOISE + 1e-14 * abs(limit)
    if at(time, last) <= allowed:
        return last
    if not isinstance(time, Curve) or at(time, first) > allowed:
        return None
    kept = (x for x, y in zip(time.xs, time.ys, strict=True) if y <= allowed)
    return max([first, *kept, *crossings(time, limit)])


def _plain(xs: list[float], ys: list[float]) -> Curve:
    """The curve through some points, less those that lie on the line between their neighbours."""
    kept = [0]
    for i in range(1, len(xs) - 1):
        j, k = kept[-1], i + 1
        if (
            xs[k] > xs[j]
            and abs(ys[j] + (ys[k] - ys[j]) / (xs[k] - xs[j]) * (xs[i] - xs[j]) - ys[i]) > NOISE / 1000
        ):
            kept.append(i)
    kept.append(len(xs) - 1)
    return Curve([xs[i] for i in kept], [ys[i] for i in kept])
