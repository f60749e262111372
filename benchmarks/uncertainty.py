"""Times one lift beside a simulation of the same plan, and `growth` over few and many cycles.

    python benchmarks/uncertainty.py tests/cases/paper.json athens/day-1.json

The first file is carried through the cycles. The second is planned, untimed, then lifted and simulated.
Each figure is the median of several runs, in a process that has already imported everything.
"""

import argparse
import statistics
import timeit
from collections.abc import Callable
from functools import partial

import milkrun_core as milkrun
from milkrun_core.planning.cycle.lift import route_record
from milkrun_core.planning.day.replay import restore

DAYS = 10_000
CYCLES = (10_000, 100_000)


def median_seconds(work: Callable[[], object], repeats: int) -> float:
    return statistics.median(timeit.repeat(work, setup="gc.enable()", number=1, repeat=repeats))


def time_simulation(file: str, repeats: int) -> None:
    mission = milkrun.plan(milkrun.load(file), iterations=20_000, threads=1)
    state = restore(mission)

    def lift() -> object:
        return [route_record(state.steady, vehicle) for vehicle in state.steady.schedules]

    lifted = median_seconds(lift, 100 * repeats)
    simulated = median_seconds(partial(milkrun.simulate, mission, days=DAYS), repeats)
    print(f"{file}: {sum(len(route.stops) for route in mission.plan.routes)} stops")
    print(f"  one lift: {1000 * lifted:.2f} ms")
    print(f"  {DAYS:,} simulated days: {1000 * simulated:.0f} ms, {simulated / lifted:.0f} times as long")


def time_growth(file: str, repeats: int) -> None:
    instance = milkrun.load(file)
    few, many = (median_seconds(partial(milkrun.growth, instance, cycles=n), repeats) for n in CYCLES)
    print(f"{file}: growth in every arithmetic")
    print(f"  {CYCLES[0]:,} cycles: {few:.2f} s")
    print(f"  {CYCLES[1]:,} cycles: {many:.2f} s, {many / few:.1f} times as long")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("growth_file")
    parser.add_argument("simulation_file")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    time_simulation(arguments.simulation_file, arguments.repeats)
    time_growth(arguments.growth_file, arguments.repeats)
