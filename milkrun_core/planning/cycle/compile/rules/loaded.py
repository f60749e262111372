"""Compiles what vehicles have loaded already, and which vehicle may serve which stop."""

from __future__ import annotations

import numpy as np

from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.route.rules import skills
from milkrun_core.planning.route.schedule import Kind, exceeds
from milkrun_core.plugin import (
    Loaded,
)
from milkrun_core.plugin.problem import Flags, Ints


def loaded(parts: Parts) -> Loaded | None:
    """The trips whose load is fixed. Where routes only deliver, `room` and `allowed` say as much."""
    loads, scale, lots = parts.fixed_loads, parts.load_scale, parts.lots
    if parts.one_way or all(load is None for load in loads):
        return None
    aboard, stock = [], []
    for load, goods in zip(loads, parts.moved, strict=True):
        aboard.append(tuple(max(0.0, a + b) for a, b in zip(load or (), goods.change, strict=False)))
        stock.append(tuple(a - b for a, b in zip(load or (), goods.delivered, strict=False)))
    carrier = _carriers(parts)
    needs_goods = np.array(
        [lot.call.kind is Kind.SERVE and (any(lot.call.quantity) or not lot.call.pickup) for lot in lots],
        dtype=np.bool_,
    )
    first = np.ones((len(loads), len(lots)), dtype=np.bool_)
    for vehicle, commitment in enumerate(parts.commitments):
        if commitment.reloading:
            first[vehicle] = False
        elif commitment.cargo is not None and not (
            parts.bases[vehicle].starts_parked and commitment.trip_number == 0
        ):
            first[vehicle] = (carrier == vehicle) | ~needs_goods
    return Loaded(
        fixed=np.array([load is not None for load in loads]),
        aboard=scale.goods(aboard),
        stock=scale.rooms(stock),
        first=first & _released_in_time(parts),
        later=carrier < 0,
    )


def allowed(parts: Parts) -> Flags | None:
    """Skills, customers' own lists of vehicles and pins; and loaded goods stay on their vehicle."""
    day, lots, names = parts.frozen.day, parts.lots, [one.vehicle for one in parts.commitments]
    table = np.ones((len(names), len(lots)), dtype=np.bool_)
    columns: dict[object, list[bool]] = {}
    for stop, (lot, customer) in enumerate(zip(lots, parts.customers, strict=True)):
        if any(terms := (customer.skills, customer.vehicles, day.pinned.get(lot.id))):
            if terms not in columns:
                columns[terms] = [not skills.barred(day, name, lot.id) for name in names]
            table[:, stop] = columns[terms]
    carrier = _carriers(parts)
    table &= (carrier == -1) | (carrier == np.arange(len(names))[:, None])
    if parts.one_way:
        closed = [vehicle for vehicle, one in enumerate(parts.commitments) if one.cargo is not None]
        table[closed] &= carrier >= 0
        table &= _released_in_time(parts)
    table[:, list(parts.orders.stuck)] = False
    return None if table.all() else table


def _released_in_time(parts: Parts) -> Flags:
    """[vehicle, stop]: the stop's `release` came before loading began for the vehicle's present trip."""
    table = np.ones((len(parts.commitments), len(parts.lots)), dtype=np.bool_)
    for stop, customer in enumerate(parts.customers):
        if customer.release:
            table[:, stop] = [not one.loaded_without(customer) for one in parts.commitments]
    return table


def _carriers(parts: Parts) -> Ints:
    """[stop]: the vehicle that has its goods aboard, or -1. One that is done is numbered past the last."""
    number = {one.vehicle: vehicle for vehicle, one in enumerate(parts.commitments)}
    carriers, taken = np.full(len(parts.lots), -1), dict[tuple[str, str], float]()
    for stop, (call, holder) in enumerate(parts.lots):
        cargo = (parts.frozen.commitments[holder].cargo or {}) if holder else {}
        aboard = call.kind is Kind.DROP and (call.id, Kind.COLLECT) not in parts.nodes.of
        if (
            holder
            and call.id in cargo
            and call.kind is Kind.SERVE
            and (any(call.quantity) or not call.pickup)
        ):
            # The lots of a split order come in the order of the route, so those of the loaded trip are first.
            before = taken.get((holder, call.id), 0.0)
            aboard = parts.one_way or not before or exceeds(cargo[call.id][0], before)
            taken[holder, call.id] = before + call.quantity[0]
        if holder and aboard:
            carriers[stop] = number.get(holder, len(number))
    return carriers
