"""The cost and time of a leg, and the window that a vehicle meets at its end."""

from __future__ import annotations

from typing import TypeVar

from milkrun_plugins.solvers.lns.compiling.jit import inlined
from milkrun_plugins.solvers.lns.kernel.state import NO_LEG, RULES, Record, State

Time = TypeVar("Time", int, float)


@inlined
def arc_cost(s: State, route: Record, here: int, there: int) -> int:
    """Return what it costs this vehicle to drive between two places."""
    if RULES:
        return int(route.rate * s.cost[route.profile, here, there])
    return int(s.cost[here, there])


@inlined
def arc_time(s: State, route: Record, here: int, there: int) -> int:
    """Return the service at one place plus this vehicle's planned time to the other, before any traffic.

    Where time cannot matter it is 0, so that the matrix stays unread and no change runs along a route.
    """
    run = s.run[0]
    if RULES:
        return int(s.duration[route.profile, here, there]) if run.timed or run.limited else 0
    return int(s.duration[here, there]) if run.timed else 0


@inlined
def least_time(s: State, route: Record, here: int, there: int) -> int:
    """Return a floor on `arc_time` that holds in any traffic and on a leg that is not slow."""
    if RULES:
        time = s.usual[route.profile, here, there] if s.run[0].timed else 0
        return int(time * s.run[0].quickest) if s.run[0].traffic else int(time)
    return arc_time(s, route, here, there)


@inlined
def path_cost(s: State, route: Record, here: int, via: int, there: int) -> int:
    """Return the cost of a leg that passes the reload `via`, or none if that is 0."""
    if via:
        return arc_cost(s, route, here, via) + arc_cost(s, route, via, there)
    return arc_cost(s, route, here, there)


@inlined
def join(s: State, route: Record, first: int, second: int) -> None:
    """Make `second` follow `first`, in place of the leg that `first` had."""
    a, b = s.nodes[first], s.nodes[second]
    a.next, b.previous = second, first
    route.cost -= a.leg_cost
    a.leg_cost, a.leg_time = arc_cost(s, route, a.place, b.place), arc_time(s, route, a.place, b.place)
    if RULES and a.via:
        a.leg_cost = path_cost(s, route, a.place, a.via, b.place)
    if first == route.head and second == route.tail and not route.out:
        # An idle vehicle is never late, and its leg refunds the fixed cost, which the first stop then pays.
        a.leg_cost, a.leg_time = -route.fixed_cost, NO_LEG
    route.cost += a.leg_cost


@inlined
def opening(s: State, node: int, arrival: float) -> int:
    """Return the opening of the first window that has not closed, or else of the last."""
    if s.run[0].one_window:
        return int(s.terms[node].opens)
    window = 0
    while window + 1 < s.windows.shape[1] and arrival > s.windows[node, window, 1]:
        window += 1
    return int(s.windows[node, window, 0])


@inlined
def earliest_start(s: State, node: int, arrival: int) -> tuple[int, int]:
    """Return when service begins, and by how much the arrival misses the last window."""
    closes = s.terms[node].closes
    return min(max(arrival, opening(s, node, arrival)), closes), max(arrival - closes, 0)


@inlined
def latest_start(s: State, node: int, limit: Time) -> tuple[Time, Time]:
    """Return the last moment in a window up to `limit`, and by how much `limit` misses the first window."""
    terms = s.terms[node]
    closes = terms.closes
    if not s.run[0].one_window:
        window = s.windows.shape[1] - 1
        while window > 0 and limit < s.windows[node, window, 0]:
            window -= 1
        closes = s.windows[node, window, 1]
    return max(min(limit, closes), terms.opens), max(terms.opens - limit, 0)
