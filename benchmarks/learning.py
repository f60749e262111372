"""Prints, as Markdown, how well `learn` does on logs made from known factors, and how long it takes.

    python benchmarks/learning.py --seeds 10
    python benchmarks/learning.py --rows 1000000 --seeds 1 --only "all at once"

The first six logs have a typical factor of 1.6, and their rush hour is a factor of 1.5 from 07:00 to 09:00.
The carriers' logs have a factor near 2, skewed errors, and short legs that are far noisier than long ones.
"""

import argparse
import csv
import runpy
import tempfile
import time
from pathlib import Path

import numpy as np

from milkrun_core.learning import learn

MAKERS = runpy.run_path(str(Path(__file__).parents[1] / "tests/learning/conftest.py"))
LOGS = {
    "plain": {},
    "heavy tails": {"heavy": True},
    "rush hour": {"rush": 1.5},
    "legs of their own": {"own": 0.3},
    "slow days": {"mood": 0.07},
    "all at once": {"heavy": True, "rush": 1.5, "own": 0.3, "mood": 0.07},
    "carrier, 700 lanes": {"lanes": 700},
    "carrier, 2,300 lanes": {"lanes": 2300},
}


def trial(rows: int, seed: int, traits: dict[str, float]) -> list[float]:
    make = MAKERS["carrier_legs" if "lanes" in traits else "make_legs"]
    legs, random = make(rows, seed=seed, **traits), np.random.default_rng(seed)
    for index in random.choice(rows, rows // 20, replace=False):
        legs[index] = [*legs[index][:4], ("", -5, 900)[index % 3]] if index % 4 else legs[index - 1]
    with tempfile.TemporaryDirectory() as folder:
        with (log := Path(folder, "log.csv")).open("w", newline="") as file:
            csv.writer(file).writerows([["from", "to", "departed", "planned", "actual"], *legs])
        began = time.perf_counter()
        result = learn(log)
    check, rush = result.check, max(result.by_time.values(), default=1)
    figures = [result.factor, rush, 100 * check.held.rate, check.width, check.plain_width]
    return [*figures, result.drifted, time.perf_counter() - began]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--rows", type=int, default=6000)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--only", choices=LOGS)
    given = parser.parse_args()
    print("| log, 5% dirty | factor | rush | held, % | high / low | one range | called drifted | seconds |")
    print("|---|" + "---:|" * 7)
    for name in [given.only] if given.only else LOGS:
        table = np.array([trial(given.rows, seed, LOGS[name]) for seed in range(given.seeds)]).T
        spans = [f"{min(column):.3g} to {max(column):.3g}" for column in table[:3]]
        means = [f"{column.mean():.2f}" for column in table[3:5]]
        print("|", " | ".join([name, *spans, *means, f"{table[5].sum():.0f}", f"{table[6].mean():.2f}"]), "|")
