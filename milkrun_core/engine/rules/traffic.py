"""Travel that is slower at some times of day, and a budget of slow legs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from milkrun_core.engine.rules.base import NO_LIMIT, Drive, Ints, RoundFeature, RoundRule, Ticks, over
from milkrun_core.engine.timing import Pace


@dataclass(frozen=True, eq=False, kw_only=True)
class Traffic(RoundRule):
    """From each of `begins` until the next, driving takes `factor` times as long; before the first, 1.

    A leg's driving is its duration less the service at its first node. A leg that crosses a step changes
    pace there, and stands still during a break. Times may thus fall between ticks: the verifier does not
    round them, and a solver that rounds them up is safe. Unused steps begin at `NO_LIMIT`.
    """

    _feature = RoundFeature.TRAFFIC
    _delays = True

    begins: Ints = over("profile", "step")
    factor: NDArray[np.float64] = over("profile", "step")
    usual: NDArray[np.float64] = over("profile", "step")
    """Under `SlowLegs`, the factor for a leg that is not slow."""

    def _impose(self, drive: Drive) -> None:
        paces = map(
            Pace, *(values[drive.profile].tolist() for values in (self.begins, self.factor, self.usual))
        )
        drive.course.paces = [pace for pace in paces if pace.begins < NO_LIMIT]


@dataclass(frozen=True, eq=False, kw_only=True)
class SlowLegs(RoundRule):
    """A route must work when any `count` of its legs take their duration, and the others take `usual`.

    So a route has `count + 1` clocks: clock k is the latest time with k slow legs behind it (Munari et al.
    2019). The last clock decides windows, breaks, lateness and the duration, and all wait for its window.
    """

    _feature = RoundFeature.SLOW_LEGS
    _delays = True

    count: int
    usual: Ticks = over("profile", "node", "node")
    """The durations at the typical pace, with the same services folded in."""
    lead: Ints = over("vehicle", "clock")
    """How long before `ready` each clock starts. It is zero unless the vehicle is `out`."""

    def _impose(self, drive: Drive) -> None:
        durations = self.usual[drive.profile, drive.nodes[:-1], drive.nodes[1:]].tolist()
        for step, duration in zip(drive.course.steps, durations, strict=True):
            step.usual = max(0, duration - step.service)
        drive.course.leads = self.lead[drive.vehicle].tolist()
