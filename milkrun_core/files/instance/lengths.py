"""Settles the unit of an instance's lengths, and says where a rate or a limit would meet another unit."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from milkrun_core.files.consistency.travel import has_only_times, travel_of
from milkrun_core.files.linked import Linked
from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.model.instance import Instance
from milkrun_core.model.units import METRES, SECONDS, km_an_hour, states_unit
from milkrun_core.model.values import LARGEST

BY_LENGTH = ("distance_cost", "max_distance")
"""The keys of a vehicle that count in lengths."""
_NAMES = {"m": "metres", "km": "km", "mi": "miles"}
FASTEST = 200
"""In km/h. A greater speed on a plane was probably meant in another unit."""


def needs_roads(linked: Linked, profile: str | None) -> bool:
    """Whether a vehicle of this profile has a rate or a limit that is known to mean real lengths."""
    vehicles = [each for each in _vehicles(linked.data) if isinstance(each, Mapping)]
    rates = [each.get("distance_cost") for each in vehicles]  # One rate prices the whole fleet by length.
    vehicles += _spares(linked.data)
    limits = [each.get("max_distance") for each in vehicles if _profile_of(each) == profile]
    if linked.clock.length_unit:
        return any(value is not None for value in rates + limits)
    return any(map(states_unit, rates + limits))


def _vehicles(data: Mapping[str, Any]) -> list[Any]:
    vehicles = data.get("vehicles")
    return list(vehicles) if isinstance(vehicles, list | tuple) else []


def _spares(data: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    events = data.get("events")
    if not isinstance(events, list | tuple):
        return []
    named = (event.get("vehicle") for event in events if isinstance(event, Mapping))
    return [vehicle for vehicle in named if isinstance(vehicle, Mapping)]


def _profile_of(vehicle: Mapping[str, Any]) -> str | None:
    return None if vehicle.get("profile") is None else str(vehicle["profile"])


def _travels(data: Mapping[str, Any]) -> dict[Keys, Any]:
    travels: dict[Keys, Any] = {("travel",): data.get("travel") or {}}
    if isinstance(data.get("profiles"), Mapping):
        travels |= {("profiles", name): each for name, each in data["profiles"].items()}
    return {keys: each for keys, each in travels.items() if isinstance(each, dict)}


def _on_earth(data: Mapping[str, Any]) -> bool:
    return isinstance(data.get("depot"), Mapping) and data["depot"].get("lat") is not None


def implied_unit(linked: Linked) -> str | None:
    """Return the unit in which the lengths came, if `travel` and all profiles that have lengths agree."""
    units = set()
    for keys, travel in _travels(linked.data).items():
        if keys in linked.length_units:
            units.add(linked.length_units[keys])
        elif travel.get("typical") is None and _on_earth(linked.data):
            units.add("km")
        elif travel.get("typical") is None or travel.get("distance") is not None:
            return None
    return units.pop() if len(units) == 1 else None


def convert_speeds(linked: Linked) -> Iterator[Flaw]:
    """Turn each `speed` that states its unit into a number, and yield the flaws of those that cannot be."""
    clock = linked.clock
    for keys, travel in _travels(linked.data).items():
        if not states_unit(travel.get("speed")):
            linked.notes += _doubts_on_speed(linked, travel, ".".join(map(str, keys)))
            continue
        try:
            speed = km_an_hour(travel.pop("speed"))
        except ValueError as error:
            yield Flaw((*keys, "speed"), str(error))
            continue
        if _on_earth(linked.data):
            travel["speed"] = speed
        elif clock.length_unit:
            travel["speed"] = speed * METRES["km"] / METRES[clock.length_unit] * SECONDS[clock.unit] / 3600
        else:
            cause = "the speed has a unit, but x and y have none"
            yield Flaw((*keys, "speed"), cause, "Add a line such as `length_unit: km`")


def _doubts_on_speed(linked: Linked, travel: Mapping[str, Any], name: str) -> Iterator[str]:
    """Say how a bare `speed` is read, where the instance's unit of length suggests that another is meant."""
    clock, speed = linked.clock, travel.get("speed", 1)
    if travel.get("typical") is not None or not clock.length_unit or not isinstance(speed, int | float):
        return
    if not 0 < speed < LARGEST:
        return
    if not _on_earth(linked.data):
        real = speed * METRES[clock.length_unit] / METRES["km"] * SECONDS["h"] / SECONDS[clock.unit]
        if real > FASTEST:
            yield (
                f"{name}.speed is {speed:g} {clock.length_unit} per {clock.unit}, which is {real:,.0f} km/h. "
                "Give it with its unit, such as `50 km/h`."
            )
    elif clock.length_unit == "mi" and "speed" in travel:
        yield f"{name}.speed is read as {speed:g} km/h. If you mean miles, write `{speed:g} mph`."


