"""Writes all routes as one tour, in which each vehicle's sites are followed by `HOME`."""

from collections.abc import Iterator, Sequence
from operator import mul
from typing import NamedTuple

import numpy as np

from milkrun_plugins.solvers.network import SiteNetwork

HOME = -1


class TourState(NamedTuple):
    """The situation after the first few values of a tour."""

    turn: int
    """The vehicle on the road, as a position in `Tour.kinds`."""
    site: int
    """The site at which that vehicle stands, or `HOME` before its first stop."""
    left: tuple[int, ...]
    """Lots still to be served at each site."""
    clock: int
    load: tuple[int, ...]
    cost: int


class TourRules:
    """The rules of a network. They are held in lists, which are quicker than arrays for single values."""

    def __init__(self, network: SiteNetwork) -> None:
        self.network = network
        # Of each kind, one vehicle more than there are stops is enough to show that the rest stay idle.
        turns = np.minimum(network.count, network.problem.stops + 1)
        self.kinds: list[int] = np.repeat(np.arange(network.kinds), turns).tolist()
        self.length = network.problem.stops + len(self.kinds)
        self._next_kind, self._idle = np.cumsum(turns).tolist(), network.idle_cost.tolist()
        self._empty = (0,) * network.demand.shape[1]
        self._need = tuple(network.need.tolist())
        self.start = TourState(0, HOME, self._need, 0, self._empty, int(network.idle_cost @ network.count))
        self._windows = np.stack([network.opens, network.closes], axis=2).tolist()
        self._duration, self._cost = network.duration.tolist(), network.cost.tolist()
        self._shortest, self._latest = network.shortest.tolist(), network.latest.tolist()
        self._demand, self._room = network.demand.tolist(), network.room.tolist()
        self._first_arrival, self._penalty = network.first_arrival.tolist(), network.penalty.tolist()
        self._first_cost = (network.first_cost + (network.fixed_cost - network.idle_cost)[:, None]).tolist()
        self._required = network.required.tolist()
        self._later: list[list[bool]] = [
            np.any(network.serves[self.kinds[turn + 1 :]], axis=0).tolist() for turn in range(sum(turns))
        ]
        self._entry: list[int] = network.cheapest_entries().tolist()
        self._next_lot: list[int] = np.minimum(self._entry, network.cost.diagonal()).tolist()
        self._sure_demand = (network.demand * network.required[:, None]).T.tolist()
        self._room_from = [
            [sum(max(self._room[kind][d], 0) for kind in self.kinds[turn:]) for d in range(len(self._empty))]
            for turn in range(len(self.kinds) + 1)
        ]
        self._refund = [sum(self._idle[k] for k in self.kinds[turn:]) for turn in range(len(self.kinds) + 1)]

    def steps(self, state: TourState) -> Iterator[tuple[int, TourState]]:
        """Yield each next value that keeps windows, deadline and capacity, with the state that follows."""
        turn, here, left, clock, load, cost = state
        if turn == len(self.kinds):
            yield HOME, state
            return
        network, kind = self.network, self.kinds[turn]
        if here == HOME:
            arrivals, costs = self._first_arrival[kind], self._first_cost[kind]
            if network.may_idle[kind]:
                # Vehicles of a kind leave in order: after one that idles, so do the others.
                yield HOME, state._replace(turn=self._next_kind[kind])
        else:
            arrivals, costs = self._duration[here], self._cost[here]
            if clock <= network.last_start[kind, here]:
                home = cost + int(network.last_cost[kind, here])
                yield HOME, TourState(turn + 1, HOME, left, 0, self._empty, home)
        for site, lots in enumerate(left):
            if lots and (arrive := clock + arrivals[site]) <= self._latest[kind][site]:
                carried = tuple(a + b for a, b in zip(load, self._demand[site], strict=True))
                if all(a <= b for a, b in zip(carried, self._room[kind], strict=True)):
                    begin = next(max(arrive, at) for at, close in self._windows[site] if arrive <= close)
                    rest = (*left[:site], lots - 1, *left[site + 1 :])
                    paid = cost + costs[site] + self._penalty[kind][site]
                    yield site, TourState(turn, site, rest, begin, carried, paid)

    def bound(self, state: TourState) -> tuple[int, int] | None:
        """Return a lower bound on (-prize, cost) for any ending of the tour, or None if none is valid.

        The cost holds for endings that win all of that prize. For a whole tour both are exact.
        """
        for demand, load, room in zip(
            self._sure_demand, state.load, self._room_from[state.turn], strict=True
        ):
            if load + sum(map(mul, demand, state.left)) > room:
                return None
        lost, cost = set(), state.cost - self._refund[state.turn + (state.site != HOME)]
        for site, lots in enumerate(state.left):
            if not lots:
                continue
            if not self._reachable(state, site):
                if self._required[site]:
                    return None
                lost.add(site)
            elif self._required[site]:
                cost += self._least_cost(state, site)
        prize = self.network.sure_prize
        for sites, worth in self.network.bundles:
            if lost.isdisjoint(sites):
                prize += worth
                cost += sum(self._least_cost(state, site) for site in sites) if worth else 0
            elif any(state.left[site] < self._need[site] for site in sites):
                return None
        return -prize, cost

    def _least_cost(self, state: TourState, site: int) -> int:
        """Return a lower bound on the cost of the arcs into the site's remaining lots."""
        lots = state.left[site]
        if lots and site != state.site:
            return self._entry[site] + (lots - 1) * self._next_lot[site]
        return lots * self._next_lot[site]

    def _reachable(self, state: TourState, site: int) -> bool:
        if state.turn == len(self.kinds):
            return False
        soonest = 0 if state.site == HOME else state.clock + self._shortest[state.site][site]
        return bool(self._later[state.turn][site] or soonest <= self._latest[self.kinds[state.turn]][site])

    def routes(self, states: Sequence[TourState]) -> list[list[int]]:
        """Split a whole tour into routes."""
        sites: list[list[int]] = [[] for _ in self.kinds]
        for state in states:
            if state.site != HOME:
                sites[state.turn].append(state.site)
        return self.network.routes(zip(self.kinds, sites, strict=True))
