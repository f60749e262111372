"""Where the tasks and the vehicles of a VROOM input stand, and what lies between those places."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from milkrun_core.plugin import InputError, Source
from milkrun_plugins.formats.sizes import Cells, require_size
from milkrun_plugins.formats.vroom.input import (
    CAR,
    Input,
    Location,
    Trouble,
    VroomMatrices,
    VroomVehicle,
    refuse,
)

SPEED, DETOUR = 50, 1.3
"""Without matrices or a server, vehicles drive this many km/h, over this factor of the straight line."""
EARTH_DIAMETER = 12_742_017.6


class Spot(NamedTuple):
    """A row of the matrices, and the coordinates that the file gives with it."""

    row: int
    location: Location | None = None


NOWHERE = Spot(-1)
"""The missing start or end of an open route. No leg from it or to it takes any time."""


class Legs(NamedTuple):
    """The seconds, the metres if they are known, and the costs of some legs, for one vehicle."""

    seconds: Cells
    metres: Cells | None
    cost: Cells


class VroomRoads:
    """For each profile the file's own matrices, and what they lack from a server or from an estimate."""

    def __init__(self, data: Input, source: Source) -> None:
        self._tables = _tables(data)
        self.indexed = any(self._tables.values())
        own = [len(cells) for table in self._tables.values() for cells in table.values()]
        self.size = min(own, default=0)
        self._rows: dict[Location, int] = {}
        self._troubles: list[Trouble] = []
        given_at = ((f"{v.where}.location", v.task.location, v.task.location_index) for v in data.visits)
        self.tasks = [self._spot(*each) for each in given_at]
        self.ends = [self._ends(vehicle) for vehicle in data.vehicles]
        refuse([*self._troubles, *self._clashes(data)])
        self.size = self.size or len(self._rows)
        spots = [spot for spot in (*self.tasks, *chain(*self.ends)) if spot is not NOWHERE]
        self._points = {spot.row: spot.location for spot in spots if spot.location}
        on_earth = all(_on_earth(spot.location) for spot in spots if spot.location)
        self._axes = ("lon", "lat") if on_earth else ("x", "y")
        self._located = on_earth and all(spot.row in self._points for spot in spots)
        self._radians = np.zeros((self.size, 2))
        self._radians[list(self._points)] = np.radians(list(self._points.values())).reshape(-1, 2)
        self.notes: list[str] = []
        for profile in self._tables:
            self._complete(profile, data, source)
        self.estimated = not any(self._tables.values())
        """Whether all legs are straight lines, for which no matrix is kept."""
        self.measured = self.estimated or all("distances" in table for table in self._tables.values())

    def _complete(self, profile: str, data: Input, source: Source) -> None:
        """Get the times that a profile lacks, and the distances if anything needs them."""
        table, vehicles = self._tables[profile], [each for each in data.vehicles if each.profile == profile]
        by_length = [each for each in vehicles if each.max_distance is not None or self._pays_by_km(each)]
        shown = bool(data.options.geometry) and self._located
        if "durations" in table and ("distances" in table or not (by_length or shown)):
            return
        if not self._located and "durations" in table:
            cause, remedy = "per_km and max_distance need a matrix of distances", "Add it to `matrices`"
            raise InputError(cause, place=f"vehicles[id={by_length[0].id}]", remedy=remedy)
        if not self._located:
            cause = f"there is no matrix of durations for the profile {profile!r:.40}"
            raise InputError(cause, place="matrices", remedy="Add it, or give every place its [lon, lat]")
        lacking = "distances" if "durations" in table else "travel times"
        rows = sorted(self._points)
        points = tuple((self._points[row][1], self._points[row][0]) for row in rows)
        found = self._fetched(profile, points, source)
        if found is None:
            speed = f", at {SPEED} km/h" * ("durations" not in table)
            self.notes.append(
                f"With no matrix and no routing server, the {lacking} of the profile {profile!r:.40} are "
                f"estimates: {DETOUR} times the straight line{speed}."
            )
            if not self.indexed and source.router is None:
                return
            found = self._straight(np.array(rows)[:, None], np.array(rows))
        for key, cells in found.items():
            if key not in table:
                table[key] = np.zeros((self.size, self.size))
                table[key][np.ix_(rows, rows)] = np.floor(cells + 0.5)  # VROOM rounds them too.

    def _fetched(self, profile: str, points: tuple[Location, ...], source: Source) -> dict[str, Cells] | None:
        if source.router is None and source.roads is None:
            return None
        require_size(self.size)
        found = source.router(profile, points) if source.router else source.roads and source.roads(points)
        return dict(zip(("durations", "distances"), found, strict=True)) if found else None

    def priced(self, vehicle: VroomVehicle) -> bool:
        """Whether a matrix gives the vehicle's costs. Its `per_km` then counts for nothing."""
        return "costs" in self._tables[vehicle.profile]

    def _pays_by_km(self, vehicle: VroomVehicle) -> bool:
        return vehicle.costs.per_km > 0 and not self.priced(vehicle)

    def position(self, spot: Spot) -> dict[str, Any]:
        """Return a site's coordinates. Beside matrices they may be on a plane, and only draw the map."""
        return dict(zip(self._axes, spot.location or (), strict=False))

    def legs(self, vehicle: VroomVehicle, tails: Any, heads: Any) -> Legs:
        """Return the legs between two arrays of rows, which are broadcast against each other."""
        real = (tails >= 0) & (heads >= 0)
        if self.estimated:
            table = {key: real * cells for key, cells in self._straight(tails, heads).items()}
        else:
            own = self._tables[vehicle.profile]
            table = {key: np.where(real, cells[tails, heads], 0) for key, cells in own.items()}
        seconds, rates = table["durations"] * vehicle.pace, vehicle.costs
        cost = table.get("costs")
        if cost is None:
            by_length = rates.per_km and table["distances"] * (rates.per_km / 1000)
            cost = seconds * (rates.per_hour / 3600) + by_length
        return Legs(seconds, table.get("distances"), cost)

    def _straight(self, tails: Any, heads: Any) -> dict[str, Cells]:
        lon, lat = np.moveaxis(self._radians[tails], -1, 0)
        to_lon, to_lat = np.moveaxis(self._radians[heads], -1, 0)
        across = np.cos(lat) * np.cos(to_lat) * np.sin((lon - to_lon) / 2) ** 2
        chord = np.sin((lat - to_lat) / 2) ** 2 + across
        metres = np.arcsin(np.sqrt(chord.clip(0, 1))) * EARTH_DIAMETER * DETOUR
        return {"durations": metres * 3.6 / SPEED, "distances": metres}

    def longest(self, vehicles: list[VroomVehicle]) -> float:
        """Return a time that no leg exceeds."""
        if self.estimated:
            times = [float(np.ptp(self._radians, axis=0).sum()) * EARTH_DIAMETER / 2 * DETOUR * 3.6 / SPEED]
        else:
            times = [float(np.nan_to_num(table["durations"]).max()) for table in self._tables.values()]
        return max(times) * max(vehicle.pace for vehicle in vehicles)

    def _spot(self, where: str, location: Location | None, row: int | None) -> Spot:
        if self.indexed and (row is None or row >= self.size):
            cause = "it is missing" if row is None else f"{row} is not a row"
            self._troubles.append((f"{where}_index", cause, f"Give 0 to {self.size - 1}"))
        elif self.indexed and row is not None:
            return Spot(row, location)
        elif location is None:
            self._troubles.append((where, "it is missing", "Give [lon, lat], or add `matrices`"))
        elif not _on_earth(location):
            self._troubles.append((where, f"{list(location)} is not on the earth", "Give [lon, lat]"))
        else:
            return Spot(self._rows.setdefault(location, len(self._rows)), location)
        return NOWHERE

    def _ends(self, vehicle: VroomVehicle) -> tuple[Spot, ...]:
        sides = {"start": (vehicle.start, vehicle.start_index), "end": (vehicle.end, vehicle.end_index)}
        where = f"vehicles[id={vehicle.id}]"
        if set(sides.values()) == {(None, None)}:
            self._troubles.append((where, "it has no start and no end", "Give one or both"))
        return tuple(
            NOWHERE if given == (None, None) else self._spot(f"{where}.{side}", *given)
            for side, given in sides.items()
        )

    def _clashes(self, data: Input) -> Iterator[Trouble]:
        for each in data.vehicles:
            if self.priced(each) and each.costs.per_hour != 3600:
                yield (
                    f"vehicles[id={each.id}].costs",
                    "per_hour clashes with a matrix of costs",
                    "Leave it out",
                )


