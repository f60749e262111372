"""The fields that the rules add to the records of `state`, and the records of their own arrays."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.kernel import state
from milkrun_plugins.solvers.lns.kernel.state import record

NODE = record(
    state.NODE,
    via="u4",  # the place of the reload on the leg to the next node, or 0
    group="i4",
    lots="i8",  # a bit for each lot of a split order that this visit delivers
    demand="i8",  # their sum
    shunned="i8",  # the last insertion for which this leg proved dearer than it had looked
    # The route up to and including this node.
    elapsed="i8",  # service and planned travel, without waiting or breaks
    leave_by="i8",  # the latest departure that the windows allow
    fee="f8",  # the cost of lateness
    length="i8",
    driving="i8",
    visits="i4",
    trips="i4",  # those that count towards the limit
    reloads="i4",
    shipments="i4",  # those that are aboard and were collected on this route
    over_before="f8",  # the overload of the trips that have ended
    # This trip up to and including this node.
    due="i8",
    since="i8",  # the time elapsed since the trip began
    begin_by="i8",  # the latest beginning that the windows allow
    fresh="?",  # the next stop counts as a new trip
    # The rest of this trip, and of the route.
    last_trip="?",
    release="i8",  # this node's own included
    until="i8",  # the time that must elapse before the trip ends
    ends_from="i8",  # the earliest end that the windows allow
    over_after="f8",  # the overload of the later trips
)
TERMS = record(
    state.TERMS,
    release="i8",
    due="i8",
    late_after="i8",
    late_cost="i8",
    group="i4",
    lead="u4",  # the first visit to its split order, or else the node itself
    next_lot="u4",  # the stop of the next smaller lot, in a ring
    lot="i8",  # the demand of its own lot. A lead's `demand` is that of the whole order
    lots="i8",  # a bit for each lot of a lead's order
    partner="u4",  # the other end of its shipment
    shipment="i4",  # 1 where a shipment is collected, -1 where that one is put down, and else 0
)
ROUTE = record(
    state.ROUTE,
    # The vehicle. Most of these are explained by the rules of `Problem`.
    vehicle="u4",
    profile="u4",
    rate="i8",
    ready="i8",
    loading="i8",
    spent="i8",
    time_cost="i8",
    max_duration="i8",
    max_length="i8",
    max_driving="i8",
    max_stops="i8",
    most_trips="i8",
    breaks="i8",
    empty_first="?",
    begun="?",
    parks="?",
    laden="?",
    # Its route.
    earliest="i8",  # the earliest departure, after the first trip's releases
    carried="f8",  # the overload if all its demands were on one trip
    warp="i8",  # the part of `late` that comes from windows, due times and breaks
    fee="i8",  # the part of `cost` that comes from time and lateness
    back="f8",  # the earliest return
    duration="f8",
    idle="f8",  # the part of the duration that a longer route could use up
)
RUN = record(
    state.RUN,
    # Which rules the problem uses.
    labelled="?",  # any but profiles and rates, which need no labels
    one_clock="?",  # neither breaks nor slow legs
    trips="?",
    flows="?",  # the load on a leg does not follow from the sum of the demands
    dated="?",  # releases or due times
    limited="?",
    lengths="?",
    hours="?",
    traffic="?",
    late_costs="?",
    simple_pace="?",  # neither traffic nor slow legs
    steady="?",  # the latest departure is always the best
    quickest="f8",  # the least factor of the traffic, and at most 1
    no_road="i8",  # a longer arc is forbidden
    unloaded="i8",  # the dimension that counts stops whose goods are not on the first trip, or -1
    balance="f8",
    least_longest="f8",
    # The search.
    longest="f8",  # of the routes' durations
    kept_longest="f8",
    slots="u4",  # the number of the first scratch node
    insertion="i8",  # counts the insertions
    bids="i8",
    thorough="?",  # no leg is ruled out by its direct times
)

EMPTY, RELOAD, ONE, TWO, DROP, MEET, SLOTS = range(7)
"""Scratch nodes follow the real ones, and hold labels of routes that are only imagined."""
AHEAD, BEHIND = range(2)
"""A node's label of the route up to it is extended ahead, and the label of the rest is extended behind."""
LATE, FEE, TIME = range(3)
"""A clock holds the lateness, its cost, and then a time for each number of slow legs."""
SLOW, USUAL = range(2)
TRIED, CHOSEN = range(2)

LOAD = record(delivers="i8", change="i8", rise="i8")
"""Some consecutive stops: their demands, the change of the load over them, and its greatest rise."""
HOLD = record(room="i8", aboard="i8", first="i8", later="i8", last="i8", unit="f8")
"""`aboard` is -1 unless the first load is fixed. The next three limit what such a trip may deliver."""
BREAK = record(opens="i8", closes="i8", duration="i8", excused_by="i8")
PACE = record(begins="f8", factor="f8", progress="f8")
"""`progress` is the amount of normal driving that fits between time 0 and `begins`."""
BID = record(charge="f8", rate="f8", room="i8", vehicle="u4", before="u4")
"""A route's cheapest leg for a split order, how much of the order fits, and the charge for each unit."""
OFFER = record(via_before="u4", via_after="u4", drop_after="u4")
"""The reloads around an inserted stop or shipment, and the node that its drop follows."""
