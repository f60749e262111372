"""A pass of the garbage collector falls in the solver's time, never after it, and nothing is left changed."""

import gc
import threading
from concurrent.futures import ThreadPoolExecutor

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


@pytest.fixture
def lifting(monkeypatch):
    """Whether the collector was on, each time that an answer was lifted."""
    seen, record = [], opening.plan_record
    monkeypatch.setattr(opening, "plan_record", lambda *args: seen.append(gc.isenabled()) or record(*args))
    return seen


@pytest.fixture
def alone(monkeypatch):
    """Earlier tests may have left threads behind."""
    monkeypatch.setattr(threading, "active_count", lambda: 1)


def test_garbage_is_collected_while_the_solver_runs_but_not_while_its_answer_is_lifted(lifting, alone):
    solving = set()
    plan(line({"A": 10}), solver=watching(solving))
    assert (solving, lifting, gc.isenabled()) == ({True}, [False], True)


def test_the_collector_is_left_alone_in_a_process_with_threads(lifting):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(plan, line({"A": 10}), solver=watching(set())).result()
    assert lifting == [True]


def test_the_collector_is_back_on_after_a_solver_fails(alone):
    with pytest.raises(PluginError):
        plan(line({"A": 10}), solver=watching(set(), Status.CRASHED))
    assert gc.isenabled()


def test_a_collector_that_the_caller_turned_off_stays_off(alone):
    solving = set()
    gc.disable()
    try:
        plan(line({"A": 10}), solver=watching(solving))
        assert (solving, gc.isenabled()) == ({False}, False)
    finally:
        gc.enable()
