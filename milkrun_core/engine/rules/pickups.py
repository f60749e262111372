"""Goods that are collected, and taken to where the trip ends."""

from __future__ import annotations

from dataclasses import dataclass

from milkrun_core.engine.rules.base import Drive, Ints, RoundFeature, RoundRule, over


@dataclass(frozen=True, eq=False, kw_only=True)
class Pickups(RoundRule):
    """A stop unloads its demand and then loads `amount`. The load must be within `room` on every leg."""

    _feature = RoundFeature.PICKUPS

    amount: Ints = over("stop", "dimension")

    def _impose(self, drive: Drive) -> None:
        at = [at for trip in drive.trips() for at in trip]
        amounts = self.amount[[drive.nodes[position] for position in at]]
        drive.gains[at] += amounts
        drive.collects[at] = amounts.any(axis=1)
