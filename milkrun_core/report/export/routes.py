"""Routes for other programs: GeoJSON, and VRPLIB's solution file."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any

from milkrun_core.model.instance import Site
from milkrun_core.report.export.pages import Tables


def _position(site: Site | None) -> list[float] | None:
    """Return the position with the longitude first, as GeoJSON has it."""
    if site is None or site.point is None:
        return None
    return list(site.point if site.lat is None else reversed(site.point))


def _feature(shape: str, coordinates: object, **properties: object) -> dict[str, Any]:
    given = {key: value for key, value in properties.items() if value is not None}
    return {"type": "Feature", "geometry": {"type": shape, "coordinates": coordinates}, "properties": given}


def _points(site: Site | None, **properties: object) -> Iterable[dict[str, Any]]:
    position = _position(site)
    return [_feature("Point", position, name=site.name, **properties)] if site and position else []


def geojson(tables: Tables) -> bytes:
    """Return a straight line for each route, and a point for each site that has coordinates."""
    instance, view = tables.instance, tables.view
    features = [*_points(instance.depot, kind="depot", id=instance.depot.id)]
    for route in view.plan.routes:
        end = None if route.broken_down else tables.at(instance.end())
        way = [
            position
            for site in (instance.depot, *map(tables.site, route.stops), end)
            if (position := _position(site))
        ]
        if len(way) > 1:
            features.append(_feature("LineString", way, kind="route", vehicle=route.vehicle, cost=route.cost))
        for number, stop in enumerate(route.stops, 1):
            about = {"id": stop.id, "vehicle": route.vehicle, "stop": number, **tables.times(stop.start)}
            features += _points(tables.site(stop), kind="pass" if stop.passing else "stop", **about)
    for left in view.plan.unserved:
        features += _points(view.customers.get(left.id), kind="unserved", id=left.id, reason=left.reason)
    return json.dumps({"type": "FeatureCollection", "features": features}).encode() + b"\n"


def vrplib(tables: Tables) -> bytes:
    """Return a solution file. Customers count from 1 in the instance's order, and new orders follow."""
    plan = tables.view.plan
    routes = [[stop.id for stop in route.stops if not stop.passing] for route in plan.routes]
    names = [each.id for each in tables.instance.customers] + list(tables.view.customers)
    names += [name for route in routes for name in route]
    numbers = {name: str(number) for number, name in enumerate(dict.fromkeys(names), 1)}
    lines = [
        f"Route #{number}: {' '.join(numbers[name] for name in route)}"
        for number, route in enumerate(filter(None, routes), 1)
    ]
    return "\n".join([*lines, f"Cost {round(plan.cost, 6):.15g}", ""]).encode()
