"""A shipment is put down after it is collected, on the same trip."""

from __future__ import annotations

from collections.abc import Iterator

from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.rules.breach import Breach
from milkrun_core.planning.route.schedule import Kind, Schedule, trips_of


def breaches(day: Day, commitment: Commitment, schedule: Schedule) -> Iterator[Breach]:
    """The open drops of shipments that are not aboard, and the shipments that stay aboard."""
    name, done = schedule.vehicle, len(commitment.committed)
    aboard: dict[str, None] = {}
    for trip in trips_of(schedule.calls):
        for at in trip:
            call = schedule.calls[at]
            if call.kind is Kind.COLLECT:
                aboard[call.id] = None
            elif call.kind is Kind.DROP and aboard.pop(call.id, True) and at >= done:
                words = f"{name} puts down the shipment {day.called(call.id)}, which is not aboard"
                yield Breach("to", words, customer=call.id)
        if trip.stop < done:  # A report may have taken a shipment past a reload.
            continue
        for who in aboard if schedule.home else ():
            if who in day.served:
                yield Breach(
                    "to", f"{name} ends a trip with the shipment {day.called(who)} aboard", customer=who
                )
        aboard = {}
