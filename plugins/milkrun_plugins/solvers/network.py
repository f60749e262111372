"""Simplifies a `Problem` for the exact solvers, by merging what is alike and ruling out impossible arcs."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from milkrun_core.plugin import Problem, Verdict

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


class Bundle(NamedTuple):
    """Optional sites that are served all or none."""

    sites: list[int]
    prize: int


class SiteNetwork:
    """Interchangeable stops form one *site*, served `need` times. Interchangeable vehicles form one *kind*.

    Clocks count from the first moment that a vehicle is ready. A matrix's diagonal holds the arc from
    one lot of a site to the next. Bounds on time go by `shortest`, as a detour may beat the direct arc.
    If valid routes are `known`, a stop becomes required when its prize exceeds all that they leave out.
    """

    def __init__(self, problem: Problem, known: Verdict | None = None) -> None:
        self.problem = problem
        self.lots = sites_of(problem)
        self.need = np.array([len(lots) for lots in self.lots])
        self.fleets = [np.flatnonzero(problem.kinds == k).tolist() for k in range(problem.kinds.max() + 1)]
        self.count = np.array([len(fleet) for fleet in self.fleets])
        self.sites, self.kinds = len(self.lots), len(self.fleets)
        self.whole_prize = int(problem.prize.sum())
        forgone = self.whole_prize - (known.prize if known else 0)
        self.bundles = [bundle for bundle in _bundles(problem, self.lots) if bundle.prize <= forgone]
        self.sure_prize = self.whole_prize - sum(bundle.prize for bundle in self.bundles)
        self.required = np.ones(self.sites, dtype=np.bool_)
        self.required[[site for bundle in self.bundles for site in bundle.sites]] = False
        self._read(np.array([lots[0] for lots in self.lots]), np.array([fleet[0] for fleet in self.fleets]))
        self._narrow()

    def _read(self, stops: Ints, vehicles: Ints) -> None:
        problem = self.problem
        origin = int(problem.ready.min())
        never = max(int(problem.deadline.max()) - origin, 0) + 1

        def arcs(tails: Ints, heads: Ints) -> tuple[Ints, Ints]:
            duration = np.minimum(problem.duration[tails, heads].astype(np.int64), never)
            if problem.forbidden is not None:
                duration[problem.forbidden[tails, heads]] = never
            return duration, problem.cost[tails, heads].astype(np.int64) * (duration < never)

        start, end, out = problem.start[vehicles], problem.end[vehicles], problem.out[vehicles]
        ready, deadline = problem.ready[vehicles] - origin, problem.deadline[vehicles] - origin
        self.opens = np.clip(problem.opens[stops] - origin, 0, never)
        self.closes = np.clip(problem.closes[stops] - origin, -1, never - 1)
        self.demand, self.room = problem.demand[stops], problem.room[vehicles]
        self.fixed_cost = problem.fixed_cost[vehicles]
        self.duration, self.cost = arcs(stops[:, None], np.array([lots[-1] for lots in self.lots]))
        single = np.flatnonzero(self.need == 1)
        self.duration[single, single], self.cost[single, single] = never, 0
        outward, self.first_cost = arcs(start[:, None], stops)
        homeward, self.last_cost = arcs(stops, end[:, None])
        self.first_arrival = ready[:, None] + outward
        """[kind, site]: the arrival of a vehicle that drives straight there."""
        self.last_start = deadline[:, None] - homeward
        """[kind, site]: the latest start from which to drive straight home."""
        direct, direct_cost = arcs(start, end)
        self.may_idle = ~out | ((ready + direct <= deadline) & (self.room >= 0).all(axis=1))
        self.idle_cost = (direct_cost + self.fixed_cost) * (out & self.may_idle)
        present = problem.present[stops]
        self.penalty = problem.move_penalty * ((present >= 0) & (present != vehicles[:, None]))
        """[kind, site]: the move penalty that the kind pays for serving the site."""
        self.serves: Flags = np.all(self.demand <= self.room[:, None], axis=2)
        """[kind, site]: False where the kind cannot serve the site."""
        if problem.allowed is not None:
            self.serves &= problem.allowed[vehicles[:, None], stops]

    def _narrow(self) -> None:
        self.shortest = self.duration.copy()
        for via in range(self.sites):
            np.minimum(self.shortest, self.shortest[:, via, None] + self.shortest[via], out=self.shortest)
        soonest = [np.minimum(row, (row[:, None] + self.shortest).min(axis=0)) for row in self.first_arrival]
        latest = [np.maximum(row, (row - self.shortest).max(axis=1)) for row in self.last_start]
        self.earliest: Ints = np.maximum(soonest, self.opens[:, 0])
        """[kind, site]: no service starts sooner."""
        self.latest: Ints = np.minimum(latest, self.closes[:, -1])
        """[kind, site]: no service starts later; -1 where the kind cannot serve the site."""
        self.serves &= self.earliest <= self.latest
        self.latest[~self.serves] = -1
        self.usable = np.zeros((self.sites, self.sites), dtype=np.bool_)
        """[site, site]: False for an arc that no vehicle can drive."""
        pair = self.demand[:, None] + self.demand
        for kind in range(self.kinds):
            in_time = self.earliest[kind, :, None] + self.duration <= self.latest[kind]
            self.usable |= in_time & self.serves[kind, :, None] & (pair <= self.room[kind]).all(axis=2)

    def start_at(self, sites: Ints, arrivals: Ints) -> Ints:
        """Return when service starts. No arrival may be later than the site's last close."""
        window = (self.closes[sites, :-1] < arrivals[:, None]).sum(axis=1) if self.opens.shape[1] > 1 else 0
        starts: Ints = np.maximum(arrivals, self.opens[sites, window])
        return starts

    def routes(self, tours: Iterable[tuple[int, Sequence[int]]]) -> list[list[int]]:
        """Turn pairs of a kind and its sites into routes, taking lots and vehicles in order."""
        lots, fleets = [iter(lots) for lots in self.lots], [iter(fleet) for fleet in self.fleets]
        routes: list[list[int]] = [[] for _ in range(self.problem.vehicles)]
        for kind, sites in tours:
            if sites:
                routes[next(fleets[kind])] = [next(lots[site]) for site in sites]
        return routes

    def cheapest_entries(self) -> Ints:
        """Return for each site the cost of the cheapest arc into it from another place."""
        between = self.usable & ~np.eye(self.sites, dtype=np.bool_)
        entries = np.vstack([np.where(between, self.cost, self.ceiling()), self.first_cost])
        cheapest: Ints = entries.min(axis=0)
        return cheapest

    def ceiling(self) -> int:
        """Return a cost that is greater than that of any answer."""
        entering = np.maximum((self.cost * self.usable).max(axis=0), self.first_cost.max(axis=0))
        closing = np.maximum(self.last_cost.max(axis=1) + self.fixed_cost, self.idle_cost)
        return int((entering + self.penalty.max(axis=0)) @ self.need) + int(closing @ self.count) + 1


