"""From a solver's routes back to schedules: lots join into stops, and folded passes come out again."""

from __future__ import annotations

from collections import Counter

from milkrun_core.engine.problem import Routes
from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.passes import open_calls, resting_first, with_schedules
from milkrun_core.planning.route.rules import works
from milkrun_core.planning.route.schedule import Schedule, Schedules, exceeds


def unfold(parts: Parts, routes: Routes, base: Schedules) -> Schedules:
    """The schedules of `routes`. Only those that differ from `base` are worked out again."""
    day, changes = parts.frozen.day, dict[str, Schedule | None]()
    for vehicle, (commitment, route) in enumerate(zip(parts.commitments, routes, strict=True)):
        calls = parts.calls_of(vehicle, route) if len(route) or commitment.depart is not None else []
        if calls != open_calls(commitment, old := base.get(commitment.vehicle)):
            new = resting_first(day, commitment, calls)
            if not (old and new and _only_reordered(day, commitment, old, new)):
                changes[commitment.vehicle] = new
    return with_schedules(base, changes)


def _only_reordered(day: Day, commitment: Commitment, old: Schedule, new: Schedule) -> bool:
    """Whether a route has the same stops as before, and is no better. Its driver is then not troubled."""
    if Counter(old.calls) != Counter(new.calls) or not works(day, commitment, old):
        return False
    # The old route may have been priced on other terms, as it is before lateness is given a price.
    priced = resting_first(day, commitment, open_calls(commitment, old)) or old
    return not (exceeds(max(old.cost, priced.cost), new.cost) or exceeds(old.duration, new.duration))
