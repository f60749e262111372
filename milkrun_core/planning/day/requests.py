"""Decides a request (Fig. 3): it is met by the routes in force, or else by new routes, or else refused."""

from __future__ import annotations

from dataclasses import replace

from milkrun_core.model.instance import Customer
from milkrun_core.model.mission import Outcome
from milkrun_core.planning.cycle import Division, Refusal, Search, Solved, apportion, serve_also
from milkrun_core.planning.day.freeze import freeze
from milkrun_core.planning.day.later_cycles import take_over
from milkrun_core.planning.day.state import IN_FORCE, Answer, MissionState
from milkrun_core.planning.route.commitment import FrozenDay
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.loads import room_left
from milkrun_core.planning.route.passes import fewest_passes, with_schedules, without
from milkrun_core.planning.route.rules import works
from milkrun_core.planning.route.rules.dedicated import misplaced_goods
from milkrun_core.planning.route.schedule import EARLIEST, Call, Schedule, Schedules
from milkrun_core.planning.travel.roads import NoConnection
from milkrun_core.plugin.disturbance import Request
from milkrun_core.plugin.problem import Feature

TODAYS_SHARE = 0.7
"""A lasting request may spend this share of its time on the current cycle. The rest is for later ones."""
FEW_STOPS = 15
"""With no more open stops than this, the solver is quick enough to answer questions beyond the request."""


def answer_request(state: MissionState, request: Request, search: Search) -> Answer:
    """Try a request in the current cycle and, unless it is for `once`, in later ones."""
    who, today, later = state.terms(request)
    cancels = today is None and later is None and (who in state.current.book or who in state.steady.book)

    def meet(day: Day, now: float, terms: Customer | None, part: Search) -> tuple[Solved, Refusal | None]:
        if terms is None and who not in day.book:
            return Solved(day, IN_FORCE), None if cancels else Refusal(f"{who} is not on the books")
        result = attempt(day, now, who, terms, part, state.penalty)
        if isinstance(result, Solved):
            return result, None
        if terms is not None and (
            held := _held(freeze(replace(day, divert=True), now, who), day, terms, part)
        ):
            result = replace(result, reason=f"{result.reason}. {held}")
        frozen = freeze(granted(day, who, terms), now, who)
        if not (
            state.keeps(request) or frozen.delivered(who) or terms is None
        ):  # This is the paper's `reduce`.
            unserved = {**frozen.day.unserved, who: result.reason}
            day = replace(frozen.day, schedules=without(frozen, day.schedules, {who}), unserved=unserved)
        return Solved(day, IN_FORCE), result

    current, refused = meet(
        state.current, state.now, today, search.part(1.0 if request.once else TODAYS_SHARE)
    )
    steady, refused_later = Solved(state.steady, IN_FORCE), None
    if not request.once:
        taken = take_over(granted(state.steady, who, later), current.day, who) if later or cancels else None
        if taken is None:
            steady, refused_later = meet(state.steady, 0.0, later, search)
        elif cancels:
            steady = let_in(freeze(taken, 0.0), taken.schedules, search, state.penalty)
        else:
            steady = Solved(taken, current.solver)
    if refused:
        outcome = Outcome.REJECTED if request.once or refused_later else Outcome.DEFERRED
        proved = refused.proved and (refused_later or refused).proved
    else:
        outcome = Outcome.ABSORBED if current.solver == IN_FORCE else Outcome.REROUTED
        proved = outcome == Outcome.ABSORBED or current.optimal
    return Answer(outcome, proved, current, steady, refused, refused_later)


def granted(day: Day, who: str, terms: Customer | None) -> Day:
    """Put a customer on the books on new terms, or take it off if `terms` is None. No route changes."""
    book = dict(day.book)
    if terms is None:
        book.pop(who, None)
    else:
        book[who] = terms
        day.know(terms)
    # A stop that is late already may stay so if only its quantity changes; any other terms must be kept.
    old = day.book.get(who)
    same_visit = old and terms and old != terms and old.model_copy(update={"demand": terms.demand}) == terms
    overdue = {key: late for key, late in day.overdue.items() if key[0] != who or same_visit}
    unserved = {one: why for one, why in day.unserved.items() if one != who}
    return replace(day, book=book, unserved=unserved, overdue=overdue)


