"""Lists, with arrays, the ways in which a stop or a shipment may fit into a table of gaps.

These tests are quick and lenient. They leave only a few ways for the verifier to judge.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from milkrun_core.engine.insertion.gaps import COST, WORK, Floats, Gaps
from milkrun_core.engine.problem import Flags, Ints, Problem

NONE = -1
_MOST_PAIRS = 50_000


class Detours(NamedTuple):
    """Each entry visits the first stop in the gap `row`, and the last stop in the gap `last_row`."""

    row: Ints
    last_row: Ints
    before: Ints
    """The node of a new reload before the stops, or `NONE`."""
    after: Ints
    """The node of a new reload after them, or `NONE`."""
    arrive: Floats
    """The earliest arrival at the first stop."""
    latest: Floats
    """The latest start at the last stop that keeps the rest of the route on time."""
    added: Floats
    """[measure, entry]"""

    def take(self, entries: Any) -> "Detours":
        """Return only these entries."""
        return Detours._make(column[..., entries] for column in self)


def with_room(gaps: Gaps, stops: tuple[int, ...]) -> Detours:
    """List the ways to visit the stops one after the other that keep every rule but their own windows."""
    ways = [_through(gaps, stops, *way) for way in _reloads(gaps)]
    return _within_limits(gaps, _joined(ways))


def on_time(gaps: Gaps, stops: tuple[int, ...]) -> Detours:
    """List the ways that also keep the windows. The ends of a shipment may then lie in different gaps."""
    ways = with_room(gaps, stops)
    start = first_start(gaps.problem, stops[0], ways.arrive)
    if len(stops) == 1:
        return ways.take(start <= ways.latest)
    start += gaps.arcs(gaps.numbers(ways.row)[0], *stops)[WORK]
    together = ways.take(first_start(gaps.problem, stops[1], start) <= ways.latest)
    return _joined([together, _within_limits(gaps, _apart(gaps, *stops))])


def first_start(problem: Problem, stop: int, arrive: Floats) -> Floats:
    """Return when service can start after each arrival. It is infinite after the last window."""
    window = problem.closes[stop].searchsorted(arrive - 1e-6)
    start: Floats = np.maximum(arrive - 1e-6, np.append(problem.opens[stop], math.inf)[window])
    return start


def _joined(parts: list[Detours]) -> Detours:
    return Detours(*(np.concatenate(columns, axis=-1) for columns in zip(*parts, strict=True)))


def _within_limits(gaps: Gaps, ways: Detours) -> Detours:
    return ways.take((ways.added <= gaps.spare[:, gaps.numbers(ways.row)[0]]).all(axis=0))


def _reloads(gaps: Gaps) -> Iterator[tuple[Ints, int, int]]:
    """Yield gaps with the reloads that may be added in them. A reload is added only at an end of a trip."""
    problem, (vehicle, position, tail, head, _) = gaps.problem, gaps.numbers()
    yield np.arange(len(vehicle)), NONE, NONE
    if (trips := problem.trips) is None:
        return
    rows = np.flatnonzero((tail >= problem.stops) | (head >= problem.stops))
    vehicle, position, tail, head = vehicle[rows], position[rows], tail[rows], head[rows]
    before = (tail < problem.stops) | ((position == 0) & trips.empty_first[vehicle])
    before &= (head >= problem.stops) | (gaps["pinned"][rows] == 0)
    after = (head < problem.stops) | ((head == problem.end[vehicle]) & trips.parks[vehicle])
    for node in np.flatnonzero(trips.reloads.any(axis=0)).tolist():
        allowed = trips.reloads[vehicle, node]
        for able, nodes in ((before, (node, NONE)), (after, (NONE, node)), (before & after, (node, node))):
            if len(chosen := rows[allowed & able]):
                yield chosen, *nodes


def _through(gaps: Gaps, stops: tuple[int, ...], rows: Ints, before: int, after: int) -> Detours:
    """Describe the detour from each gap through a new reload, the stops and another new reload."""
    problem = gaps.problem
    vehicle, _, tail, head, trip = gaps.numbers(rows)
    alone = ((tail >= problem.stops) | (before != NONE)) & ((head >= problem.stops) | (after != NONE))
    able = _has_room(gaps, stops, rows, alone, before, after) & _has_trip(gaps, rows, before, after)
    if problem.allowed is not None:
        able &= np.all(problem.allowed[:, stops], axis=1)[vehicle]
    release: Any = problem.releases.time[list(stops)].max() if problem.releases else 0
    due: Any = problem.dues.time[list(stops)].min() if problem.dues else math.inf
    if problem.releases or problem.dues:
        able &= alone | (
            ((release <= gaps["loads_by"][rows]) | (before != NONE)) & (gaps["ends_at"][rows] <= due)
        )
    rows, alone, vehicle, tail, head, trip = (
        column[able] for column in (rows, alone, vehicle, tail, head, trip)
    )
    nodes = [tail, *(node for node in (before, *stops, after) if node != NONE), head]
    arcs = [gaps.arcs(vehicle, *arc) for arc in pairwise(nodes)]
    added = sum(arcs) - (saved := gaps.arcs(vehicle, tail, head))
    idle = (tail == problem.start[vehicle]) & (head == problem.end[vehicle]) & ~problem.out[vehicle]
    added[COST] += idle * (saved[COST] + problem.fixed_cost[vehicle])
    for present in problem.present[list(stops)]:
        added[COST] += problem.move_penalty * ((present >= 0) & (vehicle != present))
    leave, back = gaps["earliest"][rows], gaps["latest"][rows]
    release = np.maximum(release, gaps["release"][rows] * ~alone)
    if before != NONE:
        leave = np.maximum(leave + arcs.pop(0)[WORK], release)
    elif problem.releases:
        leave = np.where(
            problem.out[vehicle] & (trip == 0), leave, np.maximum(leave, release + gaps["since"][rows])
        )
    due = np.minimum(due, np.where(alone & (before != NONE), math.inf, gaps["due"][rows]))
    back = (
        np.minimum(back - arcs.pop()[WORK], due)
        if after != NONE
        else np.minimum(back, due - gaps["until"][rows])
    )
    reloads = np.full_like(rows, before), np.full_like(rows, after)
    return Detours(rows, rows, *reloads, leave + arcs[0][WORK], back - arcs[-1][WORK], added)


def _has_trip(gaps: Gaps, rows: Ints, before: int, after: int) -> Flags:
    """Tell for each gap whether the vehicle may make as many trips as it then would."""
    problem, (vehicle, _, tail, head, trip) = gaps.problem, gaps.numbers(rows)
    if (trips := problem.trips) is None:
        return np.ones(len(rows), dtype=np.bool_)
    counts, left, right = ~(trips.begun[vehicle] & (trip == 0)), tail < problem.stops, head < problem.stops
    made = gaps.trips[vehicle] - (counts & (left | right)) + (right & (after != NONE))
    made += 1 + (counts & left) if before != NONE else counts
    enough: Flags = made <= trips.most[vehicle]
    return enough


def _has_room(gaps: Gaps, stops: tuple[int, ...], rows: Ints, alone: Flags, before: int, after: int) -> Flags:
    """Tell for each gap whether its trip can carry the goods of the stops."""
    problem, (vehicle, _, _, _, trip), stop = gaps.problem, gaps.numbers(rows), stops[0]
    loaded = problem.loaded
    was_fixed = (trip == 0) & (loaded.fixed[vehicle] if loaded else False)
    fixed = was_fixed & (before == NONE)
    emptied, whole = ~fixed & (alone | was_fixed), problem.room[vehicle].T
    able = np.ones(len(rows), dtype=np.bool_)
    demand = problem.demand[stop, :, None]
    needs = {"room_before": demand}
    if problem.pickups and (pickup := problem.pickups.amount[stop, :, None]).any():
        needs["room_after"] = pickup - demand * fixed
        if problem.trips and after == NONE:
            able &= ~problem.trips.parks[vehicle] | (gaps["is_last"][rows] == 0)
    if (shipments := problem.shipments) and stop in shipments._ends:
        number, sign = shipments._ends[stop]
        needs["room_here"] = shipments.amount[number, :, None] * sign
        if shipments.collect[number] < 0:
            able &= (trip == 0) & (before == NONE)
    for name, need in needs.items():
        able &= (need <= np.where(emptied, whole, gaps[name][:, rows])).all(axis=0)
    if loaded:
        able &= np.where(
            fixed, np.all(loaded.first[:, stops], axis=1)[vehicle], loaded.later[list(stops)].all()
        )
    return able


def _apart(gaps: Gaps, collect: int, drop: int) -> Detours:
    """Pair the cheapest gaps for a shipment's first end with the later gaps of their trips."""
    problem, (_, _, tail, _, _) = gaps.problem, gaps.numbers()
    assert problem.shipments
    first, last = (_through(gaps, (stop,), np.arange(len(tail)), NONE, NONE) for stop in (collect, drop))
    first = first.take(first_start(problem, collect, first.arrive) <= first.latest)
    first = first.take(np.argsort(first.added[COST], kind="stable"))
    last = last.take(first_start(problem, drop, last.arrive) <= last.latest)
    amount = problem.shipments.amount[problem.shipments._ends[collect][0], :, None]
    # A stretch is a run of gaps on one trip, all of which have room for the shipment.
    stretch = np.cumsum((tail >= problem.stops) | (gaps["room_here"] < amount).any(axis=0))
    low = last.row.searchsorted(first.row, side="right")
    sizes = stretch[last.row].searchsorted(stretch[first.row], side="right") - low
    sizes[sizes.cumsum() > _MOST_PAIRS] = 0
    one = np.repeat(np.arange(len(sizes)), sizes)
    other = low[one] + np.arange(len(one)) - (sizes.cumsum() - sizes)[one]
    vehicle, _, _, head, _ = gaps.numbers(first.row)
    onward = first_start(problem, collect, first.arrive) + gaps.arcs(vehicle, collect, head)[WORK]
    vehicle, _, tail, _, _ = gaps.numbers(last.row)
    inward = gaps["since"][last.row] + gaps.arcs(vehicle, tail, drop)[WORK]
    arrive = (onward - gaps["since"].take(first.row + 1, mode="clip"))[one] + inward[other]
    fits = first_start(problem, drop, arrive) <= last.latest[other]
    first, last = first.take(one[fits]), last.take(other[fits])
    return first._replace(last_row=last.row, latest=last.latest, added=first.added + last.added)
