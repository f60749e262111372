"""Lists the cheapest route over every set of stops that some vehicle can serve.

A label is a partial route. All labels of one length are extended at once, as arrays. Of those with the
same origin, stops and last stop, only the ones that no other beats in both cost and time are kept.
"""

from __future__ import annotations

import time
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from milkrun_core.plugin import Budget
from milkrun_plugins.solvers.labelling.columns import ColumnPool, Finished
from milkrun_plugins.solvers.network import Flags, Ints, SiteNetwork

_CHUNK = 4096


class Labels(NamedTuple):
    """A table of partial routes, with one in each row."""

    origin: Ints
    code: Ints
    """The origin and the lots served at each site, as the digits of one number."""
    last: Ints
    clock: Ints
    cost: Ints
    parent: Ints
    """Its row among the labels that are one stop shorter."""

    def take(self, rows: Ints | Flags) -> Labels:
        """Return the labels in these rows."""
        return Labels(*(column[rows] for column in self))


class Origins:
    """Kinds of vehicle that drive alike share their labels, whatever they hold or cost."""

    def __init__(self, network: SiteNetwork) -> None:
        self.network = network
        ways = np.hstack([network.first_arrival, network.first_cost, network.last_start, network.last_cost])
        seen: dict[bytes, int] = {}
        self.of_kind = np.array([seen.setdefault(way.tobytes(), len(seen)) for way in ways])
        members = [np.flatnonzero(self.of_kind == origin) for origin in range(len(seen))]
        first = [kinds[0] for kinds in members]
        self.count = len(members)
        # Rows beyond the sites stand for the origins themselves.
        self.duration = np.vstack([network.duration, network.first_arrival[first]])
        self.cost = np.vstack([network.cost, network.first_cost[first]])
        self.last_start, self.last_cost = network.last_start[first], network.last_cost[first]
        self.latest = np.array([network.latest[kinds].max(axis=0) for kinds in members])
        self.room = np.array([network.room[kinds].max(axis=0) for kinds in members])
        alone = network.serves & network.required & (network.count @ network.serves == 1)
        self.must_serve = alone[first] & (np.bincount(self.of_kind) == 1)[:, None]
        """[origin, site]: its one vehicle has to serve the site, as no other can."""
        self.digit = np.cumprod([1, *(network.need + 1)])


def list_routes(network: SiteNetwork, budget: Budget, width: int, *, beam: bool) -> ColumnPool | None:
    """List every route that may be part of the best answer, or return None if time runs out.

    If more than `width` labels have one length, a `beam` keeps the most promising. Otherwise it gives up.
    """
    origins = Origins(network)
    each, zeros = np.arange(origins.count), np.zeros(origins.count, dtype=np.int64)
    labels = Labels(each, each * origins.digit[-1], network.sites + each, zeros, zeros, zeros)
    served = np.zeros((origins.count, network.sites), dtype=np.uint8)
    load = np.zeros((origins.count, network.demand.shape[1]), dtype=np.int64)
    trail, finished, complete = [], [], True
    while len(labels.code):
        began, parts, count = time.monotonic(), [], 0
        for first in range(0, len(labels.code), _CHUNK):
            # Labels that can dominate each other have parents with one code, and those are adjacent.
            parts.append(_undominated(network, _extended(origins, labels, served, load, first)))
            count += len(parts[-1].code)
            # What is still to be done with these labels cannot be interrupted, and may take as long again.
            if budget.remaining() <= time.monotonic() - began or (count > width and not beam):
                return None
        labels = Labels(*map(np.concatenate, zip(*parts, strict=True))) if len(parts) > 1 else parts[0]
        if count > width:
            labels, complete = labels.take(_promising(network, labels, served, width)), False
        if len(parts) > 1 or count > width:
            labels = labels.take(np.argsort(labels.code))
        served, load = served[labels.parent], load[labels.parent] + network.demand[labels.last]
        served[np.arange(len(served)), labels.last] += 1
        if origins.must_serve.any():
            missed = labels.clock[:, None] + network.shortest[labels.last] > origins.latest[labels.origin]
            keep = ~(missed & origins.must_serve[labels.origin] & (served < network.need)).any(axis=1)
            labels, served, load = labels.take(keep), served[keep], load[keep]
        trail.append((labels.last, labels.parent))
        rows, cost = _driven_home(origins, labels)
        length = np.full(len(rows), len(trail))
        finished.append((labels.origin[rows], served[rows], load[rows], cost, length, rows))
    routes = Finished(*map(np.concatenate, zip(*finished, strict=True)))
    return ColumnPool(network, origins.of_kind, routes, trail, width, complete=complete)


