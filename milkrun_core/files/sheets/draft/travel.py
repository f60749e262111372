"""Chooses how fast the vehicles go, where the sheet does not say."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from milkrun_core.files.sheets.draft.keys import DraftKeys
from milkrun_core.model.instance import Instance

DETOUR, SPREAD = 1.3, (0.9, 1.25)
FASTEST = 90
_SPEEDS = ((10, 25), (60, 45), (math.inf, 65))  # km/h, by the reach of the round in km


@dataclass(frozen=True)
class Trip:
    """The slowest drive from the depot to a customer, at a speed of 1, and the latest time to arrive."""

    length: float
    latest: float


def depot_name(taken: set[str]) -> str:
    """Return an id that is not `taken`, in any letter case."""
    taken = {name.casefold() for name in taken}
    return next(name for n in range(len(taken) + 1) if (name := f"depot{n or ''}") not in taken)


def trips(instance: Instance) -> list[Trip]:
    """Return the drive to each stop. The earth is taken as flat, which will do for choosing a speed."""
    (a, b), travel = instance.depot.point or (0, 0), instance.travel
    along = across = travel.detour * travel.spread[1]
    if instance.depot.lat is not None:
        along *= 111.2 * instance.clock.duration("1:00")
        across = along * math.cos(math.radians(a))
    return [
        Trip(math.hypot((p[0] - a) * along, (p[1] - b) * across), instance.windows_of(door)[-1][1])
        for each in instance.customers
        for door in (each, each.to)
        if door and (p := door.point)
    ]


def usual_speed(keys: DraftKeys, reach: float, hour: float, *, on_globe: bool) -> None:
    """Assume a speed. `reach` is the longest drive at a speed of 1, and `hour` is in the instance's unit."""
    if on_globe:
        speed = next(speed for most, speed in _SPEEDS if reach / hour / DETOUR / SPREAD[1] <= most)
        keys.assume("travel.speed", speed, "km/h")
    elif "cycle_start" in keys.values:
        unit, per_km = ("metres", 1000) if reach > 2000 else ("km", 1)
        keys.assume("travel.speed", float(f"{45 * per_km / hour:.3g}"), f"45 km/h, if x and y are {unit}")
        keys.assume("length_unit", "m" if per_km > 1 else "km", "of x and y")
    else:
        keys.assume("travel.speed", 1, "distance in a unit of time")


def quicken(keys: DraftKeys, found: Sequence[Trip], *, on_globe: bool) -> None:
    """Raise an assumed speed, within reason, until every customer can be reached in time."""
    speed = keys.values["travel.speed"]
    most = FASTEST if on_globe else 2 * speed
    needed = max((n for trip in found if trip.latest and (n := trip.length / trip.latest) < most), default=0)
    if needed * 1.01 > speed and "travel.speed" in keys.assumed:
        step = 5 if on_globe else speed / 10
        speed = round(math.ceil(needed * 1.01 / step) * step, 6)
        keys.assume("travel.speed", speed, "any slower, and some windows are out of reach")
