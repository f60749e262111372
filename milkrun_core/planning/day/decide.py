"""The whole way of one event: freeze, apply, decide, explain, offer."""

from __future__ import annotations

from dataclasses import replace

from milkrun_core.model.instance import Event
from milkrun_core.model.mission import Decision
from milkrun_core.planning.cycle import Search, plan_record
from milkrun_core.planning.day import explain
from milkrun_core.planning.day.counter_offer import offer_instead
from milkrun_core.planning.day.facts import answer_fact
from milkrun_core.planning.day.requests import answer_request
from milkrun_core.planning.day.state import MissionState, moved
from milkrun_core.plugin.disturbance import Fact
from milkrun_core.plugin.vetting import disturbance_of


def decide(last: MissionState, event: Event, search: Search) -> tuple[MissionState, Decision]:
    """Return the state after an event, and the decision on it."""
    change = disturbance_of(last.setup.clock, event)
    last.check_order(event.at, fact=isinstance(change, Fact))
    state = last.at(max(event.at, last.clock))
    if isinstance(change, Fact):
        answer, offer = answer_fact(state, change, search), None
    else:
        answer = answer_request(state, change, search)
        offer = offer_instead(state, change, answer, search)
    after = replace(state, current=answer.current.day, steady=answer.steady.day)
    if answer.pointless:
        after = last
    elif not isinstance(change, Fact) and state.after_hours(after.current):
        # A call that comes when the day's work is over must not shut out the reports of that day.
        after = after.rewound(max(last.clock, state.clock - state.now))
    current = plan_record(answer.current, state.current, answer.corrected or state.current)
    steady = plan_record(answer.steady, state.steady)
    timed = {"seconds": search.seconds}
    return after, Decision(
        event=event,
        cycle=state.cycle,
        outcome=answer.outcome,
        proved=answer.proved,
        lasting=False if answer.refused_later and not answer.refused else None,
        reason=explain.reason(state, answer, offer),
        offer=offer,
        warning=explain.warning(state, change, answer),
        no_effect=bool(answer.pointless),
        reported_late=event.at < last.clock,
        clock=None if after.clock == event.at else after.clock,
        ring=explain.to_ring(state, answer),
        moved=moved(state.current, answer.current.day),
        seconds=timed["seconds"],
        current=current.model_copy(update=timed),
        steady=steady.model_copy(update=timed),
    )
