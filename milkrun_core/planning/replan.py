"""Decides one event: the outcome, the plan for the rest of the cycle, and the plan for later ones."""

from __future__ import annotations

from dataclasses import dataclass, replace

from milkrun_core.files.events import parse_event
from milkrun_core.model.instance import Customer, Event
from milkrun_core.model.mission import Decision, Offer, Outcome
from milkrun_core.planning.amend import shed, without
from milkrun_core.planning.attempt import IN_FORCE, attempt, let_in, reduce
from milkrun_core.planning.correct import corrected
from milkrun_core.planning.counter import counter_offer, few_stops
from milkrun_core.planning.freeze import freeze
from milkrun_core.planning.records import plan_record
from milkrun_core.planning.rules import buffers, lateness, return_buffer
from milkrun_core.planning.search import Search
from milkrun_core.planning.solve import Refusal, Solved, serve_most
from milkrun_core.planning.state import State
from milkrun_core.planning.steady import take_over
from milkrun_core.planning.timing import after_hours, check_order, slip
from milkrun_core.planning.world import Day, World, cargo_of
from milkrun_core.plugin.disturbance import Fact, Request

TODAYS_SHARE = 0.7
"""Of the time for a lasting request. The rest is for later cycles, should they need a solve of their own."""


@dataclass(frozen=True)
class _Answer:
    outcome: Outcome
    proved: bool
    current: Solved
    steady: Solved
    reason: str | None = None
    lasting: bool | None = None
    offer: Offer | None = None
    known: Day | None = None
    """The day as a fact corrected it."""
    doubt: str | None = None
    no_effect: bool = False


def decide(last: State, event: Event, search: Search) -> tuple[State, Decision]:
    """The decision on an event, and the state after it."""
    state, world = last.at(max(event.at, last.clock)), last.world
    disturbance = parse_event(world.instance, event)
    check_order(last, event.at, "at", fact=isinstance(disturbance, Fact))
    answer = (
        _fact(state, disturbance, search)
        if isinstance(disturbance, Fact)
        else _request(state, disturbance, search)
    )
    after = replace(state, current=answer.current.day, steady=answer.steady.day)
    doubt, over = answer.doubt, after_hours(state)
    if answer.no_effect:
        after = last
    elif isinstance(disturbance, Request) and over and after.current.tours == state.current.tours:
        # A call that comes when the day's work is over must not shut out the reports of that day.
        after = after.rewound(max(last.clock, state.clock - state.now))
        if disturbance.once or slip(state):
            doubt = "comes when every vehicle is back, so it changes no route of this cycle"
    elif over and not doubt and isinstance(disturbance, Fact) and after.current.tours == state.current.tours:
        doubt = "comes when every route is over, and matters only to vehicles that have yet to set out"
    warning = None
    if doubt:
        advice = (over and slip(state)) or "Check its time"
        warning = (
            f"The {event.kind} at {world.clock.show(event.at % world.instance.period)} {doubt}. {advice}"
        )
    current = plan_record(world, answer.current, state.current, answer.known or state.current)
    steady = plan_record(world, answer.steady, state.steady)
    moved = _moved(state.current, answer.current.day)
    seconds = search.seconds
    decision = Decision(
        event=event,
        cycle=state.cycle,
        outcome=answer.outcome,
        proved=answer.proved,
        lasting=answer.lasting,
        reason=answer.reason,
        offer=answer.offer,
        warning=warning,
        no_effect=answer.no_effect,
        reported_late=event.at < last.clock,
        clock=None if after.clock == event.at else after.clock,
        moved=moved,
        seconds=seconds,
        current=current.model_copy(update={"seconds": seconds}),
        steady=steady.model_copy(update={"seconds": seconds}),
    )
    return after, decision


def _request(state: State, request: Request, search: Search) -> _Answer:
    world, (who, today, later) = state.world, state.terms(request)
    cancels = today is None and later is None and (who in state.current.book or who in state.steady.book)

    def meet(day: Day, now: float, terms: Customer | None, part: Search) -> Solved | Refusal:
        if terms is None and who not in day.book:
            return Solved(day, IN_FORCE) if cancels else Refusal(f"{who} is not on the books")
        return attempt(world, day, now, who, terms, part, state.penalty)

    def settle(result: Solved | Refusal, day: Day, now: float, terms: Customer | None) -> Solved:
        if isinstance(result, Solved):
            return result
        return Solved(
            day if state.keeps(request) else reduce(world, day, now, who, terms, result.reason), IN_FORCE
        )

    first = meet(state.current, state.now, today, search.part(1.0 if request.once else TODAYS_SHARE))
    if isinstance(first, Refusal) and today is not None and (held := _held(state, who, today, search)):
        first = replace(first, reason=f"{first.reason}. {held}")
    current = settle(first, state.current, state.now, today)
    second: Solved | Refusal = Solved(state.steady, IN_FORCE)
    if not request.once:
        taken = take_over(world, state.steady, current.day, who, later) if later or cancels else None
        if taken is None:
            second = meet(state.steady, 0.0, later, search)
        elif cancels:
            second = let_in(freeze(world, taken, 0.0), taken.tours, search, state.penalty)
        else:
            second = Solved(taken, current.solver)
    steady = settle(second, state.steady, 0.0, later)

    if isinstance(first, Solved):
        absorbed = first.solver == IN_FORCE
        answer = _Answer(
            Outcome.ABSORBED if absorbed else Outcome.REROUTED, absorbed or first.optimal, current, steady
        )
        if isinstance(second, Refusal):
            return replace(answer, lasting=False, reason=f"not in later cycles: {second.reason}")
        return answer
    answer = _Answer(
        Outcome.REJECTED if request.once else Outcome.DEFERRED, first.proved, current, steady, first.reason
    )
    if isinstance(second, Refusal):
        reason = (
            first.reason
            if first.reason == second.reason
            else f"{first.reason}. In later cycles, {second.reason}"
        )
        answer = replace(
            answer, outcome=Outcome.REJECTED, proved=first.proved and second.proved, reason=reason
        )
    after = replace(state, current=current.day, steady=steady.day)
    return _with_offer(answer, state, after, request, search)


