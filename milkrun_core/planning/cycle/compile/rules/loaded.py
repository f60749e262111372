"""Compiles what vehicles have loaded already, and which vehicle may serve which stop."""

from __future__ import annotations

import numpy as np

from milkrun_core.engine.problem import Flags, Ints
from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.route.rules import skills
from milkrun_core.planning.route.schedule import exceeds
from milkrun_core.plugin import Loaded


def loaded(parts: Parts) -> Loaded | None:
    """The trips whose load is fixed. Where routes only deliver, `room` and `allowed` say as much."""
    loads, scale = parts.fixed_loads, parts.load_scale
    if parts.one_way or all(load is None for load in loads):
        return None
    aboard, stock = [], []
    for load, goods in zip(loads, parts.moved, strict=True):
        aboard.append(tuple(max(0.0, a + b) for a, b in zip(load or (), goods.change, strict=False)))
        stock.append(tuple(a - b for a, b in zip(load or (), goods.delivered, strict=False)))
    carrier = _carriers(parts)
    return Loaded(
        fixed=np.array([load is not None for load in loads]),
        aboard=scale.goods(aboard),
        stock=scale.rooms(stock),
        first=_on_present_trip(parts, carrier),
        later=carrier < 0,
    )


def allowed(parts: Parts) -> Flags | None:
    """Skills, customers' own lists of vehicles and pins; and loaded goods stay on their vehicle."""
    day, lots, names = parts.frozen.day, parts.lots, [one.vehicle for one in parts.commitments]
    table = np.ones((len(names), len(lots)), dtype=np.bool_)
    columns: dict[object, list[bool]] = {}
    for stop, (lot, customer) in enumerate(zip(lots, parts.customers, strict=True)):
        terms = customer.skills, customer.vehicles, day.pinned.get(lot.id)
        if any(terms) and not parts.nodes.aboard(lot.call):
            if terms not in columns:
                columns[terms] = [not skills.barred(day, name, lot.id) for name in names]
            table[:, stop] = columns[terms]
    carrier = _carriers(parts)
    table &= (carrier == -1) | (carrier == np.arange(len(names))[:, None])
    last_trip = [
        not day.setup.reloads(one.vehicle) or one.trips_made >= vehicle.trips
        for one, vehicle in zip(parts.commitments, parts.vehicles, strict=True)
    ]
    table[last_trip] &= _on_present_trip(parts, carrier)[last_trip]
    table[:, list(parts.orders.stuck)] = False
    return None if table.all() else table


def _on_present_trip(parts: Parts, carrier: Ints) -> Flags:
    """[vehicle, stop]: what the vehicle has loaded, and when, lets it serve the stop before any reload."""
    table = np.ones((len(parts.commitments), len(parts.lots)), dtype=np.bool_)
    needs_goods = np.array([lot.call.needs_goods for lot in parts.lots], dtype=np.bool_)
    for vehicle, (one, base) in enumerate(zip(parts.commitments, parts.bases, strict=True)):
        if one.reloading:
            table[vehicle] = False
        elif one.cargo is not None and not (base.starts_parked and one.trip_number == 0):
            table[vehicle] = (carrier == vehicle) | ~needs_goods
    for stop, customer in enumerate(parts.customers):
        if customer.release:
            table[[one.loaded_without(customer) for one in parts.commitments], stop] = False
    return table


def _carriers(parts: Parts) -> Ints:
    """[stop]: the vehicle that has its goods aboard, or -1. One that is done is numbered past the last."""
    number = {one.vehicle: vehicle for vehicle, one in enumerate(parts.commitments)}
    carriers, taken = np.full(len(parts.lots), -1), dict[tuple[str, str], float]()
    for stop, (call, holder) in enumerate(parts.lots):
        cargo = (parts.frozen.commitments[holder].cargo or {}) if holder else {}
        aboard = parts.nodes.aboard(call)
        if holder and call.id in cargo and call.needs_goods:
            # The lots of a split order come in the order of the route, so those of the loaded trip are first.
            before = taken.get((holder, call.id), 0.0)
            aboard = parts.one_way or not before or exceeds(cargo[call.id][0], before)
            taken[holder, call.id] = before + call.quantity[0]
        if holder and aboard:
            carriers[stop] = number.get(holder, len(number))
    return carriers
