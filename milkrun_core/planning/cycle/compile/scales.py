"""Chooses the ticks in which a problem counts time, cost and load."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from milkrun_core.engine.problem import Ints
from milkrun_core.engine.rules.base import NO_LIMIT
from milkrun_core.planning.route.commitment import Commitment, FrozenDay
from milkrun_core.planning.route.schedule import Load
from milkrun_core.planning.travel.ticks import (
    INEXACT_DIGITS,
    MOST_COST_DIGITS,
    TickMatrices,
    digits,
    down,
    most_time_digits,
    scale_of,
    up,
)

LOAD_DIGITS = 9
FINEST_COST = 11
"""Rates get no more decimals than leave a unit of cost at 10 to this power of ticks, far inside 64 bits."""


class Scales(NamedTuple):
    """A moment in ticks is `(moment - origin) * time`, and a cost in ticks is that cost times `cost`."""

    origin: float
    time: int
    cost: int
    rate: int
    """The ticks of a vehicle's `distance_cost`. The cost matrices are coarser than `cost` by this factor."""

    def moment(self, ticks: float) -> float:
        """A moment in the instance's unit."""
        return self.origin + int(ticks) / self.time

    def earliest(self, moments: ArrayLike) -> Ints:
        """Moments that must be waited for, rounded towards safety."""
        return up(moments, self.time, self.origin)

    def latest(self, moments: Sequence[float | None]) -> Ints:
        """Moments that must not be missed, rounded towards safety. None stands for no limit."""
        return limit_ticks(moments, self.time, self.origin)

    def price(self, costs: ArrayLike, per_time: bool = False) -> Ints:
        """Costs in ticks, or costs for each unit of time in ticks for each tick."""
        factor = self.cost / self.time if per_time else self.cost
        return np.rint(np.asarray(costs, dtype=np.float64) * factor).astype(np.int64)


def limit_ticks(limits: Sequence[float | None], scale: int, origin: float = 0.0) -> Ints:
    """Limits in ticks, rounded down. One that is None, or too large to bind, is `NO_LIMIT`."""
    values = np.array([math.inf if limit is None else limit for limit in limits], dtype=np.float64)
    binds = values * scale < NO_LIMIT / 2
    return np.where(binds, down(np.where(binds, values, origin), scale, origin), NO_LIMIT)


def choose_scales(
    frozen: FrozenDay,
    commitments: Sequence[Commitment],
    tables: Sequence[TickMatrices],
    times: Sequence[float],
    move_penalty: float,
) -> Scales:
    """The coarsest ticks that hold the tables, the given `times`, and every time and price of the rules."""
    setup, customers = frozen.setup, frozen.day.book.values()
    instance, vehicles = setup.instance, setup.instance.vehicles
    times = [*times, *(time for one in customers for time in (one.release, one.due, one.grace) if time)]
    for vehicle in vehicles:
        times += [time for rest in vehicle.breaks for time in (*rest.window, rest.duration)]
        times += [limit for limit in (vehicle.max_duration, vehicle.max_driving) if limit]
    paces = [begins for one in commitments for begins, _ in frozen.day.roads_of(one.vehicle).paces]
    least = INEXACT_DIGITS if paces else 0  # Traffic puts times between ticks, so the ticks must be fine.
    time = _scale([*times, *paces], most_time_digits(instance.period), [t.time_digits for t in tables], least)
    prices = [move_penalty, *(one.fixed_cost for one in vehicles), *(one.skip_cost or 0 for one in customers)]
    plugged = any(one.rules for ones in (vehicles, customers) for one in ones)  # Their prices are unknown.
    cost = _scale(prices, MOST_COST_DIGITS, [table.cost_digits for table in tables], INEXACT_DIGITS * plugged)
    rate = _rate_scale([setup.rate(one.vehicle) for one in commitments], cost)
    hourly = [instance.balance, *(one.time_cost for one in vehicles), *(one.late_cost for one in customers)]
    finest = time * _rate_scale(hourly, time) if any(hourly) else 1
    origin = float(math.floor(min((one.ready for one in commitments), default=0.0)))
    return Scales(origin, time, max(cost * rate, finest), rate)


def _scale(values: Sequence[float], most: int, tables: Sequence[int | None], least: int = 0) -> int:
    known = None if None in tables else max(least, *(count or 0 for count in tables))
    return max(scale_of(digits(values, most, known)), *map(scale_of, tables))


def _rate_scale(rates: Sequence[float], scale: int) -> int:
    most = max(0, min(MOST_COST_DIGITS, FINEST_COST - round(math.log10(scale))))
    exact = digits(rates, most)
    return scale_of(most if exact is None else exact)


class LoadScale:
    """Ticks for each dimension of a load. Thirds of an order must still add up to it, so what no scale holds
    exactly is rounded in favour of fitting."""

    def __init__(self, goods: Sequence[Load], rooms: Sequence[Load], dimensions: int) -> None:
        self._dimensions = dimensions
        amounts, spaces = self._array(goods), self._array([room for room in rooms if room]).clip(min=0)
        self._everything = amounts.sum(axis=0)
        self.scales: list[int] = []
        for d in range(dimensions):
            largest = self._everything[d] + spaces[:, d].max(initial=self._everything[d] * (not all(rooms)))
            most = max(0, min(LOAD_DIGITS, int(17 - math.log10(1 + largest))))
            exact = digits(np.concatenate([amounts[:, d], spaces[:, d]]), most)
            self.scales.append(scale_of(most if exact is None else exact))

    def _array(self, loads: Sequence[Load]) -> np.ndarray[tuple[int, int], np.dtype[np.float64]]:
        size = self._dimensions
        return np.array([(*load, *(0.0,) * size)[:size] for load in loads]).reshape(-1, size)

    def goods(self, loads: Sequence[Load]) -> Ints:
        """[load, dimension]: some goods in ticks."""
        return np.column_stack(list(map(down, self._array(loads).T, self.scales)))

    def rooms(self, rooms: Sequence[Load]) -> Ints:
        """[room, dimension]: some room in ticks. An empty one has no limit, and holds all the goods."""
        spaces = self._array([room or tuple(self._everything) for room in rooms]).clip(min=0)
        return np.column_stack(list(map(up, spaces.T, self.scales)))
