"""A problem without its hopeless stops, and without any feature that only they needed."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from milkrun_core.planning.travel.ticks import square
from milkrun_core.plugin.problem import Flags, Problem


def restrict(problem: Problem, kept: Flags) -> Problem:
    """The problem of the `kept` stops, numbered anew in the same order."""
    if not kept.all():
        nodes = np.concatenate([np.flatnonzero(kept), np.arange(problem.stops, len(problem.cost))])
        number, fewer = np.cumsum(kept) - 1, int((~kept).sum())
        width = 1 + int((problem.opens[kept, 1:] > problem.opens[kept, :-1]).sum(axis=1).max())
        problem = replace(
            problem,
            cost=square(problem.cost, nodes),
            duration=square(problem.duration, nodes),
            forbidden=None if problem.forbidden is None else square(problem.forbidden, nodes),
            allowed=None if problem.allowed is None else np.ascontiguousarray(problem.allowed[:, kept]),
            opens=np.ascontiguousarray(problem.opens[kept, :width]),
            closes=np.ascontiguousarray(problem.closes[kept, :width]),
            start=problem.start - fewer,
            end=problem.end - fewer,
            initial=problem.initial and [number[list(route)].tolist() for route in problem.initial],
            **{
                key: getattr(problem, key)[kept]
                for key in ("demand", "required", "prize", "group", "present")
            },
        )
    return replace(
        problem,
        allowed=None if problem.allowed is None or problem.allowed.all() else problem.allowed,
        forbidden=problem.forbidden if problem.forbidden is not None and problem.forbidden.any() else None,
        initial=problem.initial and tuple(tuple(route) for route in problem.initial),
    )
