"""Vidal's hybrid genetic search as a solver."""

from __future__ import annotations

import math
from collections.abc import Callable
from importlib import import_module
from typing import Any, ClassVar

import numpy as np

from milkrun_core.plugin import Budget, Problem, Solution, Solver
from milkrun_plugins.solvers.peers.common import (
    Inexpressible,
    absent,
    answer,
    arc_costs,
    capacities,
    timeless,
)

LARGEST = 2000
"""Distances and demands are scaled to stay below this. The penalties of HGS are made for such sizes."""


class Hgs(Solver):
    """HGS-CVRP (Vidal 2022) for problems without windows, on one thread (extra `peers`).

    It counts its limit in processor time, and cannot be interrupted. Under an iteration budget it stops after
    that many iterations without a better answer.
    """

    name: ClassVar[str] = "hgs"

    def missing(self) -> str | None:
        return absent("hygese")

    def prepare(self, problem: Problem, notify: Callable[[str], None]) -> None:
        import_module("hygese")

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        import hygese

        if not timeless(problem):
            return Inexpressible("it has no windows and no shifts").solution()
        demand, room = problem.demand[:, 0], int(capacities(problem)[0, 0])
        # HGS has no safe way to fail, so it is never given what would make it.
        if demand.max() > room or demand.sum() > room * problem.vehicles:
            return answer(problem, None)
        routes = [[0]]
        if problem.stops > 1:
            settings = hygese.AlgorithmParameters(seed=budget.seed % 2**31)
            data = _data(problem, demand if room else demand + 1, room or problem.stops)
            if budget.iterations is None:
                settings.timeLimit = max(0.001, 0.98 * budget.remaining())
            else:
                settings.nbIter = max(1, budget.iterations)
            found = hygese.Solver(settings, verbose=False).solve_cvrp(data).routes
            routes = [[node - 1 for node in route] for route in found]
        return answer(problem, routes + [[] for _ in range(problem.vehicles - len(routes))])


def _data(problem: Problem, demand: Any, room: int) -> dict[str, Any]:
    stops = list(range(problem.stops))
    cost = arc_costs(problem, 0)[np.ix_([problem.start[0], *stops], [problem.end[0], *stops])]
    cost = cost + (not cost.any())
    np.fill_diagonal(cost, 0)
    coin, grain = (10 ** math.ceil(math.log10(max(1, each.max() / LARGEST))) for each in (cost, demand))
    points = problem.about.coordinates[[problem.start[0], *stops]] if problem.about else None
    x, y = _drawn((cost + cost.T) / (2 * coin)) if points is None or np.isnan(points).any() else points.T
    return {
        "distance_matrix": cost / coin,
        "x_coordinates": x - x.min(),
        "y_coordinates": y - y.min(),
        "demands": np.append(0, demand / grain),
        "vehicle_capacity": (room + 0.25 * (grain > 1)) / grain,
        # This is the fleet that HGS gives itself where there is no limit.
        "num_vehicles": min(problem.vehicles, math.ceil(1.3 * demand.sum() / room) + 3),
    }


def _drawn(distance: Any) -> tuple[Any, Any]:
    """Return points that lie about these distances apart. HGS's SWAP* picks its routes by their angles."""
    far = int(distance[0].argmax())
    x = (distance[0] ** 2 + distance[0, far] ** 2 - distance[far] ** 2) / (2 * distance[0, far] or 1)
    side = int((distance[0] ** 2 - x**2).argmax())
    height = math.sqrt(max(1, distance[0, side] ** 2 - x[side] ** 2))
    y = (distance[0] ** 2 + distance[0, side] ** 2 - distance[side] ** 2 - 2 * x * x[side]) / (2 * height)
    return x, y
