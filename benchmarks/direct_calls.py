"""Each peer called as its manual shows, without milkrun. `peers_direct.py` compares the plugins with these.

Each call returns the cost in the units of its data, or infinity if it leaves out a required stop.
"""

import math
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyvrp
import vrplib
from pyvrp.stop import MaxIterations, MaxRuntime

LONG = 2**40


class Limit(NamedTuple):
    """The `iterations` count where there are any, and else the `seconds`."""

    seconds: float
    iterations: int | None
    seed: int
    low: bool


def call_pyvrp(data: pyvrp.ProblemData, limit: Limit) -> float:
    """With `low`, each penalty starts at a usual leg's cost over its time, or over the mean load."""
    legs = (data.distance_matrices(), data.duration_matrices())
    leg, drive = (float(np.median(np.min(matrices, axis=0))) for matrices in legs)
    leg *= np.mean([kind.unit_distance_cost for kind in _fleet(data)])
    goods = [each.delivery[0] + each.pickup[0] for each in data.clients()]
    load = np.mean(goods + [each.amount[0] for each in data.shipments()])

    class Low(pyvrp.PenaltyParams):
        def midpoint_penalties(self, data):
            return [leg / load], leg / drive, 1.0

    stop = MaxIterations(limit.iterations) if limit.iterations else MaxRuntime(limit.seconds)
    params = pyvrp.SolveParams(penalty=Low() if limit.low else pyvrp.PenaltyParams())
    return pyvrp.solve(data, stop, seed=limit.seed, collect_stats=False, params=params).cost()


def call_hgs(path: Path, limit: Limit) -> float:
    """HGS takes the file's own coordinates."""
    import hygese

    file = vrplib.read_instance(path, compute_edge_weights=False)
    x, y = file["node_coord"].T
    data = {"x_coordinates": x, "y_coordinates": y, "demands": file["demand"]}
    budget = {"nbIter": limit.iterations} if limit.iterations else {"timeLimit": limit.seconds}
    solver = hygese.Solver(hygese.AlgorithmParameters(seed=limit.seed, **budget), False)
    return solver.solve_cvrp(data | {"vehicle_capacity": file["capacity"]}).cost


def _fleet(data: pyvrp.ProblemData) -> list[pyvrp.VehicleType]:
    return [kind for kind in data.vehicle_types() for _ in range(kind.num_available)]


