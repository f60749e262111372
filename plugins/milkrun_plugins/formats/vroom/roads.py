"""Where the tasks and the vehicles of a VROOM input stand, and what lies between those places."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from milkrun_core.plugin import InputError, Source
from milkrun_plugins.formats.sizes import Cells, require_size
from milkrun_plugins.formats.vroom.input import Input, Location, Matrices, Trouble, Vehicle, refuse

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


class Roads:
    """The file's own matrices, or else a server's, or else an estimate from the coordinates."""

    def __init__(self, data: Input, source: Source) -> None:
        self.indexed = bool(data.matrices) or data.matrix is not None
        self.estimated = not self.indexed and source.roads is None
        self._tables = _tables(data) if self.indexed else {}
        self.size = min((len(table["durations"]) for table in self._tables.values()), default=0)
        self._rows: dict[Location, int] = {}
        self._troubles: list[Trouble] = []
        given_at = ((f"{v.where}.location", v.task.location, v.task.location_index) for v in data.visits)
        self.tasks = [self._spot(*each) for each in given_at]
        self.ends = [self._ends(vehicle) for vehicle in data.vehicles]
        refuse([*self._troubles, *(trouble for each in data.vehicles for trouble in self._lacks(each))])
        given = [spot.location for spot in (*self.tasks, *sum(self.ends, ())) if spot.location]
        self._axes = ("lon", "lat") if all(map(_on_earth, given)) else ("x", "y")
        self.size = self.size or len(self._rows)
        self._radians = np.radians(list(self._rows))
        if not self.indexed and source.roads is not None:
            require_size(self.size)
            seconds, metres = source.roads(tuple((lat, lon) for lon, lat in self._rows))
            table = {"durations": seconds, "distances": metres}
            self._tables = {each.profile: table for each in data.vehicles}

    def position(self, spot: Spot) -> dict[str, Any]:
        """Return a site's coordinates. Beside matrices they may be on a plane, and only draw the map."""
        return dict(zip(self._axes, spot.location or (), strict=False))

    def legs(self, vehicle: Vehicle, tails: Any, heads: Any) -> Legs:
        """Return the legs between two arrays of rows, which are broadcast against each other."""
        real = (tails >= 0) & (heads >= 0)
        if self.estimated:
            lon, lat = np.moveaxis(self._radians[tails], -1, 0)
            to_lon, to_lat = np.moveaxis(self._radians[heads], -1, 0)
            across = np.cos(lat) * np.cos(to_lat) * np.sin((lon - to_lon) / 2) ** 2
            chord = np.sin((lat - to_lat) / 2) ** 2 + across
            metres = real * np.arcsin(np.sqrt(chord.clip(0, 1))) * EARTH_DIAMETER * DETOUR
            table = {"durations": metres * 3.6 / SPEED, "distances": metres}
        else:
            own = self._tables[vehicle.profile]
            table = {key: np.where(real, cells[tails, heads], 0) for key, cells in own.items()}
        seconds, rates = table["durations"] * vehicle.pace, vehicle.costs
        by_length = rates.per_km and table["distances"] * (rates.per_km / 1000)
        cost = seconds * (rates.per_hour / 3600) + by_length
        return Legs(seconds, table.get("distances"), table.get("costs", cost))

    def longest(self, vehicles: list[Vehicle]) -> float:
        """Return a time that no leg exceeds."""
        times = [float(np.nan_to_num(table["durations"]).max()) for table in self._tables.values()]
        if self.estimated:
            times = [np.ptp(self._radians, axis=0).sum() * EARTH_DIAMETER / 2 * DETOUR * 3.6 / SPEED]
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

    def _ends(self, vehicle: Vehicle) -> tuple[Spot, ...]:
        sides = {"start": (vehicle.start, vehicle.start_index), "end": (vehicle.end, vehicle.end_index)}
        where = f"vehicles[id={vehicle.id}]"
        if set(sides.values()) == {(None, None)}:
            self._troubles.append((where, "it has no start and no end", "Give one or both"))
        return tuple(
            NOWHERE if given == (None, None) else self._spot(f"{where}.{side}", *given)
            for side, given in sides.items()
        )

    def _lacks(self, vehicle: Vehicle) -> Iterator[Trouble]:
        table, rates = self._tables.get(vehicle.profile, {}), vehicle.costs
        where = f"vehicles[id={vehicle.id}]"
        if "costs" in table and (rates.per_hour, rates.per_km) != (3600, 0):
            yield f"{where}.costs", "per_hour and per_km clash with a matrix of costs", "Leave them out"
        elif table and "distances" not in table and (rates.per_km or vehicle.max_distance is not None):
            yield where, "per_km and max_distance need a matrix of distances", "Add it to `matrices`"


def _on_earth(location: Location) -> bool:
    return abs(location[0]) <= 180 and abs(location[1]) <= 90


def _tables(data: Input) -> dict[str, dict[str, Cells]]:
    """Return the matrices of each profile that a vehicle uses."""
    tables: dict[str, dict[str, Cells]] = {}
    for profile in dict.fromkeys(vehicle.profile for vehicle in data.vehicles):
        if data.matrices and (profile not in data.matrices or data.matrix is not None):
            cause = f"there must be one set of matrices for the profile {profile!r:.40}"
            raise InputError(cause, place="matrices", remedy="Give it once, under `matrices`")
        given = data.matrices.get(profile) or Matrices.model_construct(durations=data.matrix or [])
        require_size(size := len(given.durations))
        tables[profile] = {}
        for key in ("durations", "distances", "costs"):
            if (rows := getattr(given, key)) is not None:
                if not size or len(rows) != size or any(len(row) != size for row in rows):
                    cause = f"the matrix is not {size} by {size}" if size else "the matrix is empty"
                    raise InputError(cause, place=f"{key} of {profile!r:.40}", remedy="Make it square")
                tables[profile][key] = np.array(rows, dtype=np.float64)
    return tables
