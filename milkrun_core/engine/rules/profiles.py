"""Vehicles that travel on different roads, or at different prices."""

from __future__ import annotations

from dataclasses import dataclass

from milkrun_core.engine.rules.base import Drive, Ints, RoundFeature, RoundRule, Ticks, over


@dataclass(frozen=True, eq=False, kw_only=True)
class Profiles(RoundRule):
    """Each vehicle has the matrices of its profile. The problem's own matrices are those of profile 0.

    An arc that only some profiles lack is not `forbidden`, but there its duration is beyond every deadline.
    """

    _feature = RoundFeature.PROFILES
    _delays = True

    of: Ints = over("vehicle")
    cost: Ticks = over("profile", "node", "node")
    duration: Ticks = over("profile", "node", "node")


@dataclass(frozen=True, eq=False, kw_only=True)
class Rates(RoundRule):
    """The cost of a vehicle's arcs is multiplied by its rate."""

    _feature = RoundFeature.DISTANCE_RATES
    _only_prices = True

    distance: Ints = over("vehicle")

    def _impose(self, drive: Drive) -> None:
        drive.cost *= int(self.distance[drive.vehicle])
