"""Compiles `release` and `due`."""

from __future__ import annotations

import numpy as np

from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.travel.ticks import up
from milkrun_core.plugin import (
    Dues,
    Releases,
)


def releases(parts: Parts) -> Releases | None:
    """When each stop's goods can be loaded."""
    scales = parts.network.scales
    if not any(customer.release for customer in parts.customers):
        return None
    times = scales.earliest([customer.release or 0.0 for customer in parts.customers])
    loading = up([base.loading for base in parts.bases], scales.time)
    return Releases(time=np.maximum(times, -loading.max(initial=0)), loading=loading)


def dues(parts: Parts) -> Dues | None:
    """When the trip that serves each stop must end, and when each present trip must."""
    times = [terms.due for terms in parts.terms]
    first = [min((v.due for v in one.trip if v.due is not None), default=None) for one in parts.commitments]
    if all(due is None for due in (*times, *first)):
        return None
    return Dues(time=parts.network.scales.latest(times), first=parts.network.scales.latest(first))
