"""Builds JSON Schemas of the files as people write them, for editors."""

from __future__ import annotations

from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from milkrun_core.files.osrm.server import Server
from milkrun_core.files.references import MatrixFile
from milkrun_core.files.sheets import SheetSpec
from milkrun_core.model.instance import MATRICES, Instance
from milkrun_core.model.values import WITH_UNIT
from milkrun_core.plugin.registry import registry

Schema = dict[str, Any]
DIALECT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
_TEXT = {"type": "string"}
_HINTS = {
    "period": "The length of a cycle. Every time is counted from the start of a cycle.",
    "cycle_start": 'The time of day at which a cycle starts, such as "06:00". It allows clock times.',
    "length_unit": "The unit of lengths, of x and y, and of a bare distance_cost or max_distance.",
    "window_rule": "Whether service must finish, or only start, by the close of a window.",
    "goods": "pooled: any vehicle may serve anyone. dedicated: an order stays on the vehicle that loaded it.",
    "alpha": "Plan for this alpha-cut: 0 is the whole range of times, 1 the typical times alone.",
    "move_penalty": "The cost of moving a stop to another vehicle. Default: the plan's mean cost of a leg.",
    "on_reject": "Whether a customer whose request is refused is dropped, or kept on the old terms.",
    "on_late": "Whether an order that a delay makes late is dropped, or still served.",
    "divert": "Whether a vehicle that is on its way to a stop may be sent elsewhere.",
    "questions": "The open doubts about its sheets. Every command repeats them, and --strict refuses.",
    "points": "Spare named points: where routes end, or rows to ask OSRM for.",
    "routes": "The plan in force: each vehicle's customers, in order.",
    "place": "The row of the matrices at which it stands. Default: the one named like its id.",
    "end_place": "Where every route ends: a row of the matrices, or else the id of a customer or a point.",
    "service": "A time, [low, typical, high], or four corners.",
    "demand": "A quantity, or one for each dimension of capacity.",
    "window": "[opens, closes]",
    "windows": "Several [opens, closes].",
    "priority": "What serving this customer is worth, where not all can be served.",
    "split": "Lets several vehicles share the demand, in lots of this size.",
    "count": "Makes this many vehicles, numbered from ID-1.",
    "shift": "[starts, ends], within the period.",
    "speed": "Distance in a unit of time; with lat and lon, km/h. It may state its unit: 30 mph.",
    "detour": "The way by road, as a factor of the straight line.",
    "spread": "[low, high] as factors of the typical travel time.",
    "places": "The names of the matrices' rows. Default: the depot, then the customers.",
    "typical": "Travel times, with a row for each origin and null for no connection.",
    "distance": "The cost of each leg, in place of its typical time. With a server: osrm.",
    "osrm": "The address of your own OSRM server.",
    "depots": "Further depots. Any depot supplies any delivery and takes any collection.",
    "profiles": "Other ways of travelling, by name, each with the keys of travel.",
    "balance": "A cost for each unit of time of the longest route.",
    "slow_legs": "Plan for this many slow legs on a route, with the others at their typical times.",
    "pickup_spread": "[low, high] as factors of each stated pickup.",
    "parking": "No goods are loaded or left here.",
    "pickup": "What is collected here, and taken to where the trip ends or to `to`.",
    "to": "Makes this a shipment: where its pickup is put down, later on the same trip.",
    "release": "Loading for the trip that serves this customer begins no earlier.",
    "due": "The trip that serves this customer ends no later.",
    "skills": "A vehicle serves a customer only if it has all of that customer's skills.",
    "grace": "How long the last window may be overrun.",
    "late_cost": "The cost of each unit of time past the close.",
    "skip_cost": "The cost of leaving this customer out. It is served only where that is cheaper.",
    "start": "The depot or point at which the route starts.",
    "end": "The depot or point at which the route ends. Default: its start.",
    "open": "The route ends at its last stop.",
    "profile": "The entry of profiles by which this vehicle travels.",
    "trips": "The most trips in a cycle. The vehicle reloads between two.",
    "reload_at": "The depots at which the vehicle may reload.",
    "breaks": "Rests in order of time, each with a window for its start and a duration.",
    "max_duration": "The longest time from the start of loading to the return.",
    "max_distance": "The greatest length of a route, such as 200 km.",
    "max_driving": "The longest time spent driving.",
    "max_stops": "The most services on a route.",
    "fixed_cost": "The cost of a vehicle that leaves.",
    "distance_cost": "The cost of each unit of length, such as 0.50 per km.",
    "time_cost": "The cost of each unit of time, from the start of loading to the return.",
    "by_time": "Steps in order of time. From each step on, driving takes `factor` times as long.",
    "at": "When it happens, counted from the start of cycle 1, or within `cycle`.",
}


def model_schema(model: type[BaseModel]) -> Schema:
    """Return the schema of a file that holds just this model."""
    return DIALECT | model.model_json_schema()


def instance_schema() -> Schema:
    """Return the schema of an instance file, with the kinds of event that are installed."""
    parts = _parts()
    return DIALECT | {"$defs": parts} | parts.pop("Instance")


def events_schema() -> Schema:
    """Return the schema of a file of events."""
    one = {"$ref": "#/$defs/Event"}
    many = {"type": "array", "items": one}
    wrapped = {"type": "object", "properties": {"events": many}, "required": ["events"]}
    return DIALECT | {"title": "Events", "anyOf": [one, many, wrapped], "$defs": _parts()}


def _parts() -> dict[str, Schema]:
    kinds = {entry.name: entry.cls for entry in registry().entries("disturbance")}
    models: tuple[type[BaseModel], ...] = (Instance, SheetSpec, MatrixFile, Server, *kinds.values())
    links, whole = models_json_schema([(model, "validation") for model in models])
    link = {model: links[model, "validation"] for model in models}
    parts: dict[str, Schema] = whole["$defs"]
    top, travel = parts["Instance"]["properties"], parts["Travel"]["properties"]
    top["customers"] = {"anyOf": [top["customers"], _TEXT, link[SheetSpec]]}
    top["events"] = {"anyOf": [top["events"], _TEXT, {"type": "null"}]}
    parts["Instance"]["required"].remove("depot")  # a sheet of customers may hold it
    for key in MATRICES:
        travel[key]["anyOf"] += [_TEXT, link[MatrixFile]]
    travel["speed"] = {"anyOf": [travel["speed"], WITH_UNIT]}
    travel["osrm"] = {"anyOf": [_TEXT, link[Server]]}
    parts["Event"]["properties"]["kind"] = {"enum": list(kinds)}
    parts["Event"]["allOf"] = [
        {"if": {"properties": {"kind": {"const": name}}, "required": ["kind"]}, "then": link[model]}
        for name, model in kinds.items()
    ]
    for model in kinds.values():
        fields = parts[link[model]["$ref"].rpartition("/")[2]]["properties"]
        fields.setdefault("cycle", {"type": "integer", "minimum": 1})
    for name in ("Instance", "Point", "Depot", "Doorstep", "Customer", "Vehicle", "Travel", "Event"):
        for key, field in parts[name]["properties"].items():
            field.update({"description": _HINTS[key]} if key in _HINTS else {})
    return parts
