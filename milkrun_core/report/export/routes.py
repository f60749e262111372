"""Routes for other programs: GeoJSON, and VRPLIB's solution file."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any

from milkrun_core.model.instance import Position
from milkrun_core.report.export.pages import Tables


def _position(site: Position | None) -> list[float] | None:
    """Return the position with the longitude first, as GeoJSON has it."""
    if site is None or site.point is None:
        return None
    return list(site.point if site.lat is None else reversed(site.point))


def _feature(shape: str, coordinates: object, **properties: object) -> dict[str, Any]:
    given = {key: value for key, value in properties.items() if value is not None}
    return {"type": "Feature", "geometry": {"type": shape, "coordinates": coordinates}, "properties": given}


def _points(site: Position | None, **properties: object) -> Iterable[dict[str, Any]]:
    position = _position(site)
    return [_feature("Point", position, name=site.name, **properties)] if site and position else []


def geojson(tables: Tables) -> bytes:
    """Return a straight line for each route, and a point for each site that has coordinates."""
    instance, view = tables.instance, tables.view
    features = [
        it for depot in (instance.depot, *instance.depots) for it in _points(depot, kind="depot", id=depot.id)
    ]
    for route in view.plan.routes:
        sites = (
            tables.itinerary.start(route),
            *map(tables.itinerary.site, route.stops),
            tables.itinerary.end(route),
        )
        way = [position for site in sites if (position := _position(site))]
        if len(way) > 1:
            features.append(_feature("LineString", way, kind="route", vehicle=route.vehicle, cost=route.cost))
        for number, stop in enumerate(route.stops, 1):
            about = {"id": stop.id, "vehicle": route.vehicle, "stop": number, **tables.times(stop.start)}
            kind = "pass" if stop.passing else "reload" if stop.reload else "drop" if stop.drop else "stop"
            features += _points(tables.itinerary.site(stop), kind=kind, **about)
    for left in view.plan.unserved:
        features += _points(view.customers.get(left.id), kind="unserved", id=left.id, reason=left.reason)
    return json.dumps({"type": "FeatureCollection", "features": features}).encode() + b"\n"


def vrplib(tables: Tables) -> bytes:
    """Return a solution file. It numbers the depots from 0, then the customers, and then new orders.

    A reload is its depot's number. Where the vehicles differ, route n is that of the n-th vehicle. A
    benchmark's nodes keep the order of its own numbers, so that a shipment's far end has one too.
    """
    instance, plan = tables.instance, tables.view.plan
    sites = (instance.depot, *instance.depots, *instance.customers, *tables.view.customers.values())
    nodes = {site.id: site.id for site in sites}
    drops = {it.id: it.to.place or it.id for it in tables.view.customers.values() if it.to}
    nodes |= {stop.id: stop.id for route in plan.routes for stop in route.stops}
    places = instance.place_names()
    if {*nodes, *drops.values()} <= set(places) and all(name.isdecimal() for name in places):
        first = min(map(int, places))
        numbers = {name: str(int(name) - first) for name in places}
    else:
        numbers, drops = {name: str(number) for number, name in enumerate(nodes)}, {}
    routes = {
        route.vehicle: [drops.get(it.id, it.id) if it.drop else it.id for it in route.stops if not it.passing]
        for route in plan.routes
    }
    mixed = len({each.model_dump_json(exclude={"id", "count"}) for each in instance.vehicles}) > 1
    listed = [routes.get(name, []) for name in {**instance.fleet(), **routes} if mixed or routes.get(name)]
    lines = [
        " ".join([f"Route #{n}:", *map(numbers.__getitem__, route)]) for n, route in enumerate(listed, 1)
    ]
    return "\n".join([*lines, f"Cost {round(plan.cost, 6):.15g}", ""]).encode()
