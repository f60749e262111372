"""`lns` shares split orders out by quantity, and answers in the lots that it was given."""

from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np
import pytest

from milkrun_core import parse_instance, plan
from milkrun_core.planning.cycle.lots import Division, cut
from milkrun_core.plugin import Budget, Feature, RoundFeature, verify
from milkrun_core.testing import brute_force, random_problem
from milkrun_plugins.solvers.lns import Lns
from milkrun_plugins.solvers.lns.kernel.orders import Orders

FLOWS = {RoundFeature.TRIPS, RoundFeature.PICKUPS, RoundFeature.SHIPMENTS, RoundFeature.LOADED}
UNUSED = FLOWS | {Feature.MOVE_PENALTY}


def solve(problem, iterations, **budget):
    return Lns().solve(problem, Budget(iterations=iterations, **budget)).routes


def with_lots(seed, stops, vehicles):
    """The first random problem from this seed on that has an order which the kernel splits."""
    for attempt in range(1000 * seed, 1000 * seed + 1000):
        rng = np.random.default_rng(attempt)
        features = [each for each in sorted(Lns.supports - UNUSED) if rng.random() < 0.3]
        problem = random_problem(
            attempt, [*features, Feature.GROUPS], stops=stops, vehicles=vehicles, solvable=True
        )
        if Orders.of(problem).lots:
            return problem
    raise AssertionError("no random problem has lots")


@pytest.mark.parametrize("seed", range(8))
def test_it_finds_the_optimum_of_small_problems(seed):
    problem = with_lots(seed, stops=4, vehicles=2)
    assert verify(problem, solve(problem, 2000)).rank == verify(problem, brute_force(problem)).rank


@pytest.mark.parametrize("seed", range(8))
def test_answers_are_valid_from_any_first_routes(seed):
    problem = with_lots(seed, stops=12, vehicles=3)
    jumble = np.random.default_rng(seed).integers(problem.stops, size=(3, 6)).tolist()
    assert verify(problem, solve(replace(problem, initial=jumble), 2000, threads=2)).violations == ()


def test_a_group_of_stops_that_differ_in_more_than_their_demands_is_no_split_order():
    problem = with_lots(0, stops=12, vehicles=3)
    [[_, second, *_]] = Orders.of(problem).lots.values()
    closes = problem.closes.copy()
    closes[second] += 1
    assert Orders.of(replace(problem, closes=closes)).lots == {}


def test_three_vans_can_share_the_lots_of_an_order_in_any_ratio():
    shares, exact = cut(Division((97.0,), 1.0), [], largest=200)
    sizes = sorted((load[0] for load, _ in shares), reverse=True)
    assert not exact
    assert len(sizes) <= 12
    for one, other in combinations_with_replacement(range(98), 2):
        rooms = [one, other - one, 97 - other]
        for size in sizes:
            rooms[np.argmax(rooms)] -= size
        assert rooms == [0, 0, 0]


@pytest.mark.parametrize("size", [1, 2])
def test_it_fills_every_van_to_the_last_unit(size):
    """Nine orders 100 away add up to five full vans, which drive 200 each. No two whole orders fit in one."""
    demands = [51, 53, 54, 55, 56, 57, 57, 58, 59]
    instance = parse_instance(
        {
            "period": 1000,
            "depot": {"id": "D", "x": 0, "y": 0},
            "customers": [
                {"id": f"c{n}", "x": 100, "y": 0, "demand": [demand, 2 * demand][:size], "split": 1}
                for n, demand in enumerate(demands)
            ],
            "vehicles": [{"id": f"van{n}", "capacity": [100, 200][:size]} for n in range(9)],
        }
    )
    assert plan(instance, solver="lns", iterations=3000).plan.cost == pytest.approx(1000)
