"""Proves the best answer to a small problem under any rules of real rounds, by branch and bound.

Each pass lists, for each kind of vehicle and each set of stops, the routes whose lower bound leaves them a
chance. It keeps only the most promising partial routes, and the next pass keeps more. The bounds may be
loose, because the verifier prices every route that is chosen. A pass that drops no route is the proof.
"""

import math
from collections.abc import Iterator

import numpy as np

from milkrun_core.plugin import Budget, RoundFeature, verify_route
from milkrun_plugins.solvers.branching.ahead import Ahead
from milkrun_plugins.solvers.branching.arcs import Arcs
from milkrun_plugins.solvers.branching.clocks import TimeRules
from milkrun_plugins.solvers.branching.partial import Extender, Partial
from milkrun_plugins.solvers.branching.sets import Floats, Sets
from milkrun_plugins.solvers.branching.sets import pairs_of_sets as pairs_of_sets
from milkrun_plugins.solvers.branching.sharing import NeededVehicles, Others, WholeRoutes
from milkrun_plugins.solvers.features import SUPPORTED
from milkrun_plugins.solvers.incumbent import Incumbent

Path = tuple[int, tuple[int, ...]]
"""A kind of vehicle, and its route in the numbering of `Arcs`."""
Prices = dict[Path, tuple[int, float, float]]
"""The set of stops, the cost and the duration of some routes."""

BOUNDED = SUPPORTED | {
    RoundFeature.PROFILES,
    RoundFeature.DISTANCE_RATES,
    RoundFeature.PICKUPS,
    RoundFeature.SHIPMENTS,
    RoundFeature.TRIPS,
    RoundFeature.LOADED,
    RoundFeature.RELEASES,
    RoundFeature.DUES,
    RoundFeature.MAX_LENGTH,
    RoundFeature.MAX_DRIVING,
    RoundFeature.MAX_STOPS,
    RoundFeature.MAX_DURATION,
    RoundFeature.TIME_COSTS,
    RoundFeature.BALANCE,
    RoundFeature.BREAKS,
    RoundFeature.LATE_COSTS,
    RoundFeature.SKIP_COSTS,
    RoundFeature.TRAFFIC,
    RoundFeature.SLOW_LEGS,
}
"""The features under which the bounds are known to hold."""
_FIRST_WIDTH, _WIDENING = 100, 4
_TABLE_FOR_A_WIDTH, _LARGEST_TABLES = 1000, 6_400_000
_CLOCKS_AT_ONCE, _MOST_CLOCKS = 40_000, 2_000_000


class _OutOfTime(Exception):
    """Ends a pass when the budget has expired."""


def prove(best: Incumbent, budget: Budget) -> None:
    """Offer better routes to `best` until they are proved, or the budget or the room for routes is spent."""
    search, width = _Search(best, budget), _FIRST_WIDTH
    widest = _MOST_CLOCKS // max(search.clocks_a_route, 10)
    if budget.iterations is not None:
        widest = min(widest, 30_000 + budget.iterations)
    try:
        while not best.proved and width <= max(widest, _FIRST_WIDTH):
            search.tabulate(width * _TABLE_FOR_A_WIDTH)
            while not best.proved and search.run(width):
                pass
            width *= _WIDENING
    except _OutOfTime:
        return


