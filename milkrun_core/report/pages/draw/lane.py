"""One vehicle's cycle as the shape of a ribbon: time runs across, and the stops run down."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from milkrun_core.model.mission import Stop
from milkrun_core.model.values import Corners
from milkrun_core.report.pages.draw.pens import Pen
from milkrun_core.report.view.model import Load, TakenBreak

Kind = Literal["road", "wait", "layover", "break", "service", "reload"]


@dataclass(frozen=True)
class Lane:
    """A lane is one vehicle's row of the schedule. `notes` are written beside the stops that they name."""

    vehicle: str
    pen: Pen
    depart: Corners
    stops: Sequence[Stop]
    back: Corners
    layover: Corners
    buffer: float | None = None
    late: bool = False
    broken_down: bool = False
    title: str = ""
    notes: Mapping[str, str] = field(default_factory=dict)
    frozen: int = 0
    """How many of its legs are committed."""
    pauses: Sequence[TakenBreak] = ()
    loads: Sequence[Load] = ()
    """The goods aboard on each leg. They are drawn against `capacity`, if it has a limit."""
    capacity: Load | None = None
    open: bool = False
    returned: float | None = None

    @property
    def ready(self) -> Corners:
        """Return when the layover ends. One that was found by subtraction ends at a crisp time."""
        rising = self.layover[0] < self.layover[3]
        ends = (
            [self.back[3] + self.layover[0]] * 4
            if rising
            else map(sum, zip(self.back, self.layover, strict=True))
        )
        a, b, c, d = map(max, self.back, ends)
        return a, b, c, d


@dataclass(frozen=True)
class Piece:
    """A stretch of ribbon, from one fuzzy time at the height `top` to another at `bottom`."""

    kind: Kind
    top: float
    begins: Corners
    bottom: float
    ends: Corners
    frozen: bool


@dataclass(frozen=True)
class LaneRow:
    """The strip of the lane that belongs to a stop, to a break, or to the return (`stop` is None)."""

    stop: Stop | TakenBreak | None
    top: float
    middle: float
    bottom: float


def lay_out(lane: Lane, top: float, step: float) -> tuple[list[Piece], list[LaneRow]]:
    """Return the ribbon of a lane that leaves at the height `top`, with `step` for each stop."""
    pieces: list[Piece] = []
    lines: list[LaneRow] = []
    y, time, leg = top, lane.depart, 0

    def go(kind: Kind, bottom: float, ends: Corners) -> None:
        nonlocal y, time
        pieces.append(Piece(kind, y, time, bottom, ends, leg < lane.frozen))
        y, time = bottom, ends

    def rest() -> None:
        for pause in (pause for pause in lane.pauses if pause.leg == leg):
            above, height = y, step if lines else max(step, 22)
            band, (a, b, c, d) = min(height * 0.45, 13), (corner + pause.duration for corner in pause.start)
            go("road", above + height - band, pause.start)
            go("break", above + height, (a, b, c, d))
            lines.append(LaneRow(pause, above, y - band / 2, y))

    for stop in lane.stops:
        rest()
        above, height = y, step if lines else max(step, 22)
        band = min(height * 0.45, 13)
        opens = above + height - band
        if max(abs(s - a) for a, s in zip(stop.arrive, stop.start, strict=True)) > 1e-9:
            go("road", above + (opens - above) * 0.58, stop.arrive)
            go("wait", opens, stop.start)
        else:
            go("road", opens, stop.start)
        activity: Kind = "reload" if stop.reload else "service"
        go("road" if stop.passing else activity, above + height, stop.leave)
        lines.append(LaneRow(stop, above, opens + band / 2, y))
        leg += 1
    rest()
    above = y
    if lane.broken_down:
        return pieces, [*lines, LaneRow(None, above, above + 12, above + 18)]
    go("road", y + max(step * 0.6, 13), lane.back)
    middle = y
    go("layover", y + max(step * 0.55, 8), lane.ready)
    return pieces, [*lines, LaneRow(None, above, middle, y)]
