"""A Dask scheduler and workers on loopback, all started here."""

import json
import socket

import psutil
import pytest

from milkrun_core.model.errors import InputError
from milkrun_core.study.compare import compare, load_comparison
from milkrun_core.study.compare.workers import cluster

pytest.importorskip("distributed")


def test_two_workers_give_the_costs_of_one_process_though_one_is_killed(bench, living):
    elsewhere, contact = bench.folder / "elsewhere", bench.folder / "scheduler.json"
    elsewhere.mkdir()
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    common = [*loopback, "--scheduler-file", contact]
    bench.start("-m", "dask", "scheduler", "--port", 0, *common, cwd=elsewhere)
    single = ["--nthreads", 1, "--no-nanny", "--local-directory", elsewhere]
    workers = [bench.start("-m", "dask", "worker", *single, *common, cwd=elsewhere) for _ in range(2)]
    keys = {
        "instances": [{"generate": {"customers": 30, "seed": seed}} for seed in (1, 2)],
        "solvers": ["lns", bench.diarist(pause=0.1)],
        "seeds": [1, 2, 3],
        "iterations": 100,
    }
    here = compare(bench.config(**keys), bench.folder / "here", jobs=1)
    bench.until(lambda: contact.exists() and contact.read_text().endswith("}"))
    command = bench.command("--scheduler", json.loads(contact.read_text())["address"])
    victim, survivor = (psutil.Process(worker.pid) for worker in workers)
    bench.until(lambda: victim.children() and len(bench.solves()) > 6)
    orphans = victim.children(recursive=True)
    victim.kill()
    assert command.wait() == 0, command.stderr.read()
    there = load_comparison(bench.out)
    assert [(row.status, row.cost) for row in there.rows] == [("feasible", row.cost) for row in here.rows]
    assert len({row.cost for row in there.rows}) > 4
    assert all((bench.out / row.mission).is_file() for row in there.rows)
    assert not living([*orphans, *survivor.children(recursive=True)])


def test_a_scheduler_that_does_not_answer_is_bad_input(bench, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot be reached"):
            bench.compare({"scheduler": f"tcp://127.0.0.1:{ours.getsockname()[1]}"})
