"""Changes to the routes in force that need no search: removing stops, and the passes that this needs."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence

from milkrun_core.planning.route.build import build_schedule
from milkrun_core.planning.route.commitment import Commitment, FrozenDay
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.limits import planned_limits
from milkrun_core.planning.route.rules import Breach, breaches, works
from milkrun_core.planning.route.schedule import Call, Kind, Schedule, Schedules, trips_of
from milkrun_core.planning.travel.roads import NoConnection

_OF_THE_RETURN = ("shift", "max_duration")


def with_schedules(schedules: Schedules, changes: Mapping[str, Schedule | None]) -> Schedules:
    """`schedules` with some replaced, or made idle by None. One that would look the same stays as it is."""
    merged = dict(schedules)
    for name, schedule in changes.items():
        if schedule is None:
            merged.pop(name, None)
        elif not schedule.looks_like(schedules.get(name)):
            merged[name] = schedule
    return merged


def open_calls(commitment: Commitment, schedule: Schedule | None) -> list[Call]:
    """What a schedule does after its committed stops, less a released stop that it can no longer choose."""
    calls = list(schedule.calls[len(commitment.committed) :]) if schedule else []
    calls = calls[1:] if commitment.released and calls and calls[0].passing else calls
    return calls[1:] if commitment.reloading and not any(call.serves for call in calls) else calls


def fewest_passes(day: Day, commitment: Commitment, calls: Sequence[Call]) -> Schedule | None:
    """The schedule of `calls`. It keeps a pass only where the direct way is missing, or breaks a limit."""
    if all(call.passing is None for call in calls):
        return build_schedule(day, commitment, calls)

    def trial(tried: Sequence[Call]) -> tuple[float, Schedule | None]:
        try:
            schedule = build_schedule(day, commitment, tried)
        except NoConnection:
            return math.inf, None
        if schedule is None:
            return 0.0, None
        over = sum(breach.by or 0.0 for breach in breaches(day, commitment, schedule))
        ends = (spare for limit, spare in planned_limits(day.setup, schedule) if limit.kind in _OF_THE_RETURN)
        return over - min([0.0, *ends]), schedule

    late, schedule = trial([call for call in calls if call.passing is None])
    if late == 0:
        return schedule
    kept, least = list(calls), trial(calls)[0]
    if late <= least and late < math.inf:
        return schedule
    for index in reversed(range(len(calls))):
        shorter = kept[:index] + kept[index + 1 :]
        if calls[index].passing is not None and (late := trial(shorter)[0]) <= least:
            kept, least = shorter, late
    return build_schedule(day, commitment, kept)


def resting_first(day: Day, commitment: Commitment, calls: Sequence[Call]) -> Schedule | None:
    """As `fewest_passes`, but where a released stop cannot wait for a break, a pass makes room for one."""
    schedule, stop = fewest_passes(day, commitment, calls), commitment.released
    if stop and day.setup.fleet[commitment.vehicle].breaks and not works(day, commitment, schedule):
        rested = build_schedule(day, commitment, [Call.past(stop.id, stop.place), *calls])
        return rested if works(day, commitment, rested) else schedule
    return schedule


def without(frozen: FrozenDay, schedules: Schedules, removed: Collection[str]) -> Schedules:
    """`schedules` less the open stops of some customers. No other stop becomes late by it."""
    changes = {}
    for name, schedule in schedules.items():
        commitment = frozen.commitments[name]
        visits = schedule.visits[len(commitment.committed) :]
        if any(visit.window and visit.id in removed for visit in visits):
            calls = [
                Call.past(one.id, one.place) if one.window and one.id in removed else one.call
                for one in visits
            ]
            calls = needed_reloads(frozen.day, commitment, calls)
            changes[name] = fewest_passes(frozen.day, commitment, calls)
    return with_schedules(schedules, changes)


def spoilt(frozen: FrozenDay, schedules: Schedules) -> Breach | None:
    """The rule that a route breaks once a stop is removed from it, if any.

    The goods loaded for that stop stay aboard, and may leave no room for a pickup. If its trip goes too, the
    trip before it ends elsewhere, and may bring its goods in after they are due.
    """
    day, commitments = frozen.day, frozen.commitments
    changed = (one for name, one in schedules.items() if one is not day.schedules.get(name))
    found = (breach for one in changed for breach in breaches(day, commitments[one.vehicle], one))
    return next((breach for breach in found if breach.rule in ("capacity", "due")), None)


def needed_reloads(day: Day, commitment: Commitment, calls: list[Call]) -> list[Call]:
    """The calls, with a pass in place of each reload that would only begin or end an empty trip."""
    base = day.setup.base(commitment.vehicle)
    for at in reversed([at for at, call in enumerate(calls) if call.kind is Kind.RELOAD]):
        trips = trips_of(calls)
        number = next(number for number, trip in enumerate(trips) if trip.stop == at)
        before, after = (calls[trip.start : trip.stop] for trip in trips[number : number + 2])
        before += [visit.call for visit in commitment.trip] if number == 0 else []
        unloads = base.ends_parked and number == len(trips) - 2 and any(call.pickup for call in before)
        loads = any(call.serves for call in calls[:at]) or commitment.depart is not None or base.starts_parked
        used_before, used_after = (any(call.serves for call in trip) for trip in (before, after))
        if commitment.reloading and number == 0:  # It is committed, so the next reload gives way instead.
            at, needed = trips[1].stop, used_after or len(trips) == 2
        else:
            needed = (used_after or unloads) and (loads or used_before)
        if not needed:
            calls[at] = Call.past(calls[at].id, day.place_of(calls[at]))
    return calls


def shed(frozen: FrozenDay, schedules: Schedules) -> Schedules:
    """`schedules` less the open stops that break a limit. A shipment that is aboard is still put down."""
    for name in frozen.commitments:
        while schedule := schedules.get(name):
            commitment = frozen.commitments[name]
            found, calls = list(breaches(frozen.day, commitment, schedule)), open_calls(commitment, schedule)
            ahead = [call.id for call in calls if call.kind in (Kind.SERVE, Kind.COLLECT)]
            if not (found and ahead):
                break
            late = (breach.customer for breach in found if breach.customer in ahead)
            schedules = without(frozen, schedules, {next(late, None) or ahead[-1]})
    return schedules
