"""Keeps the score of one route over the simulated days."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from milkrun_core.planning.route.limits import Limit, limits
from milkrun_core.planning.route.schedule import Schedule
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.route.slack import words_for
from milkrun_core.simulation.draws import Days, Floats
from milkrun_core.simulation.rates import Failures
from milkrun_core.simulation.replay import SAMPLES, replay
from milkrun_core.simulation.results import Histogram, StopRecord

BINS = 30
Flags = NDArray[np.bool_]


class Tally:
    """A route's score, with a row for each stop and then one for the return.

    `promises` holds each arithmetic's intervals for the arrivals, as an array of [row, cycle, low | high].
    """

    def __init__(self, setup: Setup, schedule: Schedule, promises: Mapping[str, Floats]) -> None:
        self._setup, self._schedule, self.promises = setup, schedule, promises
        stops = {n: (visit.id, visit.window) for n, visit in enumerate(schedule.visits) if visit.window}
        self._rows = [*stops, len(schedule.visits)]
        self._places = [*stops.values(), (None, setup.shift(schedule.vehicle))]
        self._missed: list[dict[str, None]] = [{} for _ in self._rows]
        self._noise = 1e-6 + 1e-14 * setup.instance.period
        self._failures = [Failures() for _ in self._rows]
        self._worst = np.zeros(len(self._rows))
        self._counts = np.zeros((len(self._rows), BINS), dtype=np.int64)
        self._range: tuple[Floats, Floats] | None = None
        self.earliest, self.latest = np.full(len(self._rows), np.inf), np.full(len(self._rows), -np.inf)
        self.held, self.lateness = dict.fromkeys(promises, 0), 0.0
        self._variance = np.zeros(len(self._rows))

    def drive(self, days: Days) -> tuple[Flags, Flags]:
        """Replay more days. Returns what was late, as [row, cycle, run], and on which days it left late."""
        cycles, driven = days.shape[0], replay(self._setup, self._schedule, days)
        arrive = np.array([*(driven.times[row].arrive for row in self._rows[:-1]), driven.back])
        late = np.zeros(arrive.shape, np.bool_)
        for limit in limits(self._setup, self._schedule, SAMPLES, *driven):
            row, over = self._row_of(limit), limit.time - limit.latest
            self.lateness += float(over[over > self._noise].sum()) if limit.kind == "window" else 0
            if (missed := over > limit.grace + self._noise).any():
                late[row] |= missed
                self._worst[row] = max(self._worst[row], over.max())
                if limit.kind not in ("window", "shift"):
                    self._missed[row][words_for(limit, self._schedule.vehicle)] = None
        self._variance += arrive.var(axis=(1, 2)) * arrive[0].size
        for failures, counts in zip(self._failures, late.sum(axis=1), strict=True):
            failures.add(counts, cycles)
        for name, promise in self.promises.items():
            low, high = promise[:, :cycles, :1] - self._noise, promise[:, :cycles, 1:] + self._noise
            self.held[name] += int(np.count_nonzero((low <= arrive) & (arrive <= high)))
        self._count(arrive.reshape(len(arrive), -1))
        return late, driven.depart > self._schedule.depart + self._noise

    def _row_of(self, limit: Limit[Floats]) -> int:
        """A missed due time counts against its customer, and a break or `max_duration` against the return."""
        if limit.kind == "due":
            stops = (self._schedule.visits[at].id if at < limit.leg else None for at in self._rows)
            return max(row for row, stop in enumerate(stops) if stop == limit.subject)
        return self._rows.index(limit.leg) if limit.kind == "window" else -1

    def records(self) -> Iterator[StopRecord]:
        """The record of each stop and of the return."""
        assert self._range is not None
        for row, ((stop, window), failures) in enumerate(zip(self._places, self._failures, strict=True)):
            low, high, counts = self._range[0][row], self._range[1][row], self._counts[row].tolist()
            if high - low <= self._noise:
                high, counts = low, [sum(counts)]
            yield StopRecord(
                vehicle=self._schedule.vehicle,
                stop=stop,
                window=window,
                on_time=failures.successes(),
                late_days=failures.total,
                worst_lateness=self._worst[row] if failures.total else 0,
                missed=tuple(self._missed[row]),
                earliest=self.earliest[row],
                latest=self.latest[row],
                deviation=(self._variance[row] / failures.days) ** 0.5,
                arrivals=Histogram(low=low, high=high, counts=counts),
                promised={name: promise[row, 0].tolist() for name, promise in self.promises.items()},
            )

    def _count(self, arrive: Floats) -> None:
        self.earliest = np.minimum(self.earliest, arrive.min(axis=1))
        self.latest = np.maximum(self.latest, arrive.max(axis=1))
        low, high = self._range = self._range or (self.earliest, self.latest)
        scaled = (arrive - low[:, None]) * (BINS / np.maximum(high - low, self._noise))[:, None]
        for counts, bins in zip(self._counts, scaled.clip(0, BINS - 1).astype(np.intp), strict=True):
            counts += np.bincount(bins, minlength=BINS)
