"""Routes for other programs: GeoJSON, and VRPLIB's solution file."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any

from milkrun_core.model.instance import Depot
from milkrun_core.report.export.pages import times
from milkrun_core.report.view.model import PlanView, SiteView
from milkrun_core.report.view.sheet import start_of


def _position(site: SiteView | None) -> list[float] | None:
    """Return the position with the longitude first, as GeoJSON has it."""
    given = site.site if site else None
    if given is None or given.point is None:
        return None
    return list(given.point if given.lat is None else reversed(given.point))


def _feature(shape: str, coordinates: object, **properties: object) -> dict[str, Any]:
    given = {key: value for key, value in properties.items() if value is not None}
    return {"type": "Feature", "geometry": {"type": shape, "coordinates": coordinates}, "properties": given}


def _points(site: SiteView, **properties: object) -> Iterable[dict[str, Any]]:
    position = _position(site)
    return [_feature("Point", position, name=site.site.name, **properties)] if site.site and position else []


def geojson(view: PlanView) -> bytes:
    """Return a straight line for each route, and a point for each site that has coordinates."""
    depots = (base for base in view.bases if isinstance(base.site, Depot))
    features = [point for depot in depots for point in _points(depot, kind="depot", id=depot.id)]
    for route in view.routes:
        way = list(filter(None, map(_position, (route.start, *route.stops, route.end))))
        if len(way) > 1 and route.stops:
            about = {"vehicle": route.vehicle, "cost": route.cost, "risks": route.risks or None}
            features.append(_feature("LineString", way, kind="route", **about))
        for number, stop in enumerate(route.stops, 1):
            kind = "pass" if stop.passing else "reload" if stop.reload else "drop" if stop.drop else "stop"
            about = {"id": stop.id, "vehicle": route.vehicle, "stop": number}
            about |= times(view.clock, start_of(stop), stop.reported is not None)
            about |= {"state": stop.state, "reason": stop.failed, "risks": stop.risks or None}
            features += _points(stop, kind=kind, **about)
    for left in view.unserved:
        features += _points(left, kind="unserved", id=left.id, reason=left.reason, risks=left.risks or None)
    return json.dumps({"type": "FeatureCollection", "features": features}).encode() + b"\n"


def vrplib(view: PlanView) -> bytes:
    """Return a solution file. It numbers the depots from 0, then the customers, and then new orders.

    A reload is its depot's number. Where the vehicles differ, route n is that of the n-th vehicle. A
    benchmark's nodes keep the order of its own numbers, so that a shipment's far end has one too.
    """
    instance, stops = view.instance, [stop for route in view.routes for stop in route.stops]
    sites = (instance.depot, *instance.depots, *instance.customers)
    nodes = dict.fromkeys([*(site.id for site in sites), *view.customers, *(stop.id for stop in stops)])
    drops = {it.id: it.site.place or it.id for it in stops if it.role == "far end" and it.site}
    places = instance.place_names()
    if {*nodes, *drops.values()} <= set(places) and all(name.isdecimal() for name in places):
        first = min(map(int, places))
        numbers = {name: str(int(name) - first) for name in places}
    else:
        numbers, drops = {name: str(number) for number, name in enumerate(nodes)}, {}
    routes = {
        route.vehicle: [drops.get(it.id, it.id) if it.drop else it.id for it in route.stops if not it.passing]
        for route in view.routes
    }
    mixed = len({each.model_dump_json(exclude={"id", "count"}) for each in instance.vehicles}) > 1
    listed = [routes.get(name, []) for name in {**instance.fleet(), **routes} if mixed or routes.get(name)]
    lines = [
        " ".join([f"Route #{n}:", *map(numbers.__getitem__, route)]) for n, route in enumerate(listed, 1)
    ]
    return "\n".join([*lines, f"Cost {round(view.cost, 6):.15g}", ""]).encode()
