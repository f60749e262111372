"""Reads latitudes and longitudes, and spots those that cannot be meant."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from statistics import median

from milkrun_core.files.sheets.cells.numbers import CellError, Numbers, is_number
from milkrun_core.files.sheets.grid import Cell, quoted, text

Point = tuple[float, float]
FAR = 3  # Degrees: a day's drive.


_PLAIN = re.compile(r"-?[0-9]{1,3}\.[0-9]+")
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW-])? ?{_PART} ?(?:[°º] ?"
    rf"(?:{_PART} ?['\u2032\u2019] ?(?:{_PART} ?(?:[\"\u2033\u201d]|'') ?)?)?)?([NSEW])?"
)


def degrees(cell: Cell) -> float:
    """Read `52.14`, `52,14`, `8.27 W` or `52°08'24"N`. Degrees never have a mark for thousands."""
    if isinstance(cell, str) and _PLAIN.fullmatch(cell):
        return float(cell)
    if not isinstance(cell, str) or is_number(cell) or not (angle := _ANGLE.fullmatch(text(cell).upper())):
        return Numbers((), set, "," if isinstance(cell, str) and "," in cell else ".")(cell)
    value = sum(float(part.replace(",", ".")) / 60**n for n, part in enumerate(angle.groups("0")[1:4]))
    return round(-value if {angle[1], angle[5]} & {"S", "W", "-"} else value, 9)


def point(cell: Cell, *, lon_first: bool = False) -> Point:
    """Read a latitude and a longitude in one cell. `POINT(2.35 48.85)` has the longitude first."""
    whole = text(cell).upper()
    lon_first = lon_first or whole.startswith("POINT")
    for separator in (" ?[;/|] ?", "(?<=[0-9][NSEW]),? ?|(?<=[^0-9][NSEW]),? ", ", ", " ", ","):
        parts = [*filter(None, re.split(separator, whole.removeprefix("POINT").strip("()[] ")))]
        if len(parts) == 2:
            first, second = map(degrees, parts)
            lon_first = bool(re.search("[EW]", parts[0])) or (lon_first and not re.search("[NS]", parts[0]))
            return (second, first) if lon_first else (first, second)
    raise CellError(f"{quoted(cell)} is not a latitude and a longitude", "Write it like 48.85, 2.35")


def apart(a: Point, b: Point) -> float:
    """Return roughly how many degrees lie between two points."""
    return math.hypot(a[0] - b[0], (a[1] - b[1] + 180) % 360 - 180)


def centre(points: Sequence[Point]) -> Point:
    """Return the middle of the points, which a few stray ones do not move."""
    return median(point[0] for point in points), median(point[1] for point in points)


def looks_swapped(point: Point, near: Point | None) -> bool:
    """Whether (lat, lon) is impossible or far from `near`, and would be neither the other way round."""
    if abs(point[1]) > 90:
        return False
    if 90 < abs(point[0]) <= 180:
        return True
    return near is not None and apart(point, near) > max(FAR, 4 * apart((point[1], point[0]), near))


def position_faults(points: Sequence[Point], depot: Point | None) -> Iterator[tuple[int, str, str]]:
    """Yield the index, cause and remedy of each doubtful point, or one for all if the columns are wrong."""
    if not points:
        return
    middle = centre(points)
    if (depot or len(points) > 1) and looks_swapped(middle, depot):
        remedy = "Swap the two headers, or name them the other way round under `columns`"
        if abs(middle[0]) <= 90:
            remedy += f"; or else correct the depot, which is at {depot}"
        yield 0, f"latitude and longitude look swapped throughout, as in {points[0]}", remedy
        return
    near = depot if depot and len(points) < 3 else middle
    for index, point in enumerate(points):
        if looks_swapped(point, near):
            yield index, f"latitude and longitude look swapped in {point}", "Swap the two cells"
        elif abs(point[0]) > 90 or abs(point[1]) > 180:
            remedy = "Give degrees, and check the decimal mark; a plane's coordinates are `x` and `y`"
            yield index, f"{point} is no latitude and longitude", remedy
        elif point == (0, 0) and apart(point, near) > FAR:
            yield index, "latitude and longitude are both 0", "Look the address up again"
