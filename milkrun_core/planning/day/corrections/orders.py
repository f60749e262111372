"""What a report does to an order: one that the plan had elsewhere, and one whose stop has failed."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from milkrun_core.model.errors import InputError
from milkrun_core.planning.day.corrections.past import as_pass
from milkrun_core.planning.day.corrections.work import Correction
from milkrun_core.planning.day.freeze import commitment_of
from milkrun_core.planning.route.day import Day, Failure
from milkrun_core.planning.route.schedule import (
    EARLIEST,
    NO_TIME,
    Call,
    Kind,
    Schedule,
    Visit,
    exceeds,
    goods_for,
    total,
)
from milkrun_core.planning.travel.roads import Leg
from milkrun_core.plugin.statements import Left


def visits_for(day: Day, who: str) -> Iterator[tuple[str, int, Visit]]:
    """Each visit that serves a customer, with its vehicle and its position."""
    for name, schedule in day.schedules.items():
        for at, visit in enumerate(schedule.visits):
            if visit.id == who and visit.window:
                yield name, at, visit


def unplanned(work: Correction, said: Left) -> list[Call]:
    """Take the reported order off the other routes, and return its calls that this vehicle makes instead.

    There are none if the order is not on the books, or if nothing of it is left to do.
    """
    who, day = said.stop.id, work.day
    if who not in day.book:
        return []
    found = list(visits_for(day, who))
    elsewhere = [one for one in found if one[0] != said.vehicle and one[2].report is None]
    if day.book[who].split and who not in day.collected:
        if not elsewhere:
            return _own_share(day, who, said.vehicle)
        name, at, visit = elsewhere[0]
        work.taken_from[name] = None
        take_off(work, name, [at])
        return [visit.call]
    if any(name == said.vehicle or visit.report for name, _, visit in found):
        last = day.calls(who)[-1]
        aboard = any(name == said.vehicle and visit.kind is Kind.COLLECT for name, _, visit in found)
        return [last] if aboard and all(visit.kind is not Kind.DROP for _, _, visit in found) else []
    for name in dict.fromkeys(name for name, _, _ in elsewhere):
        work.taken_from[name] = None
        take_off(work, name, [at for other, at, _ in elsewhere if other == name])
    forget_goods(work, who, said.vehicle)
    work.change(pinned={one: van for one, van in day.pinned.items() if one != who})
    return work.day.calls(who)


def _own_share(day: Day, who: str, vehicle: str) -> list[Call]:
    """What one vehicle can have moved of a split order. The shares that failed on others are still there."""
    others = (one for name, schedule in day.schedules.items() if name != vehicle for one in schedule.visits)
    failed = [one.purpose for one in others if one.id == who and one.report and one.report.meant]
    rest = _rest_of_split(day, who, [*failed, *(visit.call for _, _, visit in visits_for(day, who))])
    capacity = day.setup.fleet[vehicle].capacity
    if not rest or capacity is None:
        return rest
    part = min([1.0, *(room / load for room, load in zip(capacity, rest[0].share, strict=True) if load)])
    return [day.setup.portion(day.book[who], tuple(part * load for load in rest[0].share))]


def _rest_of_split(day: Day, who: str, planned: Sequence[Call]) -> list[Call]:
    [whole] = day.calls(who)
    had = total((call.share for call in planned), len(whole.share))
    rest = tuple(due - got for due, got in zip(whole.share, had, strict=True))
    return [day.setup.portion(day.book[who], rest)] if exceeds(rest[0], 0) or not planned else []


def forget_goods(work: Correction, who: str, keeper: str) -> None:
    """An order's goods are with one vehicle, so no other holds them, and nobody has to fetch them."""
    day = work.day
    cargo = {
        trip: {one: load for one, load in goods.items() if one != who or trip[0] == keeper}
        for trip, goods in day.cargo.items()
    }
    fetched = {one: van for one, van in day.fetched.items() if one != who}
    collected = {one: load for one, load in day.collected.items() if one != who}
    work.change(cargo=cargo, fetched=fetched, collected=collected)


def take_off(work: Correction, vehicle: str, positions: Collection[int]) -> None:
    """Take some visits off a route. Where the vehicle has set out for one, or has been there, it passes."""
    schedule, visits = work.day.schedules[vehicle], work.visits(vehicle)
    for at in positions:
        visit, begun = visits[at], schedule.times[at].start[EARLIEST] < work.now
        visits[at] = as_pass(visit)
        if begun and vehicle not in work.day.tracked:  # The stops after it are no sooner than they were.
            visits[at] = visits[at]._replace(not_before=visit.not_before, service=visit.service)
    work.amend(schedule, visits)


