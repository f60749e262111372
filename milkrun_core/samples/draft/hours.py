"""Chooses the unit of time, the start of the cycle and the working hours."""

from __future__ import annotations

import math
from dataclasses import dataclass
from statistics import median

from milkrun_core.files.sheets.grid import Row
from milkrun_core.files.sheets.numbers import is_number
from milkrun_core.files.sheets.reader import RowReader
from milkrun_core.files.sheets.windows import Cycle, face
from milkrun_core.model.clock import DAY, SECONDS, Clock
from milkrun_core.samples.draft.columns import Choice

HOUR = 3600
USUAL_START, USUAL_HOURS, USUAL_SERVICE = 8 * HOUR, 10, 300


@dataclass(frozen=True)
class Hours:
    """`first` is when the earliest window opens, in seconds since midnight; None if there are no clock times."""

    unit: str
    first: float | None

    def span(self, seconds: float) -> float:
        """A length of time in the unit."""
        return seconds / SECONDS[self.unit]


def read_hours(choice: Choice, rows: list[Row]) -> Hours:
    """Settles what the sheet's bare numbers mean as times."""
    table, outline = choice.table, choice.outline
    columns = [c for key in ("opens", "closes", "window") for c in choice.columns.get(key, ())]
    plain = RowReader(table, choice.columns, choice.probe.cycle, dict.fromkeys(table.titles, "min"), ".")
    ends = [end for row in rows for _, *pair in plain.hours(row) for end in pair if end]
    bare = [end.value for end in ends if not end.on_clock]
    units: dict[int, str] = {}
    unit = "min"
    if 2 * len(bare) > len(ends):
        stated = next(filter(None, (table.headers[column].time_unit for column in columns)), None)
        found = _unit_of(bare, stated, bool(choice.columns.keys() & {"lat", "coordinates"}))
        if found in ("s", "min"):
            unit = found
            (outline.give if stated else outline.assume)("time_unit", unit, "of the sheet's windows")
        else:
            units |= dict.fromkeys(columns, found)
            meaning = {"h": "hours of the day", "day": "fractions of a day", "hhmm": "hours and minutes"}[
                found
            ]
            outline.assume("customers.units", {}, f"the windows are {meaning}")
    outline.values.setdefault("time_unit", unit)
    units |= _service_unit(choice, Hours(unit, None), timed=bool(units) or 2 * len(bare) <= len(ends))
    if units:
        outline.give("customers.units", {table.label(column): name for column, name in units.items()})
    if "h" in units.values() or (2 * len(bare) > len(ends) and not units.keys() & set(columns)):
        return Hours(unit, None)
    reader = RowReader(table, choice.columns, Cycle(Clock(unit, 0)), units, ".")
    windows = [(a and a.value % DAY, b and b.value) for row in rows for _, a, b in reader.hours(row)]
    return Hours(unit, _first_opening(windows))


def _unit_of(values: list[float], stated: str | None, on_globe: bool) -> str:
    quarters = {0, 15, 30, 45}
    if stated in ("s", "min"):
        return stated
    if stated or (on_globe and max(values) <= 24):
        if max(values) <= 1 and not stated:
            return "day"
        return "hhmm" if {round(value * 100) % 100 for value in values} <= quarters else "h"
    if not on_globe:
        return "min"
    if min(values) > 40_000 and max(values) - min(values) < 40:
        return "day"
    hhmm = max(values) <= 2400 and {value % 100 for value in values} <= quarters | {59}
    if hhmm and min(filter(None, values)) >= 400:
        return "hhmm"
    return "s" if max(values) > 2 * 1440 else "min"


def _service_unit(choice: Choice, hours: Hours, *, timed: bool) -> dict[int, str]:
    if "service" not in choice.columns:
        why = f"{hours.unit} at each stop; the sheet gives none"
        choice.outline.assume("customers.defaults", {"service": hours.span(USUAL_SERVICE)}, why)
        return {}
    [column] = choice.columns["service"]
    cells = [cell for cell in choice.table.cells(column) if is_number(cell)]
    if not cells or choice.table.headers[column].time_unit:
        return {}
    middle = median(abs(choice.table.numbers(column, ".")(cell)) for cell in cells)
    unit = hours.unit
    if timed or unit == "s":
        unit = "s" if middle >= 100 else "day" if 0 < middle < 0.05 else "min"
    choice.set("service", [column], f"its numbers are in {unit}")
    if unit != hours.unit:
        choice.outline.assume("customers.units", {}, f"{choice.names([column])} is in {unit}")
    return {} if unit == hours.unit else {column: unit}


def _first_opening(windows: list[tuple[float | None, float | None]]) -> float:
    """The opening after the longest lull, so that a night's work is one cycle."""
    openings = sorted({a for a, b in windows if a is not None and (a or 0 < (b or 0) < 5 * HOUR)})
    early = [b - 2 * HOUR for a, b in windows if b and not a and b >= 5 * HOUR]
    if not openings:
        return min([USUAL_START, *early])
    lulls = [((opening - openings[index - 1]) % DAY, opening) for index, opening in enumerate(openings)]
    overnight = any(a and b and b < a for a, b in windows)
    lull, first = max(lulls, key=lambda pair: (pair[0], -pair[1]))
    return (
        first
        if overnight or lull > 12 * HOUR > first - DAY and openings[0] < 5 * HOUR
        else min([openings[0], *early])
    )


def start_cycle(choice: Choice, hours: Hours, depot: Row | None, lead: float) -> None:
    """A daily cycle that starts as the depot opens, or else `lead` seconds before the first window."""
    outline = choice.outline
    units = outline.values.get("customers.units", {})
    if hours.first is None:
        if "h" in units.values():
            outline.give("cycle_start", "00:00", "the sheet's hours count from here")
        return
    found = {choice.table.find(label): unit for label, unit in units.items()}
    reader = RowReader(choice.table, choice.columns, choice.probe.cycle, found, ".")
    opens = next((a for _, a, _ in reader.hours(depot) if a and a.on_clock), None) if depot else None
    if opens:
        outline.give("cycle_start", face(opens.value % DAY), "when the depot opens")
    else:
        start = math.floor((hours.first - lead) / HOUR) * HOUR % DAY
        outline.assume("cycle_start", face(start), "when the depot opens")
    outline.give("period", hours.span(DAY), "the round repeats daily")


def end_shift(
    choice: Choice, hours: Hours, closes: list[float], depot: list[float] | None, back: float
) -> None:
    """A shift of the depot's hours, or else one that ends `back` after the last of the `closes`."""
    outline, hour, day = choice.outline, hours.span(HOUR), hours.span(DAY)
    start = outline.values.get("cycle_start")
    latest = max(closes, default=(USUAL_HOURS - 1) * hour)
    end = depot[1] if depot else math.ceil(max(latest + back, 2 * back) / hour) * hour
    if start is None:
        (outline.give if depot else outline.assume)(
            "period", end, "the working day; times count from its start"
        )
        if depot and depot[0]:
            outline.give("vehicles.shift", depot, "the depot's hours")
        return
    outline.values.setdefault("period", round(day))
    clock = Clock(hours.unit, Clock().duration(start))
    shift = [clock.show(depot[0] if depot else 0), clock.show(min(end, day)).replace("00:00+1d", "24:00")]
    if depot:
        outline.give("vehicles.shift", shift, "the depot's hours")
    else:
        outline.assume("vehicles.shift", shift, "long enough for every window")
