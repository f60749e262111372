"""States the limits on one vehicle's route, and its duration."""

import numpy as np

from milkrun_core.plugin import NO_LIMIT
from milkrun_plugins.solvers.cpsat.tour import VehicleCircuit


def state_limits(tour: VehicleCircuit) -> None:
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


def state_hours(tour: VehicleCircuit) -> None:
    """Measure the duration, which is zero for an idle vehicle."""
    model, hours, vehicle = tour.model, tour.problem.hours, tour.vehicle
    if tour.out or not hours:
        model.add(tour.depart == tour.earliest)
    if not hours:
        return
    spent, drives = int(hours.spent[vehicle]), tour.visits[tour.start]
    tour.took = model.new_int_var(0, spent + max(tour.deadline, 0), "")
    # In traffic the departure is rounded down too, which may add up to a tick.
    elapsed = tour.clocks[tour.end][-1] - tour.depart - bool(tour.problem.traffic)
    model.add(tour.took >= elapsed + spent).only_enforce_if(drives)
    if not tour.problem.traffic:
        # This follows from the clocks, but it gives the linear relaxation a bound.
        model.add(tour.took >= tour.total(tour.usual) + sum(tour.resting) + spent * drives)
    if hours.max_duration[vehicle] < NO_LIMIT:
        model.add(tour.took <= int(hours.max_duration[vehicle])).only_enforce_if(drives)
    tour.cost += int(hours.time_cost[vehicle]) * tour.took
