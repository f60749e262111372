"""Improves a large plan region by region, by the annealings and the recombining that suit a small one.

One long annealing leaves each part of the map as good as chance has it. Here each part gets several tries.
"""

from __future__ import annotations

import math
from functools import partial

from milkrun_core.plugin import Routes
from milkrun_plugins.solvers.lns.span import Span
from milkrun_plugins.solvers.lns.stages.cooling import Cooling
from milkrun_plugins.solvers.lns.stages.recombine import recombine
from milkrun_plugins.solvers.lns.stages.regions import Region, merge, split
from milkrun_plugins.solvers.lns.team import Team
from milkrun_plugins.solvers.lns.worker import Worker

_STOPS_A_REGION = 150
_LEAST_ROUTES_A_REGION = 5
_TRIALS_A_STOP = 500
_HEATS = (4.0, 1.5)


def _count_regions(team: Team) -> int:
    """Give each thread as many regions as the others, as far as there are routes for that."""
    count = team.threads * math.ceil(team.problem.stops / _STOPS_A_REGION / team.threads)
    return max(1, min(count, sum(map(bool, team.best.routes)) // _LEAST_ROUTES_A_REGION))


def rework(team: Team) -> None:
    """Spend what is left of the team's span. The regions are cut anew once each has had its turn."""
    waiting: list[Region] = []
    while not team.span.over():
        waiting = waiting or split(team.problem, team.best.routes, _count_regions(team), team.workers[0].rng)
        regions, waiting = waiting[: team.threads], waiting[team.threads :]
        trials = _TRIALS_A_STOP * max(1, *(len(region.stops) for region in regions))
        span = team.span.part(1 / max(1, round(team.span.expected() / trials)))
        job = partial(_rework, routes=team.best.routes, soft=not team.best.score.lost)
        parts = team.together(span, [partial(job, region=region) for region in regions])
        team.offer(team.workers[0].judged(merge(team.best.routes, regions, parts)))


def _rework(worker: Worker, span: Span, routes: Routes, soft: bool, region: Region) -> Routes:
    worker.state.archive["size"] = 0
    worker.begin(routes, *region)
    best = worker.best()
    for done, heat in enumerate(_HEATS):
        part = span.part(1 / (len(_HEATS) - done))
        worker.begin(best.routes, *region)
        Cooling(heat, part.expected(), soft, archive=True).run(worker, part)
        best, span.done = min(best, worker.best(), key=lambda plan: plan.score), span.done + part.done
    return recombine([worker], best.routes, region.vehicles, span.done) or best.routes
