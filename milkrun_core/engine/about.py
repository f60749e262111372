"""What the numbers of a `Problem` stand for, for solvers that want more than its integers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from milkrun_core.model.values import Corners


@dataclass(frozen=True, eq=False, kw_only=True)
class About:
    """The ids, the coordinates and the fuzzy times behind a problem, in the instance's own units."""

    ids: Sequence[str | None]
    """[node]: the id of the customer, or of a reload's depot. A start or an end has None."""
    vehicles: Sequence[str]
    """[vehicle]: its name."""
    coordinates: NDArray[np.float64]
    """[node, 2]: x and y, or latitude and longitude. They are NaN where the instance gives none."""
    service: NDArray[np.float64]
    """[node, 4]: the corners of the service time."""
    origin: float
    time_scale: int
    """A moment in ticks is `(moment - origin) * time_scale`."""
    cost_scale: int
    """A cost in ticks is that cost times `cost_scale`."""
    load_scale: Sequence[int] = ()
    """[dimension]: likewise for a load."""
    _numbers: Sequence[int]
    _travel: Callable[[int, int, int], Corners | None]

    def travel(self, vehicle: int, tail: int, head: int) -> Corners | None:
        """The corners of a vehicle's travel time between two nodes, or None if there is no connection."""
        return self._travel(vehicle, self._numbers[tail], self._numbers[head])

    def _restricted(self, nodes: Sequence[int]) -> About:
        return replace(
            self,
            ids=[self.ids[node] for node in nodes],
            coordinates=self.coordinates[list(nodes)],
            service=self.service[list(nodes)],
            _numbers=[self._numbers[node] for node in nodes],
        )
