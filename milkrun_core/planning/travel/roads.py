"""Travel times, lengths and costs between places, from matrices or coordinates, under reported traffic."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from milkrun_core.model.clock import SECONDS
from milkrun_core.model.instance import Instance, Position
from milkrun_core.model.units import METRES
from milkrun_core.model.values import Corners, Place
from milkrun_core.planning.travel.learnt import Floats, Learnt
from milkrun_core.planning.travel.pace import NumberedBreak

EARTH_KM = 6371.0088
NO_TIME: Corners = (0.0, 0.0, 0.0, 0.0)


class NoConnection(Exception):
    """A route needs a leg that does not exist."""

    def __init__(self, origin: Place, destination: Place) -> None:
        super().__init__(f"there is no connection from {origin} to {destination}")


class Leg(NamedTuple):
    """A drive from one place to the next. `cost` is that for a vehicle whose `distance_cost` is 1."""

    travel: Corners
    cost: float
    length: float = 0.0
    paces: tuple[tuple[float, Corners], ...] = ()
    """The steps of `by_time`: when each begins, and its factor."""
    rests: tuple[NumberedBreak, ...] = ()
    """The breaks that the driver takes on this leg."""
    opens: float = 0.0
    """The way is closed until then, so a vehicle that is ready sooner waits."""
    holdups: tuple[tuple[float, Corners], ...] = ()
    """Each delay on this leg: when it was reported, and by how much it holds the vehicle from then on."""
    arrived: float | None = None
    """A report says exactly when the leg ended."""


class Measures(NamedTuple):
    """The figures of many legs at once. Where there is no connection, the cost is NaN."""

    low: Floats
    typical: Floats
    high: Floats
    cost: Floats
    length: Floats


class Roads:
    """The legs of an instance's `travel`. `of` gives those of a profile, and `slowed` gives new roads."""

    def __init__(self, instance: Instance, profile: str | None = None) -> None:
        profiles = instance.profiles or {}
        self._instance, self._travel = instance, profiles[profile] if profile else instance.travel
        self._profiles = {} if profile else {name: Roads(instance, name) for name in profiles}
        self._rows: dict[Place, int] = {name: row for row, name in enumerate(instance.place_names(profile))}
        self._points: dict[Place, Place] = {}
        self._reports: tuple[tuple[float, tuple[Place, ...] | None], ...] = ()
        self.closures: Mapping[tuple[Place, Place], float] = {}
        """Until when the way from one place to another is closed."""
        self._by_length = any(vehicle.distance_cost is not None for vehicle in instance.vehicles)
        self.paces = tuple((step.begins, step.factor) for step in self._travel.by_time)
        if not self._rows and instance.has_matrices:
            for site in instance.positions():
                self.know(site)
        learnt = self._travel.by_length or self._travel.legs
        self._learnt = Learnt(instance, self._travel, self.locate) if learnt else None

    def of(self, profile: str | None) -> Roads:
        """The roads of the vehicles that have this profile."""
        return self._profiles[profile] if profile else self

    def know(self, site: Position) -> None:
        """Learn where a place lies, for an instance in which only some profiles have matrices."""
        for roads in (self, *self._profiles.values()):
            if site.point and not roads._rows and self._instance.has_matrices:
                roads._points.setdefault(self._instance.place_of(site), site.point)

    def slowed(self, factor: float, places: Sequence[Place] | None) -> Roads:
        """These roads after a traffic report. For each leg, the last report that covers it holds."""
        roads = copy(self)
        roads._reports = ((factor, None),) if places is None else (*self._reports, (factor, tuple(places)))
        roads._profiles = {name: one.slowed(factor, places) for name, one in self._profiles.items()}
        return roads

    def closed(self, places: Sequence[Place], until: float) -> Roads:
        """These roads with the ways between some places closed. The last report on a way holds."""
        roads = copy(self)
        roads.closures = {**self.closures, **dict.fromkeys(permutations(set(places), 2), until)}
        roads._profiles = {name: one.closed(places, until) for name, one in self._profiles.items()}
        return roads

    def locate(self, places: Sequence[Place]) -> NDArray[Any]:
        """Places in the form that `measure` takes: rows of the matrices, or points as complex numbers."""
        if self._rows:
            return np.array([self._rows[place] for place in places], dtype=np.intp)
        if self._points:
            places = [self._points.get(place, (np.nan, np.nan)) for place in places]
        return np.array(places, dtype=np.float64).reshape(-1, 2).view(np.complex128).ravel()

    def factor(self, origins: NDArray[Any], destinations: NDArray[Any]) -> Floats:
        """How many times its normal time each leg takes, by the traffic reports."""
        factors = np.ones(np.broadcast_shapes(origins.shape, destinations.shape))
        for factor, places in self._reports:
            if places is None:
                factors[...] = factor
            else:
                named = self.locate(places)
                factors[np.isin(origins, named) | np.isin(destinations, named)] = factor
        return factors

    def measure(self, origins: NDArray[Any], destinations: NDArray[Any]) -> Measures:
        """The legs from `origins` to `destinations`, which are broadcast against each other."""
        travel, (below, above) = self._travel, self._travel.spread

        def cells(matrix: Floats | None, otherwise: Floats) -> Floats:
            return otherwise if matrix is None else np.where(apart, matrix[origins, destinations], 0.0)

        if travel.typical is None:
            typical, length = self._straight(origins, destinations)
            low, high = typical * below, typical * above
        else:
            apart = origins != destinations
            typical = np.where(apart, travel.typical[origins, destinations], 0.0)
            first, last = cells(travel.low, typical * below), cells(travel.high, typical * above)
            low = np.minimum(np.minimum(first, last), typical)
            high = np.maximum(np.maximum(first, last), typical)
            length = cells(travel.distance, typical)
        if self._learnt:
            low, typical, high = self._learnt.times(origins, destinations, low, typical, high)
        cost = length if self._by_length or travel.distance is not None else typical
        if travel.typical is not None:
            cost = np.where(np.isnan(high + length), np.nan, cells(travel.cost, cost))
        if self._reports:
            factor = self.factor(origins, destinations)
            low, typical, high = low * factor, typical * factor, high * factor
        return Measures(low, typical, high, cost, length)

    def legs(self, places: Sequence[Place], end: Place | None) -> list[Leg]:
        """The legs from each place to the next, and on to `end`. Raises `NoConnection`.

        An open route has no end, and its last leg has no length.
        """
        places = [*places, places[-1] if end is None else end]
        located = self.locate(places)
        columns = (column.tolist() for column in self.measure(located[:-1], located[1:]))
        legs = []
        for index, (low, typical, high, cost, length) in enumerate(zip(*columns, strict=True)):
            if cost != cost:
                raise NoConnection(places[index], places[index + 1])
            opens = self.closures.get((places[index], places[index + 1]), 0.0)
            legs.append(Leg((low, typical, typical, high), cost, length, self.paces, opens=opens))
        return legs

    def _straight(self, origins: NDArray[Any], destinations: NDArray[Any]) -> tuple[Floats, Floats]:
        """The typical times and the lengths of legs that go straight, apart from the `detour` factor."""
        first, second = origins.real - destinations.real, origins.imag - destinations.imag
        hour = km = 1.0
        if self._instance.depot.lat is not None:
            hour = SECONDS["h"] / SECONDS[self._instance.time_unit]
            km = METRES["km"] / METRES[self._instance.length_unit or "km"]
            parallels = np.cos(np.radians(origins.real)) * np.cos(np.radians(destinations.real))
            haversine = np.sin(np.radians(first) / 2) ** 2 + parallels * np.sin(np.radians(second) / 2) ** 2
            scaled = np.arcsin(np.sqrt(np.minimum(haversine, 1))) * (2 * EARTH_KM * hour)
        else:
            scaled = np.sqrt(first * first + second * second)
        if self._travel.detour != 1:
            scaled *= self._travel.detour
        return scaled / self._travel.speed, scaled if hour == km else scaled / (hour / km)
