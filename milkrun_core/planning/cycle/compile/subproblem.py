"""A problem without its hopeless stops, and without any feature that only they needed."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from milkrun_core.engine.problem import Flags, Problem, Routes
from milkrun_core.planning.travel.ticks import square


class Subproblem:
    """The problem of the `kept` stops, numbered anew in the same order."""

    def __init__(self, whole: Problem, kept: Flags) -> None:
        stops = np.flatnonzero(kept)
        self._nodes = nodes = np.concatenate([stops, np.arange(whole.stops, len(whole.cost))])
        self._numbers = np.full(len(whole.cost), -1)
        self._numbers[nodes] = np.arange(len(nodes))
        changes: dict[str, Any] = {"allowed": whole.allowed, "forbidden": whole.forbidden}
        if not kept.all():
            width = 1 + int((whole.opens[kept, 1:] > whole.opens[kept, :-1]).sum(axis=1).max())
            changes = {
                "cost": square(whole.cost, nodes),
                "duration": square(whole.duration, nodes),
                "service": None if whole.service is None else whole.service[nodes],
                "forbidden": None if whole.forbidden is None else square(whole.forbidden, nodes),
                "allowed": None if whole.allowed is None else np.ascontiguousarray(whole.allowed[:, kept]),
                "opens": np.ascontiguousarray(whole.opens[kept, :width]),
                "closes": np.ascontiguousarray(whole.closes[kept, :width]),
                "start": self._numbers[whole.start],
                "end": self._numbers[whole.end],
                **{
                    key: getattr(whole, key)[kept]
                    for key in ("demand", "required", "prize", "group", "present")
                },
                **{name: rule._restricted(stops, nodes) for name, rule in whole.rules.items()},
            }
            if describe := whole._about:
                changes["_about"] = lambda: describe()._restricted(nodes.tolist())
        if changes["allowed"] is not None and changes["allowed"].all():
            changes["allowed"] = None
        if changes["forbidden"] is not None and not changes["forbidden"].any():
            changes["forbidden"] = None
        initial = whole.initial and tuple(map(tuple, self.inward(whole.initial)))
        self.problem = replace(whole, initial=initial, **changes)

    def inward(self, routes: Routes) -> list[list[int]]:
        """Routes of the whole problem in this one's numbering, less the stops that it does not keep."""
        return [[node for node in self._numbers[list(route)].tolist() if node >= 0] for route in routes]

    def outward(self, routes: Routes) -> list[list[int]]:
        """Routes of this problem in the numbering of the whole."""
        return [self._nodes[list(route)].tolist() for route in routes]
