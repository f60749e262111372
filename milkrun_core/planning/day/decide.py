"""The whole way of one event: freeze, apply, decide, judge, explain, offer."""

from __future__ import annotations

from dataclasses import replace

from milkrun_core.model.instance import Event
from milkrun_core.model.mission import Decision, Plan
from milkrun_core.planning.cycle import Search, Solved, plan_record
from milkrun_core.planning.day import explain
from milkrun_core.planning.day.counter_offer import offer_instead
from milkrun_core.planning.day.facts import answer_fact
from milkrun_core.planning.day.history import as_of
from milkrun_core.planning.day.promises import LikelyStarts
from milkrun_core.planning.day.replay import Step, step_of
from milkrun_core.planning.day.requests import answer_request, too_late
from milkrun_core.planning.day.risks import risks_since
from milkrun_core.planning.day.state import IN_FORCE, Answer, MissionState, moved
from milkrun_core.plugin.disturbance import Fact, Request
from milkrun_core.plugin.vetting import disturbance_of

EDITION = 2


def decide(
    last: MissionState, event: Event, search: Search, likely: LikelyStarts, *, again: bool = False
) -> Step:
    """Decide an event. The state after it is replayed from the decision, as it is from a stored mission."""
    change = disturbance_of(last.setup.clock, event)
    if isinstance(change, Request):
        last.check_order(event.at)
    previous, state = last.facing(change)
    if isinstance(change, Fact):
        over = state.cycle < last.cycle  # No route of a cycle that is over can be changed.
        answer = answer_fact(state, change, search.part(insertion_only=over), likely)
        answer, offer = replace(answer, steady=Solved(last.steady, IN_FORCE)), None
    else:
        answer = answer_request(state, change, search)
        offer = offer_instead(state, change, answer, search)
    clock = _clock(last, state, change, answer)
    replaced = [state.current] if answer.pointless else [previous, state.current]
    current = plan_record(answer.current, *replaced, answer.corrected or state.current)
    decision = Decision(
        event=event,
        cycle=state.cycle,
        outcome=answer.outcome,
        proved=answer.proved,
        lasting=False if answer.refused_later and not answer.refused else None,
        offer=offer,
        warning=None if again else explain.warning(state, change, answer),
        no_effect=bool(answer.pointless),
        reported_late=event.at < last.clock,
        clock=None if clock == event.at else clock,
        presumed=answer.presumed,
        taken_from=answer.taken_from,
        unmet=answer.unmet,
        promised=answer.promised,
        again=again,
        edition=EDITION,
        moved=moved(state.current, answer.current.day),
        seconds=0,
        current=current.model_copy(update={"routes": tuple(as_of(one, state.now) for one in current.routes)}),
        steady=plan_record(answer.steady, last.steady),
    )
    step = step_of(last, decision, "the decision")
    day = step.current.day
    # Arithmetics that share a solve share its words too, so those go by the times of planning.
    risks = planned = risks_since(previous, day, state.now)
    if state.setup.arithmetic.name != "ofn":
        planned = risks_since(previous, day, state.now, as_planned=True)
    verdict = {
        "risks": risks,
        "ring": () if state.cycle < last.cycle else explain.to_ring(day, planned),
        "reason": explain.reason(state, answer, offer, planned),
    }
    seconds = search.seconds
    times = {
        "seconds": seconds,
        "current": _timed(decision.current, seconds),
        "steady": _timed(decision.steady, seconds),
    }
    decision = decision.model_copy(update=verdict | times)
    current_change = replace(step.current, stated=decision.current)
    return replace(
        step, decision=decision, current=current_change, steady=replace(step.steady, stated=decision.steady)
    )


def _timed(plan: Plan, seconds: float) -> Plan:
    return plan.model_copy(update={"seconds": seconds})


def _clock(last: MissionState, state: MissionState, change: Request | Fact, answer: Answer) -> float:
    """The mission's clock after an event."""
    if answer.pointless or state.cycle < last.cycle:
        return last.clock
    if isinstance(change, Request) and state.after_hours(answer.current.day):
        # A call that comes when the day's work is over must not shut out the reports of that day.
        return max(last.clock, state.clock - state.now)
    return state.clock


def reopened(state: MissionState) -> Event | None:
    """The first request that was put off and whose stop is open again, as an event for now."""
    for event in state.put_off:
        request = disturbance_of(state.setup.clock, event)
        assert isinstance(request, Request)
        who, terms, _ = state.terms(request)
        if too_late(state.current, state.now, who, terms) is None:
            keys = {key: value for key, value in event if key != "id"}
            return Event(**keys | {"at": state.clock, "once": True})
    return None
