"""Narrows a request to the routes near its customer, where there is no time to solve the whole day."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from milkrun_core.planning.route.commitment import FrozenDay
from milkrun_core.planning.route.loads import may_fit
from milkrun_core.planning.route.rules.skills import barred
from milkrun_core.planning.route.schedule import PLANNED, trips_of

SECONDS_A_STOP = 3e-4
"""About how long it takes to compile and verify one open stop under the rules of real rounds."""
PLAIN_SECONDS_A_STOP = 1e-4
"""The same on a day without those rules."""
NEAR_STOPS = 60
"""The nearest vehicles that have room are taken until they have this many open stops between them."""
ALWAYS = 2
"""So many of the very nearest are taken even if they are full, as they may swap a stop or add a trip."""


def narrowed(frozen: FrozenDay, who: str, seconds: float) -> FrozenDay | None:
    """Return the day with only the routes near a customer left open, or None if the whole can be solved."""
    day, commitments = frozen.day, frozen.commitments
    still_open = sum(len(one.ahead) for one in commitments.values())
    if still_open <= max(3 * NEAR_STOPS, seconds / SECONDS_A_STOP):
        return None
    if still_open <= seconds / PLAIN_SECONDS_A_STOP and _is_plain(frozen):
        return None
    able = [name for name, one in commitments.items() if not (one.finished or barred(day, name, who))]
    idle = {day.setup.fleet[name].id: name for name in reversed(able) if name not in day.schedules}
    near = set(idle.values())  # One of each kind is enough.
    for rank, name in enumerate(_nearest_first(frozen, who, [one for one in able if one in day.schedules])):
        if sum(len(commitments[one].ahead) for one in near) >= NEAR_STOPS:
            break
        if rank < ALWAYS or _has_room(frozen, name, who):
            near.add(name)
    # An order is solved for whole, so every vehicle that has a part of it, or its goods, takes part.
    orders = {
        name: {call.id for call in one.ahead if call.serves}.union(
            (visit.id for visit in one.committed if visit.window), one.cargo or ()
        )
        for name, one in commitments.items()
    }
    wanted = {who}.union(*(orders[name] for name in near))
    while sharing := {name for name in orders if name not in near and not wanted.isdisjoint(orders[name])}:
        near |= sharing
        wanted = wanted.union(*(orders[name] for name in sharing))
    book = {name: one for name, one in day.book.items() if name in wanted}
    unserved = {name: why for name, why in day.unserved.items() if name in wanted}
    others = {name: commitments[name]._replace(finished=True, ahead=()) for name in commitments.keys() - near}
    return FrozenDay(replace(day, book=book, unserved=unserved), frozen.now, {**commitments, **others})


def _is_plain(frozen: FrozenDay) -> bool:
    """Whether the day has none of the rules that make routes slow to verify."""
    setup = frozen.setup
    return not (
        setup.instance.slow_legs is not None
        or frozen.day.roads.paces
        or any(one.trips > 1 or setup.timed(name) for name, one in setup.fleet.items())
        or any(any(one.pickup) for one in frozen.day.book.values())
    )


def _has_room(frozen: FrozenDay, name: str, who: str) -> bool:
    """Whether one of the trips that a vehicle has yet to finish could carry an order too."""
    calls, commitment, call = (
        frozen.day.schedules[name].calls,
        frozen.commitments[name],
        frozen.day.calls(who)[0],
    )
    first = commitment.trip_number + (commitment.cargo is not None and call.needs_goods)
    trips = (calls[trip.start : trip.stop] for trip in trips_of(calls)[first:])
    return any(may_fit(frozen.setup, name, [*trip, call]) for trip in trips)


def _nearest_first(frozen: FrozenDay, who: str, names: list[str]) -> list[str]:
    """Order vehicles by how near they come to a customer, in travel time plus time outside its window."""
    day, call = frozen.day, frozen.day.calls(who)[0]
    owners, places, moments = [], [], []
    for name in names:
        schedule, first = day.schedules[name], max(0, len(frozen.commitments[name].committed) - 1)
        owners += [name] * (len(schedule.visits) - first)
        places += [visit.place for visit in schedule.visits[first:]]
        moments += [times.start[PLANNED] for times in schedule.times[first:]]
    spans = np.array(day.terms_of(call).spans)
    outside = np.maximum(spans[:, :1] - moments, moments - spans[:, 1:]).min(axis=0).clip(min=0)
    travel = day.roads.measure(day.roads.locate(places), day.roads.locate([day.place_of(call)])).typical
    return list(dict.fromkeys(owners[at] for at in np.argsort(travel + outside, kind="stable").tolist()))
