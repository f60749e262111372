"""What the peers share: a problem's arrays in the forms that they need, and the way back to a `Solution`."""

from __future__ import annotations

import time
from collections.abc import Callable, Hashable, Iterable
from importlib.util import find_spec

import numpy as np
from numpy.typing import NDArray

from milkrun_core.plugin import Budget, Feature, Problem, RoundFeature, Routes, Solution, Status, verify

Ints = NDArray[np.int64]

SHARED: frozenset[Feature | RoundFeature] = frozenset(
    {
        *(Feature.OPTIONAL_STOPS, Feature.MULTIPLE_WINDOWS, Feature.MULTIPLE_DIMENSIONS, Feature.MIXED_FLEET),
        *(Feature.FIXED_COSTS, Feature.ALLOWED_VEHICLES, Feature.FORBIDDEN_ARCS),
        *(RoundFeature.PROFILES, RoundFeature.DISTANCE_RATES, RoundFeature.MAX_LENGTH),
        *(RoundFeature.PICKUPS, RoundFeature.SHIPMENTS),
    }
)
"""The features that PyVRP, VROOM and OR-Tools all have."""
MOST_CELLS = 100_000_000
"""The most cells, over all vehicles' own matrices, that a peer is asked to hold."""


class Inexpressible(Exception):
    """The peer has each of the problem's features, but not in this combination or at this size."""

    def solution(self) -> Solution:
        """Return the answer that says so."""
        return Solution(Status.UNSUPPORTED, message=str(self))


def absent(module: str) -> str | None:
    """Return how to install a peer whose module cannot be found."""
    return None if find_spec(module) else "install it with: pip install 'milkrun[peers]'"


def profile_of(problem: Problem, vehicle: int) -> int:
    """Return the number of a vehicle's matrices."""
    return int(problem.profiles.of[vehicle]) if problem.profiles else 0


def rate_of(problem: Problem, vehicle: int) -> int:
    """Return the factor of a vehicle's arc costs."""
    return int(problem.rates.distance[vehicle]) if problem.rates else 1


def grouped(problem: Problem, keys: Iterable[Hashable]) -> tuple[list[int], list[int]]:
    """Number the vehicles by what their matrices depend on. Also return the first of each number."""
    seen: dict[Hashable, int] = {}
    numbers = [seen.setdefault(key, len(seen)) for key in keys]
    if len(seen) > 1 and len(seen) * problem.cost.size > MOST_CELLS:
        raise Inexpressible("it needs a matrix for each vehicle here, and they would not fit in memory")
    return numbers, [numbers.index(number) for number in range(len(seen))]


def durations(problem: Problem, vehicle: int) -> Ints:
    """Return a copy of a vehicle's durations. An impossible leg is cut short, so it overflows nothing."""
    own = problem.profiles.duration[profile_of(problem, vehicle)] if problem.profiles else problem.duration
    never = int(problem.deadline.max()) - min(int(problem.ready.min()), 0) + 1
    return np.minimum(
        own.astype(np.int64), never + (0 if problem.service is None else int(problem.service.max()))
    )


def services(problem: Problem) -> Ints:
    """Return each node's service. Where the problem does not state it, a stop's is the least of its row."""
    least = np.full(len(problem.cost), np.iinfo(np.int64).max)
    for vehicle in {profile_of(problem, each): each for each in range(problem.vehicles)}.values():
        np.fill_diagonal(own := durations(problem, vehicle), own.max())
        least = np.minimum(least, own.min(axis=1))
    if problem.service is None:
        return np.where(np.arange(len(least)) < problem.stops, least, 0)
    return np.asarray(np.minimum(least, problem.service))


def travel_times(problem: Problem, vehicle: int, service: Ints) -> Ints:
    """Return a vehicle's durations without the services, and with a zero diagonal."""
    travel = durations(problem, vehicle) - service[:, None]
    np.fill_diagonal(travel, 0)
    return travel


def arc_costs(problem: Problem, vehicle: int) -> Ints:
    """Return a vehicle's costs before its rate. A forbidden arc, which its duration rules out, is dear."""
    own = problem.profiles.cost[profile_of(problem, vehicle)] if problem.profiles else problem.cost
    cost = own.astype(np.int64)
    np.fill_diagonal(cost, 0)
    if problem.forbidden is not None:
        cost[problem.forbidden] = cost.max(where=~problem.forbidden, initial=0)
        np.fill_diagonal(cost, 0)
    return cost


def move_costs(problem: Problem, vehicle: int) -> Ints:
    """Return, for each node, the move penalty that this vehicle pays for serving it."""
    moved = (problem.present >= 0) & (problem.present != vehicle)
    return np.pad(moved * np.int64(problem.move_penalty), (0, len(problem.cost) - problem.stops))


