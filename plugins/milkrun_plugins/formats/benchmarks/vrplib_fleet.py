"""The vehicles of a VRPLIB file, with the keywords and sections that PyVRP added for them."""

from __future__ import annotations

from typing import Any

from milkrun_plugins.formats.benchmarks.instance import Node, alike
from milkrun_plugins.formats.benchmarks.text import numbers
from milkrun_plugins.formats.benchmarks.vrplib_text import Keyword, Keywords

VALUES = {
    "CAPACITY": "capacity",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_MAX_RELOADS": "trips",
}
"""Each of these is one value for the whole fleet, or a section with a row for each vehicle."""
_LISTS = ("VEHICLES_DEPOT_SECTION", "VEHICLES_RELOAD_DEPOT_SECTION", "VEHICLES_ALLOWED_CLIENTS_SECTION")
SECTIONS = (*(f"{key}_SECTION" for key in VALUES), *_LISTS)


def fleet_of(
    file: Keywords, kind: str, nodes: dict[int, Node], depots: list[Node]
) -> tuple[list[dict[str, Any]], str]:
    """Return the keys of each single vehicle, and a note on their number."""
    customers = max(len(nodes) - len(depots), 1)
    fleet, note = _vehicles(file, kind, customers, depots)
    for key, name in VALUES.items():
        width = None if key == "CAPACITY" else 1
        if f"{key}_SECTION" in file:
            rows = _rows(file[f"{key}_SECTION"], width, len(fleet))
        else:
            rows = [numbers(file[key].text, file[key].line, width)] * len(fleet) if key in file else []
        for vehicle, row in zip(fleet, rows, strict=False):
            vehicle[name] = row[0] if width else row
    homes, reloads, allowed = (
        _named(file[key], width, len(fleet), nodes) if key in file else []
        for key, width in zip(_LISTS, (1, None, None), strict=True)
    )
    for key, named in zip(_LISTS, (homes, reloads), strict=False):
        if strangers := [node.id for row in named for node in row if node not in depots]:
            raise file[key].error(f"node {strangers[0]} is no depot", "List it in DEPOT_SECTION")
    for index, vehicle in enumerate(fleet):
        trips = min(vehicle.pop("trips", customers) + 1, customers)
        vehicle |= {"start": homes[index][0].id} if homes else {}
        if reloads and reloads[index]:
            vehicle |= {"trips": trips, "reload_at": [node.id for node in reloads[index]]}
    if allowed:
        _give_skills(fleet, [set(row) for row in allowed], [n for n in nodes.values() if n not in depots])
    return fleet, note


def _vehicles(
    file: Keywords, kind: str, customers: int, depots: list[Node]
) -> tuple[list[dict[str, Any]], str]:
    listed = any(key in file for key in SECTIONS)
    if "VEHICLES" not in file and not listed:
        if "TSP" in kind:
            return alike(1), "The file's fleet is one vehicle."
        fleet = [each for depot in depots for each in alike(customers, start=depot.id)]
        note = "The file's fleet is as many vehicles as are needed, since it sets no number."
        return fleet if len(depots) > 1 else alike(customers), note
    count = file["VEHICLES"].count()
    if len(depots) > 1 and not any(key in file for key in _LISTS[:2]):
        raise file["DEPOT_SECTION"].error("nothing says which depot has which vehicles", f"Add {_LISTS[0]}")
    ortec = "NAME" in file and file["NAME"].word().startswith("ORTEC") and "EDGE_WEIGHT_SECTION" in file
    if not listed and len(depots) == 1 and (ortec or kind == "VRPSPD"):
        custom = "in ORTEC's competition" if ortec else "in the published solutions"
        note = f"The file says {count}, but its fleet is as many vehicles as are needed, as {custom}."
        return alike(customers), note
    return alike(count), f"The file's fleet is {count} vehicles."


def _rows(entry: Keyword, width: int | None, count: int) -> list[list[float]]:
    return [row for _, row in sorted(entry.rows(width, count, "vehicle").items())]


def _named(entry: Keyword, width: int | None, count: int, nodes: dict[int, Node]) -> list[list[Node]]:
    rows = _rows(entry, width, count)
    if strangers := [number for row in rows for number in row if number not in nodes]:
        raise entry.error(f"there is no node {strangers[0]:g}", "Correct the number")
    return [[nodes[int(number)] for number in row] for row in rows]


def _give_skills(fleet: list[dict[str, Any]], allowed: list[set[Node]], customers: list[Node]) -> None:
    """The customers that the same vehicles may serve need one skill, which only those vehicles have."""
    skills: dict[tuple[int, ...], str] = {}
    for customer in customers:
        vehicles = tuple(index for index, own in enumerate(allowed) if customer in own)
        if len(vehicles) < len(fleet):
            customer.keys["skills"] = [skills.setdefault(vehicles, f"site-{len(skills) + 1}")]
    for vehicles, skill in skills.items():
        for index in vehicles:
            fleet[index].setdefault("skills", []).append(skill)
