"""The loads along a route: what a trip leaves with, and the most that it carries (12)-(14)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from milkrun_core.planning.route.schedule import Call, Kind, Load, exceeds, total, trips_of
from milkrun_core.planning.route.setup import Setup


class TripGoods(NamedTuple):
    """What some stops of one trip do to the load. Pickups count at the size that is planned for."""

    delivered: Load
    """The goods from the trip's start that they unload."""
    rise: Load
    """How far the load gets above what it was before them."""
    change: Load
    """The load after them, less the load before them."""


def trip_goods(setup: Setup, calls: Sequence[Call]) -> TripGoods:
    """Walk the stops of one trip. Each unloads before it loads."""
    size = setup.dimensions
    delivered = total((call.quantity for call in calls if call.kind is Kind.SERVE), size)
    if not any(call.pickup or call.kind is Kind.DROP for call in calls):
        return TripGoods(delivered, (0.0,) * size, tuple(-amount for amount in delivered))
    levels = [
        list(accumulate((_gain(setup, call, d) for call in calls if call.serves), initial=0.0))
        for d in range(size)
    ]
    return TripGoods(delivered, tuple(map(max, levels)), tuple(level[-1] for level in levels))


def _gain(setup: Setup, call: Call, dimension: int) -> float:
    swell = setup.swell if call.kind is Kind.SERVE else 1.0
    return setup.padded(call.pickup)[dimension] * swell - setup.padded(call.quantity)[dimension]


def may_fit(setup: Setup, vehicle: str, calls: Sequence[Call]) -> bool:
    """Whether a trip is within capacity at its start and at its end, which no order of its stops changes."""
    delivered, _, change = trip_goods(setup, calls)
    ends = (max(start, start + more) for start, more in zip(delivered, change, strict=True))
    return not any(map(exceeds, ends, setup.fleet[vehicle].capacity or ()))


def trip_loads(setup: Setup, vehicle: str, calls: Sequence[Call], fixed: Sequence[Load]) -> tuple[Load, ...]:
    """What each trip leaves with. The first trips keep their `fixed` loads, because loading has begun.

    Dedicated goods are what the trip delivers. Pooled goods fill the room that its collections leave.
    """
    capacity = setup.fleet[vehicle].capacity
    if capacity is None:
        return ()
    trips = trips_of(calls)
    loads = list(fixed[: len(trips)])
    for trip in trips[len(loads) :]:
        stops = calls[trip.start : trip.stop]
        delivered, rise, _ = trip_goods(setup, stops)
        parked = trip.start == 0 and setup.base(vehicle).starts_parked
        in_use = len(trips) == 1 or any(call.serves for call in stops)
        if setup.instance.goods == "pooled" and in_use and not parked:
            loads.append(tuple(max(0.0, room - more) for room, more in zip(capacity, rise, strict=True)))
        else:
            loads.append(delivered)
    return tuple(loads)


def room_left(setup: Setup, vehicle: str, loads: Iterable[Load]) -> Load:
    """A vehicle's capacity less some loads. It is empty where the vehicle has no limit."""
    capacity = setup.fleet[vehicle].capacity or ()
    return tuple(limit - used for limit, used in zip(capacity, total(loads, len(capacity)), strict=True))
