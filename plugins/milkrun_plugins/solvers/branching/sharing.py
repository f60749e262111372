"""Shares the stops out among the vehicles, given what each set of stops costs each kind of vehicle."""

import math
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from milkrun_plugins.solvers.branching.partial import rounded
from milkrun_plugins.solvers.branching.sets import Floats, Sets
from milkrun_plugins.solvers.network import Ints

_BANDS = 16


class WholeRoutes(NamedTuple):
    """Whole routes, with one in each row."""

    kind: Ints
    target: Ints
    cost: Floats
    duration: Floats


class Share(NamedTuple):
    """The prize that some routes lose, their cost, and the row among the options of each vehicle's route."""

    lost: int
    cost: float
    rows: dict[int, int]


class NeededVehicles:
    """The vehicles that an answer may need. Of a kind that can idle, that is at most one for each stop."""

    def __init__(self, sets: Sets) -> None:
        problem = sets.problem
        self.sets, self.kinds = sets, int(problem.kinds.max()) + 1
        members = (np.flatnonzero(problem.kinds == kind).tolist() for kind in range(self.kinds))
        self.members = [each if problem.out[each[0]] else each[: problem.stops] for each in members]
        self.vehicles = [(kind, vehicle) for kind, each in enumerate(self.members) for vehicle in each]
        self.balance, self.longest = (
            (problem.hours.balance, problem.hours.longest) if problem.hours else (0, 0)
        )

    def blank(self) -> Floats:
        """Return [kind, set] costs at which no set can be served, but idling is free where it is allowed."""
        table = np.full((self.kinds, self.sets.count), math.inf)
        table[~self.sets.problem.out[[each[0] for each in self.members]], 0] = 0
        return table

    def _served(self, costs: Floats) -> list[Floats]:
        """Return the least cost of each set for the first vehicle, for the first two, and so on."""
        return list(accumulate((costs[kind] for kind, _ in self.vehicles), self.sets.shared))

    def least_lost(self, costs: Floats) -> float:
        """Return the least prize that must be lost. It is infinite if a required stop cannot be served."""
        possible = self._served(costs)[-1][::-1] + self.sets.skipping < math.inf
        return int(self.sets.lost[possible].min()) if possible.any() else math.inf

    def best(self, options: WholeRoutes) -> Share | None:
        """Choose the best routes among the options. Under `balance`, try ever shorter longest routes."""
        sets, shares, limit = self.sets, list[Share](), math.inf
        order = np.lexsort((options.duration, options.cost))
        while True:
            order = order[options.duration[order] < limit]
            costs, rows = self.blank(), np.full((self.kinds, sets.count), -1)
            cells, firsts = np.unique(
                options.kind[order] * sets.count + options.target[order], return_index=True
            )
            costs.flat[cells], rows.flat[cells] = options.cost[order[firsts]], order[firsts]
            served = self._served(costs)
            totals = served[-1][::-1] + sets.skipping
            out = int(np.lexsort((totals, sets.lost, totals == math.inf))[0])
            least = int(sets.lost[out]), totals[out] + self.balance * self.longest
            if least[1] == math.inf or any(share[:2] <= least for share in shares):
                break
            chosen, left = dict[int, int](), sets.count - 1 - out
            for at, (kind, vehicle) in reversed(list(enumerate(self.vehicles))):
                part = sets.best_part(left, served[at - 1], costs[kind]) if at else left
                chosen |= {vehicle: int(rows[kind, part])} if rows[kind, part] >= 0 else {}
                left -= part
            limit = options.duration[list(chosen.values())].max(initial=self.longest)
            shares.append(Share(least[0], totals[out] + round(self.balance * limit), chosen))
            if not self.balance or limit <= self.longest:
                break
        return min(shares, key=lambda share: share[:2], default=None)


class Others:
    """Lower bounds on the cost of a whole answer in which one vehicle drives a given route.

    Under `balance` the other vehicles are priced once for each band in which their longest duration may lie.
    """

    def __init__(self, fleet: NeededVehicles, costs: Floats, durations: Floats, lost: float) -> None:
        """`costs` and `durations` are lower bounds by [kind, set]. At most the prize `lost` may be lost."""
        self._balance, sets = fleet.balance, fleet.sets
        most = durations[costs < math.inf].max(initial=fleet.longest)
        self._floors = np.linspace(fleet.longest, most, _BANDS if fleet.balance else 1, endpoint=False)
        banded = np.where(durations[..., None] <= [*self._floors[1:], math.inf], costs[..., None], math.inf)
        before = [np.where(sets.lost <= lost, sets.skipping, math.inf)[:, None]]
        for kind, _ in fleet.vehicles[:-1]:
            before.append(sets.shared(before[-1], banded[kind]))
        self._costs: dict[int, Floats] = {}
        after = None
        for (kind, _), table in reversed(list(zip(fleet.vehicles, before, strict=True))):
            if kind not in self._costs:
                self._costs[kind] = (table if after is None else sets.shared(table, after))[::-1]
            after = banded[kind] if after is None else sets.shared(after, banded[kind])

    def total(self, kind: int, target: Ints, cost: Floats, duration: Floats) -> Floats:
        """Bound the answers in which a vehicle serves `target` at no less than this cost and duration."""
        longest = rounded(self._balance * np.maximum(duration[:, None], self._floors))
        total: Floats = cost + (self._costs[kind][target] + longest).min(axis=1)
        return total
