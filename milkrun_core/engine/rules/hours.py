"""The duration of a route: its limit, its price, and the price of the longest."""

from __future__ import annotations

from dataclasses import dataclass

from milkrun_core.engine.rules.base import NO_LIMIT, Drive, Ints, RoundFeature, RoundRule, over


@dataclass(frozen=True, eq=False, kw_only=True)
class Hours(RoundRule):
    """A route's duration is `spent` plus the time from its departure to its arrival at the end node.

    A vehicle that is not `out` may leave at any time from `ready` on. It leaves when its own cost, of time
    and of lateness, is least, and among such times when its duration is shortest.
    """

    spent: Ints = over("vehicle")
    max_duration: Ints = over("vehicle")
    time_cost: Ints = over("vehicle")
    """The cost of each tick of the duration."""
    balance: int = 0
    """The cost of each tick of the longest duration, which is never taken as less than `longest`."""
    longest: int = 0

    def _features(self) -> set[RoundFeature]:
        needs = {
            RoundFeature.MAX_DURATION: (self.max_duration < NO_LIMIT).any(),
            RoundFeature.TIME_COSTS: self.time_cost.any(),
            RoundFeature.BALANCE: self.balance,
        }
        return {feature for feature, needed in needs.items() if needed}

    def _impose(self, drive: Drive) -> None:
        course, vehicle = drive.course, drive.vehicle
        course.spent, course.time_cost = int(self.spent[vehicle]), int(self.time_cost[vehicle])
        course.shortest = self.balance > 0
        if self.max_duration[vehicle] < NO_LIMIT:
            course.max_duration = int(self.max_duration[vehicle])
        if not drive.out:
            course.latest = course.steps[-1].due
