"""Moves the clocks of many partial routes along an arc at once.

A route has a clock for each of some departures, each number of breaks taken and each number of slow legs.
No way to drive the route is earlier than these clocks, so they give bounds. Times count from `ready`.
"""

import math
from itertools import pairwise

import numpy as np

from milkrun_plugins.solvers.branching.arcs import WORK, Arcs
from milkrun_plugins.solvers.branching.sets import Floats
from milkrun_plugins.solvers.network import Ints

_DEPARTURES, _DEPARTURES_IN_TRAFFIC = 12, 48


class Road:
    """Turns a moment into the amount of normal driving that fits before it, and back."""

    def __init__(self, begins: Floats, factors: Floats, first: float, last: float) -> None:
        self._times = np.array([first, *np.clip(begins, first, last), last])
        self._progress = np.array([0, *np.cumsum(np.diff(self._times) / [1, *factors])])

    def progress(self, times: Floats) -> Floats:
        """Return the driving that fits before each time."""
        return np.interp(times, self._times, self._progress) if len(self._times) > 2 else times

    def moment(self, progress: Floats) -> Floats:
        """Return the time before which each amount of driving fits."""
        return np.interp(progress, self._progress, self._times) if len(self._times) > 2 else progress


class TimeRules:
    """The rules of time for one kind of vehicle. Clocks are arrays [route, departure, breaks, slow legs]."""

    def __init__(self, arcs: Arcs) -> None:
        self.arcs, problem, vehicle, stops = arcs, arcs.problem, arcs.vehicle, arcs.sets.stop
        ready, bounds = int(problem.ready[vehicle]), (0, arcs.home + 1 - arcs.sites)
        self.noise = 1e-4 + 2e-14 * abs(ready)
        self.deadline = float(problem.deadline[vehicle] - ready) + self.noise
        self.never = self.deadline + 1
        legs = problem.stops + arcs.most_reloads + 1
        self.leads = problem.slow_legs.lead[vehicle, -legs - 1 :] if problem.slow_legs else np.zeros(1)
        self.first = -float(self.leads.max())

        def by_node(values: Ints | Floats, other: float) -> Floats:
            return np.pad(values.astype(np.float64), [bounds, (0, 0)][: values.ndim], constant_values=other)

        self.opens = by_node(problem.opens[stops] - ready, self.first)
        self.closes = np.minimum(by_node(problem.closes[stops] - ready, math.inf) + self.noise, self.deadline)
        due = problem.dues.time[stops] - ready if problem.dues else np.full(arcs.sites, math.inf)
        self.due = by_node(due, math.inf) + self.noise
        self.first_due = problem.dues.first[vehicle] - ready + self.noise if problem.dues else math.inf
        lateness, none = problem.lateness, np.zeros(arcs.sites)
        self.late_after = by_node(lateness.after[stops] - ready if lateness else none, 0)
        self.late_cost = by_node(lateness.rate[stops] if lateness else none, 0) * ~arcs.continues
        traffic, steady = problem.traffic, np.zeros(0)
        begins = traffic.begins[arcs.profile] - float(ready) if traffic else steady
        slow, usual = (
            (traffic.factor[arcs.profile], traffic.usual[arcs.profile]) if traffic else (steady, steady)
        )
        self.slow_road = Road(begins, slow, self.first, self.never)
        self.road = Road(begins, usual, self.first, self.never) if problem.slow_legs else self.slow_road
        self._read_releases(ready)
        self._read_breaks(ready)
        changes = [0, *self.opens[:, -1], *self.released, *self.rests[0, 0], *begins[begins < self.deadline]]
        self._read_hours(min(max(changes), self.deadline))
        work = arcs.adds[..., WORK]
        longest = np.where(work <= self.deadline, work, 0).max(axis=0).mean() * legs * slow.max(initial=1)
        self.horizon = min(max(changes) + longest, self.deadline)
        """Few routes last beyond this time, so tables do not tell later times apart."""

    def _read_releases(self, ready: int) -> None:
        releases, vehicle = self.arcs.problem.releases, self.arcs.vehicle
        loading = int(releases.loading[vehicle]) if releases else 0
        times = releases.time[self.arcs.sets.stop] - ready if releases else np.zeros(self.arcs.sites)
        self.releases, levels = np.unique([-loading, *np.maximum(times, -loading)], return_inverse=True)
        self.level = np.pad(levels[1:], (0, len(self.arcs.reloads) + 1))
        """[node]: the position of its release among `releases`, of which the first holds nobody up."""
        self.reopens = np.append(self.first, self.releases[1:])
        """[level]: the opening of the reload before a trip with that latest release."""
        self.released = (self.releases + loading) * float(not self.arcs.problem.out[vehicle])
        """[level]: the earliest departure, if that is the latest release of the first trip."""

    def _read_breaks(self, ready: int) -> None:
        breaks, vehicle, terms = self.arcs.problem.breaks, self.arcs.vehicle, np.zeros((3, 0))
        if breaks:
            rows = (
                breaks.opens[vehicle] - ready,
                breaks.closes[vehicle] - ready + self.noise,
                breaks.duration[vehicle],
            )
            terms = np.array(rows)[:, : breaks.count[vehicle]]
        owed = terms[1] >= self.released[:, None, None]
        self.rests = np.where(owed, terms, np.array([[-math.inf], [math.inf], [0]]))
        """[level, term, break]: its opening, close and duration. One that is not owed takes no time."""

    def _read_hours(self, last_change: float) -> None:
        """Choose the departures. Once nothing changes with the clock, leaving later gains nothing."""
        problem, vehicle, count = self.arcs.problem, self.arcs.vehicle, 1
        self.spent, self.max_duration = 0.0, math.inf
        if hours := problem.hours:
            self.spent, self.max_duration = (
                float(hours.spent[vehicle]),
                hours.max_duration[vehicle] + self.noise,
            )
            matters = hours.balance or self.arcs.time_cost or self.max_duration < self.spent + self.deadline
            if matters and last_change > 0 and not problem.out[vehicle]:
                count = _DEPARTURES_IN_TRAFFIC if problem.traffic else _DEPARTURES
        grid = np.linspace(0, last_change * (count > 1), count + 1)
        self.departures = np.maximum(np.array(list(pairwise(grid))).T[:, None], self.released[:, None])
        """[first or last, level, departure]: each clock starts at the first of a span of departures."""

    def arrive(
        self, clocks: Floats, late: Floats, tail: Ints, head: Ints, level: Ints
    ) -> tuple[Floats, Floats]:
        """Drive from each tail to its head, with and without breaks. `late` is infinite for a dead end."""
        arcs, each = self.arcs, (slice(None), None, None, None)
        leave = clocks + arcs.service[tail, head][each]
        roads = [(self.road, arcs.usual), (self.slow_road, arcs.slow)][: len(self.leads)]
        goals = [road.progress(leave) + travel[tail, head][each] for road, travel in roads]
        arrivals, lateness = np.full_like(clocks, self.never), np.full_like(late, math.inf)
        for more in range(late.shape[2]):
            if more:
                opens, closes, duration = self.rests[level, :, more - 1 :].transpose(1, 0, 2)[
                    :, :, None, :, None
                ]
                begin = np.maximum(leave[:, :, :-1], opens)
                refused = (begin[..., -1] > closes[..., 0]) | arcs.continues[tail, head][:, None, None]
                leave, late = begin + duration, np.where(refused, math.inf, late[:, :, :-1])
                goals = [
                    np.maximum(goal[:, :, :-1] - road.progress(begin), 0) + road.progress(leave)
                    for (road, _), goal in zip(roads, goals, strict=True)
                ]
            arrival = self.road.moment(goals[0]).copy()
            if len(goals) > 1:
                np.maximum(arrival[..., 1:], self.slow_road.moment(goals[1][..., :-1]), out=arrival[..., 1:])
            arrival[late == math.inf] = self.never
            np.minimum(arrivals[:, :, more:], arrival, out=arrivals[:, :, more:])
            np.minimum(lateness[:, :, more:], late, out=lateness[:, :, more:])
        return arrivals, lateness

    def wait(self, arrival: Floats, tail: Ints, head: Ints) -> tuple[Floats, Floats]:
        """Return the opening that each arrival waits for, and the cost of lateness, infinite if too late."""
        opening = self.opens[head, 0] + np.zeros_like(arrival)
        for window in range(1, self.opens.shape[1]):
            opening = np.where(arrival > self.closes[head, window - 1], self.opens[head, window], opening)
        start = np.maximum(arrival, opening)
        late = self.late_cost[tail, head] * np.maximum(start - self.late_after[head], 0)
        return opening, np.where(start > np.minimum(self.closes[head, -1], self.due[head]), math.inf, late)
