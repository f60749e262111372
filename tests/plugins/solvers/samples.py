"""Problems for the solvers' tests."""

import random
from dataclasses import replace
from functools import cache

import numpy as np

from milkrun_core.plugin import Budget, Feature, Problem, RoundFeature, verify
from milkrun_core.testing.problems import brute_force, random_problem


def solve(solver, problem, **budget):
    solver.prepare(problem, lambda notice: None)
    return solver.solve(problem, Budget(**{"iterations": 1000, **budget}))


def rank(problem, routes):
    return None if routes is None else verify(problem, routes).rank


def mixed(seed, **size):
    """A random problem with few, half or nearly all of the features."""
    draw = random.Random(seed)
    share = draw.choice([0.2, 0.5, 0.9])
    size = size or {"stops": draw.randint(1, 6), "vehicles": draw.randint(1, 3)}
    return random_problem(seed, {feature for feature in Feature if draw.random() < share}, **size)


def mixed_rounds(seed, **size):
    """A random problem with at least one rule of real rounds."""
    draw = random.Random(seed)
    share = draw.choice([0.2, 0.5, 0.9])
    size = size or {"stops": draw.randint(1, 4), "vehicles": draw.randint(1, 3)}
    rules = [rule for rule in RoundFeature if rule != RoundFeature.CUSTOM_RULES]
    features = {feature for feature in (*Feature, *rules) if draw.random() < share}
    return random_problem(seed, features | {draw.choice(rules)}, **size)


@cache
def solved(seed):
    """A small mixed problem and the rank of its best answer."""
    problem = mixed(seed)
    return problem, rank(problem, brute_force(problem))


def plain(matrix, vehicles=1, *, demand=0, room=0, closes=10**6, deadline=10**6, **changes):
    """The last node is the depot. Time is cost, and every stop is required."""
    matrix = np.array(matrix, dtype=np.int64)
    stops = len(matrix) - 1
    problem = Problem(
        cost=matrix,
        duration=matrix,
        opens=np.zeros((stops, 1), dtype=np.int64),
        closes=np.broadcast_to(closes, stops).reshape(-1, 1),
        demand=np.broadcast_to(demand, stops).reshape(-1, 1),
        required=np.ones(stops, dtype=bool),
        prize=np.zeros(stops, dtype=np.int64),
        group=np.full(stops, -1),
        present=np.full(stops, -1),
        start=np.full(vehicles, stops),
        end=np.full(vehicles, stops),
        ready=np.zeros(vehicles, dtype=np.int64),
        deadline=np.full(vehicles, deadline),
        room=np.full((vehicles, 1), room),
        fixed_cost=np.zeros(vehicles, dtype=np.int64),
        out=np.zeros(vehicles, dtype=bool),
    )
    return replace(problem, **{name: np.array(value) for name, value in changes.items()})


def scattered(seed, stops, vehicles, **terms):
    """Points in a square, with Euclidean distances."""
    points = np.random.default_rng(seed).integers(1000, size=(stops + 1, 2))
    return plain(np.hypot(*(points[:, None] - points).T).round(), vehicles, **terms)


def on_a_line(places, vehicles=1, **terms):
    """Stops at some distances from a depot at 0."""
    places = np.array([*places, 0])
    return plain(abs(places[:, None] - places), vehicles, **terms)
