"""Lists a stop's neighbours in space and time when they are first needed, so that a search starts at once."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import inlined, part
from milkrun_plugins.solvers.lns.kernel.state import FROM, NEVER, RULES, SCRATCH, TO, Array, State, unsigned

_LATENESS = 5.0
_WAITING = 0.05
_ALIKE = 2


@inlined
def _least(s: State, first: int, second: int) -> tuple[int, int]:
    """Return the least cost and the least time of a leg, on the roads of any vehicle."""
    if RULES:
        cost, time = s.cost[0, first, second], s.usual[0, first, second]
        for profile in range(1, len(s.cost)):
            cost, time = min(cost, s.cost[profile, first, second]), min(time, s.usual[profile, first, second])
        return cost, int(time * s.run[0].quickest)
    return s.cost[first, second], s.duration[first, second]


@inlined
def _remoteness(s: State, first: int, second: int) -> float:
    """Return a leg's cost, with a charge for the lateness or the wait that it forces."""
    a, b, rate = s.terms[first], s.terms[second], s.run[0].cost_per_time
    cost, time = _least(s, first, second)
    late, wait = max(a.opens + time - b.closes, 0), max(b.opens - time - a.closes, 0)
    return float(cost + rate * (_LATENESS * late + _WAITING * wait))


@part
def _rank(keys: Array, first: int, ranked: Array, count: int) -> None:
    """Fill `ranked` with the `count` stops of least key, in order. Ties go to those numbered near `first`."""
    held, worst, stops = 0, NEVER * 2, len(keys)
    for step in range(stops):
        stop = first + (step + 1) // 2 * (1 if step & 1 else -1)
        stop += stops if stop < 0 else -stops if stop >= stops else 0
        key = keys[unsigned(stop)]
        if key >= worst:
            continue
        held = min(held + 1, count)
        slot = held - 1
        while slot > 0 and keys[ranked[unsigned(slot - 1)]] > key:
            ranked[unsigned(slot)] = ranked[unsigned(slot - 1)]
            slot -= 1
        ranked[slot] = stop
        if held == count:
            worst = keys[ranked[count - 1]]


@part
def list_neighbours(s: State, stop: int) -> None:
    """Fill in `near` and `links` for one stop."""
    run, ranked, links = s.run[0], s.lists[SCRATCH], s.links.shape[1]
    for other in range(run.stops):
        if RULES and s.terms[other].lead != other:
            s.keys[FROM, other] = s.keys[TO, other] = s.keys[_ALIKE, other] = NEVER
            continue
        s.keys[FROM, other] = _remoteness(s, unsigned(other), stop)
        s.keys[TO, other] = _remoteness(s, stop, unsigned(other))
        s.keys[_ALIKE, other] = min(s.keys[FROM, other], s.keys[TO, other])
    s.keys[FROM, stop], s.keys[TO, stop], s.keys[_ALIKE, stop] = NEVER, NEVER, -NEVER
    _rank(s.keys[_ALIKE], stop, s.near[stop], s.near.shape[1])
    for side in range(2 if links else 0):
        _rank(s.keys[side], stop, ranked, links)
        for rank in range(links):
            link, end = s.links[stop, rank, side], ranked[rank]
            first, second = (stop, end) if side == TO else (end, stop)
            link.stop = end
            link.cost, link.time = _least(s, first, second)
    run.work += 2 + run.stops // 200


@inlined
def know_neighbours(s: State, stop: int) -> None:
    """Make sure that a stop's neighbours are listed."""
    if s.near[stop, 0] != stop:
        list_neighbours(s, stop)
