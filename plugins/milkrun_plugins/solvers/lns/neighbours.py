"""Each stop's neighbours in space and time, found when first needed so that a short search starts at once."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.jit import inlined, part
from milkrun_plugins.solvers.lns.state import SCRATCH, Array, State


@inlined
def _remoteness(s: State, first: int, second: int, w: float) -> float:
    """The cost of a leg, plus the wait and the lateness that it cannot avoid (after Vidal et al. 2013)."""
    a, b, time = s.terms[first], s.terms[second], s.duration[first, second]
    wait, late = max(b.opens - time - a.closes, 0), max(a.opens + time - b.closes, 0)
    return float(s.cost[first, second] + s.run[0].cost_per_time * (w * wait + 5.0 * late))


@part
def _rank(keys: Array, stops: int, ranked: Array, count: int) -> None:
    """Fill `ranked` with the `count` stops of least key, in order."""
    held = 0
    for stop in range(stops):
        key = keys[stop]
        if held == count and key >= keys[ranked[held - 1]]:
            continue
        held = min(held + 1, count)
        slot = held - 1
        while slot > 0 and keys[ranked[slot - 1]] > key:
            ranked[slot] = ranked[slot - 1]
            slot -= 1
        ranked[slot] = stop


@part
def list_neighbours(s: State, stop: int) -> None:
    """Fill in `near` and `links` for one stop."""
    run, ranked, k = s.run[0], s.lists[SCRATCH], s.knob[0]
    for other in range(run.stops):
        s.keys[0, other], s.keys[1, other] = _remoteness(s, other, stop, k.wait), _remoteness(s, stop, other, k.wait)
        s.keys[2, other] = min(_remoteness(s, other, stop, k.nearwait), _remoteness(s, stop, other, k.nearwait))
    s.keys[0, stop], s.keys[1, stop], s.keys[2, stop] = 1e300, 1e300, -1e300
    _rank(s.keys[2], run.stops, s.near[stop], s.near.shape[1])
    for side in range(2 if s.links.shape[2] else 0):
        _rank(s.keys[side], run.stops, ranked, s.links.shape[2])
        for rank in range(s.links.shape[2]):
            link, other = s.links[stop, side, rank], ranked[rank]
            first, second = (stop + 0, other + 0) if side else (other + 0, stop + 0)
            link.stop, link.cost, link.time = other, s.cost[first, second], s.duration[first, second]
    s.terms[stop].listed = True
    run.work += 1 + run.stops // 200
