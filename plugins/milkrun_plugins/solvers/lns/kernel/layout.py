"""Copies a problem into the kernel's arrays."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from milkrun_core.plugin import Problem
from milkrun_plugins.solvers.lns.kernel import state
from milkrun_plugins.solvers.lns.kernel.state import Array, State

_MOST_CELLS_TO_NARROW = 2**18
_NEAR = 64
_LINKS = 24
"""This may be at most 31, since a stop's links are shortlisted in the bits of one word."""
_ARCHIVE_SLOTS = 2**14
_LONGEST_ARCHIVED = 64


class Variant(NamedTuple):
    """The kernel is compiled once for each of these."""

    bits: int
    """The width of the matrices' integers, which is 32 or 64."""

    @classmethod
    def of(cls, problem: Problem) -> Variant:
        """Choose 32 bits wherever that is possible without copying a large matrix."""
        return cls(32 if all(map(_is_narrow, (problem.cost, problem.duration))) else 64)

    @property
    def name(self) -> str:
        """The name of its file in the cache."""
        return f"plain{self.bits}"


def _is_narrow(matrix: Array) -> bool:
    return matrix.dtype == np.int32 or (matrix.size <= _MOST_CELLS_TO_NARROW and abs(matrix).max() < 2**31)


def example_state(variant: Variant) -> State:
    """Return the state of a tiny problem, from which the compiler learns the types of the arrays."""
    one, flag, legs = np.ones(1, np.int64), np.ones(1, np.bool_), np.ones((2, 2), np.int64)
    fields: dict[str, Any] = dict.fromkeys(["opens", "closes", "demand", "room"], one[None])
    fields |= dict.fromkeys(["prize", "group", "present", "start", "end", "ready", "deadline"], one)
    problem = Problem(cost=legs, duration=legs, fixed_cost=one, required=flag, out=flag, **fields)
    return state_of(problem, variant)


def state_of(problem: Problem, variant: Variant) -> State:
    """Return a state without routes. It shares the problem's matrices, so it is quick to build."""
    stops, vehicles, integer = problem.stops, problem.vehicles, np.int32 if variant.bits == 32 else np.int64
    size = stops + 2 * vehicles
    load_unit = 1 / np.maximum(problem.demand.mean(axis=0), 1)
    nodes = np.zeros(size, state.NODE)
    nodes["place"] = np.concatenate([np.arange(stops), problem.start, problem.end])
    windows = _windows(problem)
    link = state.record(stop="u4", cost=integer, time=integer)
    return State(
        run=_run(problem, load_unit),
        cost=_read_only(problem.cost, integer),
        duration=_read_only(problem.duration, integer),
        windows=windows,
        demand=_read_only(problem.demand[:, 1:], np.int64),
        load_unit=load_unit[1:].copy(),
        allowed=_read_only(np.ones((1, 1)) if problem.allowed is None else problem.allowed, np.bool_),
        terms=_terms(problem, windows),
        near=np.full((stops, min(_NEAR, stops)), state.ABSENT, np.uint32),
        links=np.zeros((stops, min(_LINKS, stops - 1), 2), link),
        nodes=nodes,
        kept_nodes=np.zeros(size, state.NODE),
        routes=_routes(problem),
        kept_routes=_routes(problem),
        spare=np.zeros((2, vehicles, len(load_unit) - 1), np.int64),
        score=np.zeros(2, state.SCORE),
        best=np.zeros(size, np.uint32),
        pool=np.zeros(stops, state.POOLED),
        lists=np.zeros((state.SCRATCH + 1, size + _NEAR), np.uint32),
        keys=np.zeros((3, stops), np.float64),
        archive=np.zeros(_ARCHIVE_SLOTS, state.ARCHIVED),
        archived_stops=np.zeros((_ARCHIVE_SLOTS, min(stops, _LONGEST_ARCHIVED)), np.uint16),
    )


def _read_only(values: Array, dtype: type[np.generic]) -> Array:
    """The kernel is compiled for one layout, so every array that comes from outside is given that one."""
    view = np.ascontiguousarray(values, dtype).view()
    view.flags.writeable = False
    return view


def _run(problem: Problem, load_unit: Array) -> Array:
    run = np.zeros(1, state.RUN)
    run["stops"] = problem.stops
    run["one_window"] = problem.opens.shape[1] == 1
    run["restricted"] = problem.allowed is not None
    run["mixed"] = problem.kinds.any()
    run["plain"] = problem.allowed is None and not problem.move_penalty and len(load_unit) == 1
    run["move_penalty"] = problem.move_penalty
    run["load_unit"] = load_unit[0]
    run["barred"] = state.ABSENT
    return run


def _windows(problem: Problem) -> Array:
    windows = np.empty((problem.stops + 2 * problem.vehicles, problem.opens.shape[1], 2), np.int64)
    windows[: problem.stops] = np.stack([problem.opens, problem.closes], axis=2)
    heads, tails = np.split(windows[problem.stops :], 2)
    heads[:] = problem.ready[:, None, None]
    tails[:, :, 0] = np.minimum(problem.ready, problem.deadline)[:, None]
    tails[:, :, 1] = problem.deadline[:, None]
    return windows


def _terms(problem: Problem, windows: Array) -> Array:
    terms = np.zeros(len(windows), state.TERMS)
    terms["opens"], terms["closes"] = windows[:, 0, 0], windows[:, -1, 1]
    terms["tag"] = np.random.default_rng(0).integers(2**64, size=len(terms), dtype=np.uint64)
    stops = terms[: problem.stops]
    stops["demand"] = problem.demand[:, 0]
    stops["prize"] = problem.prize
    stops["present"] = problem.present
    stops["remoteness"] = problem.cost[problem.end[0], : problem.stops]
    stops["required"] = problem.required
    stops["sibling"] = np.arange(problem.stops)
    grouped = np.flatnonzero(problem.group >= 0)
    grouped = grouped[np.argsort(problem.group[grouped], kind="stable")]
    _, firsts, sizes = np.unique(problem.group[grouped], return_index=True, return_counts=True)
    following = np.arange(len(grouped)) + 1
    following[firsts + sizes - 1] = firsts
    stops["sibling"][grouped] = grouped[following]
    stops["required"][grouped] = np.isin(problem.group[grouped], problem.group[problem.required])
    return terms


def _routes(problem: Problem) -> Array:
    routes = np.zeros(problem.vehicles, state.ROUTE)
    routes["head"] = problem.stops + np.arange(problem.vehicles)
    routes["tail"] = routes["head"] + problem.vehicles
    routes["fixed_cost"] = problem.fixed_cost
    routes["out"] = problem.out
    routes["kind"] = problem.kinds
    routes["strict"] = 1
    return routes
