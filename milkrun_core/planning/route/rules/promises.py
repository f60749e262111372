"""During a search that keeps promises, a promised service starts within its range."""

from __future__ import annotations

from collections.abc import Iterator

from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.rules.breach import Breach
from milkrun_core.planning.route.schedule import PLANNED, Schedule, exceeds


def breaches(day: Day, commitment: Commitment, schedule: Schedule) -> Iterator[Breach]:
    """The open stops that start after the range which binds them. One that is early can wait."""
    if not day.binding:
        return
    done = len(commitment.committed)
    for visit, times in zip(schedule.visits[done:], schedule.times[done:], strict=True):
        if visit.id in day.binding and day.at_own_door(visit.call):
            start, last = times.start[PLANNED], day.binding[visit.id][1]
            if exceeds(start, last):
                yield Breach(
                    "promised",
                    f"{day.called(visit.id)} is served later than promised",
                    start - last,
                    visit.id,
                )
