"""The VRPLIB format: TSPLIB 95 with the sections that CVRPLIB, PyVRP and LKH-3 added."""

from __future__ import annotations

import re

import numpy as np

from milkrun_core.plugin import InputError, Source
from milkrun_plugins.formats.benchmarks.instance import Benchmark, Node, distances, pair
from milkrun_plugins.formats.benchmarks.solution import ROUTE, BenchmarkFormat
from milkrun_plugins.formats.benchmarks.text import ending_notes
from milkrun_plugins.formats.benchmarks.vrplib_fleet import SECTIONS, VALUES, fleet_of
from milkrun_plugins.formats.benchmarks.vrplib_text import Keywords, entries
from milkrun_plugins.formats.sizes import Cells

_HEAD = re.compile(r"(?im)^[ \t]*(?:DIMENSION[ \t]*:[ \t]*\d|EDGE_WEIGHT_TYPE[ \t]*:)")
_UNROUNDED = ("HFVRP", "MDVRP", "MDVRPTW", "SDVRPTW", "PDPTW")
"""The types whose published costs take EUC_2D distances as they are."""
_TYPES = (
    *("CVRP", "ACVRP", "DCVRP", "VRP", "VRPTW", "CVRPTW", "TSP", "ATSP", "TSPTW", "OVRP", *_UNROUNDED),
    *("MTVRP", "MTVRPTW", "MTVRPTWR", "PCVRP", "PCVRPTW", "VRPB", "VRPBTW", "VRPSPD", "VRPSPDTW", "VRPMPD"),
)
_ROUNDING = {"EUC_2D": "round", "CEIL_2D": "ceil", "FLOOR_2D": "floor", "EXACT_2D": "none"}
_BOTH_ENDS = "PICKUP_AND_DELIVERY_SECTION"
_COLUMNS = {
    "DISPLAY_DATA_SECTION": ("point", 2),
    "NODE_COORD_SECTION": ("point", 2),
    "DEMAND_SECTION": ("demand", None),
    "LINEHAUL_SECTION": ("demand", None),
    "BACKHAUL_SECTION": ("pickup", None),
    "TIME_WINDOW_SECTION": ("window", 2),
    "SERVICE_TIME_SECTION": ("service", 1),
    "RELEASE_TIME_SECTION": ("release", 1),
    "PRIZE_SECTION": ("skip_cost", 1),
    _BOTH_ENDS: ("", 6),
}
"""The sections that have a row for each node, with what the row holds and its width."""
_KEYS = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "DISTANCE", "SERVICE_TIME", "SCALE"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    *("EDGE_WEIGHT_SECTION", "DEPOT_SECTION", *_COLUMNS, *VALUES, *SECTIONS),
}
_CLASHES = (
    *((key, f"{key}_SECTION") for key in ("SERVICE_TIME", *VALUES)),
    *((_BOTH_ENDS, f"{key}_SECTION") for key in ("DEMAND", "BACKHAUL", "TIME_WINDOW", "SERVICE_TIME")),
    ("DEMAND_SECTION", "LINEHAUL_SECTION"),
)


class Vrplib(BenchmarkFormat):
    """VRPLIB files: capacities, windows, mixed fleets, depots, trips, prizes and pickups."""

    name = "vrplib"

    def recognises(self, source: Source) -> bool:
        head = source.text[:4000]
        marked = _HEAD.search(head) or ROUTE.search(head)
        return bool(marked) and not re.search(r"^(period|depot) *:", head, re.MULTILINE)

    def parse(self, source: Source) -> Benchmark:
        if not _HEAD.search(source.text[:4000]):
            remedy = f"Name its instance, as in `milkrun check INSTANCE --solution {source.path.name}`"
            raise InputError("this is a solution, not an instance", remedy=remedy)
        file = entries(source.text)
        kind = _kind(file)
        nodes, depots = _nodes(file, kind)
        listed = list(nodes.values())
        cells, note = _distances(file, kind, listed, source.rounding)
        fleet, size = fleet_of(file, kind, nodes, depots)
        notes = [note, size, *ending_notes(source.text)]
        if kind.startswith("VRPB"):
            cells = _linehauls_first(cells, listed, depots)
            notes.append("Every route delivers first and collects afterwards: other legs have no connection.")
        for vehicle in fleet:
            vehicle |= {"open": True} if kind == "OVRP" else {}
        if "DISTANCE" in file and (limit := file["DISTANCE"].number()):
            for each in fleet if depots[0].window else ():
                each["max_duration"] = min(limit, each.get("max_duration", limit))
            for depot in depots:
                depot.window = depot.window or (0, limit)
        name = file["NAME"].text if "NAME" in file and file["NAME"].text else source.path.stem
        return Benchmark(name, listed, depots, cells, fleet, notes)


