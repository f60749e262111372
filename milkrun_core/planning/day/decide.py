"""Decides one event: the outcome, the plan for the rest of the cycle, and the plan for later ones."""

from __future__ import annotations

from dataclasses import dataclass, replace

from milkrun_core.model.instance import Customer, Event
from milkrun_core.model.mission import Decision, Offer, Outcome
from milkrun_core.planning.cycle import Refusal, Search, Solved, plan_record, serve_most
from milkrun_core.planning.day.clock import after_hours, check_order, slip
from milkrun_core.planning.day.counter_offer import counter_offer, few_stops
from milkrun_core.planning.day.facts import corrected
from milkrun_core.planning.day.freeze import freeze
from milkrun_core.planning.day.later_cycles import take_over
from milkrun_core.planning.day.requests import IN_FORCE, attempt, let_in, reduce
from milkrun_core.planning.day.state import MissionState
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.limits import buffers, lateness, return_buffer
from milkrun_core.planning.route.passes import shed, without
from milkrun_core.planning.route.schedule import cargo_of
from milkrun_core.planning.route.setup import Setup
from milkrun_core.plugin.disturbance import Fact, Request
from milkrun_core.plugin.vetting import disturbance_of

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


def decide(last: MissionState, event: Event, search: Search) -> tuple[MissionState, Decision]:
    """The decision on an event, and the state after it."""
    state, setup = last.at(max(event.at, last.clock)), last.setup
    disturbance = disturbance_of(setup.clock, event)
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
    elif isinstance(disturbance, Request) and over and after.current.schedules == state.current.schedules:
        # A call that comes when the day's work is over must not shut out the reports of that day.
        after = after.rewound(max(last.clock, state.clock - state.now))
        if disturbance.once or slip(state):
            doubt = "comes when every vehicle is back, so it changes no route of this cycle"
    elif (
        over
        and not doubt
        and isinstance(disturbance, Fact)
        and after.current.schedules == state.current.schedules
    ):
        doubt = "comes when every route is over, and matters only to vehicles that have yet to set out"
    warning = None
    if doubt:
        advice = (over and slip(state)) or "Check its time"
        warning = (
            f"The {event.kind} at {setup.clock.show(event.at % setup.instance.period)} {doubt}. {advice}"
        )
    current = plan_record(setup, answer.current, state.current, answer.known or state.current)
    steady = plan_record(setup, answer.steady, state.steady)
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


def _request(state: MissionState, request: Request, search: Search) -> _Answer:
    setup, (who, today, later) = state.setup, state.terms(request)
    cancels = today is None and later is None and (who in state.current.book or who in state.steady.book)

    def meet(day: Day, now: float, terms: Customer | None, part: Search) -> Solved | Refusal:
        if terms is None and who not in day.book:
            return Solved(day, IN_FORCE) if cancels else Refusal(f"{who} is not on the books")
        return attempt(setup, day, now, who, terms, part, state.penalty)

    def settle(result: Solved | Refusal, day: Day, now: float, terms: Customer | None) -> Solved:
        if isinstance(result, Solved):
            return result
        return Solved(
            day if state.keeps(request) else reduce(setup, day, now, who, terms, result.reason), IN_FORCE
        )

    first = meet(state.current, state.now, today, search.part(1.0 if request.once else TODAYS_SHARE))
    if isinstance(first, Refusal) and today is not None and (held := _held(state, who, today, search)):
        first = replace(first, reason=f"{first.reason}. {held}")
    current = settle(first, state.current, state.now, today)
    second: Solved | Refusal = Solved(state.steady, IN_FORCE)
    if not request.once:
        taken = take_over(setup, state.steady, current.day, who, later) if later or cancels else None
        if taken is None:
            second = meet(state.steady, 0.0, later, search)
        elif cancels:
            second = let_in(freeze(setup, taken, 0.0), taken.schedules, search, state.penalty)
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


def _held(state: MissionState, who: str, terms: Customer, search: Search) -> str | None:
    """Names the vehicle that could meet a request if it were free to leave the stop at which it waits."""
    setup, day, now = state.setup, state.current, state.now
    free = replace(day, divert=True)
    frozen = freeze(setup, free, now, who)
    waiting = {
        name: p.released for name, p in frozen.commitments.items() if p.released and p.released.id != who
    }
    if day.divert or not waiting:
        return None
    part = search.part(TODAYS_SHARE, insertion_only=not few_stops(frozen, search))
    solved = attempt(setup, free, now, who, terms, part, state.penalty)
    for name, visit in waiting.items() if isinstance(solved, Solved) else ():
        assert isinstance(solved, Solved)
        if not solved.day.schedules[name].visits[len(frozen.commitments[name].committed)].window:
            return (
                f"{name} is held at {visit.id}, whose window opens at {setup.clock.show(visit.not_before)}, "
                "because a stop that a vehicle has set out for is frozen. With `divert: true` it could leave "
                "and come back, and the request would be met"
            )
    return None


