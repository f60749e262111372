"""The magnitudes of a problem, by which the search's settings are made to fit any unit of cost or time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from milkrun_core.plugin import Problem
from milkrun_plugins.solvers.lns.kernel.state import Array

_SAMPLE = 32
_NEAREST = 5
_LEGS_A_PRIZE = 40.0


@dataclass(frozen=True)
class Scale:
    """The typical sizes of costs and times, estimated from a few rows of the matrices."""

    near_cost: float
    """The mean cost from a stop to the places nearest to it."""
    cost_per_time: float
    worth: Array
    """[stop]: its prize as a cost, greater than any detour. A required stop is worth all the prizes."""


def scale_of(problem: Problem) -> Scale:
    """Measure a problem, ignoring forbidden legs and others that no vehicle has the time for."""
    rows = np.linspace(0, problem.stops - 1, min(problem.stops, _SAMPLE)).astype(int)
    costs, times = problem.cost[rows], problem.duration[rows]
    usable = (times <= problem.deadline.max() - problem.ready.min()) & (costs > 0)
    near_cost = cost_per_time = 1.0
    if usable.any():
        apart = np.where(usable, costs, np.inf)
        nearest = np.partition(apart, min(_NEAREST, apart.shape[1] - 1), axis=1)[:, :_NEAREST]
        near_cost = float(nearest[nearest < np.inf].mean())
        cost_per_time = float((costs[usable].std() + 1) / (times[usable].std() + 1))
    dearest = max(costs.max(), problem.cost[problem.start[0]].max(), problem.cost[:, problem.end[0]].max())
    detour = float(dearest) + float(problem.fixed_cost.max()) + problem.move_penalty + 1
    prize = problem.prize / problem.prize[problem.prize > 0].min(initial=2**62)
    worth = _LEGS_A_PRIZE * detour * np.where(problem.required, 2 * prize.sum() + 1, prize)
    return Scale(near_cost, cost_per_time, worth)
