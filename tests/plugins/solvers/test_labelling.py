"""The beam, the prices and the bound of the labelling solver."""

import numpy as np

from milkrun_core.plugin import Budget, Status, verify
from milkrun_plugins.solvers import Backtracking, Labelling
from milkrun_plugins.solvers.labelling import labels
from milkrun_plugins.solvers.labelling.prices import reduced_costs
from tests.plugins.solvers.samples import rank, scattered, solve, solved


def test_a_narrow_beam_claims_only_what_is_true():
    unproved = 0
    for seed in range(150):
        problem, best = solved(seed)
        solution = solve(Labelling(width=3), problem)
        if solution.status in (Status.OPTIMAL, Status.INFEASIBLE):
            assert rank(problem, solution.routes) == best, seed
        else:
            unproved += 1
            assert solution.bound is None
    assert unproved > 30


def test_a_beam_beats_insertion():
    problem = scattered(0, 16, 1)
    wide, none = (verify(problem, solve(Labelling(width=w), problem).routes).cost for w in (2000, 1))
    assert wide < none


def test_labels_extended_in_many_chunks_give_the_same_answers(monkeypatch):
    monkeypatch.setattr(labels, "_CHUNK", 3)
    for seed in range(60):
        problem, best = solved(seed)
        assert rank(problem, solve(Labelling(), problem).routes) == best, seed


def test_the_floor_is_that_of_the_linear_relaxation():
    """Three stops, any two for 1000, one for 900: half of each pair costs 1500."""
    uses = np.array([[1, 1, 0], [0, 1, 1], [1, 0, 1], *np.eye(3)], dtype=np.uint8)
    cost = np.array([1000] * 3 + [900] * 3)
    floor, excess = reduced_costs(uses, cost, np.ones(3, dtype=np.int64), 5000, Budget())
    assert 1497 <= floor <= 1500
    assert excess.min() >= 0
    assert floor + excess[[0, 5]].sum() == 1900


def test_with_too_small_a_fleet_it_agrees_with_backtracking():
    for seed in range(15):
        demand, prize = np.random.default_rng(seed).integers(1, [[9], [4]], size=(2, 8))
        problem = scattered(seed, 8, 2, demand=demand, room=11, required=[False] * 8, prize=prize)
        ours, theirs = solve(Labelling(), problem), solve(Backtracking(), problem, iterations=10**5)
        assert ours.status == theirs.status == Status.OPTIMAL
        assert rank(problem, ours.routes) == rank(problem, theirs.routes), seed
