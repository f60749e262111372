"""The `routes` of an instance as calls, with split demands shared out among their visits."""

from __future__ import annotations

from dataclasses import replace

from milkrun_core.planning.cycle.compile.lots import Division, apportion
from milkrun_core.planning.route.commitment import FrozenDay, at_start
from milkrun_core.planning.route.day import Day, empty_day
from milkrun_core.planning.route.limits import room_left
from milkrun_core.planning.route.schedule import Call
from milkrun_core.planning.route.setup import Setup


def opening_day(setup: Setup) -> FrozenDay:
    """The start of a cycle, with the instance's routes as what each vehicle means to do."""
    day = empty_day(setup)
    calls = _calls(setup, day)
    commitments = {
        name: replace(at_start(setup, day, name), ahead=tuple(calls.get(name, ()))) for name in setup.fleet
    }
    return FrozenDay(setup, day, 0.0, commitments)


def _calls(setup: Setup, day: Day) -> dict[str, list[Call]]:
    routes = setup.instance.routes or {}
    visits: dict[str, list[tuple[str, int]]] = {}
    for name, stops in routes.items():
        for position, who in enumerate(stops):
            visits.setdefault(who, []).append((name, position))
    shared = {
        who: Division(setup.demand(day.book[who]), size)
        for who, places in visits.items()
        if len(places) > 1 and (size := day.book[who].split)
    }
    # Until its turn comes, a shared customer holds the room for its smallest lot on each of its vehicles.
    least = {who: division.load(division.odd or division.size) for who, division in shared.items()}
    calls = {
        name: [Call(who, least.get(who) or setup.demand(day.book[who])) for who in stops]
        for name, stops in routes.items()
    }

    def contested(name: str, who: str) -> bool:
        return any(other != who and other in shared for other in routes[name])

    # Going from the edge of the web of shared vehicles inwards finds a fit wherever it has no loop.
    while shared:
        who = min(shared, key=lambda one: sum(contested(name, one) for name, _ in visits[one]))
        places = sorted(visits[who], key=lambda place: contested(place[0], who))
        division = shared.pop(who)
        limits: list[float] = []
        for index, (name, position) in enumerate(places):
            others = [call.quantity for at, call in enumerate(calls[name]) if at != position]
            again = any(earlier == name for earlier, _ in places[:index])
            limits.append(division.size if again else division.most(room_left(setup, name, others)))
        nothing, unlimited = [0.0] * len(places), [division.demand[0]] * len(places)
        amounts = apportion(division, limits, nothing) or apportion(division, unlimited, limits)
        for (name, position), amount in zip(
            places, amounts or [division.demand[0] / len(places)] * len(places), strict=True
        ):
            calls[name][position] = Call(who, division.load(amount))
    return calls
