"""Split deliveries (12)-(14): a demand as lots, and lots shared out among visits."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from milkrun_core.planning.route.schedule import Call, Load, exceeds

MOST_LOTS = 12
"""A demand of more lots than this goes to solvers in larger ones, and no proof is claimed."""


@dataclass(frozen=True)
class Division:
    """A demand in lots of `size` of its first dimension: `whole` full ones, and perhaps a smaller one."""

    demand: Load
    size: float

    @property
    def whole(self) -> int:
        """The number of full lots."""
        return math.floor(self.demand[0] / self.size + 1e-9)

    @property
    def odd(self) -> float:
        """The size of the smaller last lot, or 0."""
        rest = round(self.demand[0] - self.whole * self.size, 9)
        return rest if rest > 1e-8 * self.size else 0.0

    def bundle(self, largest: float) -> int:
        """How many lots go to solvers as one, at most, if no vehicle takes more than `largest`."""
        if self.whole + bool(self.odd) <= MOST_LOTS:
            return 1
        return max(1, math.floor(largest / self.size / 4))

    def load(self, amount: float) -> Load:
        """`amount` of the first dimension, with the others in proportion."""
        if not exceeds(self.demand[0], amount):
            return self.demand
        return (round(amount, 9), *(due * amount / self.demand[0] for due in self.demand[1:]))

    def most(self, room: Load) -> float:
        """How much of the first dimension fits into `room`. An empty `room` has no limit."""
        shares = [free / due for free, due in zip(room, self.demand, strict=False) if due]
        return self.demand[0] * min([1.0, *shares])


class Lot(NamedTuple):
    """One stop of a `Problem`: a whole order or a part of one, and the vehicle that has it now."""

    call: Call
    holder: str | None

    @property
    def id(self) -> str:
        """The id of the customer."""
        return self.call.id


def apportion(division: Division, limits: Sequence[float], before: Sequence[float]) -> list[float] | None:
    """The amounts for some visits, or None if none fit.

    Each gets at least a lot, stays within its limit and is near what it had `before`. The first fill first.
    """
    size, visits = division.size, range(len(limits))
    takers = sorted(visits, key=lambda visit: not exceeds(abs(math.remainder(before[visit], size)), 0))
    for taker in takers if division.odd else [-1]:
        odd = [division.odd * (visit == taker) for visit in visits]
        least = [int(visit != taker) for visit in visits]
        most = [math.floor((limits[visit] - odd[visit]) / size + 1e-9) for visit in visits]
        if any(map(int.__gt__, least, most)) or not sum(least) <= division.whole <= sum(most):
            continue
        counts = [min(most[v], max(least[v], math.floor(before[v] / size + 1e-9))) for v in visits]
        for visit in visits:
            counts[visit] = min(most[visit], max(least[visit], counts[visit] + division.whole - sum(counts)))
        return [counts[visit] * size + odd[visit] for visit in visits]
    return None


def cut(
    division: Division, holders: Sequence[tuple[str, float]], largest: float
) -> tuple[list[tuple[Load, str | None]], bool]:
    """An order as shares that add up to what each holder has, and whether they are its true lots.

    `largest` is the most that any one vehicle could take.
    """
    size, left, odd = division.size, division.whole, division.odd
    bundle = division.bundle(largest)
    parts: list[tuple[str | None, float]] = []
    for index, (holder, amount) in enumerate(holders):
        count = math.floor(amount / size + 1e-9)
        count = min(count, left, max(1, left + bool(odd) - (len(holders) - index - 1)))
        parts += [(holder, lots * size) for lots in _bundles(count, bundle)]
        left -= count
        others = sum(other for _, other in holders[index + 1 :])
        uneven = exceeds(abs(math.remainder(others, size)), 0)
        if (
            odd
            and not exceeds(count * size + odd, amount)
            and not (count and (uneven or (others and not left)))
        ):
            parts.append((holder, odd))
            odd = 0.0
    parts += [(None, lots * size) for lots in _bundles(left, bundle)] + ([(None, odd)] if odd else [])
    return [(division.load(amount), holder) for holder, amount in parts], bundle == 1


def _bundles(count: int, bundle: int) -> list[int]:
    """`count` lots in bundles of up to `bundle`.

    None exceeds half of those before it by more than a lot, so three vehicles can share in any ratio.
    """
    sizes: list[int] = []
    done = 0
    while done < count:
        sizes.append(min(count - done, bundle, 1 + done // 2))
        done += sizes[-1]
    return sizes
