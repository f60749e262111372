"""One thread's state, as Python drives it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from milkrun_core.plugin import Problem
from milkrun_plugins.solvers.lns import kernels
from milkrun_plugins.solvers.lns.state import ABSENT, BEST, FOREIGN, HARD, MEMBERS, NO_LEG, NOW, Array, state_of

NO_SCORE = (2**62, 0, 0)


class Plan(NamedTuple):
    """Routes that break no rule, though they may lack required stops. A lower score is better."""

    score: tuple[int, int, int]
    """Required stops missing, prize lost, cost."""
    routes: list[list[int]]


class Worker:
    """Loads routes into a state, runs the kernel on them, and reads them back."""

    def __init__(self, problem: Problem, seed: np.random.SeedSequence) -> None:
        self.problem = problem
        self.kernel = kernels.kernels_for(problem)
        self.state = state_of(problem, seed)
        self.run = self.state.run[0]
        self.prices = self.state.terms["price"][: problem.stops]

    def load(self, routes: Sequence[Sequence[int]], stops: Array, vehicles: Array | None = None) -> None:
        """Start anew from `routes`, with only these stops and vehicles in play. Call `settle` next."""
        problem, s = self.problem, self.state
        vehicles = np.arange(problem.vehicles) if vehicles is None else vehicles
        nodes, heads, tails = s.nodes, s.routes["head"], s.routes["tail"]
        nodes["route"], nodes["leg_cost"] = FOREIGN, NO_LEG
        nodes["next"] = nodes["previous"] = np.arange(len(nodes))
        nodes["route"][stops] = ABSENT
        nodes["route"][heads[vehicles]] = nodes["route"][tails[vehicles]] = vehicles
        nodes["start"][heads], nodes["latest"][tails] = problem.ready, problem.deadline
        chain, first, fleet = [], problem.stops, problem.vehicles
        for vehicle in vehicles.tolist():
            chain += [first + vehicle, *routes[vehicle], first + fleet + vehicle]
        nodes["next"][chain[:-1]] = chain[1:]
        for field in ("size", "late", "overload", "touched"):
            s.routes[field] = 0
        s.routes["cost"] = problem.fixed_cost
        s.routes["spare"], s.spare[0] = problem.room[:, 0], problem.room[:, 1:]
        s.best[heads] = tails
        s.score[BEST] = NO_SCORE
        s.lists[MEMBERS, : len(stops)] = stops
        self.run["members"], self.run["touched"], self.run["trials"] = len(stops), 0, 0
        self.kernel(s, kernels.LINK, 0, 0)
        s.kept_nodes[:] = nodes

    def fill(self, first: int, last: int) -> None:
        """Insert the absent ones of the loaded `stops[first:last]`."""
        self.kernel(self.state, kernels.FILL, first, min(last, int(self.run["members"])))

    def mend(self, groups: bool) -> None:
        """Remove stops until the routes, and with `groups` the groups, break no rule."""
        self.kernel(self.state, kernels.MEND, groups, 0)

    def settle(self) -> None:
        """End the loading."""
        self.kernel(self.state, kernels.SETTLE, 0, 0)

    def anneal(self, trials: int) -> int:
        """Search for a millisecond or two at most; returns the number of trials made."""
        return self.kernel(self.state, kernels.ANNEAL, trials, 0)

    def harden(self) -> None:
        """Let no rule be bent."""
        self.run["late_weight"] = self.run["load_weight"] = HARD

    @property
    def best_score(self) -> tuple[int, int, int]:
        """The score of `best`, or `NO_SCORE` if no routes since `load` were valid."""
        return self.state.score[BEST].item()  # type: ignore[no-any-return]

    def best(self) -> Plan:
        """The best valid routes since `load`."""
        return Plan(self.best_score, self._routes(self.state.best))

    def current(self) -> list[list[int]]:
        """The routes that the search stands on, which may bend rules."""
        return self._routes(self.state.nodes["next"])

    def absent(self) -> Array:
        """The stops that the current routes leave out."""
        return np.flatnonzero(self.state.nodes["route"][: self.problem.stops] == ABSENT)

    def _routes(self, successors: Array) -> list[list[int]]:
        following, stops = successors.tolist(), self.problem.stops
        routes: list[list[int]] = []
        for node in following[stops : stops + self.problem.vehicles]:
            routes.append([])
            while node < stops:
                routes[-1].append(node)
                node = following[node]
        return routes
