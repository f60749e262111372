"""A plan made ready to draw: its routes as lanes of the schedule and as tracks on the map."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from milkrun_core.model.instance import Customer, Depot, Instance, Vehicle
from milkrun_core.model.mission import Route, Stop, Unserved
from milkrun_core.report.itinerary import Itinerary, aboard, title
from milkrun_core.report.pages.draw.lane import Lane
from milkrun_core.report.pages.draw.pens import Pen
from milkrun_core.report.pages.draw.routemap import Pin, RouteMap, Track
from milkrun_core.report.pages.draw.svg import Point
from milkrun_core.report.pages.draw.tips import stop_tip
from milkrun_core.report.pages.mission.geography import Geography


@dataclass(frozen=True)
class Setting:
    """This holds what all the plans of a mission share. A vehicle keeps its pen throughout."""

    instance: Instance
    geography: Geography
    pens: Mapping[str, Pen]


@dataclass(frozen=True)
class PlanView:
    """Some routes, with the customers' terms at the time. `notes` single out stops, by vehicle and id.

    `committed` counts, for each vehicle that has left by `now`, the stops that it can no longer avoid.
    """

    setting: Setting
    routes: Sequence[Route]
    unserved: Sequence[Unserved]
    customers: Mapping[str, Customer]
    now: float | None = None
    committed: Mapping[str, int] = field(default_factory=dict)
    fleet: Mapping[str, Vehicle] = field(default_factory=dict)
    notes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    @cached_property
    def itinerary(self) -> Itinerary:
        """Return what finds the places and the breaks of the routes."""
        return Itinerary(self.setting.instance, self.customers, self.fleet)

    def names(self) -> dict[str, str]:
        """Return the long name of each stop that has one, by the stop's title."""
        stops = (stop for route in self.routes for stop in route.stops if not stop.passing)
        return {title(stop): site.name for stop in stops if (site := self.itinerary.site(stop)) and site.name}

    def lanes(self) -> list[Lane]:
        """Return a lane for each route."""
        return [
            Lane(
                route.vehicle,
                self.setting.pens[route.vehicle],
                (route.depart,) * 4,
                route.stops,
                route.back,
                route.layover,
                route.buffer,
                route.late,
                route.broken_down,
                notes=self.notes.get(route.vehicle, {}),
                frozen=self._frozen(route),
                pauses=self.itinerary.pauses(route),
                loads=aboard(route),
                capacity=self.itinerary.vehicle(route).capacity,
                open=self.itinerary.vehicle(route).open,
            )
            for route in self.routes
        ]

    def unplaced(self) -> list[str]:
        """Return the customers that the map must leave off."""
        ids = [title(stop) for route in self.routes for stop in route.stops if not self._point(stop)]
        return list(dict.fromkeys(ids + [entry.id for entry in self.unserved if not self._point(entry)]))

    def map(self) -> RouteMap | None:
        """Return the map, if any customer has coordinates."""
        instance, geography = self.setting.instance, self.setting.geography
        names = self.names()
        tracks = [self._track(route, names) for route in self.routes]
        unserved = [
            Pin(point, entry.id, f"{entry.id} is unserved\n{entry.reason}")
            for entry in self.unserved
            if (point := self._point(entry))
        ]
        if not unserved and not any(track.pins for track in tracks):
            return None
        ends = (end(route) for route in self.routes for end in (self.itinerary.start, self.itinerary.end))
        sites = filter(None, (instance.depot, *instance.depots, *ends))
        bases = {site.id: site for site in sites if site.id not in self.customers}
        depots = [
            Pin(point, site.id, site.name or site.id, kind="depot" if isinstance(site, Depot) else "point")
            for site in bases.values()
            if (point := geography.of(site))
        ]
        return RouteMap(depots, tracks, unserved, geography.unit)

    def _frozen(self, route: Route) -> int:
        """Return how many of a route's legs are committed, its return among them."""
        stops = min(self.committed.get(route.vehicle, 0), len(route.stops))
        return stops + (
            self.now is not None and stops == len(route.stops) and route.stops[-1].leave[0] < self.now
        )

    def _point(self, entry: Stop | Unserved) -> Point | None:
        if isinstance(entry, Stop) and entry.place is not None:
            return self.setting.geography.at(entry.place)
        site = self.itinerary.site(entry) if isinstance(entry, Stop) else self.customers.get(entry.id)
        return self.setting.geography.of(site)

    def _track(self, route: Route, names: Mapping[str, str]) -> Track:
        clock, notes = self.setting.instance.clock, self.notes.get(route.vehicle, {})
        start, end = map(self.setting.geography.of, (self.itinerary.start(route), self.itinerary.end(route)))
        legs, points, shipments = self._frozen(route), dict[str, Point](), []
        pins, frozen = [], (legs > len(route.stops)) - (start is None)
        for index, stop in enumerate(route.stops):
            if point := self._point(stop):
                tip = stop_tip(stop, route.vehicle, names.get(title(stop)), clock)
                pin = Pin(point, title(stop), tip, stop.passing, stop.late, stop.id in notes)
                pins.append(replace(pin, kind="reload") if stop.reload else pin)
                frozen += index < legs
                if stop.drop and stop.id in points:
                    shipments.append((points[stop.id], point))
                points[stop.id] = point
        return Track(
            route.vehicle, self.setting.pens[route.vehicle], start, pins, end, max(0, frozen), shipments
        )
