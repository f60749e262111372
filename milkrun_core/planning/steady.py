"""The plan for later cycles takes over today's routes where they work from a fresh start."""

from __future__ import annotations

from dataclasses import replace

from milkrun_core.model.instance import Customer
from milkrun_core.planning.amend import fewest_passes, with_tours
from milkrun_core.planning.attempt import granted
from milkrun_core.planning.freeze import freeze
from milkrun_core.planning.roads import NoConnection
from milkrun_core.planning.rules import works
from milkrun_core.planning.tour import Call, Tour
from milkrun_core.planning.world import Day, World


def take_over(world: World, steady: Day, current: Day, who: str, terms: Customer | None) -> Day | None:
    """`steady` with the request granted on the routes of `current`; None if they do not do."""
    day = granted(world, steady, who, terms)
    wanted = current.served & day.book.keys()
    if not day.served <= wanted:
        return None
    scene = freeze(world, day, 0.0)
    changes: dict[str, Tour | None] = {}
    for name, past in scene.pasts.items():
        old, tour = steady.tours.get(name), current.tours.get(name)
        if tour is old and not (tour and any(visit.id == who for visit in tour.visits)):
            continue
        if (calls := _calls(world, day, current, tour, wanted)) is None:
            return None
        stops = [call for call in calls if call.passing is None]
        if stops == [call for call in past.rest if call.passing is None] and all(
            call.id != who for call in stops
        ):
            continue
        known = (
            {(visit.id, visit.place) for one in steady.tours.values() for visit in one.visits}
            if calls != stops
            else ()
        )
        try:
            changes[name] = fewest_passes(
                scene, past, [c for c in calls if not c.passing or (c.id, c.passing) in known]
            )
        except NoConnection:
            return None
        if not works(scene, past, changes[name]):
            return None
    unserved = {one: why for one, why in day.unserved.items() if one not in wanted}
    return replace(day, tours=with_tours(steady.tours, changes), unserved=unserved)


def _calls(world: World, day: Day, current: Day, tour: Tour | None, wanted: set[str]) -> list[Call] | None:
    """A tour's calls with the lasting quantities; what was only for today may be passed."""
    calls = []
    for visit in tour.visits if tour else ():
        if not visit.window or visit.id not in wanted:
            calls.append(Call(visit.id, passing=visit.place))
            continue
        today, lasting = current.book[visit.id], day.book[visit.id]
        if visit.quantity == world.demand(today):
            calls.append(Call(visit.id, world.demand(lasting)))
        elif (today.demand, today.split) == (lasting.demand, lasting.split):
            calls.append(visit.call)
        else:
            return None
    return calls
