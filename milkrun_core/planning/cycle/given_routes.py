"""The `routes` of an instance as calls, with each split order shared out among its stops."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from milkrun_core.model.instance import Portion
from milkrun_core.planning.cycle.lots import Division, apportion
from milkrun_core.planning.route.commitment import FrozenDay, at_start
from milkrun_core.planning.route.day import Day, empty_day
from milkrun_core.planning.route.loads import room_left
from milkrun_core.planning.route.schedule import Call, Kind, Schedule, total, trips_of
from milkrun_core.planning.route.setup import Setup

Spot = tuple[str, int]
"""A vehicle, and a position in its route."""


def opening_day(setup: Setup) -> FrozenDay:
    """The start of a cycle, with the instance's routes as what each vehicle means to do.

    A customer with a `skip_cost` is no accepted order until a plan serves it, so it starts as left out.
    """
    day = empty_day(setup)
    day = replace(day, unserved={who: "" for who, one in day.book.items() if one.skip_cost is not None})
    calls = _calls(day)
    commitments = {
        name: at_start(day, name)._replace(ahead=tuple(calls.get(name, ()))) for name in setup.fleet
    }
    return FrozenDay(day, 0.0, commitments)


def routes_of(schedules: Iterable[Schedule]) -> dict[str, tuple[str | Portion, ...]]:
    """Schedules as the `routes` of an instance, without their passes."""
    routes = {one.vehicle: [call for call in one.calls if call.passing is None] for one in schedules}
    stops = Counter(call.id for calls in routes.values() for call in calls if call.kind is Kind.SERVE)

    def entry(call: Call) -> str | Portion:
        if call.kind is not Kind.SERVE or stops[call.id] == 1:
            return call.id
        if call.pickup:
            return Portion(id=call.id, pickup=call.pickup)
        return Portion(id=call.id, quantity=call.quantity)

    return {name: tuple(map(entry, calls)) for name, calls in routes.items()}


def _calls(day: Day) -> dict[str, list[Call]]:
    setup = day.setup
    calls: dict[str, list[Call]] = {}
    unstated: dict[str, list[Spot]] = {}
    stated: dict[str, list[Call]] = {}
    for name, entries in (setup.instance.routes or {}).items():
        route = calls[name] = []
        for entry in entries:
            who = entry if isinstance(entry, str) else entry.id
            if who in setup.depots:
                route.append(Call(who, kind=Kind.RELOAD))
            elif (customer := day.book[who]).to:
                route.append(setup.calls(customer)[any(call.id == who for call in route)])
            elif isinstance(entry, Portion) and (share := entry.pickup or entry.quantity):
                route.append(setup.portion(customer, setup.padded(share)))
                stated.setdefault(who, []).append(route[-1])
            else:
                unstated.setdefault(who, []).append((name, len(route)))
                route += setup.calls(customer)
    shared = {}
    for who, spots in unstated.items():
        if (size := day.book[who].split) and (len(spots) > 1 or who in stated):
            whole = setup.calls(day.book[who])[0].share
            given = total((call.share for call in stated.get(who, ())), len(whole))
            shared[who] = Division(tuple(max(0.0, a - b) for a, b in zip(whole, given, strict=True)), size)
    _share_out(day, calls, {who: unstated[who] for who in shared}, shared)
    return calls


def _share_out(
    day: Day, calls: dict[str, list[Call]], spots: dict[str, list[Spot]], shared: dict[str, Division]
) -> None:
    """Give each stop of a split order a share that fits its trip, if there is such a division."""

    def give(who: str, spot: Spot, amount: float) -> None:
        calls[spot[0]][spot[1]] = day.setup.portion(day.book[who], shared[who].load(amount))

    def companions(spot: Spot) -> list[Call]:
        name, position = spot
        trip = next(trip for trip in trips_of(calls[name]) if position in trip)
        return [calls[name][at] for at in trip if at != position and calls[name][at].kind is Kind.SERVE]

    def contested(who: str, spot: Spot) -> bool:
        return any(call.id != who and call.id in shared for call in companions(spot))

    # Until its turn comes, an order holds the room for its smallest lot at each of its stops.
    for who, division in shared.items():
        for spot in spots[who]:
            give(who, spot, division.odd or division.size)
    # Working from the edge of the web of shared trips inwards finds a fit wherever that web has no loop.
    while shared:
        who = min(shared, key=lambda one: sum(contested(one, spot) for spot in spots[one]))
        mine, division = sorted(spots[who], key=lambda spot: contested(who, spot)), shared[who]
        collects = any(day.book[who].pickup)
        limits = []
        for spot in mine:
            others = (call.pickup if collects else call.quantity for call in companions(spot))
            limits.append(division.most(room_left(day.setup, spot[0], others)))
        whole, count = division.demand[0], len(mine)
        amounts = apportion(division, limits, [0.0] * count) or apportion(division, [whole] * count, limits)
        for spot, amount in zip(mine, amounts or [whole / count] * count, strict=True):
            give(who, spot, amount)
        del shared[who]
