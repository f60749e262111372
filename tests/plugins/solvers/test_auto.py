"""Which solvers the default turns to."""

import subprocess
import sys
from pathlib import Path

from milkrun_core.plugin import Status
from milkrun_plugins.solvers import Auto, Labelling, Lns
from tests.plugins.solvers.samples import mixed, on_a_line, rank, scattered, solve

SEVENTEEN_STOPS = """
import sys
from milkrun_plugins.solvers import Auto
from tests.plugins.solvers.samples import scattered, solve
print(solve(Auto(), scattered(0, 17, 5, demand=1, room=4)).status, {"numba", "ortools"} & set(sys.modules))
"""


def test_seventeen_stops_are_proved_without_numba_or_ortools():
    command = [sys.executable, "-c", SEVENTEEN_STOPS]
    assert subprocess.check_output(command, cwd=Path(__file__).parents[3], text=True) == "optimal set()\n"


def test_it_returns_with_the_proof_though_it_has_all_the_time_there_is():
    assert solve(Auto(), scattered(3, 22, 8, demand=1, room=3), iterations=None).status == Status.OPTIMAL


def test_cpsat_proves_a_route_too_long_for_labelling():
    problem = scattered(1, 22, 1)
    assert solve(Auto(), problem, iterations=50_000).status == Status.OPTIMAL


def test_between_few_and_many_stops_it_is_no_worse_than_lns():
    for seed in range(6):
        problem = mixed(seed, stops=19, vehicles=6, solvable=True)
        ranks = [rank(problem, solve(solver, problem).routes) for solver in (Auto(), Lns())]
        assert ranks[0] == min(filter(None, ranks)), seed


def test_on_many_stops_it_is_lns():
    problem = scattered(5, 70, 10, demand=1, room=9)
    assert solve(Auto(), problem).routes == solve(Lns(), problem).routes


def test_prizes_too_large_for_labelling_go_to_cpsat():
    prize = [10**15, 10**15 + 1, 2 * 10**15]
    problem = on_a_line([1, 2, 9000], demand=[1, 1, 2], room=2, required=[False] * 3, prize=prize)
    assert solve(Labelling(), problem).status == Status.FEASIBLE
    solution = solve(Auto(), problem)
    assert (solution.status, solution.bound) == (Status.OPTIMAL, 4)
