"""The paper's example, and cases whose answers come from exhaustive dynamic programming."""

import csv
from pathlib import Path

import pytest

from milkrun_core import check, load, plan, run
from milkrun_core.planning.day.history import snapshots
from tests.planning.samples import EXACT, QUICK, routes_of

CASES = Path(__file__).parents[1] / "cases"


def expected(folder):
    with (CASES / folder / "expected.csv").open() as rows:
        return [pytest.param(folder, row, id=row["case"]) for row in csv.DictReader(rows)]


def budget(solver):
    return QUICK if solver == "lns" else {"time_limit": 60, "threads": 1}


def sets_of(view):
    return sorted(map(tuple, routes_of(view.plan).values()))


@pytest.mark.parametrize("solver", [*EXACT, "lns"])
def test_the_papers_two_reroutes(solver):
    mission = run(load(CASES / "paper.json"), solver=solver, **budget(solver))
    _, window, relocation = snapshots(mission)
    assert sets_of(window.current) == [("N3", "N7", "N4"), ("N5", "N9", "N2"), ("N6", "N10", "N8")]
    assert sets_of(relocation.current) == [("N3", "N7", "N8"), ("N5", "N9", "N2"), ("N6", "N10", "N4")]
    assert [round(decision.current.cost, 2) for decision in mission.decisions] == [2357.37, 2356.38]


@pytest.mark.parametrize("solver", [*EXACT, "lns"])
def test_the_papers_plan_is_found_from_nothing(solver):
    instance = load(CASES / "paper.json").model_copy(update={"routes": None})
    mission = plan(instance, solver=solver, **budget(solver))
    assert sets_of(snapshots(mission)[0].current) == [
        ("N3", "N9", "N2"),
        ("N5", "N10", "N7"),
        ("N6", "N8", "N4"),
    ]
    assert round(mission.plan.cost, 2) == 2259.00
    assert mission.plan.status == ("feasible" if solver == "lns" else "optimal")


def test_greedy_gives_a_valid_mission_of_the_paper():
    assert check(run(load(CASES / "paper.json"), solver="greedy")).valid


def decide(folder, row, solver):
    instance = load((CASES / folder / row["case"]).with_suffix(".json"))
    mission = run(instance, solver=solver, **budget(solver))
    [decision] = mission.decisions
    assert (decision.outcome, decision.proved) == (row["outcome"], True)
    if row["score"]:
        score = decision.current.cost + instance.move_penalty * len(decision.moved)
        assert score == pytest.approx(float(row["score"]), abs=0.01)
    assert check(mission).valid


@pytest.mark.parametrize("solver", ["auto", "cpsat", "backtracking"])
@pytest.mark.parametrize(("folder", "row"), expected("requests"))
def test_each_request_gets_its_exact_answer(folder, row, solver):
    decide(folder, row, solver)


@pytest.mark.parametrize(("folder", "row"), expected("table2"))
def test_each_cell_of_table_2_is_proved(folder, row):
    decide(folder, row, "auto")
