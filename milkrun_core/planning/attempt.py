"""One request against one day (Fig. 3): the routes in force, else new routes, else `reduce`."""

from __future__ import annotations

from dataclasses import replace

from milkrun_core.model.instance import Customer
from milkrun_core.planning.amend import fewest_passes, with_tours, without
from milkrun_core.planning.freeze import Scene, freeze
from milkrun_core.planning.given import room_left
from milkrun_core.planning.lots import Division, apportion
from milkrun_core.planning.roads import NoConnection
from milkrun_core.planning.rules import misplaced_goods, works
from milkrun_core.planning.search import Search
from milkrun_core.planning.solve import Refusal, Solved, serve_also
from milkrun_core.planning.tour import EARLIEST, Call, Tour
from milkrun_core.planning.world import Day, Tours, World

IN_FORCE = "in force"
"""Named as the solver of routes that needed none."""


def granted(world: World, day: Day, who: str, terms: Customer | None) -> Day:
    """The day with a customer accepted on new terms or, by None, off the books. Its routes are the same."""
    book = dict(day.book)
    if terms is None:
        book.pop(who, None)
    else:
        book[who] = terms
        day.table.know(world.instance.place_of(terms))
    # A stop that is late already may stay so if only its quantity changes; any other terms must be kept.
    old = day.book.get(who)
    same_visit = old and terms and old != terms and old.model_copy(update={"demand": terms.demand}) == terms
    overdue = {key: late for key, late in day.overdue.items() if key[0] != who or same_visit}
    unserved = {one: why for one, why in day.unserved.items() if one != who}
    return replace(day, book=book, unserved=unserved, overdue=overdue)


def attempt(
    world: World, day: Day, now: float, who: str, terms: Customer | None, search: Search, penalty: float
) -> Solved | Refusal:
    """The day with the request met and no accepted order lost, or why not."""
    scene = freeze(world, granted(world, day, who, terms), now, who)
    if scene.delivered(who):
        return Refusal(_already_served(scene, who))
    if terms is not None and who in day.served and (tours := _on_new_terms(scene, who)) is not None:
        return Solved(replace(scene.day, tours=tours), IN_FORCE)
    base = without(scene, day.tours, {who})
    if terms is None:
        return let_in(scene, base, search, penalty)
    return serve_also(scene, base, who, search, penalty)


def let_in(scene: Scene, base: Tours, search: Search, penalty: float) -> Solved:
    """After time or room is freed: new routes if they serve someone who was left out, else `base`."""
    if scene.day.unserved:
        solved = serve_also(scene, base, None, search, penalty)
        if isinstance(solved, Solved) and len(solved.day.unserved) < len(scene.day.unserved):
            return solved
    return Solved(replace(scene.day, tours=base), IN_FORCE)


def reduce(world: World, day: Day, now: float, who: str, terms: Customer | None, reason: str) -> Day:
    """The day with the customer on the books on new terms, but left out."""
    scene = freeze(world, granted(world, day, who, terms), now, who)
    if scene.delivered(who) or terms is None:
        return day
    return replace(
        scene.day, tours=without(scene, day.tours, {who}), unserved={**scene.day.unserved, who: reason}
    )


def _already_served(scene: Scene, who: str) -> str:
    show = scene.world.clock.show
    name, start = next(
        (name, times.start[EARLIEST])
        for name, tour in scene.day.tours.items()
        for visit, times in zip(scene.pasts[name].frozen, tour.times, strict=False)
        if visit.id == who and visit.window
    )
    return (
        f"{who} counts as served: {name} could begin there at {show(start)}, and it is now {show(scene.now)}"
    )


def _on_new_terms(scene: Scene, who: str) -> Tours | None:
    """The routes in force with the customer on its new terms, if they still work."""
    calls = {name: list(past.rest) for name, past in scene.pasts.items()}
    visits = [
        (name, index)
        for name, rest in calls.items()
        for index, call in enumerate(rest)
        if call.id == who and call.passing is None
    ]
    customer = scene.day.book[who]
    quantities = [scene.world.demand(customer)]
    if len(visits) > 1:
        if not customer.split or not quantities[0][0]:
            return None
        division = Division(quantities[0], customer.split)
        others = [[v.quantity for v in scene.day.tours[name].visits if v.id != who] for name, _ in visits]
        limits = [
            division.most(room_left(scene.world, name, rest))
            for (name, _), rest in zip(visits, others, strict=True)
        ]
        amounts = apportion(division, limits, [calls[name][index].quantity[0] for name, index in visits])
        if amounts is None:
            return None
        quantities = [division.load(amount) for amount in amounts]
    for (name, index), quantity in zip(visits, quantities, strict=True):
        calls[name][index] = Call(who, quantity)
    try:
        changes: dict[str, Tour | None] = {
            name: fewest_passes(scene, scene.pasts[name], calls[name]) for name, _ in visits
        }
    except NoConnection:
        return None
    tours = with_tours(scene.day.tours, changes)
    fine = all(works(scene, scene.pasts[name], tour) for name, tour in changes.items())
    return tours if fine and not any(misplaced_goods(scene, tours)) else None
