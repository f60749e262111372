"""Compiles `max_duration`, `time_cost` and `balance`."""

from __future__ import annotations

from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.cycle.compile.scales import limit_ticks
from milkrun_core.planning.travel.ticks import up
from milkrun_core.plugin import Hours


def hours(parts: Parts) -> Hours | None:
    """The limit on each route's duration, and its price."""
    frozen, scales, vehicles = parts.frozen, parts.network.scales, parts.vehicles
    balance = frozen.setup.instance.balance
    if not balance and not any(vehicle.time_cost or vehicle.max_duration is not None for vehicle in vehicles):
        return None
    spent = [
        base.loading + (0.0 if one.depart is None else one.ready - one.depart)
        for one, base in zip(parts.commitments, parts.bases, strict=True)
    ]
    at_work = {one.vehicle for one in parts.commitments}
    done = [schedule.duration for name, schedule in frozen.day.schedules.items() if name not in at_work]
    return Hours(
        spent=up(spent, scales.time),
        max_duration=limit_ticks(
            [frozen.day.limit(one.vehicle, "max_duration") for one in parts.commitments], scales.time
        ),
        time_cost=scales.price([vehicle.time_cost for vehicle in vehicles], per_time=True),
        balance=int(scales.price(balance, per_time=True)),
        longest=int(up(max(done, default=0.0), scales.time)),
    )
