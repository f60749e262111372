"""Puts an answer into words: its reason, whom to ring, and a warning of a likely slip."""

from __future__ import annotations

from collections.abc import Sequence

from milkrun_core.model.clock import DAY, SECONDS
from milkrun_core.model.mission import Offer, Risk
from milkrun_core.planning.cycle import listing
from milkrun_core.planning.day.state import Answer, MissionState
from milkrun_core.planning.route.day import Day
from milkrun_core.plugin.disturbance import Fact, Request

MOST_NAMED = 5
_WORDS = {
    "lost": "{customer} is lost: {reason}",
    "failed": "{customer} is not served: {reason}",
    "stranded": "the goods of {customer} are stranded on {vehicle}: {reason}",
    "window": "{customer} can be late by {by}",
    "shift": "{vehicle} can be back late by {by}",
    "due": "{vehicle} can bring the goods of {customer} in late by {by}",
    "break": "{vehicle} can begin its break late by {by}",
    "max_duration": "{vehicle} can be over its max_duration by {by}",
    "max_driving": "{vehicle} can be over its max_driving by {by}",
    "promise": "the promise to {customer} is broken",
    "overdue": "{vehicle} is overdue by {by}",
}


def reason(state: MissionState, answer: Answer, offer: Offer | None, risks: Sequence[Risk]) -> str | None:
    """Say why a request is refused and what can be offered, what has gone wrong, and what was presumed."""
    parts, called = [_refusal(state, answer, offer)], answer.current.day.called
    news = [risk for risk in risks if risk.new and not (answer.refused and risk.kind == "lost")]
    for risk in news[:MOST_NAMED]:
        by = state.setup.clock.span(abs(risk.by or 0.0))
        parts.append(
            _WORDS[risk.kind].format(**{**dict(risk), "by": by, "customer": called(risk.customer or "")})
        )
    if len(news) > MOST_NAMED:
        parts.append(f"And {len(news) - MOST_NAMED} more")
    if answer.corrected is not None:
        parts.append(_fetches(state.current, answer.current.day))
    if answer.taken_from:
        parts.append(f"the stop comes off the route of {listing(list(answer.taken_from))}")
    if answer.unmet:
        parts.append(f"the request of {listing(list(answer.unmet))} can no longer be met")
    if answer.presumed:
        verb = "is" if len(answer.presumed) == 1 else "are"
        parts.append(f"{_some(list(map(called, answer.presumed)))} {verb} presumed served, not reported")
    first, *others = [part for part in parts if part] or [""]
    capitals = (f"T{part[1:]}" if part.startswith("the ") else part for part in others)
    return ". ".join([first, *capitals]) or None


def _some(names: Sequence[str]) -> str:
    if len(names) <= MOST_NAMED:
        return listing(list(names))
    return f"{', '.join(names[-MOST_NAMED:])} and {len(names) - MOST_NAMED} more before them"


def _refusal(state: MissionState, answer: Answer, offer: Offer | None) -> str | None:
    today, later = (one.reason if one else None for one in (answer.refused, answer.refused_later))
    if today is None:
        return later and f"not in later cycles: {later}"
    text = today if later in (None, today) else f"{today}. In later cycles, {later}"
    if offer is None:
        return text
    opens, closes = map(state.setup.clock.show, offer.window)
    when = " from the next cycle" if offer.from_next_cycle else ""
    return f"{text}. The nearest window that can be promised{when} is {opens} to {closes}"


def _fetches(old: Day, new: Day) -> str | None:
    fetched = [who for who in new.fetched if new.fetched[who] != old.fetched.get(who) and who in new.served]
    if not fetched:
        return None
    vans = listing(list(dict.fromkeys(new.fetched[who] for who in fetched)))
    return f"the goods for {listing(fetched)} are fetched from {vans}"


def to_ring(day: Day, risks: Sequence[Risk]) -> tuple[str, ...]:
    """List who has just become late, or later, and whose promise is broken, unless their stop is over."""
    customers: dict[str, None] = {}
    for risk in risks:
        if risk.customer and (risk.kind == "promise" or (risk.kind == "window" and risk.new)):
            visit = None if risk.stop is None else day.schedules[risk.vehicle or ""].visits[risk.stop]
            if visit is None or (visit.done_by is None and visit.report is None):
                customers[risk.customer] = None
    return tuple(customers)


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
    if not wrapped:
        advice = answer.advice or "Check its time"
    return f"The {event.kind} event at {typed} {doubt}. {advice}"
