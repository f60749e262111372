"""Goods that are not ready before some time, and goods that must be back by some time."""

from __future__ import annotations

import math
from dataclasses import dataclass

from milkrun_core.engine.rules.base import Drive, Ints, RoundFeature, RoundRule, over


@dataclass(frozen=True, eq=False, kw_only=True)
class Releases(RoundRule):
    """Loading for a trip does not begin before the latest `time` of its stops.

    That time is the opening of the reload before the trip. The first trip leaves `loading` after it at the
    earliest, unless the vehicle is `out`.
    """

    _feature = RoundFeature.RELEASES
    _delays = True

    time: Ints = over("stop")
    loading: Ints = over("vehicle")

    def _impose(self, drive: Drive) -> None:
        course = drive.course
        for trip in filter(None, drive.trips()):
            release = int(self.time[drive.nodes[trip.start : trip.stop]].max())
            if trip.start > 1:
                course.steps[trip.start - 2].windows = ((release, math.inf),)
            elif not drive.out:
                course.ready = max(course.ready, release + int(self.loading[drive.vehicle]))


@dataclass(frozen=True, eq=False, kw_only=True)
class Dues(RoundRule):
    """The trip that serves a stop arrives at its reload, or at the end node, by the stop's `time`."""

    _feature = RoundFeature.DUES

    time: Ints = over("stop")
    first: Ints = over("vehicle")
    """The time by which the first trip must end, for the sake of stops that it has served already."""

    def _impose(self, drive: Drive) -> None:
        for trip in drive.trips():
            step = drive.course.steps[trip.stop - 1]
            earlier = [int(self.first[drive.vehicle])] if trip.start == 1 else []
            step.due = min([step.due, *earlier, *self.time[drive.nodes[trip.start : trip.stop]].tolist()])
