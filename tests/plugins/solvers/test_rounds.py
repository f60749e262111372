"""The exact methods under the rules of real rounds, against brute force and against each other."""

from dataclasses import replace

import numpy as np
import pytest

from milkrun_core.plugin import NO_LIMIT, Budget, Feature, Hours, Lateness, RoundFeature, Status, verify
from milkrun_core.testing import brute_force, random_problem
from milkrun_plugins.solvers import Auto, CpSat, branching
from milkrun_plugins.solvers.incumbent import Incumbent
from tests.plugins.solvers.samples import mixed_rounds, on_a_line, rank, solve


def unaided(method, problem):
    """The proved rank that a method finds without routes to start from."""
    best = Incumbent(replace(problem, initial=None), Budget())
    method(best, Budget(iterations=20_000))
    assert best.proved
    return rank(problem, best.routes)


def test_branching_agrees_with_brute_force():
    for seed in range(40):
        problem = mixed_rounds(seed, stops=1 + seed % 3, vehicles=1 + seed % 2)
        assert unaided(branching.prove, problem) == rank(problem, brute_force(problem)), seed


def test_branching_agrees_with_cpsat_beyond_the_reach_of_brute_force():
    for seed in range(6):
        problem = replace(mixed_rounds(seed, stops=6, vehicles=2), traffic=None, slow_legs=None)
        assert unaided(branching.prove, problem) == unaided(CpSat().improve, problem), seed


def test_eight_stops_are_proved_under_every_rule():
    features = {*Feature, *RoundFeature} - {RoundFeature.CUSTOM_RULES}
    for seed in range(2):
        problem = random_problem(seed, features, stops=8, vehicles=3, solvable=True)
        solution = solve(Auto(), problem)
        assert solution.status == Status.OPTIMAL
        assert verify(problem, solution.routes).prize == problem.prize.sum()


@pytest.mark.parametrize("method", [branching.prove, CpSat().improve])
def test_balance_does_not_make_a_vehicle_leave_late_at_its_own_cost(method):
    """Leaving at 80 would cut the day from 120 to 40, but stop 0 would be late, so it leaves at 0."""
    problem = replace(
        on_a_line([10, 20], closes=[90, 200], opens=[[0], [100]]),
        lateness=Lateness(after=np.array([10, 200]), rate=np.array([1, 0])),
        hours=Hours(
            spent=np.array([0]), max_duration=np.array([NO_LIMIT]), time_cost=np.array([0]), balance=5
        ),
    )
    assert unaided(method, problem) == (False, 0, 40 + 5 * 120)


def test_twelve_lots_of_one_order_count_as_one_stop():
    """12 lots fill three vans of 4, and each drives 20 at a rate of 1 for distance and 1 for time."""
    hours = Hours(spent=np.zeros(3, int), max_duration=np.full(3, NO_LIMIT), time_cost=np.ones(3, int))
    problem = replace(on_a_line([10] * 12, 3, demand=1, room=4, group=[0] * 12), hours=hours)
    assert unaided(branching.prove, problem) == (False, 0, 120)
