"""Insertion and repair under the rules of real rounds, against trying every position."""

from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np

from milkrun_core.engine.insertion import slots_for
from milkrun_core.engine.insertion.repair import ends_of
from milkrun_core.plugin import Loaded, Pickups, Skipping, Trips, insert, salvage, verify, verify_route
from tests.plugins.solvers.samples import mixed_rounds, on_a_line


def valid_insertions(problem, routes, ends):
    for vehicle, old in enumerate(routes):
        for i, j in combinations_with_replacement(range(len(old) + 1), 2):
            route = [*old[:i], ends[0], *old[i:j], *ends[1:], *old[j:]]
            if (i == j or len(ends) == 2) and verify_route(problem, vehicle, route).fault is None:
                yield [*routes[:vehicle], route, *routes[vehicle + 1 :]]


def test_a_stop_is_placed_whenever_it_fits_and_where_it_costs_least():
    compared = 0
    for seed in range(40):
        problem = mixed_rounds(seed, stops=7, vehicles=2)
        problem = replace(problem, hours=None, lateness=None) if seed % 2 and problem.trips else problem
        routes = salvage(problem, problem.initial or [[], []])
        slots = slots_for(problem, routes)
        for stop in range(problem.stops):
            if any(stop in route for route in slots.routes):
                continue
            costs = [
                verify(problem, r).cost
                for r in valid_insertions(problem, slots.routes, ends_of(problem, stop))
            ]
            assert slots.place(stop) < np.inf or not costs, seed
            if costs and not (problem.hours or problem.lateness):
                assert verify(problem, slots.routes).cost <= min(costs), seed
                compared += 1
        assert not any(
            route and verify_route(problem, v, route).fault for v, route in enumerate(slots.routes)
        )
    assert compared > 20


def shuttle(most, parks=False, **terms):
    """Stops at 10 and 20. Node 2 reloads at 5, and node 3 is the start and end, at 0."""
    problem = on_a_line([10, 20, 5], room=4)
    stops = {
        name: getattr(problem, name)[:2]
        for name in ("opens", "closes", "required", "prize", "group", "present")
    }
    flags = {"empty_first": parks, "begun": False, "parks": parks, "laden": False}
    trips = Trips(
        most=np.array([most]),
        reloads=np.array([[0, 0, 1, 0]]) > 0,
        **{k: np.array([v]) for k, v in flags.items()},
    )
    return replace(problem, **stops, demand=np.array([[3], [3]]), trips=trips, **terms)


def test_a_reload_is_opened_only_while_a_trip_is_left():
    assert insert(shuttle(1), [[]], [0, 1]) == [[0]]
    assert insert(shuttle(2), [[]], [0, 1]) in ([[0, 2, 1]], [[1, 2, 0]])


def test_a_vehicle_from_parking_fetches_its_load_and_leaves_its_pickup_at_the_depot():
    none, stops = np.zeros((1, 1), dtype=np.int64), np.ones(2, dtype=bool)
    loaded = Loaded(fixed=np.array([True]), aboard=none, stock=none, first=stops[None], later=stops)
    problem = shuttle(1, parks=True, loaded=loaded, pickups=Pickups(amount=np.array([[1], [0]])))
    assert insert(problem, [[]], [0]) == [[2, 0, 2]]


def test_the_reload_of_an_emptied_trip_is_removed():
    assert salvage(shuttle(2), [[2, 1]]) == salvage(shuttle(2), [[1, 2]]) == [[1]]
    assert salvage(shuttle(1), [[0, 2, 1]]) == [[0]]


def test_a_stop_is_left_out_where_skipping_it_is_cheaper():
    """After stop 0, a second trip to stop 1 adds 30."""
    for skip, served in [(29, 1), (31, 2)]:
        problem = replace(
            shuttle(2), required=np.array([True, False]), skipping=Skipping(cost=np.array([0, skip]))
        )
        assert sum(node < 2 for node in insert(problem, [[]], [0, 1])[0]) == served
