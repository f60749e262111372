"""Prints, as Markdown, what a plan for a stated on-time rate costs beside the other ways to be safe.

    python benchmarks/on_time.py athens/day-?.json
    python benchmarks/on_time.py athens/day-?.json --iterations 1000000 --threads 1

Each plan is checked on 10,000 days that the search has not seen. The crisp plan and the plan for alpha 0
each get a solve of their own, and the better of that and the search's own counts. So does every flat padding,
in steps of 5%, until two reach the rate. The plan for mean times has no margin at all, so it shows about the
least that any rate above a half can cost. `--iterations` makes the figures repeatable.
"""

import argparse
import time
from pathlib import Path

import milkrun_core as milkrun
from milkrun_core.missions.on_time.guards import padded, retimed
from milkrun_core.missions.on_time.tangent import moments
from milkrun_core.model.chance import Chance
from milkrun_core.planning.steady import routes_in

HEADERS = ["day", "crisp", "mean times", "alpha 0", "best padding", "on time", "weakest stop", "seconds"]
HEADERS += ["share of the premium", "rate held", "within 10 s", "no dearer than padding"]


def weakest(mission: milkrun.Mission) -> float:
    if mission.plan.unserved:
        return 0
    return min(stop.on_time.rate for stop in milkrun.simulate(mission, seed=12345, arithmetics=["ofn"]).stops)


def day(file: Path, rate: float, iterations: int | None, threads: int | None) -> list[float]:
    """Print a day's row, and return the premiums of mean times, of alpha 0 and of the rate."""
    instance = milkrun.load(file)
    milkrun.plan(instance, iterations=1, threads=threads)  # This loads the compiled search, off the clock.
    began = time.perf_counter()
    mission = milkrun.plan(instance, on_time=rate, iterations=iterations, threads=threads)
    seconds, cost, held = time.perf_counter() - began, mission.plan.cost, weakest(mission)

    def solved(instance: milkrun.Instance, alpha: float, limit: float) -> milkrun.Mission:
        budget = {"iterations": int(iterations * limit / 10)} if iterations else {"time_limit": limit}
        return milkrun.plan(instance, alpha=alpha, threads=threads, **budget)

    own = {each.kind: each.cost for each in mission.on_time.alternatives if not each.unserved}
    crisp = min(solved(instance, 1, 5).plan.cost, own.get("crisp", float("inf")))
    safe = min(solved(instance, 0, 5).plan.cost, own.get("safe", float("inf")))
    chance = instance.chance or Chance()
    mean = solved(retimed(instance, lambda time, leg: moments(chance, time, leg)[0], 0), 0, 5).plan.cost
    paddings = []
    for percent in range(5, 200, 5):
        found = solved(padded(instance, percent / 100), 0, 1)
        given = instance.model_copy(update={"routes": routes_in(found)})
        if weakest(milkrun.run(given, alpha=mission.instance.alpha)) >= rate:
            paddings.append((found.plan.cost, percent))
        if len(paddings) == 2:
            break
    pad, percent = min(paddings, default=(float("inf"), 0))
    figures = [*(f"{each:.1f}" for each in (crisp, mean, safe)), f"{pad:.1f} at {percent}%", f"{cost:.1f}"]
    figures += [f"{held:.1%}", f"{seconds:.1f}", f"{(cost - crisp) / max(safe - crisp, 1e-9):.0%}"]
    verdicts = ["yes" if met else "no" for met in (held >= rate, seconds <= 10, cost <= pad + 0.005)]
    print("|", " | ".join([file.stem, *figures, *verdicts]), "|", flush=True)
    return [mean - crisp, safe - crisp, cost - crisp]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--rate", type=float, default=0.95)
    parser.add_argument("--iterations", type=int)
    parser.add_argument("--threads", type=int)
    given = parser.parse_args()
    print("|", " | ".join(HEADERS), "|\n|---|" + "---:|" * (len(HEADERS) - 1))
    days = [day(file, given.rate, given.iterations, given.threads) for file in given.files]
    least, premium, paid = (max(sum(column), 1e-9) for column in zip(*days, strict=True))
    print(f"\nOver all of them, the rate costs {paid / premium:.0%} of the premium of alpha 0.", end=" ")
    print(f"The aim is a third. Planning for mean times, with no margin, costs {least / premium:.0%} of it.")
