"""Compiles `release` and `due`."""

from __future__ import annotations

import numpy as np

from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.travel.ticks import up
from milkrun_core.plugin import Dues, Releases


def releases(parts: Parts) -> Releases | None:
    """When each stop's goods can be loaded. A vehicle that is home already loads no sooner than now."""
    scales, now = parts.network.scales, parts.frozen.now
    floor = now if any(one.homeward and one.ready < now for one in parts.commitments) else 0.0
    if not floor and not any(customer.release for customer in parts.customers):
        return None
    times = scales.earliest([max(floor, customer.release or 0.0) for customer in parts.customers])
    pairs = zip(parts.commitments, parts.bases, strict=True)
    loading = up([base.loading * (one.loaded_at is None) for one, base in pairs], scales.time)
    return Releases(time=np.maximum(times, -loading.max(initial=0)), loading=loading)


def dues(parts: Parts) -> Dues | None:
    """When the trip that serves each stop must end, and when each present trip must."""
    day = parts.frozen.day
    times = [day.due(lot.id) for lot in parts.lots]
    first = []
    for one in parts.commitments:
        served = (day.due(visit.id) for visit in one.trip if visit.window and not one.reloading)
        first.append(min((due for due in served if due is not None), default=None))
    if all(due is None for due in (*times, *first)):
        return None
    return Dues(time=parts.network.scales.latest(times), first=parts.network.scales.latest(first))
