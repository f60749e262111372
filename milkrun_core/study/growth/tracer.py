"""Follows one arithmetic over the cycles, keeping one width a cycle and the detail of only a few."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from milkrun_core.model.mission import Stop
from milkrun_core.planning.route.build import retrace
from milkrun_core.planning.route.carry import (
    CycleTimes,
    carry,
    planned_schedule,
    support,
    up_to_planned,
    width,
)
from milkrun_core.planning.route.limits import cut_at, limits, planned_limits
from milkrun_core.planning.route.schedule import LATEST, PLANNED, Kind, Schedule, exceeds
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.route.slack import words_for
from milkrun_core.planning.steady import SteadyPlan
from milkrun_core.plugin.arithmetic import Arithmetic
from milkrun_core.study.growth.results import Lap, StopWidths, Trace, Uncertified

DRAWN_CYCLES = 3
DETAILED_CYCLES = 100


class Tracer:
    """Follows a plan in one arithmetic. Call `advance` once for each cycle, and then `trace`."""

    def __init__(self, arithmetic: Arithmetic[Any], subject: SteadyPlan) -> None:
        self.arithmetic, self.widths = arithmetic, list[float]()
        self._setup, self._schedules = subject.setup, subject.schedules
        setup, alpha = subject.setup, subject.setup.instance.alpha
        self._whole = [carry(arithmetic, setup, schedule) for schedule in self._schedules]
        loadings = [setup.base(schedule.vehicle).service for schedule in self._schedules]
        whole = list(zip(self._schedules, loadings, strict=True))
        cut = [
            (planned_schedule(arithmetic, s, alpha), up_to_planned(arithmetic, load, alpha))
            for s, load in whole
        ]
        self._planned = None if cut == whole else [carry(arithmetic, setup, *each) for each in cut]
        self._relief = [_relief(setup, schedule) for schedule in self._schedules]
        self._uncertified: Uncertified | None = None
        self._drawn: list[list[CycleTimes[Any]]] = []
        self._last: list[CycleTimes[Any]] = []
        self._by_stop: list[list[float]] = []

    def advance(self) -> None:
        """Carry every vehicle through one more cycle."""
        self._last = [next(cycles) for cycles in self._whole]
        self.widths.append(max((width(self.arithmetic, cycle.back) for cycle in self._last), default=0.0))
        if len(self.widths) <= DRAWN_CYCLES:
            self._drawn.append(self._last)
        if len(self.widths) <= DETAILED_CYCLES:
            self._by_stop.append(self._stop_widths())
        if self._uncertified is None:
            planned = self._last if self._planned is None else [next(cycles) for cycles in self._planned]
            first = min(self._misses(planned), key=lambda miss: miss[0], default=None)
            self._uncertified = first and first[1]

    def trace(self) -> Trace:
        """The arithmetic's account of the cycles so far."""
        by_stop = list(self._by_stop)
        if len(self.widths) > DETAILED_CYCLES:
            by_stop.append(self._stop_widths())
        places = [
            (schedule.vehicle, stop)
            for schedule in self._schedules
            for stop in (*(visit.id for visit in schedule.visits if visit.window), None)
        ]
        waits = list(self._waits())
        supports = [support(self.arithmetic, wait) for _, wait, _ in waits]
        return Trace(
            first_uncertified=self._uncertified,
            widest_wait=max((high - low for low, high in supports), default=0.0),
            least_wait=min((low for low, _ in supports), default=0.0),
            waits_solve=all(self._solves(*wait) for wait in waits),
            stops=tuple(
                StopWidths(vehicle=vehicle, stop=stop, widths=widths)
                for (vehicle, stop), widths in zip(places, zip(*by_stop, strict=True), strict=True)
            ),
            laps=tuple(
                self._lap(number, schedule, cycle)
                for number, cycles in enumerate(self._drawn, 1)
                for schedule, cycle in zip(self._schedules, cycles, strict=True)
            ),
        )

    def _stop_widths(self) -> list[float]:
        return [
            width(self.arithmetic, time)
            for schedule, cycle in zip(self._schedules, self._last, strict=True)
            for time in (
                *(at.arrive for visit, at in zip(schedule.visits, cycle.times, strict=True) if visit.window),
                cycle.back,
            )
        ]

    def _misses(self, cycles: list[CycleTimes[Any]]) -> Iterator[tuple[float, Uncertified]]:
        """Each limit that the latest corner overruns, with the time that it allows."""
        for schedule, cycle, reliefs in zip(self._schedules, cycles, self._relief, strict=True):
            found = limits(self._setup, schedule, self.arithmetic, cycle.depart, cycle.times, cycle.back)
            for limit, relief in zip(found, reliefs, strict=False):
                latest = max(self.arithmetic.corners(limit.time)) - relief
                if exceeds(latest, limit.latest + limit.grace):
                    miss = Uncertified(
                        cycle=len(self.widths),
                        vehicle=schedule.vehicle,
                        stop=limit.subject if limit.kind in ("window", "due") else None,
                        late_by=latest - limit.latest,
                        limit=words_for(limit, schedule.vehicle),
                    )
                    yield limit.latest, miss
                    break

    def _waits(self) -> Iterator[tuple[Any, Any, float]]:
        """The first cycle's waits and layovers: from when, how long, and until what moment."""
        for schedule, cycle in zip(self._schedules, self._drawn[0], strict=True):
            for visit, at in zip(schedule.visits, cycle.times, strict=True):
                yield at.arrive, at.wait, visit.not_before
            yield cycle.loaded, cycle.layover, schedule.depart + self._setup.instance.period

    def _solves(self, arrive: Any, wait: Any, moment: float) -> bool:
        corners = self.arithmetic.corners
        ends = zip(corners(self.arithmetic.add(arrive, wait)), corners(arrive), strict=True)
        pairs = ((end, max(begin, moment)) for end, begin in ends)
        return not any(exceeds(max(pair), min(pair)) for pair in pairs)

    def _lap(self, number: int, schedule: Schedule, cycle: CycleTimes[Any]) -> Lap:
        corners = self.arithmetic.corners
        stops = tuple(
            Stop(
                id=visit.id,
                passing=visit.kind is Kind.PASS,
                reload=visit.kind is Kind.RELOAD,
                drop=visit.kind is Kind.DROP,
                window=visit.window,
                arrive=corners(at.arrive),
                wait=corners(at.wait),
                start=corners(at.start),
                leave=corners(at.leave),
            )
            for visit, at in zip(schedule.visits, cycle.times, strict=True)
        )
        depart, back, layover = map(corners, (cycle.depart, cycle.back, cycle.layover))
        return Lap(
            cycle=number, vehicle=schedule.vehicle, depart=depart, stops=stops, back=back, layover=layover
        )


def _relief(setup: Setup, schedule: Schedule) -> Sequence[float]:
    """For each limit, how much sooner its planned corner is because only `slow_legs` legs are slow."""
    cut = cut_at(schedule, setup.instance.alpha)
    slow = planned_limits(setup, retrace(setup, cut.vehicle, cut.depart, cut.visits, cut.home))
    pairs = zip(slow, planned_limits(setup, schedule), strict=True)
    budgeted = setup.instance.slow_legs is not None
    return [max(0, a.time[LATEST] - b.time[PLANNED]) * budgeted for (a, _), (b, _) in pairs]
