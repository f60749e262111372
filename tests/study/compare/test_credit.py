"""A row shows what its own solver and arithmetic did, and keeps no proof that another run refutes."""

import pytest

from milkrun_core import check, compare, load, load_mission
from milkrun_core.study.compare import Row
from milkrun_core.study.compare.claims import cross_examined
from milkrun_core.study.compare.results import Claim
from milkrun_core.study.compare.sharing import shared_solves
from milkrun_core.testing import registered
from tests.cases.study import study_plugins


@pytest.fixture
def study(cases, tmp_path):
    with registered(study_plugins):
        yield lambda name, **options: compare(cases / f"study/{name}.compare.yaml", tmp_path, **options)


def test_a_poor_answer_is_scored_as_it_is(study, tmp_path):
    square, _, order, _ = study("poor").rows
    assert (square.cost, round(square.gap, 2), order.final_cost) == (160, 14.29, 160)
    assert [stop.id for stop in load_mission(tmp_path / square.mission).plan.routes[0].stops] == [
        "A",
        "B",
        "C",
    ]


def test_a_solver_that_returns_nothing_scores_nothing(study):
    square, order = study("idle", solvers=["idle"]).rows
    assert (square.status, order.rerouted, order.final_unserved) == ("timed_out", 0, 1)


def test_nor_does_it_after_a_fact_though_an_event_that_needs_no_solver_is_absorbed(study, bench):
    routes = {"van-1": ["east"], "van-2": ["north"]}
    bench.instance(
        "broken",
        routes=routes,
        vehicles=[{"id": "van", "count": 2}],
        events=[{"at": 0, "kind": "breakdown", "vehicle": "van-2"}],
    )
    bench.instance("slowed", routes=routes, events=[{"at": 1, "kind": "delay", "vehicle": "van-2", "by": 5}])
    broken, slowed = bench.compare(instances=["broken.json", "slowed.json"], solvers=["idle"]).rows
    assert (broken.status, slowed.absorbed) == ("timed_out", 1)


def test_arithmetics_that_freeze_differently_decide_for_themselves(study, tmp_path):
    plain, never_early = study("early").rows
    assert (plain.rejected, plain.absorbed, never_early.rejected, never_early.absorbed) == (1, 0, 0, 1)
    for row in (plain, never_early):
        assert (row.problem, row.message) == ("ofn", "")
        assert check(load_mission(tmp_path / row.mission)).valid


def test_arithmetics_with_the_same_corners_still_share(study, cases):
    groups = shared_solves(load(cases / "study/early.yaml"), ["triangular", "never-early", "crisp", "ofn"])
    assert groups == [
        ("ofn", "ofn", ["triangular", "ofn"]),
        ("never-early", "ofn", ["never-early"]),
        ("crisp", "crisp", ["crisp"]),
    ]


def test_a_false_optimum_falls_when_a_better_run_is_added(study, tmp_path):
    assert study("boast", solvers=["boast"]).rows[0].status == "optimal"
    comparison = study("boast")
    boast, honest = comparison.rows
    assert (boast.status, honest.status, honest.message) == ("feasible", "optimal", "")
    assert "labelling (seed 0) found routes that cost 182.4" in boast.message
    assert [summary.proofs for summary in comparison.summary] == [0, 1]
    assert boast.message in (tmp_path / "results.csv").read_text()


def test_a_false_refusal_is_no_proof(study):
    denier, honest = study("denier").rows
    assert (denier.rejected, denier.proved, honest.proved, honest.message) == (1, 0, 1, "")
    assert "labelling (seed 0) met the request" in denier.message


def row(solver, **figures):
    usual = {"instance": "i", "arithmetic": "ofn", "problem": "ofn", "seed": 0, "status": "feasible"}
    return Row(**usual | {"solver": solver, "cost": 100, "priority": 5, "served": 5} | figures)


@pytest.mark.parametrize(
    ("claim", "rival", "message"),
    [
        ({"bound": 95}, {"cost": 90}, "a bound of 95"),
        ({"status": "optimal"}, {"cost": 150, "priority": 6}, "serves more"),
        ({"status": "optimal"}, {"cost": 90, "priority": 4}, ""),
        ({"status": "optimal"}, {"cost": 90, "problem": "crisp"}, ""),
        ({"status": "optimal"}, {"cost": 99.9998}, ""),
    ],
)
def test_only_a_better_run_of_the_same_problem_refutes(claim, rival, message):
    judged, _ = cross_examined([row("a", **claim), row("b", **rival)])
    assert message in judged.message
    assert bool(judged.message) == bool(judged.refuted) == bool(message)


@pytest.mark.parametrize(
    ("rival", "proved"),
    [
        (Claim("here", "rerouted", False, (5, 6), (90, 90)), 0),
        (Claim("here", "rerouted", False, (5, 7), (190, 190)), 0),
        (Claim("here", "rerouted", False, (5, 6), (90, None)), 1),
        (Claim("here", "rerouted", False, (4, 9), (90, 90)), 1),
        (Claim("elsewhere", "rerouted", False, (5, 6), (90, 90)), 1),
    ],
)
def test_new_routes_are_refuted_only_from_the_same_situation(rival, proved):
    ours = Claim("here", "rerouted", True, (5, 6), (100, 100))
    assert cross_examined([row("a", proved=1, claims=[ours]), row("b", claims=[rival])])[0].proved == proved
