"""The arrays that the kernel works on.

Routes are doubly linked lists of nodes. Nodes `0 .. stops - 1` are the stops, and each vehicle has a
head and a tail node after them. A trial changes `nodes` and `routes`; the `kept_` copies undo it.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from milkrun_core.plugin import Problem

Array = NDArray[Any]
Record = Any

ABSENT = 2**32 - 1
"""The route of a stop that is not served."""
FOREIGN = 2**32 - 2
"""The route of a node that belongs to another region."""
NO_LEG = -(2**61)
"""The `leg_cost` of a node that nothing may follow, so that inserting there never looks cheap."""
HARD = 1e30
"""The weight of a rule that may not be bent."""
NEAR = 64
LINKS = 40


def _record(**fields: str) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


# Indices are unsigned, which spares numba's check for negative ones.
NODE = _record(
    next="u4",
    previous="u4",
    route="u4",
    place="u4",  # its row in the matrices
    leg_cost="i8",  # to the next node
    leg_time="i8",
    start="i8",  # the earliest start of service
    latest="i8",  # the latest arrival that adds no lateness further on
    late_before="i8",  # lateness up to and including this node
    late_after="i8",  # lateness from this node on, however early it is reached
)
TERMS = _record(
    opens="i8",  # of the first window
    closes="i8",  # of the last window
    demand="i8",  # in the first dimension
    prize="i8",
    price="f8",  # what the search is charged for leaving it out
    remoteness="f8",
    present="i4",
    sibling="u4",  # the next stop of its group, in a ring
    required="?",
    listed="?",  # its neighbours are known
    pooled="?",
)
ROUTE = _record(
    cost="i8",
    late="i8",
    spare="i8",  # room left in the first dimension
    overload="f8",  # over all dimensions, in mean demands
    fixed_cost="i8",
    strict="f8",
    size="i8",
    head="u4",
    tail="u4",
    kind="u4",
    out="?",
    touched="?",  # by this trial
    unsaved="?",  # changed since the best routes were saved
)
LINK = _record(cost="i8", time="i8", stop="u4")
POOLED = _record(key="f8", stop="u4", was_absent="?")
SCORE = _record(missing="i8", lost="i8", cost="i8")
RUN = _record(
    random="u8",
    stops="i8",
    plain="?",  # one dimension, any vehicle, no move penalty
    one_window="?",
    restricted="?",
    move_penalty="i8",
    load_unit="f8",
    cost_per_time="f8",
    temperature="f8",
    late_weight="f8",
    load_weight="f8",
    focus="f8",  # the share of trials aimed at absent stops and broken routes
    patience="f8",  # the share of trials that try every position and never give up early
    inflation="f8",  # the rise in an absent stop's price at each failed trial
    members="i8",  # this and the next five count the entries in use of the arrays of their name
    pool="i8",
    touched="i8",
    gaps="i8",
    idle="i8",
    troubled="i8",
    used="i8",
    late_routes="i8",
    heavy_routes="i8",
    centre="i8",
    work="i8",
    accepted="i8",
    trials="i8",
    late_sum="i8",
    heavy_sum="i8",
)


class State(NamedTuple):
    """One thread's problem, routes and scratch space."""

    run: Array
    knob: Array
    cost: Array
    duration: Array
    windows: Array
    """[node, window, (opens, closes)]"""
    demand: Array
    """[stop, further dimension]"""
    load_unit: Array
    """[further dimension]: one over the mean demand."""
    allowed: Array
    terms: Array
    near: Array
    """[stop, rank]: the stops most like it, itself first."""
    links: Array
    """[stop, (from, to), rank]: its likeliest predecessors and successors."""
    nodes: Array
    kept_nodes: Array
    routes: Array
    kept_routes: Array
    spare: Array
    """[(trial, kept), vehicle, further dimension]"""
    score: Array
    """[(now, best)]"""
    best: Array
    """[node]: the next node in the best routes."""
    pool: Array
    lists: Array
    """[list, entry], for the lists named below."""
    keys: Array


MEMBERS, TOUCHED, GAPS, IDLE, TROUBLED, SCRATCH = range(6)
NOW, BEST = range(2)
KNOBS = dict(removed=10, string=10, split=0.5, keep=0.1, blink=0.01, links=20, wait=0.2, nearwait=0.2, tails=0.1, fresh=0.01, stay=20, ends=0.05, abort=0.0, o1=4,o2=4,o3=2,o4=1,o5=2,o6=2,o7=2, hot=3, cold=0.05, soft=3, tl=0.05, th=0.05, a=0,b=0,c=0,d=0,e=0,f=0)


