"""Lowers the cost by several annealings if the problem is small for the budget, or else by a long one."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import numpy as np

from milkrun_core.plugin import Routes
from milkrun_plugins.solvers.lns.span import Span
from milkrun_plugins.solvers.lns.stages.cooling import COLD, HEATS, Cooling
from milkrun_plugins.solvers.lns.stages.fleet import long_stems, same_fleet, save_a_stem
from milkrun_plugins.solvers.lns.stages.recombine import recombine
from milkrun_plugins.solvers.lns.stages.regions import Region, merge, split
from milkrun_plugins.solvers.lns.stages.rework import rework
from milkrun_plugins.solvers.lns.team import Team
from milkrun_plugins.solvers.lns.worker import NO_SCORE, ScoredRoutes, Worker, are_long

_MOST_STOPS_FOR_ROUNDS, _MOST_FOR_ROUNDS_WITH_TRIPS = 400, 150
_LEAST_STOPS_TO_RECOMBINE = 20
_LEAST_TRIALS_TO_RECOMBINE = 4000
_LEAST_STOPS_A_REGION = 100
_LEAST_ROUTES_A_REGION = 3
_TRIALS_A_STOP_AN_EPOCH = 25
_ROUNDS = 2.4
_LEAST_EFFORT_TO_REWORK, _LEAST_EFFORT_WITH_LONG_ROUTES = 600, 3000
"""In trials for each stop. Long routes settle slowly, and lose by a first annealing that is cut short."""
_SHARE_BEFORE_REWORK = 0.45


def improve(team: Team) -> None:
    """Spend what is left of the team's span."""
    stops = len(team.orders.leads)
    rounds = int(_ROUNDS * math.sqrt(team.span.expected()) / max(stops, 10))
    if rounds >= 3 and stops <= (
        _MOST_FOR_ROUNDS_WITH_TRIPS if team.problem.trips else _MOST_STOPS_FOR_ROUNDS
    ):
        _anneal_often(team, rounds)
        _polish(team, 1.0)
    else:
        if team.warm:
            _polish(team, 0.1)  # good first routes may lose more by heating than the time can win back
        effort = _LEAST_EFFORT_WITH_LONG_ROUTES if are_long(team.best.routes) else _LEAST_EFFORT_TO_REWORK
        if team.orders.lots or team.span.expected() < effort * stops:
            _anneal_once(team, 1.0)
        else:
            _anneal_once(team, _SHARE_BEFORE_REWORK)
            rework(team)


def _round(worker: Worker, span: Span, cooling: Cooling, routes: Routes) -> ScoredRoutes:
    worker.begin(routes)
    cooling.run(worker, span)
    return worker.best()


def _polish(team: Team, share: float) -> None:
    if not (span := team.span.part(share)).over():
        job = partial(_round, cooling=Cooling(2 * COLD, span.expected(), soft=False), routes=team.best.routes)
        team.offer(*team.together(span, [job]))


def _anneal_often(team: Team, rounds: int) -> None:
    """Each thread heats the best plan and lets it cool; every second round ends by recombining."""
    archive = team.problem.stops >= _LEAST_STOPS_TO_RECOMBINE and not team.orders.lots
    for left in range(rounds, 0, -1):
        if (span := team.span.part(1 / (left + 0.3))).over():
            return
        cooling = Cooling.suited(span.expected(), len(team.orders.leads), all_served=not team.best.score.lost)
        cooling = replace(cooling, hot=min(HEATS[(left + 1) % 2], 2.5 * cooling.hot), archive=archive)
        job = partial(_round, cooling=cooling, routes=team.best.routes)
        if left % 2 and left < rounds and long_stems(team).any():
            job = partial(same_fleet, cooling=cooling, plan=team.best)
        team.offer(*team.together(span, [job] * team.threads))
        if left == rounds:
            save_a_stem(team)
        if archive and left % 2 and team.span.expected() > _LEAST_TRIALS_TO_RECOMBINE:
            everyone = np.arange(team.problem.vehicles)
            if routes := recombine(team.workers, team.best.routes, everyone, cooling.trials):
                team.offer(team.workers[0].judged(routes))


def _epoch(
    worker: Worker, span: Span, cooling: Cooling, routes: Routes, region: Region, shares: tuple[float, float]
) -> tuple[Routes, ScoredRoutes]:
    worker.begin(routes, *region)
    cooling.run(worker, span, *shares)
    return worker.current(), worker.best()


def _anneal_once(team: Team, share: float) -> None:
    """Cool once over a share of the span. In each epoch, every thread has a region of the plan to itself."""
    problem, routes, trials = team.problem, team.best.routes, share * team.span.expected()
    most = min(problem.stops // _LEAST_STOPS_A_REGION, sum(map(bool, routes)) // _LEAST_ROUTES_A_REGION)
    parts = 1 if team.orders.lots else max(1, min(team.threads, most))  # A split order ties routes together.
    cooling = Cooling.suited(trials, len(team.orders.leads) / parts, all_served=not team.best.score.lost)
    cooling = replace(cooling, quenched=True)
    team.share_neighbours(parts)
    epochs = math.ceil(trials * parts / (_TRIALS_A_STOP_AN_EPOCH * len(team.orders.leads)))
    for epoch in range(epochs):
        if team.span.over():
            return
        regions = split(problem, routes, parts, team.workers[0].rng)
        job = partial(_epoch, cooling=cooling, routes=routes, shares=(epoch / epochs, (epoch + 1) / epochs))
        span = team.span.part(1 / (epochs / share - epoch))
        results = team.together(span, [partial(job, region=region) for region in regions])
        routes = merge(routes, regions, [current for current, _ in results])
        # While rules are bent a whole plan is seldom valid, so a mended copy stands ready for Ctrl-C.
        kept = [current if best.score == NO_SCORE else best.routes for current, best in results]
        if parts == 1 and results[0][1].score != NO_SCORE:
            team.offer(results[0][1])
        else:
            team.offer(team.workers[0].repaired(merge(routes, regions, kept)))
