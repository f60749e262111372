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
            if who not in brings and who in wanted and not _shared(frozen, who):
                yield f"the goods for {frozen.day.called(who)} are on {name}"
    for commitment in loaded:
        name, aboard = commitment.vehicle, commitment.cargo or {}
        for who, quantity in goods_for(schedules.get(name), commitment.trip_number).items():
            if who not in aboard:
                yield f"the goods for {frozen.day.called(who)} are not on {name}"
            elif any(map(exceeds, quantity, aboard[who])):
                yield f"{name} did not load that much for {frozen.day.called(who)}"


def _shared(frozen: FrozenDay, who: str) -> bool:
    """Whether an order is split and was left out, so that other vehicles may have lots of it to bring."""
    return who in frozen.day.unserved and bool(frozen.day.book[who].split)
