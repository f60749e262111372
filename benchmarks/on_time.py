"""Prints, as Markdown, what a plan for a stated on-time rate costs beside the other ways to be safe.

    python benchmarks/on_time.py athens/day-?.json
    python benchmarks/on_time.py athens/day-?.json --iterations 1000000 --threads 1

Each plan is checked on 10,000 days that the search has not seen. The crisp plan and the plan for alpha 0
each get a solve of their own, as does every flat padding from 5% up, in steps of 5%, until one reaches
the rate. `--iterations` makes the figures repeatable.
"""

import argparse
import time
from pathlib import Path

import milkrun_core as milkrun
from milkrun_core.study.on_time import plan
from milkrun_core.study.on_time.guards import padded
from milkrun_core.study.subject import routes_in


def weakest(mission: milkrun.Mission) -> float:
    return min(stop.on_time.rate for stop in milkrun.simulate(mission, seed=12345).stops)


def row(file: Path, rate: float, iterations: int | None, threads: int | None) -> list[float]:
    instance, began = milkrun.load(file), time.perf_counter()
    mission = plan(instance, on_time=rate, iterations=iterations, threads=threads)
    seconds = time.perf_counter() - began
    budget = {"iterations": iterations // 8} if iterations else {"time_limit": 2}

    def solved(instance: milkrun.Instance, alpha: float) -> milkrun.Mission:
        return plan(instance, alpha=alpha, threads=threads, **budget)

    crisp, safe = (solved(instance, alpha).plan.cost for alpha in (1, 0))
    for percent in range(5, 400, 5):
        found = solved(padded(instance, percent / 100), 0)
        routes = instance.model_copy(update={"routes": routes_in(found)})
        if weakest(milkrun.run(routes, alpha=mission.instance.alpha)) >= rate:
            break
    return [crisp, safe, found.plan.cost, mission.plan.cost, 100 * weakest(mission), percent, seconds]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--rate", type=float, default=0.95)
    parser.add_argument("--iterations", type=int)
    parser.add_argument("--threads", type=int)
    given = parser.parse_args()
    print("| day | crisp | alpha 0 | padded | on time | weakest stop | share of the premium | seconds |")
    print("|---|" + "---:|" * 7)
    paid = premium = 0.0
    for file in given.files:
        crisp, safe, pad, cost, held, percent, seconds = row(
            file, given.rate, given.iterations, given.threads
        )
        paid, premium = paid + cost - crisp, premium + safe - crisp
        print(
            f"| {file.stem} | {crisp:.1f} | {safe:.1f} | {pad:.1f} at {percent}% | {cost:.1f} | {held:.1f}% "
            f"| {(cost - crisp) / max(safe - crisp, 1e-9):.0%} | {seconds:.1f} |",
            flush=True,
        )
    print(f"\nOver all of them, the rate costs {paid / max(premium, 1e-9):.0%} of the premium of alpha 0.")
