"""Saves vehicles. Annealing seldom empties a route, because it sees the saving only at the last stop."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from milkrun_plugins.solvers.lns.kernel.state import Array
from milkrun_plugins.solvers.lns.span import Span
from milkrun_plugins.solvers.lns.stages.cooling import HEATS, Cooling
from milkrun_plugins.solvers.lns.stages.room import in_use, spare_a_vehicle
from milkrun_plugins.solvers.lns.team import Team
from milkrun_plugins.solvers.lns.worker import ScoredRoutes, Worker

_SHARE_FOR_FIXED_COSTS = 0.3
_LEGS_A_LONG_STEM = 12
"""A stem is a route's way out and home. Annealing is never hot enough to save one of so many legs."""
_SHARE_TO_EMPTY = 0.2
_SHARE_TO_SETTLE = 0.15


def save_fixed_costs(team: Team) -> None:
    """Empty one route after another."""
    plan, saving = team.best, team.problem.fixed_cost
    while not any(plan.score[:2]) and not (span := team.span.until(_SHARE_FOR_FIXED_COSTS, math.inf)).over():
        [fewer] = team.together(span, [partial(spare_a_vehicle, plan=plan, saving=saving)])
        if fewer is None:
            return
        team.offer(plan := fewer)


def long_stems(team: Team) -> Array:
    """Return the cost of each vehicle's stem if that is so great as to act like a fixed cost, and else 0.

    All are 0 while a stop is left out, since idle vehicles may then be needed.
    """
    problem = team.problem
    stems = np.zeros(problem.vehicles)
    for vehicle, route in enumerate(team.best.routes):
        if route and not problem.out[vehicle] and not any(team.best.score[:2]):
            stems[vehicle] = problem.cost[problem.start[vehicle], route[0]]
            stems[vehicle] += problem.cost[route[-1], problem.end[vehicle]]
    stems *= problem.rates.distance if problem.rates else 1
    return np.where(stems > _LEGS_A_LONG_STEM * team.workers[0].run["unit"], stems, 0)


def save_a_stem(team: Team) -> None:
    """Empty a route with long stems. The rest are then poor, so they are annealed before they are judged."""
    if not (stems := long_stems(team)).any() or (span := team.span.part(_SHARE_TO_EMPTY)).over():
        return
    emptying = partial(spare_a_vehicle, plan=team.best, saving=stems)
    if not (found := [plan for plan in team.together(span, [emptying] * team.threads) if plan]):
        return
    plan = min(found)
    for heat in sorted(HEATS, reverse=True):
        span = team.span.part(_SHARE_TO_SETTLE)
        job = partial(
            same_fleet,
            cooling=Cooling(heat, span.expected(), soft=True, archive=True),
            plan=plan,
        )
        plan = min(plan, *team.together(span, [job] * team.threads))
    team.offer(plan)


def same_fleet(worker: Worker, span: Span, cooling: Cooling, plan: ScoredRoutes) -> ScoredRoutes:
    """Anneal a plan without opening a route."""
    worker.begin(plan.routes, vehicles=in_use(worker.problem, plan))
    cooling.run(worker, span)
    return worker.judged(worker.best().routes)
