"""Numbers the places that logs name, and ties them to the sites of an instance."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import cache

import numpy as np

from milkrun_core.files.sheets.cells.numbers import CellError
from milkrun_core.files.sheets.cells.positions import degrees
from milkrun_core.files.sheets.grid import Cell, squash
from milkrun_core.learning.log import Floats, Numbering
from milkrun_core.learning.sheet import Sheet
from milkrun_core.model.clock import SECONDS
from milkrun_core.model.instance import Customer, Instance, Site
from milkrun_core.model.values import Place
from milkrun_core.planning.travel.roads import Roads

NEAR = 0.002
"""In degrees, which is about 200 m. A position that is this close to a site is that site."""


class Places:
    """`names` has the number of each place, under the instance's id for it if it has one."""

    def __init__(self, instance: Instance | None) -> None:
        self.instance = instance
        self.names: dict[str, int] = {}
        self._sites: list[Site] = []
        self._known: dict[str, Place] = {}
        if instance:
            self._sites = [instance.depot, *instance.depots, *instance.points, *instance.customers]
            self._known = {name: name for name in instance.place_names()}
            self._known |= {site.id: instance.place_of(site) for site in self._sites}
        labels = {(squash(name), name) for name in self._known}
        labels |= {(squash(label), s.id) for s in self._sites for label in (s.name, s.address) if label}
        counts = Counter(label for label, _ in labels)
        self._spellings = {label: name for label, name in labels if label and counts[label] == 1}

    def _id(self, name: str) -> str:
        return name if name in self._known else self._spellings.get(squash(name), name)

    def is_known(self, name: str) -> bool:
        """Whether the instance has a place with this id, name or address, in any letter case."""
        return self._id(name) in self._known

    def number(self, name: str) -> int:
        """Return the number of a place."""
        return self.names.setdefault(self._id(name), len(self.names))

    def known(self, places: Numbering) -> np.ndarray:
        """Tell which of these places the instance has."""
        return np.array([*(name in self._known for name in self.names), False])[places]

    def of(self, sheet: Sheet, end: str) -> Numbering:
        """Return each row's `from`, `to` or `stop`, by its name or else by its position."""
        places = sheet.numbered(end, self.number)
        sites = [site for site in self._sites if site.lat is not None]
        if not sites or not sheet.has(f"{end}_lat", f"{end}_lon"):
            return places
        lats, lons = np.array([site.point for site in sites]).T

        @cache
        def nearest(lat: Cell, lon: Cell) -> int:
            with suppress(CellError):
                gaps = np.hypot(lats - degrees(lat), (lons - degrees(lon)) * np.cos(np.radians(lats)))
                if gaps.min() < NEAR:
                    return self.number(sites[int(gaps.argmin())].id)
            return -1

        located = np.fromiter(map(nearest, sheet.cells(f"{end}_lat"), sheet.cells(f"{end}_lon")), np.intp)
        return np.where(self.known(places) | (located < 0), places, located)

    def map_times(self, origins: Numbering, destinations: Numbering) -> Floats:
        """Return the instance's typical seconds for legs, before anything learnt, or NaN if it has none."""
        instance = self.instance
        if instance is None:
            return np.full(len(origins), np.nan)
        plain = instance.travel.model_copy(update={"by_length": (), "legs": ()})
        roads = Roads(instance.model_copy(update={"travel": plain}))
        located = roads.locate(
            [self._known.get(name, self._known[instance.depot.id]) for name in (*self.names, "")]
        )
        seconds = roads.measure(located[origins], located[destinations])[1] * SECONDS[instance.time_unit]
        return np.where(self.known(origins) & self.known(destinations), seconds, np.nan)

    def seconds(self, places: Numbering, time_of: Callable[[Instance, Customer], float]) -> Floats:
        """Return a time of the customer at each place. It is NaN where there is no customer."""
        found: dict[str, float] = {}
        if instance := self.instance:
            found = {
                each.id: time_of(instance, each) * SECONDS[instance.time_unit] for each in instance.customers
            }
        return np.array([*(found.get(name, np.nan) for name in self.names), np.nan])[places]
