"""Time and memory outside the search as the instance grows, and how well time limits are kept.

    python benchmarks/scaling.py

Each size runs in a process of its own: read the file, compile, make first routes, verify, lift and write,
with a solver that gives up at once.
"""

import json
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from milkrun_core import generate, load, plan, save
from milkrun_core.plugin import Budget, Feature, Problem, Solution, Solver, Status


class NoSearch(Solver):
    """Leaves the work to the core."""

    name = "no-search"
    supports = frozenset(Feature)

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        return Solution(Status.TIMED_OUT)


def peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def outside_the_search(file: Path) -> tuple[float, float]:
    """Seconds, and megabytes beyond those that the imports take."""
    plan(generate(customers=5), solver=NoSearch())
    idle, began = peak_mb(), time.perf_counter()
    save(plan(load(file), solver=NoSearch(), time_limit=600), file.with_name("mission.json"))
    return time.perf_counter() - began, peak_mb() - idle


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for customers in (1000, 10_000):
            file = Path(folder, "instance.json")
            save(generate(customers=customers, seed=1), file)
            with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
                seconds, megabytes = pool.submit(outside_the_search, file).result()
            print(f"{customers:6} customers outside the search: {seconds:.2f} s, {megabytes:.0f} MB")
    for customers in (30, 100, 1000):
        instance = generate(customers=customers, seed=1)
        taken = {
            limit: round(max(plan(instance, time_limit=limit, threads=n).plan.seconds for n in (1, 2)), 3)
            for limit in (1, 2)
        }
        print(f"{customers:6} customers, seconds taken by limit: {json.dumps(taken)}")


if __name__ == "__main__":
    main()
