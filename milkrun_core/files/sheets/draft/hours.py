"""Works out what a sheet's times mean."""

from __future__ import annotations

from dataclasses import dataclass
from statistics import median

from milkrun_core.files.sheets.customers.reader import RowReader
from milkrun_core.files.sheets.draft.columns import Choice
from milkrun_core.files.sheets.grid import Row
from milkrun_core.files.sheets.numbers import is_number
from milkrun_core.model.clock import DAY, SECONDS

HOUR = 3600
USUAL_START, USUAL_SERVICE = 8 * HOUR, 300
_MEANINGS = {"h": "hours of the day", "day": "fractions of a day", "hhmm": "hours and minutes"}


@dataclass(frozen=True)
class Hours:
    """The instance's unit, and what the sheet shows of the time of day, in seconds since midnight."""

    unit: str
    first: float | None = None
    """When the earliest window opens; None if the windows are bare times of the cycle."""
    depot: float | None = None
    """When the depot opens."""
    from_midnight: bool = False
    """Whether bare times count from midnight."""

    def span(self, seconds: float) -> float:
        """A length of time in the unit."""
        return seconds / SECONDS[self.unit]


def read_hours(choice: Choice, rows: list[Row], depot: Row | None) -> Hours:
    """Settles what the sheet's bare numbers mean as times."""
    table, outline = choice.table, choice.outline
    columns = [c for key in ("opens", "closes", "window") for c in choice.columns.get(key, ())]
    plain = RowReader(table, choice.columns, choice.probe.cycle, dict.fromkeys(table.titles, "min"), ".")
    ends = [end for row in rows for _, *pair in plain.hours(row) for end in pair if end]
    bare = [end.value for end in ends if not end.on_clock]
    stated = next(filter(None, (table.headers[column].time_unit for column in columns)), None)
    on_globe = bool(choice.columns.keys() & {"lat", "coordinates"})
    found = _unit_of(bare, stated, on_globe) if 2 * len(bare) > len(ends) else None
    unit = "s" if found == "s" else "min"
    units = dict.fromkeys(columns, found) if found in _MEANINGS else {}
    outline.give("time_unit", unit)
    if found in _MEANINGS:
        outline.assume("customers.units", {}, f"the windows are {_MEANINGS[found]}")
    elif found and not stated:
        outline.assume("time_unit", unit, "of the sheet's windows")
    units |= _service_unit(choice, Hours(unit), settled=found == "min")
    if units:
        outline.give("customers.units", {table.label(column): name for column, name in units.items()})
    if found in SECONDS:
        day = DAY / SECONDS[found]
        return Hours(
            unit, from_midnight=found == "h" or (on_globe and day / 6 <= min(bare) <= max(bare) <= day)
        )
    reader = RowReader(table, choice.columns, choice.probe.cycle, units, ".")
    windows = [(a and a.value % DAY, b and b.value) for row in rows for _, a, b in reader.hours(row)]
    opens = [a.value % DAY for _, a, _ in (reader.hours(depot) if depot else ()) if a and a.on_clock]
    return Hours(unit, _first_opening(windows), min(opens, default=None))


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


def _service_unit(choice: Choice, hours: Hours, *, settled: bool) -> dict[int, str]:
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
    if not settled:
        unit = "s" if middle >= 100 else "day" if 0 < middle < 0.05 else "min"
    choice.assign("service", [column], f"its numbers are in {unit}")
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
    by_night = overnight or (lull > 12 * HOUR and openings[0] < min(first, 5 * HOUR))
    return first if by_night else min([openings[0], *early])
