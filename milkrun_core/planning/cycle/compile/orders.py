"""What is still to be served at a moment, as the lots that become a problem's stops."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from milkrun_core.model.errors import InputError, shown
from milkrun_core.model.instance import Customer
from milkrun_core.planning.cycle.lots import Division, Lot, cut
from milkrun_core.planning.cycle.size import ORDER_LOTS, STOPS, check_stops
from milkrun_core.planning.route.commitment import FrozenDay
from milkrun_core.planning.route.loads import room_left
from milkrun_core.planning.route.schedule import Call, Kind, Load, exceeds, goods_for, total

Held = list[tuple[str, Load]]
"""The vehicles that have a part of an order, each with its share."""


class OpenLots(NamedTuple):
    """The open lots. `exact` is false if some were made larger than the customer's own."""

    lots: list[Lot]
    exact: bool
    stuck: frozenset[int]
    """The lots of an order that has failed for good, or of which a loaded vehicle has too little."""


def open_orders(frozen: FrozenDay) -> OpenLots:
    """The lots of every customer on the books who has not yet had everything."""
    done: dict[str, list[tuple[str, Call]]] = {}
    for name, commitment in frozen.commitments.items():
        for visit in commitment.committed:
            if visit.window:
                done.setdefault(visit.id, []).append((name, visit.call))
    holders, dedicated = _holders(frozen), frozen.setup.instance.goods == "dedicated"
    lots: list[Lot] = []
    stuck: set[int] = set()
    exact = True
    for who, customer in frozen.day.book.items():
        calls, held, made = frozen.day.calls(who), holders.get(who, []), done.get(who, [])
        if who in frozen.day.collected:
            made = [(name, call) for name, call in made if call.source == frozen.day.fetched[who]]
        elif who in frozen.day.fetched:
            if any(call.kind is Kind.DROP for _, call in made):
                continue
            made = [(name, call) for name, call in made if name not in frozen.day.broken]
        if customer.split and who not in frozen.day.collected and exceeds(calls[0].share[0], 0):
            whole = calls[0].share
            had = total((call.share for _, call in made), len(whole))
            rest = Division(tuple(due - got for due, got in zip(whole, had, strict=True)), customer.split)
            parts, true_lots = _cut(frozen, customer, rest, held) if exceeds(whole[0], had[0]) else ([], True)
            exact &= true_lots
        else:
            holder = made[0][0] if made else held[0][0] if held else None
            parts = [Lot(call, holder) for call in calls[len(made) :]]
        given_up = who in frozen.day.failed and not frozen.day.failed[who].retry
        if given_up or (dedicated and any(_short(frozen, name, parts, held) for name, _ in held)):
            stuck.update(range(len(lots), len(lots) + len(parts)))
        lots += parts
        if len(lots) > STOPS:
            check_stops(frozen.setup.instance, len(lots))
    return OpenLots(lots, exact, frozenset(stuck))


def _holders(frozen: FrozenDay) -> dict[str, Held]:
    """Who has each open order: on its route, or aboard since a fact took the stop away."""
    holders: dict[str, Held] = {}
    for name, commitment in frozen.commitments.items():
        for call in commitment.ahead:
            if call.serves:
                holders.setdefault(call.id, []).append((name, call.share))
        if commitment.cargo and (name, commitment.trip_number) in frozen.day.cargo:
            routed = goods_for(frozen.day.schedules.get(name), commitment.trip_number)
            for who, aboard in commitment.cargo.items():
                if who not in routed:
                    holders.setdefault(who, []).append((name, aboard))
                elif exceeds(aboard[0], routed[who][0]):
                    rest = tuple(a - b for a, b in zip(aboard, routed[who], strict=True))
                    holders.setdefault(who, []).append((name, rest))
    return holders


def _cut(frozen: FrozenDay, customer: Customer, division: Division, held: Held) -> tuple[list[Lot], bool]:
    setup, whole = frozen.setup, division.demand[0]
    limits = {name: division.most(room_left(setup, name, [])) for name in frozen.commitments}
    fleet = sum(most * setup.fleet[name].trips for name, most in limits.items())
    largest = max(limits.values())
    if exceeds(whole, fleet) or exceeds(min(division.size, whole), largest):
        return [Lot(setup.portion(customer, division.demand), None)], True  # No way of cutting it would fit.
    if division.whole // division.bundle(largest) > ORDER_LOTS:
        cause = f"{shown(customer.id)} would be split into more lots than the limit of {ORDER_LOTS:,}"
        raise InputError(cause, remedy="Check its quantity and `split` against the vehicles' capacities")
    shares, exact = cut(division, [(name, share[0]) for name, share in held], largest)
    return [Lot(setup.portion(customer, share), holder) for share, holder in shares], exact


def _short(frozen: FrozenDay, name: str, parts: Iterable[Lot], held: Held) -> bool:
    """Whether a loaded vehicle would have to bring more of an order than it has."""
    cargo, dimensions = frozen.commitments[name].cargo, frozen.setup.dimensions
    mine = [lot.call for lot in parts if lot.holder == name and lot.call.kind is Kind.SERVE]
    if cargo is None or not mine or mine[0].id not in cargo:
        return False
    aboard = (
        cargo[mine[0].id] if mine[0].pickup else total((one for who, one in held if who == name), dimensions)
    )
    return any(map(exceeds, total((call.quantity for call in mine), dimensions), aboard))
