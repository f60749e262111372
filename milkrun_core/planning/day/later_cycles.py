"""The plan for later cycles takes over today's routes where they work from a fresh start."""

from __future__ import annotations

from dataclasses import replace

from milkrun_core.planning.cycle import order_violations
from milkrun_core.planning.day.freeze import commitment_of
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
    changes: dict[str, Schedule | None] = {}
    for name in day.setup.fleet:
        old, schedule = day.schedules.get(name), current.schedules.get(name)
        before, today = (one.calls if one else () for one in (old, schedule))
        if today == before and all(call.id != who for call in today):
            continue
        commitment = commitment_of(day, name, 0.0)
        if (calls := _calls(day, current, schedule, wanted)) is None:
            return None
        calls = needed_reloads(day, commitment, calls)
        stops = [call for call in calls if call.passing is None]
        if stops == [call for call in commitment.ahead if call.passing is None] and all(
            call.id != who for call in stops
        ):
            continue
        try:
            calls = [call for call in calls if not call.passing or day.goes_to(call.id, call.passing)]
            changes[name] = fewest_passes(day, commitment, calls)
        except NoConnection:
            return None
        if not works(day, commitment, changes[name]):
            return None
    unserved = {one: why for one, why in day.unserved.items() if one not in wanted}
    taken = replace(day, schedules=with_schedules(day.schedules, changes), unserved=unserved)
    changed = filter(None, (*changes.values(), *map(day.schedules.get, changes)))
    touched = {who, *day.unserved, *(call.id for one in changed for call in one.calls)} & day.book.keys()
    served = (call for one in taken.schedules.values() for call in one.calls if call.id in touched)
    return None if any(order_violations(taken, served, touched)) else taken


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
