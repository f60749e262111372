"""Whole routes, priced for each kind of vehicle that can drive them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from milkrun_plugins.solvers.network import Ints, SiteNetwork

_MOST = 600_000
_MOST_FOR_A_WIDTH = 12


class Finished(NamedTuple):
    """Labels that have been extended to the vehicle's end. Each row is one route."""

    origin: Ints
    served: NDArray[np.uint8]
    """[route, site]: the number of lots served."""
    load: Ints
    cost: Ints
    length: Ints
    label: Ints
    """Its row among the labels of its length."""


class ColumnPool:
    """Each column has a `kind`, the lots `served` and a `cost`. If there are too many, the dearest go."""

    def __init__(
        self,
        network: SiteNetwork,
        origin_of_kind: Ints,
        routes: Finished,
        trail: list[tuple[Ints, Ints]],
        width: int,
        *,
        complete: bool,
    ) -> None:
        """`trail` holds, for each length, the last site and the parent of each label."""
        self.complete = complete
        """True if every route that may be part of the best answer is among the columns."""
        self._routes, self._trail = routes, trail
        most = min(_MOST, _MOST_FOR_A_WIDTH * width) // network.kinds + 1
        chosen, costs = [], []
        for kind, origin in enumerate(origin_of_kind):
            fits = (routes.origin == origin) & (routes.load <= network.room[kind]).all(axis=1)
            rows = np.flatnonzero(fits & ~routes.served[:, ~network.serves[kind]].any(axis=1))
            cost = routes.cost[rows] + network.fixed_cost[kind]
            if network.penalty[kind].any():
                cost += np.einsum("ij,j->i", routes.served[rows], network.penalty[kind])
            if len(rows) > most:
                due = np.einsum("ij,j->i", routes.served[rows] > 0, network.cheapest_entries())
                kept = np.argpartition(cost - due, most)[:most]
                rows, cost, self.complete = rows[kept], cost[kept], False
            chosen.append(rows)
            costs.append(cost)
        self._rows, self.cost = np.concatenate(chosen), np.concatenate(costs)
        self.kind = np.repeat(np.arange(network.kinds), [len(rows) for rows in chosen])
        self.served = routes.served[self._rows]

    def sites(self, column: int) -> list[int]:
        """Return the sites of one column's route, in order."""
        row = self._rows[column]
        label, sites = self._routes.label[row], []
        for last, parent in reversed(self._trail[: self._routes.length[row]]):
            sites.append(int(last[label]))
            label = parent[label]
        return sites[::-1]
