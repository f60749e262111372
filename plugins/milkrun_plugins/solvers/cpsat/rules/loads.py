"""The load on every leg is within the vehicle's room, with pickups, shipments and a fixed first load."""

import numpy as np

from milkrun_plugins.solvers.cpsat.tour import VehicleCircuit


def state(tour: VehicleCircuit) -> None:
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
