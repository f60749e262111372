"""Promises: the ranges that customers are told, and the search for routes that break as few as possible."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from itertools import combinations, islice

from milkrun_core.model.clock import SECONDS
from milkrun_core.model.instance import Instance
from milkrun_core.planning.cycle import Search, Solved, route_record, serve_most
from milkrun_core.planning.day.freeze import freeze
from milkrun_core.planning.day.state import IN_FORCE, if_supported, moved
from milkrun_core.planning.route.build import build_schedule
from milkrun_core.planning.route.commitment import FrozenDay
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.passes import with_schedules, without
from milkrun_core.planning.route.promises import Promise, broken_promises, promises_of, with_waits
from milkrun_core.planning.route.rules import works
from milkrun_core.planning.route.schedule import PLANNED, Schedule, Schedules, exceeds
from milkrun_core.plugin.statements import Promised

Range = tuple[float, float]
LikelyStarts = Callable[[Day], Mapping[tuple[str, int], Range]]
"""Gives when services start at a plan's on-time rate, by vehicle and position on its route."""

STEP_MINUTES = 5
FIRST_SHARE = 0.4
"""Where promises stand, the search for any routes ends at this share of the time."""
MOST_ROUNDS = 6
MOST_SUBSETS = 60


def told_range(instance: Instance, first: float, last: float, step: float | None = None) -> Range:
    """The range to tell a customer. It is rounded outwards to `step` minutes, and at least one step long."""
    clock, unit = instance.clock, SECONDS[instance.time_unit]
    if step is None and clock.start is None and instance.period * unit < 3600:
        # Five minutes would swallow so short a cycle.
        return math.floor(round(first * 100, 4)) / 100, math.ceil(round(last * 100, 4)) / 100
    length, origin = (step or STEP_MINUTES) * 60 / unit, (clock.start or 0) / unit
    opens = math.floor(round((origin + first) / length, 6))
    closes = max(math.ceil(round((origin + last) / length, 6)), opens + 1)
    return opens * length - origin, closes * length - origin


def ranges_told(day: Day, now: float, said: Promised, likely: LikelyStarts) -> dict[str, Range]:
    """The range of each customer who is still to be served, from its first visit to its last."""
    wanted, starts, told = set(said.customers or day.book), likely(day), dict[str, Range]()
    for name, commitment in freeze(day, now, *wanted).commitments.items():
        stops = route_record(day, name).stops
        for index in range(len(commitment.committed), len(stops)):
            call, start = day.schedules[name].calls[index], stops[index].start
            if call.id in wanted and day.at_own_door(call):
                span = starts.get((name, index), (min(start), max(start)))
                first, last = told_range(day.setup.instance, *span, said.step)
                earlier = told.get(call.id, (first, last))
                told[call.id] = max(0.0, min(first, earlier[0])), max(last, earlier[1])
    return told


def with_promises(day: Day, told: Mapping[str, Range] | None) -> Day:
    """The day once its customers have been told these ranges."""
    if not told:
        return day
    book = {
        who: one.model_copy(update={"promised": told[who]}) if who in told else one
        for who, one in day.book.items()
    }
    return replace(day, book=book)


def first_part(day: Day, search: Search) -> Search:
    """The part of a search that may go into finding any routes, before promises are looked at."""
    return (
        search.part(search.share * FIRST_SHARE, insertion_only=search.insertion_only)
        if day.has_promises
        else search
    )


def keep_promises(
    old: Day,
    solved: Solved,
    now: float,
    search: Search | None,
    penalty: float,
    *opened: str,
    known: Collection[str] | None = None,
) -> Solved:
    """Routes that serve as much as `solved`, break as few promises as can be found, and then cost least.

    They replace those of `old`, and need not keep to the `opened` stops that vehicles are heading to.
    Without a `search`, vehicles only wait where they would be early. Routes in force are not searched again
    for promises that are `known` to be broken, which by default are those that `old` breaks.
    """
    if not solved.day.has_promises:
        return solved
    frozen = freeze(replace(solved.day, schedules=old.schedules), now, *opened)
    keeper = _Keeper(frozen, solved, penalty, opened)
    if solved.solver != IN_FORCE:
        known = ()
    elif known is None:
        known = broken_promises(old, old.schedules.values())
    if search is not None and keeper.avoidable(keeper.best).difference(known):
        keeper.search(search)
    return keeper.best


