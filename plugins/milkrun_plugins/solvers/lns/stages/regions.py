"""Shares a plan out among threads. Each gets some neighbouring routes, and no stop belongs to two."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from milkrun_core.plugin import Problem, Routes
from milkrun_plugins.solvers.lns.kernel.layout import bundles
from milkrun_plugins.solvers.lns.kernel.state import Array
from milkrun_plugins.solvers.lns.worker import stops_of


class Region(NamedTuple):
    """What one thread may change."""

    stops: Array
    vehicles: Array


def split(problem: Problem, routes: Routes, count: int, rng: np.random.Generator) -> list[Region]:
    """Return `count` regions with about as many stops each, cut in a new direction each time."""
    # A piece is a route, or a stop or group that is absent; pieces go to a region whole.
    bundle = bundles(problem)
    alone = np.where(bundle < 0, -1 - np.arange(problem.stops), bundle)
    piece = problem.vehicles + np.unique(alone, return_inverse=True)[1]
    for vehicle, route in enumerate(routes):
        if route:
            piece[stops_of(problem, [route])] = vehicle
    sizes = np.bincount(piece, minlength=problem.vehicles)
    label = np.zeros(len(sizes), np.int64)

    def halve(pieces: Array, first: int, parts: int) -> None:
        if parts == 1 or not len(pieces):
            label[pieces] = first
            return
        one, other = problem.cost[rng.choice(problem.stops, 2), : problem.stops].astype(float)
        lean = np.bincount(piece, one**2 - other**2, len(sizes))[pieces] / sizes[pieces]
        pieces = pieces[lean.argsort(kind="stable")]
        middles = np.cumsum(sizes[pieces]) - sizes[pieces] / 2
        cut = np.searchsorted(middles, sizes[pieces].sum() * (parts // 2) / parts)
        halve(pieces[:cut], first, parts // 2)
        halve(pieces[cut:], first + parts // 2, parts - parts // 2)

    halve(np.flatnonzero(sizes), 0, count)
    idle = np.flatnonzero(sizes[: problem.vehicles] == 0)
    idle = idle[problem.kinds[idle].argsort(kind="stable")]
    label[idle] = (np.arange(len(idle)) + rng.integers(count)) % count
    return [
        Region(np.flatnonzero(label[piece] == part), np.flatnonzero(label[: problem.vehicles] == part))
        for part in range(count)
    ]


def merge(routes: Routes, regions: list[Region], parts: list[Routes]) -> Routes:
    """Return `routes`, with those of each region's vehicles as that region left them."""
    routes = list(routes)
    for region, part in zip(regions, parts, strict=True):
        for vehicle in region.vehicles.tolist():
            routes[vehicle] = part[vehicle]
    return routes
