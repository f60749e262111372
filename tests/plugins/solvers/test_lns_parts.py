"""The parts of `lns` whose faults a valid answer would hide."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from milkrun_core.plugin import Budget, Feature, verify
from milkrun_core.testing import random_problem
from milkrun_plugins.solvers.lns import entry
from milkrun_plugins.solvers.lns.compiling.handle import Handle
from milkrun_plugins.solvers.lns.kernel.partition import table_of
from milkrun_plugins.solvers.lns.scale import scale_of
from milkrun_plugins.solvers.lns.span import Span
from milkrun_plugins.solvers.lns.stages.cooling import Cooling
from milkrun_plugins.solvers.lns.stages.regions import merge, split
from milkrun_plugins.solvers.lns.worker import Worker


def worker_on(problem):
    return Worker(problem, scale_of(problem), np.random.SeedSequence(0))


@pytest.mark.parametrize("soft", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_the_running_totals_equal_a_fresh_count(seed, soft):
    """After thousands of kept and undone trials, every route and time is as if it had just been loaded."""
    problem = random_problem(seed, Feature, stops=40, vehicles=6, solvable=True)
    worker, fresh = worker_on(problem), worker_on(problem)
    worker.begin(worker.repaired([[]] * 6).routes)
    Cooling(5.0, 3000, soft).run(worker, Span(Budget(), 3000), last=0.3)
    routes = worker.current()
    fresh.begin(routes)
    served = [stop for route in routes for stop in route]
    assert worker.state.nodes[served].tolist() == fresh.state.nodes[served].tolist()
    totals = ["cost", "late", "spare", "overload", "size"]
    assert worker.state.routes[totals].tolist() == fresh.state.routes[totals].tolist()
    assert worker.state.score[0] == fresh.state.score[0]
    assert worker.state.score[0]["cost"] == verify(problem, routes).cost


@pytest.mark.parametrize("seed", range(10))
def test_set_partitioning_agrees_with_enumeration(seed):
    rng = np.random.default_rng(seed)
    routes = [route for size in (2, 3, 4) for route in combinations(range(8), size) if rng.random() < 0.3]
    costs, vehicles = rng.integers(10, 100, len(routes)), 2 + seed % 2
    covers = [
        costs[list(chosen)].sum()
        for count in range(2, vehicles + 1)
        for chosen in combinations(range(len(routes)), count)
        if sorted(stop for index in chosen for stop in routes[index]) == list(range(8))
    ]
    table = table_of(np.array([(*route, 0, 0)[:4] for route in routes]), 8, np.zeros(vehicles, np.int64))
    table.routes["cost"], table.routes["size"] = costs, list(map(len, routes))
    table.open[0, : len(routes)], table.levels["open"][0] = range(len(routes)), len(routes)
    kernel, handle = entry.partition_kernel(), Handle(table)
    bound = kernel(handle.address, entry.PRICE, 300.0, 100)
    found = int(kernel(handle.address, entry.CHOOSE, 300 - table.rows["price"].sum(), 10**7))
    chosen = table.levels["best"][1 : found + 1]
    assert sorted(stop for index in chosen for stop in routes[index]) == list(range(8))
    assert bound - 1e-6 <= costs[chosen].sum() == min(covers)


@pytest.mark.parametrize("count", [1, 2, 3, 5])
def test_regions_share_out_every_stop_and_vehicle_and_cut_no_route_or_absent_group(count):
    problem = replace(random_problem(0, stops=60, vehicles=14), group=np.repeat([-1, 7], [54, 6]))
    routes = [list(range(first, first + 5)) for first in range(0, 50, 5)] + [[]] * 4
    regions = split(problem, routes, count, np.random.default_rng(0))
    assert sorted(np.concatenate([region.stops for region in regions])) == list(range(60))
    assert sorted(np.concatenate([region.vehicles for region in regions])) == list(range(14))
    for stops, vehicles in regions:
        assert {stop for vehicle in vehicles for stop in routes[vehicle]} == set(stops[stops < 50])
        assert np.count_nonzero(stops >= 54) in (0, 6)
        assert abs(len(stops) - 60 / count) <= 6
    own = [[route if v in region.vehicles else [] for v, route in enumerate(routes)] for region in regions]
    assert merge([[]] * 14, regions, own) == routes
