"""Exchange the tails of two routes where the ruin has cut them, which insertion alone seldom achieves."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.jit import below, inlined, part, uniform
from milkrun_plugins.solvers.lns.routes import carry, join, retime, touch
from milkrun_plugins.solvers.lns.state import GAPS, IDLE, State


@inlined
def _can_take(s: State, cut: int, other: int) -> bool:
    """Whether the route of `cut` can reach in time, and may serve, the stops that follow `other`."""
    node, stops = s.nodes[cut], s.run[0].stops
    index = s.nodes[other].next
    if index < stops and node.start + s.duration[node.place, index] > s.nodes[index].latest:
        return False
    while s.run[0].restricted and index < stops:
        if not s.allowed[node.route, index]:
            return False
        index = s.nodes[index].next
    return True


@inlined
def _hand_over(s: State, cut: int, first: int, giver: int) -> None:
    """Put the stops from `first` to the end of the route of `giver` after `cut`."""
    taker = s.nodes[cut].route
    route, last, index = s.routes[taker], cut, first
    while index < s.run[0].stops:
        node = s.nodes[index]
        carry(s, giver, index, -1)
        carry(s, taker, index, 1)
        s.routes[giver].cost -= node.leg_cost
        route.cost += node.leg_cost
        node.route = taker
        last, index = index, node.next
    if last != cut:
        join(s, route, cut, first)
    join(s, route, last, route.tail)
    retime(s, route, cut, route.tail)


@part
def exchange_tails(s: State) -> None:
    """Cross two of the ruined routes at their gaps, or one with an idle vehicle, if the times allow it."""
    run = s.run[0]
    one, other = s.lists[GAPS, 0], s.lists[GAPS, run.gaps - 1 - below(s, run.gaps - 1)]
    if run.idle and uniform(s) < s.knob[0].a:
        other = s.lists[IDLE, below(s, run.idle)]
        s.lists[GAPS, run.gaps] = other
        run.gaps += 1
    if s.nodes[one].route == s.nodes[other].route:
        return
    if not (_can_take(s, one, other) and _can_take(s, other, one)):
        return
    touch(s, s.nodes[other].route)
    first, second = s.nodes[other].next, s.nodes[one].next
    for _ in range(2):
        _hand_over(s, one, first, s.nodes[other].route)
        one, other, first = other, one, second
