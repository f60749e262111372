"""`auto` goes over to `lns` once another process has compiled it, and does without it if that fails."""

import shutil
import sys
import time

import pytest

from milkrun_core.plugin import Budget, Feature, RoundFeature, verify
from milkrun_core.testing import brute_force, random_problem
from milkrun_plugins.solvers import Auto, Lns, auto
from milkrun_plugins.solvers.lns import background, entry
from milkrun_plugins.solvers.lns.compiling.compiler import cached
from tests.plugins.solvers.samples import rank, scattered, solve

PROBLEM = scattered(5, 70, 10, demand=1, room=9)
VARIANT = background.Variant.of(PROBLEM)


@pytest.mark.parametrize("feature", [Feature.MIXED_FLEET, RoundFeature.BREAKS])
def test_both_kinds_of_search_compile_and_find_the_optimum(feature):
    problem = random_problem(0, [feature], stops=4, solvable=True)
    assert rank(problem, solve(Lns(), problem).routes) == rank(problem, brute_force(problem))


@pytest.fixture
def new_process(monkeypatch, tmp_path):
    """Forgets what this process has loaded or learnt. The cache is a new folder from the first call on."""

    def forget():
        for child in background._children.values():
            child.wait()
        monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
        monkeypatch.delenv("MILKRUN_COMPILE", raising=False)
        monkeypatch.setattr(entry, "_loaded", {})
        monkeypatch.setattr(background, "_failures", {})
        monkeypatch.setattr(background, "_children", {})
        monkeypatch.setattr(auto, "_told", set())

    return forget


def test_the_slower_search_hands_its_routes_over_when_the_compiler_is_done(
    new_process, tmp_path, monkeypatch
):
    """The cache lacks only the smaller of the two kernels, which takes seconds and not half a minute."""
    Lns().prepare(PROBLEM, print)
    larger = next(path for path in cached(VARIANT.name).paths if path.exists())
    new_process()
    (tmp_path / "milkrun").mkdir()
    shutil.copy(larger, tmp_path / "milkrun")
    notices, starts, real = [], [], Lns.solve

    def briefly(self, problem, budget):
        starts.append(problem.initial)
        return real(self, problem, Budget(iterations=2000))

    monkeypatch.setattr(Lns, "solve", briefly)
    Auto().prepare(PROBLEM, notices.append)
    compiler = background._children[VARIANT]
    Auto().prepare(PROBLEM, print)
    assert background._children[VARIANT] is compiler
    routes = Auto().solve(PROBLEM, Budget(deadline=time.monotonic() + 3600)).routes
    assert compiler.wait() == 0 and "compiled in the background" in notices[0]
    assert len(starts) == 1 and rank(PROBLEM, routes) <= rank(PROBLEM, starts[0])


def test_no_second_process_is_started_while_one_compiles(new_process):
    from filelock import FileLock

    new_process()
    assert cached(VARIANT.name).can_write()
    with FileLock(background._beside(VARIANT, "busy")):
        assert Lns().compile_in_background(PROBLEM) and not background._children


def planned(notices):
    solver = Auto()
    solver.prepare(PROBLEM, notices.append)
    assert not verify(PROBLEM, solver.solve(PROBLEM, Budget(iterations=20)).routes).violations


def test_a_failure_in_the_background_is_kept_and_told_once(new_process, monkeypatch):
    new_process()
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    assert Lns().compile_in_background(PROBLEM)
    new_process()
    notices = []
    planned(notices)
    planned(notices)
    assert len(notices) == 1 and "could not be compiled: NUMBA_DISABLE_JIT is set" in notices[0]
    assert not background._children
    monkeypatch.delenv("NUMBA_DISABLE_JIT")
    new_process()
    assert Lns().failure(PROBLEM) is None


def test_a_run_by_iterations_goes_on_when_compiling_fails_under_it(new_process, monkeypatch):
    new_process()
    monkeypatch.setattr(Lns, "compile_in_background", lambda self, problem: True)
    monkeypatch.setattr(entry, "compiled", lambda *_: sys.no_such_inside)
    notices = []
    planned(notices)
    assert "AttributeError: module 'sys' has no attribute 'no_such_inside'" in notices[-1]


def test_a_numba_that_cannot_be_imported_is_a_failure_too(new_process, monkeypatch):
    new_process()
    monkeypatch.delattr("milkrun_plugins.solvers.lns.entry")
    monkeypatch.setitem(sys.modules, "milkrun_plugins.solvers.lns.entry", None)
    notices = []
    planned(notices)
    assert len(notices) == 1 and "ModuleNotFoundError" in notices[0]
