"""`lns` under the rules of real rounds, against brute force and against the verifier."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from milkrun_core.plugin import Budget, Feature, RoundFeature, verify
from milkrun_core.testing import brute_force, random_problem
from milkrun_plugins.solvers.lns import Lns
from milkrun_plugins.solvers.lns.renumber import Numbering
from milkrun_plugins.solvers.lns.scale import scale_of
from milkrun_plugins.solvers.lns.span import Span
from milkrun_plugins.solvers.lns.stages.cooling import Cooling
from milkrun_plugins.solvers.lns.stages.rework import rework
from milkrun_plugins.solvers.lns.team import Team
from milkrun_plugins.solvers.lns.worker import Worker

EVERYTHING = Lns.supports
CHOICE_OF_DEPARTURE = {RoundFeature.TIME_COSTS, RoundFeature.BALANCE, RoundFeature.LATE_COSTS}


def solve(problem, iterations, **budget):
    return Lns().solve(problem, Budget(iterations=iterations, **budget)).routes


def mix(seed, features=EVERYTHING):
    rng = np.random.default_rng(seed)
    return [feature for feature in sorted(features) if rng.random() < 0.6]


@pytest.mark.parametrize("rule", sorted(EVERYTHING & set(RoundFeature)))
def test_it_finds_the_optimum_under_each_rule(rule):
    problem = random_problem(1, [rule], stops=4, vehicles=2, solvable=True)
    assert verify(problem, solve(problem, 2000)).rank == verify(problem, brute_force(problem)).rank


@pytest.mark.parametrize("soft", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_the_running_totals_equal_a_fresh_count_and_the_verifiers(seed, soft):
    """The verifier may find a better departure than the kernel does, so such costs are left out."""
    features = mix(seed, EVERYTHING - CHOICE_OF_DEPARTURE)
    problem = random_problem(seed, features, stops=20, vehicles=4, solvable=True)
    worker, fresh = (Worker(problem, scale_of(problem), np.random.SeedSequence(0)) for _ in range(2))
    worker.begin(worker.repaired([[]] * 4).routes)
    Cooling(5.0, 1000, soft).run(worker, Span(Budget(), 1000), last=0.3)
    fresh.begin(routes := worker.current())
    totals = ["cost", "late", "overload", "size"]
    assert worker.state.routes[totals].tolist() == fresh.state.routes[totals].tolist()
    assert worker.state.score[0]["cost"] == fresh.state.score[0]["cost"] == verify(problem, routes).cost


@pytest.mark.parametrize("rule", sorted(CHOICE_OF_DEPARTURE))
def test_with_one_rule_about_time_it_prices_routes_as_the_verifier_does(rule):
    problem = random_problem(2, [rule, RoundFeature.TRIPS], stops=20, vehicles=4, solvable=True)
    routes, worker = solve(problem, 1000), Worker(problem, scale_of(problem), np.random.SeedSequence(0))
    assert worker.judged(routes).score.cost == verify(problem, routes).cost


@pytest.mark.parametrize("seed", range(12))
def test_answers_are_valid_in_any_mix_and_from_any_first_routes(seed):
    problem = random_problem(seed, mix(seed), stops=12, vehicles=3, solvable=True)
    jumble = np.random.default_rng(seed).integers(len(problem.cost), size=(3, 12)).tolist()
    assert verify(problem, solve(replace(problem, initial=jumble), 3000)).violations == ()


def test_answers_are_valid_when_stops_are_renumbered_and_shared_among_threads():
    features = EVERYTHING - CHOICE_OF_DEPARTURE - {RoundFeature.MAX_DURATION, Feature.VEHICLES_OUT}
    problem = random_problem(0, features, stops=400, vehicles=80, solvable=True)
    problem = replace(problem, required=np.zeros(400, bool), prize=np.ones(400, np.int64))
    verdict = verify(problem, solve(problem, 10_000, threads=2))
    assert verdict.violations == ()
    assert verdict.prize > 300


@pytest.mark.parametrize("seed", range(3))
def test_plans_stay_valid_when_they_are_reworked_region_by_region(seed):
    features = [*mix(seed, EVERYTHING - CHOICE_OF_DEPARTURE), RoundFeature.TRIPS]
    problem = random_problem(seed, features, stops=200, vehicles=50, solvable=True)
    first = solve(problem, 500)
    span = Span(Budget(iterations=5000), 5000)
    numbering = Numbering.suited(replace(problem, initial=first), span)
    with ThreadPoolExecutor(1) as executor:
        team = Team(numbering, span, 2, executor)
        rework(team)
    assert len(team.workers) == 2  # Each had a region.
    verdict = verify(problem, numbering.restore(team.best.routes))
    assert verdict.violations == ()
    assert verdict.rank < verify(problem, first).rank
