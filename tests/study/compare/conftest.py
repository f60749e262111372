"""A folder to compare in, with the misbehaving solvers at hand."""

import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from milkrun_core.study.compare import compare
from milkrun_core.testing import registered
from tests.study.compare import rogues

SMALL = {
    "period": 1000,
    "depot": {"id": "D", "x": 0, "y": 0},
    "vehicles": [{"id": "van", "count": 2, "capacity": 10}],
    "customers": [
        {"id": "east", "x": 30, "y": 0, "demand": 6},
        {"id": "north", "x": 0, "y": 40, "demand": 6},
    ],
    "travel": {"spread": [0.9, 1.2]},
}
"""Each customer needs a van of its own, so every plan costs 2 * 30 + 2 * 40."""


class Bench:
    def __init__(self, folder):
        self.folder, self.out, self.diary = folder, folder / "out", folder / "diary"
        self.started = []
        self.instance("small")
        self.install("1.0")

    def instance(self, name, **changes):
        (self.folder / f"{name}.json").write_text(json.dumps(SMALL | changes))

    def config(self, **keys):
        path = self.folder / "config.yaml"
        path.write_text(json.dumps({"instances": ["small.json"], "solvers": ["greedy"], **keys}, indent=1))
        return path

    def compare(self, options=None, **keys):
        return compare(self.config(**keys), self.out, **options or {})

    def diarist(self, **options):
        return {"name": "rogue", "diary": str(self.diary), **options}

    def solves(self):
        """(process, began, ended, threads, seconds left) of each solve of a diarist."""
        lines = self.diary.read_text().splitlines() if self.diary.exists() else []
        return [tuple(map(float, line.split())) for line in lines]

    def sheet(self):
        with (self.out / "results.csv").open(newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def install(self, version):
        """The rogues as a distribution, for the processes that `start` starts."""
        info = self.folder / "site" / "rogues-0.dist-info"
        info.mkdir(parents=True, exist_ok=True)
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: rogues\nVersion: {version}\n")
        (info / "entry_points.txt").write_text(f"[milkrun]\nrogues = {rogues.__name__}\n")

    def start(self, *arguments, cwd=None):
        """Python with these arguments."""
        path = os.pathsep.join(map(str, [self.folder / "site", Path(__file__).parents[3]]))
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            env=os.environ | {"PYTHONPATH": path, "COLUMNS": "80"},
            cwd=cwd or self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.started.append(process)
        return process

    def command(self, *arguments):
        # A shell that runs the tests in the background makes them ignore Ctrl-C, and children inherit that.
        main = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
        main += "from milkrun_core.cli.main import main; main()"
        return self.start("-c", main, "compare", "config.yaml", "--out", "out", *arguments)

    def until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.03)


@pytest.fixture
def bench(tmp_path):
    bench = Bench(tmp_path)
    with registered(rogues):
        yield bench
    for process in bench.started:
        process.kill()
        process.communicate()


@pytest.fixture
def living():
    """Those of some processes that still run."""

    def running(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return lambda processes: [process for process in processes if running(process)]
