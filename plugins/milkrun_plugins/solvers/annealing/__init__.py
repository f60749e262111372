"""Simulated annealing on the steps of `rebuilding.py`.

It is far slower than `lns`, but it needs no compiling and it keeps any rule that the verifier knows.
"""

import math
import time
from collections.abc import Callable, Iterator
from itertools import islice, takewhile

import numpy as np

from milkrun_core.plugin import Budget, Problem
from milkrun_plugins.solvers.annealing import plain
from milkrun_plugins.solvers.incumbent import Incumbent
from milkrun_plugins.solvers.rebuilding import PartialRoutes

_HOT, _WARM, _COLD = 0.6, 0.3, 0.03
"""Temperatures, as shares of the mean cost of a stop. A plain search seeks room only while it is warm."""
_EAGER = 0.3
"""The share of steps whose insertion ignores skip costs."""


def anneal(best: Incumbent, budget: Budget, interrupted: Callable[[], bool] = lambda: False) -> None:
    """Offer ever better routes to `best`, until the budget is spent or `interrupted()`."""
    problem, rng = best.problem, np.random.default_rng(budget.seed)
    draft = PartialRoutes(problem, best.routes) if best.routes else PartialRoutes.first(problem, budget)
    best.offer(draft.routes, draft.verdict)
    heats, quick = _cooling(problem, budget, interrupted), plain.suits(problem)
    for heat in heats:
        if quick and best.routes and (not any(draft.shortfall) or heat < _WARM):
            _anneal_plain(best, plain.PlainSearch(problem, best.routes, budget.seed), heats)
            return
        trial = draft.rebuilt(rng, budget, eager=rng.random() < _EAGER)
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
