"""From a solver's routes back to schedules: lots join into stops, and folded passes come out again."""

from __future__ import annotations

from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.route.passes import open_calls, resting_first, with_schedules
from milkrun_core.planning.route.schedule import Schedule, Schedules
from milkrun_core.plugin.problem import Routes


def unfold(parts: Parts, routes: Routes, base: Schedules) -> Schedules:
    """The schedules of `routes`. Only those that differ from `base` are worked out again."""
    changes: dict[str, Schedule | None] = {}
    for vehicle, (commitment, route) in enumerate(zip(parts.commitments, routes, strict=True)):
        calls = parts.calls_of(vehicle, route) if len(route) or commitment.depart is not None else []
        if calls != open_calls(commitment, base.get(commitment.vehicle)):
            changes[commitment.vehicle] = resting_first(parts.frozen.day, commitment, calls)
    return with_schedules(base, changes)
