"""The mission's clock: when an event is decided, and the warnings about times that look mistyped."""

from __future__ import annotations

from milkrun_core.model.clock import DAY, SECONDS, figure
from milkrun_core.model.errors import InputError
from milkrun_core.planning.day.state import MissionState
from milkrun_core.planning.route.schedule import LATEST


def check_order(state: MissionState, at: float, place: str, *, fact: bool = False) -> None:
    """Refuse a moment before the mission's clock. A fact of the current cycle may be reported late."""
    clock, period = state.setup.clock, state.setup.instance.period

    def when(moment: float) -> str:
        return f"{figure(moment)} ({clock.show(moment % period)} in cycle {int(moment // period) + 1})"

    if at < state.clock and not (fact and at // period + 1 == state.cycle):
        cause = f"{when(at)} is earlier than the last event decided, at {when(state.clock)}"
        remedy = "Give that time or a later one, or take the last decision back with `milkrun undo`"
        raise InputError(cause, place=place, remedy=remedy)


def after_hours(state: MissionState) -> bool:
    """Whether the cycle has routes, and every one of them is surely over."""
    schedules = state.current.schedules.values()
    return bool(schedules) and all(schedule.back[LATEST] < state.now for schedule in schedules)


def slip(state: MissionState) -> str | None:
    """How the time of an event was read, if it lies past midnight in a cycle that began the day before."""
    clock = state.setup.clock
    if clock.start is None or not DAY <= clock.start + state.now * SECONDS[clock.unit] < DAY + clock.start:
        return None
    typed, start = clock.show(state.now).removesuffix("+1d"), clock.show(0)
    return (
        f"{typed} is before cycle_start, {start}, so it was read as {typed} on the next day, at the end of "
        f'cycle {state.cycle}. For a late start, or anything known before the day begins, write at: "{start}"'
    )
