"""A plan made ready to draw: its routes as lanes of the schedule and as tracks on the map."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from milkrun_core.model.instance import Customer, Depot, Instance
from milkrun_core.planning.day.history import Outlook, Snapshot
from milkrun_core.report.pages.draw.lane import Lane
from milkrun_core.report.pages.draw.pens import Pen
from milkrun_core.report.pages.draw.routemap import MapPoint, RouteMap, Track
from milkrun_core.report.pages.draw.svg import Point
from milkrun_core.report.pages.draw.tips import stop_tip
from milkrun_core.report.pages.mission.geography import Geography
from milkrun_core.report.view.build import plan_view
from milkrun_core.report.view.model import RouteView, SiteView, UnservedView
from milkrun_core.report.view.words import title


@dataclass(frozen=True)
class Setting:
    """This holds what all the plans of a mission share. A vehicle keeps its pen throughout."""

    instance: Instance
    geography: Geography
    pens: Mapping[str, Pen]

    def drawn(
        self, outlook: Outlook, shot: Snapshot | None = None, only: Collection[str] | None = None
    ) -> DrawnPlan:
        """Return a plan, or `only` some of its routes, with the moment of the decision in `shot`."""
        view = plan_view(self.instance, outlook, only=only)
        plan = DrawnPlan(self, view.routes, view.unserved, view.bases)
        return replace(plan, now=shot.now, committed=shot.committed) if shot and shot.decision else plan


@dataclass(frozen=True)
class DrawnPlan:
    """Some routes of a plan's view. `notes` single out stops, by vehicle and id.

    `committed` counts, for each vehicle that has left by `now`, the stops that it can no longer avoid.
    """

    setting: Setting
    routes: Sequence[RouteView]
    unserved: Sequence[UnservedView]
    bases: Sequence[SiteView]
    now: float | None = None
    committed: Mapping[str, int] = field(default_factory=dict)
    notes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def names(self) -> dict[str, str]:
        """Return the long name of each stop that has one, by the stop's title."""
        stops = (stop for route in self.routes for stop in route.stops if not stop.passing or stop.failed)
        return {title(stop): stop.site.name for stop in stops if stop.site and stop.site.name}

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
                pauses=route.breaks,
                loads=route.loads(),
                capacity=route.capacity,
                open=route.open,
                returned=route.returned,
            )
            for route in self.routes
        ]

    def unplaced(self) -> list[str]:
        """Return the customers that the map must leave off."""
        ids = [title(stop) for route in self.routes for stop in route.stops if not stop.point]
        return list(dict.fromkeys(ids + [entry.id for entry in self.unserved if not entry.point]))

    def map(self) -> RouteMap | None:
        """Return the map, if any customer has coordinates."""
        geography = self.setting.geography
        names = self.names()
        tracks = [self._track(route, names) for route in self.routes]
        unserved = [
            MapPoint(point, entry.id, f"{entry.id} is unserved\n{entry.reason}")
            for entry in self.unserved
            if (point := geography.of(entry))
        ]
        if not unserved and not any(track.pins for track in tracks):
            return None
        bases = {base.id: base for base in self.bases if isinstance(base.site, Depot)}
        ends = (site for route in self.routes for site in (route.start, route.end))
        bases |= {site.id: site for site in ends if site and not isinstance(site.site, Customer)}
        depots = [
            MapPoint(point, site.id, site.name, kind="depot" if isinstance(site.site, Depot) else "point")
            for site in bases.values()
            if (point := geography.of(site))
        ]
        return RouteMap(depots, tracks, unserved, geography.unit)

    def _frozen(self, route: RouteView) -> int:
        """Return how many of a route's legs are committed, its return among them."""
        stops = min(self.committed.get(route.vehicle, 0), len(route.stops))
        if self.now is None or not route.stops or stops < len(route.stops):
            return stops
        return stops + (route.stops[-1].state != "open")

    def _track(self, route: RouteView, names: Mapping[str, str]) -> Track:
        clock, notes = self.setting.instance.clock, self.notes.get(route.vehicle, {})
        start, end = map(self.setting.geography.of, (route.start, route.end))
        legs, points, shipments = self._frozen(route), dict[str, Point](), []
        pins, frozen = [], (legs > len(route.stops)) - (start is None)
        for index, stop in enumerate(route.stops):
            if point := self.setting.geography.of(stop):
                tip = stop_tip(stop, route.vehicle, names.get(title(stop)), clock)
                pin = MapPoint(point, title(stop), tip, stop.passing, stop.late, stop.id in notes)
                pins.append(replace(pin, kind="reload") if stop.reload else pin)
                frozen += index < legs
                if stop.drop and stop.id in points:
                    shipments.append((points[stop.id], point))
                points[stop.id] = point
        return Track(
            route.vehicle, self.setting.pens[route.vehicle], start, pins, end, max(0, frozen), shipments
        )
