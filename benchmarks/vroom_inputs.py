"""Does milkrun read VROOM's input as VROOM does? This tries generated inputs that mix all its features.

    python benchmarks/vroom_inputs.py [--inputs 200] [--tasks 14] [--seconds 0.5]

It needs the extra `peers`. For each input, VROOM's routes must pass `check` at VROOM's cost, and milkrun's
must pass VROOM's plan mode. The two costs are compared where both serve the same priority and tasks.

In a few combinations milkrun is stricter than VROOM, and a note says so. `--stricter` generates those too,
and counts how often VROOM's routes then fail.
"""

import argparse
import json
import math
import random
import tempfile
from collections import Counter
from pathlib import Path
from statistics import fmean

import vroom

from milkrun_core import check, load, plan
from milkrun_core.files.foreign import Foreign

FEATURES = (
    *("pickups", "shipments", "skills", "priorities", "windows", "breaks", "setup", "types", "shared"),
    *("diagonal", "speeds", "profiles", "fixed", "rates", "task rates", "cost matrix", "max_tasks"),
    *("max_travel_time", "max_distance", "ends", "open", "timestamps"),
)


class Generator:
    """Makes one input, in which each feature has two chances in five."""

    def __init__(self, seed: int, tasks: int, stricter: bool = False) -> None:
        self.random, self.tasks = random.Random(seed), tasks
        self.has = {feature for feature in FEATURES if self.random.random() < 0.4}
        if "cost matrix" in self.has:
            self.has.discard("rates")
        if not stricter and self.has & {"setup", "types"}:
            self.has -= {"max_travel_time"} if self.has & {"shared", "types"} else set()
            self.has -= {"shared"} if self.has & {"windows", "breaks"} else set()
        self.origin = 1_700_000_000 * ("timestamps" in self.has)
        self.rows = iter(range(3, 4 + tasks))

    def some(self, feature: str, **keys: object) -> dict:
        """Return these keys for most parts of an input that has the feature."""
        return keys if feature in self.has and self.random.random() < 0.6 else {}

    def task(self, number: int) -> dict:
        pick, opens = self.random.randint, self.origin + self.random.randint(0, 9000)
        windows = [[opens, opens + pick(600, 4000)], [opens + 5000, opens + 7000]][: pick(1, 2)]
        return (
            {"id": number, "location_index": next(self.rows), "service": pick(0, 300)}
            | self.some("shared", location_index=pick(0, 5))
            | self.some("windows", time_windows=windows)
            | self.some("setup", setup=pick(30, 300))
            | self.some(
                "types", service_per_type={"big": pick(0, 500)}, setup_per_type={"small": pick(0, 99)}
            )
        )

    def order(self) -> dict:
        pick = self.random.randint
        return self.some("skills", skills=[pick(1, 3)]) | self.some("priorities", priority=pick(0, 5))

    def vehicle(self, number: int) -> dict:
        pick, start = self.random.randint, self.origin + self.random.randint(0, 1000)
        rests = [
            {
                "id": n,
                "service": pick(100, 900),
                "time_windows": [[start + 4000 * n, start + 4000 * n + 1500]],
            }
            for n in range(1, pick(2, 3))
        ]
        keys = (
            {"id": number, "start_index": 0, "end_index": 0, "capacity": [pick(15, 30), pick(8, 14)]}
            | {
                "time_window": [start, start + pick(12_000, 18_000)],
                "type": self.random.choice(["big", "small"]),
            }
            | {"costs": self.some("fixed", fixed=pick(0, 2000)) | self.some("task rates", per_task_hour=1800)}
            | self.some("ends", start_index=pick(0, 2), end_index=pick(0, 2))
            | self.some("skills", skills=self.random.sample([1, 2, 3], pick(2, 3)))
            | self.some("breaks", breaks=rests)
            | self.some("speeds", speed_factor=self.random.choice([0.7, 1.3, 2]))
            | self.some("profiles", profile="bike")
            | self.some("max_tasks", max_tasks=pick(3, 8))
            | self.some("max_travel_time", max_travel_time=pick(2000, 6000))
            | self.some("max_distance", max_distance=pick(20_000, 60_000))
        )
        keys["costs"] |= self.some("rates", per_hour=pick(1000, 7200), per_km=pick(0, 200))
        for side in self.some("open", **{self.random.choice(["start_index", "end_index"]): None}):
            del keys[side]
        return keys

    def matrices(self, points: list[tuple[float, float]], speed: float) -> dict:
        own = 40 * ("diagonal" in self.has)
        metres = [
            [round(math.dist(a, b) * self.random.uniform(1.2, 1.3)) + own for b in points] for a in points
        ]
        found = {"durations": [[round(cell / speed) for cell in row] for row in metres], "distances": metres}
        costs = [[round(cell**0.8) for cell in row] for row in metres]
        return found | ({"costs": costs} if "cost matrix" in self.has else {})

    def input(self) -> dict:
        pick = self.random.randint
        pairs = pick(1, self.tasks // 3) * ("shipments" in self.has)
        points = [(pick(0, 12_000), pick(0, 12_000)) for _ in range(4 + self.tasks)]
        return {
            "vehicles": [self.vehicle(number) for number in range(pick(2, 4))],
            "jobs": [
                self.task(n)
                | self.order()
                | {"delivery": [pick(0, 6), pick(0, 2)]}
                | self.some("pickups", pickup=[pick(0, 6), 1])
                for n in range(self.tasks - 2 * pairs)
            ],
            "shipments": [
                {"pickup": self.task(n), "delivery": self.task(n), "amount": [pick(1, 9), 1]} | self.order()
                for n in range(pairs)
            ],
            "matrices": {"car": self.matrices(points, 11), "bike": self.matrices(points, 7)},
        }


class Trial:
    """One input, solved by VROOM and by milkrun. Each then judges the other's routes."""

    def __init__(self, data: dict, folder: Path, **search: object) -> None:
        path, answer, steps = (folder / f"{name}.json" for name in ("input", "answer", "steps"))
        path.write_text(json.dumps(data))
        self.theirs = vroom.Input.from_json(path).solve(exploration_level=5, nb_threads=1).to_dict()
        answer.write_text(json.dumps(self.theirs))
        instance, file = load(path), Foreign.of_file(path)
        self.our_verdict = check(file.solved(instance, answer))
        self.ours = json.loads(file.answer(plan(instance, threads=1, **search)))
        routes = {route["vehicle"]: route["steps"] for route in self.ours["routes"]}
        fleet = [vehicle | {"steps": routes.get(vehicle["id"], [])} for vehicle in data["vehicles"]]
        steps.write_text(json.dumps(data | {"vehicles": fleet}))
        self.their_verdict = vroom.Input.from_json(steps).check().to_dict()["summary"]

    def we_accept(self) -> bool:
        """Whether VROOM's routes pass `check` at VROOM's cost."""
        broken = [each for each in self.our_verdict.violations if each.kind != "unserved"]
        return not broken and _same_cost(self.our_verdict.cost, self.theirs)

    def they_accept(self) -> bool:
        """Whether milkrun's routes pass VROOM's plan mode at milkrun's cost."""
        return not self.their_verdict["violations"] and _same_cost(self.their_verdict["cost"], self.ours)


def _same_cost(cost: float, answer: dict) -> bool:
    """VROOM rounds a route's travel time to a second, and each part of its cost to a whole number."""
    return abs(cost - answer["summary"]["cost"]) <= 4 * len(answer["routes"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--inputs", type=int, default=200)
    parser.add_argument("--tasks", type=int, default=14)
    parser.add_argument("--seconds", type=float, default=0.5)
    parser.add_argument("--solver", default="auto")
    parser.add_argument("--stricter", action="store_true")
    given = parser.parse_args()
    counts, ratios = Counter(), []
    for seed in range(given.inputs):
        data = Generator(seed, given.tasks, given.stricter).input()
        with tempfile.TemporaryDirectory() as folder:
            trial = Trial(data, Path(folder), solver=given.solver, time_limit=given.seconds)
        ours, theirs = trial.ours, trial.theirs
        counts["VROOM's routes pass check at VROOM's cost"] += trial.we_accept()
        counts["milkrun's routes pass VROOM's plan mode at milkrun's cost"] += trial.they_accept()
        if not trial.we_accept():
            broken = [each.message for each in trial.our_verdict.violations if each.kind != "unserved"]
            print(
                f"seed {seed}: check gives {trial.our_verdict.cost} for {theirs['summary']['cost']}, {broken}"
            )
        if not trial.they_accept():
            cost, broken = trial.their_verdict["cost"], trial.their_verdict["violations"]
            print(f"seed {seed}: VROOM gives {cost} for {ours['summary']['cost']}, {broken}")
        mine, other = (
            (each["summary"]["priority"], -each["summary"]["unassigned"]) for each in (ours, theirs)
        )
        counts[f"milkrun serves {'more' if mine > other else 'less' if mine < other else 'the same'}"] += 1
        if mine == other and theirs["summary"]["cost"]:
            ratios.append(ours["summary"]["cost"] / theirs["summary"]["cost"])
    for name, count in counts.items():
        print(f"{name}: {count} of {given.inputs}")
    dearer, cheaper = sum(r > 1.001 for r in ratios), sum(r < 0.999 for r in ratios)
    print(f"Where both serve the same, milkrun's mean cost is {100 * fmean(ratios) - 100:+.2f}% of VROOM's;")
    print(f"it is cheaper in {cheaper} and dearer in {dearer}.")


if __name__ == "__main__":
    main()
