"""Whatever a solver does, it gets a row with the right status, and the others go on."""

import sys

import psutil
import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the rogues use POSIX")

STATUSES = {
    "raise": "crashed",
    "segfault": "crashed",
    "exit": "crashed",
    "shrug": "timed_out",
    "overload": "invalid",
    "boast": "invalid",
    "chatter": "feasible",
}


def test_each_misbehaviour_has_its_own_status_and_log(bench, living):
    before = set(psutil.Process().children(recursive=True))
    solvers = [{"name": "rogue", "label": act, "act": act} for act in reversed(STATUSES)]
    comparison = bench.compare(solvers=["absent", *solvers], time_limit=60)
    rows = {row.solver: row for row in comparison.rows}
    assert {name: row.status for name, row in rows.items()} == STATUSES | {"absent": "missing"}
    logs = {name: (bench.out / row.log).read_text() for name, row in rows.items()}
    assert "ZeroDivisionError: [/bold] on purpose" in logs["raise"]
    assert "in _segfault" in logs["segfault"]
    assert "status 7" in rows["exit"].message
    assert "overloaded" in rows["overload"].message
    assert "pip install nothing" in rows["absent"].message
    assert "on standard output\nand beneath Python\n" in logs["chatter"]
    assert [row.solver for row in comparison.rows if row.cost is not None or row.mission] == ["chatter"]
    assert not living(set(psutil.Process().children(recursive=True)) - before)


def test_a_solver_that_never_returns_is_killed_with_all_that_it_started(bench, living):
    before = set(psutil.Process().children(recursive=True))
    comparison = bench.compare(solvers=[{"name": "rogue", "act": "sleep"}], time_limit=0.5, grace=0.5)
    assert comparison.summary[0].failed == {"timed_out": 1}
    assert "`grace`" in comparison.rows[0].message
    assert not living(set(psutil.Process().children(recursive=True)) - before)


def test_a_run_past_its_memory_cap_is_stopped(bench):
    solvers = [{"name": "rogue", "act": "hoard"}, "greedy"]
    hoarder, modest = bench.compare(solvers=solvers, memory_mb=400, time_limit=60).rows
    assert (hoarder.status, modest.status) == ("out_of_memory", "feasible")
    assert hoarder.peak_mb > 400 > modest.peak_mb > 10


def test_compiling_is_off_the_clock_but_cannot_last_for_ever(bench):
    slow = {"name": "rogue", "compiling": 3}
    (row,) = bench.compare(solvers=[slow], time_limit=0.3, grace=2.5).rows
    assert row.status == "feasible"
    assert row.seconds < 3
    (row,) = bench.compare(solvers=[slow | {"compiling": 600}], patience=1).rows
    assert row.status == "timed_out"
    assert "patience" in row.message


def test_a_solver_is_not_given_a_feature_that_it_lacks(bench):
    bench.instance("dear", vehicles=[{"id": "van", "count": 2, "fixed_cost": 5}])
    rows = bench.compare({"jobs": 1}, instances=["dear.json", "small.json"], solvers=["plain"]).rows
    assert [row.status for row in rows] == ["unsupported", "feasible"]
