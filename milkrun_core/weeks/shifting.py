"""Moves a few neighbours to other patterns as a whole, which moving single visits cannot always do."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from random import Random

import numpy as np

from milkrun_core.model.instance import Instance, Portion
from milkrun_core.planning.cycle import compile_opening
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.steady import Routes
from milkrun_core.plugin import insert, salvage, verify
from milkrun_core.weeks.calendar import Pattern, one_day

MOST_MOVED = 6
Nodes = list[list[int]]


class Shifter:
    """Holds each day's routes as nodes of the problem of all customers, of whom a day serves only its own."""

    def __init__(
        self,
        instance: Instance,
        arithmetic: str,
        options: Mapping[str, list[Pattern]],
        routes: Mapping[str, Routes],
    ) -> None:
        self._options, self._compiled = options, {}
        for day, given in routes.items():
            self._compiled[day] = compile_opening(Setup(one_day(instance, options, given), arithmetic))
        self._problems = {day: replace(one.problem, skipping=None) for day, one in self._compiled.items()}
        self._nodes = {
            day: salvage(problem, problem.initial or []) for day, problem in self._problems.items()
        }
        self._stops: dict[str, dict[str, list[int]]] = {day: {} for day in routes}
        for day, compiled in self._compiled.items():
            for stop, lot in enumerate(compiled.parts.lots):
                self._stops[day].setdefault(lot.id, []).append(stop)

    def shift(self, chosen: dict[str, Pattern], seed: str, rng: Random) -> None:
        """Take the customers near `seed` out of the week, and put each back on its cheapest pattern."""
        day = next(iter(self._problems))
        costs, stops = self._problems[day].cost[self._stops[day][seed][0]], self._stops[day]
        movable = [who for who in stops if len(self._options[who]) > 1]
        by_cost = np.argsort([costs[stops[who][0]] for who in movable], kind="stable")
        near = by_cost[: rng.randint(1, MOST_MOVED)]
        moved = [movable[at] for at in rng.sample(near.tolist(), len(near))]
        nodes, patterns = {day: self._without(day, moved) for day in self._nodes}, {}
        for who in moved:
            days = {day for pattern in self._options[who] for day in pattern}
            trials = {day: insert(self._problems[day], nodes[day], self._stops[day][who]) for day in days}
            gains = {day: self._rank(day, trials[day]) - self._rank(day, nodes[day]) for day in days}
            totals = {one: np.sum([gains[day] for day in one], axis=0).tolist() for one in self._options[who]}
            patterns[who] = min(totals, key=totals.__getitem__)
            nodes |= {day: trials[day] for day in patterns[who]}
        change = sum(self._rank(day, nodes[day]) - self._rank(day, self._nodes[day]) for day in nodes)
        if np.asarray(change).tolist() <= [0, 0]:
            self._nodes = nodes
            chosen |= patterns

    def routes(self) -> dict[str, Routes]:
        """Each day's routes, as an instance would give them."""
        week: dict[str, Routes] = {day: {} for day in self._nodes}
        for day, nodes in self._nodes.items():
            parts = self._compiled[day].parts
            for vehicle, route in enumerate(nodes):
                week[day][parts.commitments[vehicle].vehicle] = tuple(
                    Portion(id=call.id, quantity=call.quantity, pickup=call.pickup)
                    if call.serves and parts.frozen.day.book[call.id].split
                    else call.id
                    for call in parts.calls_of(vehicle, route)
                )
        return week

    def _without(self, day: str, customers: list[str]) -> Nodes:
        gone = {stop for who in customers for stop in self._stops[day][who]}
        return salvage(
            self._problems[day], [[node for node in route if node not in gone] for route in self._nodes[day]]
        )

    def _rank(self, day: str, routes: Nodes) -> np.ndarray[tuple[int], np.dtype[np.int64]]:
        """Lower is better: first the priority served, and then the cost."""
        verdict = verify(self._problems[day], routes)
        return np.array([-verdict.prize, verdict.cost])
