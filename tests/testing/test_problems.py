"""The random problems are what they claim to be, and brute force finds what working by hand finds."""

import random
from dataclasses import replace

import numpy as np

from milkrun_core.plugin import Feature, RoundFeature, verify
from milkrun_core.testing import brute_force, random_problem


def some_features(seed):
    draw = random.Random(seed)
    return {feature for feature in Feature if draw.random() < 0.5}


def test_a_problem_has_exactly_the_features_asked_for():
    for seed in range(300):
        wanted = some_features(seed)
        implied = {Feature.MIXED_FLEET} if {Feature.FIXED_COSTS, Feature.VEHICLES_OUT} <= wanted else set()
        problem = random_problem(seed, wanted, stops=2 + seed % 7, vehicles=2 + seed % 3)
        assert problem.features == wanted | implied
        assert not problem.prize[problem.required].any()
        assert not problem.fixed_cost[problem.out].any()


def test_a_problem_has_exactly_the_rules_asked_for():
    for seed in range(100):
        draw = random.Random(seed)
        rules = {rule for rule in RoundFeature if draw.random() < 0.4}
        problem = random_problem(seed, some_features(seed) | rules, stops=2 + seed % 7, vehicles=2 + seed % 3)
        assert problem.features - set(Feature) == rules


def test_a_solvable_problem_under_every_rule_has_routes_that_earn_every_prize():
    for seed in range(8):
        problem = random_problem(seed, {*some_features(seed), *RoundFeature}, stops=3, solvable=True)
        assert verify(problem, brute_force(problem)).prize == problem.prize.sum()


def test_a_solvable_problem_has_routes_that_earn_every_prize():
    for seed in range(60):
        problem = random_problem(seed, some_features(seed), stops=4, solvable=True)
        assert verify(problem, brute_force(problem)).prize == problem.prize.sum()


def test_other_problems_sometimes_have_no_answer():
    assert {brute_force(random_problem(seed, stops=3)) is None for seed in range(30)} == {True, False}


def test_brute_force_finds_the_only_cheap_circuit():
    problem = random_problem(0, stops=3, vehicles=1)
    cost = np.full_like(problem.cost, 9)
    cost[[problem.start[0], 2, 0, 1], [2, 0, 1, problem.end[0]]] = 1
    loose = replace(problem, cost=cost, duration=0 * cost, opens=0 * problem.opens, room=problem.room + 99)
    assert brute_force(replace(loose, ready=0 * problem.ready)) == [[2, 0, 1]]
