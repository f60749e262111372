"""Finds room for stops that do not fit as the routes stand."""

from __future__ import annotations

import numpy as np

from milkrun_core.plugin import Problem
from milkrun_plugins.solvers.lns.initial import single_reloads
from milkrun_plugins.solvers.lns.kernel.layout import bundles
from milkrun_plugins.solvers.lns.kernel.state import Array
from milkrun_plugins.solvers.lns.span import Span
from milkrun_plugins.solvers.lns.worker import ScoredRoutes, Worker, stops_of

_FOCUS = 0.3
_INFLATION = 0.015
"""The price of an absent stop rises until it pays to eject others for it."""
_ATTEMPTS_A_SQUEEZE = 4
"""One attempt in so many forces stops in and works the violation off, for those that fit only together."""
_FEW = 8


def serve_more(worker: Worker, span: Span, plan: ScoredRoutes, attempt: int) -> ScoredRoutes:
    """Try once to serve more than `plan` does. Most attempts eject stops, and some squeeze stops in."""
    served = stops_of(worker.problem, plan.routes)
    absent = np.setdiff1d(np.flatnonzero(worker.terms["skip"] == 0), served)
    if (attempt + 1) % _ATTEMPTS_A_SQUEEZE:
        worker.begin(plan.routes)
        worker.run["inflation"] = _INFLATION / max(len(absent), 1) ** 0.7
    else:
        # Bending rules finds stops that fit only together, such as one reached only through another.
        worker.begin(
            plan.routes, np.concatenate([served, _with_groups(worker.problem, _wanted(worker, absent))])
        )
        worker.soften(1.05)
        worker.run["tolerated_late"] = worker.run["tolerated_heavy"] = 0
        worker.run["escalation"] = 1.1
    _search(worker, span, only_required=plan.score.missing > 0)
    return worker.judged(worker.best().routes)


def in_use(problem: Problem, plan: ScoredRoutes) -> Array:
    """Return the vehicles that have stops or are out."""
    return np.flatnonzero([bool(route) or out for route, out in zip(plan.routes, problem.out, strict=True)])


def spare_a_vehicle(worker: Worker, span: Span, plan: ScoredRoutes, saving: Array) -> ScoredRoutes | None:
    """Try to serve the same stops without the vehicle that saves the most for each of its stops."""
    problem, served = worker.problem, stops_of(worker.problem, plan.routes)
    used = in_use(problem, plan)
    spare = problem.room[used].sum(axis=0, dtype=float) - problem.demand[served].sum(axis=0)
    candidates = [v for v in used if saving[v] and (problem.trips or (problem.room[v] <= spare).all())]
    if not candidates or len(used) < 2:
        return None
    spared = min(candidates, key=lambda v: len(plan.routes[v]) / saving[v])
    homeless = set(_with_groups(problem, stops_of(problem, [plan.routes[spared]])).tolist())
    routes = [
        single_reloads(problem, [node for node in route if node not in homeless]) for route in plan.routes
    ]
    worker.begin(routes, served, np.setdiff1d(used, spared))
    worker.run["inflation"] = _INFLATION
    _search(worker, span, only_required=False)
    return None if any(worker.best_score()[:2]) else worker.judged(worker.best().routes)


def _search(worker: Worker, span: Span, only_required: bool) -> None:
    worker.run["focus"], worker.run["temperature"] = _FOCUS, worker.run["unit"]
    while not span.over() and any(worker.best_score()[: 1 if only_required else 2]):
        worker.anneal(span)


def _wanted(worker: Worker, absent: Array) -> Array:
    """Choose the absent stops to squeeze in: the required ones, all of a few, or some at random."""
    if (required := worker.terms["required"][absent]).any() or not len(absent):
        return np.compress(required, absent)
    if len(absent) <= _FEW and worker.rng.random() < 0.5:
        return absent
    return worker.rng.choice(absent, worker.rng.integers(1, 4))


def _with_groups(problem: Problem, stops: Array) -> Array:
    bundle = bundles(problem)
    grouped = (bundle >= 0) & np.isin(bundle, bundle[stops])
    return np.union1d(stops, np.flatnonzero(grouped))
