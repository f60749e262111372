"""CP-SAT when it is stopped short of a proof."""

from threading import Event

from milkrun_core.plugin import Status, verify
from milkrun_plugins.solvers import CpSat, Labelling, incumbent
from tests.plugins.solvers.samples import scattered, solve


def test_its_bound_lies_below_the_optimum():
    problem = scattered(3, 22, 6, demand=1, room=4)
    optimum, solution = solve(Labelling(), problem, iterations=10**5), solve(CpSat(), problem, iterations=1)
    assert (optimum.status, solution.status) == (Status.OPTIMAL, Status.FEASIBLE)
    assert 0 < solution.bound <= optimum.bound <= verify(problem, solution.routes).cost


def test_it_reports_better_routes_and_can_be_stopped_in_mid_search(monkeypatch):
    monkeypatch.setattr(incumbent, "_SECONDS_BETWEEN_REPORTS", 0)
    problem, stop, costs = scattered(3, 22, 6, demand=1, room=4, closes=2500), Event(), []

    def heard(routes):
        costs.append(verify(problem, routes).cost)
        if costs[-1] < costs[0]:
            stop.set()

    solution = solve(CpSat(), problem, iterations=None, stop=stop, progress=heard)
    assert solution.status == Status.FEASIBLE
    assert verify(problem, solution.routes).cost <= min(costs) < costs[0]
