"""Each peer is given the whole problem: its answers are valid, and the best where the problem is tiny."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from milkrun_core import parse_instance, plan
from milkrun_core.plugin import Budget, Feature, RoundFeature, Status, verify
from milkrun_core.testing.problems import brute_force, random_problem
from milkrun_plugins.solvers.peers import Hgs, OrToolsRouting, PyVrp, Vroom, common

PEERS = [PyVrp, Vroom, OrToolsRouting]
TIMES = ("duration", "opens", "closes", "ready", "deadline")


def solved(peer, problem, iterations=100, **budget):
    solver = peer()
    if solver.missing():
        pytest.skip(solver.missing())
    return solver.solve(problem, Budget(iterations=iterations, **budget))


def metric(problem):
    """The problem on shortest paths: insertion, which VROOM relies on, assumes the triangle inequality."""
    duration = problem.duration.copy()
    for via in range(len(duration)):
        duration = np.minimum(duration, duration[:, [via]] + duration[[via], :])
    return replace(problem, duration=duration if problem.forbidden is None else problem.duration)


@pytest.mark.parametrize(
    ("peer", "feature"),
    [(peer, feature) for peer in PEERS for feature in Feature if feature in peer.supports],
)
def test_each_declared_feature_is_modelled(peer, feature):
    """No answer breaks a rule, and most equal brute force, which they would not if a cost were left out."""
    best = 0
    for seed in range(6):
        problem = metric(random_problem(seed, [feature], stops=4, solvable=True))
        routes = solved(peer, problem).routes
        if routes is not None:
            assert verify(problem, routes).violations == ()
            best += verify(problem, routes).rank == verify(problem, brute_force(problem)).rank
    # VROOM only inserts, and forbidden arcs can leave no valid route to insert into.
    assert best >= (2 if (peer, feature) == (Vroom, Feature.FORBIDDEN_ARCS) else 4 if peer is Vroom else 5)


@pytest.mark.parametrize(
    ("peer", "rule"), [(peer, rule) for peer in PEERS for rule in RoundFeature if rule in peer.supports]
)
def test_each_declared_rule_is_modelled(peer, rule):
    """Most answers equal brute force. A rule that the model left out or overdid would spoil them."""
    best = 0
    for seed in range(5):
        problem = random_problem(seed, [rule], stops=4, solvable=True)
        if (peer, rule) == (PyVrp, RoundFeature.MAX_LENGTH):
            assert solved(peer, problem).status == Status.UNSUPPORTED
            longest = np.full(2, verify(problem, brute_force(problem)).cost * 3)
            problem = replace(
                problem, limits=replace(problem.limits, length=3 * problem.cost[None], max_length=longest)
            )
        if rule == RoundFeature.TRIPS:  # PyVRP plans no empty trip from or to parking.
            never = np.zeros(2, dtype=bool)
            problem = replace(problem, trips=replace(problem.trips, parks=never, empty_first=never))
        routes, ideal = solved(peer, problem, iterations=40).routes, brute_force(problem)
        best += routes is ideal or (
            None not in (routes, ideal) and verify(problem, routes).rank == verify(problem, ideal).rank
        )
    assert best >= 4


def test_hgs_finds_the_best_routes_without_windows_and_refuses_windows():
    for seed in range(6):
        timed = random_problem(seed, stops=seed + 1, vehicles=3, solvable=True)
        assert solved(Hgs, timed).status == Status.UNSUPPORTED
        far = {key: np.full_like(getattr(timed, key), 10**6) for key in ("closes", "deadline")}
        problem = replace(timed, cost=timed.cost.astype(np.int64) * 10**seed, **far)
        assert verify(problem, solved(Hgs, problem).routes).rank == verify(problem, brute_force(problem)).rank
    assert solved(Hgs, replace(problem, room=problem.room * 0)).status == Status.TIMED_OUT


def test_pyvrps_low_penalties_start_at_the_cost_of_a_leg(monkeypatch):
    pyvrp, started = pytest.importorskip("pyvrp"), []
    real = pyvrp.solve

    def solve(data, *args, params, **keys):
        started.append(params.penalty.midpoint_penalties(data)[1])
        return real(data, *args, params=params, **keys)

    monkeypatch.setattr(pyvrp, "solve", solve)
    for first in ("default", "low"):
        PyVrp(first_penalties=first).solve(random_problem(0, solvable=True), Budget(iterations=5))
    assert started[0] > 50_000 and 0.5 < started[1] < 2


@pytest.mark.parametrize("peer", PEERS)
def test_all_features_at_once_never_give_a_wrong_answer_or_a_proof(peer):
    for seed in range(12):
        problem = random_problem(seed, [each for each in Feature if each in peer.supports], vehicles=3)
        solution = solved(peer, problem)
        assert solution.status in (Status.FEASIBLE, Status.TIMED_OUT)
        assert solution.routes is None or not verify(problem, solution.routes).violations


@pytest.mark.parametrize("peer", PEERS)
@pytest.mark.parametrize(("coin", "tick", "grain"), [(10**7, 1, 1), (1, 10**7, 1), (10**4, 10**4, 10**6)])
def test_fine_ticks_neither_overflow_nor_unbalance_a_peer(peer, coin, tick, grain):
    """The same problem in finer units, past 32 bits, still gets the routes of brute force."""
    plain = metric(random_problem(3, [Feature.OPTIONAL_STOPS], solvable=True))
    times = {key: getattr(plain, key).astype(np.int64) * tick for key in TIMES}
    problem = replace(
        plain,
        cost=plain.cost.astype(np.int64) * coin,
        demand=plain.demand * grain,
        room=plain.room * grain,
        **times,
    )
    assert verify(problem, solved(peer, problem).routes).rank == verify(problem, brute_force(problem)).rank


@pytest.mark.parametrize("peer", PEERS)
def test_a_stop_or_a_vehicle_with_no_time_is_left_out(peer):
    problem = metric(random_problem(1, [Feature.MIXED_FLEET], vehicles=3, solvable=True))
    closes, ready = problem.closes.copy(), problem.ready.copy()
    closes[0], ready[0] = -1, problem.deadline[0] + 1
    optional = {"required": np.zeros(5, dtype=bool), "prize": np.ones(5, dtype=np.int64), "initial": None}
    problem = replace(problem, closes=closes, ready=ready, **optional)
    verdict = verify(problem, solved(peer, problem).routes)
    assert not verdict.violations
    assert 0 < verdict.prize < 5


@pytest.mark.parametrize("peer", [PyVrp, OrToolsRouting])
def test_progress_reports_valid_routes(peer):
    problem, heard = replace(random_problem(2, stops=25, vehicles=5, solvable=True), initial=None), []
    problem = replace(
        problem, opens=problem.opens * 0, closes=problem.closes + 10**4, deadline=problem.deadline * 9
    )
    solved(peer, problem, progress=heard.append)
    assert heard
    assert not any(verify(problem, routes).violations for routes in heard)


def test_vroom_serves_a_shipment_that_must_be_over_before_the_break():
    problem = random_problem(0, [RoundFeature.SHIPMENTS, RoundFeature.BREAKS], stops=4, solvable=True)
    hours = {key: np.full_like(getattr(problem.breaks, key), 10**5) for key in ("opens", "closes")}
    problem = replace(
        problem,
        opens=problem.opens * 0,
        closes=np.full_like(problem.closes, 10**4),
        deadline=np.full_like(problem.deadline, 10**6),
        breaks=replace(problem.breaks, count=np.ones(2, np.int64), **hours),
    )
    assert (problem.shipments.collect >= 0).any()
    assert verify(problem, solved(Vroom, problem).routes).rank == verify(problem, brute_force(problem)).rank


def test_vroom_refuses_priorities_that_it_cannot_express():
    problem = random_problem(0, [Feature.OPTIONAL_STOPS])
    problem = replace(problem, required=np.zeros(5, dtype=bool), prize=np.array([1, 1, 1, 2, 101]))
    assert solved(Vroom, problem).status == Status.UNSUPPORTED
    assert solved(Vroom, replace(problem, prize=np.array([1, 1, 1, 51, 151]))).status == Status.FEASIBLE


@pytest.mark.parametrize("peer", [Hgs, PyVrp, Vroom])
def test_a_missing_peer_names_the_extra(peer, monkeypatch):
    monkeypatch.setattr(common, "find_spec", lambda module: None)
    assert "pip install 'milkrun[peers]'" in peer().missing()


@pytest.fixture
def crowded():
    """Three vans of 10 can take these orders, but not in the order in which insertion tries them."""
    demands = [3, 3, 3, 3, 3, 3, 4, 4, 4]
    customers = [{"id": f"c{n}", "x": 10 + n, "y": n * n % 7, "demand": one} for n, one in enumerate(demands)]
    vans = [{"id": "van", "count": 3, "capacity": 10}]
    return {
        "period": 1000,
        "depot": {"id": "depot", "x": 0, "y": 0},
        "vehicles": vans,
        "customers": customers,
    }


@pytest.fixture
def asked(monkeypatch):
    """The data of each call of PyVRP."""
    pyvrp, calls = pytest.importorskip("pyvrp"), []
    real = pyvrp.solve
    monkeypatch.setattr(pyvrp, "solve", lambda data, *a, **k: calls.append(data) or real(data, *a, **k))
    return calls


def test_pyvrp_must_serve_everyone_and_gets_the_instances_own_units(crowded, asked):
    class GivenOnlyPrizes(PyVrp):
        def solve(self, problem, budget):
            assert not problem.required.any()
            return super().solve(problem, budget)

    assert not plan(parse_instance(crowded), solver=GivenOnlyPrizes(), iterations=200).plan.unserved
    [data] = asked
    assert all(client.required and not client.prize for client in data.clients())
    assert (data.client(0).delivery, data.distance_matrix(0)[data.depot(0).location, 0]) == (
        [30_000],
        100_000,
    )


def test_pyvrp_weighs_priorities_where_not_everyone_can_be_served(crowded, asked):
    crowded["customers"][0] |= {"demand": 2}
    crowded["vehicles"][0] |= {"count": 4, "capacity": 7.5}
    crowded["customers"][-1] |= {"demand": 5, "priority": 9}
    found = plan(parse_instance(crowded), solver="pyvrp", iterations=200).plan
    assert [data.client(0).required for data in asked] == [True, False]
    assert len(found.unserved) == 1 and found.unserved[0].id != "c8"


@pytest.mark.parametrize("name", ["skills/PR04.vrp", "shipments/lc1_2_3.txt"])
def test_pyvrps_plugin_gives_the_very_cost_of_a_direct_call(data, name, monkeypatch):
    pytest.importorskip("pyvrp")
    monkeypatch.syspath_prepend(Path(__file__).parents[4] / "benchmarks")
    from peers_direct import Limit, both

    plugin, direct = both("pyvrp", data / name, Limit(0, iterations=150, seed=1, low=False))
    assert plugin == pytest.approx(direct, rel=1e-6) and direct < np.inf
