"""Where a mission's sites stand on the plane of its map."""

from __future__ import annotations

import math
from collections.abc import Iterable

from milkrun_core.model.instance import Customer, Instance
from milkrun_core.report.pages.draw.svg import Point
from milkrun_core.report.view.model import SiteView

KM_PER_DEGREE = 111.195


class Geography:
    """Latitude and longitude become kilometres east and north of the first site that has them."""

    def __init__(self, instance: Instance, later: Iterable[Customer] = ()) -> None:
        first = next((site for site in (*instance.positions(), *later) if site.point), None)
        self._origin = first.point if first and first.x is None else None
        self.unit = "km" if self._origin else ""

    def of(self, site: SiteView | None) -> Point | None:
        """Return where a site stands, if that is known."""
        point = site.point if site else None
        if point is None or self._origin is None:
            return point
        east = (point[1] - self._origin[1] + 180) % 360 - 180
        north = point[0] - self._origin[0]
        return east * math.cos(math.radians(self._origin[0])) * KM_PER_DEGREE, north * KM_PER_DEGREE