def matrix_type(problem: Problem) -> type[np.signedinteger[Any]]:
    """The kernel is compiled once for each."""
    return np.int32 if problem.cost.dtype == problem.duration.dtype == np.int32 else np.int64


def state_of(problem: Problem, seed: np.random.SeedSequence) -> State:
    """A state with no routes loaded. It shares the problem's matrices, and takes time linear in the stops."""
    stops, vehicles = problem.stops, problem.vehicles
    size = stops + 2 * vehicles
    load_unit = 1 / np.maximum(problem.demand.mean(axis=0), 1)
    run = np.zeros(1, RUN)
    run["random"] = seed.generate_state(1, np.uint64)
    run["stops"] = stops
    run["one_window"] = problem.opens.shape[1] == 1
    run["restricted"] = problem.allowed is not None
    run["plain"] = problem.allowed is None and not problem.move_penalty and len(load_unit) == 1
    run["move_penalty"] = problem.move_penalty
    run["load_unit"] = load_unit[0]
    nodes = np.zeros(size, NODE)
    nodes["place"] = np.concatenate([np.arange(stops), problem.start, problem.end])
    windows = _windows(problem)
    return State(
        run=run,
        knob=np.array([tuple(KNOBS.values())], [(k, "f8") for k in KNOBS]),
        cost=_read_only(problem.cost, matrix_type(problem)),
        duration=_read_only(problem.duration, matrix_type(problem)),
        windows=windows,
        demand=_read_only(problem.demand[:, 1:], np.int64),
        load_unit=load_unit[1:].copy(),
        allowed=_read_only(np.ones((1, 1)) if problem.allowed is None else problem.allowed, np.bool_),
        terms=_terms(problem, windows),
        near=np.zeros((stops, min(NEAR, stops)), np.uint32),
        links=np.zeros((stops, 2, min(int(KNOBS["links"]), stops - 1)), LINK),
        nodes=nodes,
        kept_nodes=nodes.copy(),
        routes=_routes(problem),
        kept_routes=_routes(problem),
        spare=np.zeros((2, vehicles, len(load_unit) - 1), np.int64),
        score=np.zeros(2, SCORE),
        best=np.zeros(size, np.uint32),
        pool=np.zeros(stops, POOLED),
        lists=np.zeros((SCRATCH + 1, size + NEAR), np.uint32),
        keys=np.zeros((3, stops + NEAR), np.float64),
    )


def _read_only(values: Array, dtype: type[np.generic]) -> Array:
    """Numba compiles anew for each layout and for writeable arrays, so all are given one form."""
    view = np.ascontiguousarray(values, dtype).view()
    view.flags.writeable = False
    return view


def _windows(problem: Problem) -> Array:
    windows = np.empty((problem.stops + 2 * problem.vehicles, problem.opens.shape[1], 2), np.int64)
    windows[: problem.stops] = np.stack([problem.opens, problem.closes], axis=2)
    heads, tails = np.split(windows[problem.stops :], 2)
    heads[:] = problem.ready[:, None, None]
    tails[:, :, 0] = np.minimum(problem.ready, problem.deadline)[:, None]
    tails[:, :, 1] = problem.deadline[:, None]
    return windows


def _terms(problem: Problem, windows: Array) -> Array:
    terms = np.zeros(len(windows), TERMS)
    terms["opens"], terms["closes"] = windows[:, 0, 0], windows[:, -1, 1]
    stops = terms[: problem.stops]
    stops["demand"] = problem.demand[:, 0]
    stops["prize"] = problem.prize
    stops["present"] = problem.present
    stops["remoteness"] = problem.cost[problem.end[0], : problem.stops]
    stops["required"] = problem.required
    stops["sibling"] = np.arange(problem.stops)
    grouped = np.flatnonzero(problem.group >= 0)
    grouped = grouped[np.argsort(problem.group[grouped], kind="stable")]
    for members in np.split(grouped, np.flatnonzero(np.diff(problem.group[grouped])) + 1):
        stops["sibling"][members] = np.roll(members, 1)
        stops["required"][members] = problem.required[members].any()
    return terms


def _routes(problem: Problem) -> Array:
    routes = np.zeros(problem.vehicles, ROUTE)
    routes["head"] = problem.stops + np.arange(problem.vehicles)
    routes["tail"] = routes["head"] + problem.vehicles
    routes["fixed_cost"] = problem.fixed_cost
    routes["out"] = problem.out
    routes["kind"] = problem.kinds
    routes["strict"] = 1
    return routes
