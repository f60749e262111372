"""The CP-SAT model for the rules of real rounds, which has a circuit for each vehicle.

It rounds times down in traffic, so the verifier checks each best answer. If the verifier disagrees, its
figures for those routes join the model, and the search runs again.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from ortools.sat.python.cp_model import CpModel, LinearExpr

from milkrun_core.plugin import Budget, Problem, Routes, verify_route
from milkrun_plugins.solvers.cpsat.rules import RULES
from milkrun_plugins.solvers.cpsat.tour import VehicleCircuit

_DEAREST = 2**52


class Rounds:
    """The model never prices a route above the verifier, but in two cases it may price one below.

    It rounds times down in traffic, and under `balance` it lets a vehicle shorten its day at its own cost.
    `correct` then adds the verifier's figures for that route, and the search runs again.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.model = problem, CpModel()
        members = (np.flatnonzero(problem.kinds == kind).tolist() for kind in range(problem.kinds.max() + 1))
        self._kinds = [
            [
                VehicleCircuit(self.model, problem, v)
                for v in (each if problem.out[each[0]] else each[: problem.stops])
            ]
            for each in members
        ]
        self._tours = [tour for tours in self._kinds for tour in tours]
        self.arcs = [arc for tour in self._tours for arc in tour.arcs.values()]
        self._served = [self.model.new_bool_var("") for _ in range(problem.stops)]
        self._costs = {tour: self.model.new_int_var(0, _DEAREST, "") for tour in self._tours}
        self._balance = self.model.new_int_var(0, _DEAREST, "")
        self._corrected: set[tuple[int, ...]] = set()
        self.prize = LinearExpr.weighted_sum(self._served, problem.prize.tolist())
        terms: list[LinearExpr] = [*self._costs.values(), self._balance]
        for stop, served in enumerate(self._served):
            terms += [int(problem.skipping.cost[stop]) * (1 - served)] if problem.skipping else []
            moved = (t.visits[stop] for t in self._tours if problem.present[stop] not in (-1, t.vehicle))
            terms += [problem.move_penalty * visit for visit in moved]
        self.cost = LinearExpr.sum(terms)

    def constrain(self, budget: Budget) -> bool:
        """State the rules, and tell whether there was time for that."""
        model, problem, hours = self.model, self.problem, self.problem.hours
        for tour in self._tours:
            for rule in RULES:
                if budget.expired():
                    return False
                rule(tour)
            model.add(self._costs[tour] >= tour.cost)
            if hours:
                model.add(self._balance >= hours.balance * tour.took)
                model.add(self._balance >= hours.balance * hours.longest)
        first_of_group: dict[int, int] = {}
        for stop, (served, group) in enumerate(zip(self._served, problem.group.tolist(), strict=True)):
            model.add_exactly_one([~served, *(tour.visits[stop] for tour in self._tours)])
            model.add(served >= int(problem.required[stop]))
            if group >= 0:
                model.add(served == self._served[first_of_group.setdefault(group, stop)])
        # Vehicles of one kind are interchangeable, so the earlier one may as well serve more stops.
        for tours in self._kinds:
            for more, fewer in pairwise(LinearExpr.sum(tour.visits[: problem.stops]) for tour in tours):
                model.add(more >= fewer)
        return True

    def hint(self, routes: Routes) -> None:
        """Suggest valid routes."""
        self.model.clear_hints()
        for kind, tours in enumerate(self._kinds):
            own = [route for route, its in zip(routes, self.problem.kinds, strict=True) if its == kind]
            own.sort(key=lambda route: -sum(node < self.problem.stops for node in route))
            for tour, route in zip(tours, own, strict=False):
                chosen = set(tour.arcs_of(route))
                for arc, literal in tour.arcs.items():
                    self.model.add_hint(literal, arc in chosen)

    def routes(self, values: Sequence[int]) -> Routes:
        """Return the routes in a solution, which is given as the value of each variable."""
        routes = {tour.vehicle: tour.route(values) for tour in self._tours}
        return [routes.get(vehicle, []) for vehicle in range(self.problem.vehicles)]

    def correct(self, routes: Routes) -> bool:
        """Give these routes the verifier's cost, or rule them out. Tell whether any of that was new."""
        model, problem, known = self.model, self.problem, len(self._corrected)
        for vehicle, route in enumerate(routes):
            kind = int(problem.kinds[vehicle])
            key = (kind, *route)
            if key in self._corrected:
                continue
            self._corrected.add(key)
            verdict = verify_route(problem, vehicle, route)
            balance = round(problem.hours.balance * verdict.duration) if problem.hours else 0
            for tour in self._kinds[kind] if route or problem.out[vehicle] else ():
                arcs = [tour.arcs[arc] for arc in tour.arcs_of(route)]
                if verdict.fault:
                    model.add_bool_or([~arc for arc in arcs])
                else:
                    model.add(self._costs[tour] >= verdict.cost).only_enforce_if(arcs)
                    model.add(self._balance >= balance).only_enforce_if(arcs)
        return len(self._corrected) > known
