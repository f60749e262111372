"""With dedicated goods, what a vehicle has loaded goes to the customers whom it was loaded for."""

from __future__ import annotations

from collections.abc import Iterator

from milkrun_core.planning.route.commitment import Commitment, FrozenDay
from milkrun_core.planning.route.schedule import (
    Kind,
    Load,
    Schedule,
    Schedules,
    exceeds,
    total,
    trips_of,
)


def misplaced_goods(frozen: FrozenDay, schedules: Schedules) -> Iterator[str]:
    """Each way in which `schedules` trade, or add to, goods that are loaded already."""
    loaded = [commitment for commitment in frozen.commitments.values() if commitment.cargo is not None]
    wanted = {call.id for one in schedules.values() for call in one.calls if call.serves} if loaded else set()
    for commitment in loaded:
        name, aboard = commitment.vehicle, commitment.cargo or {}
        brings = _present_trip(commitment, schedules.get(name))
        for who, quantity in brings.items():
            if who not in aboard:
                yield f"the goods for {who} are not on {name}"
            elif any(map(exceeds, quantity, aboard[who])):
                yield f"{name} did not load that much for {who}"
        for who in _present_trip(commitment, frozen.day.schedules.get(name)):
            if who not in brings and who in wanted and who not in frozen.day.unserved:
                yield f"the goods for {who} are on {name}"


def _present_trip(commitment: Commitment, schedule: Schedule | None) -> dict[str, Load]:
    """What the trip that is loaded brings to each customer. A stop that only collects needs no goods."""
    calls, goods = schedule.calls if schedule else (), dict[str, Load]()
    trip = trips_of(calls)[len(trips_of(commitment.committed)) - 1]
    for call in calls[trip.start : trip.stop]:
        if call.kind is Kind.SERVE and (any(call.quantity) or not call.pickup):
            goods[call.id] = total([goods.get(call.id, ()), call.quantity], len(call.quantity))
    return goods
