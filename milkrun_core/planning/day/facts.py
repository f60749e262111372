"""Decides a fact: the corrected routes stay if they still work, and otherwise the most priority is kept."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial

from milkrun_core.model.mission import Outcome
from milkrun_core.planning.cycle import Search, Solved, listing, order_violations, serve_most
from milkrun_core.planning.day.corrections import corrected
from milkrun_core.planning.day.freeze import freeze, settled
from milkrun_core.planning.day.promises import LikelyStarts, first_part, keep_promises, ranges_told
from milkrun_core.planning.day.requests import let_in
from milkrun_core.planning.day.state import IN_FORCE, Answer, MissionState, if_supported, moved
from milkrun_core.planning.route.build import build_schedule
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.passes import spoilt, with_schedules, without
from milkrun_core.planning.route.promises import broken_promises
from milkrun_core.planning.route.schedule import Call, Kind, Schedules
from milkrun_core.planning.route.timing import Timetable
from milkrun_core.plugin.disturbance import Fact
from milkrun_core.plugin.statements import Promised, Retracted, Statement
from milkrun_core.plugin.vetting import statements_of

LATE_WEIGHT = 1000
"""Under `on_late: serve`, a minute of lateness outweighs the cost of this many minutes of work."""


def answer_fact(state: MissionState, fact: Fact, search: Search, likely: LikelyStarts) -> Answer:
    """Apply a fact to the current cycle, and plan around it. Later cycles stay as they are."""
    old, steady = state.current, Solved(state.steady, IN_FORCE)
    said = statements_of(fact, old.setup.fleet)
    found = corrected(old, state.record, said, state.dated(fact), state.now)
    if found.pointless:
        return Answer(
            Outcome.ABSORBED,
            True,
            Solved(old, IN_FORCE),
            steady,
            pointless=found.pointless,
            advice=found.advice,
        )
    day, part = found.day, first_part(found.day, search)
    solved = Solved(day, IN_FORCE)
    if _stops(found.kept) != _stops(day.schedules) or _off_the_routes(day):
        solved = _recover(state, day, found.kept, found.stranded, part)
    elif day.accepted & day.unserved.keys() - _given_up(day) or day.setup is not old.setup:
        solved = let_in(freeze(day, state.now), day.schedules, part, state.penalty)
    known = broken_promises(old, old.schedules.values()) if old.has_promises else set()
    solved = keep_promises(day, solved, state.now, search, state.penalty, *solved.day.unserved, known=known)
    lost = old.served - solved.day.served
    outcome = Outcome.REROUTED
    if lost:
        outcome = Outcome.DEGRADED
    elif _services(day) == _services(old) and _stops(solved.day.schedules) == _stops(day.schedules):
        outcome = Outcome.ABSORBED
    promised: dict[str, tuple[float, float]] = {}
    for promise in (one for one in said if isinstance(one, Promised)):
        promised |= ranges_told(solved.day, state.now, promise, likely)
    return Answer(
        outcome,
        solved.solver == IN_FORCE or solved.optimal,
        solved,
        steady,
        corrected=day,
        doubt=found.doubt or _nobody_promised(said, promised),
        advice=found.advice,
        presumed=found.presumed,
        taken_from=found.taken_from,
        unmet=_unmet(state, said, lost),
        promised=promised or None,
    )


def _services(day: Day) -> set[tuple[str, str]]:
    """Which vehicle serves whom."""
    return {(name, call.id) for name, one in day.schedules.items() for call in one.calls if call.serves}


def _given_up(day: Day) -> set[str]:
    return {who for who, failure in day.failed.items() if not failure.retry}


def _off_the_routes(day: Day) -> bool:
    """Whether the routes lack some part of an accepted order."""
    calls = [call for one in day.schedules.values() for call in one.calls]
    fetches = {(call.id, call.source) for call in calls if call.source}
    drops = {call.id for call in calls if call.kind is Kind.DROP}
    unfetched = any((who, day.fetched[who]) not in fetches for who in day.fetched.keys() & day.served)
    undelivered = any(day.book[who].to and who not in drops for who in day.served)
    return unfetched or undelivered or any(order_violations(day, calls, day.book))


def _nobody_promised(said: Sequence[Statement], promised: Collection[str]) -> str | None:
    """Say which of the customers that a promise names have no stop ahead, and so got none."""
    promises = [one for one in said if isinstance(one, Promised)]
    missing = [who for one in promises for who in one.customers or () if who not in promised]
    if missing:
        return f"no stop is ahead for {listing(missing)}, so there is no range to record"
    return "no stop is ahead, so there is no range to record" if promises and not promised else None


def _unmet(state: MissionState, said: Sequence[Statement], lost: set[str]) -> tuple[str, ...]:
    """The lost orders whose terms were agreed after a fact that is now retracted."""
    mistakes = {one.event for one in said if isinstance(one, Retracted)}
    books = [noted.days[1].book for noted in state.record if noted.id in mistakes and noted.days]
    book = state.current.book
    return tuple(who for who in book if who in lost and any(one.get(who) is not book[who] for one in books))


def _stops(schedules: Schedules) -> dict[str, list[Call]]:
    stops = {name: [call for call in one.calls if call.serves] for name, one in schedules.items()}
    return {name: calls for name, calls in stops.items() if calls}


def _recover(
    state: MissionState, day: Day, kept: Schedules, stranded: Mapping[str, str], search: Search
) -> Solved:
    """Try each way of keeping the orders that a fact has put at risk, and return the best."""
    old, serves_late = state.current, day.setup.instance.on_late == "serve"
    tries = (1 + 2 * bool(stranded)) * (1 + serves_late)
    parts = (
        search.part(search.share * done / tries, insertion_only=search.insertion_only)
        for done in range(1, tries + 1)
    )

    def rank(solved: Solved) -> tuple[float, float]:
        lost = sum(old.book[who].priority for who in old.served - solved.day.served)
        return lost, solved.day.cost + state.penalty * len(moved(old, solved.day))

    def best_of(solve: Callable[[Day, Search], Solved]) -> Solved:
        """Stranded goods are loaded again, or all fetched, or fetched only where they would be lost."""
        found = [solve(day, next(parts))]
        lost = {who: van for who, van in stranded.items() if who in found[0].day.unserved}
        wanted = [stranded] if lost or day.setup.instance.goods == "dedicated" else []
        for fetched in filter(None, [*wanted, *[lost] * (lost != stranded)]):
            trial = replace(day, fetched={**day.fetched, **fetched})
            if solved := if_supported(partial(solve, trial), next(parts)):
                unused = fetched.keys() - day.fetched.keys() - solved.day.served
                still = {who: van for who, van in trial.fetched.items() if who not in unused}
                found.append(replace(solved, day=replace(solved.day, fetched=still)))
        every_way_tried = len(found) == 1 or len(stranded) == 1
        return replace(min(found, key=rank), optimal=every_way_tried and all(one.optimal for one in found))

    solved = best_of(lambda trial, part: _on_time(trial, kept, state, part))
    if serves_late and rank(solved)[0]:
        late = best_of(lambda trial, part: _least_late(trial, state, part))
        solved = late if rank(late)[0] < rank(solved)[0] else solved
    return solved


def _on_time(day: Day, base: Schedules, state: MissionState, search: Search, *opened: str) -> Solved:
    """Serve the most within the windows. A vehicle heading to one of `opened` need not serve it."""
    solved = serve_most(freeze(day, state.now, *opened), base, search, state.penalty)
    # A split order that cannot be had in full is not begun by a vehicle that is only on its way there.
    left_out = solved.day.unserved
    frozen = freeze(solved.day, state.now, *left_out)
    rest = without(frozen, solved.day.schedules, left_out)
    if spoilt(frozen, rest) and left_out.keys() - opened:  # The routes counted on unloading there.
        opened = (*opened, *left_out)
        base = without(freeze(day, state.now, *opened), base, opened)
        return _on_time(day, base, state, search, *opened)
    return replace(solved, day=replace(solved.day, schedules=rest))


def _least_late(day: Day, state: MissionState, search: Search) -> Solved:
    """Serve the accepted orders even after their windows, with the least lateness weighted by priority."""
    hours = sum(schedule.duration for schedule in day.schedules.values())
    rate = LATE_WEIGHT * max(1, round(day.cost / hours) if hours else 1)
    book, grace = dict(day.book), day.setup.instance.period
    for who in day.served:
        book[who] = book[who].model_copy(update={"grace": grace, "late_cost": rate * book[who].priority})
    solve = partial(_on_time, replace(settled(day, state.now), book=book), day.schedules, state)
    solved = if_supported(solve, search) or solve(search.part(insertion_only=True))
    # The routes were priced with those weights, so they are now priced again on the customers' own terms.
    frozen, changes = freeze(day, state.now, *solved.day.unserved), {}
    for name, commitment in frozen.commitments.items():
        if (found := solved.day.schedules.get(name)) is not day.schedules.get(name):
            visits = found.visits[len(commitment.committed) :] if found else ()
            calls = [visit.call._replace(window=visit.window) for visit in visits]
            changes[name] = build_schedule(day, commitment, calls, Timetable.of(found) if found else None)
    schedules = with_schedules(day.schedules, changes)
    return replace(solved, day=replace(day, schedules=schedules, unserved=solved.day.unserved))
