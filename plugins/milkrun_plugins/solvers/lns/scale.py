"""The magnitudes of a problem, by which the search's settings are made to fit any unit of cost or time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from milkrun_core.plugin import Problem
from milkrun_plugins.solvers.lns.kernel.layout import on_decider
from milkrun_plugins.solvers.lns.kernel.orders import Orders
from milkrun_plugins.solvers.lns.kernel.state import Array

_SAMPLE = 32
_NEAREST = 5
_LEGS_A_PRIZE = 40.0


@dataclass(frozen=True)
class Scale:
    """The typical sizes of costs and times, estimated from a few rows of the matrices."""

    near_cost: float
    """The mean cost from a stop to the places nearest to it."""
    near_fee: float
    """The part of `near_cost` that is the cost of time."""
    cost_per_time: float
    arc_cost_per_time: float
    """The same in the units of the matrices, before any rates."""
    worth: Array
    """[stop]: its prize as a cost, greater than any detour. A required stop is worth all the prizes."""


def scale_of(problem: Problem) -> Scale:
    """Measure a problem, ignoring forbidden legs and others that no vehicle has the time for."""
    rows = np.linspace(0, problem.stops - 1, min(problem.stops, _SAMPLE)).astype(int)
    costs, times = problem.cost[rows], problem.duration[rows]
    usable = (times <= problem.deadline.max() - problem.ready.min()) & (costs > 0)
    near_cost = near_time = cost_per_time = 1.0
    if usable.any():
        apart = np.where(usable, costs, np.inf)
        apart[:, np.flatnonzero(Orders.of(problem).lead != np.arange(problem.stops))] = np.inf
        nearest = np.partition(apart, min(_NEAREST, apart.shape[1] - 1), axis=1)[:, :_NEAREST]
        near_cost = float(nearest[nearest < np.inf].mean()) if (nearest < np.inf).any() else 1.0
        near_time = float(
            np.take_along_axis(times, apart.argmin(axis=1)[:, None], 1)[usable.any(axis=1)].mean()
        )
        cost_per_time = float((costs[usable].std() + 1) / (times[usable].std() + 1))
    dearest = max(costs.max(), problem.cost[problem.start[0]].max(), problem.cost[:, problem.end[0]].max())
    rates = problem.rates.distance if problem.rates else np.ones(1)
    hourly = (
        problem.hours.time_cost + problem.hours.balance / problem.vehicles if problem.hours else np.zeros(1)
    )
    detour = float(dearest) + float(problem.fixed_cost.max()) + problem.move_penalty + 1
    if problem.rules:
        detour = detour * max(rates.max(), 1) + _dearest_under_rules(problem)
    prize = problem.prize / problem.prize[problem.prize > 0].min(initial=2**62)
    worth = _LEGS_A_PRIZE * detour * np.where(problem.required, 2 * prize.sum() + 1, prize)
    rate, fee = float(rates.mean()), float(hourly.mean())
    return Scale(
        near_cost=(near_cost * rate + near_time * fee) or 1.0,
        near_fee=near_time * fee,
        cost_per_time=(cost_per_time * rate + fee) or 1.0,
        arc_cost_per_time=cost_per_time,
        worth=on_decider(problem, worth),
    )


def _dearest_under_rules(problem: Problem) -> float:
    """Estimate the most that time, lateness, skipped stops or other roads add to the cost of one stop."""
    horizon, dearest = float(problem.deadline.max() - problem.ready.min()), 0.0
    if hours := problem.hours:
        dearest += horizon * (float(hours.time_cost.max()) + hours.balance)
    if lateness := problem.lateness:
        dearest += float((np.maximum(problem.closes[:, -1] - lateness.after, 0.0) * lateness.rate).max())
    if problem.skipping:
        dearest += float(problem.skipping.cost.max())
    if problem.profiles:
        rate = problem.rates.distance.max() if problem.rates else 1
        dearest += float(problem.profiles.cost[:, problem.start[0]].max()) * rate
    return dearest
