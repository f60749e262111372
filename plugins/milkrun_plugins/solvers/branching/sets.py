"""Numbers every set of stops, so that a table can hold a value for each."""

import math

import numpy as np
from numpy.typing import NDArray

from milkrun_core.plugin import Problem
from milkrun_plugins.solvers.network import Flags, Ints, sites_of

Floats = NDArray[np.float64]


def pairs_of_sets(problem: Problem) -> int:
    """Count the pairs of a set of stops and one of its subsets, which is what limits this method."""
    return math.prod(math.comb(len(lots) + 2, 2) for lots in sites_of(problem))


class Sets:
    """A set's number has one digit for each site: how many of the site's interchangeable lots it holds."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.lots = problem, sites_of(problem)
        self.stop = np.array([lots[0] for lots in self.lots])
        """[site]: the stop that stands for it."""
        need = np.array([len(lots) for lots in self.lots])
        self.digit = np.cumprod([1, *(need[:-1] + 1)])
        self.count = int(np.prod(need + 1))
        self.holds = np.arange(self.count)[:, None] // self.digit % (need + 1)
        """[set, site]"""
        self._read_shipments()
        self._read_leaving(need)
        whole = part = np.zeros(1, dtype=np.int64)
        for digit, lots in zip(self.digit, need, strict=True):
            larger, smaller = np.tril_indices(lots + 1)
            whole, part = (whole + digit * larger[:, None]).ravel(), (part + digit * smaller[:, None]).ravel()
        order = np.argsort(whole, kind="stable")
        self._part, self._other = part[order], (whole - part)[order]
        self._firsts = np.searchsorted(whole[order], np.arange(self.count + 1))

    def _read_shipments(self) -> None:
        problem, has = self.problem, self.holds > 0
        self.next = has.copy()
        """[set, site]: a route that still has this set to serve may go to the site next."""
        self.whole = np.ones(self.count, dtype=np.bool_)
        """[set]: it holds no end of a shipment without the other."""
        self.reloadable = np.ones(self.count, dtype=np.bool_)
        """[set]: it can be served after a reload."""
        self.gain = np.zeros_like(problem.demand[self.stop])
        """[site, dimension]: the goods that come aboard there, less the shipments put down."""
        if problem.pickups:
            self.gain += problem.pickups.amount[self.stop]
        if problem.loaded:
            self.reloadable &= ~has[:, ~problem.loaded.later[self.stop]].any(axis=1)
        site, shipments = self.stop.tolist().index, problem.shipments
        for collect, drop, amount in (
            zip(shipments.collect, shipments.drop, shipments.amount, strict=True) if shipments else ()
        ):
            self.gain[site(drop)] -= amount
            if collect < 0:
                self.reloadable &= ~has[:, site(drop)]
                continue
            self.gain[site(collect)] += amount
            self.next[:, site(drop)] &= ~has[:, site(collect)]
            self.whole &= has[:, site(drop)] == has[:, site(collect)]
        self.reloadable &= self.whole

    def _read_leaving(self, need: Ints) -> None:
        problem, lots = self.problem, self.lots
        self.lost = (self.holds > 0) @ np.array([problem.prize[stops].sum() for stops in lots])
        """[set]: the prize that is lost if the set is left out."""
        skip = [problem.skipping.cost[stops].sum() if problem.skipping else 0 for stops in lots]
        required = np.array([problem.required[stops].any() for stops in lots])
        able: Flags = ~self.holds[:, required].any(axis=1)
        group = problem.group[self.stop]
        for number in set(group.tolist()) - {-1}:
            held = self.holds[:, group == number].sum(axis=1)
            able &= (held == 0) | (held == need[group == number].sum())
        self.skipping = np.where(able, (self.holds > 0) @ np.array(skip), math.inf)
        """[set]: the cost of leaving it out, which is infinite where that breaks a rule."""

    def shared(self, one: Floats, other: Floats) -> Floats:
        """Return for each set its least cost when it is divided between two tables of [set, ...] costs."""
        sums = one.take(self._other, axis=0) + other.take(self._part, axis=0)
        return np.minimum.reduceat(sums, self._firsts[:-1])

    def best_part(self, whole: int, one: Floats, other: Floats) -> int:
        """Return the part of a set that goes to `other` in its cheapest division."""
        parts = self._part[self._firsts[whole] : self._firsts[whole + 1]]
        return int(parts[(one[whole - parts] + other[parts]).argmin()])
