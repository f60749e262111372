"""Copies a problem into the kernel's arrays."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from milkrun_core.plugin import Problem
from milkrun_plugins.solvers.lns.kernel import state
from milkrun_plugins.solvers.lns.kernel.orders import Orders
from milkrun_plugins.solvers.lns.kernel.rules import fields
from milkrun_plugins.solvers.lns.kernel.rules.layout import is_timed, matrices, may_split, with_rules
from milkrun_plugins.solvers.lns.kernel.state import ANY_CHARGE, Array, State, read_only

_MOST_CELLS_TO_NARROW = 2**18
_NEAR = 64
_LINKS = 31
"""This may be at most 31, since a stop's links are shortlisted in the bits of one word."""
_ARCHIVE_SLOTS = 2**14
_LONGEST_ARCHIVED = 64


class Variant(NamedTuple):
    """The kernel is compiled once for each of these."""

    bits: int
    """The width of the matrices' integers, which is 32 or 64."""

    rules: bool
    """Whether it has the code for split orders and for the rules of real rounds, apart from skipping."""

    @classmethod
    def of(cls, problem: Problem) -> Variant:
        """Choose 32 bits wherever that is possible without copying a large matrix."""
        narrow = all(map(_is_narrow, matrices(problem).values()))
        return cls(32 if narrow else 64, may_split(problem) or bool(problem.rules.keys() - {"skipping"}))

    @property
    def name(self) -> str:
        """The name of its file in the cache."""
        return f"{'rules' if self.rules else 'plain'}{self.bits}"


def _is_narrow(matrix: Array) -> bool:
    small = matrix.size <= _MOST_CELLS_TO_NARROW
    return matrix.dtype == np.int32 or (small and int(abs(matrix).max()) < 2**31)


def example_state(variant: Variant) -> State:
    """Return the state of a tiny problem, from which the compiler learns the types of the arrays."""
    one, flag, legs = np.ones(1, np.int64), np.ones(1, np.bool_), np.ones((2, 2), np.int64)
    arrays: dict[str, Any] = dict.fromkeys(["opens", "closes", "demand", "room"], one[None])
    arrays |= dict.fromkeys(["prize", "group", "present", "start", "end", "ready", "deadline"], one)
    problem = Problem(cost=legs, duration=legs, fixed_cost=one, required=flag, out=flag, **arrays)
    return state_of(problem, variant)


def state_of(problem: Problem, variant: Variant) -> State:
    """Return a state without routes. It shares the problem's matrices, so it is quick to build."""
    stops, vehicles, integer = problem.stops, problem.vehicles, np.int32 if variant.bits == 32 else np.int64
    records: Any = fields if variant.rules else state
    size = stops + 2 * vehicles + (fields.SLOTS if variant.rules else 0)
    load_unit = 1 / np.maximum(typical_load(problem), 1)
    nodes = np.zeros(size, records.NODE)
    nodes["place"][: stops + 2 * vehicles] = np.concatenate([np.arange(stops), problem.start, problem.end])
    windows, allowed, orders = _windows(problem), _allowed(problem), Orders.of(problem)
    link = state.record(stop="u4", cost=integer, time=integer)
    s = State(
        run=_run(problem, load_unit, records.RUN),
        cost=read_only(problem.cost, integer),
        duration=read_only(problem.duration, integer),
        windows=windows,
        demand=read_only(problem.demand[:, 1:], np.int64),
        load_unit=load_unit[1:].copy(),
        allowed=read_only(np.ones((1, 1)) if allowed is None else allowed, np.bool_),
        terms=_terms(problem, windows, np.zeros(size, records.TERMS)),
        near=np.full((stops, min(_NEAR, len(orders.leads))), state.ABSENT, np.uint32),
        links=np.zeros((stops, min(_LINKS, len(orders.leads) - 1), 2), link),
        nodes=nodes,
        kept_nodes=np.zeros(size, records.NODE),
        routes=_routes(problem, records.ROUTE),
        kept_routes=_routes(problem, records.ROUTE),
        spare=np.zeros((2, vehicles, len(load_unit) - 1), np.int64),
        score=np.zeros(2, state.SCORE),
        best=np.zeros(size, np.uint32),
        pool=np.zeros(stops, state.POOLED),
        lists=np.zeros((state.SCRATCH + 1, 2 * size + _NEAR), np.uint32),
        keys=np.zeros((3, stops), np.float64),
        archive=np.zeros(_ARCHIVE_SLOTS, state.ARCHIVED),
        archived_stops=np.zeros((_ARCHIVE_SLOTS, min(stops, _LONGEST_ARCHIVED)), np.uint16),
    )
    if not variant.rules:
        return s
    orders.describe(s.terms, s.nodes)
    return with_rules(s, problem)


