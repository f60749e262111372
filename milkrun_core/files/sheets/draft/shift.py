"""Chooses when the cycle starts, and the working hours."""

from __future__ import annotations

import math
from collections.abc import Sequence

from milkrun_core.files.sheets.cells.scales import HOUR
from milkrun_core.files.sheets.cells.times import face
from milkrun_core.files.sheets.draft.keys import DraftKeys
from milkrun_core.files.sheets.draft.orders.hours import SheetHours, Span
from milkrun_core.model.clock import DAY, clock_seconds
from milkrun_core.model.instance import Instance

USUAL_HOURS, LONGEST_LEAD = 10, 6 * HOUR
DAWN = 4 * HOUR
"""A shift that starts before this belongs to the night."""


def start_cycle(keys: DraftKeys, hours: SheetHours, lead: float, shifts: Sequence[Span]) -> None:
    """Start a daily cycle as the depot opens, or else `lead` seconds before the first window."""
    keys.assumed.pop("cycle_start", None)
    if hours.depot is not None:
        keys.give("cycle_start", face(hours.depot), "when the depot opens")
    elif hours.first is not None:
        start: float = math.floor((hours.first - min(lead, LONGEST_LEAD)) / HOUR) * HOUR % DAY
        keys.assume("cycle_start", face(_between_shifts(start, shifts)), "when the depot opens")
        _ask_about_the_night(keys, shifts)
    elif hours.from_midnight:
        keys.give("cycle_start", "00:00", "the sheet's times count from here")
    if "cycle_start" in keys.values:
        start = clock_seconds(str(keys.values["cycle_start"]))
        ends = [(first - start) % DAY + length for first, length in _lengths(shifts)]
        longest = max([DAY, *ends]) if hours.depot is None else DAY
        keys.give("period", hours.span(longest), "the round repeats daily")


def _ask_about_the_night(keys: DraftKeys, shifts: Sequence[Span]) -> None:
    """Ask where shifts by day and by night leave it open which of them comes first."""
    start = clock_seconds(str(keys.values["cycle_start"]))
    if later := [first for first, _ in _lengths(shifts) if DAWN <= first < start]:
        question = f"Is the shift from {face(min(later))} on the day after the round begins? It is read so."
        keys.ask(
            "first shift", f"{question} If the round begins with it, correct `cycle_start` and `period`."
        )


def _lengths(shifts: Sequence[Span]) -> list[tuple[float, float]]:
    return [
        (first, (last - first) % DAY or DAY)
        for first, last in shifts
        if first is not None and last is not None
    ]


def _between_shifts(start: float, shifts: Sequence[Span]) -> float:
    """Move a time back to the start of any shift that it would cut in two."""
    for _ in shifts:
        cut = [first for first, length in _lengths(shifts) if 0 < (start - first) % DAY < length]
        start = next(iter(cut), start)
    return start


def end_shift(keys: DraftKeys, instance: Instance, depot: Sequence[float] | None, longest: float) -> None:
    """Set the shift to the `depot`'s hours, or else to a day that meets every window.

    `longest` is the time of the longest drive from the depot.
    """
    hour = instance.clock.duration("1:00")
    back = longest + max((each.service[-1] for each in instance.customers), default=0)
    doors = [door for each in instance.customers for door in (each, each.to) if door]
    windows = [instance.windows_of(door) for door in doors] or [((0, instance.period),)]
    windows += [((each.release, each.release + back),) for each in instance.customers if each.release]
    back += 2 * longest * (len(doors) > len(instance.customers))
    known = keys.assume if depot is None else keys.give

    def whole_hours(time: float) -> float:
        return math.ceil(max(time + back, 2 * back, hour) / hour) * hour

    if "cycle_start" not in keys.values:
        ends = [closes if closes < instance.period else opens for *_, (opens, closes) in windows]
        end = depot[1] if depot else whole_hours(max(ends) or (USUAL_HOURS - 1) * hour)
        known("period", end, "the working day; times count from its start")
        if depot and depot[0]:
            keys.give("vehicles.shift", depot, "the depot's hours")
        return
    if depot:
        start, end = depot
    else:
        start = max(0, math.floor((min(each[0][0] for each in windows) - longest) / hour) * hour)
        needed = whole_hours(max(min(closes, opens + 2 * hour) for (opens, closes), *_ in windows))
        useful = whole_hours(max(each[-1][1] for each in windows))
        end = min(useful, max(needed, start + USUAL_HOURS * hour))
    shift = [instance.clock.show(time) for time in (start, min(end, instance.period))]
    shift[1] = shift[1].replace("00:00+1d", "24:00")
    known("vehicles.shift", shift, "the depot's hours" if depot else "long enough to meet every window")
