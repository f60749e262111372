"""The rules that a schedule must keep, judged on the original values: windows, shift, capacity, goods."""

from __future__ import annotations

from collections.abc import Iterator

from milkrun_core.planning.route.commitment import Commitment, FrozenDay
from milkrun_core.planning.route.schedule import PLANNED, Load, Schedule, Schedules, cargo_of, exceeds, total
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.travel.roads import NoConnection


def _spare(due: float, limit: float) -> float:
    return limit - due if exceeds(due, limit) else max(0.0, limit - due)


def buffers(setup: Setup, schedule: Schedule) -> list[float | None]:
    """Each stop's time to spare in the planned corner (20): below zero if late, None for a pass."""
    finish = setup.instance.window_rule == "finish"
    return [
        _spare((times.done if finish else times.start)[PLANNED], visit.window[1]) if visit.window else None
        for visit, times in zip(schedule.visits, schedule.times, strict=True)
    ]


def return_buffer(setup: Setup, schedule: Schedule) -> float | None:
    """The return's time to spare against the end of the shift (18); None after a breakdown."""
    return None if schedule.home is None else _spare(schedule.back[PLANNED], setup.shift(schedule.vehicle)[1])


def overload(setup: Setup, schedule: Schedule) -> Load | None:
    """The schedule's load, if it is over capacity (12). Goods already delivered count."""
    capacity = setup.fleet[schedule.vehicle].capacity or ()
    load = total([visit.quantity for visit in schedule.visits], len(capacity))
    return load if any(map(exceeds, load, capacity)) else None


def overruns(frozen: FrozenDay, schedule: Schedule) -> list[float]:
    """How late each stop is, or 0 if it is on time or no later than in the plan in force."""
    overdue = frozen.day.overdue
    return [
        -spare
        if spare and visit.window and exceeds(-spare, overdue.get((visit.id, visit.window), 0.0))
        else 0.0
        for visit, spare in zip(schedule.visits, buffers(frozen.setup, schedule), strict=True)
    ]


def deadline(frozen: FrozenDay, vehicle: str) -> float:
    """When a vehicle must be back: at the end of its shift, or as late as the plan in force has it."""
    return frozen.setup.shift(vehicle)[1] + frozen.day.overtime.get(vehicle, 0.0)


def lateness(frozen: FrozenDay, commitment: Commitment, schedule: Schedule | None) -> float:
    """The lateness that new routes must avoid.

    It leaves out that of a committed stop, of a direct return, and what the plan in force already had.
    """
    if schedule is None or commitment.finished:
        return 0.0
    setup = frozen.setup
    late = sum(overruns(frozen, schedule)[len(commitment.committed) :])
    if (return_buffer(setup, schedule) or 0.0) < 0 and any(
        visit.window for visit in schedule.visits[len(commitment.committed) :]
    ):
        late -= min(
            0.0,
            _spare(
                schedule.back[PLANNED],
                max(deadline(frozen, commitment.vehicle), _direct_return(frozen, commitment)),
            ),
        )
    return late


def _direct_return(frozen: FrozenDay, commitment: Commitment) -> float:
    try:
        [leg] = frozen.day.roads.legs([commitment.place, frozen.setup.end])
    except NoConnection:
        return 0.0
    return 0.0 if commitment.depart is None else commitment.ready + frozen.setup.planned(leg.travel)


def works(frozen: FrozenDay, commitment: Commitment, schedule: Schedule | None) -> bool:
    """Whether what is still open of a schedule is on time and within capacity."""
    return schedule is None or not (
        lateness(frozen, commitment, schedule) or overload(frozen.setup, schedule)
    )


def misplaced_goods(frozen: FrozenDay, schedules: Schedules) -> Iterator[str]:
    """With dedicated goods, each way in which `schedules` trade or add to what is already loaded."""
    loaded = {
        name: commitment.cargo
        for name, commitment in frozen.commitments.items()
        if commitment.cargo is not None
    }
    if not loaded:
        return
    wanted = {visit.id for schedule in schedules.values() for visit in schedule.visits if visit.window}
    for name, aboard in loaded.items():
        brings, brought = cargo_of(schedules.get(name)), cargo_of(frozen.day.schedules.get(name))
        for who, quantity in brings.items():
            if who not in aboard:
                yield f"the goods for {who} are not on {name}"
            elif any(map(exceeds, quantity, aboard[who])):
                yield f"{name} did not load that much for {who}"
        for who in brought:
            if who not in brings and who in wanted and who not in frozen.day.unserved:
                yield f"the goods for {who} are on {name}"


def room_left(setup: Setup, vehicle: str, loads: list[Load]) -> Load:
    """A vehicle's capacity less some loads; empty where it has no limit."""
    capacity = setup.fleet[vehicle].capacity or ()
    return tuple(limit - used for limit, used in zip(capacity, total(loads, len(capacity)), strict=True))
