"""Compiles `profile`, `distance_cost`, traffic and `slow_legs`."""

from __future__ import annotations

import numpy as np

from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.route.schedule import PLANNED, TYPICAL
from milkrun_core.planning.route.timing import leads_of
from milkrun_core.planning.travel.ticks import up
from milkrun_core.plugin import NO_LIMIT, Profiles, Rates, SlowLegs, Traffic


def profiles(parts: Parts) -> Profiles | None:
    """The matrices of each profile, where the vehicles have several."""
    network = parts.network
    if len(network.profiles) == 1:
        return None
    return Profiles(of=network.profile, cost=network.cost, duration=network.duration)


def rates(parts: Parts) -> Rates | None:
    """Each vehicle's price of distance, where they differ."""
    return None if parts.network.rates is None else Rates(distance=parts.network.rates)


def traffic(parts: Parts) -> Traffic | None:
    """The steps of each profile's day."""
    day, network = parts.frozen.day, parts.network
    paces = [day.roads.of(name).paces for name in network.profiles]
    if not any(paces):
        return None
    shape = len(paces), max(map(len, paces))
    begins, factor, usual = np.full(shape, NO_LIMIT), np.ones(shape), np.ones(shape)
    for profile, steps in enumerate(paces):
        for step, (moment, corners) in enumerate(steps):
            bounds = day.setup.envelope.number(corners)
            begins[profile, step] = max(0, int(network.scales.earliest(moment)))
            factor[profile, step], usual[profile, step] = bounds[PLANNED], bounds[TYPICAL]
    return Traffic(begins=begins, factor=factor, usual=usual)


def slow_legs(parts: Parts) -> SlowLegs | None:
    """The typical durations, and how much of its budget each vehicle may have used."""
    setup, network = parts.frozen.setup, parts.network
    if (count := setup.instance.slow_legs) is None or network.usual is None:
        return None
    leads = np.array([leads_of(setup, one) for one in parts.commitments]).reshape(-1, count + 1)
    return SlowLegs(
        count=count,
        usual=network.usual.astype(network.duration.dtype, copy=False),
        lead=-up(-leads, network.scales.time),
    )
