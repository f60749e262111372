"""Reloads divide a route into trips."""

import numpy as np

from milkrun_plugins.solvers.cpsat.tour import VehicleCircuit


def state(tour: VehicleCircuit) -> None:
    """Give each stop the number of its trip, and keep to the trips that the vehicle may make."""
    model, vehicle = tour.model, tour.vehicle
    for stop in tour.stops:
        model.add_exactly_one([~tour.visits[stop], *tour.on_trip[stop]])
    if (trips := tour.problem.trips) is None:
        return
    number = [sum(trip * on for trip, on in enumerate(row)) for row in tour.on_trip]
    may_be_empty = {tour.start: trips.empty_first[vehicle], tour.end: trips.parks[vehicle]}
    for (tail, head), arc in tour.arcs.items():
        before = tour.begins[tail] if tail in tour.begins else number[tail]
        if head != tour.end:
            model.add(
                before == (number[head] if head in tour.stops else tour.begins[head] - 1)
            ).only_enforce_if(arc)
        empty = tail in tour.begins and head not in tour.stops and (tail, head) != (tour.start, tour.end)
        if empty and not (may_be_empty.get(tail) or may_be_empty.get(head)):
            model.add(arc == 0)
    counted = np.zeros_like(tour.duration)
    counted[len(tour.stops) : tour.end - trips.begun[vehicle], tour.stops] = 1
    model.add(tour.total(counted) <= int(trips.most[vehicle]))
    if trips.parks[vehicle]:
        _park(tour, bool(trips.laden[vehicle]))


def _park(tour: VehicleCircuit, laden: bool) -> None:
    """A trip that collects anything must be followed by a reload."""
    pickups = tour.problem.pickups
    collectors = np.flatnonzero(pickups.amount.any(axis=1)).tolist() if pickups else []
    for trip in range(len(tour.on_trip[0])):
        reloads = [tour.visits[place] for place in tour.reloads if tour.begins[place] == trip + 1]
        for stop in collectors:
            tour.model.add_bool_or([~tour.on_trip[stop][trip], *reloads])
        if laden and not trip:
            tour.model.add_bool_or([~tour.visits[tour.start], *reloads])
