"""The route recurrence (9), (10), carried out in any arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from milkrun_core.model.values import Corners
from milkrun_core.planning.route.schedule import Five, N, Times, Visit
from milkrun_core.planning.travel.roads import Leg
from milkrun_core.plugin.arithmetic import Arithmetic
from milkrun_core.plugin.blame import blaming


def crisp(arithmetic: Arithmetic[N], value: float) -> N:
    """A certain value, in the arithmetic."""
    return arithmetic.number((value, value, value, value))


def advance(arithmetic: Arithmetic[N], clock: N, visit: Visit, offset: float = 0.0) -> Times[N]:
    """The times of a visit, for a vehicle that left the previous place at `clock`."""
    arrive = arithmetic.add(clock, arithmetic.number(visit.leg.travel))
    wait, start = arithmetic.wait(arrive, visit.not_before + offset)
    done = arithmetic.add(start, arithmetic.number(visit.service))
    if visit.done_by is not None:
        arrive, start, done = (
            _at_most(arithmetic, time, visit.done_by + offset) for time in (arrive, start, done)
        )
        wait = arithmetic.subtract(start, arrive)
    if visit.left_at is not None:
        done = crisp(arithmetic, visit.left_at + offset)
    leave = done if visit.held is None else arithmetic.add(done, arithmetic.number(visit.held))
    return Times(arrive, wait, start, done, leave)


def walk(
    arithmetic: Arithmetic[N], depart: N, visits: Sequence[Visit], home: Leg | None, offset: float = 0.0
) -> tuple[list[Times[N]], N]:
    """The times of each visit and of the return. `offset` shifts the windows to a later cycle (23)."""
    times, clock = [], depart
    for visit in visits:
        times.append(advance(arithmetic, clock, visit, offset))
        clock = times[-1].leave
    return times, clock if home is None else arithmetic.add(clock, arithmetic.number(home.travel))


def _at_most(arithmetic: Arithmetic[N], time: N, limit: float) -> N:
    a, b, c, d = arithmetic.corners(time)
    return time if d <= limit else arithmetic.number((min(a, limit), min(b, limit), min(c, limit), limit))


class Envelope(Arithmetic[Five]):
    """The OFN corners of the times that `arithmetic` sees, and the corner planned for as a fifth value.

    Waiting bends the branches, so the fifth cannot be read off the other four.
    """

    name = "envelope"

    def __init__(self, arithmetic: Arithmetic[Any], alpha: float) -> None:
        self._arithmetic, self._alpha = arithmetic, alpha

    def number(self, corners: Corners) -> Five:
        inner = self._arithmetic
        try:
            a, b, c, d = inner.corners(inner.number(corners))
            return a, b, c, d, float(inner.planned(corners, self._alpha))
        except Exception:
            with blaming("arithmetic", inner.name):  # entered only on failure: this is the lift's inner loop
                raise

    def corners(self, number: Five) -> Corners:
        return number[:4]

    def add(self, a: Five, b: Five) -> Five:
        return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3], a[4] + b[4]

    def subtract(self, a: Five, b: Five) -> Five:
        return a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3], a[4] - b[4]

    def wait(self, arrive: Five, moment: float) -> tuple[Five, Five]:
        a, b, c, d, e = arrive
        start = max(a, moment), max(b, moment), max(c, moment), max(d, moment), max(e, moment)
        return self.subtract(start, arrive), start
