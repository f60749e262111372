"""The price of serving a stop late, and of not serving it."""

from __future__ import annotations

from dataclasses import dataclass

from milkrun_core.engine.rules.base import Drive, Ints, RoundFeature, RoundRule, over


@dataclass(frozen=True, eq=False, kw_only=True)
class Lateness(RoundRule):
    """Each tick by which a service starts later than `after` costs `rate`. The stop's `closes` still holds.

    A stop that directly follows another of its group is not charged again.
    """

    _feature = RoundFeature.LATE_COSTS

    after: Ints = over("stop")
    rate: Ints = over("stop")

    def _impose(self, drive: Drive) -> None:
        for at, stop in drive.stops():
            if self.rate[stop] and not drive.continues[at - 1]:
                step = drive.course.steps[at - 1]
                step.late_after, step.late_cost = int(self.after[stop]), int(self.rate[stop])


@dataclass(frozen=True, eq=False, kw_only=True)
class Skipping(RoundRule):
    """Each stop that is left out adds its `cost`. Such a stop usually has no prize."""

    _feature = RoundFeature.SKIP_COSTS
    _only_prices = True

    cost: Ints = over("stop")