class _Keeper:
    """Solves again with some promises as binding as windows, and keeps the best routes that it sees."""

    def __init__(self, frozen: FrozenDay, solved: Solved, penalty: float, opened: Collection[str]) -> None:
        self._opened = opened
        self._frozen, self._solved, self._penalty = frozen, solved, penalty
        self.best = self._waiting(solved)
        self._ranges = {one.customer: _planned_range(one) for one in self._open(self.best)}

    def avoidable(self, solved: Solved) -> set[str]:
        """The promises that some routes break at stops which are still open."""
        return {one.customer for one in self._open(solved) if one.missed_by}

    def search(self, search: Search) -> None:
        """Give up the promises that do not fit until all others do, and then try to give up fewer."""
        self.best = replace(self.best, optimal=False, bound=None)
        given_up: set[str] = set()
        if self._frozen.day.schedules and self._opened:  # The least change often keeps every promise.
            unchanged = without(self._frozen, self._frozen.day.schedules, self._opened)
            self._attempt(given_up, search.part(insertion_only=True), unchanged)
        for _ in range(MOST_ROUNDS):
            unmet = self._attempt(given_up, search)
            if not unmet or search.over():
                break
            given_up |= (unmet & self._ranges.keys()) - given_up or self.avoidable(self.best)
        for subset in islice(self._subsets(), MOST_SUBSETS):
            if search.over():
                break
            self._attempt(subset, search)

    def _subsets(self) -> Iterator[Collection[str]]:
        """The sets of promises to give up, as long as they are no larger than the best so far."""
        for size in range(1, len(self._ranges)):
            broken = self.avoidable(self.best)
            for subset in combinations(sorted(self._ranges, key=lambda who: who not in broken), size):
                if size > len(self.avoidable(self.best)):
                    return
                yield subset

    def _attempt(self, given_up: Collection[str], search: Search, base: Schedules | None = None) -> set[str]:
        """Solve with all other promises binding. Return the orders that do not fit then.

        It starts from the routes `base`, or else from the best so far.
        """
        binding = {who: span for who, span in self._ranges.items() if who not in given_up}
        frozen = replace(self._frozen, day=replace(self._frozen.day, binding=binding))
        routes = self.best.day.schedules if base is None else base
        found = if_supported(lambda part: serve_most(frozen, routes, part, self._penalty), search.half())
        if found is None:
            return set()
        if unmet := self._solved.day.served - found.day.served:
            return unmet
        candidate = self._unbound(found)
        if candidate is None:
            return set()
        if self._better(candidate):
            self.best = candidate
        slipped = [one for one in self._open(candidate) if one.missed_by and one.customer in binding]
        self._ranges |= {one.customer: _planned_range(one) for one in slipped}
        return {one.customer for one in slipped if self._ranges[one.customer] == binding[one.customer]}

    def _better(self, candidate: Solved) -> bool:
        """Routes in force give way only to those that break fewer promises."""
        mine, theirs = (len(self.avoidable(one)) for one in (candidate, self.best))
        if mine != theirs or self.best.solver == IN_FORCE:
            return mine < theirs
        return exceeds(self._score(self.best), self._score(candidate))

    def _score(self, solved: Solved) -> float:
        return solved.day.cost + self._penalty * len(moved(self._frozen.day, solved.day))

    def _unbound(self, found: Solved) -> Solved | None:
        """The routes of a search, timed on the customers' own terms."""
        day = replace(found.day, binding={})
        changes: dict[str, Schedule | None] = {}
        for name, schedule in found.day.schedules.items():
            if schedule is not self.best.day.schedules.get(name):
                commitment = self._frozen.commitments[name]
                changes[name] = build_schedule(day, commitment, schedule.calls[len(commitment.committed) :])
                if not works(day, commitment, changes[name]):
                    return None
        reasons = {who: self._solved.day.unserved[who] for who in day.unserved}
        day = replace(day, schedules=with_schedules(day.schedules, changes), unserved=reasons)
        return self._waiting(Solved(day, found.solver))

    def _waiting(self, solved: Solved) -> Solved:
        day, commitments = solved.day, self._frozen.commitments
        changed = {
            name: one
            for name, one in day.schedules.items()
            if one is not self._frozen.day.schedules.get(name)
        }
        waits = {name: with_waits(day, commitments[name], one) for name, one in changed.items()}
        patient = replace(day, schedules=with_schedules(day.schedules, waits))
        return replace(solved, day=patient, optimal=solved.optimal and not exceeds(patient.cost, day.cost))

    def _open(self, solved: Solved) -> Iterator[Promise]:
        for name, schedule in solved.day.schedules.items():
            done = len(self._frozen.commitments[name].committed)
            yield from (one for one in promises_of(solved.day, schedule) if one.stop >= done)


def _planned_range(promise: Promise) -> Range:
    """A promise's range for the planned corner, which lies as far behind the typical one as it does now."""
    return promise.told[0], promise.told[1] + promise.start[PLANNED] - promise.typical
