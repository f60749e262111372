"""The plan for later cycles takes over today's routes where they work from a fresh start."""

from __future__ import annotations

from dataclasses import replace

from milkrun_core.planning.cycle import order_violations
from milkrun_core.planning.day.freeze import freeze
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.passes import fewest_passes, needed_reloads, with_schedules
from milkrun_core.planning.route.rules import works
from milkrun_core.planning.route.schedule import Call, Kind, Schedule
from milkrun_core.planning.travel.roads import NoConnection


def take_over(day: Day, current: Day, who: str) -> Day | None:
    """Give `day`, where the request of `who` is granted, the routes of `current`, if they work there."""
    wanted = current.served & day.book.keys()
    if not day.served <= wanted:
        return None
    frozen = freeze(day, 0.0)
    known = {(visit.id, visit.place) for one in day.schedules.values() for visit in one.visits}
    changes: dict[str, Schedule | None] = {}
    for name, commitment in frozen.commitments.items():
        old, schedule = day.schedules.get(name), current.schedules.get(name)
        if schedule is old and not (schedule and any(visit.id == who for visit in schedule.visits)):
            continue
        if (calls := _calls(day, current, schedule, wanted)) is None:
            return None
        calls = needed_reloads(day, commitment, calls)
        stops = [call for call in calls if call.passing is None]
        if stops == [call for call in commitment.ahead if call.passing is None] and all(
            call.id != who for call in stops
        ):
            continue
        try:
            calls = [call for call in calls if not call.passing or (call.id, call.passing) in known]
            changes[name] = fewest_passes(frozen.day, commitment, calls)
        except NoConnection:
            return None
        if not works(frozen.day, commitment, changes[name]):
            return None
    unserved = {one: why for one, why in day.unserved.items() if one not in wanted}
    day = replace(day, schedules=with_schedules(day.schedules, changes), unserved=unserved)
    return (
        None
        if any(order_violations(day, [call for one in day.schedules.values() for call in one.calls]))
        else day
    )


def _calls(day: Day, current: Day, schedule: Schedule | None, wanted: set[str]) -> list[Call] | None:
    """Return today's calls with their lasting quantities. A stop that was only for today becomes a pass."""
    calls = []
    for visit in schedule.visits if schedule else ():
        if not visit.window or visit.id not in wanted:
            calls.append(visit.call if visit.kind is Kind.RELOAD else Call.past(visit.id, visit.place))
            continue
        today, lasting = current.calls(visit.id), day.calls(visit.id)
        if visit.call in today and len(today) == len(lasting):
            calls.append(lasting[today.index(visit.call)])
        elif today == lasting and current.book[visit.id].split == day.book[visit.id].split:
            calls.append(visit.call)
        else:
            return None
    return calls
