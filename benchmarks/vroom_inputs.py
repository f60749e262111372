"""Does milkrun answer as VROOM does? This tries generated inputs that mix all of VROOM's keys.

    python benchmarks/vroom_inputs.py [--inputs 200] [--tasks 14] [--iterations 2000]

It needs the extra `peers`. Each input is solved by both. VROOM's routes must pass `check` at VROOM's cost,
and milkrun's must pass VROOM's plan mode. Routes with the same steps are compared field by field: those that
both found, VROOM's as milkrun times them, and random ones in plan mode.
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

from milkrun_core import InputError, check, plan
from milkrun_core.files.foreign import Foreign
from milkrun_core.missions.fitting import fitted
from milkrun_core.missions.opening import as_given

FEATURES = (
    *("pickups", "shipments", "skills", "priorities", "windows", "breaks", "setup", "types", "shared"),
    *("diagonal", "speeds", "profiles", "fixed", "rates", "task rates", "cost matrix", "max_tasks"),
    *("max_travel_time", "max_distance", "ends", "open", "timestamps"),
    *("break windows", "max_load", "no shift", "descriptions", "amount", "forced times"),
)


class Generator:
    """Makes one input, in which each feature has two chances in five."""

    def __init__(self, seed: int, tasks: int) -> None:
        self.random, self.tasks = random.Random(seed), tasks
        self.has = {feature for feature in FEATURES if self.random.random() < 0.4}
        if "cost matrix" in self.has:
            self.has.discard("rates")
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
            | self.some("descriptions", description=f"Task {number}", location=[pick(0, 9), 50.5])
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

    def rest(self, number: int, start: int) -> dict:
        pick, opens = self.random.randint, start + 4000 * number
        return (
            {"id": number, "service": pick(100, 900), "time_windows": [[opens, opens + 1500]]}
            | self.some(
                "break windows", time_windows=[[opens - 900, opens - 700], [opens + 900, opens + 1500]]
            )
            | self.some("max_load", max_load=[pick(0, 12), pick(2, 8)])
            | self.some("descriptions", description="Lunch")
        )

    def vehicle(self, number: int) -> dict:
        pick, start = self.random.randint, self.origin + self.random.randint(0, 1000)
        rests = [self.rest(n, start) for n in range(1, pick(2, 3))]
        self.random.shuffle(rests)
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
        side = self.random.choice(["start_index", "end_index"])
        for key in self.some("open", **{side: None}) | self.some("no shift", time_window=None):
            del keys[key]
        return keys | self.some("descriptions", description=f"Van {number}")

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
                | (self.some("amount", amount=[pick(0, 6), 1]) or {"delivery": [pick(0, 6), pick(0, 2)]})
                | self.some("pickups", pickup=[pick(0, 6), 1])
                for n in range(self.tasks - 2 * pairs)
            ],
            "shipments": [
                {"pickup": self.task(n), "delivery": self.task(n), "amount": [pick(1, 9), 1]} | self.order()
                for n in range(pairs)
            ],
            "matrices": {"car": self.matrices(points, 11), "bike": self.matrices(points, 7)},
        }

    def with_steps(self, data: dict) -> dict:
        """Return an input for plan mode, with most tasks and breaks on random routes."""
        tasks = [{"type": "job", "id": job["id"]} for job in data["jobs"]]
        for each in data["shipments"]:
            tasks += [{"type": kind, "id": each[kind]["id"]} for kind in ("pickup", "delivery")]
        self.random.shuffle(tasks)
        fleet = []
        for number, vehicle in enumerate(data["vehicles"]):
            steps = [task for task in tasks[number :: len(data["vehicles"])] if self.random.random() < 0.9]
            for rest in vehicle.get("breaks", ()):
                if steps and self.random.random() < 0.8:
                    steps.insert(self.random.randint(0, len(steps)), {"type": "break", "id": rest["id"]})
            steps = [{"type": "start"}, *steps, {"type": "end"}] if steps else []
            for step in self.random.sample(steps, min(1, len(steps))):
                key = self.random.choice(["service_at", "service_after", "service_before"])
                step |= self.some("forced times", **{key: self.origin + self.random.randint(0, 15_000)})
            fleet.append(vehicle | {"steps": steps})
        return data | {"vehicles": fleet, "options": {"c": True}}


def ask_vroom(data: dict, folder: Path) -> dict:
    """Return VROOM's answer, or its refusal."""
    (path := folder / "input.json").write_text(json.dumps(data))
    try:
        given = vroom.Input.from_json(path)
        solution = given.check() if "options" in data else given.solve(exploration_level=5, nb_threads=1)
    except vroom._vroom.VroomInputException:
        return {"code": 2}
    solution._distances = True  # Otherwise pyvroom leaves them out.
    return solution.to_dict()


