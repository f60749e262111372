"""The limits on a route's length, on its driving time and on its number of stops."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from milkrun_core.model.clock import figure
from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.rules.breach import Breach
from milkrun_core.planning.route.schedule import Schedule, Visit, exceeds
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.travel.roads import Leg

KEYS = ("max_distance", "max_driving", "max_stops")


def used(setup: Setup, legs: Sequence[Leg], visits: Sequence[Visit]) -> dict[str, float]:
    """How much of each limit some legs and visits take."""
    driving = sum(setup.planned(leg.travel) for leg in legs)
    amounts = sum(leg.length for leg in legs), driving, sum(visit.call.serves for visit in visits)
    return dict(zip(KEYS, amounts, strict=True))


def breaches(day: Day, commitment: Commitment, schedule: Schedule) -> Iterator[Breach]:
    """The limits that a route is over."""
    name, vehicle = schedule.vehicle, day.setup.fleet[schedule.vehicle]
    limited = {key: limit for key in KEYS if (limit := getattr(vehicle, key)) is not None}
    if not limited or not any(call.serves for call in schedule.calls[len(commitment.committed) :]):
        return
    amounts = used(day.setup, schedule.legs, schedule.visits)
    verbs = dict(zip(KEYS, ("drives a distance of {}", "drives for {}", "makes {} stops"), strict=True))
    instance = day.setup.instance
    units = dict(zip(KEYS, (instance.lengths_in or "", instance.time_unit, ""), strict=True))
    for key, limit in limited.items():
        if exceeds(amounts[key], limit + day.overtime.get((name, key), 0.0)):
            used_up, most = (f"{figure(value)} {units[key]}".strip() for value in (amounts[key], limit))
            words = f"{name} {verbs[key].format(used_up)}, over its {key} of {most}"
            yield Breach(key, words, amounts[key] - limit)