def attempt(
    day: Day, now: float, who: str, terms: Customer | None, search: Search, penalty: float
) -> Solved | Refusal:
    """Meet a request in one day without losing an accepted order, or say why that cannot be done."""
    frozen = freeze(granted(day, who, terms), now, who)
    if frozen.delivered(who):
        return Refusal(_already_served(frozen, who))
    if terms is not None and who in day.served and (schedules := _on_new_terms(frozen, who)) is not None:
        return Solved(replace(frozen.day, schedules=schedules), IN_FORCE)
    base = without(frozen, day.schedules, {who})
    if terms is None:
        return let_in(frozen, base, search, penalty)
    return serve_also(frozen, base, who, search, penalty)


def let_in(frozen: FrozenDay, base: Schedules, search: Search, penalty: float) -> Solved:
    """Use freed time or room for someone who was left out. If nobody fits, the `base` routes stay."""
    if frozen.day.unserved:
        solved = serve_also(frozen, base, None, search, penalty)
        if isinstance(solved, Solved) and len(solved.day.unserved) < len(frozen.day.unserved):
            return solved
    return Solved(replace(frozen.day, schedules=base), IN_FORCE)


def few_stops(frozen: FrozenDay, search: Search) -> bool:
    """Whether the solver can be asked questions beyond the request itself."""
    still_open = sum(len(one.ahead) for one in frozen.commitments.values()) + len(frozen.day.unserved)
    return still_open <= FEW_STOPS and search.settings.solver.supports >= set(Feature)


def _held(free: FrozenDay, day: Day, terms: Customer, search: Search) -> str | None:
    """Name a vehicle that could meet a request if, as in `free`, it might leave the stop where it waits."""
    waiting = [
        (one, one.released)
        for one in free.commitments.values()
        if one.released and one.released.id != terms.id
    ]
    if day.divert or not waiting:
        return None
    part = search.part(search.share, insertion_only=not few_stops(free, search))
    solved = attempt(free.day, free.now, terms.id, terms, part, 0.0)
    for one, stop in waiting:
        if (
            isinstance(solved, Solved)
            and not solved.day.schedules[one.vehicle].visits[len(one.committed)].window
        ):
            opens = free.setup.clock.show(stop.not_before)
            return (
                f"{one.vehicle} is held at {stop.id}, whose window opens at {opens}, because a stop that a "
                "vehicle has set out for is frozen. With `divert: true` it could leave and come back, and "
                "the request would be met"
            )
    return None


def _already_served(frozen: FrozenDay, who: str) -> str:
    show = frozen.setup.clock.show
    name, start = next(
        (name, times.start[EARLIEST])
        for name, schedule in frozen.day.schedules.items()
        for visit, times in zip(frozen.commitments[name].committed, schedule.times, strict=False)
        if visit.id == who and visit.window
    )
    return (
        f"{who} counts as served: {name} could begin there at {show(start)}, and it is now {show(frozen.now)}"
    )


def _on_new_terms(frozen: FrozenDay, who: str) -> Schedules | None:
    """The routes in force with the customer on its new terms, if they still work."""
    calls = {name: list(commitment.ahead) for name, commitment in frozen.commitments.items()}
    visits = [
        (name, index)
        for name, rest in calls.items()
        for index, call in enumerate(rest)
        if call.id == who and call.passing is None
    ]
    customer = frozen.day.book[who]
    quantities = [frozen.setup.demand(customer)]
    if len(visits) > 1:
        if not customer.split or not quantities[0][0]:
            return None
        division = Division(quantities[0], customer.split)
        others = [
            [v.quantity for v in frozen.day.schedules[name].visits if v.id != who] for name, _ in visits
        ]
        limits = [
            division.most(room_left(frozen.setup, name, rest))
            for (name, _), rest in zip(visits, others, strict=True)
        ]
        amounts = apportion(division, limits, [calls[name][index].quantity[0] for name, index in visits])
        if amounts is None:
            return None
        quantities = [division.load(amount) for amount in amounts]
    for (name, index), quantity in zip(visits, quantities, strict=True):
        calls[name][index] = Call(who, quantity)
    try:
        changes: dict[str, Schedule | None] = {
            name: fewest_passes(frozen.day, frozen.commitments[name], calls[name]) for name, _ in visits
        }
    except NoConnection:
        return None
    schedules = with_schedules(frozen.day.schedules, changes)
    fine = all(works(frozen.day, frozen.commitments[name], schedule) for name, schedule in changes.items())
    return schedules if fine and not any(misplaced_goods(frozen, schedules)) else None
