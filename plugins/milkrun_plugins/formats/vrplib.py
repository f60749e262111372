"""The VRPLIB format: TSPLIB 95 with demands, time windows and service times."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from milkrun_core.plugin import Format, InputError, Source
from milkrun_plugins.formats.benchmark import Cells, Node, distances, ending_notes, instance_keys, numbers
from milkrun_plugins.formats.vrplib_text import Entry, entries

_HEAD = re.compile(
    r"^[ \t]*(?:DIMENSION[ \t]*:[ \t]*\d|EDGE_WEIGHT_TYPE[ \t]*:)", re.MULTILINE | re.IGNORECASE
)
_TYPES = ("CVRP", "ACVRP", "DCVRP", "VRP", "VRPTW", "CVRPTW", "TSP", "ATSP", "TSPTW")
_ROUNDING = {"EUC_2D": "round", "CEIL_2D": "ceil", "FLOOR_2D": "floor", "EXACT_2D": "none"}
_KEYS = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "CAPACITY", "DISTANCE", "SERVICE_TIME"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    *("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", "EDGE_WEIGHT_SECTION", "DEPOT_SECTION"),
    *("DEMAND_SECTION", "TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION"),
}
_CUT_OFF = "Add it; the file may be cut off"


class Vrplib(Format):
    """VRPLIB files (CVRP, VRPTW, TSP), with coordinates or an explicit matrix."""

    name = "vrplib"

    def recognises(self, source: Source) -> bool:
        head = source.text[:4000]
        return bool(_HEAD.search(head)) and not re.search(r"^(period|depot) *:", head, re.MULTILINE)

    def read(self, source: Source) -> dict[str, Any]:
        file = entries(source.text)
        kind = _kind(file)
        nodes = _nodes(file)
        cells, note = _distances(file, list(nodes.values()), source.rounding)
        depot = _depot(file, nodes)
        order = sorted(range(len(nodes)), key=[number != depot for number in nodes].__getitem__)
        listed = list(nodes.values())
        listed, cells = [listed[row] for row in order], cells[np.ix_(order, order)]
        if "SERVICE_TIME" in file:
            for node in listed[1:]:
                node.service = file["SERVICE_TIME"].number()
        if "DISTANCE" in file:
            listed[0].window = 0, file["DISTANCE"].number()
        name = file["NAME"].text if "NAME" in file and file["NAME"].text else source.path.stem
        count, fleet = _fleet(file, kind, name, len(nodes) - 1)
        capacity = numbers(file["CAPACITY"].text, file["CAPACITY"].line) if "CAPACITY" in file else []
        return instance_keys(name, listed, cells, count, capacity, [note, fleet, *ending_notes(source.text)])


def _need(file: dict[str, Entry], key: str) -> Entry:
    if key not in file:
        raise InputError(f"{key} is missing", remedy=_CUT_OFF)
    return file[key]


def _kind(file: dict[str, Entry]) -> str:
    """The type of problem, once it is certain that nothing in the file would be ignored."""
    kind = file["TYPE"].word() if "TYPE" in file else "VRP"
    if kind not in _TYPES:
        raise file["TYPE"].error(f"the TYPE {kind[:40]!r} is not supported", f"Known: {', '.join(_TYPES)}")
    if unknown := [entry for key, entry in file.items() if key not in _KEYS]:
        raise InputError(
            fault for each in unknown for fault in each.error(f"{each.key} is not supported").faults
        )
    for one, other in (("SERVICE_TIME", "SERVICE_TIME_SECTION"), ("DISTANCE", "TIME_WINDOW_SECTION")):
        if one in file and other in file:
            raise file[one].error(f"{one} cannot be combined with {other}", "Keep one")
    if kind.endswith("TW"):
        _need(file, "TIME_WINDOW_SECTION")
    if "CAPACITY" in file:
        _need(file, "DEMAND_SECTION")
    return kind


def _nodes(file: dict[str, Entry]) -> dict[int, Node]:
    size = _need(file, "DIMENSION").count()
    if size == 0:
        raise file["DIMENSION"].error("there is no node", "Count the depot too")
    widths = {"DISPLAY_DATA": 2, "NODE_COORD": 2, "DEMAND": None, "TIME_WINDOW": 2, "SERVICE_TIME": 1}
    tables = {
        key: file[f"{key}_SECTION"].rows(width, size)
        for key, width in widths.items()
        if f"{key}_SECTION" in file
    }
    known = sorted(next(iter(tables.values()), range(1, size + 1)))
    nodes = {number: Node(str(number)) for number in known}
    for key, table in tables.items():
        for number, values in table.items():
            if number not in nodes:
                raise file[f"{key}_SECTION"].error(f"node {number} is not in the other sections")
            if key == "DEMAND":
                nodes[number].demand = tuple(values or numbers(str(number), file["DEMAND_SECTION"].line, 2))
            elif key == "SERVICE_TIME":
                nodes[number].service = values[0]
            elif key == "TIME_WINDOW":
                nodes[number].window = values[0], values[1]
            else:
                nodes[number].point = values[0], values[1]
    return nodes


def _depot(file: dict[str, Entry], nodes: dict[int, Node]) -> int:
    if "DEPOT_SECTION" not in file:
        return next(iter(nodes))
    entry = file["DEPOT_SECTION"]
    depots = [number for number in numbers(entry.text, entry.line) if number != -1]
    if len(depots) > 1:
        raise entry.error("several depots are not supported", "Plan each depot's round on its own")
    if not depots or depots[0] not in nodes:
        raise entry.error("it names no node of the file", "Give the depot's number, then -1")
    return int(depots[0])


def _distances(file: dict[str, Entry], nodes: list[Node], rounding: str | None) -> tuple[Cells, str]:
    entry = _need(file, "EDGE_WEIGHT_TYPE")
    if entry.word() == "EXPLICIT":
        if rounding not in (None, "none"):
            raise entry.error(
                "the file gives its own distances, so there is nothing to round", "Leave it out"
            )
        layout = _need(file, "EDGE_WEIGHT_FORMAT").word()
        return _need(file, "EDGE_WEIGHT_SECTION").matrix(layout, len(nodes)), "Distances: the file's own."
    if entry.word() not in _ROUNDING:
        raise entry.error(
            f"{entry.word()[:40]!r} is not supported", f"Known: EXPLICIT, {', '.join(_ROUNDING)}"
        )
    if "EDGE_WEIGHT_SECTION" in file:
        raise file["EDGE_WEIGHT_SECTION"].error("it would be ignored", "Set EDGE_WEIGHT_TYPE to EXPLICIT")
    _need(file, "NODE_COORD_SECTION")
    timed = entry.word() == "EUC_2D" and "TIME_WINDOW_SECTION" in file
    return distances(nodes, rounding or ("truncate" if timed else _ROUNDING[entry.word()]))


def _fleet(file: dict[str, Entry], kind: str, name: str, customers: int) -> tuple[int, str]:
    enough = max(customers, 1)
    if "VEHICLES" not in file and "TSP" in kind:
        return 1, "Fleet: one vehicle."
    if "VEHICLES" not in file:
        return enough, "Fleet: as many vehicles as are needed; the file sets no number."
    count = file["VEHICLES"].count()
    if name.upper().startswith("ORTEC") and "EDGE_WEIGHT_SECTION" in file:
        return (
            enough,
            f"Fleet: as many vehicles as are needed, as in ORTEC's competition; the file says {count}.",
        )
    return count, f"Fleet: the file's {count} vehicles."
