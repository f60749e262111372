"""A shipment is put down on the trip that collects it, and later."""

from milkrun_plugins.solvers.cpsat.tour import VehicleCircuit


def state(tour: VehicleCircuit) -> None:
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
