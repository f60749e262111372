"""The arrays that the kernel works on.

Routes are doubly linked lists of nodes. Nodes `0 .. stops - 1` are the stops, and each vehicle has a head and
a tail node after them. A trial changes `nodes` and `routes`, and the `kept_` copies let it be undone.
Indices are unsigned, which spares numba's check for negative ones.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from milkrun_core import plugin

Array = NDArray[Any]
Record = Any

unsigned: Any = np.uint32
"""Nodes and vehicles are passed as this one type, so that each function is compiled only once."""

RULES: bool = False
"""Whether the problem has rules of real rounds. The compiler sets it, and drops the code not needed."""

ABSENT: Any = np.uint32(2**32 - 1)
"""The route of a stop that is not served."""
FOREIGN: Any = np.uint32(2**32 - 2)
"""The route of a node that this thread may not touch, such as one in another thread's region."""
NO_LIMIT = plugin.NO_LIMIT
NO_LEG = -(2**60)
"""The `leg_cost` of a node that nothing may follow, so that inserting there never looks cheap."""

# Each of these outweighs any sum of those before it, and of costs and prizes.
INSISTENT = 1e40
"""The price of a stop that must be served, even by bending a rule."""
ANY_CHARGE = 1e50
HARD = 1e70
"""The weight of a rule that may not be bent."""
ANY_VIOLATION = 1e200
NEVER = 1e300


def record(base: np.dtype[np.void] | None = None, **fields: Any) -> np.dtype[np.void]:
    """Return the type of an array whose entries have the fields of `base` and then these."""
    inherited = {name: base[name] for name in base.names or ()} if base else {}
    return np.dtype(list((inherited | fields).items()), align=True)


def read_only(values: Array, dtype: Any) -> Array:
    """Give an array that comes from outside the one layout for which the kernel is compiled."""
    view = np.ascontiguousarray(values, dtype).view()
    view.flags.writeable = False
    return view


