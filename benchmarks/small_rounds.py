"""Times insertion into 1,000 running stops, and proofs of small problems, under the rules of real rounds.

python benchmarks/small_rounds.py insertion
python benchmarks/small_rounds.py proofs [STOPS]
"""

import sys
import time
from collections.abc import Collection
from statistics import median
from typing import Any

import numpy as np

from milkrun_core import plugin
from milkrun_core.plugin import NO_LIMIT, Budget, Problem, insert
from milkrun_plugins.solvers import Auto

MINUTE = 1000
RULES = ["windows", "trips", "pickups", "breaks", "hours", "balance", "traffic", "slow_legs", "releases"]


def day(seed: int, stops: int, vehicles: int, rules: Collection[str], side: int = 60) -> Problem:
    """Make an eight-hour day in a square that takes `side` minutes to cross, for two kinds of vehicle."""
    rng = np.random.default_rng(seed)
    points = np.vstack([rng.uniform(0, side, (stops, 2)), np.full((2, 2), side / 2)])
    cost = (np.hypot(*(points[:, None] - points).T) * MINUTE).astype(np.int64)
    service = np.array([*rng.integers(3, 12, stops), 0, 15]) * MINUTE
    duration, small = cost + service[:, None], np.arange(vehicles) % 3 == 2
    narrow = (rng.random(stops) < 0.5) & ("windows" in rules)
    opens = rng.integers(0, 330, stops) * narrow * MINUTE

    def each(value: Any) -> Any:
        return np.array([value] * vehicles)

    hours = plugin.Hours(
        spent=each(15 * MINUTE),
        max_duration=each(420 * MINUTE if "hours" in rules else NO_LIMIT),
        time_cost=each(2 * ("hours" in rules)),
        balance=3 * ("balance" in rules),
    )
    factor = np.array([[2, 1, 1.5]])
    optional: dict[str, Any] = {
        "trips": plugin.Trips(
            most=each(3),
            reloads=each(np.arange(stops + 2) == stops + 1),
            **{name: each(False) for name in ("empty_first", "begun", "parks", "laden")},
        ),
        "pickups": plugin.Pickups(amount=rng.integers(0, 8, (stops, 1))),
        "breaks": plugin.Breaks(
            count=each(2),
            opens=each([100, 250]) * MINUTE,
            closes=each([130, 290]) * MINUTE,
            duration=each([30, 15]) * MINUTE,
        ),
        "traffic": plugin.Traffic(begins=np.array([[40, 160, 300]]) * MINUTE, factor=factor, usual=factor),
        "slow_legs": plugin.SlowLegs(count=2, usual=(duration - cost // 4)[None], lead=each([0, 0, 0])),
        "releases": plugin.Releases(
            time=rng.choice([0, 0, 60, 120], stops) * MINUTE * ~narrow, loading=each(15 * MINUTE)
        ),
    }
    room = (18 if "trips" in rules else 40) * (1 if stops < 100 else 3)
    return Problem(
        cost=cost,
        duration=duration,
        service=service,
        opens=opens[:, None],
        closes=np.where(narrow, opens + 120 * MINUTE, 480 * MINUTE)[:, None],
        demand=rng.integers(1, 10, (stops, 1)),
        required=np.zeros(stops, dtype=bool),
        prize=np.ones(stops, dtype=np.int64),
        group=np.full(stops, -1),
        present=np.full(stops, -1),
        start=each(stops),
        end=each(stops),
        ready=each(15 * MINUTE),
        deadline=each(480 * MINUTE),
        room=(room - 5 * small)[:, None],
        fixed_cost=~small * 10 * MINUTE,
        out=each(False),
        hours=hours if {"hours", "balance"} & set(rules) else None,
        **{name: rule for name, rule in optional.items() if name in rules},
    )


def insertion() -> None:
    """Build routes over 1,000 stops, and then add each of 20 more stops to them."""
    for rules in (RULES[:1], RULES[:4], RULES):
        problem, began = day(0, 1020, 90, rules), time.process_time()
        routes = insert(problem, [[]] * problem.vehicles, range(1000))
        placed = sum(node < 1000 for route in routes for node in route)
        built, seconds = time.process_time() - began, []
        for stop in range(1000, 1020):
            began = time.process_time()
            insert(problem, routes, [stop])
            seconds.append(time.process_time() - began)
        print(
            f"{', '.join(rules)}: {placed} stops placed in {built:.1f} s;",
            f"one more takes {1000 * median(seconds):.1f} ms (median), {1000 * max(seconds):.1f} ms at most",
        )


def proofs(stops: int = 8) -> None:
    """Solve 40 problems, each with a random half of the rules."""
    seconds, proved = [], 0
    for seed in range(40):
        rules = [
            rule for rule in RULES[1:] if np.random.default_rng([seed, RULES.index(rule)]).random() < 0.5
        ]
        problem = day(seed, stops, 3, [*(rules or RULES[1:]), *RULES[: seed % 2]])
        began = time.process_time()
        solution = Auto().solve(problem, Budget(deadline=time.monotonic() + 10))
        seconds.append(time.process_time() - began)
        proved += solution.status == plugin.Status.OPTIMAL
    print(f"{proved} of 40 proved; median {median(seconds):.2f} s, at most {max(seconds):.2f} s")


if __name__ == "__main__":
    insertion() if sys.argv[1:] == ["insertion"] else proofs(*map(int, sys.argv[2:]))
