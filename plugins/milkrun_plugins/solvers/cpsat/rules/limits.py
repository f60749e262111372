"""Limits on a route's length, on its driving time and on its number of stops."""

import numpy as np

from milkrun_core.plugin import NO_LIMIT
from milkrun_plugins.solvers.cpsat.tour import VehicleCircuit


def state(tour: VehicleCircuit) -> None:
    """Bound a sum over the route's arcs for each limit."""
    if (limits := tour.problem.limits) is None:
        return
    length = None if limits.length is None else tour.matrix(limits.length[tour.profile])
    for most, amounts in (
        (limits.max_length, length),
        (limits.max_driving, tour.duration - tour.service),
        (limits.max_stops, ~tour.continues & (np.arange(len(tour.nodes)) < len(tour.stops))),
    ):
        if most[tour.vehicle] < NO_LIMIT and amounts is not None:
            tour.model.add(tour.total(amounts) <= int(most[tour.vehicle])).only_enforce_if(
                tour.visits[tour.start]
            )
