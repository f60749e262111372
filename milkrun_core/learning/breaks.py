"""Sets aside the legs and stays in which a driver took a break that the instance declares."""

from __future__ import annotations

import numpy as np

from milkrun_core.learning.log import BREAK, Entries, Floats, Log
from milkrun_core.model.clock import DAY, SECONDS
from milkrun_core.model.instance import Instance

LEEWAY = 3 * 3600
"""Drivers take a break outside its window too, by up to so many seconds."""
LEAST_SHARE = 0.6
"""An entry may hold a break if it took at least this share of the break longer than usual."""


def without_breaks(found: Log, instance: Instance) -> tuple[Entries, Entries | None]:
    """Return the legs and the services. Each break of a vehicle's day is in the entry that overran most."""
    parts = [found.legs, *filter(None, [found.services])]
    whole = Entries(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))
    overrun = np.concatenate([_overrun(part) for part in parts])
    unit, start = SECONDS[instance.time_unit], instance.clock.start or 0
    day, began = np.divmod(whole.began - start, DAY)
    for rest in dict.fromkeys(rest for vehicle in instance.vehicles for rest in vehicle.breaks):
        opens, closes, length = rest.window[0] * unit, rest.window[1] * unit, rest.duration * unit
        near = (began < closes + LEEWAY) & (began + whole.actual > opens - LEEWAY)
        suspects = np.flatnonzero(
            near & (whole.cause == 0) & (overrun >= LEAST_SHARE * length) & (length > 0)
        )
        suspects = suspects[np.argsort(-overrun[suspects], kind="stable")]
        owner = np.where(whole.vehicle[suspects] < 0, -1 - suspects, whole.vehicle[suspects])
        _, first = np.unique(np.column_stack([owner, day[suspects]]), axis=0, return_index=True)
        whole = whole.without(BREAK, np.isin(np.arange(len(whole)), suspects[first]))
    legs = len(found.legs)
    return whole[:legs], whole[legs:] if found.services else None


def _overrun(entries: Entries) -> Floats:
    """Return how much longer than usual each entry took."""
    usable = entries.usable
    usual = np.median(usable.actual / usable.planned) if len(usable) else np.nan
    overrun: Floats = entries.actual - usual * entries.planned
    return overrun