def sites_of(problem: Problem) -> list[list[int]]:
    """Sort the stops into sites. The interchangeable lots of a group share one site."""
    sites: list[list[int]] = []
    latest: dict[tuple[int, int], list[int]] = {}
    for stop, group in enumerate(problem.group.tolist()):
        key = group, int(problem.present[stop]) if problem.move_penalty else -1
        if group >= 0 and key in latest and _interchangeable(problem, latest[key][0], stop):
            latest[key].append(stop)
        else:
            latest[key] = [stop]
            sites.append(latest[key])
    return sites


def _interchangeable(problem: Problem, one: int, other: int) -> bool:
    """Tell whether swapping two stops changes neither the validity nor the cost of any routes."""
    rows: list[Any] = [problem.opens, problem.closes, problem.demand, problem.service]
    rows.append(None if problem.allowed is None else problem.allowed.T)
    matrices: list[Any] = [problem.cost, problem.duration, problem.forbidden]
    for rule in problem.rules.values():
        for field in fields(rule):
            axes, values = field.metadata.get("axes", ()), getattr(rule, field.name)
            if axes[-2:] == ("node", "node") and values is not None:
                matrices += list(values)
            elif "stop" in axes and rule is not problem.skipping:
                rows.append(np.moveaxis(values, axes.index("stop"), 0))
    if problem.shipments and np.isin([one, other], [problem.shipments.collect, problem.shipments.drop]).any():
        return False
    if any(row is not None and (row[one] != row[other]).any() for row in rows):
        return False
    for matrix in matrices:
        if matrix is not None:
            differs = (matrix[one] != matrix[other]) | (matrix[:, one] != matrix[:, other])
            differs[[one, other]] = matrix[one, other] != matrix[other, one]
            if differs.any():
                return False
    return True


def _bundles(problem: Problem, lots: list[list[int]]) -> list[Bundle]:
    together: dict[int, list[int]] = {}
    for site, (stop, *_) in enumerate(lots):
        group = int(problem.group[stop])
        together.setdefault(group if group >= 0 else -1 - site, []).append(site)
    required, prize = problem.required.tolist(), problem.prize.tolist()
    return [
        Bundle(sites, sum(prize[stop] for site in sites for stop in lots[site]))
        for sites in together.values()
        if not any(required[stop] for site in sites for stop in lots[site])
    ]
