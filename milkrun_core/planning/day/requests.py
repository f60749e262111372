"""One request against one day (Fig. 3): the routes in force, else new routes, else `reduce`."""

from __future__ import annotations

from dataclasses import replace

from milkrun_core.model.instance import Customer
from milkrun_core.planning.cycle import Division, Refusal, Search, Solved, apportion, serve_also
from milkrun_core.planning.day.freeze import freeze
from milkrun_core.planning.route.commitment import FrozenDay
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.limits import misplaced_goods, room_left, works
from milkrun_core.planning.route.passes import fewest_passes, with_schedules, without
from milkrun_core.planning.route.schedule import EARLIEST, Call, Schedule, Schedules
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.travel.roads import NoConnection

IN_FORCE = "in force"
"""Named as the solver of routes that needed none."""


def granted(setup: Setup, day: Day, who: str, terms: Customer | None) -> Day:
    """The day with a customer accepted on new terms or, by None, off the books. Its routes are the same."""
    book = dict(day.book)
    if terms is None:
        book.pop(who, None)
    else:
        book[who] = terms
        day.table.know(setup.instance.place_of(terms))
    # A stop that is late already may stay so if only its quantity changes; any other terms must be kept.
    old = day.book.get(who)
    same_visit = old and terms and old != terms and old.model_copy(update={"demand": terms.demand}) == terms
    overdue = {key: late for key, late in day.overdue.items() if key[0] != who or same_visit}
    unserved = {one: why for one, why in day.unserved.items() if one != who}
    return replace(day, book=book, unserved=unserved, overdue=overdue)


def attempt(
    setup: Setup, day: Day, now: float, who: str, terms: Customer | None, search: Search, penalty: float
) -> Solved | Refusal:
    """The day with the request met and no accepted order lost, or why not."""
    frozen = freeze(setup, granted(setup, day, who, terms), now, who)
    if frozen.delivered(who):
        return Refusal(_already_served(frozen, who))
    if terms is not None and who in day.served and (schedules := _on_new_terms(frozen, who)) is not None:
        return Solved(replace(frozen.day, schedules=schedules), IN_FORCE)
    base = without(frozen, day.schedules, {who})
    if terms is None:
        return let_in(frozen, base, search, penalty)
    return serve_also(frozen, base, who, search, penalty)


def let_in(frozen: FrozenDay, base: Schedules, search: Search, penalty: float) -> Solved:
    """After time or room is freed: new routes if they serve someone who was left out, else `base`."""
    if frozen.day.unserved:
        solved = serve_also(frozen, base, None, search, penalty)
        if isinstance(solved, Solved) and len(solved.day.unserved) < len(frozen.day.unserved):
            return solved
    return Solved(replace(frozen.day, schedules=base), IN_FORCE)


def reduce(setup: Setup, day: Day, now: float, who: str, terms: Customer | None, reason: str) -> Day:
    """The day with the customer on the books on new terms, but left out."""
    frozen = freeze(setup, granted(setup, day, who, terms), now, who)
    if frozen.delivered(who) or terms is None:
        return day
    return replace(
        frozen.day,
        schedules=without(frozen, day.schedules, {who}),
        unserved={**frozen.day.unserved, who: reason},
    )


def _already_served(frozen: FrozenDay, who: str) -> str:
    show = frozen.setup.clock.show
    name, start = next(
        (name, times.start[EARLIEST])
        for name, schedule in frozen.day.schedules.items()
        for visit, times in zip(frozen.commitments[name].committed, schedule.times, strict=False)
        if visit.id == who and visit.window
    )
    return (
        f"{who} counts as served: {name} could begin there at {show(start)}, and it is now {show(frozen.now)}"
    )


def _on_new_terms(frozen: FrozenDay, who: str) -> Schedules | None:
    """The routes in force with the customer on its new terms, if they still work."""
    calls = {name: list(commitment.ahead) for name, commitment in frozen.commitments.items()}
    visits = [
        (name, index)
        for name, rest in calls.items()
        for index, call in enumerate(rest)
        if call.id == who and call.passing is None
    ]
    customer = frozen.day.book[who]
    quantities = [frozen.setup.demand(customer)]
    if len(visits) > 1:
        if not customer.split or not quantities[0][0]:
            return None
        division = Division(quantities[0], customer.split)
        others = [
            [v.quantity for v in frozen.day.schedules[name].visits if v.id != who] for name, _ in visits
        ]
        limits = [
            division.most(room_left(frozen.setup, name, rest))
            for (name, _), rest in zip(visits, others, strict=True)
        ]
        amounts = apportion(division, limits, [calls[name][index].quantity[0] for name, index in visits])
        if amounts is None:
            return None
        quantities = [division.load(amount) for amount in amounts]
    for (name, index), quantity in zip(visits, quantities, strict=True):
        calls[name][index] = Call(who, quantity)
    try:
        changes: dict[str, Schedule | None] = {
            name: fewest_passes(frozen, frozen.commitments[name], calls[name]) for name, _ in visits
        }
    except NoConnection:
        return None
    schedules = with_schedules(frozen.day.schedules, changes)
    fine = all(works(frozen, frozen.commitments[name], schedule) for name, schedule in changes.items())
    return schedules if fine and not any(misplaced_goods(frozen, schedules)) else None
