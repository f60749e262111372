"""Compiles `profile` and `distance_cost`."""

from __future__ import annotations

from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.plugin import Profiles, Rates


def profiles(parts: Parts) -> Profiles | None:
    """The matrices of each profile, where the vehicles have several."""
    network = parts.network
    if len(network.profiles) == 1:
        return None
    return Profiles(of=network.profile, cost=network.cost, duration=network.duration)


def rates(parts: Parts) -> Rates | None:
    """Each vehicle's price of distance, where they differ."""
    return None if parts.network.rates is None else Rates(distance=parts.network.rates)
