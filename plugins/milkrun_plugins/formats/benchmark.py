"""What the benchmark formats share: rows of numbers, rounded distances, and the instance they make."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from milkrun_core.plugin import InputError

Cells = NDArray[np.float64]
MOST_NODES = 5000
ROUNDINGS: dict[str, tuple[Callable[[Cells], Cells], str]] = {
    "truncate": (lambda cells: np.floor(cells * 10) / 10, "truncated to one decimal"),
    "round": (lambda cells: np.floor(cells + 0.5), "rounded to whole numbers"),
    "ceil": (np.ceil, "rounded up to whole numbers"),
    "floor": (np.floor, "rounded down to whole numbers"),
    "none": (lambda cells: cells, "not rounded"),
}


@dataclass
class Node:
    """The depot or a customer, under its number in the file."""

    id: str
    point: tuple[float, float] | None = None
    demand: tuple[float, ...] = ()
    window: tuple[float, float] | None = None
    service: float = 0


def numbers(text: str, line: int, count: int | None = None) -> list[float]:
    """The finite numbers on a line; exactly `count` of them, if that is given."""
    found = []
    for word in text.split():
        try:
            found.append(float(word))
        except ValueError:
            found.append(math.nan)
        if not abs(found[-1]) <= 1e12 or "_" in word:
            remedy = "Write it in digits, with a point for decimals"
            raise InputError(f"{word[:40]!r} is not a usable number", place=f"line {line}", remedy=remedy)
    if count is not None and len(found) != count:
        cause = f"{text.strip()[:60]!r} has {len(found)} numbers where {count} are needed"
        raise InputError(cause, place=f"line {line}", remedy="Complete the line; the file may be cut off")
    return found


def whole(value: float, what: str, line: int) -> int:
    """A number that counts or names something."""
    if value < 0 or value % 1:
        raise InputError(f"{what} is {value:g}", place=f"line {line}", remedy="Give a whole number")
    return int(value)


def require_size(nodes: int) -> None:
    """Refuse a file whose matrix would be too large, before it is built."""
    if nodes > MOST_NODES:
        cause = f"{nodes:,} nodes are more than the limit of {MOST_NODES:,} rows in a matrix"
        raise InputError(cause, remedy="Use a smaller instance")


def ending_notes(text: str) -> list[str]:
    """These formats need no closing mark, so a file cut inside its last number can only be suspected."""
    whole_line = not text[-1:].isdigit() or text.endswith("-1")
    return [] if whole_line else ["The file's last line has no line end. Check that it is not cut off."]


def distances(nodes: list[Node], rounding: str) -> tuple[Cells, str]:
    """The Euclidean distances between the nodes, and a note on how they were rounded."""
    if rounding not in ROUNDINGS:
        raise InputError(f"there is no rounding {rounding!r}", remedy=f"Give one of {', '.join(ROUNDINGS)}")
    x, y = np.array([node.point for node in nodes], dtype=np.float64).T
    rule, words = ROUNDINGS[rounding]
    cells = rule(np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2))
    return cells, f"Distances: Euclidean, {words} (rounding: {rounding})."


def instance_keys(
    name: str, nodes: list[Node], cells: Cells, count: int, capacity: list[float], notes: list[str]
) -> dict[str, Any]:
    """The instance whose depot is the first node. Its window is the shift, and its close the period."""
    depot, *customers = nodes
    vehicle: dict[str, Any] = {"id": "vehicle", "count": count, "capacity": capacity or None}
    if depot.window is None:
        latest = max((node.window[0] for node in customers if node.window), default=0)
        longest = cells.max(axis=1).sum() + sum(node.service for node in nodes) + latest
        period = float(math.ceil(2 * longest) + 1)
        notes = [
            *notes,
            f"The file sets no time limit; the period of {period:g} is twice any route's length.",
        ]
    else:
        period = depot.window[1]
        vehicle["shift"] = depot.window if depot.window[0] else None
    if any(node.window for node in customers):
        notes = [*notes, "Windows close on the start of service (window_rule: start)."]
    return {
        "name": name,
        "period": period,
        "window_rule": "start",
        "depot": _site(depot),
        "vehicles": [vehicle],
        "customers": [_site(node) | {"demand": node.demand, "window": node.window} for node in customers],
        "travel": {"typical": cells},
        "notes": notes,
    }


def _site(node: Node) -> dict[str, Any]:
    return {"id": node.id, "service": node.service} | dict(zip("xy", node.point or (), strict=False))
