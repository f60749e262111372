"""The savings construction: chains of stops, joined end to start while some vehicle can drive them."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from milkrun_core.plugin import Problem


def drivable(problem: Problem, vehicle: int, chain: list[int]) -> bool:
    """Whether the vehicle may carry the chain and is on time. A forbidden arc is always too slow."""
    if (problem.demand[chain].sum(axis=0) > problem.room[vehicle]).any():
        return False
    if problem.allowed is not None and not problem.allowed[vehicle, chain].all():
        return False
    clock, here = problem.ready[vehicle], problem.start[vehicle]
    for stop in chain:
        clock += problem.duration[here, stop]
        window = problem.closes[stop].searchsorted(clock)
        if window == problem.closes.shape[1]:
            return False
        clock, here = max(clock, problem.opens[stop, window]), stop
    return bool(clock + problem.duration[here, problem.end[vehicle]] <= problem.deadline[vehicle])


def savings(problem: Problem, shape: float, impatience: float) -> NDArray[np.float64]:
    """[i, j]: what driving from i to j saves over two routes, or -inf if the windows rule it out.

    That is c(i, end) + c(start, j) - shape * c(i, j), for the vehicle that can leave first. Each unit of
    time between the two windows costs `impatience` units of driving, lest a chain idle away its day.
    """
    vehicle, stops = int(np.lexsort((problem.ready, problem.out))[0]), slice(problem.stops)
    cost, duration = problem.cost.astype(np.float64), problem.duration[stops, stops]
    saved = cost[stops, problem.end[vehicle], None] + cost[problem.start[vehicle], stops]
    saved -= shape * cost[stops, stops]
    opens, closes = problem.opens[:, 0], problem.closes[:, -1]
    possible = (opens[:, None] + duration <= closes) & ~np.eye(problem.stops, dtype=bool)
    rate = cost[stops, stops][possible].sum() / max(1, duration[possible].sum())
    gap = np.maximum(0, opens - opens[:, None] - duration)
    return np.where(possible, saved - impatience * rate * gap, -np.inf)


def join(
    problem: Problem, stops: Sequence[int], saved: NDArray[np.float64], expired: Callable[[], bool]
) -> list[list[int]]:
    """Start with a chain for each stop, and join two wherever possible, the greatest saving first.

    A join that saves nothing is made only while the chains outnumber the vehicles.
    """
    models = np.unique(problem.kinds, return_index=True)[1].tolist()
    by_first = {stop: [stop] for stop in stops}
    by_last = dict(by_first)
    order = np.argsort(-saved, axis=None, kind="stable")[: np.isfinite(saved).sum()]
    for pair in order.tolist():
        last, first = divmod(pair, problem.stops)
        if last not in by_last or first not in by_first or by_last[last] is by_first[first]:
            continue
        worthless = saved[last, first] + problem.fixed_cost.min() <= 0
        if expired() or (worthless and len(by_first) <= problem.vehicles):
            break
        chain = by_last[last] + by_first[first]
        if any(drivable(problem, vehicle, chain) for vehicle in models):
            del by_last[last], by_first[first]
            by_first[chain[0]] = by_last[chain[-1]] = chain
    return list(by_first.values())


def assign(problem: Problem, chains: list[list[int]]) -> list[list[int]]:
    """Give each chain to the cheapest free vehicle that can drive it, in order of prize, then length."""
    routes: list[list[int]] = [[] for _ in range(problem.vehicles)]
    for chain in sorted(chains, key=lambda chain: (-problem.prize[chain].sum(), -len(chain))):
        present = problem.present[chain]
        moves = ((present >= 0) & (present != np.arange(problem.vehicles)[:, None])).sum(axis=1)
        price = problem.fixed_cost + problem.move_penalty * moves
        price += problem.cost[problem.start, chain[0]]
        price += problem.cost[chain[-1], problem.end]
        price -= problem.cost[problem.start, problem.end] * problem.out
        for vehicle in np.argsort(price, kind="stable").tolist():
            if not routes[vehicle] and drivable(problem, vehicle, chain):
                routes[vehicle] = chain
                break
    return routes