def differences(ours: object, theirs: object, place: str = "") -> list[str]:
    """Return each field in which two answers differ. VROOM gives some lists in no fixed order."""
    if isinstance(ours, dict) and isinstance(theirs, dict):
        keys = sorted((ours.keys() | theirs.keys()) - {"computing_times"})
        return [each for k in keys for each in differences(ours.get(k), theirs.get(k), f"{place}.{k}")]
    if isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
        if place.endswith(("violations", "unassigned")):
            ours, theirs = (
                sorted(each, key=lambda part: json.dumps(part, sort_keys=True)) for each in (ours, theirs)
            )
        pairs = enumerate(zip(ours, theirs, strict=True))
        return [each for n, pair in pairs for each in differences(*pair, f"{place}[{n}]")]
    return [] if ours == theirs else [f"{place}: {ours} for {theirs}"]


def same_routes(ours: dict, theirs: dict) -> list[tuple[dict, dict]]:
    """Return the pairs of routes with the same steps, and the whole answers if that is all of them."""
    mine, other = ({_course(route): route for route in each["routes"]} for each in (ours, theirs))
    pairs = [(mine[course], other[course]) for course in mine if course in other]
    return pairs + [(ours, theirs)] * (mine.keys() == other.keys())


def _course(route: dict) -> tuple:
    return route["vehicle"], *((step["type"], step.get("id")) for step in route["steps"])


class Trial:
    """One input, solved by VROOM and by milkrun. Each then judges the other's routes."""

    def __init__(self, data: dict, folder: Path, **search: object) -> None:
        self.theirs = ask_vroom(data, folder)
        (answer := folder / "answer.json").write_text(json.dumps(self.theirs))
        request = Foreign.of_request(json.dumps(data))
        instance = request.instance()
        given = request.solved(instance, answer)
        self.our_verdict = check(given)
        self.retimed = json.loads(request.answer(as_given(given)))
        self.ours = json.loads(request.answer(fitted(request, plan, instance, threads=1, **search)))
        routes = {route["vehicle"]: route["steps"] for route in self.ours["routes"]}
        routes = {
            key: [first | {"service_at": first["arrival"]}, *rest] for key, (first, *rest) in routes.items()
        }
        fleet = [vehicle | {"steps": routes.get(vehicle["id"], [])} for vehicle in data["vehicles"]]
        self.their_verdict = ask_vroom(data | {"vehicles": fleet, "options": {}}, folder)["summary"]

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


def in_plan_mode(data: dict, folder: Path) -> tuple[dict, dict]:
    """Return milkrun's answer and VROOM's."""
    try:
        ours = json.loads(Foreign.of_request(json.dumps(data)).reply().text)
    except InputError:
        ours = {"code": 2}
    return ours, ask_vroom(data, folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--inputs", type=int, default=200)
    parser.add_argument("--tasks", type=int, default=14)
    parser.add_argument("--iterations", type=int, default=2000)
    parser.add_argument("--solver", default="auto")
    given = parser.parse_args()
    passed, tried, ratios = Counter(), Counter(), []

    def record(name: str, faults: list[str]) -> None:
        tried[name] += 1
        passed[name] += not faults
        if faults:
            print(f"seed {seed}, {name}: {'; '.join(faults[:4])}")

    for seed in range(given.inputs):
        generator = Generator(seed, given.tasks)
        data = generator.input()
        with tempfile.TemporaryDirectory() as folder:
            trial = Trial(data, Path(folder), solver=given.solver, iterations=given.iterations)
            mine, other = in_plan_mode(generator.with_steps(data), Path(folder))
        if other["code"] and not mine["code"]:
            print(f"seed {seed}: VROOM refuses forced times that milkrun keeps")
        else:
            record("Plan mode agrees", differences(mine, other))
        ours, theirs = trial.ours, trial.theirs
        record("VROOM's routes pass check", [] if trial.we_accept() else [str(trial.our_verdict)])
        record("milkrun's routes pass VROOM", [] if trial.they_accept() else [str(trial.their_verdict)])
        for name, answer in (("that both found", ours), ("of VROOM, timed by milkrun,", trial.retimed)):
            for mine, other in same_routes(answer, theirs):
                record(f"{'Answers' if 'code' in mine else 'Routes'} {name} agree", differences(mine, other))
        alike = {_course(route) for route in trial.retimed["routes"]}
        for route in theirs["routes"]:
            if any(step["type"] == "break" for step in route["steps"]):
                tried["Breaks go between the same tasks"] += 1
                passed["Breaks go between the same tasks"] += _course(route) in alike
        mine, other = (
            (each["summary"]["priority"], -each["summary"]["unassigned"]) for each in (ours, theirs)
        )
        record("milkrun serves as much", [f"{mine} for {other}"] * (mine < other))
        if mine == other and theirs["summary"]["cost"]:
            ratios.append(ours["summary"]["cost"] / theirs["summary"]["cost"])
    for name, count in tried.items():
        print(f"{name}: {passed[name]} of {count}")
    dearer, cheaper = sum(r > 1.001 for r in ratios), sum(r < 0.999 for r in ratios)
    print(f"Where both serve the same, milkrun's mean cost is {100 * fmean(ratios) - 100:+.2f}% of VROOM's;")
    print(f"it is cheaper in {cheaper} and dearer in {dearer}, of {len(ratios)}.")


if __name__ == "__main__":
    main()
