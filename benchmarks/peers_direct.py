"""Is a peer's plugin as good as the peer called directly? The runs are paired by instance and seed.

    python benchmarks/peers_direct.py [--peer pyvrp] [--family solomon] [--seconds 2] [--seeds 3] [--jobs 2]

It needs the extra `peers`, and the family's folder in MILKRUN_DATA or `data`. The direct call reads the file
without milkrun, in the units of the published solutions, and its reading is free. `hgs` takes the family
`capacitated`. For VROOM, run `vroom_inputs.py --solver vroom`.
"""

import argparse
import csv
import os
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pyvrp
import vrplib
from pyvrp.stop import MaxRuntime
from scipy.stats import ttest_1samp

from milkrun_core import load, plan

ROUNDING = dict.fromkeys(("solomon", "homberger", "trips", "prizes"), "dimacs") | {"capacitated": "round"}
ROUNDING |= dict.fromkeys(("mixed-fleet", "depots", "skills", "shipments", "both-ways"), "exact")
SCALE = {"round": 1, "dimacs": 10, "exact": 1000}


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
        head = {"VEHICLES": count, "CAPACITY": capacity, "VEHICLES_FIXED_COST": 10_000}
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
    with tempfile.TemporaryDirectory() as folder:
        data = pyvrp.read(in_dialect(path, Path(folder)), ROUNDING[path.parent.name])
    matrices = [np.minimum(cells, 10**8) for cells in data.distance_matrices()]
    return data.replace(distance_matrices=matrices, duration_matrices=matrices)


def direct_pyvrp(path: Path, seed: int, seconds: float) -> float:
    """Return the cost that PyVRP reaches with its defaults."""
    found = pyvrp.solve(read(path), MaxRuntime(seconds), seed=seed, collect_stats=False)
    return found.cost() / SCALE[ROUNDING[path.parent.name]]


def direct_hgs(path: Path, seed: int, seconds: float) -> float:
    """Return the cost that HGS reaches with its defaults, from the file's own coordinates."""
    import hygese

    file = vrplib.read_instance(path, compute_edge_weights=False)
    x, y = file["node_coord"].T
    data = {
        "x_coordinates": x,
        "y_coordinates": y,
        "demands": file["demand"],
        "vehicle_capacity": file["capacity"],
    }
    return (
        hygese.Solver(hygese.AlgorithmParameters(seed=seed, timeLimit=seconds), False).solve_cvrp(data).cost
    )


def both(peer: str, path: Path, seed: int, seconds: float) -> tuple[float, float]:
    """Return the costs of the plugin and of the direct call, which run one after the other."""
    found = plan(load(path), solver=peer, time_limit=seconds, seed=seed, threads=1).plan
    own = found.solver == peer and all(each.skipped for each in found.unserved)
    return found.cost if own else np.inf, (direct_hgs if peer == "hgs" else direct_pyvrp)(path, seed, seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--peer", choices=("pyvrp", "hgs"), default="pyvrp")
    parser.add_argument("--family", choices=ROUNDING, default="solomon")
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--every", type=int, default=1, help="take every n-th instance")
    parser.add_argument("--jobs", type=int, default=2)
    given = parser.parse_args()
    folder = Path(os.environ.get("MILKRUN_DATA", "data"), given.family)
    with (folder / "reference.csv").open() as file:
        best = {row["instance"]: float(row["cost"]) for row in csv.DictReader(file)}
    paths = sorted(path for path in folder.iterdir() if path.stem in best and path.suffix != ".sol")
    paths, seeds = paths[:: given.every], range(1, given.seeds + 1)
    with ProcessPoolExecutor(given.jobs) as pool:
        runs = [
            [pool.submit(both, given.peer, path, seed, given.seconds) for seed in seeds] for path in paths
        ]
        costs = np.array([[run.result() for run in own] for own in runs])
    gaps = 100 * (costs / np.array([best[path.stem] for path in paths])[:, None, None] - 1)
    for index, name in enumerate(("plugin", "direct")):
        by_seed = ", ".join(f"{gap:.3f}" for gap in gaps[:, :, index].mean(axis=0))
        print(f"{name}: mean gap {gaps[:, :, index].mean():.3f}% (by seed: {by_seed})")
    paired = (gaps[:, :, 0] - gaps[:, :, 1]).mean(axis=1)
    low, high = ttest_1samp(paired, 0).confidence_interval()
    print(f"plugin - direct: {paired.mean():+.3f} points, 95% interval {low:+.3f} to {high:+.3f}")


if __name__ == "__main__":
    main()
