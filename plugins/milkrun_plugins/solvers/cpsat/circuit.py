"""The CP-SAT model: circuits through one hub, whose first and last arcs tell the kind of vehicle."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LiteralT

from milkrun_core.plugin import Budget, Routes
from milkrun_plugins.solvers.network import Flags, Ints, SiteNetwork

Literals = dict[tuple[int, int], IntVar]


class Circuit:
    """Stops share one set of arcs, however many vehicles there are. Arcs that none can drive are left out.

    The circuit constraint, not the clock, rules out subtours, so arcs may take no time. The lots of a
    site are numbered along the routes, in order of kind, which leaves one of their many equal orders.
    """

    def __init__(self, network: SiteNetwork) -> None:
        self.network, self.model = network, CpModel()
        self._stops = range(network.problem.stops)
        self._site = site = np.zeros(len(self._stops), dtype=np.int64)
        usable = np.zeros((len(site), len(site)), dtype=np.bool_)
        for number, lots in enumerate(network.lots):
            site[lots] = number
            usable[lots[:-1], lots[1:]] = network.usable[number, number]
        usable |= network.usable[np.ix_(site, site)] & (site[:, None] != site)
        self.arcs = self._literals(usable)
        self._on = self._literals(network.serves[:, site])
        self._first = self._literals((network.serves & (network.first_arrival <= network.latest))[:, site])
        self._last = self._literals((network.serves & (network.earliest <= network.last_start))[:, site])
        self._taken = [self.model.new_bool_var("") for _ in network.bundles]
        prizes = [bundle.prize for bundle in network.bundles]
        self.prize = LinearExpr.weighted_sum(self._taken, prizes) + network.sure_prize
        terms = [(arc, network.cost[site[i], site[j]]) for (i, j), arc in self.arcs.items()]
        leaving = network.first_cost + (network.fixed_cost - network.idle_cost)[:, None]
        for literals, price in ((self._first, leaving), (self._last, network.last_cost)):
            terms += [(literal, price[kind, site[i]]) for (kind, i), literal in literals.items()]
        terms += [(literal, network.penalty[kind, site[i]]) for (kind, i), literal in self._on.items()]
        self.cost = _weighted(terms) + int(network.idle_cost @ network.count)

    def constrain(self, budget: Budget) -> bool:
        """State the rules; False if time ran out first."""
        for state in (self._routes, self._fleet, self._clocks, self._loads):
            if budget.expired():
                return False
            state()
        return True

    def _literals(self, possible: Flags) -> Literals:
        return {(a, b): self.model.new_bool_var("") for a, b in np.argwhere(possible).tolist()}

    def _of_stop(self, literals: Literals, stop: int) -> list[IntVar]:
        return [literals[kind, stop] for kind in range(self.network.kinds) if (kind, stop) in literals]

    def _of_kind(self, literals: Literals, kind: int) -> list[IntVar]:
        return [literals[kind, stop] for stop in self._stops if (kind, stop) in literals]

    def _routes(self) -> None:
        model, spare = self.model, len(self._stops) + 1
        taken = {
            site: literal
            for bundle, literal in zip(self.network.bundles, self._taken, strict=True)
            for site in bundle.sites
        }
        # The constraint needs one circuit at least, so a spare node has one of its own.
        arcs: list[tuple[int, int, LiteralT]] = [(0, spare, True), (spare, 0, True)]
        arcs += [(i + 1, j + 1, arc) for (i, j), arc in self.arcs.items()]
        for stop, site in enumerate(self._site.tolist()):
            for tail, head, literals in ((0, stop + 1, self._first), (stop + 1, 0, self._last)):
                arcs.append((tail, head, used := model.new_bool_var("")))
                model.add_exactly_one([~used, *self._of_stop(literals, stop)])
            skipped = [~taken[site]] if site in taken else []
            arcs += [(stop + 1, stop + 1, literal) for literal in skipped]
            model.add_exactly_one([*skipped, *self._of_stop(self._on, stop)])
        model.add_multiple_circuit(arcs)

    def _fleet(self) -> None:
        model, network = self.model, self.network
        for literals in (self._first, self._last):
            for key, literal in literals.items():
                model.add_implication(literal, self._on[key])
        for kind, count in enumerate(network.count.tolist()):
            leaving = LinearExpr.sum(self._of_kind(self._first, kind))
            model.add_linear_constraint(leaving, 0 if network.may_idle[kind] else count, count)
            model.add(leaving == LinearExpr.sum(self._of_kind(self._last, kind)))
        if network.kinds == 1:
            return
        kind_of = [model.new_int_var(0, network.kinds - 1, "") for _ in self._stops]
        for stop in self._stops:
            kinds = [(self._on[k, stop], k) for k in range(network.kinds) if (k, stop) in self._on]
            model.add(kind_of[stop] == _weighted(kinds))
        for (i, j), arc in self.arcs.items():
            model.add(kind_of[i] == kind_of[j]).only_enforce_if(arc)
        for lots in network.lots:
            for i, j in pairwise(lots):
                model.add(kind_of[i] <= kind_of[j])

    def _clocks(self) -> None:
        model, network, site = self.model, self.network, self._site
        low = np.where(network.serves, network.earliest, network.earliest.max()).min(axis=0)[site].tolist()
        high = np.maximum(network.latest.max(axis=0)[site], low).tolist()
        clock = [model.new_int_var(low[stop], high[stop], "") for stop in self._stops]
        for stop in self._stops:
            for close, reopen in zip(network.closes[site[stop]], network.opens[site[stop], 1:], strict=False):
                if close + 1 < reopen:
                    later = model.new_bool_var("")
                    model.add(clock[stop] <= int(close)).only_enforce_if(~later)
                    model.add(clock[stop] >= int(reopen)).only_enforce_if(later)
        duration = network.duration[np.ix_(site, site)].tolist()
        for (i, j), arc in self.arcs.items():
            if high[i] + duration[i][j] > low[j]:
                model.add(clock[j] >= clock[i] + duration[i][j]).only_enforce_if(arc)
        for (kind, stop), literal in self._first.items():
            model.add(clock[stop] >= int(network.first_arrival[kind, site[stop]])).only_enforce_if(literal)
        for (kind, stop), literal in self._last.items():
            model.add(clock[stop] <= int(network.last_start[kind, site[stop]])).only_enforce_if(literal)

    def _loads(self) -> None:
        model, network = self.model, self.network
        for demands, rooms in zip(
            network.demand[self._site].T.tolist(), network.room.T.tolist(), strict=True
        ):
            rooms = [min(max(room, 0), sum(demands)) for room in rooms]
            tight = [kind for kind, room in enumerate(rooms) if room < sum(demands)]
            for kind in tight:
                held = [(self._on[kind, i], demands[i]) for i in self._stops if (kind, i) in self._on]
                leaving = LinearExpr.sum(self._of_kind(self._first, kind))
                model.add(_weighted(held) <= rooms[kind] * leaving)
            # That sum is the whole rule for a kind with one vehicle; others need the load along each route.
            if (network.count[tight] > 1).any():
                load = [model.new_int_var(demand, max(*rooms, demand), "") for demand in demands]
                for (i, j), arc in self.arcs.items():
                    model.add(load[j] >= load[i] + demands[j]).only_enforce_if(arc)
                for (kind, stop), literal in self._on.items():
                    model.add(load[stop] <= rooms[kind]).only_enforce_if(literal)

    def hint(self, routes: Routes) -> None:
        """Suggest valid routes. Their arcs decide every other variable."""
        kinds = self.network.problem.kinds.tolist()
        tours = sorted((kind, self._site[list(r)].tolist()) for kind, r in zip(kinds, routes, strict=True))
        driven = [(kind, r) for kind, r in zip(kinds, self.network.routes(tours), strict=True) if r]
        self.model.clear_hints()
        for literals, chosen in (
            (self.arcs, {arc for _, route in driven for arc in pairwise(route)}),
            (self._first, {(kind, route[0]) for kind, route in driven}),
            (self._last, {(kind, route[-1]) for kind, route in driven}),
            (self._on, {(kind, stop) for kind, route in driven for stop in route}),
        ):
            for key, literal in literals.items():
                self.model.add_hint(literal, key in chosen)

    def routes(self, values: Sequence[int]) -> Routes:
        """The routes in a solution, given as the value of each variable."""
        following = {i: j for (i, j), arc in self.arcs.items() if values[arc.index]}
        tours = []
        for (kind, stop), literal in self._first.items():
            if values[literal.index]:
                route = [stop]
                while route[-1] in following:
                    route.append(following[route[-1]])
                tours.append((kind, self._site[route].tolist()))
        return self.network.routes(tours)


def _weighted(terms: Sequence[tuple[IntVar, int | Ints]]) -> LinearExpr:
    return LinearExpr.weighted_sum([literal for literal, _ in terms], [int(weight) for _, weight in terms])
