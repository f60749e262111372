"""Runs the stages of a solve: first routes, room for every stop, fewer vehicles, and then lower cost."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from functools import partial

from milkrun_core.plugin import Budget, Problem, Routes
from milkrun_plugins.solvers.lns.kernel.layout import Variant
from milkrun_plugins.solvers.lns.kernel.rules.layout import needs_labels
from milkrun_plugins.solvers.lns.renumber import Numbering
from milkrun_plugins.solvers.lns.span import Span
from milkrun_plugins.solvers.lns.stages.fleet import save_fixed_costs
from milkrun_plugins.solvers.lns.stages.improve import improve
from milkrun_plugins.solvers.lns.stages.room import serve_more
from milkrun_plugins.solvers.lns.team import Team

_LEAST_TRIALS_FOR_THREADS = 10_000
_CLOSING_SECONDS_A_STOP = 3e-6
_SHARE_FOR_PRIZE = 0.5


def search(problem: Problem, budget: Budget) -> Routes | None:
    """Return the best routes found, or None if they leave out a required stop."""
    if budget.iterations is None:
        # More trials than this find nothing new, so a tiny problem is done long before a long time limit.
        enough = 5000 + 30 * problem.stops**3
        span = Span(budget, enough, budget.deadline - _CLOSING_SECONDS_A_STOP * problem.stops)
    else:
        span = Span(budget, budget.iterations)
    span.pace /= _slowness(problem)
    numbering = Numbering.suited(problem, span)
    threads = budget.threads if span.expected() >= _LEAST_TRIALS_FOR_THREADS else 1
    with ThreadPoolExecutor(max(threads - 1, 1)) as executor:
        team = Team(numbering, span, threads, executor)
        _serve_most(team)
        if problem.fixed_cost.any():
            save_fixed_costs(team)
        improve(team)
    return None if team.best.score.missing else numbering.restore(team.best.routes)


def _slowness(problem: Problem) -> float:
    """Estimate how many plain trials take as long as one on this problem."""
    if not needs_labels(problem):
        return 1 + Variant.of(problem).rules
    return 3 + 2 * bool(problem.trips or problem.shipments) + 2 * bool(problem.breaks)


def _serve_most(team: Team) -> None:
    """Make ever longer attempts to serve more stops. Only a required stop may take the whole budget."""
    attempt, length = 0, 200.0 + 20 * team.problem.stops
    while any(team.best.score[:2]):
        span = team.span.until(1.0 if team.best.score.missing else _SHARE_FOR_PRIZE, length)
        if span.over():
            return
        jobs = [partial(serve_more, plan=team.best, attempt=attempt + each) for each in range(team.threads)]
        team.offer(*team.together(span, jobs))
        attempt, length = attempt + 1, length * 1.2