def _kind(file: Keywords) -> str:
    """Return the type of problem, once it is certain that nothing in the file would be ignored."""
    kind = file["TYPE"].word() if "TYPE" in file else "VRP"
    if kind not in _TYPES:
        raise file["TYPE"].error(f"the TYPE {kind[:40]!r} is not supported", f"Known: {', '.join(_TYPES)}")
    if unknown := [entry.error(f"{key} is not supported") for key, entry in file.items() if key not in _KEYS]:
        raise InputError(fault for error in unknown for fault in error.faults)
    for one, other in _CLASHES:
        if one in file and other in file:
            raise file[one].error(f"{one} cannot be combined with {other}", "Keep one")
    needs = {
        "TIME_WINDOW_SECTION": "TW" in kind and _BOTH_ENDS not in file,
        "DEMAND_SECTION": {"CAPACITY", "CAPACITY_SECTION"} & {*file}
        and not {_BOTH_ENDS, "LINEHAUL_SECTION"} & {*file},
        "BACKHAUL_SECTION": kind.startswith(("VRPB", "VRPSPD")) and _BOTH_ENDS not in file,
        "PRIZE_SECTION": kind.startswith("PC"),
        "VEHICLES_RELOAD_DEPOT_SECTION": kind.startswith("MT"),
        "VEHICLES_ALLOWED_CLIENTS_SECTION": kind == "SDVRPTW",
        _BOTH_ENDS: kind in ("PDPTW", "VRPMPD"),
    }
    for key in (key for key, needed in needs.items() if needed):
        file.require(key)
    return kind


def _nodes(file: Keywords, kind: str) -> tuple[dict[int, Node], list[Node]]:
    """Return the nodes by their numbers, and the depots."""
    size = file["DIMENSION"].count()
    if size == 0:
        raise file["DIMENSION"].error("there is no node", "Count the depot too")
    # LKH-3 only lists the backhauls, whose amounts are in DEMAND_SECTION. PyVRP gives each node a row.
    listed = "BACKHAUL_SECTION" in file and file["BACKHAUL_SECTION"].text.split()[-1:] == ["-1"]
    backhauls = set(file.pop("BACKHAUL_SECTION").listed()) if listed else set()
    tables = {key: file[key].rows(width, size) for key, (_, width) in _COLUMNS.items() if key in file}
    nodes = {n: Node(str(n)) for n in sorted(next(iter(tables.values()), range(1, size + 1)))}
    for key, table in tables.items():
        for number, values in table.items():
            if number not in nodes or not values:
                raise file[key].error(f"node {number} is not in the other sections, or has no value here")
            _assign(nodes[number], _COLUMNS[key][0], values)
    numbers = file["DEPOT_SECTION"].listed() if "DEPOT_SECTION" in file else [next(iter(nodes))]
    if not numbers or not nodes.keys() >= set(numbers):
        raise file["DEPOT_SECTION"].error("it names no node of the file", "Give the depot's number, then -1")
    if strangers := backhauls - nodes.keys():
        raise InputError(f"there is no node {min(strangers):g}", place="BACKHAUL_SECTION")
    depots = [nodes[int(number)] for number in dict.fromkeys(numbers)]
    if _BOTH_ENDS in tables:
        _both_ends({nodes[number]: row for number, row in tables[_BOTH_ENDS].items()}, kind, depots)
    for number, node in nodes.items():
        if "SERVICE_TIME" in file and node not in depots:
            node.service = file["SERVICE_TIME"].number()
        if number in backhauls:
            node.demand, node.keys["pickup"] = (), node.demand
    return nodes, depots


def _assign(node: Node, what: str, values: list[float]) -> None:
    if what in ("point", "demand", "window"):
        setattr(node, what, values)
    elif what == "service":
        node.service = values[0]
    elif what and any(values):  # A prize of 0 marks a customer who must be served.
        node.keys[what] = values if what == "pickup" else values[0]


def _both_ends(rows: dict[Node, list[float]], kind: str, depots: list[Node]) -> None:
    """A row has a demand, a window and a service. Then come two partners in a PDPTW, and else two amounts."""
    timed = kind.endswith("TW") or any(row[1] or row[2] < 1e7 for row in rows.values())
    for node, row in rows.items():
        node.window, node.service = row[1:3] if timed else None, row[3]
        if kind != "PDPTW":
            node.keys["pickup"], node.demand = row[4:5], row[5:]
    if kind == "PDPTW":
        pair((node, row[0], row[4], row[5]) for node, row in rows.items() if node not in depots)


def _linehauls_first(cells: Cells, nodes: list[Node], depots: list[Node]) -> Cells:
    home = np.array([node in depots for node in nodes])
    back = np.array([any(node.keys.get("pickup", ())) for node in nodes]) & ~home
    return np.where(np.outer(home, back) | np.outer(back, ~back & ~home), np.nan, cells)


def _distances(file: Keywords, kind: str, nodes: list[Node], rounding: str | None) -> tuple[Cells, str]:
    entry = file["EDGE_WEIGHT_TYPE"]
    if entry.word() == "EXPLICIT":
        if rounding not in (None, "none"):
            raise entry.error("the file gives its own distances, so nothing can be rounded", "Leave it out")
        layout = file["EDGE_WEIGHT_FORMAT"].word()
        return file["EDGE_WEIGHT_SECTION"].matrix(layout, len(nodes)), "Distances: the file's own."
    if entry.word() not in _ROUNDING:
        raise entry.error(
            f"{entry.word()[:40]!r} is not supported", f"Known: EXPLICIT, {', '.join(_ROUNDING)}"
        )
    if "EDGE_WEIGHT_SECTION" in file:
        raise file["EDGE_WEIGHT_SECTION"].error("it would be ignored", "Set EDGE_WEIGHT_TYPE to EXPLICIT")
    file.require("NODE_COORD_SECTION")
    custom = _ROUNDING[entry.word()]
    if entry.word() == "EUC_2D" and (kind in _UNROUNDED or "SCALE" in file):
        custom = "none"
    elif entry.word() == "EUC_2D" and any(node.window for node in nodes):
        custom = "truncate"
    return distances(nodes, rounding or custom)
