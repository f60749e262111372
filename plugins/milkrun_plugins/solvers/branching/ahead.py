"""Lower bounds on what the rest of a route adds, by dynamic programming over sets (Held and Karp 1962)."""

import math
from typing import NamedTuple

import numpy as np

from milkrun_plugins.solvers.branching.arcs import COST, MEASURES
from milkrun_plugins.solvers.branching.clocks import TimeRules
from milkrun_plugins.solvers.branching.sets import Floats
from milkrun_plugins.solvers.network import Ints

_MOST_MOMENTS = 400


class Place(NamedTuple):
    """Where some partial routes stand, and what each has still to do."""

    reloads: Ints
    left: Ints
    node: Ints


class Ahead:
    """A table over the reloads still to make, the set of stops still to serve, and the present node.

    An entry holds the least that the rest can add of each measure. For each of some moments, it also holds
    the earliest return and the least cost, in which each tick up to the return is paid for. Times are rounded
    down to those moments, and breaks are left out, so no route does better than the table.
    """

    def __init__(self, clocks: TimeRules, size: int) -> None:
        """The table has as many moments as fit into about `size` numbers."""
        self.clocks, arcs = clocks, clocks.arcs
        shape = arcs.most_reloads + 1, arcs.sets.count, arcs.home + 1
        self._moments = int(np.clip(size // (2 * math.prod(shape)), 1, _MOST_MOMENTS))
        self._step = max(1, math.ceil((clocks.horizon - clocks.first) / self._moments))
        self._table = np.full((*shape, MEASURES + 2 * self._moments), math.inf)
        self._fill(*self._arcs())

    def measures(self, place: Place) -> Floats:
        """Return [route, measure]: the least that the rest of each route adds."""
        return self._table[(*place, slice(MEASURES))]

    def timed(self, place: Place, times: Floats) -> tuple[Floats, Floats]:
        """Return the least cost and the earliest return after services that start at [route, ...] times."""
        entries = np.ravel_multi_index((*place, 0), self._table.shape)[:, None, None] + self._column(times)
        return self._table.take(entries), self._table.take(entries + self._moments)

    def _column(self, times: Floats) -> Ints:
        moment = np.clip((times - self.clocks.first) / self._step + 1e-9, 0, self._moments - 1)
        return MEASURES + moment.astype(np.int64)

    def _arcs(self) -> tuple[Floats, Ints]:
        """Return [tail, head, column]: what an arc adds to a column, and the column that it leads to."""
        clocks, arcs = self.clocks, self.clocks.arcs
        tail, head = np.indices((arcs.home + 1, arcs.home + 1))[..., None]
        leave = clocks.first + self._step * np.arange(self._moments) + arcs.service[..., None]
        arrival = clocks.road.moment(clocks.road.progress(leave) + arcs.usual[..., None])
        if not arcs.problem.out[arcs.vehicle]:
            arrival = np.maximum(arrival, clocks.reopens[clocks.level[head]])
        opening, late = clocks.wait(arrival, tail, head)
        cost = arcs.adds[..., COST, None] + late
        back = np.where(cost < math.inf, arrival * (head == arcs.home), math.inf)
        cost[:, -1] += arcs.time_cost * arrival[:, -1]
        column, same = self._column(np.maximum(arrival, opening)), np.indices(arcs.adds.shape)[2]
        return np.dstack([arcs.adds, cost, back]), np.dstack([same, column, column + self._moments])

    def _fill(self, adds: Floats, leads_to: Ints) -> None:
        arcs, table = self.clocks.arcs, self._table
        problem, sets, vehicle = arcs.problem, arcs.sets, arcs.vehicle
        size, room = sets.holds.sum(axis=1), problem.room[vehicle].astype(np.float64)
        demand = sets.holds @ problem.demand[sets.stop]
        parks = problem.trips and problem.trips.parks[vehicle]
        collects = problem.pickups.amount[sets.stop].any(axis=1) if problem.pickups else [False] * arcs.sites
        table[0, 0] = adds[:, arcs.home]
        for reloads, layer in enumerate(table):
            for node in range(arcs.sites, arcs.home) if reloads else ():
                rows = np.flatnonzero(sets.reloadable)
                through = table[reloads - 1, rows, node][:, leads_to[:, node]] + adds[:, node]
                layer[rows] = np.minimum(layer[rows], through)
            fits = (demand <= (reloads + 1) * room).all(axis=1)
            layer[~fits] = math.inf
            for count in range(1, problem.stops + 1):
                level = np.flatnonzero(fits & (size == count))
                for site, able in enumerate(sets.next[level].T):
                    if len(rows := level[able]) and not (parks and not reloads and collects[site]):
                        through = layer[rows - sets.digit[site], site][:, leads_to[:, site]] + adds[:, site]
                        layer[rows] = np.minimum(layer[rows], through, out=through)
