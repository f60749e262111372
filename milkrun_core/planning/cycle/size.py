"""Refuses a problem that is too large to plan, before its matrices are made. The manual has the limits.

These limits bind only planning, so a stored instance or mission beyond them still opens.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

from milkrun_core.model.errors import InputError, shown
from milkrun_core.model.instance import Instance, Vehicle

ORDER_LOTS = 1_000
STOPS = 20_200
"""The most customers, and room for depots."""
LEGS = 410_000_000
"""Enough for the most stops with one profile, which take 3.3 GB."""
FREE_LEGS, LEGS_A_SECOND = 30_000_000, 20_000_000
"""Working out the legs cannot be cut short, so a time limit has room for only so many."""
BREAKS = 24
TRAFFIC_STEPS = 2_016
"""A week, in steps of five minutes."""
TIMINGS = 2_000
"""Timing a route tries every choice of windows, slow legs and legs for breaks, and cannot be cut short."""


def legs_of(instance: Instance, stops: int) -> int:
    """The legs between so many stops, once for each matrix of times or lengths that planning holds."""
    profiles = len({vehicle.profile for vehicle in instance.vehicles})
    lengths = any(vehicle.max_distance is not None for vehicle in instance.vehicles)
    kinds = 1 + lengths + (instance.slow_legs is not None)
    copies = 1 if profiles == 1 else 3 * profiles  # Several profiles' matrices are copied to stack them.
    return stops * stops * kinds * copies


def seconds_to_compile(instance: Instance, stops: int, copies: int = 1) -> float:
    """About how long it takes to work out the legs of some problems; infinite if they exceed the limits."""
    legs = copies * legs_of(instance, stops)
    return legs / LEGS_A_SECOND if stops <= STOPS and legs <= LEGS else math.inf


def check_stops(instance: Instance, stops: int) -> None:
    """Refuse too many stops for the memory. Each lot of a split order is a stop."""
    if stops > STOPS:
        cause = f"with lots, drops and depots there are more stops than the limit of {STOPS:,}"
        raise InputError(cause, place="customers", remedy="Plan them in parts")
    legs = legs_of(instance, stops)
    if legs > LEGS:
        cause = f"{_what(instance, stops)} count as {legs:,} legs, which is more than the limit of {LEGS:,}"
        raise InputError(cause, remedy="Use fewer profiles, or plan the customers in parts")


def check_seconds(instance: Instance, stops: int, seconds: float) -> None:
    """Refuse a time limit that working out the legs alone would overrun by far."""
    days = len(instance.days or ()) or 1
    visits = sum(len(one.patterns[0]) if one.patterns else one.visits or days for one in instance.customers)
    daily = round(stops * visits / max(1, days * len(instance.customers)))
    legs = days * legs_of(instance, daily)
    needed = (legs - FREE_LEGS) / LEGS_A_SECOND
    if needed > seconds:
        cause = (
            f"{_what(instance, stops)} count as {legs:,} legs, which is more than the limit for {seconds:g} s"
        )
        raise InputError(cause, place="time_limit", remedy=f"Give at least {math.ceil(needed)}")


def _what(instance: Instance, stops: int) -> str:
    profiles = len({vehicle.profile for vehicle in instance.vehicles})
    return f"{stops:,} stops with {profiles:,} profiles" if profiles > 1 else f"{stops:,} stops"


def check_timing(instance: Instance, vehicles: Iterable[Vehicle]) -> None:
    """Refuse vehicles whose routes can be timed in too many ways."""
    travels = (instance.travel, *(instance.profiles or {}).values())
    if any(len(travel.by_time) > TRAFFIC_STEPS for travel in travels):
        cause = f"there are more steps than the limit of {TRAFFIC_STEPS:,}"
        raise InputError(cause, place="by_time", remedy="Give longer ones")
    doors = (door for one in instance.customers for door in (one, one.to) if door)
    windows = max((len(door.windows) for door in doors if door.windows), default=1)
    clocks = 1 + (instance.slow_legs or 0)
    for vehicle in vehicles:
        breaks = len(vehicle.breaks)
        if breaks > BREAKS:
            cause = f"{shown(vehicle.id)} has {breaks} breaks, which is more than the limit of {BREAKS}"
            raise InputError(cause, place="breaks", remedy="Join short breaks into one")
        timings = windows * clocks * (1 + breaks) ** 2
        if timings > TIMINGS:
            parts = f"{windows} windows, {clocks - 1} slow legs and {breaks} breaks"
            cause = f"{parts} make {timings:,} ways to time a stop of {shown(vehicle.id)}"
            raise InputError(f"{cause}, which is more than the limit of {TIMINGS:,}", remedy="Give fewer")
