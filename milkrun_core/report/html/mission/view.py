"""A plan made ready to draw: its routes as lanes of the schedule and as tracks on the map."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from milkrun_core.model.instance import Customer, Instance
from milkrun_core.model.mission import Route, Stop, Unserved
from milkrun_core.report.html.draw.lane import Lane
from milkrun_core.report.html.draw.pens import Pen
from milkrun_core.report.html.draw.routemap import Pin, RouteMap, Track
from milkrun_core.report.html.draw.svg import Point
from milkrun_core.report.html.draw.tips import stop_tip
from milkrun_core.report.html.mission.geography import Geography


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
    notes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def names(self) -> dict[str, str]:
        """Return the long names of the customers who have one."""
        ids = (stop.id for route in self.routes for stop in route.stops)
        return {id_: name for id_ in ids if id_ in self.customers and (name := self.customers[id_].name)}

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
            )
            for route in self.routes
        ]

    def unplaced(self) -> list[str]:
        """Return the customers that the map must leave off."""
        ids = [stop.id for route in self.routes for stop in route.stops if not self._point(stop)]
        return list(dict.fromkeys(ids + [entry.id for entry in self.unserved if not self._point(entry)]))

    def map(self) -> RouteMap | None:
        """Return the map, if any customer has coordinates."""
        instance, geography = self.setting.instance, self.setting.geography
        home, depot, names = geography.of(instance.depot), instance.depot, self.names()
        end = home if depot.end_place is None else geography.at(instance.end())
        tracks = [self._track(route, home is not None, end, names) for route in self.routes]
        unserved = [
            Pin(point, entry.id, f"{entry.id} is unserved\n{entry.reason}")
            for entry in self.unserved
            if (point := self._point(entry))
        ]
        if not unserved and not any(track.pins for track in tracks):
            return None
        pin = Pin(home, depot.id, f"Depot {depot.name or depot.id}") if home else None
        return RouteMap(pin, tracks, unserved, geography.unit)

    def _frozen(self, route: Route) -> int:
        """Return how many of a route's legs are committed, its return among them."""
        stops = min(self.committed.get(route.vehicle, 0), len(route.stops))
        return stops + (
            self.now is not None and stops == len(route.stops) and route.stops[-1].leave[0] < self.now
        )

    def _point(self, entry: Stop | Unserved) -> Point | None:
        if isinstance(entry, Stop) and entry.place is not None:
            return self.setting.geography.at(entry.place)
        return self.setting.geography.of(self.customers[entry.id]) if entry.id in self.customers else None

    def _track(self, route: Route, from_home: bool, end: Point | None, names: Mapping[str, str]) -> Track:
        clock, notes = self.setting.instance.clock, self.notes.get(route.vehicle, {})
        legs = self._frozen(route)
        pins, frozen = [], (legs > len(route.stops)) - (not from_home)
        for index, stop in enumerate(route.stops):
            if point := self._point(stop):
                tip = stop_tip(stop, route.vehicle, names.get(stop.id), clock)
                pins.append(Pin(point, stop.id, tip, stop.passing, stop.late, stop.id in notes))
                frozen += index < legs
        pen = self.setting.pens[route.vehicle]
        return Track(route.vehicle, pen, pins, None if route.broken_down else end, max(0, frozen))
