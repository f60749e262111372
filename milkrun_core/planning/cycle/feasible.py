"""Finds out whether everyone can be served at all, whatever it costs."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from milkrun_core.planning.cycle.compile.problem import Compiled, compile_day
from milkrun_core.planning.cycle.first_routes import first_routes, served_by
from milkrun_core.planning.cycle.given_routes import opening_day
from milkrun_core.planning.cycle.reasons.explainer import Explainer
from milkrun_core.planning.cycle.search import Search
from milkrun_core.planning.cycle.unfold import unfold
from milkrun_core.planning.route.schedule import Schedule
from milkrun_core.planning.route.setup import Setup
from milkrun_core.plugin.solver import Status


class Feasibility(NamedTuple):
    """Schedules that serve everyone on time. If there are none, it says why, and whether that is proved."""

    schedules: list[Schedule] | None
    proved: bool = True
    reason: str = ""


def compile_opening(setup: Setup) -> Compiled:
    """The problem of a cycle that has not begun, which starts from the instance's own routes."""
    frozen = opening_day(setup)
    return compile_day(frozen, {name: commitment.ahead for name, commitment in frozen.commitments.items()})


def serve_everyone(setup: Setup, search: Search) -> Feasibility:
    """Try cheap proofs first, then insertion into the instance's routes, and then the solver."""
    compiled = compile_opening(setup)
    problem, parts = compiled.problem, compiled.parts
    if not problem.vehicles:
        return Feasibility(None, reason="no vehicle has the time to load")
    if problem.trips is None and (problem.demand.sum(axis=0) > problem.room.sum(axis=0)).any():
        return Feasibility(None, reason="the goods do not fit")
    routes = first_routes(problem, search.until(0.3))
    missing = np.flatnonzero(~served_by(problem, routes))
    if not len(missing):
        return Feasibility(list(unfold(parts, routes, {}).values()))
    explainer = Explainer(compiled)
    if hopeless := explainer.hopeless(missing):
        who = min(hopeless)
        return Feasibility(None, parts.orders.exact, f"{who}: {explainer.obstacle(who)}")
    everyone = np.ones(problem.stops, dtype=np.bool_)
    problem = replace(problem, required=everyone, prize=problem.prize * 0, initial=routes)
    solution = search.ask(problem, None, parts.network.scales.cost)
    if solution.routes is not None:
        return Feasibility(list(unfold(parts, solution.routes, {}).values()))
    if solution.status == Status.INFEASIBLE and parts.orders.exact:
        return Feasibility(None, reason="no routes serve everyone")
    return Feasibility(None, proved=False, reason="no routes were found in the time given")
