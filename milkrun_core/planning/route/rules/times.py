"""Windows (20), the end of the shift (18), due times, the windows of breaks, and the longest duration."""

from __future__ import annotations

import math
from collections.abc import Iterator

from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.limits import Limit, planned_limits
from milkrun_core.planning.route.rules.breach import Breach
from milkrun_core.planning.route.schedule import PLANNED, Bounds, Schedule, exceeds
from milkrun_core.planning.route.walk import crisp, drive
from milkrun_core.planning.travel.roads import NoConnection


def breaches(day: Day, commitment: Commitment, schedule: Schedule) -> Iterator[Breach]:
    """The limits of time that the open stops break, beyond any lateness of the plan in force."""
    done = len(commitment.committed)
    if commitment.finished or not any(call.serves for call in schedule.calls[done:]):
        return
    for limit, spare in planned_limits(day.setup, schedule):
        if spare < 0 and limit.leg >= done and exceeds(-spare, _allowed(day, commitment, schedule, limit)):
            customer = limit.subject if limit.kind in ("window", "due") else None
            yield Breach(limit.kind, _words(day, schedule, limit, -spare), -spare, customer)


def _allowed(day: Day, commitment: Commitment, schedule: Schedule, limit: Limit[Bounds]) -> float:
    """By how much a limit may be overrun: by its grace, or as far as it is overrun whatever is planned."""
    if limit.kind == "window":
        window = schedule.visits[limit.leg].window or (0, 0)
        return max(limit.grace, day.overrun.get((limit.subject, window), 0.0))
    if limit.kind == "shift":
        return max(day.deadline(schedule.vehicle), _direct_return(day, commitment)) - limit.latest
    settled = commitment.reloading if limit.kind == "due" else limit.kind == "break" and commitment.released
    if settled and limit.leg == len(commitment.committed):
        return math.inf
    if limit.kind == "due":
        return day.overrun.get((limit.subject, "due"), 0.0)
    if limit.kind == "break":  # One whose window has passed is taken at once.
        allowed = day.overtime.get((schedule.vehicle, f"break {limit.subject}"), 0.0)
        [rest] = (one for one in schedule.legs[limit.leg].rests if str(one.number + 1) == limit.subject)
        return max(allowed, rest.closes - limit.latest)
    return day.overtime.get((schedule.vehicle, limit.kind), 0.0)


def _direct_return(day: Day, commitment: Commitment) -> float:
    setup, vehicle = day.setup, commitment.vehicle
    try:
        [leg] = day.roads_of(vehicle).legs([commitment.place], setup.base(vehicle).end)
    except NoConnection:
        return 0.0
    back = drive(setup.envelope, crisp(setup.envelope, commitment.ready), leg)
    return 0.0 if commitment.depart is None else back[PLANNED]


def _words(day: Day, schedule: Schedule, limit: Limit[Bounds], late: float) -> str:
    clock, name, who = day.setup.clock, schedule.vehicle, limit.subject
    by, latest = clock.span(late), clock.show(limit.latest)
    grace = f", with a grace of {clock.span(limit.grace)}" if limit.grace else ""
    hours = clock.span(schedule.duration), clock.span(schedule.duration - late)
    return {
        "window": f"{day.called(who)} on {name} can be late by {by}: its window closes at {latest}{grace}",
        "shift": f"{name} can be back late by {by}: its shift ends at {latest}",
        "due": f"{name} can bring the goods of {day.called(who)} in late by {by}: they are due at {latest}",
        "break": f"{name} can begin its break {who} late by {by}: it must begin by {latest}",
        "max_duration": f"{name} can be at work for {hours[0]}, over its max_duration of {hours[1]}",
    }[limit.kind]
