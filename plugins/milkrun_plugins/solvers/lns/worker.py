"""Drives the kernel on one thread."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from milkrun_core.plugin import Problem, Routes
from milkrun_plugins.solvers.lns import entry
from milkrun_plugins.solvers.lns.compiling.handle import Handle
from milkrun_plugins.solvers.lns.kernel.layout import Variant, state_of
from milkrun_plugins.solvers.lns.kernel.orders import Orders
from milkrun_plugins.solvers.lns.kernel.state import (
    ABSENT,
    BEST,
    FOREIGN,
    HARD,
    INSISTENT,
    MEMBERS,
    NO_LEG,
    NO_LIMIT,
    TRIAL,
    UNUSED,
    Array,
)
from milkrun_plugins.solvers.lns.scale import Scale
from milkrun_plugins.solvers.lns.span import Span

_FIRST_OPENING = 0.3
"""The first routes pay this share of a new route. At the full cost, each route would cross the whole map."""
_FEW_REMOVED, _MORE_REMOVED, _REMOVED_IF_SPLIT = 6.0, 9.0, 4.0
_MOST_STOPS_FOR_MORE = 160
"""Large problems gain most from quick trials. Wider ones find more on small problems and on long routes."""
_LONG_ROUTE = 25
_LEGS_BETWEEN_POLLS = 100_000


class Score(NamedTuple):
    """The rank of a plan. Lower is better."""

    missing: int
    """Required stops left out."""
    lost: int
    """The prize of the others left out."""
    cost: int


NO_SCORE = Score(2**62, 0, 0)


class ScoredRoutes(NamedTuple):
    """Routes with their score. They may lack stops, but break no rule unless the score is `NO_SCORE`."""

    score: Score
    routes: Routes


def stops_of(problem: Problem, routes: Routes) -> Array:
    """Return the stops of some routes in order, without their reloads."""
    nodes = np.array([node for route in routes for node in route], np.int64)
    return nodes[nodes < problem.stops]


def are_long(routes: Routes) -> bool:
    """Return whether the routes in use have many stops on average."""
    return sum(map(len, routes)) > _LONG_ROUTE * sum(map(bool, routes))


def _removed(problem: Problem, orders: Orders, routes: Routes) -> float:
    """Choose about how many stops a ruin takes out. A split order takes its other visits along."""
    wide = len(orders.leads) <= _MOST_STOPS_FOR_MORE or are_long(routes)
    whole = _MORE_REMOVED if wide and not problem.trips else _FEW_REMOVED
    return whole + orders.split_share * (_REMOVED_IF_SPLIT - whole)


class Worker:
    """Loads routes into a state, runs the kernel on them, and reads them back."""

    def __init__(self, problem: Problem, scale: Scale, seed: np.random.SeedSequence) -> None:
        self.problem, self.scale, self.rng = problem, scale, np.random.default_rng(seed)
        variant, self.orders = Variant.of(problem), Orders.of(problem)
        self._search, self.state = entry.search_kernel(variant), state_of(problem, variant)
        self._handle, self._rules = Handle(self.state), variant.rules
        self.run, self.terms = self.state.run[0], self.state.terms[: problem.stops]
        self.terms["worth"] = scale.worth
        self.run["random"] = self.rng.integers(2**63)
        self.run["cost_per_time"] = scale.arc_cost_per_time
        self.run["late_floor"], self.run["load_floor"] = 0.02 * scale.cost_per_time, 0.1 * scale.near_cost
        self._weights = 10 * scale.cost_per_time, 10 * scale.near_cost

    def share_neighbours(self, other: Worker) -> None:
        """Use the other worker's table of neighbours. From now on, the two may never hold the same stop."""
        self.state = self.state._replace(near=other.state.near, links=other.state.links)
        self._handle = Handle(self.state)

    def begin(self, routes: Routes, stops: Array | None = None, vehicles: Array | None = None) -> None:
        """Start again from `routes`. The search may use only these stops and vehicles, and break no rule.

        The routes may be late or overloaded, but must serve each group whole or not at all.
        """
        self._load(routes, np.arange(self.problem.stops) if stops is None else stops, vehicles)
        self._call(entry.SETTLE)
        self.run["removed"] = _removed(self.problem, self.orders, routes)
        nodes = self.state.nodes[: self.problem.stops]
        legs = nodes["leg_cost"][(nodes["next"] < len(nodes)) & (nodes["leg_cost"] > 0)]
        # The map understates a typical leg where there are windows, and poor routes overstate it.
        near_cost = self.scale.near_cost
        self.run["unit"] = (
            math.sqrt(near_cost * (legs.mean() + self.scale.near_fee)) if len(legs) else near_cost
        )

    def judged(self, routes: Routes) -> ScoredRoutes:
        """Return the routes with their score."""
        self.begin(routes)
        return ScoredRoutes(self.best_score(), routes)

    def route_costs(self, routes: Routes) -> Array:
        """Return the cost of each route."""
        self.begin(routes)
        return self.state.routes["cost"].copy()

    def repaired(self, routes: Routes, expired: Callable[[], bool] = lambda: False) -> ScoredRoutes:
        """Take stops out until no rule is broken; then insert the absent ones, dearest and farthest first."""
        stops = len(self.orders.leads)
        self._load(routes, np.lexsort((-self.terms["remoteness"], -self.scale.worth)), None)
        self.run["opening"] = 1 if any(routes) else _FIRST_OPENING
        self._call(entry.MEND, False)
        absent = np.flatnonzero(self.state.nodes["route"][self.state.lists[MEMBERS, :stops]] == ABSENT)
        firsts = absent[:: 1 + _LEGS_BETWEEN_POLLS // self.problem.stops].tolist()
        for first, last in zip(firsts, [*firsts[1:], stops], strict=False):
            self._call(entry.FILL, first, last)
            if expired():
                break
        self._call(entry.MEND, True)
        self._call(entry.SETTLE)
        return ScoredRoutes(self.best_score(), self.current())

    def soften(self, step: float) -> None:
        """Insist on serving every stop, and let routes break rules at weights that move by `step`."""
        self.run["late_weight"], self.run["load_weight"] = self._weights
        self.run["step"] = step
        self.terms["price"] = np.where(self.scale.worth > 0, INSISTENT, self.terms["skip"])

    def anneal(self, span: Span) -> None:
        """Spend a millisecond or two of `span`."""
        span.done += self._call(entry.ANNEAL, min(span.trials - span.done, 2**62))

    def best_score(self) -> Score:
        """Return the score of `best`, counting only the stops and vehicles given to `begin`."""
        return Score(*self.state.score[BEST].item())

    def best(self) -> ScoredRoutes:
        """Return the best valid routes since `begin`."""
        s = self.state
        return ScoredRoutes(self.best_score(), self._routes(s.best, s.best_via, s.best_lots))

    def current(self) -> Routes:
        """Return the routes as the last accepted trial left them. They may break rules."""
        nodes = self.state.nodes
        return self._routes(nodes["next"], *((nodes["via"], nodes["lots"]) if self._rules else ()))

    def _call(self, step: int, first: int = 0, second: int = 0) -> int:
        return self._search(self._handle.address, step, first, second)

    def _routes(self, successors: Array, reloads: Array = UNUSED, lots: Array = UNUSED) -> Routes:
        following, stops = successors.tolist(), self.problem.stops
        via = reloads.tolist() if self.problem.trips else None
        routes: list[list[int]] = []
        for head in range(stops, stops + self.problem.vehicles):
            route, node = [via[head]] if via and via[head] else [], following[head]
            while node < stops:
                route.append(node)
                if via and via[node]:
                    route.append(via[node])
                node = following[node]
            routes.append(route)
        return self.orders.as_lots(routes, lots) if self.orders.lots else routes

    def _load(self, routes: Routes, stops: Array, vehicles: Array | None) -> None:
        problem, s = self.problem, self.state
        vehicles = np.arange(problem.vehicles) if vehicles is None else vehicles
        nodes, heads, tails = s.nodes, s.routes["head"], s.routes["tail"]
        nodes["route"], nodes["leg_cost"] = FOREIGN, NO_LEG
        nodes["next"] = nodes["previous"] = np.arange(len(nodes))
        nodes["route"][stops] = ABSENT
        nodes["route"][heads[vehicles]] = nodes["route"][tails[vehicles]] = vehicles
        nodes["start"][heads], nodes["latest"][tails] = problem.ready, problem.deadline
        if self.orders.lots:
            routes, stops = self.orders.as_visits(routes, nodes), stops[self.orders.lead[stops] == stops]
        chain, first_head, first_tail = [], int(heads[0]), int(tails[0])
        for vehicle in vehicles.tolist():
            route = routes[vehicle]
            if problem.trips:
                route = [node if node < problem.stops else -node for node in route]
            chain += [first_head + vehicle, *route, first_tail + vehicle]
        if self._rules:
            chain = self._load_rules(chain)
        nodes["next"][chain[:-1]] = chain[1:]
        for field in ("size", "late", "overload", "touched", "unsaved"):
            s.routes[field] = 0
        s.routes["cost"] = problem.fixed_cost
        room = np.full_like(problem.room, NO_LIMIT) if problem.trips else problem.room
        s.routes["spare"], s.spare[TRIAL] = room[:, 0], room[:, 1:]
        s.best[heads], s.score[BEST] = tails, NO_SCORE
        s.lists[MEMBERS, : len(stops)], self.run["members"] = stops, len(stops)
        self._reset_dials()
        self._call(entry.LINK)
        s.kept_nodes[:] = nodes

    def _load_rules(self, chain: list[int]) -> list[int]:
        """Put the reloads, which are negative in `chain`, on their legs, and return the other nodes."""
        s, nodes = self.state, np.array(chain, np.int64)
        reloads = np.flatnonzero(nodes < 0)
        s.nodes["via"] = s.best_via[:] = 0
        s.nodes["via"][nodes[reloads - 1]] = -nodes[reloads]
        s.routes["fee"] = s.routes["duration"] = s.routes["carried"] = 0
        self.run["longest"], self.run["kept_longest"] = self.run["least_longest"], 0
        return nodes[nodes >= 0].tolist()  # type: ignore[no-any-return]

    def _reset_dials(self) -> None:
        run = self.run
        if run["step"]:
            self._weights = run["late_weight"], run["load_weight"]
        run["late_weight"] = run["load_weight"] = HARD
        run["opening"] = 1
        for dial in ("step", "haste", "focus", "inflation", "archiving", "trials"):
            run[dial] = 0
        self.terms["price"] = self.scale.worth + self.terms["skip"]
