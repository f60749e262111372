"""What greedy, the exact solvers and auto owe to any budget."""

from dataclasses import replace
from threading import Event

import pytest

from milkrun_core.plugin import Feature, Status, verify
from milkrun_plugins.solvers import Auto, Backtracking, CpSat, Greedy, Labelling
from tests.plugins.solvers.samples import rank, scattered, solve

SOLVERS = [Auto(), Backtracking(), CpSat(), Greedy(), Labelling()]
pytestmark = pytest.mark.parametrize("solver", SOLVERS, ids=lambda solver: solver.name)


def test_it_supports_every_feature(solver):
    assert solver.supports >= set(Feature)


def test_with_no_time_it_keeps_valid_initial_routes_and_claims_nothing(solver):
    problem = replace(scattered(1, 12, 2), initial=[list(range(12)), []])
    solution = solve(solver, problem, deadline=0, iterations=None)
    assert (solution.status, solution.routes) == (Status.FEASIBLE, problem.initial)


def test_with_no_time_and_no_routes_it_rules_nothing_out(solver):
    assert solve(solver, scattered(1, 12, 2), deadline=0, iterations=None).status == Status.TIMED_OUT


def test_it_stops_when_asked_though_nothing_else_limits_it(solver):
    stop, problem = Event(), scattered(2, 45, 6, demand=1, room=8)
    solution = solve(solver, problem, iterations=None, stop=stop, progress=lambda routes: stop.set())
    assert solution.status == Status.FEASIBLE
    assert not verify(problem, solution.routes).violations


def test_iterations_give_the_same_routes_again(solver):
    problem = scattered(3, 22, 6, demand=1, room=4)
    first, second = (solve(solver, problem, iterations=50, seed=7, threads=2) for _ in range(2))
    assert first.routes == second.routes is not None


def test_a_problem_beyond_any_proof_still_gets_valid_routes(solver):
    problem = scattered(4, 400, 50, demand=1, room=10)
    solution = solve(solver, problem, iterations=50)
    assert solution.status == Status.FEASIBLE
    assert rank(problem, solution.routes)[0] is False
