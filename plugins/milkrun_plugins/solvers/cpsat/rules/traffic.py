"""Driving takes longer at some times of day. Times are rounded down, so no valid route is ruled out."""

import math
from itertools import pairwise

from milkrun_plugins.solvers.cpsat.tour import Expression, VehicleCircuit

_SCALE = 2**12


def state(tour: VehicleCircuit) -> None:
    """Require that the driving which fits between leaving and arriving covers each leg."""
    if (traffic := tour.problem.traffic) is None:
        return
    last = max(tour.deadline, 0) + 1
    changes = [
        min(max(begins - tour.ready, tour.first), last) for begins in traffic.begins[tour.profile].tolist()
    ]
    steps = list(pairwise([tour.first, *changes, last]))
    for tail, visit in enumerate(tour.visits):
        for slow, clock, durations, arrival in tour.legs(tail):
            factors = [1, *(traffic.factor if slow else traffic.usual)[tour.profile].tolist()]
            paces = {
                step: math.ceil(_SCALE / f)
                for step, f in zip(steps, factors, strict=True)
                if step[0] < step[1]
            }
            leave = clock + tour.leaving(tail, tour.service)
            fits = _progress(tour, arrival + 1, paces) - _progress(tour, leave, paces)
            needed = (
                _SCALE * tour.leaving(tail, durations - tour.service)
                + min(paces.values()) * tour.resting[tail]
            )
            tour.model.add(fits >= needed).only_enforce_if(visit)


def _progress(tour: VehicleCircuit, time: Expression, paces: dict[tuple[int, int], int]) -> Expression:
    """Return the scaled driving that fits before a time, but for a constant."""
    progress: Expression = 0
    before: Expression = 0
    for (_, end), pace in paces.items():
        reached = tour.model.new_int_var(tour.first, end, "")
        tour.model.add_min_equality(reached, [time, end])
        progress, before = progress + pace * (reached - before), reached
    return progress
