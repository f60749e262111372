"""Compiles `trips`, `reload_at` and `parking`."""

from __future__ import annotations

import numpy as np

from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.route.schedule import Kind, trips_of
from milkrun_core.plugin import (
    Trips,
)


def trips(parts: Parts) -> Trips | None:
    """How many trips each vehicle has left, and where it may reload."""
    nodes, commitments, bases = parts.nodes, parts.commitments, parts.bases
    if len(nodes.calls) == len(nodes.lots):
        return None
    reloads, most = np.zeros((len(commitments), len(nodes.places)), dtype=np.bool_), []
    for number, (commitment, vehicle, base) in enumerate(
        zip(commitments, parts.vehicles, bases, strict=True)
    ):
        if vehicle.trips > 1 or base.starts_parked or base.ends_parked:
            reloads[number, [nodes.of[depot, Kind.RELOAD][0] for depot in base.reload_at]] = True
        visits = commitment.committed
        made = sum(any(visits[at].window for at in trip) for trip in trips_of(visits))
        most.append(min(max(0, vehicle.trips - made), len(nodes.lots)))
    out = np.array([one.depart is not None for one in commitments])
    return Trips(
        most=np.array(most),
        reloads=reloads,
        empty_first=out | np.array([base.starts_parked for base in bases]),
        begun=np.array([any(visit.window for visit in one.trip) for one in commitments]),
        parks=np.array([base.ends_parked for base in bases]),
        laden=np.array(
            [
                not one.reloading and any(v.call.pickup and v.kind is Kind.SERVE for v in one.trip)
                for one in commitments
            ]
        ),
    )
