"""Integer ticks: as coarse as the data allows, and rounded towards safety where it allows none."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from milkrun_core.engine.problem import Flags, Ints
from milkrun_core.model.values import Place
from milkrun_core.planning.travel.learnt import Floats
from milkrun_core.planning.travel.roads import Roads

INEXACT_DIGITS = 4
"""Decimals kept of values that no number of decimals holds exactly, such as square roots."""
MOST_COST_DIGITS = 6
INT32_MAX = 2**31 - 1
LONGEST = 1e10
"""A table of lengths holds none beyond twice this, so that their sums cannot overflow."""
CHUNK_CELLS = 1 << 15
"""A block of this many legs stays in the processor's cache while it is worked on."""
CACHED_PLACES = 2500
"""Past this, a second copy of the matrices costs more memory than it saves time."""


def _noise(values: Floats) -> Floats:
    return 1e-11 + 2e-15 * np.abs(values)


def digits(values: ArrayLike, most: int, least: int | None = 0) -> int | None:
    """The fewest decimals, from `least` to `most`, that hold every value; None if there are none."""
    if least is None:
        return None
    rest = np.asarray(values, dtype=np.float64)
    for count in range(least, most + 1):
        rest = rest[np.abs(np.rint(rest * 10.0**count) / 10.0**count - rest) > _noise(rest)]
        if not rest.size:
            return count
    return None


def scale_of(count: int | None) -> int:
    """Ticks to a unit."""
    return int(10 ** (INEXACT_DIGITS if count is None else count))


def up(values: ArrayLike, scale: int, origin: float = 0.0) -> Ints:
    """Ticks since `origin`, rounded up."""
    floats = np.asarray(values, dtype=np.float64)
    return np.ceil((floats - origin) * scale - np.minimum(_noise(floats) * scale, 0.5)).astype(np.int64)


def down(values: ArrayLike, scale: int, origin: float = 0.0) -> Ints:
    """Ticks since `origin`, rounded down."""
    return -up(-np.asarray(values, dtype=np.float64), scale, -origin)


def most_time_digits(period: float) -> int:
    """As many decimals as leave the clocks of this period well inside 64 bits."""
    return max(INEXACT_DIGITS, min(8, int(16 - math.log10(period))))


class TickMatrices(NamedTuple):
    """Planned travel times and costs in ticks. `missing` marks the pairs with no connection."""

    time: NDArray[Any]
    cost: NDArray[Any]
    missing: Flags | None
    time_digits: int | None
    cost_digits: int | None


class TickTable:
    """The legs between all known places in ticks, kept so that an event adds a row, not a matrix.

    `pick` takes the time to plan for from the corners of the legs' times. Without it, the table holds the
    legs' lengths in place of their times.
    """

    def __init__(
        self, roads: Roads, pick: Callable[[Any], Any] | None, period: float, places: Iterable[Place]
    ) -> None:
        self._roads, self._pick, self._period = roads, pick, period
        self._index = {place: row for row, place in enumerate(dict.fromkeys(places))}
        self._filled = 0
        self._cache: TickMatrices | None = None
        self._others: dict[tuple[str | None, str], TickTable] = {}

    def of(
        self, profile: str | None, holds: Literal["planned", "typical", "length"] = "planned"
    ) -> TickTable:
        """The table of the same places for a profile, which `holds` one of the figures of its legs."""
        if (profile, holds) == (None, "planned"):
            return self
        if (profile, holds) not in self._others:
            pick = {"planned": self._pick, "typical": itemgetter(2), "length": None}[holds]
            other = TickTable(self._roads.of(profile), pick, self._period if pick else LONGEST, ())
            other._index, self._others[profile, holds] = self._index, other
        return self._others[profile, holds]

    def know(self, place: Place) -> None:
        """Add a place. The size of a tick depends on all places known, and on nothing else."""
        self._index.setdefault(place, len(self._index))

    def on(self, roads: Roads) -> TickTable:
        """A table of the same places on other roads."""
        return TickTable(roads, self._pick, self._period, self._index)

    def warm(self) -> None:
        """Work out now whatever `between` will need."""
        size = len(self._index)
        if self._filled == size or size > CACHED_PLACES:
            return
        if self._cache is None or size > len(self._cache.time):
            self._cache, self._filled = self._blank(size + 64), 0
        self._cache = self._fill(self._cache, list(self._index), self._filled)
        self._filled = size

    def between(self, places: Sequence[Place]) -> TickMatrices:
        """Fresh matrices with a row and a column for each of `places`."""
        for place in places:
            self.know(place)
        if len(self._index) > CACHED_PLACES:
            return self._fill(self._blank(len(places)), places, 0)
        self.warm()
        assert self._cache is not None
        rows = np.array([self._index[place] for place in places], dtype=np.intp)
        time, cost, missing = self._cache[:3]
        missing = None if missing is None else square(missing, rows)
        return self._cache._replace(time=square(time, rows), cost=square(cost, rows), missing=missing)

    @staticmethod
    def _blank(size: int) -> TickMatrices:
        return TickMatrices(np.zeros((size, size), np.int32), np.zeros((size, size), np.int32), None, 0, 0)

    def _fill(self, table: TickMatrices, places: Sequence[Place], known: int) -> TickMatrices:
        """Fill in the legs to and from the places past the first `known`; start again on a finer tick."""
        located, size = self._roads.locate(places), len(places)
        height = max(1, CHUNK_CELLS // size)
        blocks = [np.s_[row : min(row + height, size), :size] for row in range(known, size, height)]
        for number, block in enumerate([*blocks, np.s_[:known, known:size]]):
            low, typical, high, cost, length = self._roads.measure(
                located[block[0], None], located[None, block[1]]
            )
            time = self._pick((low, typical, typical, high)) if self._pick else length
            if (missing := np.isnan(cost)).any():
                time, cost = np.where(missing, 0.0, time), np.where(missing, 0.0, cost)
                if table.missing is None:
                    table = table._replace(missing=np.zeros(table.time.shape, np.bool_))
                np.asarray(table.missing)[block] = missing
            time = np.minimum(time, 2 * self._period)  # Any longer is as useless, and could overflow.
            time_digits = digits(time, most_time_digits(self._period), table.time_digits)
            cost_digits = digits(cost, MOST_COST_DIGITS, table.cost_digits)
            if (time_digits, cost_digits) != (table.time_digits, table.cost_digits):
                table = table._replace(time_digits=time_digits, cost_digits=cost_digits)
                if number or known:
                    return self._fill(table, places, 0)
            ticks, price = up(time, scale_of(time_digits)), np.rint(cost * scale_of(cost_digits))
            if table.time.dtype == np.int32 and max(ticks.max(initial=0), price.max(initial=0)) > INT32_MAX:
                table = table._replace(time=table.time.astype(np.int64), cost=table.cost.astype(np.int64))
            table.time[block], table.cost[block] = ticks, price
        return table


def square(matrix: NDArray[Any], rows: NDArray[Any]) -> NDArray[Any]:
    """The rows and columns `rows` of a matrix, with no temporary of its size."""
    taken = np.empty((len(rows), len(rows)), matrix.dtype)
    height = max(1, CHUNK_CELLS // max(1, len(matrix)))
    for top in range(0, len(rows), height):
        matrix[rows[top : top + height]].take(rows, axis=1, out=taken[top : top + height], mode="clip")
    return taken
