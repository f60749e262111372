"""A vehicle serves a customer only if it has the skills, and is among those that the customer allows."""

from __future__ import annotations

from collections.abc import Iterator

from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.rules.breach import Breach
from milkrun_core.planning.route.schedule import Kind, Schedule


def breaches(day: Day, commitment: Commitment, schedule: Schedule) -> Iterator[Breach]:
    """The open stops that the vehicle may not serve. A shipment that it has aboard is put down anyway."""
    ahead = schedule.calls[len(commitment.committed) :]
    for who in dict.fromkeys(call.id for call in ahead if call.kind in (Kind.SERVE, Kind.COLLECT)):
        if objection := barred(day, schedule.vehicle, who):
            yield objection


def barred(day: Day, vehicle: str, who: str) -> Breach | None:
    """Why a vehicle may not serve a customer, or None if it may."""
    customer, terms = day.book[who], day.setup.fleet[vehicle]
    skills = set(terms.skills) if customer.skills else set()
    if lacking := [skill for skill in customer.skills if skill not in skills]:
        return Breach(
            "skills", f"{vehicle} lacks `{lacking[0]}`, which {day.called(who)} needs", customer=who
        )
    if customer.vehicles and vehicle not in customer.vehicles and terms.id not in customer.vehicles:
        return Breach(
            "vehicles", f"{vehicle} is not among the vehicles that may serve {day.called(who)}", customer=who
        )
    if day.pinned.get(who, vehicle) != vehicle:
        return Breach(
            "pin", f"{day.called(who)} is pinned to {day.pinned[who]}, not to {vehicle}", customer=who
        )
    return None
