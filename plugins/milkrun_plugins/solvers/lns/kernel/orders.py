"""Lets the kernel split orders by quantity, although a problem lists each lot as a stop of its own.

In the kernel, a route holds one node for each visit to an order, and the node has a bit for each lot that it
delivers. The visits use the stops of the order's largest lots, in turn. The first is the *lead*, which bears
the whole order's prize, and is served exactly when the order is.
"""

from __future__ import annotations

from collections import Counter
from itertools import groupby
from weakref import WeakKeyDictionary

import numpy as np

from milkrun_core.plugin import Problem, Routes
from milkrun_plugins.solvers.lns.kernel.rules.layout import matrices, may_split
from milkrun_plugins.solvers.lns.kernel.state import Array

_MOST_LOTS = 62


class Orders:
    """The groups of a problem whose stops differ only in their demands. Other groups stay plain stops."""

    def __init__(self, problem: Problem) -> None:
        self.lead = np.arange(problem.stops)
        """[stop]: the lead of its order, or else the stop itself."""
        self.lots: dict[int, list[int]] = {}
        """The stops of each lead's order, largest first."""
        grouped = np.flatnonzero((problem.group >= 0) & may_split(problem))
        grouped = grouped[np.lexsort((-problem.demand[grouped, 0], problem.group[grouped]))]
        for lots in np.split(grouped, np.flatnonzero(np.diff(problem.group[grouped])) + 1):
            if 1 < len(lots) <= _MOST_LOTS and _are_alike(problem, lots):
                self.lead[lots], self.lots[int(lots[0])] = lots[0], lots.tolist()
        self.leads = np.flatnonzero(self.lead == np.arange(problem.stops))
        self.split_share = len(self.lots) / len(self.leads)
        self._demand = problem.demand[:, 0]

    @classmethod
    def of(cls, problem: Problem) -> Orders:
        """Return the orders of a problem. Finding them reads the matrices, so it is done once."""
        if problem not in _known:
            _known[problem] = cls(problem)
        return _known[problem]

    def on_lead(self, values: Array) -> Array:
        """Move the values of each order's lots to its lead."""
        totals = np.zeros_like(values)
        np.add.at(totals, self.lead, values)
        return totals

    def describe(self, terms: Array, nodes: Array) -> None:
        """Fill in the fields by which the kernel knows the orders."""
        stops = len(self.lead)
        terms["lead"] = terms["next_lot"] = np.arange(len(terms))
        terms["lead"][:stops] = nodes["place"][:stops] = self.lead
        terms["lot"][:stops] = nodes["demand"][:stops] = self._demand
        nodes["lots"] = 1
        for lead, lots in self.lots.items():
            terms["next_lot"][lots], terms["lots"][lead] = [*lots[1:], lead], 2 ** len(lots) - 1

    def as_visits(self, routes: Routes, nodes: Array) -> Routes:
        """Turn each run of lots into a visit, and note its lots in `nodes`. Drop incomplete orders."""
        lead = self.lead.tolist()
        routed = Counter(lead[stop] for route in routes for stop in route)
        unused = {first: iter(lots) for first, lots in self.lots.items() if routed[first] == len(lots)}
        visits: list[list[int]] = [[] for _ in routes]
        for route, visited in zip(routes, visits, strict=True):
            for first, run in groupby(route, lead.__getitem__):
                if first in unused:
                    visit, stops = next(unused[first]), list(run)
                    nodes["lots"][visit] = sum(1 << self.lots[first].index(stop) for stop in stops)
                    nodes["demand"][visit] = self._demand[stops].sum()
                    visited.append(visit)
                elif first not in self.lots:
                    visited.append(first)
        return visits

    def as_lots(self, routes: Routes, bits: Array) -> Routes:
        """Turn visits back into the lots that their `bits` name."""
        lead, named = self.lead.tolist(), bits.tolist()
        return [
            [
                stop
                for visit in route
                for bit, stop in enumerate(self.lots.get(lead[visit], [visit]))
                if named[visit] >> bit & 1
            ]
            for route in routes
        ]


_known: WeakKeyDictionary[Problem, Orders] = WeakKeyDictionary()


def _are_alike(problem: Problem, lots: Array) -> bool:
    """Return whether some stops lie at one place and have the same terms, so that one can stand for all."""
    if not problem.demand[lots, 0].all() or (problem.move_penalty and (problem.present[lots] >= 0).any()):
        return False
    terms = [
        problem.opens,
        problem.closes,
        problem.service,
        None if problem.allowed is None else problem.allowed.T,
        problem.releases.time if problem.releases else None,
        problem.dues.time if problem.dues else None,
        *((problem.lateness.after, problem.lateness.rate) if problem.lateness else ()),
    ]
    for matrix in {each.ctypes.data: each for each in matrices(problem).values()}.values():
        if matrix[:, lots[0], lots[0]].any():
            return False
        terms += [matrix.transpose(1, 0, 2), matrix.transpose(2, 0, 1)]
    return all((values[lots] == values[lots[0]]).all() for values in terms if values is not None)
