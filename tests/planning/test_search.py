"""A pass of the garbage collector falls in the solver's time, never after it, and nothing is left changed."""

import gc

import pytest

from milkrun_core import PluginError, plan
from milkrun_core.missions import opening
from milkrun_core.plugin import Feature, Solution, Solver, Status
from tests.planning.samples import line


def watching(collecting, status=Status.FEASIBLE):
    class Watching(Solver):
        name = "watching"
        supports = frozenset(Feature)

        def solve(self, problem, budget):
            collecting.add(gc.isenabled())
            return Solution(status, [[0]])

    return Watching()


def test_garbage_is_collected_while_the_solver_runs_but_not_while_its_answer_is_lifted(monkeypatch):
    lifting, record = [], opening.plan_record
    monkeypatch.setattr(opening, "plan_record", lambda *args: lifting.append(gc.isenabled()) or record(*args))
    solving = set()
    plan(line({"A": 10}), solver=watching(solving))
    assert (solving, lifting, gc.isenabled()) == ({True}, [False], True)


def test_the_collector_is_back_on_after_a_solver_fails():
    with pytest.raises(PluginError):
        plan(line({"A": 10}), solver=watching(set(), Status.CRASHED))
    assert gc.isenabled()


def test_a_collector_that_the_caller_turned_off_stays_off():
    solving = set()
    gc.disable()
    try:
        plan(line({"A": 10}), solver=watching(solving))
        assert (solving, gc.isenabled()) == ({False}, False)
    finally:
        gc.enable()
