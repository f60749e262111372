"""Places a sheet's times in the cycle."""

from __future__ import annotations

from dataclasses import dataclass, field

from milkrun_core.files.sheets.cells.dates import same_day
from milkrun_core.files.sheets.cells.numbers import CellError
from milkrun_core.files.sheets.cells.times import Moment, face
from milkrun_core.model.clock import DAY, SECONDS, Clock, figure


class NeedsCycleStart(CellError):
    """A clock time was met, and the instance does not say when its cycle starts."""


@dataclass
class Cycle:
    """Reads times by a clock. It remembers the dates that it meets, to refuse a second day."""

    clock: Clock
    _dates: dict[bool, str] = field(default_factory=dict)

    def written(self, moment: Moment) -> str | float:
        """Return a moment as an instance would give it. All such moments must lie on one day or one night."""
        if not moment.on_clock:
            return moment.value
        if self.clock.start is None:
            cause = f"{face(moment.value)} is a clock time, and the instance has no cycle_start"
            raise NeedsCycleStart(cause, 'Add one, such as cycle_start: "06:00"')
        if moment.date:
            first = self._dates.setdefault(moment.value < self.clock.start, moment.date)
            if not same_day(first, moment.date):
                remedy = "Keep one day's rows; for customers, `where` can pick them"
                raise CellError(f"this is on {moment.date}, and an earlier row on {first}", remedy)
        return face(moment.value)

    def windows(self, opens: Moment | None, closes: Moment | None) -> list[list[float]]:
        """Return the parts of the cycle between two moments. A missing end is that of the cycle."""
        given = opens or closes
        if given is None:
            return []
        first = self.written(given)
        if opens and closes and opens.on_clock != closes.on_clock:
            remedy = "Write both like 08:30: a bare number counts from the start of the cycle"
            raise CellError("one end of this window is a clock time and the other a bare number", remedy)
        end = min(self.clock.period, 366 * DAY / SECONDS[self.clock.unit])
        if not isinstance(first, str):
            start = opens.value if opens else 0.0
            if closes and closes.value < start:
                cause = f"the window closes at {figure(closes.value)}, before it opens at {figure(start)}"
                raise CellError(cause, "Swap them")
            return [[start, closes.value if closes else max(start, end)]]
        if not closes:
            if self.clock.moment(first) < end < DAY / SECONDS[self.clock.unit]:
                return [[self.clock.moment(first), end]]
            last = "24:00" if given.value < DAY else face(given.value + DAY)
        elif not opens:
            first, last = face(self.clock.start or 0), first
        else:
            last = "24:00" if closes.value == DAY else face(closes.value)
            if opens.date and closes.date and closes.value:
                if not same_day(opens.date, closes.date):
                    last += "+1d"
                elif closes.value < opens.value:
                    raise _reversed(first, last)
        try:
            return [list(part) for part in self.clock.windows(first, last)]
        except ValueError:
            raise _reversed(first, last) from None


def _reversed(opens: str, closes: str) -> CellError:
    remedy = f"Swap them, or write {closes}+1d if it closes on the next day"
    return CellError(f"the window closes at {closes}, before it opens at {opens}", remedy)


def joined(windows: list[list[float]]) -> list[list[float]]:
    """Sort windows, and make one of those that touch or overlap."""
    result: list[list[float]] = []
    for opens, closes in sorted(windows):
        if result and opens <= result[-1][1]:
            result[-1][1] = max(result[-1][1], closes)
        else:
            result.append([opens, closes])
    return result
