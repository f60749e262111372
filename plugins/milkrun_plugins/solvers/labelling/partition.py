"""Chooses a route for each vehicle so that every stop is served once, or given up, at the least cost.

It is an exact cover. The rows are the kinds of vehicle and the sites. The columns are the routes, an
idle vehicle of each kind, and each optional bundle given up, whose prize outweighs any cost.
"""

from __future__ import annotations

import math
from bisect import bisect_left

import numpy as np
from numpy.typing import NDArray

from milkrun_core.plugin import Budget
from milkrun_plugins.solvers.incumbent import Incumbent
from milkrun_plugins.solvers.labelling.labels import Columns
from milkrun_plugins.solvers.labelling.prices import reduced_costs
from milkrun_plugins.solvers.network import Flags, Ints, Network

_FIRST_COLUMNS = 150


def partition(network: Network, columns: Columns, best: Incumbent, budget: Budget) -> None:
    """Search ever more of the columns, least excess first, until the rest cannot be in a better cover."""
    total = network.whole_prize
    unit = math.gcd(*(bundle.prize for bundle in network.bundles)) or 1
    weight = network.ceiling()
    ceiling = weight * ((total - network.sure_prize) // unit + 1)
    if ceiling >= 2**58:
        best.message = "prizes and costs are too large to be weighed together"
        return

    def forgone(prize: int) -> int:
        return weight * (prize // unit)

    uses, cost, need = _table(network, columns, [forgone(bundle.prize) for bundle in network.bundles])
    if not uses.any(axis=0).all():
        best.proved = columns.complete
        return
    floor, excess = reduced_costs(uses, cost, need, ceiling, budget)
    floor += int(network.idle_cost @ network.count)
    gap = (forgone(total - best.verdict.prize) + best.verdict.cost if best.verdict else ceiling) - floor
    order = np.flatnonzero(excess < min(max(gap, 0), 2**62))
    order = order[np.argsort(excess[order], kind="stable")]
    steps = math.inf if budget.iterations is None else 20_000 + 10 * budget.iterations
    size, settled = _FIRST_COLUMNS, False
    while not settled and steps > 0 and not budget.expired():
        search = CoverSearch(uses[order[:size]], excess[order[:size]], need, gap, steps, budget)
        finished = search.run()
        gap, steps = search.gap, search.steps
        if search.found is not None:
            routes = [row for row in order[search.found] if row < len(columns.cost)]
            best.offer(network.routes((columns.kind[row], columns.sites(row)) for row in routes))
        settled = finished and (size >= len(order) or gap <= int(excess[order[size]]))
        size *= 4
    best.proved = settled and columns.complete
    if best.verdict and columns.complete:
        best.raise_bound(max(floor - forgone(total - best.verdict.prize), 0))


def _table(network: Network, columns: Columns, forgone: list[int]) -> tuple[NDArray[np.uint8], Ints, Ints]:
    """What each column uses of each row, what it costs beyond idling, and what each row needs."""
    idle = np.flatnonzero(network.may_idle)
    kind = np.concatenate([columns.kind, idle])
    uses = np.zeros((len(kind) + len(forgone), network.kinds + network.sites), np.uint8, order="F")
    uses[np.arange(len(kind)), kind] = 1
    uses[: len(columns.kind), network.kinds :] = columns.served
    for row, bundle in enumerate(network.bundles, len(kind)):
        uses[row, network.kinds :][bundle.sites] = network.need[bundle.sites]
    extra = np.array([0] * len(idle) + forgone, dtype=np.int64)
    cost = np.concatenate([columns.cost - network.idle_cost[columns.kind], extra])
    # Vehicles beyond one a stop can only idle.
    vehicles = np.where(network.may_idle, np.minimum(network.count, network.problem.stops), network.count)
    return uses, cost, np.concatenate([vehicles, network.need])


class CoverSearch:
    """Depth-first search for the cover of least excess below `gap`. A set of columns is an integer's bits."""

    def __init__(
        self, uses: NDArray[np.uint8], excess: Ints, need: Ints, gap: int, steps: float, budget: Budget
    ) -> None:
        self.gap, self.steps = gap, steps
        self.found: list[int] | None = None
        self._uses, self._excess, self._need, self._budget = uses, excess.tolist(), need.tolist(), budget
        self._using = [_bits(row > 0) for row in uses.T]
        self._within = [[_bits(row <= left) for left in range(row.max(initial=0))] for row in uses.T]
        self._entries: dict[int, list[tuple[int, int]]] = {}
        self._seen: dict[tuple[int, ...], int] = {}

    def run(self) -> bool:
        """Whether it ran to its end."""
        return self._branch(self._need, (1 << bisect_left(self._excess, self.gap)) - 1, 0, [])

    def _branch(self, need: list[int], alive: int, spent: int, chosen: list[int]) -> bool:
        """Try each way to cover the row that has the fewest."""
        options, fewest = 0, math.inf
        for left, using in zip(need, self._using, strict=True):
            if left:
                if not (ways := alive & using):
                    return True
                if (count := ways.bit_count()) < fewest:
                    options, fewest = ways, count
        if not options:
            if spent < self.gap:
                self.gap, self.found = spent, chosen
            return True
        if self._seen.get(state := tuple(need), self.gap) <= spent:
            return True
        self._seen[state] = spent
        while options:
            bit = options & -options
            column = bit.bit_length() - 1
            if (total := spent + self._excess[column]) >= self.gap:
                break
            self.steps -= 1
            if self.steps <= 0 or self._budget.expired():
                return False
            rest, fitting = need.copy(), alive & ((1 << bisect_left(self._excess, self.gap - total)) - 1)
            for row, times in self._entries_of(column):
                rest[row] -= times
                if rest[row] < len(self._within[row]):
                    fitting &= self._within[row][rest[row]]
            if not self._branch(rest, fitting, total, [*chosen, column]):
                return False
            options ^= bit
            alive ^= bit
        return True

    def _entries_of(self, column: int) -> list[tuple[int, int]]:
        if column not in self._entries:
            self._entries[column] = [entry for entry in enumerate(self._uses[column].tolist()) if entry[1]]
        return self._entries[column]


def _bits(flags: Flags) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")
