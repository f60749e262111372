"""Places a sheet's windows in the cycle, across midnight too."""

from __future__ import annotations

from dataclasses import dataclass, field

from milkrun_core.files.sheets.numbers import CellError
from milkrun_core.files.sheets.times import Moment
from milkrun_core.model.clock import DAY, SECONDS, Clock, figure

_FACE = Clock("s", 0)


class NeedsCycleStart(CellError):
    """A clock time was met, and the instance does not say when its cycle starts."""


@dataclass
class Cycle:
    """The clock and period that times are read into. It remembers the dates met, to refuse a second day."""

    clock: Clock
    period: float | None = None
    _dates: dict[bool, str] = field(default_factory=dict)

    def time(self, moment: Moment) -> float:
        """The first time in the cycle at which `moment` comes."""
        if not moment.on_clock:
            return moment.value
        if self.clock.start is None:
            cause = f"{_FACE.show(moment.value)} is a clock time, and the instance has no cycle_start"
            raise NeedsCycleStart(cause, 'Add one, such as cycle_start: "06:00"')
        since = moment.value - self.clock.start
        return (since if since >= 0 else since + DAY) / SECONDS[self.clock.unit]

    def opening(self, moment: Moment) -> float:
        """As `time`, for moments that must all lie on one day or one night."""
        time = self.time(moment)
        if moment.date:
            first = self._dates.setdefault(moment.value < (self.clock.start or 0), moment.date)
            if first != moment.date:
                remedy = "Keep one day's rows, with `where` if they are customers"
                raise CellError(f"this is on {moment.date}, and an earlier row on {first}", remedy)
        return time

    def windows(self, opens: Moment | None, closes: Moment | None) -> list[list[float]]:
        """One window; or two, if it is open as the cycle starts and opens again before the cycle ends."""
        day = DAY / SECONDS[self.clock.unit]
        if closes is None:
            start = self.opening(opens) if opens else 0.0
            early = opens is not None and opens.on_clock and opens.value < (self.clock.start or 0)
            end = self.period or day
            return [[0.0, end] if early and start >= end else [start, max(start, end)]]
        if opens is None:
            return [[0.0, self.opening(closes) or (day if closes.on_clock else 0.0)]]
        if opens.on_clock != closes.on_clock:
            remedy = "Write both like 08:30: a bare number counts from the start of the cycle"
            raise CellError("one end of this window is a clock time and the other a bare number", remedy)
        start = self.opening(opens)
        if not opens.on_clock:
            if closes.value < start:
                cause = f"the window closes at {figure(closes.value)}, before it opens at {figure(start)}"
                raise CellError(cause, "Swap them")
            return [[start, closes.value]]
        end = start + self._length(opens, closes) / SECONDS[self.clock.unit]
        if end <= day or start == 0 or start >= day:
            return [[start, end]]
        morning = [0.0, round(end - day, 9)]
        return [morning, [start, end]] if self.period is not None and start < self.period else [morning]

    def _length(self, opens: Moment, closes: Moment) -> float:
        length = closes.value - opens.value
        if opens.date and closes.date and opens.date != closes.date:
            return length + DAY
        if closes.value == 0:
            return DAY - opens.value % DAY
        if length >= 0:
            return length
        # Across midnight, unless the ends would make a shorter window inside the cycle the other way round.
        if (opens.date and closes.date) or (-length < DAY / 2 and self.time(closes) < self.time(opens)):
            close, late = _FACE.show(closes.value), f"{closes.value // 3600 + 24:.0f}"
            cause = f"the window closes at {close}, before it opens at {_FACE.show(opens.value)}"
            raise CellError(cause, f"Swap them, or write {late}{close[2:5]} if it closes the next day")
        return length % DAY


def joined(windows: list[list[float]]) -> list[list[float]]:
    """Windows in order, with those that touch or overlap made one."""
    result: list[list[float]] = []
    for opens, closes in sorted(windows):
        if result and opens <= result[-1][1]:
            result[-1][1] = max(result[-1][1], closes)
        else:
            result.append([opens, closes])
    return result
