"""Compiles the limits on a route's length, driving, stops and duration, and the prices of its duration."""

from __future__ import annotations

from milkrun_core.engine.problem import Ints
from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.cycle.compile.scales import limit_ticks
from milkrun_core.planning.route.rules import maxima
from milkrun_core.planning.travel.ticks import up
from milkrun_core.plugin import Hours, Limits


def limits(parts: Parts) -> Limits | None:
    """What each vehicle has left of each limit, after the legs that it is committed to."""
    if all(getattr(vehicle, key) is None for vehicle in parts.vehicles for key in maxima.KEYS):
        return None
    used = [maxima.used(parts.frozen.setup, one.legs, one.committed) for one in parts.commitments]

    def left(key: str, scale: int) -> Ints:
        allowed = (parts.frozen.day.limit(one.vehicle, key) for one in parts.commitments)
        limits = zip(allowed, (gone[key] for gone in used), strict=True)
        return limit_ticks([None if most is None else max(0.0, most - gone) for most, gone in limits], scale)

    measured = any(vehicle.max_distance is not None for vehicle in parts.vehicles)
    length, scale = parts.network.lengths() if measured else (None, 1)
    return Limits(
        max_length=left("max_distance", scale),
        length=length,
        max_driving=left("max_driving", parts.network.scales.time),
        max_stops=left("max_stops", 1),
    )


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
