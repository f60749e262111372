"""A first trip whose load is fixed, because loading has begun or because the vehicle starts at parking."""

from __future__ import annotations

from dataclasses import dataclass

from milkrun_core.engine.rules.base import Drive, Flags, Ints, RoundFeature, RoundRule, over


@dataclass(frozen=True, eq=False, kw_only=True)
class Loaded(RoundRule):
    """A vehicle that is `fixed` starts with `aboard`, whatever its first trip delivers.

    Under this rule `room` is the vehicle's whole capacity.
    """

    _feature = RoundFeature.LOADED

    fixed: Flags = over("vehicle")
    aboard: Ints = over("vehicle", "dimension")
    """Everything on the vehicle at its start node: goods to deliver, pickups and shipments."""
    stock: Ints = over("vehicle", "dimension")
    """The part of `aboard` from which the first trip can meet demands."""
    first: Flags = over("vehicle", "stop")
    """The stops that a fixed first trip may serve."""
    later: Flags = over("stop")
    """The stops that any other trip may serve. The goods of the rest are on a fixed first trip."""

    def _impose(self, drive: Drive) -> None:
        vehicle, end = drive.vehicle, drive.bounds[1] if self.fixed[drive.vehicle] else 0
        if not all(self.first[vehicle, stop] if at < end else self.later[stop] for at, stop in drive.stops()):
            drive.faults.append("serves a stop on a trip that does not have its goods")
        if self.fixed[vehicle]:
            drive.aboard = self.aboard[vehicle]
            if (drive.delivers[:end].sum(axis=0) > self.stock[vehicle]).any():
                drive.faults.append("delivers more on its first trip than it has loaded")
