"""Time and peak memory of planning input that is as large as the limits allow, in one way at a time.

Usage: python benchmarks/sizes.py [--stop] [--profile] [NAME[=SIZE]]...

Each case gets a time limit of one second or, with --stop, is told to stop after one second. The planner's
clock is the processor time, so that a busy machine gives the same figures.
"""

from __future__ import annotations

import argparse
import cProfile
import pstats
import random
import resource
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import milkrun_core
from milkrun_core.files import limits
from milkrun_core.files.document import Document
from milkrun_core.files.instance import build_instance
from milkrun_core.model.chance import MOST_QUANTILES
from milkrun_core.planning.cycle import size
from milkrun_core.planning.options import Monitor

Json = dict[str, Any]
STOPS = 60
MEMORY_BYTES = 4_000_000_000
PATIENCE_SECONDS = 20


def day(
    stops: int | None = None, vans: int = 4, van: Json | None = None, each: Json | None = None, **keys: Any
) -> Json:
    """A seeded day. `van` and `each` are further keys of the vehicles and of every customer."""
    dice, customers = random.Random(1), []
    for number in range(stops or STOPS):
        x, y, opens = dice.randint(-250, 250) / 10, dice.randint(-250, 250) / 10, 60 * dice.randrange(5)
        one = {"id": f"c{number}", "x": x, "y": y, "demand": dice.randint(1, 9), "service": [4, 5, 8]}
        customers.append(one | {"window": [opens, opens + 240]} | (each or {}))
    fleet = [{"id": "van", "count": vans, "capacity": 95, "shift": [0, 600]} | (van or {})]
    sites = {"depot": {"id": "depot", "x": 0, "y": 0}, "customers": customers}
    return {"period": 1440, "time_unit": "min", "vehicles": fleet, "travel": travel(), **sites, **keys}


def travel(**keys: Any) -> Json:
    return {"speed": 0.8, "spread": [0.9, 1.3], **keys}


def names(count: int, first: str) -> list[str]:
    return [f"{first}{number}" for number in range(count)]


def sites(count: int) -> list[Json]:
    return [{"id": name, "x": n % 31, "y": n % 29} for n, name in enumerate(names(count, "s"))]


def windows(count: int) -> Json:
    return {"window": None, "windows": [[600 * n / count, 600 * (n + 0.9) / count + 8] for n in range(count)]}


def breaks(count: int) -> list[Json]:
    return [
        {"window": [500 * n / count, 500 * n / count + min(100, 2500 / count)], "duration": 0.1}
        for n in range(count)
    ]


def steps(count: int) -> list[Json]:
    return [{"from": n * 1440 / count, "factor": 1 + n % 5 / 10} for n in range(count)]


def profiles(count: int, stops: int) -> Json:
    fleet = [{"id": name, "profile": name, "capacity": 95} for name in names(count, "p")]
    speeds = {name: {"speed": 1 + n / 1000} for n, name in enumerate(names(count, "p"))}
    return day(stops, vehicles=fleet, profiles=speeds)


def matrix(count: int) -> Json:
    rows = [[1 + (row * column) % 30 for column in range(count)] for row in range(count)]
    return day(min(STOPS, count - 1), travel={"places": ["depot", *names(count - 1, "c")], "typical": rows})


