"""The plan for later cycles takes over today's routes where they work from a fresh start."""

from __future__ import annotations

from dataclasses import replace

from milkrun_core.model.instance import Customer
from milkrun_core.planning.day.freeze import freeze
from milkrun_core.planning.day.requests import granted
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.limits import works
from milkrun_core.planning.route.passes import fewest_passes, with_schedules
from milkrun_core.planning.route.schedule import Call, Schedule
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.travel.roads import NoConnection


def take_over(setup: Setup, steady: Day, current: Day, who: str, terms: Customer | None) -> Day | None:
    """`steady` with the request granted on the routes of `current`; None if they do not do."""
    day = granted(setup, steady, who, terms)
    wanted = current.served & day.book.keys()
    if not day.served <= wanted:
        return None
    frozen = freeze(setup, day, 0.0)
    changes: dict[str, Schedule | None] = {}
    for name, commitment in frozen.commitments.items():
        old, schedule = steady.schedules.get(name), current.schedules.get(name)
        if schedule is old and not (schedule and any(visit.id == who for visit in schedule.visits)):
            continue
        if (calls := _calls(setup, day, current, schedule, wanted)) is None:
            return None
        stops = [call for call in calls if call.passing is None]
        if stops == [call for call in commitment.ahead if call.passing is None] and all(
            call.id != who for call in stops
        ):
            continue
        known = (
            {(visit.id, visit.place) for one in steady.schedules.values() for visit in one.visits}
            if calls != stops
            else ()
        )
        try:
            changes[name] = fewest_passes(
                frozen, commitment, [c for c in calls if not c.passing or (c.id, c.passing) in known]
            )
        except NoConnection:
            return None
        if not works(frozen, commitment, changes[name]):
            return None
    unserved = {one: why for one, why in day.unserved.items() if one not in wanted}
    return replace(day, schedules=with_schedules(steady.schedules, changes), unserved=unserved)


def _calls(
    setup: Setup, day: Day, current: Day, schedule: Schedule | None, wanted: set[str]
) -> list[Call] | None:
    """A schedule's calls with the lasting quantities; what was only for today may be passed."""
    calls = []
    for visit in schedule.visits if schedule else ():
        if not visit.window or visit.id not in wanted:
            calls.append(Call(visit.id, passing=visit.place))
            continue
        today, lasting = current.book[visit.id], day.book[visit.id]
        if visit.quantity == setup.demand(today):
            calls.append(Call(visit.id, setup.demand(lasting)))
        elif (today.demand, today.split) == (lasting.demand, lasting.split):
            calls.append(visit.call)
        else:
            return None
    return calls