def _on_earth(location: Location) -> bool:
    return abs(location[0]) <= 180 and abs(location[1]) <= 90


def _tables(data: Input) -> dict[str, dict[str, Cells]]:
    """Return the matrices that the file gives for each profile that a vehicle uses."""
    tables: dict[str, dict[str, Cells]] = {vehicle.profile: {} for vehicle in data.vehicles}
    matrices = data.matrices
    if not matrices and data.matrix is not None:
        only = next(iter(tables)) if len(tables) == 1 else CAR
        matrices = {only: VroomMatrices.model_construct(durations=data.matrix)}
    if matrices and tables.keys().isdisjoint(matrices):
        cause = f"there are none for the profile {next(iter(tables))!r:.40}, nor for any other that is used"
        raise InputError(cause, place="matrices", remedy="Name them as the vehicles' `profile` does")
    for profile in tables.keys() & matrices.keys():
        given = {key: getattr(matrices[profile], key) for key in ("durations", "distances", "costs")}
        given = {key: rows for key, rows in given.items() if rows is not None}
        for key, rows in given.items():
            require_size(size := len(next(iter(given.values()))))
            if not size or len(rows) != size or any(len(row) != size for row in rows):
                cause = f"the matrix is not {size} by {size}" if size else "the matrix is empty"
                raise InputError(cause, place=f"{key} of {profile!r:.40}", remedy="Make it square")
            tables[profile][key] = np.array(rows, dtype=np.float64)
    return tables
