"""Compares choosing the days with fixing them first, on generated weeks, with the same time for each.

python benchmarks/week.py [SECONDS]
"""

import random
import sys

from milkrun_core import Instance, parse_instance, plan, week
from milkrun_core.weeks import neighbourhood_days
from milkrun_core.weeks.calendar import one_day

DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri"]
HABITS = [{"visits": 1}, {"visits": 1}, {"visits": 2}, {"patterns": [DAYS[0:4:3], DAYS[1:5:3]]}, {}]


def generated(seed: int, customers: int) -> Instance:
    """A week in which customers are visited once, twice, on one of two pairs of days, or daily."""
    rng = random.Random(seed)
    sites = [
        {"id": f"c{n}", "x": rng.randint(-50, 50), "y": rng.randint(-50, 50), "demand": rng.randint(1, 9)}
        | rng.choices(HABITS, [3, 3, 3, 2, 1])[0]
        for n in range(customers)
    ]
    fleet = [{"id": "van", "count": 2 + customers // 20, "capacity": 60}]
    depot = {"id": "depot", "x": 0, "y": 0}
    return parse_instance(
        {"period": 480, "days": DAYS, "depot": depot, "vehicles": fleet, "customers": sites}
    )


def fixed_first(instance: Instance, **options: float) -> float:
    """The cost of routing each day after giving neighbours the same days, with the days equally full."""
    chosen = neighbourhood_days(instance)
    days = (one_day(instance, {who for who in chosen if day in chosen[who]}) for day in DAYS)
    plans = [plan(day, threads=1, **options).plan for day in days]
    return sum(one.cost for one in plans) if not any(one.unserved for one in plans) else float("inf")


if __name__ == "__main__":
    seconds = float(sys.argv[1]) if sys.argv[1:] else 5
    for customers in (30, 100):
        for seed in range(3):
            instance = generated(seed, customers)
            fixed, result = (
                fixed_first(instance, time_limit=seconds / 5),
                week(instance, time_limit=seconds, threads=1),
            )
            missed = sum(len(mission.plan.unserved) for mission in result.missions.values())
            print(
                f"{customers} customers, seed {seed}: fixed first {fixed:.0f}, chosen {result.cost:.0f}",
                end=" ",
            )
            print(f"({100 * (result.cost / fixed - 1):+.1f}%), {missed} unserved")
