"""Travel times and costs between places, from matrices or coordinates, under the traffic reported."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from milkrun_core.model.clock import SECONDS
from milkrun_core.model.instance import Instance
from milkrun_core.model.values import Corners, Place

Floats = NDArray[np.float64]
EARTH_KM = 6371.0088


class NoConnection(Exception):
    """A route needs a leg that does not exist."""

    def __init__(self, origin: Place, destination: Place) -> None:
        super().__init__(f"there is no connection from {origin} to {destination}")


class Roads:
    """An instance's legs. Immutable: a traffic report gives new roads."""

    def __init__(self, instance: Instance) -> None:
        self._travel = instance.travel
        self._rows: dict[Place, int] = {name: row for row, name in enumerate(instance.place_names())}
        self._on_globe = instance.depot.lat is not None
        self._hour = SECONDS["h"] / SECONDS[instance.time_unit]
        self._reports: tuple[tuple[float, tuple[Place, ...] | None], ...] = ()

    def slowed(self, factor: float, places: Sequence[Place] | None) -> Roads:
        """These roads after a traffic report. For each leg, the last report that covers it holds."""
        roads = copy(self)
        roads._reports = ((factor, None),) if places is None else (*self._reports, (factor, tuple(places)))
        return roads

    def locate(self, places: Sequence[Place]) -> NDArray[Any]:
        """Places as `measure` takes them: matrix rows, or points as complex numbers."""
        if self._rows:
            return np.array([self._rows[place] for place in places], dtype=np.intp)
        return np.array(places, dtype=np.float64).reshape(-1, 2).view(np.complex128).ravel()

    def factor(self, origins: NDArray[Any], destinations: NDArray[Any]) -> Floats:
        """How many times its normal time each leg takes."""
        factors = np.ones(np.broadcast_shapes(origins.shape, destinations.shape))
        for factor, places in self._reports:
            if places is None:
                factors[...] = factor
            else:
                named = self.locate(places)
                factors[np.isin(origins, named) | np.isin(destinations, named)] = factor
        return factors

    def measure(
        self, origins: NDArray[Any], destinations: NDArray[Any]
    ) -> tuple[Floats, Floats, Floats, Floats]:
        """Low, typical and high times and the cost, broadcast. With no connection, the cost is NaN."""
        travel, (below, above) = self._travel, self._travel.spread
        if travel.typical is None:
            typical = cost = self._straight(origins, destinations)
            low, high = typical * below, typical * above
        else:
            apart = origins != destinations

            def cells(matrix: Floats) -> Floats:
                return np.where(apart, matrix[origins, destinations], 0.0)

            typical = cells(travel.typical)
            first = typical * below if travel.low is None else cells(travel.low)
            last = typical * above if travel.high is None else cells(travel.high)
            low, high = (
                np.minimum(np.minimum(first, last), typical),
                np.maximum(np.maximum(first, last), typical),
            )
            cost = np.where(
                np.isnan(high), np.nan, typical if travel.distance is None else cells(travel.distance)
            )
        if self._reports:
            factor = self.factor(origins, destinations)
            return low * factor, typical * factor, high * factor, cost
        return low, typical, high, cost

    def legs(self, places: Sequence[Place]) -> list[Leg]:
        """The legs from each place to the next. Raises `NoConnection`."""
        located = self.locate(places)
        columns = (column.tolist() for column in self.measure(located[:-1], located[1:]))
        legs = []
        for index, (low, typical, high, cost) in enumerate(zip(*columns, strict=True)):
            if cost != cost:
                raise NoConnection(places[index], places[index + 1])
            legs.append(Leg((low, typical, typical, high), cost))
        return legs

    def _straight(self, origins: NDArray[Any], destinations: NDArray[Any]) -> Floats:
        first, second = origins.real - destinations.real, origins.imag - destinations.imag
        if self._on_globe:
            parallels = np.cos(np.radians(origins.real)) * np.cos(np.radians(destinations.real))
            haversine = np.sin(np.radians(first) / 2) ** 2 + parallels * np.sin(np.radians(second) / 2) ** 2
            distance = np.arcsin(np.sqrt(np.minimum(haversine, 1))) * (2 * EARTH_KM * self._hour)
        else:
            distance = np.sqrt(first * first + second * second)
        if self._travel.detour != 1:
            distance *= self._travel.detour
        times: Floats = distance / self._travel.speed
        return times


class Leg(NamedTuple):
    """A drive from one place to the next."""

    travel: Corners
    cost: float