def _held(state: State, who: str, terms: Customer, search: Search) -> str | None:
    """Names the vehicle that could meet a request if it were free to leave the stop at which it waits."""
    world, day, now = state.world, state.current, state.now
    free = replace(day, divert=True)
    scene = freeze(world, free, now, who)
    waiting = {name: p.released for name, p in scene.pasts.items() if p.released and p.released.id != who}
    if day.divert or not waiting:
        return None
    part = search.part(TODAYS_SHARE, insertion_only=not few_stops(scene, search))
    solved = attempt(world, free, now, who, terms, part, state.penalty)
    for name, visit in waiting.items() if isinstance(solved, Solved) else ():
        assert isinstance(solved, Solved)
        if not solved.day.tours[name].visits[len(scene.pasts[name].frozen)].window:
            return (
                f"{name} is held at {visit.id}, whose window opens at {world.clock.show(visit.not_before)}, "
                "because a stop that a vehicle has set out for is frozen. With `divert: true` it could leave "
                "and come back, and the request would be met"
            )
    return None


def _with_offer(answer: _Answer, before: State, after: State, request: Request, search: Search) -> _Answer:
    """Add the nearest window that could be promised, to a refusal of new windows or of a new customer."""
    world, (who, today, later) = before.world, before.terms(request)
    options = [(before.current, after.current, after.now, today)]
    if answer.outcome == Outcome.REJECTED and not request.once:
        options.append((before.steady, after.steady, 0.0, later))
    for later_cycles, (old, day, now, terms) in enumerate(options):
        known = old.book.get(who)
        if terms is None or (known and who in old.served and _same_windows(world, known, terms)):
            continue
        if offer := counter_offer(world, day, now, terms, search, before.penalty):
            opens, closes = map(world.clock.show, offer.window)
            when = " from the next cycle" if later_cycles else ""
            reason = f"{answer.reason}. The nearest window that can be promised{when} is {opens} to {closes}"
            return replace(
                answer, reason=reason, offer=offer.model_copy(update={"from_next_cycle": bool(later_cycles)})
            )
    return answer


def _same_windows(world: World, one: Customer, other: Customer) -> bool:
    return world.instance.windows_of(one) == world.instance.windows_of(other)


def _fact(state: State, fact: Fact, search: Search) -> _Answer:
    world, old = state.world, state.current
    day, pointless, doubt = corrected(world, old, state.now, fact)
    scene, steady = freeze(world, day, state.now), Solved(state.steady, IN_FORCE)
    if pointless:
        doubt = f"changes nothing, because {pointless}"
        return _Answer(Outcome.ABSORBED, True, Solved(old, IN_FORCE), steady, doubt=doubt, no_effect=True)
    tours = ((name, day.tours.get(name), old.tours.get(name)) for name in world.fleet)
    if any(
        new is not was and (lateness(scene, scene.pasts[name], new) or cargo_of(new) != cargo_of(was))
        for name, new, was in tours
    ):
        solved = serve_most(scene, shed(scene, day.tours), search, state.penalty)
        # A split order that cannot be had in full is not begun by a vehicle that is only on its way there.
        left_out = solved.day.unserved
        rest = without(freeze(world, solved.day, state.now, *left_out), solved.day.tours, left_out)
        solved = replace(solved, day=replace(solved.day, tours=rest))
    elif day.promised & day.unserved.keys():
        solved = let_in(scene, day.tours, search, state.penalty)
    else:
        solved = Solved(day, IN_FORCE)
    absorbed = solved.solver == IN_FORCE
    outcome = Outcome.DEGRADED if old.served - solved.day.served else Outcome.REROUTED
    outcome, reason = Outcome.ABSORBED if absorbed else outcome, _losses(world, old, solved.day)
    return _Answer(
        outcome,
        absorbed or solved.optimal,
        solved,
        steady,
        reason,
        known=day,
        doubt=doubt and f"is taken as true, but {doubt}",
    )


def _losses(world: World, old: Day, new: Day) -> str | None:
    """Whom a fact has cost, and what it has made late."""
    parts = [f"{who} is lost: {why}" for who, why in new.unserved.items() if who not in old.unserved]
    span = world.clock.span
    for name in world.fleet:
        if (tour := new.tours.get(name)) and tour is not old.tours.get(name):
            spares = zip(tour.visits, buffers(world, tour), strict=True)
            parts += [
                f"{visit.id} can be late by {span(-spare)}" for visit, spare in spares if spare and spare < 0
            ]
            if (spare := return_buffer(world, tour)) and spare < 0:
                parts.append(f"{name} can be back late by {span(-spare)}")
    more = f". And {len(parts) - 5} more" if len(parts) > 5 else ""
    return ". ".join(parts[:5]) + more if parts else None


def _moved(old: Day, new: Day) -> tuple[str, ...]:
    """The accepted orders of which some part has changed vehicle."""
    accepted, moved = old.served, dict[str, None]()
    for name in sorted(new.tours):
        if new.tours[name] is not old.tours.get(name):
            before = cargo_of(old.tours.get(name))
            for who, quantity in cargo_of(new.tours[name]).items():
                gained = who not in before or (
                    quantity > before[who] and new.book[who].demand == old.book[who].demand
                )
                if who in accepted and gained:
                    moved[who] = None
    return tuple(moved)
