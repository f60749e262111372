"""An answer of the table service: read, and judged against the points that it is meant to be for."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from milkrun_core.model.errors import SCREENFUL, Fault, InputError, shown

Cells = NDArray[np.float64]
EARTH_RADIUS = 6_371_000
FAR_SNAP = 200
"""Metres from a point to its road, past which the user is warned."""
DISTANT = 500
"""Metres between two points, past which a cell of zero cannot be true."""
_REMEDIES = {
    "NoSegment": "Check that latitude and longitude are not swapped, and that the map covers every point",
    "NoTable": "Check that the server's map covers every point",
    "NotImplemented": "This server cannot give distances; leave `distance` out",
    "TooBig": "Start osrm-routed with a larger --max-table-size",
}


@dataclass
class Table:
    """Seconds and metres by road, with NaN for no route. `snapped` has each source's (lat, lon)."""

    cells: dict[str, Cells]
    snapped: Cells
    offsets: Cells
    """Metres from each source to its road, where the answer says."""
    estimated: int


def is_answer(data: Any) -> bool:
    """Whether a document looks like an answer of OSRM."""
    return isinstance(data, Mapping) and not {"code", "durations", "distances"}.isdisjoint(data)


def read_table(data: Mapping[str, Any], keys: Sequence[str], origin: str) -> Table:
    """The matrices `keys` of an answer, or the error that it reports."""
    if (code := data.get("code", "Ok")) != "Ok":
        message = f" ({shown(data['message'])})" if data.get("message") else ""
        remedy = _REMEDIES.get(str(code), "Check the request and the server's log")
        raise InputError(f"OSRM answered {shown(code)}{message}", origin, remedy=remedy)
    cells = {key: _cells(data, key, origin) for key in keys}
    sources = _waypoints(data.get("sources"), len(cells[keys[0]]))
    guesses = data.get("fallback_speed_cells")
    return Table(cells, sources[:, 1::-1], sources[:, 2], len(guesses) if isinstance(guesses, list) else 0)


def require_square(data: Mapping[str, Any], table: Table, origin: str) -> None:
    """Refuse a saved answer whose destinations are not its sources."""
    ends = _waypoints(data.get("destinations"), len(table.snapped))[:, 1::-1]
    shapes = {cells.shape for cells in table.cells.values()}
    if shapes != {(len(ends), len(ends))} or (_metres(table.snapped, ends) > FAR_SNAP).any():
        cause = "the answer's destinations are not the same as its sources"
        raise InputError(cause, origin, remedy="Ask for the table without `sources` and `destinations`")


def judge(table: Table, names: Sequence[str], given: Cells, origin: str) -> list[str]:
    """Refuse impossible cells, and give the warnings. `given` holds each row's (lat, lon), or NaN."""
    if faults := list(_impossible(table, names, np.where(np.isnan(given), table.snapped, given), origin)):
        raise InputError(faults)
    offsets = np.nan_to_num(np.fmax(_metres(given, table.snapped), table.offsets))
    far = [row for row in np.argsort(-offsets, kind="stable") if offsets[row] > FAR_SNAP]
    notes = []
    if far:
        listed = ", ".join(f"{shown(names[row])} by {offsets[row]:,.0f} m" for row in far[:5])
        more = f" and {len(far) - 5} more" * (len(far) > 5)
        notes.append(
            f"OSRM snapped to a road far from the point given: {listed}{more}. "
            "Check the coordinates, their order, and that the map covers them."
        )
    if table.estimated:
        notes.append(
            f"OSRM found no route for {table.estimated} cells, and estimated them as the crow flies."
        )
    if gaps := int(np.isnan(next(iter(table.cells.values()))).sum()):
        notes.append(f"OSRM found no route for {gaps} cells, which count as no connection.")
    return notes


def _impossible(table: Table, names: Sequence[str], points: Cells, origin: str) -> Iterator[Fault]:
    for key, cells in table.cells.items():
        rows, columns = np.nonzero(cells <= 0)
        apart = _metres(points[rows], points[columns])
        for at in np.flatnonzero((cells[rows, columns] < 0) | (apart > DISTANT))[: SCREENFUL + 1]:
            value = float(cells[rows[at], columns[at]])
            place = f"{key} from {shown(names[rows[at]])} to {shown(names[columns[at]])}"
            if value < 0:
                yield Fault(f"{shown(value)} is negative", origin, place, "Rebuild the server's map data")
            else:
                cause = f"the cell is zero, but the points are {apart[at] / 1000:.1f} km apart"
                yield Fault(cause, origin, place, _REMEDIES["NoSegment"])


def _cells(data: Mapping[str, Any], key: str, origin: str) -> Cells:
    rows = data.get(key)
    if rows is None:
        remedy = "Ask the table service with annotations=duration,distance"
        raise InputError(f"the answer has no {key}", origin, remedy=remedy)
    if not isinstance(rows, list) or not rows or not all(isinstance(row, list) for row in rows):
        raise InputError(f"{shown(rows)} is not a list of rows", origin, key, "Ask for the table again")
    for index, row in enumerate(rows):
        plain = set(map(type, row)) <= {int, float, type(None)}
        if not plain or len(row) != len(rows[0]) or max(map(abs, filter(None, row)), default=0) > 1e12:
            cause = f"{shown(row)} is not a row of {len(rows[0])} finite numbers or nulls"
            raise InputError(cause, origin, f"{key}[{index}]", "Ask for the table again")
    return np.array(rows, dtype=np.float64)


def _waypoints(points: Any, size: int) -> Cells:
    """Longitude, latitude and offset of each waypoint; NaN for whatever the answer leaves out."""
    try:
        rows = [(*point["location"], point.get("distance")) for point in points]
        found = np.array(rows, dtype=np.float64).reshape(size, 3)
    except (TypeError, KeyError, ValueError, OverflowError):
        return np.full((size, 3), np.nan)
    return np.where(np.isfinite(found), found, np.nan)


def _metres(one: Cells, other: Cells) -> Cells:
    """Great-circle distances between two lists of (lat, lon), pair by pair."""
    (lat, lon), (to_lat, to_lon) = np.radians(one).T, np.radians(other).T
    half = np.sin((to_lat - lat) / 2) ** 2 + np.cos(lat) * np.cos(to_lat) * np.sin((to_lon - lon) / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(half.clip(0, 1))))