def shipments(problem: Problem) -> list[tuple[int, int, Ints]]:
    """Return the two stops and the amount of each shipment."""
    if not (rule := problem.shipments):
        return []
    if (rule.collect < 0).any():
        raise Inexpressible("it cannot start with a shipment aboard")
    return list(zip(rule.collect.tolist(), rule.drop.tolist(), rule.amount, strict=True))


def pickups(problem: Problem) -> Ints:
    """Return what each stop sends to the end of its trip."""
    return problem.pickups.amount if problem.pickups else np.zeros_like(problem.demand)


def capacities(problem: Problem) -> Ints:
    """Return each vehicle's room, cut to all the goods that there are, so that it overflows nothing."""
    goods = (problem.demand + pickups(problem)).sum(axis=0) + sum(amount for *_, amount in shipments(problem))
    return np.asarray(np.clip(problem.room, 0, goods))


def owed_breaks(problem: Problem, vehicle: int) -> list[tuple[int, int, int]]:
    """Return the opening, the close and the duration of each break that a vehicle may come to owe."""
    if not (rule := problem.breaks):
        return []
    columns = (
        values[vehicle, : rule.count[vehicle]].tolist() for values in (rule.opens, rule.closes, rule.duration)
    )
    return [(a, b, length) for a, b, length in zip(*columns, strict=True) if b >= problem.ready[vehicle]]


def timeless(problem: Problem) -> bool:
    """Return whether no route can miss a window or a deadline, and time costs nothing."""
    if problem.profiles or problem.releases or problem.hours or problem.trips or problem.allowed is not None:
        return False
    longest = problem.duration.max(axis=1).sum(dtype=np.float64) + max(
        problem.ready.max(), problem.opens.max()
    )
    return bool(longest <= min(problem.deadline.min(), problem.closes.min()))


def dearest_plan(problem: Problem) -> int:
    """Return a cost that no answer exceeds."""
    vehicles = {profile_of(problem, each): each for each in range(problem.vehicles)}.values()
    arcs = np.max([arc_costs(problem, vehicle).max(axis=1) for vehicle in vehicles], axis=0).tolist()
    total = sum(arcs[: problem.stops]) + sum(arcs[node] for node in problem.start)
    total += max(arcs) * (problem.stops + 2 * problem.vehicles) if problem.trips else 0
    total *= int(problem.rates.distance.max()) if problem.rates else 1
    total += int(problem.fixed_cost.sum()) + problem.move_penalty * problem.stops + 1
    latest = int(problem.deadline.max())
    if hours := problem.hours:
        total += int(hours.time_cost.sum()) * (latest + int(hours.spent.max()))
    total += int(problem.lateness.rate.sum()) * latest if problem.lateness else 0
    return total + (int(problem.skipping.cost.sum()) if problem.skipping else 0)


def penalties(problem: Problem, most: int) -> list[int]:
    """Return what it costs to leave out each stop: its skip cost, and its prize turned into a cost.

    No saving outweighs the least prize, as far as the sum of the prizes can stay below `most`.
    """
    costs = problem.skipping.cost.tolist() if problem.skipping else [0] * problem.stops
    if total := int(problem.prize.sum()):
        step = int(np.gcd.reduce(problem.prize))
        weight = max(1, min(dearest_plan(problem), most // (total // step)))
        costs = [
            cost + prize // step * weight for cost, prize in zip(costs, problem.prize.tolist(), strict=True)
        ]
    return list(costs)


def answer(problem: Problem, routes: Routes | None) -> Solution:
    """No peer proves anything, so routes that lack a required stop mean that the search ran out."""
    if routes is None or set(np.flatnonzero(problem.required).tolist()).difference(*routes):
        return Solution(Status.TIMED_OUT, message="it found no routes that serve every required stop")
    if problem.rules and (violations := verify(problem, routes).violations):
        return Solution(Status.TIMED_OUT, message=f"in the best routes that it found, {violations[0]}")
    return Solution(Status.FEASIBLE, routes)


class Reporter:
    """Passes better routes to the budget's `progress`, a few times a second at most."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        self._next = 0.0

    def offer(self, read: Callable[[], Routes]) -> None:
        """Report the routes that `read` gives, if it is time to and they are valid."""
        if (began := time.monotonic()) < self._next:
            return
        routes = read()
        if not verify(self._problem, routes).violations:
            self._budget.progress(routes)
        # Verifying must not take more than a hundredth of the peer's time.
        self._next = time.monotonic() + max(0.25, 100 * (time.monotonic() - began))
