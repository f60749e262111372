"""The rules that a schedule must keep, judged on the original values. Each file is one rule and its words."""

from __future__ import annotations

from collections.abc import Iterator

from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.rules import (
    breaks,
    capacity,
    custom,
    maxima,
    shipments,
    skills,
    times,
    trips,
)
from milkrun_core.planning.route.rules.breach import OF_TIME, Breach
from milkrun_core.planning.route.schedule import Schedule

_OF_TIME = (times, breaks, custom)
"""The rules that a delay can break. Those of plugins are counted here, since they may depend on the clock."""
_OTHERS = (capacity, skills, shipments, trips, maxima)

__all__ = ["OF_TIME", "Breach", "breaches", "lateness", "works"]


def breaches(day: Day, commitment: Commitment, schedule: Schedule) -> Iterator[Breach]:
    """Each rule that a schedule breaks. Lateness counts only where new routes could have avoided it."""
    for rule in (*_OF_TIME, *_OTHERS):
        yield from rule.breaches(day, commitment, schedule)


def lateness(day: Day, commitment: Commitment, schedule: Schedule | None) -> float:
    """The sum of the lateness that new routes must avoid."""
    found = (one for rule in _OF_TIME for one in rule.breaches(day, commitment, schedule)) if schedule else ()
    return sum(breach.by or 0.0 for breach in found)


def works(day: Day, commitment: Commitment, schedule: Schedule | None) -> bool:
    """Whether what is still open of a schedule keeps every rule."""
    return schedule is None or not any(breaches(day, commitment, schedule))
