"""The arithmetic that planning and freezing go by, whichever arithmetic a mission shows."""

from __future__ import annotations

from operator import add, sub
from typing import Any

from milkrun_core.model.values import Corners
from milkrun_core.planning.route.schedule import PLANNED, TYPICAL, Bounds, Schedule
from milkrun_core.planning.route.walk import Driver
from milkrun_core.planning.travel.pace import arrival
from milkrun_core.planning.travel.roads import Leg
from milkrun_core.plugin.arithmetic import Arithmetic
from milkrun_core.plugin.blame import blaming

REMEMBERED = 50_000
"""So many durations are kept, because each event times the same routes again."""


class Envelope(Driver[Bounds]):
    """The OFN corners of the times that `arithmetic` sees, followed by the planned corner.

    Waiting bends the branches of a fuzzy number, so the planned corner cannot be read off the other four.
    Under a budget of slow legs, it is the latest time over all choices of that many legs.
    """

    name = "envelope"

    def __init__(self, arithmetic: Arithmetic[Any], alpha: float, slow_legs: int | None = None) -> None:
        self._arithmetic, self._alpha, self._slow_legs = arithmetic, alpha, slow_legs
        self._clocks = 1 + (slow_legs or 0)
        self._known: dict[Corners, Bounds] = {}
        self.last_timed: dict[str, Schedule] = {}
        """The route of each vehicle whose times were worked out last. The next one mostly begins alike."""

    def number(self, corners: Corners) -> Bounds:
        bounds = self._known.get(corners)
        if bounds is None:
            if len(self._known) >= REMEMBERED:
                self._known.clear()
            bounds = self._known[corners] = self._bounds(corners)
        return bounds

    def _bounds(self, corners: Corners) -> Bounds:
        inner = self._arithmetic
        try:
            a, b, c, d = inner.corners(inner.number(corners))
            return (a, b, c, d) + (float(inner.planned(corners, self._alpha)),) * self._clocks
        except Exception:
            with blaming("arithmetic", inner.name):  # This is an inner loop, so only a failure enters it.
                raise

    def corners(self, number: Bounds) -> Corners:
        return number[0], number[1], number[2], number[3]

    def add(self, a: Bounds, b: Bounds) -> Bounds:
        return tuple(map(add, a, b))

    def subtract(self, a: Bounds, b: Bounds) -> Bounds:
        return tuple(map(sub, a, b))

    def wait(self, arrive: Bounds, moment: float) -> tuple[Bounds, Bounds]:
        start = tuple([time if time > moment else moment for time in arrive])
        return self.subtract(start, arrive), start

    def drive(self, clock: Bounds, leg: Leg) -> Bounds:
        travel = self.number(leg.travel)
        if not leg.paces and not leg.rests and self._slow_legs is None:
            return self.add(clock, travel)

        def end(leave: float, corner: int) -> float:
            return float(
                arrival(leave, travel[corner], leg.paces, leg.rests, lambda by: self.number(by)[corner])
            )

        corners = [end(clock[corner], corner) for corner in range(PLANNED)]
        if self._slow_legs is None:
            return *corners, end(clock[PLANNED], PLANNED)
        before = clocks_of(clock)
        after = [end(before[0], TYPICAL)]
        after += [max(end(before[k], TYPICAL), end(before[k - 1], PLANNED)) for k in range(1, self._clocks)]
        return *corners, after[-1], *after[:-1]


def clocks_of(time: Bounds) -> Bounds:
    """The planned corner with 0, 1, ... slow legs behind the vehicle, up to the whole budget."""
    return *time[PLANNED + 1 :], time[PLANNED]
