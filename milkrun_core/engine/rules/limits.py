"""Limits on a route's length, on its driving time and on its number of stops."""

from __future__ import annotations

from dataclasses import dataclass

from milkrun_core.engine.rules.base import NO_LIMIT, Drive, Ints, RoundFeature, RoundRule, Ticks, over


@dataclass(frozen=True, eq=False, kw_only=True)
class Limits(RoundRule):
    """What each vehicle has left of each limit, or `NO_LIMIT`."""

    max_length: Ints = over("vehicle")
    length: Ticks | None = over("profile", "node", "node")
    """The length of each arc. It is None where no vehicle has a `max_length`."""
    max_driving: Ints = over("vehicle")
    """The limit on the sum of the legs' durations, without their services and before any traffic."""
    max_stops: Ints = over("vehicle")
    """Reloads do not count, and neither does a stop that directly follows another of its group."""

    def _features(self) -> set[RoundFeature]:
        limits = {
            RoundFeature.MAX_LENGTH: self.max_length,
            RoundFeature.MAX_DRIVING: self.max_driving,
            RoundFeature.MAX_STOPS: self.max_stops,
        }
        return {feature for feature, values in limits.items() if (values < NO_LIMIT).any()}

    def _impose(self, drive: Drive) -> None:
        arcs = drive.profile, drive.nodes[:-1], drive.nodes[1:]
        used = {
            "max_length": 0 if self.length is None else sum(self.length[arcs].tolist()),
            "max_driving": sum(step.travel for step in drive.course.steps),
            "max_stops": len(drive.nodes) - len(drive.bounds) - sum(drive.continues),
        }
        for name, amount in used.items():
            if amount > (limit := getattr(self, name)[drive.vehicle]):
                drive.faults.append(f"comes to {amount}, over its {name} of {limit}")