def call_vroom(data: pyvrp.ProblemData, limit: Limit) -> float:
    """Costs are coarsened until their sum fits VROOM's 32 bits."""
    import vroom

    fleet, lengths, model = _fleet(data), data.distance_matrix(0), vroom.Input()
    rates = {kind.unit_distance_cost for kind in fleet}
    dearest = lengths.max() * max(rates) * (len(lengths) + 2 * len(fleet)) + sum(v.fixed_cost for v in fleet)
    coin = 10 ** max(0, math.ceil(math.log10(dearest / 2**32)))
    for rate in rates:
        model.set_durations_matrix(str(rate), data.duration_matrix(0))
        model.set_costs_matrix(str(rate), np.rint(lengths * rate / coin))

    def window(part):
        return vroom.TimeWindow(part.tw_early, part.tw_late) if part.tw_late < LONG else None

    def step(part):
        keys = {"id": part.location, "location": part.location, "default_service": part.service_duration}
        return keys | ({"time_windows": [window(part)]} if window(part) is not None else {})

    for number, kind in enumerate(fleet):
        keys = {"capacity": kind.capacity, "costs": vroom.VehicleCosts(fixed=kind.fixed_cost // coin)}
        keys |= {"profile": str(kind.unit_distance_cost), "time_window": window(kind)}
        model.add_vehicle(vroom.Vehicle(number, start=0, end=0, **keys))
    for each in data.clients():
        model.add_job(vroom.Job(**step(each), delivery=each.delivery, pickup=each.pickup))
    for each in data.shipments():
        ends = (vroom.ShipmentStep(**step(end)) for end in (each.pickup, each.delivery))
        model.add_job(vroom.Shipment(*ends, vroom.Amount(each.amount)))
    level, timeout = (1, None) if limit.iterations else (5, timedelta(seconds=limit.seconds))
    summary = model.solve(exploration_level=level, nb_threads=1, timeout=timeout).summary
    return math.inf if summary.unassigned else summary.cost * coin


def call_ortools(data: pyvrp.ProblemData, limit: Limit) -> float:
    """Guided local search, from the first solution that the plugin would choose for this size."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    fleet, size = _fleet(data), data.num_locations
    homes = [kind.start_depot for kind in fleet]
    manager = pywrapcp.RoutingIndexManager(size, len(fleet), homes, homes)
    model = pywrapcp.RoutingModel(manager)
    stops = [*data.clients(), *(end for each in data.shipments() for end in (each.pickup, each.delivery))]
    service = np.zeros(size, np.int64)
    service[[each.location for each in stops]] = [each.service_duration for each in stops]
    costs, times = {}, {}
    for number, kind in enumerate(fleet):
        if (key := (kind.profile, kind.unit_distance_cost)) not in costs:
            costs[key] = model.RegisterTransitMatrix((data.distance_matrix(key[0]) * key[1]).tolist())
        if kind.profile not in times:
            cells = data.duration_matrix(kind.profile) + service[:, None]
            times[kind.profile] = model.RegisterTransitMatrix(cells.tolist())
        model.SetArcCostEvaluatorOfVehicle(costs[key], number)
        model.SetFixedCostOfVehicle(kind.fixed_cost, number)
    latest = min(fleet[0].tw_late, LONG)
    model.AddDimensionWithVehicleTransits([times[kind.profile] for kind in fleet], latest, latest, False, "t")
    clock = model.GetDimensionOrDie("t")
    for number, kind in enumerate(fleet):
        clock.SetSpanUpperBoundForVehicle(min(kind.shift_duration, latest), number)
    for each in stops:
        clock.CumulVar(manager.NodeToIndex(each.location)).SetRange(each.tw_early, min(each.tw_late, latest))
    _load(data, manager, model)
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    plain = len(stops) > 150 and not data.shipments() and fleet[0].shift_duration > LONG
    plain &= len(costs) == 1 and all(each.required and not any(each.pickup) for each in data.clients())
    first = "SAVINGS" if plain else "PARALLEL_CHEAPEST_INSERTION"
    search.first_solution_strategy = getattr(routing_enums_pb2.FirstSolutionStrategy, first)
    search.solution_limit = limit.iterations or LONG
    search.time_limit.FromMilliseconds(int(1000 * (20 if limit.iterations else limit.seconds)))
    found = model.SolveWithParameters(search)
    return math.inf if found is None else found.ObjectiveValue()


def _load(data: pyvrp.ProblemData, manager, model) -> None:
    """Add the goods, the shipments and the prizes to a model of OR-Tools."""
    drops, gains = np.zeros((2, data.num_locations), np.int64)
    for each in data.clients():
        drops[each.location], gains[each.location] = each.delivery[0], each.pickup[0]
        if not each.required:
            model.AddDisjunction([manager.NodeToIndex(each.location)], each.prize)
    for each in data.shipments():
        gains[[each.pickup.location, each.delivery.location]] = each.amount[0], -each.amount[0]
        first, second = (manager.NodeToIndex(end.location) for end in (each.pickup, each.delivery))
        model.AddPickupAndDelivery(first, second)
        model.solver().Add(model.VehicleVar(first) == model.VehicleVar(second))
    rooms, mixed = [kind.capacity[0] for kind in _fleet(data)], bool(drops.any() and gains.any())
    changes = {"load": gains - drops, "stock": -drops} if mixed else {"load": gains + drops}
    for name, change in changes.items():
        vector = model.RegisterUnaryTransitVector(change.tolist())
        model.AddDimensionWithVehicleCapacity(vector, 0, rooms, not mixed, name)
    for start in map(model.Start, range(len(rooms) * mixed)):
        load, stock = (model.GetDimensionOrDie(name).CumulVar(start) for name in changes)
        model.solver().Add(load == stock)
