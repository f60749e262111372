"""`lns` against brute force, and on problems whose answer is known by construction."""

import subprocess
import sys
from dataclasses import replace
from itertools import pairwise
from threading import Timer

import numpy as np
import pytest

from milkrun_core import load, plan
from milkrun_core.plugin import Budget, Feature, Problem, Skipping, Status, verify
from milkrun_core.testing import brute_force, random_problem
from milkrun_plugins.solvers.lns import Lns

DAY = 10**6


def solve(problem, iterations, **budget):
    Lns().prepare(problem, lambda _: None)
    return Lns().solve(problem, Budget(iterations=iterations, **budget))


def on_a_map(stops, vehicles, room=DAY, seed=0, **changes):
    """Required stops of demand 1 at random points, open all day, around one depot."""
    points = np.random.default_rng(seed).integers(1000, size=(stops + 1, 2))
    legs = np.linalg.norm(points[:, None] - points, axis=2).round().astype(np.int32)
    problem = Problem(
        cost=legs,
        duration=legs,
        opens=np.zeros((stops, 1), np.int64),
        closes=np.full((stops, 1), DAY),
        demand=np.ones((stops, 1), np.int64),
        required=np.ones(stops, bool),
        prize=np.zeros(stops, np.int64),
        group=np.full(stops, -1),
        present=np.full(stops, -1),
        start=np.full(vehicles, stops),
        end=np.full(vehicles, stops),
        ready=np.zeros(vehicles, np.int64),
        deadline=np.full(vehicles, DAY),
        room=np.full((vehicles, 1), room),
        fixed_cost=np.zeros(vehicles, np.int64),
        out=np.zeros(vehicles, bool),
    )
    return replace(problem, **changes)


def optional(problem):
    return replace(problem, required=np.zeros(problem.stops, bool), prize=np.ones(problem.stops, np.int64))


def packed(vehicles, fleet, **changes):
    """Demands that fill `vehicles` vehicles to the last unit, four to each."""
    rng = np.random.default_rng(1)
    cuts = np.sort([[0, *rng.choice(np.arange(1, 40), 3, replace=False), 40] for _ in range(vehicles)])
    return on_a_map(4 * vehicles, fleet, room=40, demand=np.diff(cuts).reshape(-1, 1), **changes)


@pytest.mark.parametrize("seed", range(60))
def test_it_finds_the_optimum_of_small_problems_with_features_mixed(seed):
    rng = np.random.default_rng(seed)
    features = [feature for feature in Feature if rng.random() < 0.6]
    problem = random_problem(seed, features, stops=5, vehicles=int(rng.integers(1, 4)))
    best, solution = brute_force(problem), solve(problem, 4000, seed=seed)
    if best is None:
        assert (solution.status, solution.routes) == (Status.TIMED_OUT, None)
    else:
        assert verify(problem, solution.routes).rank == verify(problem, best).rank


