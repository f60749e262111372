"""Turns a vehicle's calls into a schedule: its departure, each stop's window, and all the times."""

from __future__ import annotations

from collections.abc import Sequence

from milkrun_core.model.instance import Customer
from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.schedule import PLANNED, Call, Schedule, Visit, exceeds
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.route.walk import advance, crisp, walk
from milkrun_core.planning.travel.roads import Leg


def build_schedule(
    setup: Setup, day: Day, commitment: Commitment, calls: Sequence[Call], depart: float | None = None
) -> Schedule | None:
    """The schedule that makes `calls` after the frozen past, late or not; None for an idle vehicle.

    Raises `NoConnection`. A released stop that is not served first, where it is, becomes a pass.
    """
    if commitment.depart is None and all(call.passing is not None for call in calls):
        return None
    instance, envelope = setup.instance, setup.envelope
    places = [call.passing or instance.place_of(day.book[call.id]) for call in calls]
    released = commitment.released
    if released and not (calls and (calls[0].id, places[0]) == (released.id, released.place)):
        calls, places = [Call(released.id, passing=released.place), *calls], [released.place, *places]
    *legs, home = day.roads.legs([commitment.place, *places, setup.end])
    if released:
        legs[0] = released.leg
    if commitment.depart is not None:
        depart = commitment.depart
    elif depart is None:
        depart = _departure(setup, day, commitment.ready, calls, legs)
    visits = list(commitment.committed)
    times, clock = walk(envelope, crisp(envelope, depart), visits, None)
    for call, place, leg in zip(calls, places, legs, strict=True):
        if call.passing is None:
            customer = day.book[call.id]
            window = call.window or _window(
                setup, day, customer, clock[PLANNED] + setup.planned(leg.travel), commitment.now
            )
            visit = Visit(
                call.id, place, leg, max(window[0], commitment.now), customer.service, window, call.quantity
            )
        else:
            visit = Visit(call.id, place, leg, commitment.now)
        visits.append(visit)
        times.append(advance(envelope, clock, visit))
        clock = times[-1].leave
    back = envelope.add(clock, envelope.number(home.travel))
    return Schedule(
        commitment.vehicle,
        depart,
        tuple(visits),
        home,
        tuple(times),
        back,
        _cost(setup, commitment.vehicle, visits, home),
    )


def retrace(setup: Setup, vehicle: str, depart: float, visits: Sequence[Visit], home: Leg | None) -> Schedule:
    """The schedule of visits that are all settled already."""
    times, back = walk(setup.envelope, crisp(setup.envelope, depart), visits, home)
    return Schedule(
        vehicle, depart, tuple(visits), home, tuple(times), back, _cost(setup, vehicle, visits, home)
    )


def _cost(setup: Setup, vehicle: str, visits: Sequence[Visit], home: Leg | None) -> float:
    legs = sum(visit.leg.cost for visit in visits) + (home.cost if home else 0.0)
    return legs + setup.fleet[vehicle].fixed_cost


def service_within(setup: Setup, customer: Customer) -> float:
    """How much of a customer's service must be over by the close (20)."""
    return setup.planned(customer.service) if setup.instance.window_rule == "finish" else 0.0


def _window(setup: Setup, day: Day, customer: Customer, arrive: float, now: float) -> tuple[float, float]:
    """The first window that the planned corner can meet, or else the one that it misses by least."""
    windows = setup.instance.windows_of(customer)
    if len(windows) == 1:
        return windows[0]
    within = service_within(setup, customer)
    due = {window: max(arrive, window[0], now) + within for window in windows}
    met = (
        window
        for window in windows
        if not exceeds(due[window], window[1] + day.overdue.get((customer.id, window), 0.0))
    )
    return next(met, min(windows, key=lambda window: due[window] - window[1]))


def _departure(setup: Setup, day: Day, ready: float, calls: Sequence[Call], legs: Sequence[Leg]) -> float:
    """As late as can be without starting the first service later in any planned corner."""
    first = next(index for index, call in enumerate(calls) if call.passing is None)
    lead = sum(setup.planned(leg.travel) for leg in legs[: first + 1])
    return max(ready, _window(setup, day, day.book[calls[first].id], ready + lead, 0.0)[0] - lead)