NODE = record(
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
TERMS = record(
    opens="i8",  # of the first window
    closes="i8",  # of the last window
    demand="i8",  # in the first dimension
    prize="i8",
    price="f8",  # what the search is charged for leaving it out
    worth="f8",  # its price before any inflation
    skip="i8",  # the cost of leaving it out
    bundle_price="f8",  # the most that the search pays to insert it, if it is not `alone`
    remoteness="f8",
    tag="u8",  # random, to hash sets of stops
    present="i4",
    sibling="u4",  # the next of the stops that are served all or none, in a ring
    required="?",
    alone="?",  # its own price decides whether to insert it
    pooled="?",
)
ROUTE = record(
    cost="i8",
    late="i8",
    spare="i8",  # room left in the first dimension
    overload="f8",  # over all dimensions, in mean demands
    strict="f8",  # a factor on the weights, for this route alone
    size="i8",
    fixed_cost="i8",
    head="u4",
    tail="u4",
    kind="u4",
    out="?",
    touched="?",  # by this trial
    unsaved="?",  # changed since the best routes were saved
)
POOLED = record(key="f8", stop="u4", was_absent="?")
ARCHIVED = record(key="u8", cost="i8", plan_cost="i8", kind="u4", size="u4")
SCORE = record(missing="i8", lost="i8", cost="i8")
RUN = record(
    # The problem.
    stops="i8",
    plain="?",  # one dimension, any vehicle, no move penalty
    timed="?",  # time can bind or cost something
    one_window="?",
    restricted="?",
    mixed="?",
    skipping="?",
    move_penalty="i8",
    load_unit="f8",
    cost_per_time="f8",
    # The settings that Python changes as the search goes on, called dials.
    opening="f8",  # the share of its cost that `anywhere` charges for a new route
    unit="f8",  # the cost of a typical leg
    temperature="f8",
    removed="f8",  # about how many stops a ruin takes out
    haste="f8",  # the charge expected for each stop still to be inserted, when deciding to give up
    focus="f8",  # the share of trials aimed at absent stops and broken routes
    inflation="f8",  # the rise in an absent stop's price at each trial, as a share of its worth
    step="f8",  # the factor by which the weights rise or fall; 0 keeps them as they are
    escalation="f8",  # the factor by which `strict` rises while a route breaks a rule
    tolerated_late="f8",  # the share of routes that may be late before the weight rises
    tolerated_heavy="f8",
    late_floor="f8",
    load_floor="f8",
    archiving="?",
    # The search.
    random="u8",
    late_weight="f8",
    load_weight="f8",
    used="i8",  # routes with stops
    late_routes="i8",
    heavy_routes="i8",
    centre="u4",  # the stop around which seeds are drawn
    barred="u4",  # the route that the stop in hand may not enter
    trials="i8",
    work="i8",  # in this slice, in units of an ordinary trial
    # How many entries of the pool and of each list are in use.
    pool="i8",
    members="i8",
    touched="i8",
    gaps="i8",
    idle="i8",
    troubled="i8",
)

NOW, BEST = range(2)
TRIAL, KEPT = range(2)
FROM, TO = range(2)
MEMBERS, TOUCHED, GAPS, IDLE, TROUBLED, SCRATCH = range(6)
"""The rows of `lists` hold the stops that this thread may move, the routes that the trial changed, the nodes
before the ruin's gaps, the head of one empty route of each kind, and the stops that are absent or on a
route that breaks a rule."""


UNUSED = np.zeros(0)


class State(NamedTuple):
    """One thread's problem, routes and scratch space."""

    run: Array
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
    """[stop, rank]: the stops most like it, itself first; `ABSENT` until they are needed."""
    links: Array
    """[stop, rank, (FROM, TO)]: its likeliest predecessors and successors, with each leg's cost and time."""
    nodes: Array
    kept_nodes: Array
    routes: Array
    kept_routes: Array
    spare: Array
    """[(TRIAL, KEPT), vehicle, further dimension]"""
    score: Array
    """[(NOW, BEST)]"""
    best: Array
    """[node]: the next node in the best routes."""
    pool: Array
    """The stops that the trial tries to insert."""
    lists: Array
    """[(MEMBERS, TOUCHED, ...), entry]"""
    keys: Array
    archive: Array
    """[slot]: a hash table of routes."""
    archived_stops: Array
    """[slot, position]: a route's stops and reloads."""

    # The rest serves the rules of real rounds. Under them, each matrix is [profile, place, place].
    usual: Array = UNUSED
    """The durations of legs that are not slow."""
    length: Array = UNUSED
    service: Array = UNUSED
    """[place]"""
    depots: Array = UNUSED
    """[vehicle, entry]: the places at which it may reload, among zeros."""
    amounts: Array = UNUSED
    """[node, dimension]"""
    holds: Array = UNUSED
    """[vehicle, dimension]"""
    unloaded: Array = UNUSED
    """[vehicle, stop]: the stop's goods are not on the vehicle's first trip."""
    breaks: Array = UNUSED
    """[vehicle, break]"""
    leads: Array = UNUSED
    """[vehicle, slow legs]"""
    paces: Array = UNUSED
    """[profile, (SLOW, USUAL), step]"""
    clocks: Array = UNUSED
    """[node, (AHEAD, BEHIND), breaks taken, (LATE, FEE, TIME...)]. The flat view serves to copy them."""
    flat_clocks: Array = UNUSED
    kept_clocks: Array = UNUSED
    arrivals: Array = UNUSED
    """One clock of scratch space."""
    loads: Array = UNUSED
    """[node, (AHEAD, BEHIND), dimension]"""
    flat_loads: Array = UNUSED
    kept_loads: Array = UNUSED
    offers: Array = UNUSED
    """[(TRIED, CHOSEN)]"""
    best_via: Array = UNUSED
    """[node]: the reload after it in the best routes."""
    best_lots: Array = UNUSED
    """[node]: its lots in the best routes."""
    bids: Array = UNUSED
    """What each route asks for a visit to the split order in hand."""
