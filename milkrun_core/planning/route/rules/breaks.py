"""A driver takes each break that is owed, in order."""

from __future__ import annotations

from collections.abc import Iterator

from milkrun_core.planning.route.build import ready_for
from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.rules.breach import Breach
from milkrun_core.planning.route.schedule import PLANNED, Schedule, exceeds
from milkrun_core.planning.route.timing import breaks_owed


def breaches(day: Day, commitment: Commitment, schedule: Schedule) -> Iterator[Breach]:
    """The breaks that are left out, though the vehicle is at work when they open."""
    if commitment.finished or not day.setup.fleet[schedule.vehicle].breaks:
        return
    name, back, show = schedule.vehicle, schedule.back[PLANNED], day.setup.clock.show
    taken = [rest.number for leg in schedule.legs for rest in leg.rests]
    if taken != sorted(taken):
        yield Breach("breaks", f"{name} takes its breaks out of order")
    ready = ready_for(day, commitment, schedule.calls)
    for rest in breaks_owed(day.setup, commitment):
        if rest.number not in taken and exceeds(back, rest.opens) and not exceeds(ready, rest.closes):
            words = f"{name} can be out until {show(back)} without its break from {show(rest.opens)}"
            yield Breach("break", words, back - rest.opens)
