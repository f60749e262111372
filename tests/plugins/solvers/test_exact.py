"""Every solver that claims proofs, against brute force and against working by hand."""

from dataclasses import replace

import numpy as np
import pytest

from milkrun_core.plugin import Status, verify
from milkrun_plugins.solvers import Auto, Backtracking, CpSat, Labelling
from tests.plugins.solvers.samples import mixed, on_a_line, plain, rank, solve, solved

exact = pytest.mark.parametrize(
    "solver", [Auto(), Backtracking(), CpSat(), Labelling()], ids=lambda s: s.name
)


def proved_cost(solver, problem):
    solution = solve(solver, problem)
    verdict = verify(problem, solution.routes)
    assert (solution.status, solution.bound, verdict.violations) == (Status.OPTIMAL, verdict.cost, ())
    return verdict.cost


@exact
def test_it_agrees_with_brute_force_with_every_feature_mixed(solver):
    for seed in range(100):
        problem, best = solved(seed)
        solution = solve(solver, problem)
        assert rank(problem, solution.routes) == best, seed
        assert solution.status == (Status.OPTIMAL if best else Status.INFEASIBLE), seed


def test_three_methods_agree_beyond_the_reach_of_brute_force():
    for seed in range(20):
        problem = mixed(seed, stops=8, vehicles=3)
        solutions = [solve(s, problem, iterations=10**5) for s in (Backtracking(), CpSat(), Labelling())]
        assert len({(s.status, rank(problem, s.routes)) for s in solutions}) == 1, seed
        assert solutions[0].status in (Status.OPTIMAL, Status.INFEASIBLE)


@exact
def test_large_clocks_costs_and_prizes_change_nothing(solver):
    for seed in range(25):
        problem, best = solved(seed)
        tick, epoch, coin, point = 10**4, 17 * 10**12, 10**7, 10**9
        clocks = {n: getattr(problem, n) * tick + epoch for n in ("opens", "closes", "ready", "deadline")}
        scaled = replace(
            problem,
            **clocks,
            duration=np.minimum(problem.duration.astype(np.int64) * tick, 10**14),
            cost=problem.cost.astype(np.int64) * coin,
            fixed_cost=problem.fixed_cost * coin,
            move_penalty=problem.move_penalty * coin,
            prize=problem.prize * point,
        )
        assert rank(scaled, solve(solver, scaled).routes) == (
            best and (False, best[1] * point, best[2] * coin)
        )


@exact
def test_stops_no_time_apart_form_no_loop_of_their_own(solver):
    assert proved_cost(solver, on_a_line([50, 50, 50])) == 100


@exact
def test_a_stop_reached_in_time_only_through_others_is_served(solver):
    ring = np.full((4, 4), 100)
    ring[[3, 1, 0, 2], [1, 0, 2, 3]] = 1
    assert proved_cost(solver, plain(ring, deadline=4)) == 4


@exact
def test_a_vehicle_that_is_out_takes_a_worthless_stop_to_get_home(solver):
    no_way_home = [[0, 3], [2, 99]]
    assert proved_cost(solver, plain(no_way_home, deadline=10, out=[True], required=[False])) == 5
    assert solve(solver, plain(no_way_home, 2, deadline=10, out=[True, True])).status == Status.INFEASIBLE


@exact
def test_twelve_lots_a_customer_are_shared_between_vehicles(solver):
    """24 lots fill three vans of 8. Two must drive to 30, and the third to 10."""
    problem = on_a_line([10] * 12 + [30] * 12, 3, demand=1, room=8, group=[0] * 12 + [1] * 12)
    solution = solve(solver, problem)
    assert rank(problem, solution.routes) == (False, 0, 140)
    assert solution.status == Status.OPTIMAL or solver.name == "cpsat"


@exact
def test_a_greater_prize_outweighs_any_cost(solver):
    problem = on_a_line([1, 2, 9000], demand=[1, 1, 2], room=2, required=[False] * 3, prize=[2, 2, 5])
    assert proved_cost(solver, problem) == 18000


@exact
def test_spare_vehicles_stay_idle(solver):
    assert proved_cost(solver, on_a_line([5, -5], 2000, fixed_cost=[7] * 2000)) == 27
