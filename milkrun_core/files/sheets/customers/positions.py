"""Spots latitudes and longitudes that cannot be meant."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from statistics import median

Point = tuple[float, float]
FAR = 3  # Degrees: a day's drive.


def _apart(a: Point, b: Point) -> float:
    return math.hypot(a[0] - b[0], (a[1] - b[1] + 180) % 360 - 180)


def centre(points: Sequence[Point]) -> Point:
    """The middle of the points, whatever a few stray ones do."""
    return median(point[0] for point in points), median(point[1] for point in points)


def looks_swapped(point: Point, near: Point | None) -> bool:
    """Whether (lat, lon) is impossible or far from `near`, and would be neither the other way round."""
    if abs(point[1]) > 90:
        return False
    if 90 < abs(point[0]) <= 180:
        return True
    return near is not None and _apart(point, near) > max(FAR, 4 * _apart((point[1], point[0]), near))


def position_faults(points: Sequence[Point], depot: Point | None) -> Iterator[tuple[int, str, str]]:
    """The index, cause and remedy of each doubtful point; one for all if the columns are the cause."""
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
        elif point == (0, 0) and _apart(point, near) > FAR:
            yield index, "latitude and longitude are both 0", "Look the address up again"
