"""Decides a request (Fig. 3): it is met by the routes in force, or else by new routes, or else refused."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from milkrun_core.model.clock import figure
from milkrun_core.model.instance import Customer
from milkrun_core.model.mission import Outcome
from milkrun_core.planning.cycle import Division, Refusal, Search, Solved, apportion, serve_also, serve_most
from milkrun_core.planning.day.freeze import freeze
from milkrun_core.planning.day.later_cycles import take_over
from milkrun_core.planning.day.overrule import already_served, pinned, place, serving
from milkrun_core.planning.day.promises import first_part, keep_promises
from milkrun_core.planning.day.state import IN_FORCE, Answer, MissionState, if_supported, moved
from milkrun_core.planning.route.commitment import FrozenDay
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.loads import room_left
from milkrun_core.planning.route.passes import resting_first, spoilt, with_schedules, without
from milkrun_core.planning.route.rules import works
from milkrun_core.planning.route.rules.dedicated import misplaced_goods
from milkrun_core.planning.route.schedule import Kind, Schedules, exceeds, trips_of
from milkrun_core.planning.travel.roads import NoConnection
from milkrun_core.plugin.disturbance import Placement, Request
from milkrun_core.plugin.vetting import placement_of

TODAYS_SHARE = 0.7
"""A lasting request may spend this share of its time on the current cycle. The rest is for later ones."""
FEW_STOPS = 15
"""With no more open stops than this, the solver is quick enough to answer questions beyond the request."""


def answer_request(state: MissionState, request: Request, search: Search) -> Answer:
    """Try a request in the current cycle and, unless it is for `once`, in later ones."""
    who, today, later = state.terms(request)
    if (placement := placement_of(request)) is not None:
        return _overrule(state, who, placement, request.once, search)
    cancels = today is None and later is None and (who in state.current.book or who in state.steady.book)

    def meet(day: Day, now: float, terms: Customer | None, part: Search) -> tuple[Solved, Refusal | None]:
        solved, refusal = try_to_meet(day, now, terms, first_part(day, part))
        return keep_promises(day, solved, now, None if refusal else part, state.penalty, who), refusal

    def try_to_meet(
        day: Day, now: float, terms: Customer | None, part: Search
    ) -> tuple[Solved, Refusal | None]:
        if terms is None and who not in day.book:
            return Solved(day, IN_FORCE), None if cancels else Refusal(f"{who} is not on the books")
        result = attempt(day, now, who, terms, part, state.penalty)
        if isinstance(result, Solved):
            return result, None
        if terms is not None and (held := _held(day, now, terms, part)):
            result = replace(result, reason=f"{result.reason}. {held}")
        frozen = freeze(granted(day, who, terms), now, who)
        if terms and not state.keeps(request) and not frozen.delivered(who):  # This is the paper's `reduce`.
            unserved, rest = (
                {**frozen.day.unserved, who: result.reason},
                without(frozen, day.schedules, {who}),
            )
            day = day if spoilt(frozen, rest) else replace(frozen.day, schedules=rest, unserved=unserved)
        return Solved(day, IN_FORCE), result

    share = 1.0 if request.once else TODAYS_SHARE
    current, refused = meet(state.current, state.now, today, search.part(share))
    steady, refused_later = Solved(state.steady, IN_FORCE), None
    if not request.once:
        taken = take_over(granted(state.steady, who, later), current.day, who) if later or cancels else None
        if taken is None:
            steady, refused_later = meet(state.steady, 0.0, later, search)
        elif cancels:
            steady = let_in(freeze(taken, 0.0), taken.schedules, search, state.penalty)
        else:
            steady = Solved(taken, current.solver)
        if taken is not None:
            steady = keep_promises(state.steady, steady, 0.0, search, state.penalty, who)
    if refused:
        outcome = Outcome.REJECTED if request.once or refused_later else Outcome.DEFERRED
        proved = refused.proved and (refused_later or refused).proved
    else:
        outcome = Outcome.ABSORBED if current.solver == IN_FORCE else Outcome.REROUTED
        proved = outcome == Outcome.ABSORBED or current.optimal
    presumed = _presumed(state, who) if refused and too_late(state.current, state.now, who, today) else ()
    return Answer(outcome, proved, current, steady, refused, refused_later, presumed=presumed)


def _presumed(state: MissionState, who: str) -> tuple[str, ...]:
    """The customer, if it counts as served though nobody has reported that."""
    commitments = freeze(state.current, state.now, who).commitments.values()
    served = [visit for one in commitments for visit in one.committed if visit.id == who and visit.window]
    return (who,) if served and not any(visit.report for visit in served) else ()


def too_late(day: Day, now: float, who: str, terms: Customer | None) -> str | None:
    """Say why the stop that a request is about can no longer change, if that is so."""
    return already_served(freeze(day, now, who), who, _end_concerned(day, who, terms))


def _end_concerned(day: Day, who: str, terms: Customer | None) -> Kind | None:
    """`DROP` if a request leaves the collection of its goods as it is, and so may come after that."""
    changed = _changed(day.book.get(who), terms)
    delivery = who in day.fetched and who not in day.collected and not day.book[who].to
    return Kind.DROP if changed == {"to"} or (delivery and not changed & {"id", "demand"}) else None


def _overrule(state: MissionState, who: str, placement: Placement, once: bool, search: Search) -> Answer:
    """Pin, move or unpin a customer. What is refused today is not done in later cycles either."""
    current, steady = Solved(state.current, IN_FORCE), Solved(state.steady, IN_FORCE)
    placed = place(state.current, state.now, who, placement)
    if isinstance(placed, Refusal):
        return Answer(
            Outcome.REJECTED, placed.proved, current, steady, placed, presumed=_presumed(state, who)
        )
    placed = keep_promises(state.current, placed, state.now, None, state.penalty, who)
    later: Solved | Refusal = steady
    if not once and who in state.steady.book:
        day = pinned(state.steady, who, vehicle := placed.day.pinned.get(who))
        if vehicle is None or serving(day, who) == [vehicle]:
            later = Solved(day, IN_FORCE)
        elif vehicle not in day.setup.fleet:
            later = Refusal(f"{vehicle} is a spare for this cycle only")
        elif isinstance(later := place(state.steady, 0.0, who, Placement(vehicle)), Refusal):
            later = attempt(day, 0.0, who, day.book[who], search, state.penalty)
        if placement.position and isinstance(later, Solved) and (taken := take_over(day, placed.day, who)):
            later = Solved(taken, placed.solver)
    outcome = Outcome.ABSORBED if placed.solver == IN_FORCE else Outcome.REROUTED
    later, refused_later = (steady, later) if isinstance(later, Refusal) else (later, None)
    return Answer(outcome, outcome == Outcome.ABSORBED, placed, later, refused_later=refused_later)


def granted(day: Day, who: str, terms: Customer | None) -> Day:
    """Put a customer on the books on new terms, or take it off if `terms` is None. No route changes."""
    book = dict(day.book)
    if terms is None:
        book.pop(who, None)
    else:
        book[who] = terms
        day.know(terms)
    # A stop that is late already may stay so if only its quantity changes; any other terms must be kept.
    changed = _changed(day.book.get(who), terms)
    overrun = {
        key: late
        for key, late in day.overrun.items()
        if key[0] != who
        or (changed and changed <= {"demand", "pickup"})
        or (key[1] == "due" and "due" not in changed)
    }
    unserved = {one: why for one, why in day.unserved.items() if one != who}
    # Goods that are to be fetched from a broken-down vehicle cannot change, so others are loaded instead.
    fetched = {one: van for one, van in day.fetched.items() if one != who or not changed & {"id", "demand"}}
    collected = {one: goods for one, goods in day.collected.items() if one in fetched}
    failed = {one: failure for one, failure in day.failed.items() if one != who}
    cancelled = {**day.cancelled, who: day.book[who]} if terms is None and who in day.book else day.cancelled
    day = replace(day, book=book, unserved=unserved, overrun=overrun, fetched=fetched)
    day = replace(day, collected=collected, failed=failed, cancelled=cancelled)
    return day if terms else pinned(day, who, None)


def _changed(old: Customer | None, new: Customer | None) -> set[str]:
    """The keys in which two terms differ. All do if the customer is new, or cancels."""
    keys = set(Customer.model_fields) - {"promised"}
    return {key for key in keys if getattr(old, key) != getattr(new, key)} if old and new else keys


def attempt(
    day: Day, now: float, who: str, terms: Customer | None, search: Search, penalty: float
) -> Solved | Refusal:
    """Meet a request in one day without losing an accepted order, or say why that cannot be done."""
    frozen = freeze(granted(day, who, terms), now, who)
    if reason := already_served(frozen, who, _end_concerned(day, who, terms)):
        return Refusal(reason)
    kept = _on_new_terms(frozen, who) if terms is not None and who in day.served else None
    absorbed = None if kept is None else Solved(replace(frozen.day, schedules=kept), IN_FORCE)
    if absorbed and not exceeds(_late_cost(absorbed.day), _late_cost(day)):
        return absorbed
    base = without(frozen, day.schedules, {who})
    if terms is None:
        return _cancelled(frozen, base, search, penalty)
    solved = serve_also(frozen, base, who, search, penalty)
    if isinstance(solved, Refusal):
        return absorbed or solved
    cost = solved.day.cost + penalty * len(moved(day, solved.day))
    if absorbed:  # The routes in force need a grace, which is used only where that is cheapest.
        return solved if exceeds(absorbed.day.cost, cost) else absorbed
    if terms.skip_cost is not None and who not in day.served:
        extra = cost - day.cost + ((day.book[who].skip_cost or 0.0) if who in day.book else 0.0)
        if exceeds(extra, terms.skip_cost):
            reason = (
                f"serving it would cost {figure(extra)}, more than its skip_cost of {figure(terms.skip_cost)}"
            )
            return Refusal(reason, solved.optimal)
    return solved


def _cancelled(frozen: FrozenDay, base: Schedules, search: Search, penalty: float) -> Solved | Refusal:
    """Return the day without a cancelled stop, unless an accepted order cannot do without it."""
    if (breach := spoilt(frozen, base)) is None:
        return let_in(frozen, base, search, penalty)
    solved = serve_most(frozen, base, search, penalty)
    if frozen.day.served <= solved.day.served and not spoilt(frozen, solved.day.schedules):
        return solved
    cause = "its goods would stay aboard" if breach.rule == "capacity" else "its trip would not be made"
    return Refusal(f"{cause}, and then {breach.words}", solved.optimal)


def _late_cost(day: Day) -> float:
    return sum(schedule.price.lateness for schedule in day.schedules.values())


def let_in(frozen: FrozenDay, base: Schedules, search: Search, penalty: float) -> Solved:
    """Use freed time or room for someone who was left out. If nobody fits, the `base` routes stay."""
    if frozen.day.unserved:
        solved = serve_also(frozen, base, None, search, penalty)
        if isinstance(solved, Solved) and len(solved.day.unserved) < len(frozen.day.unserved):
            return solved
    return Solved(replace(frozen.day, schedules=base), IN_FORCE)


def few_stops(frozen: FrozenDay) -> bool:
    """Whether the solver can be asked questions beyond the request itself."""
    still_open = sum(len(one.ahead) for one in frozen.commitments.values()) + len(frozen.day.unserved)
    return still_open <= FEW_STOPS


def _held(day: Day, now: float, terms: Customer, search: Search) -> str | None:
    """Name a vehicle that could meet a request if it might leave the stop where it waits."""
    free = freeze(replace(day, divert=True), now, terms.id)
    released = ((one, one.released) for one in free.commitments.values())
    waiting = [(one, stop) for one, stop in released if stop and stop.window and stop.id != terms.id]
    if day.divert or not waiting:
        return None
    part = search.part(search.share, insertion_only=not few_stops(free))
    solved = if_supported(partial(attempt, free.day, now, terms.id, terms, penalty=0.0), part)
    if not isinstance(solved, Solved):
        return None
    for one, stop in waiting:
        if not solved.day.schedules[one.vehicle].visits[len(one.committed)].window:
            opens = free.setup.clock.show(stop.not_before)
            return (
                f"{one.vehicle} is held at {day.called(stop.id)}, whose window opens at {opens}, because a "
                "stop that a vehicle has set out for is frozen. With `divert: true` it could leave and come "
                "back, and the request would be met"
            )
    return None


def _on_new_terms(frozen: FrozenDay, who: str) -> Schedules | None:
    """Return the routes in force with the customer on its new terms, if they still work."""
    day, commitments = frozen.day, frozen.commitments
    calls = {name: list(one.ahead) for name, one in commitments.items()}
    spots = [
        (name, at) for name in calls for at, call in enumerate(calls[name]) if call.id == who and call.serves
    ]
    wanted = day.calls(who)
    if len(spots) > len(wanted):
        if not (split := day.book[who].split) or not wanted[0].share[0]:
            return None
        division = Division(wanted[0].share, split)
        limits = [division.most(_room_beside(frozen, name, at)) for name, at in spots]
        amounts = apportion(division, limits, [calls[name][at].share[0] for name, at in spots])
        wanted = [day.setup.portion(day.book[who], division.load(amount)) for amount in amounts or ()]
    wanted = wanted[-len(spots) :]  # A shipment that is aboard has only its drop left.
    if [call.kind for call in wanted] != [calls[name][at].kind for name, at in spots]:
        return None
    for (name, at), call in zip(spots, wanted, strict=True):
        calls[name][at] = call
    try:
        changes = {name: resting_first(day, commitments[name], calls[name]) for name, _ in spots}
    except NoConnection:
        return None
    schedules = with_schedules(day.schedules, changes)
    fine = all(works(day, commitments[name], schedule) for name, schedule in changes.items())
    return schedules if fine and not any(misplaced_goods(frozen, schedules)) else None


def _room_beside(frozen: FrozenDay, vehicle: str, ahead: int) -> tuple[float, ...]:
    """The room that the other stops of its trip leave for one open stop."""
    calls, at = frozen.day.schedules[vehicle].calls, len(frozen.commitments[vehicle].committed) + ahead
    trip = next(trip for trip in trips_of(calls) if at in trip)
    return room_left(frozen.setup, vehicle, [calls[other].share for other in trip if other != at])
