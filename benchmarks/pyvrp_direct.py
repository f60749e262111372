"""Is the `pyvrp` plugin as good as PyVRP called directly? Solomon's instances, paired by seed.

    python benchmarks/pyvrp_direct.py [--seconds 2] [--seeds 3] [--every 1] [--jobs 2]

Needs the extra `peers`, and `solomon/` with its `reference.csv` in MILKRUN_DATA or `data`. The direct call
builds its own data from the file, scaled as `pyvrp.read(round_func="dimacs")` does, and its reading is free.
"""

import argparse
import csv
import os
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean

import numpy as np
import pyvrp
import vrplib
from pyvrp.stop import MaxRuntime
from scipy.stats import ttest_1samp

from milkrun_core import load, plan


def direct(path: Path, seed: int, seconds: float) -> float:
    """The cost that PyVRP reaches with its defaults."""
    file = vrplib.read_instance(path, instance_format="solomon")
    legs, windows, service, demand = (
        (10 * file[key]).astype(np.int64) for key in ("edge_weight", "time_window", "service_time", "demand")
    )
    clients = [
        pyvrp.Client(
            n, [demand[n]], service_duration=service[n], tw_early=windows[n, 0], tw_late=windows[n, 1]
        )
        for n in range(1, len(legs))
    ]
    fleet = pyvrp.VehicleType(file["vehicles"], [10 * file["capacity"]], tw_late=windows[0, 1])
    locations = [pyvrp.Location(x, y) for x, y in file["node_coord"]]
    data = pyvrp.ProblemData(locations, clients, [pyvrp.Depot(0)], [fleet], [legs], [legs])
    return pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).cost() / 10


def both(path: Path, seed: int, seconds: float) -> tuple[float, float]:
    """The costs of the plugin and of the direct call, one after the other on one core."""
    found = plan(load(path), solver="pyvrp", time_limit=seconds, seed=seed, threads=1).plan
    return float("inf") if found.unserved else found.cost, direct(path, seed, seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--every", type=int, default=1, help="take every n-th instance")
    parser.add_argument("--jobs", type=int, default=2)
    given = parser.parse_args()
    folder = Path(os.environ.get("MILKRUN_DATA", "data"), "solomon")
    with (folder / "reference.csv").open() as file:
        best = {row["instance"]: float(row["cost"]) for row in csv.DictReader(file)}
    paths, seeds = sorted(folder.glob("*.txt"))[:: given.every], range(1, given.seeds + 1)
    with ProcessPoolExecutor(given.jobs) as pool:
        runs = [[pool.submit(both, path, seed, given.seconds) for seed in seeds] for path in paths]
        costs = np.array([[run.result() for run in own] for own in runs])
    gaps = 100 * (costs / np.array([best[path.stem] for path in paths])[:, None, None] - 1)
    for index, name in enumerate(("plugin", "direct")):
        by_seed = ", ".join(f"{gap:.3f}" for gap in gaps[:, :, index].mean(axis=0))
        print(f"{name}: mean gap {gaps[:, :, index].mean():.3f}% (by seed: {by_seed})")
    paired = (gaps[:, :, 0] - gaps[:, :, 1]).mean(axis=1).tolist()
    low, high = ttest_1samp(paired, 0).confidence_interval()
    print(f"plugin - direct: {fmean(paired):+.3f} points, 95% interval {low:+.3f} to {high:+.3f}")


if __name__ == "__main__":
    main()
