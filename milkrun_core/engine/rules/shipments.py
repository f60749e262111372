"""Goods that are collected at one stop and put down at another."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from milkrun_core.engine.rules.base import Drive, Ints, RoundFeature, RoundRule, over


@dataclass(frozen=True, eq=False, kw_only=True)
class Shipments(RoundRule):
    """`amount` is loaded at the stop `collect`, and put down at the stop `drop` later on the same trip.

    Both stops are served or neither is. Their `demand` is zero, and the first has the prize and the present
    vehicle. Where `collect` is -1 the goods are aboard already, and the drop belongs on the first trip.
    """

    _feature = RoundFeature.SHIPMENTS

    collect: Ints = over("shipment")
    drop: Ints = over("shipment")
    amount: Ints = over("shipment", "dimension")

    @cached_property
    def _ends(self) -> dict[int, tuple[int, int]]:
        """For each end, its shipment and whether goods come aboard there (1) or leave (-1)."""
        ends = {stop: (number, 1) for number, stop in enumerate(self.collect.tolist()) if stop >= 0}
        return ends | {stop: (number, -1) for number, stop in enumerate(self.drop.tolist())}

    def _restricted(self, stops: Ints, nodes: Ints) -> Shipments:
        kept = np.isin(self.drop, stops)
        collect, drop = (np.searchsorted(stops, ends[kept]) for ends in (self.collect, self.drop))
        return Shipments(
            collect=np.where(self.collect[kept] < 0, -1, collect), drop=drop, amount=self.amount[kept]
        )

    def _impose(self, drive: Drive) -> None:
        for number, trip in enumerate(drive.trips()):
            aboard: set[int] = set()
            for at in (at for at in trip if drive.nodes[at] in self._ends):
                shipment, sign = self._ends[drive.nodes[at]]
                drive.gains[at] += sign * self.amount[shipment]
                if sign > 0:
                    aboard.add(shipment)
                elif shipment in aboard:
                    aboard.remove(shipment)
                elif number or self.collect[shipment] >= 0:
                    drive.faults.append(f"puts down shipment {shipment}, which is not aboard")
            if aboard:
                drive.faults.append(f"ends a trip with shipment {min(aboard)} aboard")
