"""Turns a `Problem` into VROOM's input. Units that are too fine for it are rounded towards safety."""

from __future__ import annotations

from typing import Any

import numpy as np
import vroom

from milkrun_core.plugin import NO_LIMIT, Problem
from milkrun_plugins.solvers.peers import common
from milkrun_plugins.solvers.peers.common import Inexpressible

LARGEST = 2**32 - 2
"""VROOM's times, its distances and its bound on the total cost are unsigned 32-bit integers."""
TOP_PRIORITY = 100


class VroomModel:
    """Builds the input. A `tick`, a `coin` and a `metre` are VROOM's units, in those of the problem."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._service = problem, common.services(problem)
        keys = ((common.profile_of(problem, v), common.rate_of(problem, v)) for v in range(problem.vehicles))
        self._profiles, self._firsts = common.grouped(problem, keys)
        self._costs = [common.arc_costs(problem, v) * common.rate_of(problem, v) for v in self._firsts]
        self._latest, legs = int(problem.deadline.max()), problem.stops + 2 * problem.vehicles
        self._tick = self._latest // (LARGEST // 2) + 1
        dearest = max(int(cost.max()) for cost in self._costs) * legs + int(problem.fixed_cost.sum())
        self._coin = dearest // LARGEST + 1
        self._lengths = problem.limits.length if problem.limits else None
        self._metre = 1 if self._lengths is None else int(self._lengths.max()) * legs // LARGEST + 1
        # A stop that not every vehicle may serve needs a skill that only those vehicles have.
        self._allowed = (
            np.ones((1, problem.stops), dtype=bool) if problem.allowed is None else problem.allowed
        )
        self._limited = np.asarray(~self._allowed.all(axis=0))

    def input(self) -> Any:
        """Return the input, or None if no vehicle or no stop has any time."""
        problem, tasks = self._problem, self._tasks()
        vehicles = [each for each in map(self._vehicle, range(problem.vehicles)) if each is not None]
        if not vehicles or not tasks:
            return None
        model = vroom.Input()
        for number, (first, cost) in enumerate(zip(self._firsts, self._costs, strict=True)):
            model.set_durations_matrix(
                str(number), -(-common.travel_times(problem, first, self._service) // self._tick)
            )
            model.set_costs_matrix(str(number), cost // self._coin)
            if self._lengths is not None:
                lengths = self._lengths[common.profile_of(problem, first)].astype(np.int64)
                model.set_distances_matrix(str(number), -(-lengths // self._metre))
        model.add_vehicle(vehicles)
        model.add_job(tasks)
        return model

    def _span(self, opening: int, close: int) -> tuple[int, int]:
        return -(-max(int(opening), 0) // self._tick), min(int(close), self._latest) // self._tick

    def _tasks(self) -> list[Any]:
        problem, pairs = self._problem, common.shipments(self._problem)
        priorities = self._priorities([collect for collect, *_ in pairs])
        steps: dict[int, dict[str, Any]] = {}
        for stop in range(problem.stops):
            spans = sorted(set(map(self._span, problem.opens[stop], problem.closes[stop])))
            if windows := [vroom.TimeWindow(*span) for span in spans if span[0] <= span[1]]:
                service = -(-int(self._service[stop]) // self._tick)
                steps[stop] = {
                    "id": stop,
                    "location": stop,
                    "default_service": service,
                    "time_windows": windows,
                }
        tasks = []
        for collect, drop, amount in pairs:
            if problem.breaks and drop in steps:
                # VROOM 1.15 gives up on a shipment unless a break could lie between its ends, even if both
                # fit before the break. A window that opens after every shift satisfies it and is never used.
                steps[drop]["time_windows"].append(vroom.TimeWindow(self._latest // self._tick + 1, LARGEST))
            if None not in (ends := [steps.pop(collect, None), steps.pop(drop, None)]):
                halves = (vroom.ShipmentStep(**end) for end in ends if end)
                skills = self._skills(collect, drop)
                tasks.append(
                    vroom.Shipment(*halves, vroom.Amount(amount.tolist()), skills, priorities[collect])
                )
        for stop, step in steps.items():
            delivery, pickup = (
                vroom.Amount(each[stop].tolist()) for each in (problem.demand, common.pickups(problem))
            )
            priority = priorities[stop]
            tasks.append(
                vroom.Job(
                    **step, delivery=delivery, pickup=pickup, skills=self._skills(stop), priority=priority
                )
            )
        return tasks

    def _priorities(self, shipments: list[int]) -> list[int]:
        """VROOM counts a shipment's priority at both its ends, and after priority the number of tasks."""
        problem = self._problem
        halved = 2 * problem.prize
        halved[shipments] //= 2
        # Prizes of the form k p + 1, with a large k, say just what VROOM's own two aims do.
        given = halved[halved > 0]
        step = int(np.gcd.reduce(given - given[:1]))
        plain = step and given[0] % step * problem.stops <= step
        choices = [each // max(1, int(np.gcd.reduce(each))) for each in (halved, problem.prize)]
        for priorities in [*choices, halved // step] if plain else choices:
            if priorities.max() <= TOP_PRIORITY:
                return list(
                    np.where(problem.required & ~problem.required.all(), TOP_PRIORITY, priorities).tolist()
                )
        raise Inexpressible("its priorities are whole numbers up to 100")

    def _skills(self, *stops: int) -> set[int]:
        return {stop for stop in stops if self._limited[stop]}

    def _vehicle(self, vehicle: int) -> Any:
        problem, start = self._problem, int(self._problem.start[vehicle])
        ready, deadline = self._span(problem.ready[vehicle] + self._service[start], problem.deadline[vehicle])
        breaks, deadline = self._breaks(vehicle, ready, deadline)
        if ready > deadline:
            return None
        limits = {}
        if rule := problem.limits:
            given = {
                "max_tasks": (rule.max_stops, 1),
                "max_travel_time": (rule.max_driving, self._tick),
                "max_distance": (rule.max_length, self._metre),
            }
            limits = {
                key: min(max(0, int(most[vehicle])) // unit, LARGEST)
                for key, (most, unit) in given.items()
                if most[vehicle] < NO_LIMIT
            }
        return vroom.Vehicle(
            vehicle,
            start=start,
            end=int(problem.end[vehicle]),
            profile=str(self._profiles[vehicle]),
            capacity=common.capacities(problem)[vehicle].tolist(),
            skills=set(np.flatnonzero(self._allowed[vehicle % len(self._allowed)] & self._limited).tolist()),
            time_window=vroom.TimeWindow(ready, deadline),
            breaks=breaks,
            costs=vroom.VehicleCosts(fixed=int(problem.fixed_cost[vehicle]) // self._coin),
            **limits,
        )

    def _breaks(self, vehicle: int, ready: int, deadline: int) -> tuple[list[Any], int]:
        """VROOM takes every break. Where one cannot fit, the deadline moves to its opening instead."""
        breaks: list[Any] = []
        clock = ready
        for opens, closes, duration in common.owed_breaks(self._problem, vehicle):
            (first, last), service = self._span(opens, closes), -(-duration // self._tick)
            if opens // self._tick >= deadline:
                break
            clock = max(clock, first) + service
            if clock - service > last or clock > deadline:
                return self._breaks(vehicle, ready, opens // self._tick)
            breaks.append(vroom.Break(len(breaks), [vroom.TimeWindow(first, last)], service))
        return breaks, deadline
