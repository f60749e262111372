"""Greedy never proves anything, and never loses anything."""

from dataclasses import replace

from milkrun_core.plugin import Budget, Status, verify
from milkrun_plugins.solvers import Greedy
from milkrun_plugins.solvers.rebuilding import PartialRoutes
from tests.plugins.solvers.samples import on_a_line, rank, solve, solved


def test_its_routes_are_valid_and_no_worse_than_valid_initial_ones():
    for seed in range(150):
        problem, _ = solved(seed)
        solution, before = solve(Greedy(), problem), rank(problem, problem.initial)
        assert solution.status == (Status.FEASIBLE if solution.routes else Status.TIMED_OUT)
        assert not (solution.routes and verify(problem, solution.routes).violations)
        if before and not before[0]:
            assert rank(problem, solution.routes) <= before


def test_it_puts_a_new_stop_at_its_cheapest_position():
    problem = replace(on_a_line([10, 30, 20], closes=[10, 99, 20]), initial=[[0, 1]])
    assert solve(Greedy(), problem).routes == [[0, 2, 1]]


def test_it_makes_room_where_one_pass_leaves_a_stop_out():
    problem = on_a_line([40, 30, 20, 10], 2, demand=[4, 4, 6, 6], room=10)
    assert len(PartialRoutes.first(problem, Budget()).absent) == 1
    assert solve(Greedy(), problem).status == Status.FEASIBLE
