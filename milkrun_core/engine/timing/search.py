"""Follows every promising way to drive a course at once, and picks the cheapest and then the shortest."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from milkrun_core.engine.timing.course import BreakTerms, Course, Step, Timing
from milkrun_core.engine.timing.curve import (
    NOISE,
    Curve,
    Time,
    at,
    bends,
    clipped,
    last_within,
    later,
    through,
)


class Way(NamedTuple):
    """One choice of windows and of legs for the breaks, which suits departures from `first` to `last`."""

    first: float
    last: float
    clocks: tuple[Time, ...]
    """The time now. Under a budget of slow legs, entry k is the latest time with k of them used."""
    lateness: Time
    legs: tuple[int, ...]


def best_timing(course: Course) -> Timing | None:
    """The cheapest timing, and of those the shortest and then the earliest; None if none keeps the rules.

    A later departure can only shorten the waiting or miss the traffic, so most courses need only the first.
    """
    owed = [rest for rest in course.breaks if rest.closes + NOISE >= course.ready]
    ways = _follow(course, owed, course.ready)
    best = _best(course, owed, ways)
    if ways and course.latest > course.ready and not _unbeatable(course, owed, best):
        best = _any_departure(course, owed) or best
    if best is None:
        return None
    legs = iter(best.legs)
    return best._replace(legs=tuple(next(legs, None) if rest in owed else None for rest in course.breaks))


_REMEMBERED: dict[str, Timing | None] = {}
"""The same routes are verified several times in one solve, and trying every departure is the slow part."""


def _any_departure(course: Course, owed: Sequence[BreakTerms]) -> Timing | None:
    if (key := repr(course)) in _REMEMBERED:
        return _REMEMBERED.get(key)
    free = Curve([course.ready, course.latest], [course.ready, course.latest])
    if len(_REMEMBERED) >= 2000:
        _REMEMBERED.clear()
    best = _REMEMBERED[key] = _best(course, owed, _follow(course, owed, free))
    return best


def _unbeatable(course: Course, owed: Sequence[BreakTerms], earliest: Timing | None) -> bool:
    if earliest is None or not (course.time_cost or course.shortest):
        return earliest is not None
    work = sum(step.service + step.travel for step in course.steps)
    rest = sum(one.duration for one in owed[: len(earliest.legs)])
    plain = not (course.paces or course.leads)
    return plain and earliest.duration <= course.spent + work + rest + NOISE


def _follow(course: Course, owed: Sequence[BreakTerms], depart: Time) -> list[Way]:
    """The ways that reach the end of the course within every window and due time."""
    roads = [_Road([(pace.begins, pace[corner]) for pace in course.paces]) for corner in (1, 2)]
    clocks = tuple(depart - lead for lead in course.leads) or (depart,)
    ways = [Way(course.ready, course.latest if isinstance(depart, Curve) else course.ready, clocks, 0, ())]
    for leg, step in enumerate(course.steps):
        onward: list[Way] = []
        for way in ways:
            for arrival in _drive(way, leg, step, owed, roads, bool(course.leads)):
                onward += _begin(arrival, step)
        ways = _undominated(onward, leg) if owed and len(onward) > 1 else onward
    return ways


def _drive(
    way: Way, leg: int, step: Step, owed: Sequence[BreakTerms], roads: Sequence[_Road], budgeted: bool
) -> Iterator[Way]:
    """The arrivals at the end of a leg: without a break, with the next one, with the next two, and so on."""
    leaves = [clock + step.service for clock in way.clocks]
    rests: list[BreakTerms] = []
    free, last = leaves[-1], way.last
    if step.shut_until:
        leaves = [later(leave, step.shut_until) for leave in leaves]
    while True:
        clocks = [roads[0].arrival(leave, step.travel, rests) for leave in leaves[: -1 if budgeted else None]]
        if budgeted:
            usual = [roads[1].arrival(leave, step.usual, rests) for leave in leaves]
            clocks = [usual[0], *map(later, usual[1:], clocks)]
        yield Way(way.first, last, tuple(clocks), way.lateness, way.legs + (leg,) * len(rests))
        if len(way.legs) + len(rests) == len(owed) or not step.takes_breaks:
            return
        rests.append(rest := owed[len(way.legs) + len(rests)])
        begin = later(free, rest.opens)
        if (limit := last_within(begin, rest.closes, way.first, last)) is None:
            return
        free, last = begin + rest.duration, limit


def _begin(way: Way, step: Step) -> Iterator[Way]:
    """The starts of service after an arrival, one for each window that some departure leads into."""
    first, last = way.first, last_within(way.clocks[-1], step.due, way.first, way.last)
    if last is None:
        return
    for opens, closes in step.windows:
        if opens > closes + NOISE or (limit := last_within(way.clocks[-1], closes, first, last)) is None:
            continue
        clocks = tuple(later(clipped(clock, first, limit), opens) for clock in way.clocks)
        lateness = way.lateness
        if step.late_cost:
            lateness = lateness + later(clocks[-1] - step.late_after, 0) * step.late_cost
        yield Way(first, limit, clocks, lateness, way.legs)
        if limit >= last:
            return
        first = limit


def _undominated(ways: list[Way], leg: int) -> list[Way]:
    """The ways, less the departures for which a way that rested on this leg does as well, or the reverse."""
    kept = [way for way in ways if leg not in way.legs]
    for way in (way for way in ways if leg in way.legs):
        fresh: Way | None = way
        for other in kept:
            fresh = fresh and _beyond(fresh, other)
        if fresh:
            kept = [*filter(None, (_beyond(other, fresh) for other in kept)), fresh]
    return kept


def _beyond(way: Way, rival: Way) -> Way | None:
    """`way` without its first departures, as far as `rival` has rested as often and is no later or dearer."""
    if len(rival.legs) != len(way.legs) or not rival.first <= way.first <= rival.last:
        return way
    last = min(way.last, rival.last)
    for mine, theirs in zip((*way.clocks, way.lateness), (*rival.clocks, rival.lateness), strict=True):
        inner = (x for x in bends(mine, theirs) if way.first < x < last)
        if any(at(theirs, x) > at(mine, x) + NOISE for x in (way.first, last, *inner)):
            return way
    return way._replace(first=last) if last < way.last else None


def _best(course: Course, owed: Sequence[BreakTerms], ways: Sequence[Way]) -> Timing | None:
    timings = []
    for way in ways:
        back = way.clocks[-1]
        untaken = min((rest.opens for rest in owed[len(way.legs) :]), default=math.inf)
        if (last := last_within(back, untaken, way.first, way.last)) is None:
            continue
        duration = back - (Curve(back.xs, back.xs) if isinstance(back, Curve) else way.first) + course.spent
        turns = bends(duration, way.lateness, _capped(duration, course))
        for depart in (way.first, last, *(x for x in turns if way.first < x < last)):
            if (took := at(duration, depart)) <= course.max_duration * (1 + 1e-14) + NOISE:
                cost = at(way.lateness, depart) + course.time_cost * took
                timings.append(Timing(depart, way.legs, took, cost))
    for key in ("cost", "duration", "depart"):
        least = min((getattr(timing, key) for timing in timings), default=0)
        timings = [timing for timing in timings if getattr(timing, key) <= least + NOISE + 1e-13 * least]
    return timings[0] if timings else None


def _capped(duration: Time, course: Course) -> Time:
    """A time that bends where the duration meets its limit."""
    return later(duration, course.max_duration) if course.max_duration < math.inf else 0


class _Road:
    """Driving at a pace that changes with the time of day (Ichoua, Gendreau and Potvin 2003).

    It works with progress: the amount of normal driving that fits between time 0 and a moment.
    """

    def __init__(self, paces: Sequence[tuple[float, float]]) -> None:
        self._times, self._factors, self._progress = [0.0], [1.0], [0.0]
        for begins, factor in paces:
            begins = max(begins, 0)
            self._progress.append(self._progress[-1] + (begins - self._times[-1]) / self._factors[-1])
            self._times.append(begins)
            self._factors.append(factor)

    def arrival(self, leave: Time, travel: float, rests: Sequence[BreakTerms]) -> Time:
        """When a leg ends. Driving pauses for each break, and a vehicle that is early waits for it."""
        if len(self._times) == 1:
            arrive = leave + travel
            for rest in rests:
                arrive = later(arrive, rest.opens) + rest.duration
            return arrive
        goal = self._reached(leave) + travel
        for rest in rests:
            begin = later(leave, rest.opens)
            leave = begin + rest.duration
            goal = later(goal - self._reached(begin), 0) + self._reached(leave)
        return through(goal, self._moment, self._progress)

    def _reached(self, time: Time) -> Time:
        def progress(moment: float) -> float:
            step = max(0, bisect_right(self._times, moment) - 1)
            return self._progress[step] + (moment - self._times[step]) / self._factors[step]

        return through(time, progress, self._times)

    def _moment(self, progress: float) -> float:
        step = max(0, bisect_right(self._progress, progress) - 1)
        return self._times[step] + (progress - self._progress[step]) * self._factors[step]
