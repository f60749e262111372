"""Is a peer's plugin as good as the peer called directly? The runs are paired by instance and seed.

    python benchmarks/peers_direct.py [--peer pyvrp] [--family solomon] [--seconds 2 | --iterations N] [--low]

It needs the extra `peers`, and the family's folder in MILKRUN_DATA or `data`. The direct call reads the file
without milkrun, and its reading is free. Where distances are exact, it keeps the four decimals that milkrun
does. So under `--iterations`, PyVRP must give the very same cost both ways. VROOM then runs at level 1.
"""

import argparse
import csv
import math
import os
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pyvrp
import vrplib
from direct_calls import Limit, call_hgs, call_ortools, call_pyvrp, call_vroom
from scipy.stats import ttest_1samp

from milkrun_core import MilkrunError, load, plan
from milkrun_core.plugin.registry import registry

SCALE = dict.fromkeys(("solomon", "homberger", "trips", "prizes"), 10) | {"capacitated": 1}
SCALE |= dict.fromkeys(("mixed-fleet", "depots", "skills", "shipments", "both-ways"), 10_000)
CALLS = {"pyvrp": call_pyvrp, "vroom": call_vroom, "ortools-routing": call_ortools}


def in_dialect(path: Path, folder: Path) -> Path:
    """Return the file in PyVRP's dialect of VRPLIB. Three families must be rewritten for that."""
    family = path.parent.name
    if family == "solomon":
        file = vrplib.read_instance(path, instance_format="solomon", compute_edge_weights=False)
        head = {"VEHICLES": file["vehicles"], "CAPACITY": file["capacity"]}
        parts = {key: file[key] for key in ("node_coord", "demand", "time_window", "service_time")}
    elif family == "both-ways":
        file = vrplib.read_instance(path, compute_edge_weights=False)
        head, amounts = {"CAPACITY": file["capacity"]}, file["pickup_and_delivery"]
        parts = {"node_coord": file["node_coord"], "demand": amounts[:, 5], "backhaul": amounts[:, 4]}
    elif family == "shipments":
        (count, capacity, _), rows = np.loadtxt(path, int, max_rows=1), np.loadtxt(path, int, skiprows=1)
        rows[:, 7:] += rows[:, 7:] > 0
        head = {"VEHICLES": int(count), "CAPACITY": int(capacity), "VEHICLES_FIXED_COST": 10_000}
        parts = {"node_coord": rows[:, 1:3], "pickup_and_delivery": rows[:, 3:]}
    else:
        return path
    head |= {"DIMENSION": len(parts["node_coord"]), "EDGE_WEIGHT_TYPE": "EUC_2D"}
    sections = {f"{key.upper()}_SECTION": rows for key, rows in parts.items()}
    vrplib.write_instance(folder / "copy.vrp", head | sections | {"DEPOT_SECTION": [1, -1]})
    return folder / "copy.vrp"


def read(path: Path) -> pyvrp.ProblemData:
    """Return the file as PyVRP reads it, but with a smaller value for a leg that a vehicle may not drive.

    With PyVRP's own value and default penalties, its first search on the family `skills` does not end.
    """
    scale = SCALE[path.parent.name]

    def rounded(how):
        with tempfile.TemporaryDirectory() as folder:
            return pyvrp.read(in_dialect(path, Path(folder)), lambda x: how(scale * x).astype(np.int64))

    data = rounded(np.floor if scale == 10 else np.round)
    timed = rounded(lambda values: np.ceil(values - 1e-6)) if scale > 10 else data
    barrier = min(100 * (data.vehicle_type(0).tw_late + 1), 2**44)
    return data.replace(
        distance_matrices=[np.minimum(cells, barrier) for cells in data.distance_matrices()],
        duration_matrices=[np.minimum(cells, barrier) for cells in timed.duration_matrices()],
    )


def both(peer: str, path: Path, limit: Limit) -> tuple[float, float]:
    """Return the costs of the plugin and of the direct call. Leaving out a required stop costs infinity."""
    options = {"first_penalties": "low"} if limit.low else {}
    options |= {"exploration": 1} if peer == "vroom" and limit.iterations else {}
    budget = {"iterations": limit.iterations} if limit.iterations else {"time_limit": limit.seconds}
    solver = registry().solver(peer, **options)
    try:
        found = plan(load(path), solver=solver, seed=limit.seed, threads=1, unaided=True, **budget).plan
        cost = found.cost if all(each.skipped for each in found.unserved) else math.inf
    except MilkrunError as error:
        if getattr(error, "status", None) != "timed_out":
            raise
        cost = math.inf
    if peer == "hgs":
        return cost, call_hgs(path, limit)
    return cost, CALLS[peer](read(path), limit) / SCALE[path.parent.name]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--peer", choices=(*CALLS, "hgs"), default="pyvrp")
    parser.add_argument("--family", choices=SCALE, default="solomon")
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--iterations", type=int)
    parser.add_argument("--low", action="store_true", help="start PyVRP's penalties low")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--every", type=int, default=1, help="take every n-th instance")
    parser.add_argument("--jobs", type=int, default=2)
    given = parser.parse_args()
    folder = Path(os.environ.get("MILKRUN_DATA", "data"), given.family)
    with (folder / "reference.csv").open() as file:
        best = {row["instance"]: float(row["cost"]) for row in csv.DictReader(file)}
    paths = sorted(path for path in folder.iterdir() if path.stem in best and path.suffix != ".sol")
    paths = paths[:: given.every]
    limits = [Limit(given.seconds, given.iterations, seed + 1, given.low) for seed in range(given.seeds)]
    with ProcessPoolExecutor(given.jobs) as pool:
        runs = [[pool.submit(both, given.peer, path, limit) for limit in limits] for path in paths]
        costs = np.array([[run.result() for run in own] for own in runs])
    gaps = 100 * (costs / np.array([best[path.stem] for path in paths])[:, None, None] - 1)
    for path, own in zip(paths, gaps.mean(axis=1), strict=True):
        print(f"{path.stem}: plugin {own[0]:.3f}%, direct {own[1]:.3f}%")
    gaps = gaps[np.isfinite(gaps).all(axis=(1, 2))].mean(axis=1)
    print(f"Both serve everyone on {len(gaps)} of {len(paths)} instances.")
    if len(gaps) > 1:
        paired = gaps[:, 0] - gaps[:, 1]
        low, high = ttest_1samp(paired, 0).confidence_interval() if paired.std() else paired[:2]
        print(f"Mean gap there: plugin {gaps[:, 0].mean():.3f}%, direct {gaps[:, 1].mean():.3f}%")
        print(f"plugin - direct: {paired.mean():+.3f} points, 95% interval {low:+.3f} to {high:+.3f}")


if __name__ == "__main__":
    main()
