"""A comparison does only what is missing or has changed, and leaves no process behind."""

import signal
import sqlite3
import sys
from contextlib import closing

import psutil
import pytest
from filelock import FileLock

from milkrun_core.model.errors import InputError
from milkrun_core.study.compare import load_comparison

posix = pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")


def query(bench, sql):
    with closing(sqlite3.connect(bench.out / "results.sqlite")) as database, database:
        return database.execute(sql).fetchall()


@posix
@pytest.mark.parametrize("how", ["SIGKILL", "SIGINT"])
def test_killed_half_way_and_started_again_it_has_every_row_once(bench, living, how):
    bench.config(solvers=[bench.diarist(pause=0.1)], seeds=list(range(10)), arithmetics=["ofn", "triangular"])
    first = bench.command("--jobs", 1)
    bench.until(lambda: len(bench.solves()) >= 3)
    family = psutil.Process(first.pid).children(recursive=True)
    first.send_signal(getattr(signal, how))
    first.wait()
    bench.until(lambda: not living(family))
    half, solves = load_comparison(bench.out), len(bench.solves())
    assert family
    assert 0 < len(half.rows) == 20 - half.pending < 20
    if how == "SIGINT":
        assert (first.returncode, len(bench.sheet())) == (130, len(half.rows))
    assert bench.command("--jobs", 1).wait() == 0
    names = [(row["arithmetic"], int(row["seed"])) for row in bench.sheet()]
    assert names == [(arithmetic, seed) for arithmetic in ("ofn", "triangular") for seed in range(10)]
    assert query(bench, "SELECT count(*) FROM runs") == [(20,)]
    assert len(bench.solves()) - solves == half.pending / 2


@posix
def test_a_hung_solver_and_its_child_die_with_a_killed_command(bench, living):
    bench.config(solvers=[{"name": "rogue", "act": "sleep"}], time_limit=600)
    command = psutil.Process(bench.command().pid)
    bench.until(lambda: len(command.children(recursive=True)) >= 3)  # The worker, its guard and its child.
    family = command.children(recursive=True)
    command.kill()
    bench.until(lambda: not living(family))


def test_only_what_changed_runs_again(bench):
    def solves(options=None, **changes):
        before = len(bench.solves())
        keys = {"instances": ["small.json", "other.json"], "solvers": [bench.diarist()], **changes}
        assert bench.compare({"jobs": 1, **(options or {})}, **keys).rows
        return len(bench.solves()) - before

    bench.instance("other")
    assert solves({"instances": ["sm*"]}) == 1
    assert load_comparison(bench.out).pending == 1
    assert solves() == 1
    assert solves() == 0
    assert solves(seeds=[0, 1]) == 2
    bench.instance("other", period=999)
    assert solves() == 1
    assert solves(solvers=[bench.diarist(pause=0.001)]) == 2
    assert len(bench.sheet()) == 2


def test_a_new_version_of_a_plugin_runs_again(bench):
    bench.config(solvers=[bench.diarist()])
    for version, solves in (("1.0", 1), ("1.0", 1), ("1.1", 2)):
        bench.install(version)
        assert bench.command().wait() == 0
        assert len(bench.solves()) == solves
    assert load_comparison(bench.out).versions["rogues"] == "1.1"


def test_a_failed_run_is_repeated_only_when_asked(bench):
    for retry, solves in ((False, 1), (False, 1), (True, 2)):
        bench.compare({"retry": retry}, solvers=[bench.diarist(act="raise")])
        assert len(bench.solves()) == solves


def test_a_busy_newer_or_foreign_store_is_refused_and_left_alone(bench):
    bench.compare()
    with FileLock(bench.out / ".lock"), pytest.raises(InputError, match="another comparison"):
        bench.compare()
    store = bench.out / "results.sqlite"
    for change, complaint in (("user_version = 2", "format 2"), ("application_id = 5", "no comparison")):
        query(bench, f"PRAGMA {change}")
        before = store.read_bytes()
        for attempt in (bench.compare, lambda: load_comparison(bench.out)):
            with pytest.raises(InputError, match=complaint):
                attempt()
        assert store.read_bytes() == before
    store.write_text("not a database at all")
    with pytest.raises(InputError, match="cannot be used"):
        bench.compare()
    store.unlink()
    with pytest.raises(InputError, match=r"results\.csv: it would be overwritten"):
        bench.compare()
