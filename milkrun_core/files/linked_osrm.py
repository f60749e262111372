"""Ties OSRM's tables to an instance: which points to ask for, and whether an answer fits them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from milkrun_core.files import limits
from milkrun_core.files.consistency import sites_of
from milkrun_core.files.linked import Linked
from milkrun_core.files.matrices import noted
from milkrun_core.files.osrm.server import Server
from milkrun_core.files.osrm.table import Cells, Table, judge, read_saved
from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.model.clock import SECONDS
from milkrun_core.model.instance import MATRICES, Instance


def link_saved(linked: Linked, key: str, answer: Mapping[str, Any], file: str, max_snap: float) -> Cells:
    """Return the matrix `key` from a saved answer, which is judged once the instance is known to be sound."""
    name = "distances" if key in ("distance", "cost") else "durations"
    table = read_saved(answer, name, file)
    linked.last_steps.append(partial(_judge_saved, table, file, max_snap))
    return table.cells[name] / (SECONDS[linked.clock.unit] if name == "durations" else 1)


def _judge_saved(table: Table, file: str, max_snap: float, instance: Instance) -> Instance:
    points = {site.place or site.id: site.point for _, site in sites_of(instance) if site.lat is not None}
    names = instance.place_names()
    given = np.array([points.get(name) or (np.nan, np.nan) for name in names])
    return noted(instance, *judge(table, names, given, file, max_snap))


def link_server(linked: Linked, travel: dict[str, Any]) -> None:
    """Give every point a row of a blank matrix, which the server fills once all else is sound."""
    reference = travel.pop("osrm")
    keys = ["durations", "distances"] if travel.get("distance") == "osrm" else ["durations"]
    if "distances" in keys:
        del travel["distance"]
    clashes = [key for key in ("places", *MATRICES) if travel.pop(key, None) is not None]
    server = linked.reference(Server, reference, "travel", "osrm")
    flaws = [Flaw(("travel", key), f"{key} cannot be combined with osrm", "Remove one") for key in clashes]
    points: dict[str, tuple[Any, Any]] = {}
    for at, site in _sites(linked.data):
        name, point = str(site.get("place") or site.get("id")), (site.get("lat"), site.get("lon"))
        if None not in point and points.setdefault(name, point) != point and site.get("place"):
            flaws.append(Flaw(at, f"the place {name!r} has other coordinates elsewhere", "Give them once"))
        elif None in point and not site.get("place"):
            flaws.append(Flaw(at, "OSRM needs to know where this is", "Give lat and lon"))
    if len(points) > limits.PLACES:
        cause = f"{len(points):,} points are more than the limit of {limits.PLACES:,} rows in a matrix"
        flaws.append(Flaw(("travel", "osrm"), cause, "Split the work"))
    if flaws:
        raise linked.document().error(flaws)
    if points:
        travel |= {"places": list(points), "typical": np.zeros((len(points), len(points)))}
        linked.last_steps.append(partial(_ask, server, points, keys))


def _sites(data: dict[str, Any]) -> Iterator[tuple[Keys, Mapping[str, Any]]]:
    """Everything with a position. An event that gives coordinates gets a place of its own."""
    if isinstance(data.get("depot"), Mapping):
        yield ("depot",), data["depot"]
    for key in ("customers", "points", "events"):
        if not isinstance(data.get(key), list | tuple):
            continue
        data[key] = entries = list(data[key])
        for index, entry in enumerate(entries):
            if isinstance(entry, Mapping) and key != "events":
                yield (key, index), entry
            elif isinstance(entry, Mapping) and isinstance(entry.get("customer"), Mapping):
                if "lat" in (customer := {"place": f"event-{index + 1}", **entry["customer"]}):
                    entries[index] = {**entry, "customer": customer}
                    yield (key, index, "customer"), customer
            elif isinstance(entry, Mapping) and entry.get("kind") == "relocate" and "lat" in entry:
                entries[index] = {"place": f"event-{index + 1}", **entry}
                yield (key, index), entries[index]


def _ask(server: Server, points: dict[str, tuple[Any, Any]], keys: list[str], instance: Instance) -> Instance:
    from milkrun_core.files.osrm.client import fetch_table

    given = np.array([(float(lat), float(lon)) for lat, lon in points.values()])
    table = fetch_table(server, given, keys)
    notes = judge(table, list(points), given, server.name, server.max_snap)
    typical = table.cells["durations"] / SECONDS[instance.time_unit]
    travel = instance.travel.model_copy(update={"typical": typical, "distance": table.cells.get("distances")})
    cost = "metres by road" if "distances" in keys else "travel time"
    origin = f"Travel times are from OSRM at {server.name}; cost is {cost}."
    return noted(instance.model_copy(update={"travel": travel}), origin, *notes)
