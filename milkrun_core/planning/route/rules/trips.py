"""How many trips a vehicle makes, where it reloads, and what a trip from or to parking may carry."""

from __future__ import annotations

from collections.abc import Iterator

from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.rules.breach import Breach
from milkrun_core.planning.route.schedule import Kind, Schedule, trips_of


def breaches(day: Day, commitment: Commitment, schedule: Schedule) -> Iterator[Breach]:
    """The ways in which a route's trips are not allowed."""
    name, calls = schedule.vehicle, schedule.calls
    base, most = day.setup.base(name), day.setup.fleet[name].trips
    done = len(commitment.committed)
    trips = [[call for call in calls[trip.start : trip.stop] if call.serves] for trip in trips_of(calls)]
    if (made := sum(map(bool, trips))) > max(most, commitment.trips_made):
        yield Breach("trips", f"{name} makes {made} trips, but may make {most}", made - most)
    for call in calls:
        if call.kind is Kind.RELOAD and call.id not in base.reload_at:
            allowed = ", ".join(base.reload_at)
            yield Breach("reload_at", f"{name} reloads at {call.id}, but may only at {allowed}")
    ahead = calls[done:]
    for call in ahead[: trips_of(ahead)[0].stop]:
        if call.serves and commitment.loaded_without(customer := day.book[call.id]):
            release, began = map(day.setup.clock.show, (customer.release or 0, commitment.loaded_at or 0))
            words = (
                f"{name} began loading at {began}, before the release of {day.called(call.id)} at {release}"
            )
            yield Breach("release", words, customer=call.id)
    first = 1 if base.starts_parked else 0
    if commitment.depart is None and not all(trips[first : -1 if base.ends_parked else None]):
        yield Breach("trips", f"{name} makes a trip that has no customer")
    for call in calls[done : trips_of(calls)[0].stop] if base.starts_parked else ():
        if call.kind is Kind.SERVE and any(call.quantity):
            words = f"{name} starts at parking, and has not loaded for {day.called(call.id)}"
            yield Breach("parking", words, customer=call.id)
    for call in calls[max(done, trips_of(calls)[-1].start) :] if base.ends_parked and schedule.home else ():
        if call.kind is Kind.SERVE and any(call.pickup):
            yield Breach(
                "parking", f"{name} takes the pickup of {day.called(call.id)} to parking", customer=call.id
            )
