"""What a benchmark file holds, and the instance that it becomes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from milkrun_core.plugin import InputError
from milkrun_plugins.formats.sizes import Cells

ROUNDINGS: dict[str, tuple[Callable[[Cells], Cells], str]] = {
    "truncate": (lambda cells: np.floor(cells * 10) / 10, "truncated to one decimal"),
    "round": (lambda cells: np.floor(cells + 0.5), "rounded to whole numbers"),
    "ceil": (np.ceil, "rounded up to whole numbers"),
    "floor": (np.floor, "rounded down to whole numbers"),
    "none": (lambda cells: cells, "not rounded"),
}


@dataclass(eq=False)
class Node:
    """A depot, a customer or the far end of a shipment. Its id is its number in the file."""

    id: str
    point: Sequence[float] = ()
    demand: Sequence[float] = ()
    window: Sequence[float] | None = None
    service: float = 0
    to: Node | None = None
    keys: dict[str, Any] = field(default_factory=dict)
    """Further keys of the customer, such as `pickup` or `release`."""

    def site(self) -> dict[str, Any]:
        """Return the keys that every kind of node has."""
        return {"service": self.service} | dict(zip("xy", self.point, strict=False))


@dataclass
class Benchmark:
    """`nodes` are in the order of the file, which is also that of `cells` and of a solution's numbers."""

    name: str
    nodes: list[Node]
    depots: list[Node]
    cells: Cells
    fleet: list[dict[str, Any]]
    """The keys of each single vehicle."""
    notes: list[str]
    surcharge: float = 0
    """The part of each vehicle's fixed cost that published solutions leave out of their cost."""

    def keys(self) -> dict[str, Any]:
        """Return the keys of the instance. The window of a vehicle's depot is its shift."""
        others = {*self.depots, *(node.to for node in self.nodes)}
        customers = [node for node in self.nodes if node not in others]
        order = sorted(range(len(self.nodes)), key=lambda row: self.nodes[row] not in self.depots)
        period, notes = self._period()
        if any(node.window for node in customers):
            notes.append("Windows close on the start of service (window_rule: start).")
        shifts = {depot.id: depot.window for depot in self.depots if list(depot.window or ()) != [0, period]}
        fleet = [{"shift": shifts.get(each.get("start", self.depots[0].id))} | each for each in self.fleet]
        if fleet and all(each == fleet[0] for each in fleet):
            vehicles = [{"id": "vehicle", "count": len(fleet)} | fleet[0]]
        else:
            vehicles = [{"id": f"vehicle-{number}"} | each for number, each in enumerate(fleet, start=1)]
        depot, *depots = ({"id": node.id} | node.site() for node in self.depots)
        return {
            "name": self.name,
            "period": period,
            "window_rule": "start",
            "depot": depot,
            "depots": depots,
            "vehicles": vehicles,
            "customers": [_customer(node) for node in customers],
            "travel": {
                "places": [self.nodes[row].id for row in order],
                "typical": self.cells[np.ix_(order, order)],
            },
            "notes": [*self.notes, *notes],
        }

    def _period(self) -> tuple[float, list[str]]:
        if closes := [depot.window[1] for depot in self.depots if depot.window]:
            return max(closes), []
        latest = max(max((node.window or [0])[0], node.keys.get("release", 0)) for node in self.nodes)
        reloads = any("trips" in each for each in self.fleet)
        driving = np.nan_to_num(self.cells).max(axis=1).sum() * (1 + reloads)
        period = float(math.ceil(2 * (driving + sum(node.service for node in self.nodes) + latest)) + 1)
        return period, [f"The file sets no time limit; the period of {period:g} is twice any route's length."]


def _customer(node: Node) -> dict[str, Any]:
    keys = {"id": node.id, "demand": node.demand, "window": node.window} | node.site() | node.keys
    if node.to:
        keys["to"] = {"place": node.to.id, "window": node.to.window} | node.to.site()
    return keys


def distances(nodes: list[Node], rounding: str) -> tuple[Cells, str]:
    """Return the Euclidean distances between the nodes, and a note on how they were rounded."""
    if rounding not in ROUNDINGS:
        raise InputError(f"there is no rounding {rounding!r}", remedy=f"Give one of {', '.join(ROUNDINGS)}")
    x, y = np.array([node.point for node in nodes], dtype=np.float64).T
    rule, words = ROUNDINGS[rounding]
    cells = rule(np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2))
    return cells, f"Distances: Euclidean, {words} (rounding: {rounding})."


def alike(count: int, **keys: Any) -> list[dict[str, Any]]:
    """Return a fleet of `count` vehicles with the same keys."""
    if count > 10_000:
        raise InputError(f"{count:,} vehicles are more than the limit of 10,000", remedy="Give fewer")
    return [dict(keys) for _ in range(count)]


def pair(rows: Iterable[tuple[Node, float, float, float]]) -> None:
    """Join the two ends of each shipment. A row has a node, its amount, its pickup and its delivery."""
    table = {float(row[0].id): row for row in rows}
    for number, (node, amount, pickup, delivery) in table.items():
        other, opposite, *back = table.get(pickup or delivery, (None, 0, 0, 0))
        mutual = back == ([0, number] if pickup else [number, 0]) and not (pickup and delivery)
        if not mutual or opposite != -amount or (amount > 0 if pickup else amount < 0):
            remedy = "Let the two ends name each other, and give the delivery the pickup's amount, negated"
            raise InputError(f"node {node.id} is not one end of a shipment", remedy=remedy)
        if delivery:
            node.to, node.keys["pickup"] = other, [amount]
