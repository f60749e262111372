"""Takes a fact back.

The vehicles that it touched are put back where they were before it, with the stops that they have now and
those that the fact cost them. The facts that have come since are then applied again.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from milkrun_core.model.errors import InputError
from milkrun_core.planning.day.corrections.breakdowns import collections_aboard
from milkrun_core.planning.day.corrections.orders import account_for, forget_goods, take_off, visits_for
from milkrun_core.planning.day.corrections.past import Divided, as_pass, continued, still_open
from milkrun_core.planning.day.corrections.record import Noted, Record
from milkrun_core.planning.day.corrections.statements import apply
from milkrun_core.planning.day.corrections.work import Correction
from milkrun_core.planning.route.build import build_schedule, retrace
from milkrun_core.planning.route.commitment import at_start
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.schedule import (
    EARLIEST,
    Call,
    Kind,
    Schedule,
    Visit,
    exceeds,
    goods_for,
    trips_of,
)
from milkrun_core.planning.travel.roads import NoConnection
from milkrun_core.plugin.statements import (
    AboutVehicle,
    Added,
    Closed,
    Left,
    Promised,
    Retracted,
    Slowed,
    Tracked,
)

T = TypeVar("T")
Key = tuple[str, Kind, int]
"""Tells the visits of a route apart: by id, by purpose, and by how many such visits come before."""


def retract(work: Correction, record: Record, at: int) -> None:
    """Correct the day as if the fact at a position of the record had never been reported."""
    mistake = record[at]
    assert mistake.days is not None
    if mistake.retracted:
        work.pointless = "that fact has been retracted already"
        return
    if any(isinstance(said, Retracted) for said in mistake.said):
        raise InputError("a retraction cannot be retracted", remedy="Report the fact again, with a new id")
    if work.dated < mistake.dated == work.now:
        work.doubt = f"the clock stays at {work.day.setup.clock.show(work.now)}, the time of that fact"
        work.advice = "If that time was mistyped, undo both decisions"
    _restore_terms(work, record, mistake)
    spares = [said for said in mistake.said if isinstance(said, Added)]
    for said in spares:
        _withdraw(work, said)
    vehicles = [name for name in work.day.setup.fleet if name in mistake.vehicles]
    if vehicles:
        _live_again(work, record, at, vehicles)
    for name, schedule in work.day.schedules.items():
        if any(call.id in mistake.terms for call in schedule.calls):
            work.retime(name)


def _restore_terms(work: Correction, record: Record, mistake: Noted) -> None:
    """Give the orders that a fact has changed the terms which the other facts leave them."""
    assert mistake.days is not None
    book = dict(work.day.book)
    for who in mistake.terms.keys() & book.keys():
        changes = [noted for noted in record if who in noted.terms]
        customer = changes[0].terms[who][0]
        for noted in (one for one in changes if one is not mistake and not one.retracted):
            promises = any(isinstance(said, Promised) for said in noted.said)
            keys = ["promised"] if promises else ["promised", "window", "windows", "to"]
            customer = customer.model_copy(update={key: getattr(noted.terms[who][1], key) for key in keys})
        book[who] = customer
    before, after = (day.failed for day in mistake.days)
    caused = {who for who, failure in after.items() if failure is not before.get(who)}
    failed = {who: failure for who, failure in work.day.failed.items() if who not in caused}
    work.change(book=book, failed=failed)


def _withdraw(work: Correction, said: Added) -> None:
    """Take a spare out of service. It keeps its name, so that the decision can say that it is idle."""
    for name in said.spare.names():
        if any(visit.report for visit in work.visits(name)):
            raise InputError(f"{name} has reported stops", remedy="Retract those reports first")
        work.put(name, None)
    work.change(setup=work.day.setup.without_hours(said.spare))


def _live_again(work: Correction, record: Record, at: int, vehicles: Sequence[str]) -> None:
    """Put some vehicles back to before the first mistake about them, and apply the later facts again."""
    mistake, own = record[at], set(vehicles)
    about_roads = any(isinstance(said, Slowed | Closed) for said in mistake.said)
    first = next(n for n, one in enumerate(record) if n == at or (one.retracted and one.vehicles & own))
    origin = record[first]
    assert origin.days is not None
    then, present = origin.days[0], work.day
    routes = {name: _visits(work, mistake, name) for name in vehicles}
    routes = _return_orders(work, mistake, present, routes)
    again = Correction(_as_then(work.day, then, own), origin.now, origin.now)
    for name in vehicles:
        again.put(name, _restarted(again, then, present, name, routes[name], work.now))
    for number, noted in enumerate(record[first + 1 :], start=first + 1):
        if number != at and not noted.retracted:
            _apply_again(again, noted, own)
    others = {name: one for name, one in work.day.schedules.items() if name not in own}
    roads = again.day if about_roads else work.day
    schedules = others | {name: one for name, one in again.day.schedules.items() if name in own}
    work.day = replace(
        again.day, schedules=schedules, roads=roads.roads, table=roads.table, book=work.day.book
    )
    work.concerned |= dict.fromkeys(vehicles)
    work.stranded |= again.stranded
    for who in work.day.unserved.keys() - work.day.failed.keys() - work.day.fetched.keys():
        if any(visit.kind is not Kind.COLLECT for _, _, visit in visits_for(work.day, who)):
            account_for(work, who)
    _drop_second_tries(work)
    _check_fetches(work.day, own)
    for name in vehicles:
        _restock(work, name)
        work.retime(name)


def _drop_second_tries(work: Correction) -> None:
    """Where a stop has not failed after all, it is made once: as reported, or else at the first try."""
    tries: dict[Call, list[tuple[bool, float, str, int]]] = {}
    for name, schedule in work.day.schedules.items():
        for at, visit in enumerate(schedule.visits):
            if visit.window and not work.day.book[visit.id].split:
                start = schedule.times[at].start[EARLIEST]
                tries.setdefault(visit.call, []).append((visit.report is None, start, name, at))
    extra = [one for found in tries.values() for one in sorted(found)[1:] if one[0]]
    surplus = [(name, at) for _, _, name, at in extra] + list(_surplus_lots(work.day))
    for vehicle in dict.fromkeys(name for name, _ in surplus):
        take_off(work, vehicle, [at for name, at in surplus if name == vehicle])


def _surplus_lots(day: Day) -> Iterator[tuple[str, int]]:
    """The unreported visits of split orders that would now get more than they ordered."""
    for who in (who for who, customer in day.book.items() if customer.split and who not in day.collected):
        left = day.calls(who)[0].share[0]
        for name, at, visit in sorted(visits_for(day, who), key=lambda one: one[2].report is None):
            if visit.report is None and exceeds(visit.call.share[0], left):
                yield name, at
            else:
                left -= visit.call.share[0]


def _restock(work: Correction, vehicle: str) -> None:
    """The dedicated goods of the stops that a vehicle has got back were aboard all along."""
    schedule, cargo = work.day.schedules.get(vehicle), dict(work.day.cargo)
    for trip in range(len(trips_of(schedule.calls)) if schedule else 0):
        if (vehicle, trip) in cargo:
            cargo[vehicle, trip] = {**cargo[vehicle, trip], **goods_for(schedule, trip)}
    work.change(cargo=cargo)


def _apply_again(work: Correction, noted: Noted, vehicles: set[str]) -> None:
    work.dated, work.now = noted.dated, noted.now
    for said in noted.said:
        mine = isinstance(said, AboutVehicle) and said.vehicle in vehicles and not isinstance(said, Tracked)
        if mine or isinstance(said, Slowed | Closed):
            with suppress(InputError):  # It may speak of a stop that only the mistake had brought about.
                apply(work, said)


def _as_then(day: Day, then: Day, own: set[str]) -> Day:
    """The day with the roads of an earlier one, and with what was then known of some vehicles."""

    def theirs(now: dict[str, T], earlier: dict[str, T]) -> dict[str, T]:
        kept = {name: value for name, value in now.items() if name not in own}
        return kept | {name: value for name, value in earlier.items() if name in own}

    holdups = [one for one in day.holdups if one.vehicle not in own]
    holdups += [one for one in then.holdups if one.vehicle in own]
    return replace(
        day,
        schedules={
            name: one for name, one in day.schedules.items() if name not in own and name in day.broken
        },
        roads=then.roads,
        table=then.table,
        held=theirs(dict(day.held), dict(then.held)),
        resting=theirs(dict(day.resting), dict(then.resting)),
        silent=theirs(dict(day.silent), dict(then.silent)),
        holdups=tuple(holdups),
        broken=(day.broken - own) | (then.broken & own),
    )


def _keyed(schedule: Schedule | None) -> dict[Key, Visit]:
    seen, keyed = Counter[tuple[str, Kind]](), dict[Key, Visit]()
    for visit in schedule.visits if schedule else ():
        name = visit.id, visit.purpose.kind
        keyed[(*name, seen[name])] = visit
        seen[name] += 1
    return keyed


def _visits(work: Correction, mistake: Noted, vehicle: str) -> dict[Key, Visit]:
    """The visits that a vehicle would have without the mistake, if it can get back all that it lost."""
    assert mistake.days is not None
    before, after = (_keyed(day.schedules.get(vehicle)) for day in mistake.days)
    present = _keyed(work.day.schedules.get(vehicle))
    reported = {said.stop.id for said in mistake.said if isinstance(said, Left)}
    brought = {key for key in after if key not in before and (key[0] in reported or key[1] is Kind.PASS)}
    kept = {key: visit for key, visit in present.items() if key not in brought}
    lost = {key: visit for key, visit in before.items() if key not in after and key not in present}
    if list(present) == list(after):
        order = _merged([key for key in before if key in kept or key in lost], kept)
    else:
        unmoved = [key for key in kept if key[0] not in reported or key not in before]
        order = _merged(unmoved, (key for key in before if key in kept or key in lost))
    return {key: (kept | lost)[key] for key in order}


def _merged(order: list[Key], others: Iterable[Key]) -> list[Key]:
    """An order with each key of `others` that it lacks, put after the key that comes before it there."""
    at = 0
    for key in others:
        if key not in order:
            order.insert(at, key)
        at = order.index(key) + 1
    return order


def _return_orders(
    work: Correction, mistake: Noted, present: Day, routes: dict[str, dict[Key, Visit]]
) -> dict[str, dict[Key, Visit]]:
    """Give back the orders that the mistake took from vehicles, where that is still possible."""
    assert mistake.days is not None
    for name in list(routes):
        has = _keyed(present.schedules.get(name))
        wanted = [key[0] for key, visit in routes[name].items() if visit.purpose.serves and key not in has]
        stranded = [
            who for who, van in work.day.fetched.items() if van == name and name not in mistake.days[0].broken
        ]
        for who in dict.fromkeys([*wanted, *stranded]):
            if not _can_return(work, mistake, who, name):
                routes[name] = {key: one for key, one in routes[name].items() if key[0] != who or key in has}
                continue
            for other in dict.fromkeys(other for other, _, _ in visits_for(work.day, who) if other != name):
                if other in routes:
                    routes[other] = {key: one for key, one in routes[other].items() if key[0] != who}
                else:
                    take_off(work, other, [at for van, at, _ in visits_for(work.day, who) if van == other])
            forget_goods(work, who, name)
    return routes


def _can_return(work: Correction, mistake: Noted, who: str, vehicle: str) -> bool:
    """Whether an order is as it was before the mistake, and no other vehicle has begun on it."""
    assert mistake.days is not None
    day, before = work.day, mistake.days[0]
    same = who in day.book and day.book[who].model_copy(update={"promised": None}) == (
        before.book[who].model_copy(update={"promised": None}) if who in before.book else None
    )
    if not same or day.pinned.get(who, vehicle) != vehicle or who in before.fetched or who in day.failed:
        return False
    if day.book[who].split and sum(1 for _ in visits_for(before, who)) > 1:
        return False
    if day.setup.instance.goods == "dedicated" and vehicle in day.loads and vehicle not in before.loads:
        return False  # The vehicle has since been loaded without it.
    mistaken = {said.vehicle for said in mistake.said if isinstance(said, Left) and said.stop.id == who}
    for name, at, visit in visits_for(day, who):
        begun = name not in day.tracked and day.schedules[name].times[at].start[EARLIEST] < work.now
        begun &= day.fetched.get(who) != vehicle  # Only a report shows that there was anything to fetch.
        if name != vehicle and name not in mistaken and (begun or visit.done_by is not None or visit.report):
            return False
    return True


def _restarted(
    work: Correction, then: Day, present: Day, vehicle: str, visits: dict[Key, Visit], now: float
) -> Schedule | None:
    """A vehicle's schedule as it stood `then`, but with these visits. `now` is the time of the retraction."""
    old, has = then.schedules.get(vehicle), _keyed(present.schedules.get(vehicle))
    earlier = _keyed(old)
    same = {key for key, visit in earlier.items() if key in visits and _alike(visit, visits[key])}
    if old is not None:  # Where it has since lost a stop, or the terms have changed, it only passes.
        settled = [one if key in same or one.report else as_pass(one) for key, one in earlier.items()]
        old = retrace(work.day.setup, vehicle, old.depart, settled, old.home, old.loads)
    work.put(vehicle, old)
    if vehicle in then.broken or (old and old.returned is not None and list(earlier) == list(visits)):
        return old
    commitment, past, ahead = work.committed(vehicle), list[Visit](), dict(visits)
    for key, visit in zip(earlier, commitment.committed, strict=False):
        if key not in same and visit.done_by is None and visit.report is None:
            break
        past.append(visit)
        if key in same or visit.report:
            ahead.pop(key, None)

    def call_of(key: Key, visit: Visit) -> Call:
        if key not in has:  # The driver did not know of it, so it cannot have been made meanwhile.
            return visit.purpose._replace(not_before=now if visit.window else 0.0)
        return visit.purpose if key in same else still_open(visit, now)

    calls = [
        call_of(key, one) for key, one in ahead.items() if one.id in work.day.book or not one.purpose.serves
    ]
    try:
        if old is None or commitment.depart is None:
            return build_schedule(work.day, at_start(work.day, vehicle, work.now), calls)
        route, loads = Divided(vehicle, past, calls), old.loads[: len(trips_of(past))]
        schedule = continued(work, route, past, old.depart, loads, work.now)
    except NoConnection:
        return old
    return schedule if schedule and schedule.visits else None


def _check_fetches(day: Day, vehicles: Collection[str]) -> None:
    """Refuse a retraction that contradicts the report of a driver who has fetched stranded goods."""
    for name, schedule in day.schedules.items():
        for visit in schedule.visits:
            wreck = visit.call.source
            if wreck is None or wreck not in vehicles or visit.report is None:
                continue
            aboard = collections_aboard(day.schedules[wreck].visits) if wreck in day.schedules else {}
            if wreck not in day.broken or (visit.kind is Kind.SERVE and visit.id not in aboard):
                cause = f"{name} has reported fetching the goods of {visit.id} from {wreck}"
                raise InputError(cause, remedy="Retract that report first")


def _alike(one: Visit, other: Visit) -> bool:
    same_terms = one.window == other.window or other.window is None
    return (one.purpose, one.place) == (other.purpose, other.place) and same_terms
