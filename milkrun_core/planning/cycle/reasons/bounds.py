"""Cheap proofs that a stop cannot be served, whatever becomes of the other stops."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from milkrun_core.engine.problem import Flags, Ints, Problem
from milkrun_core.engine.rules.base import NO_LIMIT

BLOCK_CELLS = 1 << 18


class Obstacle(NamedTuple):
    """What rules a stop out. `figure` is the earliest arrival, and `limit` the latest start."""

    kind: Literal["not allowed", "room", "no way there", "no way back", "time"]
    vehicle: int = -1
    figure: int = 0
    limit: int = 0


def first_start(problem: Problem, stops: Ints, arrive: Ints) -> Ints:
    """The earliest start at each stop for its arrival, or NO_LIMIT."""
    begin = np.maximum(arrive[:, None], problem.opens[stops])
    starts: Ints = np.where(begin <= problem.closes[stops], begin, NO_LIMIT).min(axis=1)
    return starts


def relaxed(problem: Problem) -> Problem:
    """A problem without the rules of rounds, in which whatever can be served in `problem` can still be.

    Each arc takes the least time that any vehicle could need, and reload nodes become stops without windows.
    """
    if not problem.rules:
        return problem
    stack = problem.profiles.duration if problem.profiles else None
    stack = problem.slow_legs.usual if problem.slow_legs else stack
    duration = problem.duration if stack is None else stack.min(axis=0)
    if problem.traffic and (quickest := min(problem.traffic.factor.min(), problem.traffic.usual.min())) < 1:
        duration = np.multiply(duration, quickest, out=np.empty_like(duration), casting="unsafe")
    demand = np.maximum(problem.demand, problem.pickups.amount) if problem.pickups else problem.demand.copy()
    if problem.shipments:
        demand[problem.shipments.drop] = problem.shipments.amount
    more = int(problem.trips.reloads.any(axis=0).sum()) if problem.trips else 0
    rows = ((0, more), (0, 0))
    return replace(
        problem,
        duration=duration,
        demand=np.pad(demand, rows),
        opens=np.pad(problem.opens, rows),
        closes=np.pad(problem.closes, rows, constant_values=problem.deadline.max(initial=0)),
        required=np.zeros(problem.stops + more, dtype=np.bool_),
        ready=problem.ready - (problem.slow_legs.lead.max(axis=1) if problem.slow_legs else 0),
        **dict.fromkeys(problem.rules),  # type: ignore[arg-type]
    )


class Reach:
    """Bounds over all ways through the network: a way by other stops may be faster than the direct one."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem = relaxed(problem)
        self._stops = np.arange(problem.stops)
        self._bounds: dict[bytes, tuple[Ints, Ints, Ints]] = {}

    def obstacle(self, stop: int) -> Obstacle | None:
        """Why no routes can serve `stop`; None if that is not proved."""
        problem = self._problem
        able = np.full(problem.vehicles, True) if problem.allowed is None else problem.allowed[:, stop]
        if not able.any():
            return Obstacle("not allowed")
        able = able & (problem.room >= problem.demand[stop]).all(axis=1)
        if not able.any():
            return Obstacle("room")
        direct = problem.ready + problem.duration[problem.start, stop]
        begins = first_start(problem, np.full(problem.vehicles, stop), direct)
        back = begins + problem.duration[stop, problem.end]
        if (able & (back <= problem.deadline)).any():
            return None
        if (key := able.tobytes()) not in self._bounds:
            self._bounds[key] = (*self._earliest(able), self._latest(able))
        arrive, vehicle, latest = (int(bound[stop]) for bound in self._bounds[key])
        if arrive >= NO_LIMIT:
            return Obstacle("no way there")
        if latest <= -NO_LIMIT // 2:
            return Obstacle("no way back")
        begin = int(first_start(problem, np.array([stop]), np.array([arrive]))[0])
        return Obstacle("time", vehicle, arrive, latest) if begin > latest else None

    def _arcs(self, nodes: Ints, *, into: bool) -> Iterator[tuple[slice, Ints]]:
        """The durations from `nodes` to every stop, or from every stop into them, in blocks."""
        problem, height = self._problem, max(1, BLOCK_CELLS // self._problem.stops)
        for top in range(0, len(nodes), height):
            block = np.s_[top : top + height]
            cells = np.s_[nodes[block], : problem.stops]
            arcs = (problem.duration.T if into else problem.duration)[cells].astype(np.int64)
            if problem.forbidden is not None:
                arcs[(problem.forbidden.T if into else problem.forbidden)[cells]] = NO_LIMIT
            yield block, arcs

    def _earliest(self, able: Flags) -> tuple[Ints, Ints]:
        """The earliest arrival at each stop, and the vehicle that makes it."""
        problem = self._problem
        arrive, by = np.full(problem.stops, NO_LIMIT), np.full(problem.stops, -1)
        nodes, clocks, vehicles = problem.start[able], problem.ready[able], np.flatnonzero(able)
        while len(nodes):
            before = arrive.copy()
            for block, arcs in self._arcs(nodes, into=False):
                arcs += clocks[block, None]
                better = np.flatnonzero(arcs.min(axis=0) < arrive)
                source = arcs[:, better].argmin(axis=0)
                arrive[better], by[better] = arcs[source, better], vehicles[block][source]
            begin = first_start(problem, self._stops, arrive)
            nodes = np.flatnonzero((arrive < before) & (begin < NO_LIMIT))
            clocks, vehicles = begin[nodes], by[nodes]
        return arrive, by

    def _latest(self, able: Flags) -> Ints:
        """The latest start at each stop from which some vehicle is still back in time."""
        problem = self._problem
        latest = np.full(problem.stops, -NO_LIMIT)
        nodes, clocks = problem.end[able], problem.deadline[able]
        while len(nodes):
            before = latest.copy()
            for block, arcs in self._arcs(nodes, into=True):
                latest = np.maximum(latest, (clocks[block, None] - arcs).max(axis=0))
            nodes = np.flatnonzero((latest > before) & (latest >= 0) & (problem.closes[:, -1] >= 0))
            clocks = np.minimum(latest[nodes], problem.closes[nodes, -1])
        return latest
