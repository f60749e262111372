"""The drivers' breaks."""

from __future__ import annotations

from dataclasses import dataclass

from milkrun_core.engine.rules.base import Drive, Ints, RoundFeature, RoundRule, over
from milkrun_core.engine.timing import BreakTerms


@dataclass(frozen=True, eq=False, kw_only=True)
class Breaks(RoundRule):
    """A vehicle takes its first `count` breaks in order, each on a leg, and a leg may have several.

    A break begins once the service before the leg and any earlier break are over and `opens` has come, and it
    must begin by `closes`. The leg then ends at `max(leave + travel, opens) + duration`. No break is taken
    between two stops of one group. A break is not owed if the vehicle reaches its end node by `opens`, or if
    the earliest that it could leave, releases included, is after `closes`. Routes do not list their breaks:
    the verifier finds the best legs.
    """

    _feature = RoundFeature.BREAKS
    _delays = True

    count: Ints = over("vehicle")
    opens: Ints = over("vehicle", "break")
    closes: Ints = over("vehicle", "break")
    duration: Ints = over("vehicle", "break")

    def _impose(self, drive: Drive) -> None:
        mine = drive.vehicle, slice(self.count[drive.vehicle])
        columns = (values[mine].tolist() for values in (self.opens, self.closes, self.duration))
        drive.course.breaks = list(map(BreakTerms, *columns))
