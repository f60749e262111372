"""VROOM as a solver."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from datetime import timedelta
from importlib import import_module
from typing import ClassVar

from pydantic import Field

from milkrun_core.plugin import Budget, Feature, Problem, RoundFeature, Routes, Solution, Solver, verify
from milkrun_plugins.solvers.peers.common import SHARED, Inexpressible, absent, answer

EFFORT = (1, 2.5, 4.5, 7, 11, 15)
"""Roughly how long each exploration level takes against level 0."""


class Vroom(Solver):
    """VROOM's heuristics and local search (extra `peers`). It takes no seed.

    An idle vehicle is always free to VROOM, so it cannot replan with vehicles out or with a move penalty.
    """

    name: ClassVar[str] = "vroom"
    supports: ClassVar[frozenset[Feature | RoundFeature]] = SHARED | {
        *(RoundFeature.MAX_DRIVING, RoundFeature.MAX_STOPS, RoundFeature.BREAKS)
    }

    exploration: int | None = Field(default=None, ge=0, le=5)
    """VROOM's exploration level. By default the highest that fits the time; 5 under an iteration budget."""

    def missing(self) -> str | None:
        return absent("vroom")

    def prepare(self, problem: Problem, notify: Callable[[str], None]) -> None:
        import_module("milkrun_plugins.solvers.peers.vroom_model")

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        # VROOM shares its time among its searches, so a level too high for the time finishes none of them.
        climbing = self.exploration is None and budget.iterations is None
        level = 0 if climbing else 5 if self.exploration is None else self.exploration
        found = []
        while True:
            began = time.monotonic()
            try:
                found.append(_search(problem, level, budget))
            except Inexpressible as reason:
                return reason.solution()
            best = min(found, key=lambda routes: verify(problem, routes).rank)
            unit = (time.monotonic() - began) / EFFORT[level]
            fitting = [n for n in range(level + 1, 6) if unit * EFFORT[n] < 1.5 * budget.remaining()]
            if not climbing or not fitting:
                return answer(problem, best)
            if not verify(problem, best).violations:
                budget.progress(best)
            level = fitting[-1]


def _search(problem: Problem, level: int, budget: Budget) -> Routes:
    from milkrun_plugins.solvers.peers.vroom_model import VroomModel

    routes: list[list[int]] = [[] for _ in range(problem.vehicles)]
    if (model := VroomModel(problem).input()) is None:
        return routes
    left = budget.remaining()
    timeout = None if math.isinf(left) else timedelta(seconds=0.95 * left)
    solution = model.solve(exploration_level=level, nb_threads=budget.threads, timeout=timeout)
    if solution.summary.unassigned < len(model.jobs):
        steps = solution.routes
        steps = steps[steps["type"].isin(["job", "pickup", "delivery"])]
        for vehicle, stop in zip(steps["vehicle_id"], steps["id"], strict=True):
            routes[int(vehicle)].append(int(stop))
    return routes
