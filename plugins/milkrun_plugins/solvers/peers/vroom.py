"""VROOM as a solver."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from datetime import timedelta
from importlib import import_module
from typing import Any, ClassVar

import numpy as np
from pydantic import Field

from milkrun_core.plugin import Budget, Feature, Problem, Routes, Solution, Solver, Status, verify
from milkrun_plugins.solvers.peers.common import absent, answer, arc_costs, travel_and_service

LARGEST = 2**32 - 2
"""VROOM's times, and its bound on the total cost, are unsigned 32-bit integers."""
TOP_PRIORITY = 100
EFFORT = (1, 2.5, 4.5, 7, 11, 15)
"""Roughly how long each exploration level takes against level 0."""


class Vroom(Solver):
    """VROOM's heuristics and local search (extra `peers`). It takes no seed.

    An idle vehicle is always free to it, so it cannot replan with vehicles out or a move penalty; nor can
    it tie the lots of a split demand together.
    """

    name: ClassVar[str] = "vroom"
    supports: ClassVar[frozenset[Feature]] = frozenset(
        {
            Feature.OPTIONAL_STOPS,
            Feature.MULTIPLE_WINDOWS,
            Feature.MULTIPLE_DIMENSIONS,
            Feature.MIXED_FLEET,
            Feature.FIXED_COSTS,
            Feature.ALLOWED_VEHICLES,
            Feature.FORBIDDEN_ARCS,
        }
    )

    exploration: int | None = Field(default=None, ge=0, le=5)
    """VROOM's exploration level. By default the highest that fits the time; 5 under an iteration budget."""

    def missing(self) -> str | None:
        return absent("vroom")

    def prepare(self, problem: Problem, notify: Callable[[str], None]) -> None:
        import_module("vroom")

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        priorities = problem.prize // max(1, int(np.gcd.reduce(problem.prize)))
        if priorities.max() > TOP_PRIORITY:
            return Solution(Status.UNSUPPORTED, message="its priorities are whole numbers up to 100")
        if not problem.required.all():
            priorities = np.where(problem.required, TOP_PRIORITY, priorities)
        # VROOM shares its time among its searches, so a level too high for the time finishes none of them.
        climbing = self.exploration is None and budget.iterations is None
        level = 0 if climbing else 5 if self.exploration is None else self.exploration
        found = []
        while True:
            began = time.monotonic()
            found.append(_search(problem, priorities.tolist(), level, budget))
            best = min(found, key=lambda routes: verify(problem, routes).rank)
            unit = (time.monotonic() - began) / EFFORT[level]
            fitting = [n for n in range(level + 1, 6) if unit * EFFORT[n] < 1.5 * budget.remaining()]
            if not climbing or not fitting:
                return answer(problem, best)
            if not verify(problem, best).violations:
                budget.progress(best)
            level = fitting[-1]


def _search(problem: Problem, priorities: list[int], level: int, budget: Budget) -> Routes:
    routes: list[list[int]] = [[] for _ in range(problem.vehicles)]
    model = _model(problem, priorities)
    if model is None:
        return routes
    left = budget.remaining()
    timeout = None if math.isinf(left) else timedelta(seconds=0.95 * left)
    solution = model.solve(exploration_level=level, nb_threads=budget.threads, timeout=timeout)
    if solution.summary.unassigned < len(model.jobs):
        steps = solution.routes
        steps = steps[steps["type"] == "job"]
        for vehicle, stop in zip(steps["vehicle_id"], steps["id"], strict=True):
            routes[int(vehicle)].append(int(stop))
    return routes


def _model(problem: Problem, priorities: list[int]) -> Any:
    """VROOM's input, or None if no vehicle or no stop has any time. Ticks too fine are rounded safely."""
    import vroom

    cost = arc_costs(problem)
    travel, service = travel_and_service(problem)
    latest = int(problem.deadline.max())
    tick = latest // (LARGEST // 2) + 1
    ceiling = int(cost.max()) * (problem.stops + 2 * problem.vehicles) + int(problem.fixed_cost.sum())
    coin = ceiling // LARGEST + 1

    def windows(opens: list[int], closes: list[int]) -> list[Any]:
        spans = {(-(-max(a, 0) // tick), min(b, latest) // tick) for a, b in zip(opens, closes, strict=True)}
        return [vroom.TimeWindow(a, b) for a, b in sorted(spans) if a <= b]

    # A stop that not every vehicle may serve needs a skill that only those vehicles have.
    allowed = np.ones((problem.vehicles, 0), dtype=bool) if problem.allowed is None else problem.allowed
    limited = np.asarray(~allowed.all(axis=0))
    vehicles = [
        vroom.Vehicle(
            vehicle,
            start=int(problem.start[vehicle]),
            end=int(problem.end[vehicle]),
            capacity=np.clip(problem.room[vehicle], 0, problem.demand.sum(axis=0)).tolist(),
            skills=set(np.flatnonzero(allowed[vehicle] & limited).tolist()),
            time_window=shift[0],
            costs=vroom.VehicleCosts(fixed=int(problem.fixed_cost[vehicle]) // coin),
        )
        for vehicle in range(problem.vehicles)
        if (shift := windows([int(problem.ready[vehicle])], [int(problem.deadline[vehicle])]))
    ]
    jobs = [
        vroom.Job(
            stop,
            location=stop,
            default_service=-(-int(service[stop]) // tick),
            delivery=vroom.Amount(problem.demand[stop].tolist()),
            pickup=vroom.Amount([0] * problem.demand.shape[1]),
            skills={stop} if limited.size and limited[stop] else set(),
            priority=priorities[stop],
            time_windows=spans,
        )
        for stop in range(problem.stops)
        if (spans := windows(problem.opens[stop].tolist(), problem.closes[stop].tolist()))
    ]
    if not vehicles or not jobs:
        return None
    model = vroom.Input()
    model.set_durations_matrix("car", -(-travel // tick))
    model.set_costs_matrix("car", cost // coin)
    model.add_vehicle(vehicles)
    model.add_job(jobs)
    return model