def _without_lengths(instance: Instance) -> Iterator[tuple[int, str]]:
    """Yield the number of each vehicle, and its key, that counts in lengths where there are only times."""
    for number, vehicle in enumerate(instance.vehicles):
        if has_only_times(instance, vehicle):
            yield from ((number, key) for key in BY_LENGTH if getattr(vehicle, key))


def length_flaws(instance: Instance, linked: Linked, *, stated: bool) -> Iterator[Flaw]:
    """Yield the rates and limits that are in a unit of length, and would be applied to times or costs."""
    for number, key in _without_lengths(instance):
        profile = instance.vehicles[number].profile
        under = ("profiles", profile) if profile else ("travel",)
        given = _vehicles(linked.data)[number]
        has_unit = stated or (isinstance(given, Mapping) and states_unit(given.get(key)))
        if has_unit:
            cause = f"{key} counts in lengths, but {'.'.join(under)} has only times"
            yield Flaw(("vehicles", number, key), cause, "Add a `distance` matrix there")
    for number, (vehicle, given) in enumerate(zip(instance.vehicles, _vehicles(linked.data), strict=False)):
        by_length = isinstance(given, Mapping) and states_unit(given.get("distance_cost"))
        if by_length and travel_of(instance, vehicle).cost is not None:
            cause = "distance_cost is a price by length, but a `cost` matrix prices this vehicle's legs"
            yield Flaw(("vehicles", number, "distance_cost"), cause, "Remove one of the two")


def length_warnings(instance: Instance, linked: Linked) -> Iterator[str]:
    """Say what a bare rate or limit is applied to, in an instance that states no unit and may mean km."""
    if timed := sorted({key for _, key in _without_lengths(instance)}):
        real = instance.time_unit != "s" or instance.cycle_start or instance.depot.lat is not None
        remedy = "add the line `length_unit: km`"
        if not linked.served:
            remedy += ", and a `distance` matrix under `travel`"
        if real:  # Benchmark sets have one matrix for both, and no unit.
            yield (
                f"Travel has times but no lengths, so each {instance.time_unit} of driving counts as one "
                f"unit of length for {' and '.join(timed)}. If you mean km by road, {remedy}."
            )
    given = [each for each in _vehicles(linked.data) if isinstance(each, Mapping)]
    bare = [key for key in BY_LENGTH if any(each.get(key) and not states_unit(each[key]) for each in given)]
    if bare and "m" in linked.length_units.values():
        yield (
            f"OSRM's lengths are metres, so a bare {' or '.join(bare)} counts in metres too. "
            "If you mean km, add the line `length_unit: km`; if metres, `length_unit: m`."
        )
    elif "m" in linked.length_units.values() and instance.length_unit is None:
        yield "OSRM's lengths are metres, and the others may not be. Add a line such as `length_unit: km`."


def unit_name(unit: str) -> str:
    """Return a unit of length as a sentence has it."""
    return _NAMES[unit]
