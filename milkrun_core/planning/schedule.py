"""Turns a vehicle's calls into a tour: its departure, each stop's window, and all the times."""

from __future__ import annotations

from collections.abc import Sequence

from milkrun_core.model.instance import Customer
from milkrun_core.planning.freeze import Past
from milkrun_core.planning.lift import advance, crisp, walk
from milkrun_core.planning.tour import PLANNED, Call, Leg, Tour, Visit, exceeds
from milkrun_core.planning.world import Day, World


def schedule(
    world: World, day: Day, past: Past, calls: Sequence[Call], depart: float | None = None
) -> Tour | None:
    """The tour that makes `calls` after the frozen past, late or not; None for an idle vehicle.

    Raises `NoConnection`. A released stop that is not served first, where it is, becomes a pass.
    """
    if past.depart is None and all(call.passing is not None for call in calls):
        return None
    instance, envelope = world.instance, world.envelope
    places = [call.passing or instance.place_of(day.book[call.id]) for call in calls]
    released = past.released
    if released and not (calls and (calls[0].id, places[0]) == (released.id, released.place)):
        calls, places = [Call(released.id, passing=released.place), *calls], [released.place, *places]
    *legs, home = day.roads.legs([past.place, *places, world.end])
    if released:
        legs[0] = released.leg
    if past.depart is not None:
        depart = past.depart
    elif depart is None:
        depart = _departure(world, day, past.ready, calls, legs)
    visits = list(past.frozen)
    times, clock = walk(envelope, crisp(envelope, depart), visits, None)
    for call, place, leg in zip(calls, places, legs, strict=True):
        if call.passing is None:
            customer = day.book[call.id]
            window = call.window or _window(
                world, day, customer, clock[PLANNED] + world.planned(leg.travel), past.now
            )
            visit = Visit(
                call.id, place, leg, max(window[0], past.now), customer.service, window, call.quantity
            )
        else:
            visit = Visit(call.id, place, leg, past.now)
        visits.append(visit)
        times.append(advance(envelope, clock, visit))
        clock = times[-1].leave
    back = envelope.add(clock, envelope.number(home.travel))
    return Tour(
        past.vehicle,
        depart,
        tuple(visits),
        home,
        tuple(times),
        back,
        _cost(world, past.vehicle, visits, home),
    )


def retrace(world: World, vehicle: str, depart: float, visits: Sequence[Visit], home: Leg | None) -> Tour:
    """The tour of visits that are all settled already."""
    times, back = walk(world.envelope, crisp(world.envelope, depart), visits, home)
    return Tour(vehicle, depart, tuple(visits), home, tuple(times), back, _cost(world, vehicle, visits, home))


def _cost(world: World, vehicle: str, visits: Sequence[Visit], home: Leg | None) -> float:
    legs = sum(visit.leg.cost for visit in visits) + (home.cost if home else 0.0)
    return legs + world.fleet[vehicle].fixed_cost


def service_within(world: World, customer: Customer) -> float:
    """How much of a customer's service must be over by the close (20)."""
    return world.planned(customer.service) if world.instance.window_rule == "finish" else 0.0


def _window(world: World, day: Day, customer: Customer, arrive: float, now: float) -> tuple[float, float]:
    """The first window that the planned corner can meet, or else the one that it misses by least."""
    windows = world.instance.windows_of(customer)
    if len(windows) == 1:
        return windows[0]
    within = service_within(world, customer)
    due = {window: max(arrive, window[0], now) + within for window in windows}
    met = (
        window
        for window in windows
        if not exceeds(due[window], window[1] + day.overdue.get((customer.id, window), 0.0))
    )
    return next(met, min(windows, key=lambda window: due[window] - window[1]))


def _departure(world: World, day: Day, ready: float, calls: Sequence[Call], legs: Sequence[Leg]) -> float:
    """As late as can be without starting the first service later in any planned corner."""
    first = next(index for index, call in enumerate(calls) if call.passing is None)
    lead = sum(world.planned(leg.travel) for leg in legs[: first + 1])
    return max(ready, _window(world, day, day.book[calls[first].id], ready + lead, 0.0)[0] - lead)