class _Search:
    def __init__(self, best: Incumbent, budget: Budget) -> None:
        self.best, self.budget, self.problem = best, budget, best.problem
        self.sets = Sets(self.problem)
        self.fleet = NeededVehicles(self.sets)
        self.clocks = [TimeRules(Arcs(self.sets, members[0])) for members in self.fleet.members]
        self.clocks_a_route = max(
            each.departures.shape[2] * (each.rests.shape[2] + 1) * len(each.leads) for each in self.clocks
        )
        self.extenders: list[Extender] = []
        self.costs, self.durations = np.zeros((2, self.fleet.kinds, self.sets.count))
        """[kind, set]: lower bounds for any route that can be part of a better answer."""
        self.verified: Prices = {}

    def tabulate(self, size: int) -> None:
        """Build finer tables of what lies ahead, unless they are as large as they may be."""
        if size <= _LARGEST_TABLES:
            self.extenders.clear()
            for clocks in self.clocks:
                self._check_time()
                self.extenders.append(Extender(Ahead(clocks, size // self.fleet.kinds)))

    def run(self, width: int) -> bool:
        """Make one pass. Return True if it was wide enough, but showed that less prize can be won."""
        roots = [extender.begin() for extender in self.extenders]
        for kind, routes in enumerate(roots):
            self._raise_bounds(kind, [routes], slice(None))
        lost = min(self.fleet.least_lost(self.costs), self._lost())
        dropped, found = math.inf, dict(self.verified)
        for kind, routes in enumerate(roots if lost < math.inf else ()):
            others = Others(self.fleet, self.costs, self.durations, lost)
            dropped = min(dropped, self._beam(kind, routes, width, others, self._cutoff(lost), found))
        self._choose(found)
        if lost < self._lost():
            return dropped == math.inf
        self.best.proved = dropped >= self._cutoff(lost)
        if not self.best.proved:
            self.best.raise_bound(max(0, int(dropped)))
        return False

    def _check_time(self) -> None:
        if self.budget.expired():
            raise _OutOfTime

    def _lost(self) -> float:
        """Return the prize that the best routes so far leave out."""
        return int(self.problem.prize.sum()) - self.best.verdict.prize if self.best.verdict else math.inf

    def _cutoff(self, lost: float) -> float:
        """Return the cost below which an answer that loses this much prize is better than the best so far."""
        return self.best.verdict.cost if self.best.verdict and lost == self._lost() else math.inf

    def _raise_bounds(self, kind: int, parts: list[Partial], targets: np.ndarray | slice) -> None:
        """Record that every useful route over one of the `targets` goes on from one of the `parts`."""
        for bounds, name in ((self.costs, "cost"), (self.durations, "duration")):
            least = self.fleet.blank()[kind]
            for part in parts:
                np.minimum.at(least, part.target, getattr(part, name))
            bounds[kind, targets] = np.maximum(bounds[kind], least)[targets]

    def _beam(
        self, kind: int, routes: Partial, width: int, others: Others, cutoff: float, found: Prices
    ) -> float:
        """Add the kind's whole routes to `found`, and return the least bound of a route that was dropped."""

        def total(routes: Partial) -> Floats:
            return others.total(kind, routes.target, routes.cost, routes.duration)

        extender, chunk = self.extenders[kind], _CLOCKS_AT_ONCE // self.clocks_a_route + 1
        routes = routes.take(self.costs[kind, routes.target] < math.inf)
        routes.cost = np.maximum(routes.cost, self.costs[kind, routes.target])
        routes.duration = np.maximum(routes.duration, self.durations[kind, routes.target])
        targets, dropped, rest = np.unique(routes.target[total(routes) < math.inf]), math.inf, []
        routes = routes.take(total(routes) < cutoff)
        while len(routes.cost):
            if len(routes.cost) > width:
                order = np.argpartition(bounds := total(routes), width)
                dropped = min(dropped, bounds[order[width]])
                rest.append(routes.take(order[width:]))
                routes = routes.take(order[:width])
            if not routes.left.all():
                whole = extender.ended(routes)
                rest.append(self._record(kind, whole.take(total(whole) < cutoff), found))
            parts = []
            for first in range(0, len(routes.cost), chunk):
                self._check_time()
                longer = extender.extended(routes.take(slice(first, first + chunk)))
                parts.append(longer.take(total(longer) < cutoff))
            routes = Partial.joined(parts)
        self._raise_bounds(kind, rest, targets)
        return dropped

    @staticmethod
    def _record(kind: int, routes: Partial, found: Prices) -> Partial:
        """Add whole routes to `found`. Those that the verifier has judged take its figures."""
        for row, path in enumerate(routes.path[:, 1:-1].tolist()):
            bounds = routes.target[row], routes.cost[row], routes.duration[row]
            _, routes.cost[row], routes.duration[row] = found.setdefault((kind, tuple(path)), bounds)
        return routes.take(routes.cost < math.inf)

    def _choose(self, found: Prices) -> None:
        """Verify the routes of the best share among those found, until that share has no other routes."""
        paths = list(found)
        targets, costs, durations = np.array(list(found.values()), dtype=np.float64).reshape(-1, 3).T
        kinds = np.array([kind for kind, _ in paths], dtype=np.int64)
        options = WholeRoutes(kinds, targets.astype(np.int64), costs, durations)
        while (share := self.fleet.best(options)) and share[:2] < (self._lost(), self._cutoff(self._lost())):
            self._check_time()
            fresh = [row for row in share.rows.values() if paths[row] not in self.verified]
            for row in fresh:
                kind, target = paths[row][0], int(targets[row])
                route = self._route(paths[row], [iter(lots) for lots in self.sets.lots])
                verdict = verify_route(self.problem, self.fleet.members[kind][0], route)
                costs[row] = math.inf if verdict.fault else verdict.cost + self.extenders[kind].moves[target]
                durations[row] = verdict.duration
                self.verified[paths[row]] = target, costs[row], durations[row]
            if not (fresh and self.best.verdict):
                lots = [iter(lots) for lots in self.sets.lots]
                routes = {vehicle: self._route(paths[row], lots) for vehicle, row in share.rows.items()}
                self.best.offer([routes.get(vehicle, []) for vehicle in range(self.problem.vehicles)])
            if not fresh:
                return

    def _route(self, path: Path, lots: list[Iterator[int]]) -> list[int]:
        arcs = self.clocks[path[0]].arcs
        return [
            next(lots[node]) if node < arcs.sites else arcs.reloads[node - arcs.sites] for node in path[1]
        ]
