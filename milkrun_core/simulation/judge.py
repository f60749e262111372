"""Simulates a whole plan, block by block."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from milkrun_core.model.chance import Chance
from milkrun_core.planning.options import Monitor
from milkrun_core.planning.route.carry import carry, support
from milkrun_core.planning.route.schedule import Schedule
from milkrun_core.planning.steady import SteadyPlan
from milkrun_core.plugin.arithmetic import Arithmetic
from milkrun_core.plugin.blame import blaming
from milkrun_core.simulation.draws import Days, Floats, Trials
from milkrun_core.simulation.rates import Failures, wilson
from milkrun_core.simulation.replay import overloaded
from milkrun_core.simulation.results import Coverage, Simulation
from milkrun_core.simulation.tally import Tally

BLOCK_CELLS = 1_000_000
"""Days are replayed in blocks, so that about this many times of one route are in memory at once."""


def judge(
    subject: SteadyPlan,
    trials: Trials,
    chance: Chance,
    arithmetics: Sequence[Arithmetic[Any]],
    seed: int,
    monitor: Monitor,
    stream: int = 0,
) -> Simulation:
    """The simulation of a plan. Once the monitor says stop, it covers only the days done.

    Each `stream` of a seed gives other days.
    """
    cycles = min(trials.cycles, trials.days)
    tallies = [
        Tally(
            subject.setup, schedule, {it.name: _promise(it, subject, schedule, cycles) for it in arithmetics}
        )
        for schedule in subject.schedules
    ]
    sizes = [len(tally.earliest) for tally in tallies]
    late_days, late_stops, carried = Failures(), Failures(per_day=max(1, sum(sizes) - len(sizes))), 0
    overloads = 0
    lived, spoilt = np.zeros((2, cycles), dtype=np.int64)
    for block, (length, runs) in enumerate(_blocks(trials.days, cycles, max(sizes, default=1))):
        days = Days(chance, (length, runs), seed, stream, block)
        (bad, delayed), missed = np.zeros((2, length, runs), dtype=np.bool_), np.zeros(runs, dtype=np.int64)
        for tally in tallies:
            late, left_late = tally.drive(days)
            bad, delayed, missed = bad | late.any(axis=0), delayed | left_late, missed + late[:-1].sum((0, 1))
        late_days.add(bad.sum(axis=0), length)
        late_stops.add(missed, length)
        full = (overloaded(subject.setup, schedule, days) for schedule in subject.schedules)
        overloads += int(np.count_nonzero(sum(full)))
        carried += int(delayed.sum())
        lived[:length] += runs
        spoilt[:length] += bad.sum(axis=1)
        if monitor.stop.is_set():
            break
    return Simulation(
        **subject.heading(),
        **chance.model_dump(exclude={"quantiles"}),
        days=late_days.days,
        cycles=cycles,
        seed=seed,
        late_days=late_days.total,
        carried_days=carried,
        overloaded_days=overloads,
        days_on_time=late_days.successes(),
        stops_on_time=late_stops.successes(),
        mean_lateness=sum(tally.lateness for tally in tallies) / (late_days.days * late_stops.per_day),
        by_cycle=tuple(wilson(1 - k / n, n) for k, n in zip(spoilt.tolist(), lived.tolist(), strict=True)),
        stops=tuple(record for tally in tallies for record in tally.records()),
        arithmetics={each.name: _coverage(each.name, tallies, late_days.days) for each in arithmetics},
    )


def _blocks(days: int, cycles: int, longest_route: int) -> Iterator[tuple[int, int]]:
    """The length and the number of the runs in each block. Days left over make one shorter run."""
    runs, rest = divmod(days, cycles)
    most = max(1, BLOCK_CELLS // (cycles * max(100, longest_route)))
    yield from ((cycles, min(most, runs - first)) for first in range(0, runs, most))
    if rest:
        yield rest, 1


def _promise(arithmetic: Arithmetic[Any], subject: SteadyPlan, schedule: Schedule, cycles: int) -> Floats:
    """The support of each arrival and of the return, as [row, cycle, low | high]."""
    served = [n for n, visit in enumerate(schedule.visits) if visit.window]
    promise = np.empty((len(served) + 1, cycles, 2))
    with blaming("arithmetic", arithmetic.name):
        for n, cycle in enumerate(islice(carry(arithmetic, subject.setup, schedule), cycles)):
            arrivals = (*(cycle.times[index].arrive for index in served), cycle.back)
            promise[:, n] = [support(arithmetic, arrival) for arrival in arrivals]
    return promise


def _coverage(name: str, tallies: list[Tally], days: int) -> Coverage:
    if not tallies:
        return Coverage(held=1, width=0, width_ratio=None)
    widths = np.concatenate([np.diff(tally.promises[name]).mean(axis=(1, 2)) for tally in tallies])
    needed = np.concatenate([tally.latest - tally.earliest for tally in tallies]).mean()
    return Coverage(
        held=sum(tally.held[name] for tally in tallies) / (days * len(widths)),
        width=widths.mean(),
        width_ratio=widths.mean() / needed if needed > 1e-6 else None,
    )
