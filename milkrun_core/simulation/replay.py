"""Drives one route on many days at once, by walking it with arrays of drawn times."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from milkrun_core.planning.route.schedule import Kind, Schedule, Times, trips_of
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.route.walk import Samples, walk
from milkrun_core.planning.travel.roads import Leg
from milkrun_core.simulation.draws import Days, Floats

SAMPLES = Samples()


class Driven(NamedTuple):
    """A route's times as arrays of [cycle, run], each counted from the start of its own cycle."""

    depart: Floats
    times: list[Times[Floats]]
    back: Floats


def replay(setup: Setup, schedule: Schedule, days: Days) -> Driven:
    """Each run begins on time. After that the vehicle leaves as planned, or once it is back and loaded."""

    def draw(corners: Any, name: str, kind: str) -> Floats:
        if corners[0] == corners[3] and kind != "leg":
            return np.broadcast_to(corners[0], days.shape)
        if kind == "pace":
            return days.pace(corners, name)
        return days.times(corners, days.shares(name), leg=kind == "leg")

    drawn = _with_times(schedule, draw)
    loading = draw(setup.base(schedule.vehicle).service, "", "service")
    depart = np.full(days.shape, schedule.depart)
    times, back = walk(SAMPLES, depart, drawn.visits, drawn.home)
    # Only a day that follows a late return has to be walked again, one after another.
    for cycle in range(1, len(depart)):
        ready = back[cycle - 1] + loading[cycle] - setup.instance.period
        if (ready > schedule.depart).any():
            depart[cycle] = np.maximum(schedule.depart, ready)
            one = _with_times(drawn, lambda times, *_, cycle=cycle: times[cycle])
            back[cycle] = walk(SAMPLES, depart[cycle], one.visits, one.home)[1]
    if (depart > schedule.depart).any():
        times, back = walk(SAMPLES, depart, drawn.visits, drawn.home)
    return Driven(depart, times, back)


def _with_times(schedule: Schedule, change: Callable[[Any, str, str], Any]) -> Schedule:
    """The schedule with each duration and factor changed. `change` is also told its name and its kind."""

    steps = next((leg.paces for leg in schedule.legs if leg.paces), ())  # They are the same on every leg.
    drawn = tuple((at, change(factor, f"from {at}", "pace")) for at, factor in steps)

    def changed(leg: Leg, origin: str, destination: str) -> Leg:
        paces = drawn if leg.paces else ()
        holdups = tuple((at, change(by, "delay", "service")) for at, by in leg.holdups)
        travel = change(leg.travel, f"{origin} to {destination}", "leg")
        return leg._replace(travel=travel, paces=paces, holdups=holdups)

    names = ["", *(visit.id for visit in schedule.visits)]
    visits = tuple(
        visit._replace(
            leg=changed(visit.leg, origin, visit.id),
            service=change(visit.service, visit.id, "service"),
            held=None if visit.held is None else change(visit.held, "delay", "service"),
            begun_by=None,
            done_by=None,  # Such a visit is over, and the report that says so fixes the clock for the rest.
        )
        for origin, visit in zip(names, schedule.visits, strict=False)
    )
    return replace(schedule, visits=visits, home=schedule.home and changed(schedule.home, names[-1], ""))


def overloaded(setup: Setup, schedule: Schedule, days: Days) -> NDArray[np.bool_]:
    """The days on which collections, drawn within `pickup_spread`, do not all fit on the vehicle."""
    over, capacity = np.zeros(days.shape, np.bool_), setup.fleet[schedule.vehicle].capacity
    if setup.instance.pickup_spread is None or capacity is None:
        return over
    low, high = setup.instance.pickup_spread
    for trip, load in zip(trips_of(schedule.calls), schedule.loads, strict=True):
        room = np.subtract(capacity, load)
        for call in (call for call in schedule.calls[trip.start : trip.stop] if call.serves):
            size: Any = 1.0
            if call.pickup and call.kind is Kind.SERVE:
                size = days.sizes((low, 1, 1, high), f"pickup at {call.id}")[..., None]
            room = room + setup.padded(call.quantity) - size * np.array(setup.padded(call.pickup))
            over |= (room < -1e-6).any(axis=-1)
    return over