def typical_load(problem: Problem) -> Array:
    """Return the mean quantity that a stop delivers or collects, in each dimension."""
    handled = np.maximum(problem.demand, problem.pickups.amount if problem.pickups else 0)
    total: Array = handled.sum(axis=0, dtype=float)
    if problem.shipments:
        total += 2 * problem.shipments.amount.sum(axis=0)
    return total / len(Orders.of(problem).leads)


def bundles(problem: Problem) -> Array:
    """Number the sets of stops that are served all or none, which are groups and shipments. Others get -1."""
    bundle = problem.group.copy()
    for collect, drop in _shipment_ends(problem).T.tolist():
        number = max(bundle[collect], bundle[drop])
        if min(bundle[collect], bundle[drop]) >= 0:
            bundle[bundle == min(bundle[collect], bundle[drop])] = number
        bundle[collect] = bundle[drop] = number if number >= 0 else bundle.max() + 1
    return bundle


def on_decider(problem: Problem, values: Array) -> Array:
    """Move the values of drops and of lots to the stops at which the search decides on them."""
    (collect, drop), values = _shipment_ends(problem), Orders.of(problem).on_lead(values)
    values[collect] += values[drop]
    values[drop] = 0
    return values


def _shipment_ends(problem: Problem) -> Array:
    if (rule := problem.shipments) is None:
        return np.zeros((2, 0), np.int64)
    return np.stack([rule.collect, rule.drop])[:, rule.collect >= 0]


def _allowed(problem: Problem) -> Array | None:
    if problem.allowed is None or problem.shipments is None:
        return problem.allowed
    (collect, drop), allowed = _shipment_ends(problem), problem.allowed.copy()
    allowed[:, collect] &= allowed[:, drop]
    return allowed


def _run(problem: Problem, load_unit: Array, dtype: Any) -> Array:
    run = np.zeros(1, dtype)
    run["stops"] = problem.stops
    run["timed"] = is_timed(problem)
    run["one_window"] = problem.opens.shape[1] == 1
    run["restricted"] = problem.allowed is not None
    run["mixed"] = problem.kinds.any()
    run["skipping"] = problem.skipping is not None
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


def _terms(problem: Problem, windows: Array, terms: Array) -> Array:
    terms["opens"][: len(windows)], terms["closes"][: len(windows)] = windows[:, 0, 0], windows[:, -1, 1]
    terms["tag"] = np.random.default_rng(0).integers(2**64, size=len(terms), dtype=np.uint64)
    stops, orders = terms[: problem.stops], Orders.of(problem)
    stops["demand"] = orders.on_lead(problem.demand[:, 0])
    stops["prize"] = orders.on_lead(problem.prize)
    stops["present"] = problem.present
    stops["remoteness"] = problem.cost[problem.end[0], : problem.stops]
    stops["required"] = orders.on_lead(problem.required)
    stops["sibling"] = np.arange(problem.stops)
    stops["skip"] = on_decider(problem, problem.skipping.cost) if problem.skipping else 0
    stops["alone"], bundle = True, bundles(problem)
    grouped = np.flatnonzero((bundle >= 0) & ~np.isin(orders.lead, list(orders.lots)))
    grouped = grouped[np.argsort(bundle[grouped], kind="stable")]
    _, firsts, number, sizes = np.unique(
        bundle[grouped], return_index=True, return_inverse=True, return_counts=True
    )

    def total(values: Array) -> Array:
        return np.bincount(number, values[grouped])[number]

    following = np.arange(len(grouped)) + 1
    following[firsts + sizes - 1] = firsts
    stops["sibling"][grouped] = grouped[following]
    stops["required"][grouped] = total(problem.required) > 0
    stops["alone"][grouped] = (sizes[number] == 1) | (total(problem.group >= 0) == 0)
    wanted = total(problem.required | (problem.prize > 0)) > 0
    stops["bundle_price"][grouped] = np.where(wanted, ANY_CHARGE, total(stops["skip"]))
    return terms


def _routes(problem: Problem, dtype: Any) -> Array:
    routes = np.zeros(problem.vehicles, dtype)
    routes["head"] = problem.stops + np.arange(problem.vehicles)
    routes["tail"] = routes["head"] + problem.vehicles
    routes["fixed_cost"] = problem.fixed_cost
    routes["out"] = problem.out
    routes["kind"] = problem.kinds
    routes["strict"] = 1
    return routes
