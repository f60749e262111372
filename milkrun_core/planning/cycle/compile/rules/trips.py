"""Compiles `trips`, `reload_at` and `parking`."""

from __future__ import annotations

import numpy as np

from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.route.schedule import Kind
from milkrun_core.plugin import Trips


def trips(parts: Parts) -> Trips | None:
    """How many trips each vehicle has left, and where it may reload."""
    nodes, commitments, bases = parts.nodes, parts.commitments, parts.bases
    if len(nodes.calls) == len(nodes.lots):
        return None
    reloads = np.zeros((len(commitments), len(nodes.places)), dtype=np.bool_)
    for vehicle, one in enumerate(commitments):
        if parts.frozen.setup.reloads(one.vehicle):
            reloads[vehicle, [nodes.of[depot, Kind.RELOAD][0] for depot in bases[vehicle].reload_at]] = True
    left = [terms.trips - one.trips_made for one, terms in zip(commitments, parts.vehicles, strict=True)]
    out = np.array([one.depart is not None for one in commitments])
    collected = [any(v.call.pickup and v.kind is Kind.SERVE for v in one.trip) for one in commitments]
    return Trips(
        most=np.array([min(max(0, count), len(nodes.lots)) for count in left]),
        reloads=reloads,
        empty_first=out | np.array([base.starts_parked for base in bases]),
        begun=np.array([any(visit.window for visit in one.trip) for one in commitments]),
        parks=np.array([base.ends_parked for base in bases]),
        laden=np.array(collected) & ~np.array([one.reloading for one in commitments]),
    )
