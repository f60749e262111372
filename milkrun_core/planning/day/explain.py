"""Puts an answer into words: its reason, whom to ring, and a warning of a likely slip."""

from __future__ import annotations

from milkrun_core.model.clock import DAY, SECONDS
from milkrun_core.model.mission import Offer
from milkrun_core.planning.cycle import listing
from milkrun_core.planning.day.state import Answer, MissionState
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.limits import planned_limits
from milkrun_core.planning.route.schedule import exceeds
from milkrun_core.plugin.disturbance import Fact, Request

MOST_NAMED = 5
_LATE = {
    "window": "{subject} can be late by {by}",
    "shift": "{vehicle} can be back late by {by}",
    "due": "{vehicle} can bring the goods of {subject} in late by {by}",
    "break": "{vehicle} can begin its break {subject} late by {by}",
    "max_duration": "{vehicle} can be over its max_duration by {by}",
}


def reason(state: MissionState, answer: Answer, offer: Offer | None) -> str | None:
    """Say why a request is refused and what can be offered instead, or what a fact has cost."""
    today, later = (one.reason if one else None for one in (answer.refused, answer.refused_later))
    if answer.corrected is not None:
        return _losses(state, answer.current.day)
    if today is None:
        return later and f"not in later cycles: {later}"
    text = today if later in (None, today) else f"{today}. In later cycles, {later}"
    if offer is None:
        return text
    opens, closes = map(state.setup.clock.show, offer.window)
    when = " from the next cycle" if offer.from_next_cycle else ""
    return f"{text}. The nearest window that can be promised{when} is {opens} to {closes}"


def _losses(state: MissionState, new: Day) -> str | None:
    setup, old, span = new.setup, state.current, state.setup.clock.span
    parts = [f"{who} is lost: {why}" for who, why in new.unserved.items() if who not in old.unserved]
    for name in setup.fleet:
        if (schedule := new.schedules.get(name)) and schedule is not old.schedules.get(name):
            parts += [
                _LATE[limit.kind].format(vehicle=name, subject=limit.subject, by=span(-spare))
                for limit, spare in planned_limits(setup, schedule)
                if spare < 0
            ]
    fetched = [who for who in new.fetched if new.fetched[who] != old.fetched.get(who) and who in new.served]
    if fetched:
        vans = listing(list(dict.fromkeys(new.fetched[who] for who in fetched)))
        parts.append(f"{'The' if parts else 'the'} goods for {listing(fetched)} are fetched from {vans}")
    more = [f"And {len(parts) - MOST_NAMED} more"] if len(parts) > MOST_NAMED else []
    return ". ".join(parts[:MOST_NAMED] + more) or None


def to_ring(state: MissionState, answer: Answer) -> tuple[str, ...]:
    """List the customers whom a fact has made late, or later than they were, and who are served anyway."""
    if answer.corrected is None or state.setup.instance.on_late != "serve":
        return ()
    before, after = (_overruns(day) for day in (state.current, answer.current.day))
    return tuple(who for who, late in after.items() if exceeds(late, before.get(who, 0.0)))


def _overruns(day: Day) -> dict[str, float]:
    return {
        limit.subject: -spare
        for one in day.schedules.values()
        for limit, spare in planned_limits(day.setup, one)
        if limit.kind == "window" and one.visits[limit.leg].done_by is None and exceeds(-spare, limit.grace)
    }


def warning(state: MissionState, event: Request | Fact, answer: Answer) -> str | None:
    """Warn of an event that changes nothing or is hard to believe, since its time may be mistyped."""
    clock, over = state.setup.clock, state.after_hours(answer.current.day)
    typed = clock.show(event.at % clock.period)
    start_of_day = clock.start or 0
    wrapped = over and 0 <= start_of_day + state.now * SECONDS[clock.unit] - DAY < start_of_day
    if answer.pointless:
        doubt = f"changes nothing, because {answer.pointless}"
    elif answer.doubt:
        doubt = f"is taken as true, but {answer.doubt}"
    elif over and isinstance(event, Fact):
        doubt = "comes when every route is over, and matters only to vehicles that have yet to set out"
    elif wrapped or (over and event.once):
        doubt = "comes when every vehicle is back, so it changes no route of this cycle"
    else:
        return None
    hour, start = typed.removesuffix("+1d"), clock.show(0)
    advice = (
        f"{hour} is before cycle_start, {start}, so it was read as {hour} on the next day, at the end of "
        f'cycle {state.cycle}. For a late start, or anything known before the day begins, write at: "{start}"'
    )
    return f"The {event.kind} event at {typed} {doubt}. {advice if wrapped else 'Check its time'}"
