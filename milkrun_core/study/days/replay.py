"""Drives one route on many days at once, by walking it in an arithmetic whose numbers are samples."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from milkrun_core.model.values import Corners
from milkrun_core.planning.route.schedule import Schedule, Times
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.route.walk import walk
from milkrun_core.planning.travel.roads import Leg
from milkrun_core.plugin.arithmetic import Arithmetic
from milkrun_core.study.days.draws import Days, Floats


class Drawn(NamedTuple):
    """A leg's or a service's time on every day. It stands in a schedule in place of the four corners."""

    times: Floats


class Samples(Arithmetic[Any]):
    """Ordinary arithmetic on arrays of times, for the chosen `cycles` of each run."""

    name = "samples"

    def __init__(self, cycles: slice) -> None:
        self._cycles = cycles

    def number(self, corners: Corners | Drawn) -> Any:
        return corners.times[self._cycles] if isinstance(corners, Drawn) else corners[2]

    def corners(self, number: Any) -> Corners:
        return np.min(number), np.mean(number), np.mean(number), np.max(number)

    def add(self, a: Any, b: Any) -> Any:
        return a + b

    def subtract(self, a: Any, b: Any) -> Any:
        return a - b

    def wait(self, arrive: Any, moment: float) -> tuple[Any, Any]:
        return (start := np.maximum(arrive, moment)) - arrive, start


class Driven(NamedTuple):
    """A route's times as arrays of [cycle, run], each counted from the start of its own cycle."""

    depart: Floats
    times: list[Times[Floats]]
    back: Floats


def replay(setup: Setup, schedule: Schedule, days: Days) -> Driven:
    """Each run begins on time. After that the vehicle leaves as planned, or once it is back and loaded."""

    def drawn(corners: Corners, name: str, leg: bool = False) -> Any:
        if corners[0] == corners[3] and not leg:
            return Drawn(np.broadcast_to(corners[0], days.shape))
        return Drawn(days.times(corners, days.shares(name), leg=leg))

    def driven(leg: Leg, origin: str, destination: str) -> Leg:
        return leg._replace(travel=drawn(leg.travel, f"{origin} to {destination}", leg=True))

    names = ["", *(visit.id for visit in schedule.visits)]
    visits = [
        visit._replace(
            leg=driven(visit.leg, origin, visit.id),
            service=drawn(visit.service, visit.id),
            held=visit.held and drawn(visit.held, "delay"),
        )
        for origin, visit in zip(names, schedule.visits, strict=False)
    ]
    home = schedule.home and driven(schedule.home, names[-1], "")
    loading, depart = drawn(setup.instance.depot.service, "").times, np.full(days.shape, schedule.depart)
    times, back = walk(Samples(slice(None)), depart, visits, home)
    # Only a day that follows a late return has to be walked again, one after another.
    for cycle in range(1, len(depart)):
        ready = back[cycle - 1] + loading[cycle] - setup.instance.period
        if (ready > schedule.depart).any():
            depart[cycle] = np.maximum(schedule.depart, ready)
            back[cycle] = walk(Samples(slice(cycle, cycle + 1)), depart[cycle], visits, home)[1]
    if (depart > schedule.depart).any():
        times, back = walk(Samples(slice(None)), depart, visits, home)
    return Driven(depart, times, back)
