"""States the rules of goods for one vehicle: its trips, its loads and its shipments."""

import numpy as np

from milkrun_plugins.solvers.cpsat.tour import VehicleCircuit


def state_trips(tour: VehicleCircuit) -> None:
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


def state_loads(tour: VehicleCircuit) -> None:
    """Follow the load of each dimension from the beginning of each trip."""
    model, problem, vehicle, loaded = tour.model, tour.problem, tour.vehicle, tour.problem.loaded
    change = (problem.pickups.amount if problem.pickups else 0) - problem.demand
    if shipments := problem.shipments:
        change[shipments.collect[shipments.collect >= 0]] += shipments.amount[shipments.collect >= 0]
        change[shipments.drop] -= shipments.amount
    fixed = bool(loaded and loaded.fixed[vehicle])
    for stop in tour.stops if loaded else ():
        for trip, on in enumerate(tour.on_trip[stop]):
            if loaded and not (loaded.first[vehicle, stop] if fixed and not trip else loaded.later[stop]):
                model.add(on == 0)
    for dimension, (demand, room) in enumerate(
        zip(problem.demand.T, problem.room[vehicle].tolist(), strict=True)
    ):
        starts = [tour.on(trip, demand) for trip in range(len(tour.on_trip[0]))]
        most = int(demand.sum() + np.abs(change[:, dimension]).sum())
        if loaded and fixed:
            model.add(starts[0] <= int(loaded.stock[vehicle, dimension]))
            starts[0] = aboard = int(loaded.aboard[vehicle, dimension])
            most += aboard
        if room >= most:
            continue
        loads = [
            starts[tour.begins[p]] if p in tour.begins else model.new_int_var(-most, most, "")
            for p in range(tour.end)
        ]
        for load, visit in zip(loads, tour.visits, strict=True):
            model.add(load <= room).only_enforce_if(visit)
        for (tail, head), arc in tour.arcs.items():
            if head in tour.stops:
                model.add(loads[head] >= loads[tail] + int(change[head, dimension])).only_enforce_if(arc)


def state_shipments(tour: VehicleCircuit) -> None:
    """Number the stops along the route, because legs may take no time."""
    if (shipments := tour.problem.shipments) is None:
        return
    model = tour.model
    position = [model.new_int_var(0, len(tour.stops), "") for _ in tour.stops]
    for (tail, head), arc in tour.arcs.items():
        if tail in tour.stops and head in tour.stops:
            model.add(position[head] > position[tail]).only_enforce_if(arc)
    for collect, drop in zip(shipments.collect.tolist(), shipments.drop.tolist(), strict=True):
        if collect < 0:
            model.add(tour.on_trip[drop][0] == tour.visits[drop])
            continue
        model.add(position[drop] > position[collect])
        for one, other in zip(tour.on_trip[collect], tour.on_trip[drop], strict=True):
            model.add(one == other)
