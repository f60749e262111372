"""The search that stands in for `lns` while that is compiled."""

import time

import pytest

from milkrun_core.plugin import Budget, Feature, Status, verify
from milkrun_core.testing import brute_force, random_problem
from milkrun_plugins.solvers import Auto, Greedy, Lns
from milkrun_plugins.solvers.annealing import anneal, plain
from milkrun_plugins.solvers.incumbent import Incumbent
from tests.plugins.solvers.samples import rank, scattered, solve

PLAIN = [Feature.MULTIPLE_DIMENSIONS, Feature.MIXED_FLEET, Feature.FIXED_COSTS, Feature.ALLOWED_VEHICLES]


def test_the_search_on_lists_keeps_routes_valid_and_knows_their_cost():
    for seed in range(12):
        problem = random_problem(seed, [*PLAIN, Feature.FORBIDDEN_ARCS], stops=5, solvable=True)
        search = plain.PlainSearch(problem, brute_force(problem), seed)
        for _ in range(30):
            search.step(heat=50)
            assert rank(problem, search.routes()) == (False, 0, search.cost), seed


def test_a_route_is_dropped_only_if_the_others_have_room():
    for room, routes in [(2, 2), (4, 1)]:
        problem = scattered(1, 4, 3, demand=1, room=room)
        search = plain.PlainSearch(problem, [[0, 1], [2], [3]], 0)
        while search.drop_route(range(30)):
            assert rank(problem, search.routes()) == (False, 0, search.cost)
        assert sum(map(bool, search.routes())) == routes


def test_it_finds_the_best_order_along_a_short_route():
    best = Incumbent(problem := scattered(2, 6, 1), Budget())
    anneal(best, Budget(iterations=300))
    assert best.verdict.rank == rank(problem, brute_force(problem))


@pytest.fixture
def cold(monkeypatch):
    """`lns` is being compiled, and nobody may wait for it."""
    monkeypatch.delenv("MILKRUN_COMPILE", raising=False)
    monkeypatch.setattr(Lns, "ready", lambda self, problem: False)
    monkeypatch.setattr(Lns, "compile_in_background", lambda self, problem: True)
    monkeypatch.setattr(Lns, "prepare", lambda *_: pytest.fail("it waited for the compiler"))


def test_auto_says_what_is_going_on_and_answers_without_lns(cold):
    problem, notices, budget = (
        scattered(5, 70, 10, demand=1, room=9),
        [],
        Budget(deadline=time.monotonic() + 60),
    )
    baseline = verify(problem, solve(Greedy(), problem).routes).cost

    def progress(routes):
        if verify(problem, routes).cost < 0.9 * baseline:
            budget.stop.set()

    Auto().prepare(problem, notices.append)
    solution = Auto().solve(problem, Budget(deadline=budget.deadline, stop=budget.stop, progress=progress))
    assert "compiled in the background" in notices[0]
    assert solution.status == Status.FEASIBLE
    assert verify(problem, solution.routes).cost < 0.9 * baseline