def week(days: int, stops: int = STOPS, **each: Any) -> Json:
    return day(stops, 1 + stops // 17, each=each, days=names(days, "d"))


def lots(loads: int, **van: Any) -> Json:
    """One order that fills so many loads."""
    each = {"demand": loads, "split": 1, "window": None}
    return day(1, van={"capacity": 1, **van}, each=each)


class Growth(NamedTuple):
    """One way in which input grows: the keys that it concerns, its largest size, and the input of a size."""

    keys: str
    most: int
    make: Callable[[int], Json]


MANY = limits.ENTRIES
GROWTHS = {
    "customers": Growth("Instance.customers", 7000, lambda n: day(n, 1 + n // 17)),
    "unserved": Growth("Instance.customers", 5000, lambda n: day(n, 1)),
    "unserved-rules": Growth("Instance.customers", 5000, lambda n: day(n, 4, {"breaks": breaks(1)})),
    "rules": Growth("Instance.customers", 5000, lambda n: day(n, 1 + n // 17, {"breaks": breaks(1)})),
    "one-route": Growth(
        "Instance.customers",
        5000,
        lambda n: day(n, 1, {"capacity": None, "shift": None}, {"window": None}, period=10**6),
    ),
    "one-route-hours": Growth(
        "Instance.customers",
        5000,
        lambda n: day(
            n,
            1,
            {"capacity": None, "shift": None, "time_cost": 1, "breaks": breaks(2)},
            {"window": None},
            period=10**6,
        ),
    ),
    "timings": Growth(
        "Customer.windows",
        20,
        lambda n: day(slow_legs=3, van={"time_cost": 1, "breaks": breaks(4)}, each=windows(n)),
    ),
    "split": Growth("Customer.split", 500, lambda n: day(n, n, each={"demand": 60, "split": 5})),
    "long-week": Growth("Instance.days", 1250, lambda n: week(31, n)),
    "count": Growth("Vehicle.count", limits.VEHICLES, lambda n: day(vans=n)),
    "vehicles": Growth(
        "Instance.vehicles",
        limits.VEHICLES,
        lambda n: day(vehicles=[{"id": one, "capacity": 50 + k} for k, one in enumerate(names(n, "v"))]),
    ),
    "trips": Growth("Vehicle.trips", 10**6, lambda n: day(van={"trips": n, "capacity": 10})),
    "max_stops": Growth("Vehicle.max_stops", 10**9, lambda n: day(van={"max_stops": n})),
    "lots": Growth("Customer.split", size.ORDER_LOTS, lambda n: lots(n, trips=10**6)),
    "lots-fleet": Growth("Customer.split", size.ORDER_LOTS, lambda n: lots(n, count=n)),
    "dimensions": Growth(
        "Vehicle.capacity Customer.demand Customer.pickup",
        limits.DIMENSIONS,
        lambda n: day(van={"capacity": [95] * n}, each={"demand": [5] * n, "pickup": [1] * n}),
    ),
    "windows": Growth("Customer.windows", limits.WINDOWS, lambda n: day(each=windows(n))),
    "windows-hours": Growth(
        "Customer.windows",
        limits.WINDOWS,
        lambda n: day(van={"time_cost": 1, "breaks": breaks(1)}, each=windows(n)),
    ),
    "far-windows": Growth(
        "Doorstep.windows",
        limits.WINDOWS,
        lambda n: day(each={"demand": 0, "pickup": 1, "to": {"x": 1, "y": 1, **windows(n)}}),
    ),
    "breaks": Growth("Vehicle.breaks", size.BREAKS, lambda n: day(van={"breaks": breaks(n)})),
    "overlap": Growth(
        "Vehicle.breaks",
        size.BREAKS,
        lambda n: day(
            van={"time_cost": 1, "breaks": [{"window": [k, 500], "duration": 1} for k in range(n)]}
        ),
    ),
    "skills": Growth(
        "Vehicle.skills Customer.skills",
        MANY,
        lambda n: day(van={"skills": names(n, "s")}, each={"skills": names(n, "s")}),
    ),
    "allowed": Growth(
        "Customer.vehicles",
        limits.VEHICLES,
        lambda n: day(vans=n, each={"vehicles": [f"van-{k + 1}" for k in range(n)]}),
    ),
    "depots": Growth(
        "Instance.depots Vehicle.reload_at",
        1000,
        lambda n: day(van={"trips": 5, "capacity": 30, "reload_at": names(n, "s")}, depots=sites(n)),
    ),
    "points": Growth("Instance.points", MANY, lambda n: day(points=sites(n))),
    "places": Growth(
        "Travel.places Travel.typical Travel.low Travel.high Travel.distance Travel.cost",
        limits.PLACES,
        matrix,
    ),
    "by_time": Growth("Travel.by_time", size.TRAFFIC_STEPS, lambda n: day(travel=travel(by_time=steps(n)))),
    "by_time-hours": Growth(
        "Travel.by_time",
        size.TRAFFIC_STEPS,
        lambda n: day(van={"time_cost": 1, "breaks": breaks(1)}, travel=travel(by_time=steps(n))),
    ),
    "by_length": Growth(
        "Travel.by_length",
        MANY,
        lambda n: day(travel={"by_length": [{"time": 1 + k / 100, "factor": 1.1} for k in range(n)]}),
    ),
    "legs": Growth(
        "Travel.legs",
        MANY,
        lambda n: day(
            150,
            9,
            travel=travel(legs=[{"from": f"c{k // 150}", "to": f"c{k % 150}", "time": 9} for k in range(n)]),
        ),
    ),
    "profiles": Growth("Instance.profiles", limits.PROFILES, lambda n: profiles(n, STOPS)),
    "profiles-large": Growth("Instance.profiles", 16, lambda n: profiles(n, 1000)),
    "slow_legs": Growth("Instance.slow_legs", 100, lambda n: day(slow_legs=n)),
    "slow_legs-all": Growth(
        "Instance.slow_legs",
        100,
        lambda n: day(
            slow_legs=n, van={"time_cost": 1, "breaks": breaks(1)}, travel=travel(by_time=steps(24))
        ),
    ),
    "routes": Growth(
        "Instance.routes", 5000, lambda n: day(n, 1, {"breaks": breaks(1)}, routes={"van-1": names(n, "c")})
    ),
    "notes": Growth("Instance.notes", MANY, lambda n: day(notes=names(n, "note "))),
    "on_time": Growth("Instance.on_time", 2000, lambda n: day(n, 1 + n // 17, on_time=0.95)),
    "on_time-traffic": Growth(
        "Instance.on_time", 288, lambda n: day(on_time=0.9999, travel=travel(by_time=steps(n)))
    ),
    "quantiles": Growth(
        "Chance.quantiles",
        MOST_QUANTILES,
        lambda n: day(
            on_time=0.9,
            chance={
                "draw": "learnt",
                "quantiles": [[k / n, 2 * k / n - 1] for k in range(n + 1)][-max(n, 2) :],
            },
        ),
    ),
    "days": Growth("Instance.days Customer.visits", 31, lambda n: week(n, visits=(n + 2) // 3)),
    "week": Growth("Instance.days", 2000, lambda n: week(5, n, visits=2)),
    "patterns": Growth(
        "Customer.patterns",
        1000,
        lambda n: week(
            31, patterns=[[f"d{k % 10}", f"d{10 + k // 10 % 10}", f"d{20 + k // 100 % 10}"] for k in range(n)]
        ),
    ),
}


def read_in(data: Json) -> milkrun_core.Instance:
    return build_instance(Document(data), None)


def measure(name: str, count: int, stop: bool, profile: bool) -> None:
    """Plan one case, in a process of its own."""
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    for van in ({}, {"breaks": breaks(1)}):  # Loading the compiled search is off the clock.
        milkrun_core.plan(read_in(day(van=van)), solver="lns", iterations=1)
    data, monitor, profiler = GROWTHS[name].make(count), Monitor(), cProfile.Profile()
    began = time.process_time()
    try:
        instance = read_in(data)
        read = time.process_time()

        def tick(*_: object) -> None:
            if time.process_time() - read > PATIENCE_SECONDS:
                raise SystemExit
            if stop:
                monitor.stop.set()

        signal.signal(signal.SIGPROF, tick)
        signal.setitimer(signal.ITIMER_PROF, 1, 1)
        if profile:
            profiler.enable()
        verb: Any = milkrun_core.week if instance.days else milkrun_core.plan
        found = verb(instance, time_limit=300 if stop else 1, threads=1, monitor=monitor)
        unserved = sum(
            len(one.plan.unserved) for one in (found.missions.values() if instance.days else [found])
        )
        outcome = f"{unserved} unserved; reading took {read - began:.1f} s more"
        began = read
    except (milkrun_core.InputError, MemoryError) as error:
        outcome = f"{type(error).__name__}: {str(error)[:90]}"
    except SystemExit:
        outcome = "unfinished"
    signal.setitimer(signal.ITIMER_PROF, 0)
    seconds = time.process_time() - began
    if profile:
        profiler.disable()
        pstats.Stats(profiler, stream=sys.stderr).sort_stats("cumtime").print_stats("milkrun", 30)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000
    print(f"{name:16}{count:>14,}{seconds:6.1f} s{peak:6} MB  {outcome}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(GROWTHS), metavar="NAME[=SIZE]")
    parser.add_argument("--stop", action="store_true")
    parser.add_argument("--profile", action="store_true")
    given = parser.parse_args()
    for case in given.cases:
        name, _, text = case.partition("=")
        call = f"measure{name, int(text or GROWTHS[name].most), given.stop, given.profile}"
        program = f"import time; time.monotonic = time.process_time; import sizes; sizes.{call}"
        subprocess.run([sys.executable, "-c", program], cwd=Path(__file__).parent, check=False)


if __name__ == "__main__":
    main()
