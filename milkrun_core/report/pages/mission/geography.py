"""Where a mission's sites stand on the plane of its map."""

from __future__ import annotations

import math
from collections.abc import Iterable

from milkrun_core.model.instance import Customer, Instance, Position
from milkrun_core.model.values import Place
from milkrun_core.report.pages.draw.svg import Point

KM_PER_DEGREE = 111.195


class Geography:
    """Latitude and longitude become kilometres east and north of the first site that has them.

    With matrices, a site without coordinates borrows those of another at the same place.
    """

    def __init__(self, instance: Instance, later: Iterable[Customer] = ()) -> None:
        self._instance = instance
        customers = [*instance.customers, *later]
        known = instance.depot, *instance.depots, *instance.points, *customers, *(it.to for it in customers)
        sites = [site for site in known if site and site.point]
        self._on_earth = bool(sites) and sites[0].x is None
        self._origin = sites[0].point if sites else None
        self._places = {instance.place_of(site): site.point for site in reversed(sites)}
        self.unit = "km" if self._on_earth else ""

    def of(self, site: Position | None) -> Point | None:
        """Return where a customer or the depot stands, if that is known."""
        return self.at(site.point or self._instance.place_of(site)) if site else None

    def at(self, place: Place) -> Point | None:
        """Return where a place lies, if that is known."""
        point = self._places.get(place) if isinstance(place, str) else place
        if point is None or self._origin is None or not self._on_earth:
            return point
        east = (point[1] - self._origin[1] + 180) % 360 - 180
        north = point[0] - self._origin[0]
        return east * math.cos(math.radians(self._origin[0])) * KM_PER_DEGREE, north * KM_PER_DEGREE
