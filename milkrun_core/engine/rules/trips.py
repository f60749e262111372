"""Several trips in one route, with a reload between each two, and routes that end at parking."""

from __future__ import annotations

from dataclasses import dataclass

from milkrun_core.engine.rules.base import Drive, Flags, Ints, RoundFeature, RoundRule, over


@dataclass(frozen=True, eq=False, kw_only=True)
class Trips(RoundRule):
    """A route may hold reload nodes, which divide it into trips. Capacity holds for each trip by itself.

    A reload node has no window, its service is folded into `duration`, and any number of routes may visit it
    any number of times. Every trip has a stop, with the two exceptions that `empty_first` and `parks` allow.
    """

    _feature = RoundFeature.TRIPS

    most: Ints = over("vehicle")
    """How many trips with stops the vehicle may make."""
    reloads: Flags = over("vehicle", "node")
    """The nodes at which the vehicle may reload. They are neither stops nor start or end nodes."""
    empty_first: Flags = over("vehicle")
    """The first trip may be empty, because the vehicle starts at parking or is on the road."""
    begun: Flags = over("vehicle")
    """The first trip has had a customer already, and does not count towards `most`."""
    parks: Flags = over("vehicle")
    """The route ends at parking: its last trip may be empty, and has no stop with a `Pickups` amount."""
    laden: Flags = over("vehicle")
    """The first trip has made a pickup already. If the vehicle also `parks`, its route needs a reload."""

    def _impose(self, drive: Drive) -> None:
        vehicle, trips = drive.vehicle, drive.trips()
        if not all(self.reloads[vehicle, drive.nodes[at]] for at in drive.bounds[1:-1]):
            drive.faults.append("reloads at a node where it may not")
        excused = {0} if self.empty_first[vehicle] else set()
        excused |= {len(trips) - 1} if self.parks[vehicle] else set()
        if len(trips) > 1 and any(not trip and number not in excused for number, trip in enumerate(trips)):
            drive.faults.append("makes an empty trip")
        if (made := sum(map(bool, trips[int(self.begun[vehicle]) :]))) > self.most[vehicle]:
            drive.faults.append(f"makes {made} trips, but may make {self.most[vehicle]}")
        laden = drive.collects[drive.bounds[-2] :].any() or (self.laden[vehicle] and len(trips) == 1)
        if self.parks[vehicle] and laden:
            drive.faults.append("takes a pickup to parking")
