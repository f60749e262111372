"""With dedicated goods, what a vehicle has loaded goes to the customers whom it was loaded for."""

from __future__ import annotations

from collections.abc import Iterator

from milkrun_core.planning.route.commitment import FrozenDay
from milkrun_core.planning.route.schedule import Schedules, exceeds, goods_for


def misplaced_goods(frozen: FrozenDay, schedules: Schedules) -> Iterator[str]:
    """Each way in which `schedules` trade, or add to, goods that are loaded. The most telling come first."""
    loaded = [commitment for commitment in frozen.commitments.values() if commitment.cargo is not None]
    ahead = (
        one.calls[len(frozen.commitments[name].committed) :] for name, one in schedules.items() if loaded
    )
    wanted = {call.id for calls in ahead for call in calls if call.serves and any(call.quantity)}
    for commitment in loaded:
        name = commitment.vehicle
        brings = goods_for(schedules.get(name), commitment.trip_number)
        for who in commitment.cargo or ():
            if who not in brings and who in wanted and _came_off(frozen, name, who):
                yield f"the goods for {frozen.day.called(who)} are on {name}"
    for commitment in loaded:
        name, aboard = commitment.vehicle, commitment.cargo or {}
        for who, quantity in goods_for(schedules.get(name), commitment.trip_number).items():
            if who not in aboard:
                yield f"the goods for {frozen.day.called(who)} are not on {name}"
            elif any(map(exceeds, quantity, aboard[who])):
                yield f"{name} did not load that much for {frozen.day.called(who)}"


def _came_off(frozen: FrozenDay, vehicle: str, who: str) -> bool:
    """Whether the plan in force has an order on that vehicle's present trip, or has left it out.

    Other vehicles may have lots of a split order that was left out.
    """
    if who in frozen.day.unserved:
        return not frozen.day.book[who].split
    return who in goods_for(frozen.day.schedules.get(vehicle), frozen.commitments[vehicle].trip_number)
