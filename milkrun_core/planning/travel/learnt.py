"""Turns map times into the ranges that `by_length` and `legs` state."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from milkrun_core.model.instance import Instance, Travel
from milkrun_core.model.values import Place

Floats = NDArray[np.float64]


class Learnt:
    """The learnt part of one `travel`. `locate` gives places in the form in which `times` will get them."""

    def __init__(
        self, instance: Instance, travel: Travel, locate: Callable[[Sequence[Place]], NDArray[Any]]
    ) -> None:
        steps = sorted(travel.by_length, key=lambda step: step.time)
        self._lengths = np.log([step.time for step in steps])
        self._factors = np.array([step.factor for step in steps])
        sites = (instance.depot, *instance.depots, *instance.points, *instance.customers)
        places: dict[str, Place] = {name: name for name in instance.place_names()}
        places |= {site.id: instance.place_of(site) for site in sites}
        legs = [leg for leg in travel.legs if leg.origin in places and leg.to in places]
        ends = locate([places[name] for leg in legs for name in (leg.origin, leg.to)])
        self._ends, numbers = np.unique(ends, return_inverse=True)
        self._keys, first = np.unique(numbers[::2] * len(self._ends) + numbers[1::2], return_index=True)
        self._own = np.array([leg.time for leg in legs])[first]

    def times(
        self, origins: NDArray[Any], destinations: NDArray[Any], low: Floats, typical: Floats, high: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The low, typical and high times of legs whose map times are given. A missing leg stays missing."""
        times = [low, typical, high]
        if len(self._lengths):
            length = np.log(np.maximum(typical, 1e-9))
            times = [typical * np.interp(length, self._lengths, self._factors[:, n]) for n in (0, 2, 3)]
        if len(self._keys):
            a, b = (_nearest(self._ends, ends) for ends in (origins, destinations))
            keys = a * len(self._ends) + b
            row = _nearest(self._keys, keys)
            own = (self._ends[a] == origins) & (self._ends[b] == destinations) & (self._keys[row] == keys)
            own &= (origins != destinations) & ~np.isnan(high)
            times = [np.where(own, self._own[row, n], time) for n, time in zip((0, 2, 3), times, strict=True)]
        return times[0], times[1], times[2]


def _nearest(known: NDArray[Any], values: NDArray[Any]) -> NDArray[np.intp]:
    """The index of each value among the sorted `known` ones, or some valid index if it is not there."""
    return np.minimum(np.searchsorted(known, values), len(known) - 1)
