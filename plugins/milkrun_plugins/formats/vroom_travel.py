"""Where the vehicles and jobs of a VROOM input stand, and how long it takes between them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from milkrun_core.plugin import InputError
from milkrun_plugins.formats.benchmark import Cells, require_size
from milkrun_plugins.formats.vroom_input import Input, Location, Matrices, Rows, Trouble, Vehicle, refuse

SPEED, DETOUR = 50, 1.3
KM_PER_DEGREE = 112
OPEN = "anywhere"


@dataclass
class Geography:
    """The instance's keys that concern places. No leg takes longer than `longest` seconds."""

    keys: dict[str, Any]
    sites: list[dict[str, Any]]
    longest: float
    notes: list[str]


def geography(data: Input) -> Geography:
    """From the matrices, if there are any, or else from the coordinates."""
    if data.matrix is None and not data.matrices:
        refuse(_differences(data.vehicles, "start", "end"))
        return _from_coordinates(data)
    refuse(_differences(data.vehicles, "start_index", "end_index"))
    profile = data.vehicles[0].profile
    if data.matrices and (profile not in data.matrices or data.matrix is not None):
        raise InputError(
            f"there must be one set of matrices for the profile {profile!r:.40}", place="matrices"
        )
    return _from_matrices(
        data, data.matrices.get(profile) or Matrices.model_construct(durations=data.matrix or [])
    )


def _differences(vehicles: list[Vehicle], start: str, end: str) -> Iterator[Trouble]:
    causes = {
        start: "several depots are not supported: the vehicles start at different places",
        end: "several depots are not supported: the vehicles end at different places",
        "profile": "vehicles of different profiles are not supported",
        "speed_factor": "vehicles of different speed_factor are not supported",
        "costs": "different costs per_hour or per_km are not supported",
    }
    for key, cause in causes.items():
        values = [(v.costs.per_hour, v.costs.per_km) if key == "costs" else getattr(v, key) for v in vehicles]
        if odd := [index for index, value in enumerate(values) if value != values[0]]:
            yield f"vehicles[{odd[0]}].{key}", cause, "Give every vehicle the same, or plan them apart"


def _position(location: Location | None) -> dict[str, Any]:
    return {} if location is None else {"lon": location[0], "lat": location[1]}


def _from_coordinates(data: Input) -> Geography:
    vehicle = data.vehicles[0]
    ends = {"vehicles[0].start": vehicle.start, "vehicles[0].end": vehicle.end}
    spots = ends | {f"jobs[{index}].location": job.location for index, job in enumerate(data.jobs)}
    cause = "it is missing; an index or an open route is supported only with matrices"
    refuse((place, cause, "Give [lon, lat], or add `matrices`") for place, spot in spots.items() if not spot)
    if (vehicle.costs.per_hour, vehicle.costs.per_km) != (3600, 0):
        raise InputError(
            "costs per_hour and per_km are supported only with matrices", place="vehicles[0].costs"
        )
    speed = SPEED * vehicle.speed_factor
    keys: dict[str, Any] = {"depot": _position(vehicle.start), "travel": {"speed": speed, "detour": DETOUR}}
    if vehicle.end != vehicle.start:
        keys["depot"]["end_place"] = "end"
        keys["points"] = [{"id": "end", **_position(vehicle.end)}]
    span = np.ptp(np.array(list(spots.values())), axis=0).sum() * KM_PER_DEGREE
    note = (
        f"The file has no matrices: travel is taken as {DETOUR} times the straight line, at {speed:g} km/h."
    )
    return Geography(
        keys, [_position(job.location) for job in data.jobs], span * DETOUR / speed * 3600, [note]
    )


def _from_matrices(data: Input, matrices: Matrices) -> Geography:
    vehicle, size = data.vehicles[0], len(matrices.durations)
    require_size(size)
    start, end = vehicle.start_index, vehicle.end_index
    rows = {f"jobs[{index}].location_index": job.location_index for index, job in enumerate(data.jobs)}
    for side, row, spot in (("start", start, vehicle.start), ("end", end, vehicle.end)):
        rows |= {f"vehicles[0].{side}_index": row} if (row, spot) != (None, None) or start == end else {}
    refuse(
        (place, "it is missing" if row is None else f"{row} is not a row", f"Give 0 to {size - 1}")
        for place, row in rows.items()
        if row is None or row >= size
    )
    typical = _cells(matrices.durations, "durations", size) / vehicle.speed_factor
    cost, notes = _cost(matrices, vehicle, typical)
    travel: dict[str, Any] = {"typical": typical} | ({} if cost is None else {"distance": cost})
    places = [str(row) for row in range(size)]
    if start is None or end is None:
        travel = {key: np.pad(cells, (0, 1)) for key, cells in travel.items()}
        places.append(OPEN)
        notes.append(f"Routes are open: the place {OPEN!r} is no time from every other.")
    depot = {"place": places[-1 if start is None else start], **_position(vehicle.start)}
    keys: dict[str, Any] = {"depot": depot, "travel": travel | {"places": places}}
    if end != start:
        depot["end_place"] = places[-1 if end is None else end]
    if end != start and vehicle.end:
        keys["points"] = [{"id": "end", "place": depot["end_place"], **_position(vehicle.end)}]
    sites = [{"place": str(job.location_index), **_position(job.location)} for job in data.jobs]
    return Geography(keys, sites, float(np.nan_to_num(typical).max()), notes)


def _cells(rows: Rows, name: str, size: int) -> Cells:
    if len(rows) != size or any(len(row) != size for row in rows):
        raise InputError(f"the matrix is not {size} by {size}", place=name, remedy="Make it square")
    return np.array(rows, dtype=np.float64)


def _cost(matrices: Matrices, vehicle: Vehicle, seconds: Cells) -> tuple[Cells | None, list[str]]:
    """The cost of each leg, where that is not simply its time."""
    rates, usual = vehicle.costs, (vehicle.costs.per_hour, vehicle.costs.per_km) == (3600, 0)
    if matrices.costs is not None and not usual:
        raise InputError("per_hour and per_km cannot be combined with a matrix of costs", place="costs")
    if matrices.costs is not None:
        return _cells(matrices.costs, "costs", len(seconds)), ["Cost is the file's matrix of costs."]
    if usual:
        return None, ["Cost is travel time; distances count only with costs.per_km."] * bool(
            matrices.distances
        )
    cost = seconds * rates.per_hour / 3600
    if rates.per_km and matrices.distances is None:
        raise InputError("per_km needs a matrix of distances", place="vehicles[0].costs", remedy="Add it")
    if rates.per_km and matrices.distances is not None:
        cost += _cells(matrices.distances, "distances", len(seconds)) * rates.per_km / 1000
    return cost, [f"Cost is {rates.per_hour:g} an hour of travel and {rates.per_km:g} a km."]
