"""Reads an answer of the table service, mends it, and judges it against the points that it is for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from milkrun_core.model.errors import SCREENFUL, Fault, InputError, shown

Cells = NDArray[np.float64]
EARTH_RADIUS = 6_371_000
FAR_SNAP = 200
"""A point that lies more metres than this from its road gets a note."""
MAX_SNAP = 5000
"""A point that lies more metres than this from its road is refused, unless `max_snap` says otherwise."""
DISTANT = 500
"""A cell of zero cannot be true between roads that are more metres apart than this."""
_REMEDIES = {
    "NoSegment": "Check that latitude and longitude are not swapped, and that the map covers every point",
    "NoTable": "Check that the server's map covers every point",
    "NotImplemented": "This server cannot give distances; leave `distance` out",
    "TooBig": "Start osrm-routed with a larger --max-table-size",
}


class RoutingError(InputError):
    """OSRM could not be reached, or its answer cannot be used."""


@dataclass
class Table:
    """Seconds (`durations`) and metres (`distances`) by road. NaN stands for no route, or for unknown."""

    cells: dict[str, Cells]
    sources: Cells
    """For each row: the latitude and longitude on the road, and the metres that the point was moved."""
    destinations: Cells
    estimated: int = 0
    notes: list[str] = field(default_factory=list)


def is_answer(data: Any) -> bool:
    """Return whether a document looks like an answer of OSRM."""
    return isinstance(data, Mapping) and not {"code", "durations", "distances"}.isdisjoint(data)


def require_ok(data: Mapping[str, Any], origin: str) -> None:
    """Raise the error that an answer reports, if it reports one."""
    if (code := data.get("code", "Ok")) != "Ok":
        message = f" ({shown(data['message'])})" if data.get("message") else ""
        remedy = _REMEDIES.get(str(code), "Check the request and the server's log")
        raise RoutingError(f"OSRM answered {shown(code)}{message}", origin, remedy=remedy)


def read_table(data: Mapping[str, Any], keys: Sequence[str], origin: str) -> Table:
    """Return the matrices `keys` of an answer."""
    require_ok(data, origin)
    cells = {key: _cells(data, key, origin) for key in keys}
    rows, columns = cells[keys[0]].shape
    guesses = data.get("fallback_speed_cells")
    ends = _waypoints(data.get("sources"), rows), _waypoints(data.get("destinations"), columns)
    return Table(cells, *ends, len(guesses) if isinstance(guesses, list) else 0)


def read_saved(data: Mapping[str, Any], key: str, file: str) -> Table:
    """Return one mended matrix of a saved answer, whose destinations must be its sources."""
    others = [other for other in ("durations", "distances") if other != key and data.get(other)]
    table = read_table(data, [key, *others], file)
    size = len(table.sources)
    square = all(cells.shape == (size, size) for cells in table.cells.values())
    if not square or (_metres(table.sources, table.destinations) > FAR_SNAP).any():
        cause = "the answer's destinations are not the same as its sources"
        raise RoutingError(cause, file, remedy="Ask for the table without `sources` and `destinations`")
    mend(table, [key], file)
    table.cells = {key: table.cells[key]}
    return table


def mend(table: Table, keys: Iterable[str], origin: str) -> None:
    """Replace the negative cells of the matrices `keys`, which OSRM gives even on a sound map.

    Such a cell is estimated from the other matrix, or else from the straight line, in the median proportion
    of the sound cells. So a distance becomes 0 where its time is 0.
    """
    for key in keys:
        cells = table.cells[key]
        if not (count := int((cells < 0).sum())):
            continue
        straight = _metres(table.sources[:, None], table.sources[None])
        for basis in (*(other for name, other in table.cells.items() if name != key), straight):
            sound, mendable = (cells > 0) & (basis > 0), (cells < 0) & (basis >= 0)
            if not sound.any():
                mendable &= basis == 0
            cells[mendable] = basis[mendable] * (np.median(cells[sound] / basis[sound]) if sound.any() else 0)
        for row, column in np.argwhere(cells < 0)[:1]:
            cause = f"{shown(float(cells[row, column]))} is negative, and nothing in the answer can mend it"
            remedy = "Ask for the table with its waypoints"
            raise RoutingError(cause, origin, f"{key}[{row}][{column}]", remedy)
        table.notes.append(
            f"OSRM gave {count} negative cell{'s' * (count > 1)} of {key}, which is a known fault of OSRM. "
            "Each was replaced by an estimate from the rest of the answer."
        )


def judge(
    table: Table,
    names: Sequence[str],
    given: Cells,
    origin: str,
    max_snap: float,
    setting: str = "`max_snap`",
) -> list[str]:
    """Refuse a table that cannot be true, and return the notes on it. `given` holds (lat, lon), or NaN."""
    moved = np.nan_to_num(np.fmax(_metres(given, table.sources), table.sources[:, 2]))
    far = [row for row in np.argsort(-moved, kind="stable") if moved[row] > min(FAR_SNAP, max_snap)]
    remedy = f"{_REMEDIES['NoSegment']}. If it is right, raise {setting} from {max_snap:g} metres"
    faults = [
        Fault(
            f"OSRM moved it by {moved[row] / 1000:,.1f} km to reach a road", origin, shown(names[row]), remedy
        )
        for row in far
        if moved[row] > max_snap
    ]
    on_road = np.where(np.isnan(table.sources[:, :2]), given, table.sources[:, :2])
    if faults := faults or list(_false_zeros(table, names, on_road, origin)):
        raise RoutingError(faults)
    notes = list(table.notes)
    if far:
        listed = ", ".join(f"{shown(names[row])} by {moved[row]:,.0f} m" for row in far[:5])
        more = f" and {len(far) - 5} more" * (len(far) > 5)
        notes.append(
            f"OSRM snapped to a road far from the point given: {listed}{more}. "
            "Check the coordinates, their order, and that the map covers them."
        )
    if guessed := table.estimated:
        notes.append(f"OSRM found no route for {guessed} cells, and estimated them as the crow flies.")
    if gaps := int(np.isnan(next(iter(table.cells.values()))).sum()):
        notes.append(f"OSRM found no route for {gaps} cells, which count as no connection.")
    return notes


def _false_zeros(table: Table, names: Sequence[str], on_road: Cells, origin: str) -> Iterator[Fault]:
    for key, cells in table.cells.items():
        rows, columns = np.nonzero(cells == 0)
        apart = _metres(on_road[rows], on_road[columns])
        for at in np.flatnonzero(apart > DISTANT)[: SCREENFUL + 1]:
            place = f"{key} from {shown(names[rows[at]])} to {shown(names[columns[at]])}"
            cause = f"the cell is zero, but the points are {apart[at] / 1000:.1f} km apart"
            yield Fault(cause, origin, place, _REMEDIES["NoSegment"])


def _cells(data: Mapping[str, Any], key: str, origin: str) -> Cells:
    rows = data.get(key)
    if rows is None:
        remedy = "Ask the table service with annotations=duration,distance"
        raise RoutingError(f"the answer has no {key}", origin, remedy=remedy)
    if not isinstance(rows, list) or not rows or not all(isinstance(row, list) for row in rows):
        raise RoutingError(f"{shown(rows)} is not a list of rows", origin, key, "Ask for the table again")
    for index, row in enumerate(rows):
        plain = set(map(type, row)) <= {int, float, type(None)}
        if not plain or len(row) != len(rows[0]) or max(map(abs, filter(None, row)), default=0) > 1e12:
            cause = f"{shown(row)} is not a row of {len(rows[0])} finite numbers or nulls"
            raise RoutingError(cause, origin, f"{key}[{index}]", "Ask for the table again")
    return np.array(rows, dtype=np.float64)


def _waypoints(points: Any, size: int) -> Cells:
    try:
        rows = [(*point["location"][::-1], point.get("distance")) for point in points]
        found = np.array(rows, dtype=np.float64).reshape(size, 3)
    except (TypeError, KeyError, ValueError, OverflowError):
        return np.full((size, 3), np.nan)
    return np.where(np.isfinite(found), found, np.nan)


def _metres(one: Cells, other: Cells) -> Cells:
    """Return the great-circle distances between points whose last axis begins with (lat, lon)."""
    lat, lon, to_lat, to_lon = (np.radians(points[..., axis]) for points in (one, other) for axis in (0, 1))
    half = np.sin((to_lat - lat) / 2) ** 2 + np.cos(lat) * np.cos(to_lat) * np.sin((to_lon - lon) / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(half.clip(0, 1))))