def _with_offer(
    answer: _Answer, before: MissionState, after: MissionState, request: Request, search: Search
) -> _Answer:
    """Add the nearest window that could be promised, to a refusal of new windows or of a new customer."""
    setup, (who, today, later) = before.setup, before.terms(request)
    options = [(before.current, after.current, after.now, today)]
    if answer.outcome == Outcome.REJECTED and not request.once:
        options.append((before.steady, after.steady, 0.0, later))
    for later_cycles, (old, day, now, terms) in enumerate(options):
        known = old.book.get(who)
        if terms is None or (known and who in old.served and _same_windows(setup, known, terms)):
            continue
        if offer := counter_offer(setup, day, now, terms, search, before.penalty):
            opens, closes = map(setup.clock.show, offer.window)
            when = " from the next cycle" if later_cycles else ""
            reason = f"{answer.reason}. The nearest window that can be promised{when} is {opens} to {closes}"
            return replace(
                answer, reason=reason, offer=offer.model_copy(update={"from_next_cycle": bool(later_cycles)})
            )
    return answer


def _same_windows(setup: Setup, one: Customer, other: Customer) -> bool:
    return setup.instance.windows_of(one) == setup.instance.windows_of(other)


def _fact(state: MissionState, fact: Fact, search: Search) -> _Answer:
    setup, old = state.setup, state.current
    day, pointless, doubt = corrected(setup, old, state.now, fact)
    frozen, steady = freeze(setup, day, state.now), Solved(state.steady, IN_FORCE)
    if pointless:
        doubt = f"changes nothing, because {pointless}"
        return _Answer(Outcome.ABSORBED, True, Solved(old, IN_FORCE), steady, doubt=doubt, no_effect=True)
    schedules = ((name, day.schedules.get(name), old.schedules.get(name)) for name in setup.fleet)
    if any(
        new is not was and (lateness(frozen, frozen.commitments[name], new) or cargo_of(new) != cargo_of(was))
        for name, new, was in schedules
    ):
        solved = serve_most(frozen, shed(frozen, day.schedules), search, state.penalty)
        # A split order that cannot be had in full is not begun by a vehicle that is only on its way there.
        left_out = solved.day.unserved
        rest = without(freeze(setup, solved.day, state.now, *left_out), solved.day.schedules, left_out)
        solved = replace(solved, day=replace(solved.day, schedules=rest))
    elif day.promised & day.unserved.keys():
        solved = let_in(frozen, day.schedules, search, state.penalty)
    else:
        solved = Solved(day, IN_FORCE)
    absorbed = solved.solver == IN_FORCE
    outcome = Outcome.DEGRADED if old.served - solved.day.served else Outcome.REROUTED
    outcome, reason = Outcome.ABSORBED if absorbed else outcome, _losses(setup, old, solved.day)
    return _Answer(
        outcome,
        absorbed or solved.optimal,
        solved,
        steady,
        reason,
        known=day,
        doubt=doubt and f"is taken as true, but {doubt}",
    )


def _losses(setup: Setup, old: Day, new: Day) -> str | None:
    """Whom a fact has cost, and what it has made late."""
    parts = [f"{who} is lost: {why}" for who, why in new.unserved.items() if who not in old.unserved]
    span = setup.clock.span
    for name in setup.fleet:
        if (schedule := new.schedules.get(name)) and schedule is not old.schedules.get(name):
            spares = zip(schedule.visits, buffers(setup, schedule), strict=True)
            parts += [
                f"{visit.id} can be late by {span(-spare)}" for visit, spare in spares if spare and spare < 0
            ]
            if (spare := return_buffer(setup, schedule)) and spare < 0:
                parts.append(f"{name} can be back late by {span(-spare)}")
    more = f". And {len(parts) - 5} more" if len(parts) > 5 else ""
    return ". ".join(parts[:5]) + more if parts else None


def _moved(old: Day, new: Day) -> tuple[str, ...]:
    """The accepted orders of which some part has changed vehicle."""
    accepted, moved = old.served, dict[str, None]()
    for name in sorted(new.schedules):
        if new.schedules[name] is not old.schedules.get(name):
            before = cargo_of(old.schedules.get(name))
            for who, quantity in cargo_of(new.schedules[name]).items():
                gained = who not in before or (
                    quantity > before[who] and new.book[who].demand == old.book[who].demand
                )
                if who in accepted and gained:
                    moved[who] = None
    return tuple(moved)
