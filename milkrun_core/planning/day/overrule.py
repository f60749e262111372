"""Puts a customer where the dispatcher wants it. No solver is asked, and no other stop changes its place."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from milkrun_core.model.clock import figure
from milkrun_core.model.errors import InputError, suggestion
from milkrun_core.planning.cycle import Refusal, Solved
from milkrun_core.planning.day.freeze import freeze
from milkrun_core.planning.day.state import IN_FORCE
from milkrun_core.planning.route.commitment import Commitment, FrozenDay
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.passes import (
    needed_reloads,
    open_calls,
    resting_first,
    spoilt,
    with_schedules,
    without,
)
from milkrun_core.planning.route.positions import ways_in
from milkrun_core.planning.route.rules import OF_TIME, Breach, breaches
from milkrun_core.planning.route.rules.dedicated import misplaced_goods
from milkrun_core.planning.route.schedule import EARLIEST, Call, Kind, trips_of
from milkrun_core.planning.travel.roads import NoConnection
from milkrun_core.plugin.disturbance import Placement

DISPATCHER = "dispatcher"
"""Routes that the dispatcher made name this as their solver."""


def pinned(day: Day, who: str, vehicle: str | None) -> Day:
    """Pin a customer to a vehicle, or unpin it if that is None. No route changes."""
    others = {one: name for one, name in day.pinned.items() if one != who}
    return replace(day, pinned=others if vehicle is None else others | {who: vehicle})


def serving(day: Day, who: str) -> list[str]:
    """List the vehicles whose routes serve a customer, with any that has broken down last."""
    names = (name for name, one in day.schedules.items() if any(v.id == who and v.window for v in one.visits))
    return sorted(names, key=lambda name: (name in day.broken, name))


def target(day: Day, who: str, placement: Placement) -> str | None:
    """The vehicle that a placement pins a customer to."""
    return (placement.vehicle or next(iter(serving(day, who)), None)) if placement.pinned else None


def already_served(frozen: FrozenDay, who: str, kind: Kind | None = None) -> str | None:
    """Say why a customer's stop, or its stop of one `kind`, can no longer change."""
    show = frozen.setup.clock.show
    now, called = show(frozen.now), frozen.day.called(who)
    for name, schedule in frozen.day.schedules.items():
        for visit, times in zip(frozen.commitments[name].committed, schedule.times, strict=False):
            if visit.id == who and visit.window and kind in (None, visit.kind):
                verb = "collected" if visit.kind is Kind.COLLECT else "served"
                if visit.report:
                    return f"{called} is reported as {verb}: {name} left there at {show(visit.report.left)}"
                start = show(times.start[EARLIEST])
                return f"{called} counts as {verb}: {name} could begin there at {start}, and it is now {now}"
    return None


def place(day: Day, now: float, who: str, placement: Placement) -> Solved | Refusal:
    """Carry out a placement at the cheapest spot that it allows, or name the rule that it breaks."""
    if who not in day.book:
        return Refusal(f"{who} is not on the books")
    vehicle, fleet = target(day, who, placement), day.setup.fleet
    if placement.pinned and vehicle is None:
        return Refusal(f"{day.called(who)} is on no route, so a vehicle must be named")
    if vehicle is None or (serving(day, who) == [vehicle] and not placement.position and who in day.served):
        return Solved(pinned(day, who, vehicle), IN_FORCE)
    if vehicle not in fleet:
        raise InputError(f"there is no vehicle {vehicle!r} in this cycle", remedy=suggestion(vehicle, fleet))
    unserved = {one: why for one, why in day.unserved.items() if one != who}
    frozen = freeze(replace(pinned(day, who, vehicle), unserved=unserved), now, who)
    commitment = frozen.commitments[vehicle]
    if reason := already_served(frozen, who) or _unavailable(day, commitment, who, placement.position):
        return Refusal(reason)
    base, tried, gap = without(frozen, day.schedules, {who}), [], f"{vehicle} has no trip for it"
    rest = open_calls(commitment, base.get(vehicle))
    for calls in _routes(frozen.day, commitment, rest, who, placement.position):
        if needed_reloads(frozen.day, commitment, list(calls)) != calls:  # It would make an empty trip.
            continue
        try:
            schedule = resting_first(frozen.day, commitment, calls)
        except NoConnection as error:
            gap = str(error)
            continue
        assert schedule is not None
        schedules = with_schedules(base, {vehicle: schedule})
        faults = [Breach("goods", words) for words in misplaced_goods(replace(frozen, day=day), schedules)]
        faults += breaches(frozen.day, commitment, schedule)
        faults += filter(None, [spoilt(frozen, with_schedules(base, {vehicle: None}))])
        by = sum(fault.by or 0.0 for fault in faults)
        tried.append((len(faults), by, schedule.cost, faults, schedules))
    if not tried:
        return Refusal(gap)
    *_, faults, schedules = min(tried, key=lambda one: one[:3])
    if faults:
        goods = [fault for fault in faults if fault.rule == "goods"]  # No other fault matters beside these.
        return Refusal("; ".join(map(_with_amount, goods[:1] or faults[:3])))
    return Solved(replace(frozen.day, schedules=schedules), DISPATCHER)


def _with_amount(fault: Breach) -> str:
    stated = fault.by is None or fault.rule in {*OF_TIME, "trips"} - {"max_duration"}
    return fault.words if stated else f"{fault.words}, by {figure(fault.by or 0.0)}"


def _unavailable(day: Day, commitment: Commitment, who: str, position: int | None) -> str | None:
    name, heading = commitment.vehicle, commitment.released
    if commitment.finished:
        return f"{name} {'has broken down' if name in day.broken else 'is on its way home, or back'}"
    settled = len(commitment.committed) + bool(heading and heading.id != who and not day.divert)
    if position and position <= settled:
        return f"{name} is committed to its route up to position {settled}, so position {position} is frozen"
    return None


def _routes(
    day: Day, commitment: Commitment, rest: list[Call], who: str, position: int | None
) -> Iterator[list[Call]]:
    """Yield the open calls with the customer put in at each spot, also on a trip of its own."""
    base, order = day.setup.base(commitment.vehicle), day.calls(who)
    if commitment.reloading and commitment.released and rest[:1] != [commitment.released.call]:
        rest = [commitment.released.call, *rest]
    spots = range(commitment.reloading, len(rest) + 1)
    if position:
        at = min(max(spots.start, position - 1 - len(commitment.committed)), len(rest))
        spots = range(at, at + 1)
    depots = base.reload_at if day.setup.reloads(commitment.vehicle) else ()
    reloads = [Call(depot, kind=Kind.RELOAD) for depot in depots]
    for at in spots:
        last_drop = at + trips_of(rest[at:])[0].stop if len(order) > 1 else at
        yield from ways_in(rest, at, order, range(at, last_drop + 1), reloads, exactly=bool(position))
