"""A vehicle carries no more than its capacity (12), and delivers no more than it has loaded."""

from __future__ import annotations

from collections.abc import Iterator

from milkrun_core.model.clock import amount
from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.loads import trip_goods
from milkrun_core.planning.route.rules.breach import Breach
from milkrun_core.planning.route.schedule import Kind, Schedule, exceeds, trips_of


def breaches(day: Day, commitment: Commitment, schedule: Schedule) -> Iterator[Breach]:
    """The trips that are overloaded. Goods that are delivered already count, while a stop is still open."""
    name, trips = schedule.vehicle, trips_of(schedule.calls)
    capacity = day.setup.fleet[name].capacity or ()
    done = len(commitment.committed)
    for number, (trip, load) in enumerate(zip(trips, schedule.loads, strict=False)):
        if not any(
            call.kind in (Kind.SERVE, Kind.COLLECT)
            for call in schedule.calls[max(trip.start, done) : trip.stop]
        ):
            continue
        delivered, rise, _ = trip_goods(day.setup, schedule.calls[trip.start : trip.stop])
        fixed, which = number < len(commitment.loads), f" on its trip {number + 1}" * (len(trips) > 1)
        aboard = map(max, load, delivered) if fixed else delivered
        most = [start + more for start, more in zip(aboard, rise, strict=False)]
        # Reports may credit a trip with more than the vehicle holds. It then takes on no more than that.
        if any(map(exceeds, most, map(max, capacity, load) if fixed else capacity)):
            words = f"{name} carries {amount(most)}{which}, over its capacity of {amount(capacity)}"
            yield Breach("capacity", words, max(map(float.__sub__, most, capacity)))
        elif fixed and any(map(exceeds, delivered, load)):
            words = f"{name} delivers {amount(delivered)}{which}, but has loaded {amount(load)}"
            yield Breach("capacity", words, max(map(float.__sub__, delivered, load)))
