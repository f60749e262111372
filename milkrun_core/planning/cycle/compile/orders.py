"""What is still to be delivered at a moment, as the lots that become a problem's stops."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from milkrun_core.planning.cycle.compile.lots import Division, Lot, cut
from milkrun_core.planning.route.commitment import FrozenDay
from milkrun_core.planning.route.limits import room_left
from milkrun_core.planning.route.schedule import Load, cargo_of, exceeds, total


class Orders(NamedTuple):
    """`exact` is false if some lots were made larger. `stuck` are those of an order loaded short."""

    lots: list[Lot]
    exact: bool
    stuck: frozenset[int]


def open_orders(frozen: FrozenDay) -> Orders:
    """The lots of every customer on the books who has not yet had everything."""
    setup = frozen.setup
    delivered: dict[str, list[Load]] = {}
    for commitment in frozen.commitments.values():
        for visit in commitment.committed:
            if visit.window:
                delivered.setdefault(visit.id, []).append(visit.quantity)
    holders = _holders(frozen)
    lots: list[Lot] = []
    stuck: set[int] = set()
    exact, dedicated = True, setup.instance.goods == "dedicated"
    for who, customer in frozen.day.book.items():
        demand, held = setup.demand(customer), holders.get(who, [])
        if who in delivered:
            had = total(delivered[who], len(demand)) if customer.split else demand
            if not exceeds(demand[0], had[0]):
                continue
            demand = tuple(due - got for due, got in zip(demand, had, strict=True))
        if customer.split and demand[0]:
            parts, true_lots = _cut(frozen, who, Division(demand, customer.split), held)
            exact &= true_lots
        else:
            parts = [Lot(who, demand, held[0][0] if held else None)]
        if dedicated and any(_short(frozen, name, parts, held) for name, _ in held):
            stuck.update(range(len(lots), len(lots) + len(parts)))
        lots += parts
    return Orders(lots, exact, frozenset(stuck))


def _holders(frozen: FrozenDay) -> dict[str, list[tuple[str, Load]]]:
    """Who has each open order: on its route, or aboard since a fact took the stop away."""
    holders: dict[str, list[tuple[str, Load]]] = {}
    for name, commitment in frozen.commitments.items():
        for call in commitment.ahead:
            if call.passing is None:
                holders.setdefault(call.id, []).append((name, call.quantity))
        if name in frozen.day.cargo:
            routed = cargo_of(frozen.day.schedules.get(name))
            for who, aboard in frozen.day.cargo[name].items():
                if who not in routed:
                    holders.setdefault(who, []).append((name, aboard))
                elif exceeds(aboard[0], routed[who][0]):
                    rest = tuple(a - b for a, b in zip(aboard, routed[who], strict=True))
                    holders.setdefault(who, []).append((name, rest))
    return holders


def _cut(
    frozen: FrozenDay, who: str, division: Division, held: list[tuple[str, Load]]
) -> tuple[list[Lot], bool]:
    limits = [division.most(room_left(frozen.setup, name, [])) for name in frozen.commitments]
    if exceeds(division.demand[0], sum(limits)) or exceeds(
        min(division.size, division.demand[0]), max(limits)
    ):
        return [Lot(who, division.demand, None)], True  # beyond the whole fleet, however it is cut
    return cut(who, division, [(name, quantity[0]) for name, quantity in held], max(limits))


def _short(frozen: FrozenDay, name: str, parts: Iterable[Lot], held: list[tuple[str, Load]]) -> bool:
    """Whether a loaded vehicle would have to bring more of an order than it has."""
    if frozen.commitments[name].cargo is None:
        return False
    size = frozen.setup.dimensions
    aboard = total([quantity for holder, quantity in held if holder == name], size)
    return any(map(exceeds, total([lot.quantity for lot in parts if lot.holder == name], size), aboard))
