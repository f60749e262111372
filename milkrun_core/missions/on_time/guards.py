"""Guarded copies of an instance, whose slowest times and earlier deadlines make a solver guard against delay.

A copy has the same costs as its instance and is never easier than it is at typical times. So its
routes are valid for the instance, and a solver needs to know nothing of probabilities.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from milkrun_core.model.chance import LengthFactor
from milkrun_core.model.instance import Customer, Depot, Doorstep, Instance, Travel, Vehicle
from milkrun_core.model.values import Corners

Served = TypeVar("Served", Depot, Doorstep, Customer)
Allowance = Callable[[Any, bool], Any]
"""Gives the time to plan for, from four corners, which may be arrays, and from whether they are a leg's."""
MARGIN_SHARE = 0.12
"""A margin is at most this share of the time before its deadline, as little goes wrong in little time."""


def padded(instance: Instance, padding: float) -> Instance:
    """The usual remedy: typical travel times, all longer by the same share."""
    return retimed(instance, lambda corners, leg: corners[2] * (1 + padding * leg), 0)


def retimed(instance: Instance, allowance: Allowance, margin: float) -> Instance:
    """The copy that plans for these allowances, and whose deadlines come `margin` sooner."""

    def time(corners: Corners, leg: bool = False) -> Corners:
        return (*corners[:3], max(corners[2], round(float(allowance(corners, leg)), 4)))

    def earlier(deadline: float, opens: float, share: float = 1) -> float:
        return deadline - round(max(0, min(margin, MARGIN_SHARE * deadline, share * (deadline - opens))), 2)

    def served(site: Served) -> Served:
        changes: dict[str, Any] = {"service": (service := time(site.service))}
        if isinstance(site, Doorstep) and (site.window or site.windows):
            within = service[3] * (instance.window_rule == "finish")
            windows = tuple((a, earlier(b, a + within, 0.8)) for a, b in instance.windows_of(site))
            changes |= {"window": None, "windows": windows}
        if isinstance(site, Customer):
            changes |= {"to": site.to and served(site.to), "due": site.due and earlier(site.due, 0)}
        return site.model_copy(update=changes)

    def limited(vehicle: Vehicle) -> Vehicle:
        begins, ends = vehicle.shift or (0, instance.period)
        rests = (
            each.model_copy(update={"window": (each.window[0], earlier(*each.window[::-1], 0.8))})
            for each in vehicle.breaks
        )
        longest = vehicle.max_duration and earlier(vehicle.max_duration, 0)
        changes = {
            "shift": (begins, earlier(ends, begins, 0.5)),
            "max_duration": longest,
            "breaks": tuple(rests),
        }
        return vehicle.model_copy(update=changes)

    def slowed(travel: Travel) -> Travel:
        legs = tuple(leg.model_copy(update={"time": time(leg.time, True)}) for leg in travel.legs)
        steps = tuple(s.model_copy(update={"factor": _factor(s.factor, allowance)}) for s in travel.by_time)
        return travel.model_copy(
            update={**_map_times(travel, instance.period, allowance), "legs": legs, "by_time": steps}
        )

    low, high = instance.pickup_spread or (1, 1)
    changes = {
        "alpha": 0.0,
        "slow_legs": None,
        "pickup_spread": instance.pickup_spread and (low, high - instance.alpha * (high - 1)),
        "depot": served(instance.depot),
        "depots": tuple(map(served, instance.depots)),
        "customers": tuple(map(served, instance.customers)),
        "vehicles": tuple(map(limited, instance.vehicles)),
        "travel": slowed(instance.travel),
        "profiles": instance.profiles and {name: slowed(each) for name, each in instance.profiles.items()},
    }
    return instance.model_copy(update=changes)


def _factor(corners: Corners, allowance: Allowance) -> Corners:
    return (*corners[:3], max(corners[2], float(allowance(corners, False))))


def _map_times(travel: Travel, period: float, allowance: Allowance) -> dict[str, Any]:
    """The keys that give every leg without a range of its own its allowance as its high time."""
    below, above = travel.spread
    typical, ranged = travel.typical, travel.low is not None or travel.high is not None
    if typical is not None and ranged and not travel.by_length:
        first = typical * below if travel.low is None else travel.low
        last = typical * above if travel.high is None else travel.high
        low, high = np.minimum.reduce([first, typical, last]), np.maximum.reduce([first, typical, last])
        allowed = allowance((low, typical, typical, high), True)
        return {"low": low, "high": np.maximum(typical, allowed).round(4)}
    steps = sorted(travel.by_length, key=lambda step: step.time)
    steps = steps or [LengthFactor(time=period, factor=(below, 1, above))]
    lengths = np.union1d(np.geomspace(period / 2000, period, 24), [step.time for step in steps])
    known = np.log([step.time for step in steps])
    factors = np.array(
        [np.interp(np.log(lengths), known, each) for each in zip(*(s.factor for s in steps), strict=True)]
    )
    factors[3] = np.maximum(factors[2], allowance(factors * lengths, True) / lengths)
    rows = zip(lengths.tolist(), factors.T.tolist(), strict=True)
    return {"by_length": tuple(LengthFactor(time=length, factor=factor) for length, factor in rows)}
