"""Changes to the routes in force that need no search: removing stops, and the passes that this needs."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence

from milkrun_core.planning.route.build import build_schedule
from milkrun_core.planning.route.commitment import Commitment, FrozenDay
from milkrun_core.planning.route.limits import lateness, overruns, return_buffer
from milkrun_core.planning.route.schedule import Call, Schedule, Schedules
from milkrun_core.planning.travel.roads import NoConnection


def with_schedules(schedules: Schedules, changes: Mapping[str, Schedule | None]) -> Schedules:
    """`schedules` with some replaced or, by None, idle. A schedule that would look the same stays as it is."""
    merged = dict(schedules)
    for name, schedule in changes.items():
        if schedule is None:
            merged.pop(name, None)
        elif not schedule.looks_like(schedules.get(name)):
            merged[name] = schedule
    return merged


def open_calls(commitment: Commitment, schedule: Schedule | None) -> list[Call]:
    """What a schedule does after the frozen past, without the pass that a released stop becomes."""
    calls = list(schedule.calls[len(commitment.committed) :]) if schedule else []
    return calls[1:] if commitment.released and calls and calls[0].passing else calls


def fewest_passes(frozen: FrozenDay, commitment: Commitment, calls: Sequence[Call]) -> Schedule | None:
    """The schedule of `calls`, keeping a pass only where the direct way is missing or makes something later."""

    def trial(tried: Sequence[Call]) -> tuple[float, Schedule | None]:
        try:
            schedule = build_schedule(frozen.setup, frozen.day, commitment, tried)
        except NoConnection:
            return math.inf, None
        home = return_buffer(frozen.setup, schedule) if schedule else None
        return lateness(frozen, commitment, schedule) - min(0.0, home or 0.0), schedule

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
    return build_schedule(frozen.setup, frozen.day, commitment, kept)


def without(frozen: FrozenDay, schedules: Schedules, removed: Collection[str]) -> Schedules:
    """`schedules` less the open stops of some customers. No other stop becomes late by it."""
    changes = {}
    for name, schedule in schedules.items():
        commitment = frozen.commitments[name]
        visits = schedule.visits[len(commitment.committed) :]
        if any(visit.window and visit.id in removed for visit in visits):
            calls = [
                Call(visit.id, passing=visit.place) if visit.id in removed else visit.call for visit in visits
            ]
            changes[name] = fewest_passes(frozen, commitment, calls)
    return with_schedules(schedules, changes)


def shed(frozen: FrozenDay, schedules: Schedules) -> Schedules:
    """`schedules` less the open stops that are late, or that keep a vehicle out past its shift."""
    for name, commitment in frozen.commitments.items():
        while (schedule := schedules.get(name)) and lateness(frozen, commitment, schedule):
            ahead = list(zip(schedule.visits, overruns(frozen, schedule), strict=True))[
                len(commitment.committed) :
            ]
            stops = [(visit.id, late) for visit, late in ahead if visit.window]
            schedules = without(frozen, schedules, {next((who for who, late in stops if late), stops[-1][0])})
    return schedules
