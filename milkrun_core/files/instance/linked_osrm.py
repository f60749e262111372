"""Ties OSRM's tables to an instance: which points to ask for, and whether an answer fits them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from milkrun_core.files import limits
from milkrun_core.files.consistency import sites_of
from milkrun_core.files.instance.lengths import needs_roads, unit_name
from milkrun_core.files.instance.matrices import noted
from milkrun_core.files.linked import Linked
from milkrun_core.files.osrm.server import Server
from milkrun_core.files.osrm.table import Cells, Table, judge, read_saved
from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.model.clock import SECONDS
from milkrun_core.model.instance import MATRICES, Instance
from milkrun_core.model.units import METRES


def link_saved(linked: Linked, key: str, answer: Mapping[str, Any], file: str, max_snap: float) -> Cells:
    """Return the matrix `key` from a saved answer, which is judged once the instance is known to be sound."""
    name = "distances" if key in ("distance", "cost") else "durations"
    table = read_saved(answer, name, file)
    linked.last_steps.append(partial(_judge_saved, table, file, max_snap))
    if name == "durations":
        return table.cells[name] / SECONDS[linked.clock.unit]
    return table.cells[name] / METRES[linked.clock.length_unit or "m"]


def _judge_saved(table: Table, file: str, max_snap: float, instance: Instance) -> Instance:
    points = {site.place or site.id: site.point for _, site in sites_of(instance) if site.lat is not None}
    names = instance.place_names()
    if len(names) != len(table.sources):  # It is a profile's answer, and that profile names its own rows.
        names = tuple(f"row {row + 1}" for row in range(len(table.sources)))
    given = np.array([points.get(name) or (np.nan, np.nan) for name in names])
    return noted(instance, *judge(table, names, given, file, max_snap))


def link_server(linked: Linked, travel: dict[str, Any], *under: str) -> None:
    """Give every point a row of a blank matrix, which the server fills once all else is sound.

    `under` leads to `travel`, which is the instance's own or that of a profile.
    """
    reference = travel.pop("osrm")
    profile = under[1] if under[1:] else None
    by_road = travel.get("distance") == "osrm"
    if by_road:
        del travel["distance"]
    unit = None
    if by_road or needs_roads(linked, profile):
        unit = linked.length_units[under] = linked.clock.length_unit or "m"
    linked.served = True
    clashes = [key for key in ("places", *MATRICES) if travel.pop(key, None) is not None]
    server = linked.reference(Server, reference, *under, "osrm")
    flaws = [Flaw((*under, key), f"{key} cannot be combined with osrm", "Remove one") for key in clashes]
    points: dict[str, tuple[Any, Any]] = {}
    for at, site in _sites(linked.data):
        name, point = str(site.get("place") or site.get("id")), (site.get("lat"), site.get("lon"))
        if None not in point and points.setdefault(name, point) != point and site.get("place"):
            flaws.append(Flaw(at, f"the place {name!r} has other coordinates elsewhere", "Give them once"))
        elif None in point and not site.get("place"):
            flaws.append(Flaw(at, "OSRM needs to know where this is", "Give lat and lon"))
    if len(points) > limits.PLACES:
        cause = f"{len(points):,} points are more than the limit of {limits.PLACES:,} rows in a matrix"
        flaws.append(Flaw((*under, "osrm"), cause, "Split the work"))
    if flaws:
        raise linked.document().error(flaws)
    if points:
        travel |= {"places": list(points), "typical": np.zeros((len(points), len(points)))}
        if unit:
            travel["distance"] = travel["typical"]
        linked.last_steps.append(partial(_ask, server, points, profile, unit, by_road))


def _sites(data: dict[str, Any]) -> Iterator[tuple[Keys, Mapping[str, Any]]]:
    """Yield everything with a position. Whatever has no id to name its row is given a `place`."""
    if isinstance(data.get("depot"), Mapping):
        yield ("depot",), data["depot"]
    for key in ("customers", "depots", "points", "events"):
        if not isinstance(data.get(key), list | tuple):
            continue
        data[key] = [dict(entry) if isinstance(entry, Mapping) else entry for entry in data[key]]
        for index, site in enumerate(data[key]):
            at: Keys = (key, index)
            if not isinstance(site, dict):
                continue
            if key == "events" and isinstance(site.get("customer"), Mapping):
                site["customer"] = dict(site["customer"])
                at, site = (*at, "customer"), site["customer"]
            elif key == "events" and site.get("kind") != "relocate":
                continue
            if key == "events" and "lat" in site:
                site.setdefault("place", f"event-{index + 1}")
            if key != "events" or "lat" in site:
                yield at, site
            if isinstance(site.get("to"), Mapping):
                name = f"{site.get('place') if key == 'events' else site.get('id')}-to"
                site["to"] = ({"place": name} if "lat" in site["to"] else {}) | dict(site["to"])
                yield (*at, "to"), site["to"]


def _ask(
    server: Server,
    points: dict[str, Any],
    profile: str | None,
    unit: str | None,
    by_road: bool,
    instance: Instance,
) -> Instance:
    """Fill in the times, and the lengths if there is a `unit` for them. `by_road` makes those the cost."""
    from milkrun_core.files.osrm.client import fetch_table

    given = np.array([(float(lat), float(lon)) for lat, lon in points.values()])
    table = fetch_table(server, given, ["durations", "distances"] if unit else ["durations"])
    notes = judge(table, list(points), given, server.name, server.max_snap)
    times, profiles = table.cells["durations"] / SECONDS[instance.time_unit], instance.profiles or {}
    travel = instance.travel if profile is None else profiles[profile]
    cells, cost = {"typical": times}, "travel time"
    if unit:
        cells["distance"] = table.cells["distances"] / METRES[unit]
        if by_road or any(vehicle.distance_cost is not None for vehicle in instance.vehicles):
            cost = f"{unit_name(unit)} by road"
        else:  # The lengths are only for a limit.
            cells["cost"] = times
    travel = travel.model_copy(update=cells)
    change: dict[str, Any] = (
        {"travel": travel} if profile is None else {"profiles": profiles | {profile: travel}}
    )
    whose = f" of {profile!r}" * bool(profile)
    source = f"Travel times{whose} are from OSRM at {server.name}; cost is {cost}."
    return noted(instance.model_copy(update=change), source, *notes)
