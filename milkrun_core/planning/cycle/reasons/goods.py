"""Reasons that lie in the room on the vehicles, and in what they have loaded."""

from __future__ import annotations

from collections.abc import Sequence

from milkrun_core.engine.problem import Flags, Routes
from milkrun_core.model.clock import amount, figure
from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.cycle.compile.problem import Compiled
from milkrun_core.planning.route.rules.skills import barred
from milkrun_core.planning.route.schedule import Kind, Load, exceeds, total


def needs(parts: Parts, stops: Sequence[int]) -> Load:
    """The room that some stops of one order take: the more of what they deliver and what they collect."""
    lots = [parts.lots[stop] for stop in stops if parts.lots[stop].call.kind is not Kind.COLLECT]
    size = parts.frozen.setup.dimensions
    return tuple(
        map(max, total((lot.call.quantity for lot in lots), size), total(map(parts.pickup, lots), size))
    )


def shortfall(compiled: Compiled, stops: Sequence[int], required: Flags) -> str | None:
    """Why the fleet as a whole cannot carry the required stops on one trip each, if it cannot."""
    problem, parts = compiled.problem, compiled.parts
    if not parts.one_way or (problem.demand[required].sum(axis=0) <= problem.room.sum(axis=0)).all():
        return None
    others = needs(parts, [stop for stop, wanted in enumerate(required) if wanted and stop not in stops])
    room = total(parts.rooms, len(others))
    left = [max(0.0, free - used) for free, used in zip(room, others, strict=True)]
    return f"needs {amount(needs(parts, stops))}; the room left in the whole fleet is {amount(left)}"


def no_room_left(compiled: Compiled, stops: Sequence[int], routes: Routes, some_gap: bool) -> str | None:
    """Why one-way routes have no room for an order, if that is what keeps it out."""
    parts, wanted = compiled.parts, needs(compiled.parts, stops)
    rooms = [
        tuple(free - used for free, used in zip(room, needs(parts, routes[vehicle]), strict=False))
        for vehicle, room in _open_to(compiled, stops[0]).items()
    ]
    if len(stops) > 1 and all(rooms) and any(map(exceeds, wanted, spare := total(rooms, len(wanted)))):
        return f"needs {amount(wanted)}; the room left in the whole fleet is {amount(spare)}"
    return None if some_gap else _no_room(needs(parts, stops[:1]), rooms, "the most room left is")


def too_large(compiled: Compiled, stops: Sequence[int], stop: int) -> str:
    """Why a stop fits no vehicle, even alone."""
    parts, rooms = compiled.parts, _open_to(compiled, stop)
    split, wanted = parts.customers[stop].split, needs(parts, stops)
    trips = (tuple(free * parts.vehicles[vehicle].trips for free in room) for vehicle, room in rooms.items())
    if split and any(map(exceeds, wanted, fleet := total(trips, len(wanted)))):
        return f"needs {amount(wanted)}; the whole fleet has room for {amount(fleet)}"
    used = len(rooms) < len(parts.frozen.commitments) or compiled.problem.out.any()
    most = "the most room left is" if used else "the largest vehicle holds"
    words = _no_room(needs(parts, [stop]), list(rooms.values()), most)
    return f"{words}, less than a lot of {figure(split)}" if split else words


def not_aboard(parts: Parts, stops: Sequence[int], stop: int) -> str:
    """Why no vehicle that is still at work can have the goods of a stop."""
    frozen, (call, holder) = parts.frozen, parts.lots[stop]
    commitment, now = frozen.commitments.get(holder or ""), frozen.setup.clock.show(frozen.now)
    cargo = (commitment and commitment.cargo) or {}
    if commitment and (call.id in cargo or call.kind is Kind.DROP):
        if commitment.finished:
            state = "has broken down" if holder in frozen.day.broken else "is on its way home"
            return f"its goods are on {holder}, which {state}"
        if commitment not in parts.commitments or call.id not in cargo:
            return f"its goods are on {holder}, which cannot leave before its shift ends"
        wanted, agreed = amount(needs(parts, stops)), amount(cargo[call.id])
        if commitment.loads and exceeds(commitment.loads[-1][0], total(cargo.values(), 1)[0]):
            return f"needs {wanted}; {holder} is loaded, so the {agreed} agreed cannot grow"
        return f"needs {wanted}; {holder} has loaded {agreed} for it"
    able = [one for one in parts.commitments if not barred(frozen.day, one.vehicle, call.id)]
    narrowed = any(barred(frozen.day, name, call.id) for name in frozen.commitments)
    every = "every such vehicle" if narrowed else "every vehicle"
    if all(name in frozen.day.broken or barred(frozen.day, name, call.id) for name in frozen.commitments):
        return f"{every} has broken down"
    if not able:
        return f"at {now} {every} is done for the cycle, or its shift leaves no time"
    if all(one.loaded_without(customer := parts.customers[stop]) for one in able):
        release = frozen.setup.clock.show(customer.release or 0.0)
        return f"{every} still at work began loading before its release at {release}, and has no further trip"
    if all(one.cargo is not None for one in able) and call.needs_goods:
        return f"goods are dedicated, and by {now} {every} still at work has begun loading"
    return f"by {now} {every} still at work has made all its trips, or has loaded for the last"


def _open_to(compiled: Compiled, stop: int) -> dict[int, Load]:
    """The room of each vehicle that may serve a stop."""
    allowed = compiled.problem.allowed
    return {v: room for v, room in enumerate(compiled.parts.rooms) if allowed is None or allowed[v, stop]}


def _no_room(quantity: Load, rooms: list[Load], words: str) -> str:
    if not rooms or not all(any(map(exceeds, quantity, room)) for room in rooms):
        return "every route that has room for it is late already"
    nearest = max(
        rooms, key=lambda room: min([1.0, *(f / q for f, q in zip(room, quantity, strict=False) if q)])
    )
    return f"needs {amount(quantity)}; {words} {amount(nearest)}"
