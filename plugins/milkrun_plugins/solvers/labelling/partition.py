"""Chooses a route for each vehicle so that every stop is served once, or given up, at the least cost.

It is an exact cover. The rows are the kinds of vehicle and the sites. The columns are the routes, an
idle vehicle of each kind, and each optional bundle given up, whose prize outweighs any cost.
"""

import math

import numpy as np
from numpy.typing import NDArray

from milkrun_core.plugin import Budget
from milkrun_plugins.solvers.incumbent import Incumbent
from milkrun_plugins.solvers.labelling.columns import ColumnPool
from milkrun_plugins.solvers.labelling.cover import CoverSearch
from milkrun_plugins.solvers.labelling.prices import reduced_costs
from milkrun_plugins.solvers.network import Ints, SiteNetwork

_FIRST_COLUMNS = 150
_MOST_USES = 255


class Partition:
    """A cover's value is its cost, plus `weight` for each `unit` of prize that it gives up."""

    def __init__(self, network: SiteNetwork, columns: ColumnPool, best: Incumbent, budget: Budget) -> None:
        self.network, self.columns, self.best, self.budget = network, columns, best, budget
        self.unit = math.gcd(*(bundle.prize for bundle in network.bundles)) or 1
        self.dearest = network.ceiling()
        # Any weight above the dearest cost ranks covers rightly; a greater one tells more about the prize.
        self.weight = 16 * self.dearest
        self.ceiling = self.weight * ((network.whole_prize - network.sure_prize) // self.unit) + self.dearest
        self._steps = math.inf if budget.iterations is None else 20_000 + 10 * budget.iterations

    def solve(self) -> None:
        """Improve on the incumbent. The result is a proof only if the columns are complete."""
        if self.ceiling >= 2**58:
            self.best.message = "prizes and costs are too large to be weighed together"
        else:
            self.best.proved = self._search(None) and self.columns.complete

    def _given_up(self) -> int | None:
        """Return the units of prize that the incumbent gives up, or None if it has no routes."""
        verdict = self.best.verdict
        return (self.network.whole_prize - verdict.prize) // self.unit if verdict else None

    def _search(self, given_up: int | None) -> bool:
        """Try ever more columns, least excess first. Return True once no other can improve the cover."""
        best, budget = self.best, self.budget
        uses, cost, need = self._table(given_up)
        if not uses.any(axis=0).all():
            return True
        floor, excess = reduced_costs(uses, cost, need, self.ceiling, budget)
        floor += int(self.network.idle_cost @ self.network.count)
        value = best.verdict.cost + self.weight * (self._given_up() or 0) if best.verdict else self.ceiling
        order = np.flatnonzero(excess < min(max(gap := value - floor, 0), 2**62))
        order, size = order[np.argsort(excess[order], kind="stable")], _FIRST_COLUMNS
        least_given_up = (floor - self.dearest) // self.weight + 1
        while self._steps > 0 and not budget.expired():
            if given_up is None and 0 < least_given_up <= _MOST_USES and least_given_up == self._given_up():
                # The prize is settled. Holding the relaxation to it makes the floor tell about cost.
                return self._search(least_given_up)
            search = CoverSearch(uses[order[:size]], excess[order[:size]], need, gap, self._steps, budget)
            finished = search.run()
            gap, self._steps = search.gap, search.steps
            if search.found is not None:
                self._offer(order[search.found])
            if finished and (size >= len(order) or gap <= int(excess[order[size]])):
                return True
            size *= 4
        if (units := self._given_up()) is not None and self.columns.complete:
            best.raise_bound(max(floor - self.weight * units, 0))
        return False

    def _offer(self, rows: Ints) -> None:
        columns = self.columns
        tours = [(columns.kind[row], columns.sites(row)) for row in rows if row < len(columns.cost)]
        self.best.offer(self.network.routes(tours))

    def _table(self, given_up: int | None) -> tuple[NDArray[np.uint8], Ints, Ints]:
        """Return what each column uses of each row, its cost beyond idling, and what each row needs.

        With `given_up`, a last row demands that exactly that many units of prize are given up.
        """
        network, columns = self.network, self.columns
        bundles = [b for b in network.bundles if given_up is None or b.prize <= given_up * self.unit]
        units, idle = [bundle.prize // self.unit for bundle in bundles], np.flatnonzero(network.may_idle)
        # Vehicles beyond one a stop can only idle.
        vehicles = np.where(network.may_idle, np.minimum(network.count, network.problem.stops), network.count)
        need = np.array([*vehicles, *network.need, *([given_up] if given_up else [])])
        kind = np.concatenate([columns.kind, idle])
        uses = np.zeros((len(kind) + len(bundles), len(need)), np.uint8, order="F")
        uses[np.arange(len(kind)), kind] = 1
        sites = uses[:, network.kinds : network.kinds + network.sites]
        sites[: len(columns.kind)] = columns.served
        for row, bundle in enumerate(bundles, len(kind)):
            sites[row, bundle.sites] = network.need[bundle.sites]
        if given_up:
            uses[len(kind) :, -1] = units
        others = np.array([0] * len(idle) + [self.weight * count for count in units], dtype=np.int64)
        return uses, np.concatenate([columns.cost - network.idle_cost[columns.kind], others]), need