def mere_call(work: Correction, said: Left) -> Call:
    """The pass of a vehicle that has been to a place where it had nothing to do."""
    who, day = said.stop.id, work.day
    site = day.book.get(who) or day.cancelled.get(who) or day.setup.depots.get(who)
    if site is None:
        raise InputError(f"{who} is neither on the books of this cycle nor on the route of {said.vehicle}")
    if who in day.book:
        others = [name for name, _, _ in visits_for(day, who)] or ["another vehicle"]
        work.doubt = f"{day.called(who)} has been reported by {others[0]} already, so this call serves nobody"
        work.advice = "If that report was wrong, retract it and report this one again"
    elif who in day.cancelled:
        work.doubt, work.advice = f"{day.called(who)} has cancelled", "Nothing counts as served"
    else:
        work.doubt = f"no reload is planned at {who}"
    far_end = day.book[who].to if said.stop.drop and who in day.book else None
    return Call.past(who, day.setup.instance.place_of(far_end or site))


def visit_of(day: Day, call: Call, left: float) -> Visit:
    """The visit of a call that was not planned, in the window that is nearest to its end."""
    place, no_leg = day.place_of(call), Leg(NO_TIME, 0.0)
    if not call.serves:
        return Visit(call, place, no_leg, 0.0)
    terms = day.terms_of(call)
    window = min(terms.windows, key=lambda one: max(one[0] - left, left - one[1], 0.0))
    grace = terms.grace if window == terms.windows[-1] else 0.0
    start = max(window[0], left - terms.service[2])
    rules = day.book[call.id].rules
    return Visit(call, place, no_leg, start, terms.service, window, grace, terms.late_cost, terms.due, rules)


def account_for(work: Correction, who: str) -> None:
    """An order that was left out has been served after all."""
    day = work.day
    if not day.book[who].split or not _rest_of_split(
        day, who, [one.call for _, _, one in visits_for(day, who)]
    ):
        unserved = {one: why for one, why in day.unserved.items() if one != who}
        work.change(unserved=unserved, failed={one: why for one, why in day.failed.items() if one != who})


def keep_aboard(work: Correction, schedule: Schedule, at: int) -> None:
    """Remember the dedicated goods of the trip that a visit belongs to, before that visit fails."""
    if work.day.setup.instance.goods == "dedicated":
        number = sum(call.kind is Kind.RELOAD for call in schedule.calls[:at])
        work.change(cargo={(schedule.vehicle, number): goods_for(schedule, number), **work.day.cargo})


def give_up(work: Correction, said: Left, call: Call) -> None:
    """A stop has failed, so its order is unserved. With a `retry` it may be planned again in that window."""
    who, day = call.id, work.day
    words = f"{said.vehicle} left it unserved at {day.setup.clock.show(work.dated)}: {said.failure}"
    book = day.book
    if said.retry is not None:
        customer, hours = book[who], {"window": said.retry, "windows": None}
        if call.kind is Kind.DROP and customer.to:
            hours = {"to": customer.to.model_copy(update=hours)}  # type: ignore[dict-item]
        book = {**book, who: customer.model_copy(update=hours | {"promised": None})}
    failed = {**day.failed, who: Failure(words, said.retry is not None)}
    work.change(book=book, failed=failed, unserved={**day.unserved, who: words})
    for name in dict.fromkeys(name for name, _, _ in visits_for(day, who)):
        others = ((at, one) for van, at, one in visits_for(work.day, who) if van == name)
        drops = [at for at, one in others if one.kind is Kind.DROP and not one.report]
        if drops and call.kind is Kind.COLLECT:
            take_off(work, name, drops)


def leave_out_unserved(work: Correction) -> None:
    """Take the stops of unserved orders off the routes, unless they have begun."""
    for name, schedule in work.day.schedules.items() if work.day.unserved else ():
        if name in work.day.broken or not any(call.id in work.day.unserved for call in schedule.calls):
            continue
        commitment = commitment_of(work.day, name, work.now, work.day.unserved)
        ahead = range(len(commitment.committed), len(schedule.visits))
        unwanted = [
            at for at in ahead if schedule.visits[at].window and schedule.visits[at].id in work.day.unserved
        ]
        if unwanted:
            take_off(work, name, unwanted)


def carried_back(work: Correction, vehicle: str, calls: Sequence[Call]) -> None:
    """A vehicle is back with shipments that it has not put down, so those are not delivered."""
    day, collects = work.day, {call.id for call in calls if call.kind is Kind.COLLECT}
    for who in (call.id for call in calls if call.kind is Kind.DROP and call.id not in collects):
        words = f"{vehicle} is back, and has not reported putting it down"
        day = replace(
            day, failed={**day.failed, who: Failure(words, False)}, unserved={**day.unserved, who: words}
        )
    work.day = day