def _extended(origins: Origins, labels: Labels, served: NDArray[np.uint8], load: Ints, first: int) -> Labels:
    """Extend each label of one chunk by every site that it can still serve."""
    rows = slice(first, first + _CHUNK)
    network, origin = origins.network, labels.origin[rows]
    arrive = labels.clock[rows, None] + origins.duration[labels.last[rows]]
    possible = (served[rows] < network.need) & (arrive <= origins.latest[origin])
    for spare, demand in zip((origins.room[origin] - load[rows]).T, network.demand.T, strict=True):
        possible &= demand <= spare[:, None]
    parent, site = np.nonzero(possible)
    parent += first
    return Labels(
        labels.origin[parent],
        labels.code[parent] + origins.digit[site],
        site,
        network.start_at(site, arrive[possible]),
        labels.cost[parent] + origins.cost[labels.last[parent], site],
        parent,
    )


def _undominated(network: SiteNetwork, labels: Labels) -> Labels:
    """Keep, sorted by code, the labels that are earlier than all cheaper ones with their code and site."""
    if not len(state := labels.code * network.sites + labels.last):
        return labels
    order = np.argsort(state)
    run = np.cumsum(_firsts(state[order]))
    cost, clock = _small(labels.cost[order]), _small(labels.clock[order])
    by_cost = np.argsort(run * (cost.max() + 1) + cost)
    # Each run lies wholly below the one before, so one running minimum serves them all.
    record = np.minimum.accumulate(clock[by_cost] - run * (clock.max() + 1))
    return labels.take(order[by_cost[_firsts(record)]])


def _promising(network: SiteNetwork, labels: Labels, served_before: NDArray[np.uint8], width: int) -> Ints:
    """Choose the rows whose cost is least above that of the cheapest arcs into their stops."""
    cheapest = network.cheapest_entries()
    due = np.einsum("ij,j->i", served_before > 0, cheapest)[labels.parent]
    due += cheapest[labels.last] * (served_before[labels.parent, labels.last] == 0)
    return np.argpartition(labels.cost - due, width)[:width]


def _driven_home(origins: Origins, labels: Labels) -> tuple[Ints, Ints]:
    """Return for each set of stops the label that reaches the end most cheaply, and its cost."""
    rows = np.flatnonzero(labels.clock <= origins.last_start[labels.origin, labels.last])
    cost = labels.cost[rows] + origins.last_cost[labels.origin[rows], labels.last[rows]]
    firsts = _firsts(labels.code[rows])
    run = np.cumsum(firsts) - 1
    least = np.flatnonzero(cost == np.minimum.reduceat(cost, np.flatnonzero(firsts))[run])
    least = least[_firsts(run[least])]
    return rows[least], cost[least]


def _firsts(values: Ints) -> Flags:
    """Mark the first value of each run of equal values."""
    firsts = np.ones(len(values), dtype=np.bool_)
    np.not_equal(values[1:], values[:-1], out=firsts[1:])
    return firsts


def _small(values: Ints) -> Ints:
    """Map the values, keeping their order, to numbers that can be multiplied by their count."""
    values = values - values.min()
    return values if int(values.max()) * len(values) < 2**61 else np.unique(values, return_inverse=True)[1]