@pytest.mark.parametrize(("stops", "threads"), [(30, 1), (30, 2), (220, 1), (220, 2)])
@pytest.mark.parametrize("seed", range(4))
def test_answers_and_progress_are_valid_with_every_feature(stops, threads, seed):
    """Two threads share rounds at 30 stops, and regions at 220."""
    problem = optional(random_problem(seed, Feature, stops=stops, vehicles=stops // 8, solvable=True))
    reported = []
    solution = solve(problem, 10_000, threads=threads, progress=reported.append)
    verdicts = [verify(problem, routes) for routes in [*reported, solution.routes]]
    assert reported
    assert [verdict.violations for verdict in verdicts] == [()] * len(verdicts)
    assert all(later.rank <= earlier.rank for earlier, later in pairwise(verdicts))


@pytest.mark.parametrize(("stops", "threads"), [(40, 1), (40, 3), (450, 1), (450, 2)])
def test_the_same_seed_threads_and_iterations_give_the_same_routes(stops, threads):
    problem = on_a_map(stops, stops // 5, room=10)
    first, second = (solve(problem, 12_000, seed=5, threads=threads).routes for _ in range(2))
    assert first == second
    assert not verify(problem, first).violations


@pytest.mark.parametrize("iterations", [0, 1, 100, 10_000])
def test_it_never_returns_worse_than_valid_initial_routes(iterations):
    """At 10,000 iterations the stops are renumbered inside the search."""
    problem = on_a_map(450, 60, room=10)
    good = solve(problem, 60_000).routes
    routes = solve(replace(problem, initial=good), iterations, seed=1).routes
    assert verify(problem, routes).rank <= verify(problem, good).rank


def test_initial_routes_may_repeat_invent_and_overload():
    problem = on_a_map(6, 2, room=3, initial=[[0, 0, 99, -1, 1, 2, 3, 4], [1], [5]])
    assert verify(problem, solve(problem, 2000).routes).rank == verify(problem, brute_force(problem)).rank


@pytest.mark.parametrize("iterations", [100, 1000, 8000])
def test_a_short_search_improves_on_the_first_routes(iterations):
    """Bent rules must be mended in time, however few the iterations."""
    problem = on_a_map(300, 40, room=10)
    first, later = (verify(problem, solve(problem, count).routes) for count in (0, iterations))
    assert later.rank < first.rank


@pytest.mark.parametrize("relax", [lambda problem: problem, optional], ids=["required", "optional"])
def test_it_serves_everyone_with_a_fleet_that_has_no_room_to_spare(relax):
    problem = relax(packed(10, fleet=10))
    assert sum(map(len, solve(problem, 20_000).routes)) == 40


def test_it_does_without_every_dear_vehicle_that_it_can():
    problem = packed(10, fleet=20, fixed_cost=np.full(20, 10**5))
    assert sum(map(bool, solve(problem, 30_000).routes)) == 10


def test_emptying_a_vehicle_that_holds_part_of_a_group_loses_no_stop():
    problem = on_a_map(8, 4, room=4, fixed_cost=np.full(4, 10**4), group=np.arange(8) % 2)
    routes = solve(replace(problem, initial=[[0, 1], [2, 3], [4, 5], [6, 7]]), 3000).routes
    assert not verify(problem, routes).violations
    assert sum(map(bool, routes)) == 2


@pytest.mark.parametrize("relax", [lambda problem: problem, optional], ids=["required", "optional"])
def test_it_finds_the_only_way_round_a_ring_of_one_way_roads(relax):
    """No stop can be served without all the others."""
    problem, ring = on_a_map(7, 2), [7, 3, 0, 5, 1, 6, 2, 4, 7]
    forbidden = np.ones((8, 8), bool)
    forbidden[ring[:-1], ring[1:]] = False
    problem = replace(problem, forbidden=forbidden, duration=np.where(forbidden, DAY + 1, problem.duration))
    assert sorted(solve(relax(problem), 20_000).routes) == [[], ring[1:-1]]


def test_one_great_prize_outweighs_many_small_ones_and_any_cost():
    problem = replace(
        optional(on_a_map(9, 1, room=8)),
        demand=np.array([[8]] + [[1]] * 8),
        prize=np.array([8 * 10**9 + 1] + [10**9] * 8),
        initial=[list(range(1, 9))],
    )
    assert solve(problem, 3000).routes == [[0]]


def test_times_and_costs_beyond_32_bits_give_the_same_optimum():
    small = random_problem(3, [Feature.MULTIPLE_WINDOWS], stops=6, solvable=True)
    times = {key: getattr(small, key) * 10**6 + 10**15 for key in ("opens", "closes", "ready", "deadline")}
    legs = {key: getattr(small, key).astype(np.int64) * 10**6 for key in ("cost", "duration")}
    routes = solve(replace(small, **times, **legs), 4000).routes
    assert verify(small, routes).rank == verify(small, brute_force(small)).rank


def test_a_tiny_problem_ends_without_any_limit():
    problem = on_a_map(4, 2)
    routes = Lns().solve(problem, Budget()).routes
    assert verify(problem, routes).rank == verify(problem, brute_force(problem)).rank


def test_ctrl_c_gives_valid_routes_however_many_iterations_are_left():
    """It comes while two threads bend rules in their regions."""
    problem, budget = on_a_map(450, 60, room=10), Budget(iterations=10**9, threads=2)
    Lns().prepare(problem, lambda _: None)
    budget = replace(budget, progress=lambda _: Timer(0.2, budget.stop.set).start())
    assert not verify(problem, Lns().solve(problem, budget).routes).violations


def test_a_new_process_imports_numba_only_to_prepare_and_then_compiles_nothing():
    script = """
import sys
from milkrun_core.testing.problems import random_problem
from milkrun_plugins.solvers.lns import Lns
assert "numba" not in sys.modules
Lns().prepare(random_problem(0), sys.exit)
"""
    Lns().prepare(random_problem(0), lambda _: None)
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("seed", [0, 1, 3])
def test_a_far_depot_is_a_reason_to_do_with_one_van_fewer(data, seed):
    """The day's 1,689 kg need three vans of 600. The best plan known with four costs 284.8."""
    day = load(data / "athens" / "day-4.json")
    found = plan(day, arithmetic="crisp", solver="lns", threads=1, seed=seed, iterations=300_000).plan
    assert (len(found.routes), found.unserved) == (3, ())
    assert found.cost < 284.7


def test_a_far_cluster_is_served_if_it_pays_as_a_whole_though_no_stop_does_alone():
    """The way there and back costs 2,000. Skipping the 30 stops would cost 800 each."""
    legs = np.zeros((31, 31), np.int32)
    legs[30, :30] = legs[:30, 30] = 1000
    problem = replace(optional(on_a_map(30, 1)), cost=legs, duration=legs, prize=np.zeros(30, np.int64))
    problem = replace(problem, skipping=Skipping(cost=np.full(30, 800)))
    assert verify(problem, solve(problem, 20_000).routes).cost == 2000
