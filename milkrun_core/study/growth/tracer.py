"""Follows one arithmetic over the cycles, keeping one width a cycle and the detail of only a few."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from milkrun_core.model.mission import Stop
from milkrun_core.planning.route.schedule import Schedule, exceeds
from milkrun_core.plugin.arithmetic import Arithmetic
from milkrun_core.study.cycles import Cycle, carry, planned_schedule, support, up_to_planned, width
from milkrun_core.study.growth.results import Lap, StopWidths, Trace, Uncertified
from milkrun_core.study.subject import Subject

DRAWN_CYCLES = 3
DETAILED_CYCLES = 100


class Tracer:
    """Follows a plan in one arithmetic. Call `advance` once for each cycle, and then `trace`."""

    def __init__(self, arithmetic: Arithmetic[Any], subject: Subject) -> None:
        self.arithmetic, self.widths = arithmetic, list[float]()
        self._setup, self._schedules = subject.setup, subject.schedules
        instance = subject.setup.instance
        self._whole = [
            carry(arithmetic, schedule, instance.depot.service, instance.period)
            for schedule in self._schedules
        ]
        cut = [planned_schedule(arithmetic, schedule, instance.alpha) for schedule in self._schedules]
        loading = up_to_planned(arithmetic, instance.depot.service, instance.alpha)
        same = cut == self._schedules and loading == instance.depot.service
        self._planned = (
            None if same else [carry(arithmetic, schedule, loading, instance.period) for schedule in cut]
        )
        self._uncertified: Uncertified | None = None
        self._drawn: list[list[Cycle[Any]]] = []
        self._last: list[Cycle[Any]] = []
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
        by_stop = self._by_stop + [self._stop_widths()] * (len(self.widths) > DETAILED_CYCLES)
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

    def _misses(self, cycles: list[Cycle[Any]]) -> Iterator[tuple[float, Uncertified]]:
        """Each window or shift that the latest corner overruns, with the time at which it closes."""
        finish, corners = self._setup.instance.window_rule == "finish", self.arithmetic.corners
        for schedule, cycle in zip(self._schedules, cycles, strict=True):
            dues: list[tuple[str | None, Any, float]] = [
                (visit.id, at.done if finish else at.start, visit.window[1])
                for visit, at in zip(schedule.visits, cycle.times, strict=True)
                if visit.window
            ]
            for stop, due, close in (*dues, (None, cycle.back, self._setup.shift(schedule.vehicle)[1])):
                if exceeds(latest := max(corners(due)), close):
                    number, late_by = len(self.widths), latest - close
                    yield (
                        close,
                        Uncertified(cycle=number, vehicle=schedule.vehicle, stop=stop, late_by=late_by),
                    )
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

    def _lap(self, number: int, schedule: Schedule, cycle: Cycle[Any]) -> Lap:
        corners = self.arithmetic.corners
        stops = tuple(
            Stop(
                id=visit.id,
                passing=not visit.window,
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
