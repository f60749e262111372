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
    promises,
    shipments,
    skills,
    times,
    trips,
)
from milkrun_core.planning.route.rules.breach import OF_TIME, Breach
from milkrun_core.planning.route.schedule import Schedule

__all__ = ["OF_TIME", "Breach", "breaches", "works"]


def breaches(day: Day, commitment: Commitment, schedule: Schedule) -> Iterator[Breach]:
    """Each rule that a schedule breaks. Lateness counts only where new routes could have avoided it."""
    for rule in (times, breaks, custom, capacity, skills, shipments, trips, maxima, promises):
        yield from rule.breaches(day, commitment, schedule)


def works(day: Day, commitment: Commitment, schedule: Schedule | None) -> bool:
    """Whether what is still open of a schedule keeps every rule."""
    return schedule is None or not any(breaches(day, commitment, schedule))
