"""Ruin and recreate with the core's `insert` and `verify`, after Christiaens and Vanden Berghe (2020).

It is far slower than `lns`, but it needs no compiling and it keeps any rule that the verifier knows.
"""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, takewhile

import numpy as np
from numpy.random import Generator

from milkrun_core.plugin import Budget, Problem, Routes, salvage
from milkrun_plugins.solvers.annealing import plain
from milkrun_plugins.solvers.greedy import PartialRoutes, absent_from, completed
from milkrun_plugins.solvers.incumbent import Incumbent

_HOT, _WARM, _COLD = 0.6, 0.3, 0.03
"""Temperatures, as shares of the mean cost of a stop. A plain search seeks room only while it is warm."""
_LONGEST_STRING, _MOST_STRINGS, _MOST_WAITING = 8, 3, 10


def anneal(best: Incumbent, budget: Budget, interrupted: Callable[[], bool] = lambda: False) -> None:
    """Offer ever better routes to `best`, until the budget is spent or `interrupted()`."""
    problem, rng = best.problem, np.random.default_rng(budget.seed)
    draft = PartialRoutes(problem, best.routes) if best.routes else PartialRoutes.first(problem, budget)
    best.offer(draft.routes, draft.verdict)
    heats, quick = _cooling(problem, budget, interrupted), plain.suits(problem)
    # Stops that are only worth a route together get in if the insertion sometimes ignores skip costs.
    eager = replace(problem, skipping=None) if problem.skipping else problem
    for heat in heats:
        if quick and best.routes and (not any(draft.shortfall) or heat < _WARM):
            _anneal_plain(best, plain.PlainSearch(problem, best.routes, budget.seed), heats)
            return
        trial = PartialRoutes(problem, _rebuilt(eager if rng.random() < 0.3 else problem, draft, rng, budget))
        tolerance = heat * rng.exponential() * draft.verdict.cost / problem.stops
        if (trial.shortfall, trial.verdict.cost) < (draft.shortfall, draft.verdict.cost + tolerance):
            draft = trial
            best.offer(draft.routes, draft.verdict)


def _cooling(problem: Problem, budget: Budget, interrupted: Callable[[], bool]) -> Iterator[float]:
    """Yield the temperature of each step. A tiny problem has few steps, however long the time limit is."""
    steps = 100 + 3 * problem.stops**3 if budget.iterations is None else budget.iterations
    began, seconds = time.monotonic(), budget.remaining() if budget.iterations is None else math.inf
    for step in range(steps):
        if budget.expired() or interrupted():
            return
        yield _HOT * (_COLD / _HOT) ** max(step / steps, (time.monotonic() - began) / seconds)


def _anneal_plain(best: Incumbent, search: plain.PlainSearch, heats: Iterator[float]) -> None:
    """Use as few routes as possible first, as annealing adds a route more easily than it drops one."""
    least = search.cost
    warm: Iterator[float] = takewhile(lambda heat: heat > _WARM, heats)
    while search.drop_route(islice(warm, 25 * best.problem.stops)):
        pass
    for heat in heats:
        search.step(heat * least / best.problem.stops)
        if search.cost < least:
            least = search.cost
            best.offer(search.routes())


def _rebuilt(problem: Problem, draft: PartialRoutes, rng: Generator, budget: Budget) -> Routes:
    """Remove strings of stops from routes near one stop, and insert them again with some absent stops."""
    waiting = rng.permutation(draft.absent)[:_MOST_WAITING]
    centre = waiting[0] if len(waiting) and rng.random() < 0.5 else rng.integers(problem.stops)
    owner = {node: vehicle for vehicle, route in enumerate(draft.routes) for node in route}
    routes, ruined, strings = [list(route) for route in draft.routes], set(), rng.integers(_MOST_STRINGS) + 1
    for stop in np.argsort(problem.cost[centre, : problem.stops], kind="stable").tolist():
        if (vehicle := owner.get(stop)) is not None and vehicle not in ruined:
            route = routes[vehicle]
            length = rng.integers(min(_LONGEST_STRING, len(route))) + 1
            first = np.clip(route.index(stop) - rng.integers(length), 0, len(route) - length)
            route[first : first + length] = [n for n in route[first : first + length] if n >= problem.stops]
            ruined.add(vehicle)
            if len(ruined) == strings:
                break
    routes = salvage(problem, routes)
    freed = rng.permutation(np.setdiff1d(absent_from(problem, routes), draft.absent))
    if rng.random() < 0.4:
        freed = freed[np.argsort(-problem.cost[problem.start[0], freed], kind="stable")]
    return completed(problem, routes, draft.with_mates(np.concatenate([waiting, freed])), budget)
