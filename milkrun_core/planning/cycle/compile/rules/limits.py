"""Compiles `max_distance`, `max_driving` and `max_stops`."""

from __future__ import annotations

from milkrun_core.engine.problem import Ints
from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.cycle.compile.scales import limit_ticks
from milkrun_core.planning.route.rules import maxima
from milkrun_core.plugin import Limits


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
