"""What the rows of a comparison hold."""

import json
from itertools import combinations

import pytest
from click.testing import CliRunner

from milkrun_core.cli.main import cli
from milkrun_core.files.load import load, load_mission
from milkrun_core.missions import run
from milkrun_core.planning.options import cores
from milkrun_core.study.compare import load_comparison

ARITHMETICS = ["ofn", "triangular", "triangular-max", "crisp"]


def test_arithmetics_that_plan_alike_share_a_solve_and_differ_in_width(bench):
    """The longer route drives 80 at 0.9 to 1.2: 24 wide, and ten times that after ten triangular cycles."""
    (bench.folder / "best.csv").write_text("instance,note,cost\nsmall,x,112\n")
    comparison = bench.compare(solvers=[bench.diarist()], arithmetics=ARITHMETICS, reference="best.csv")
    assert len(bench.solves()) == 2
    widths = [(row.width_first, row.width_last) for row in comparison.rows]
    assert widths == [pytest.approx(pair) for pair in [(24, 24), (24, 240), (24, 24), (0, 0)]]
    assert [(row.cost, row.gap) for row in comparison.rows] == [(140, 25)] * 3 + [(140, 0)]
    assert all(row.trace[-1][1] == 140 for row in comparison.rows)
    assert load_comparison(bench.out) == comparison


def test_each_rows_mission_is_what_run_gives_in_its_arithmetic(bench, cases):
    def timeless(mission):
        return json.loads(mission.to_json(), object_hook=lambda part: part | {"seconds": 0})

    comparison = bench.compare(instances=[str(cases / "paper.json")], arithmetics=ARITHMETICS, iterations=10)
    for row in comparison.rows:
        direct = run(load(cases / "paper.json"), solver="greedy", arithmetic=row.arithmetic, iterations=10)
        assert timeless(load_mission(bench.out / row.mission)) == timeless(direct)
        assert row.rerouted == sum(decision.outcome == "rerouted" for decision in direct.decisions)
        assert row.moves == sum(len(decision.moved) for decision in direct.decisions)
        assert (row.given, row.events, row.final_cost) == (True, 2, direct.decisions[-1].current.cost)
        assert 0 < row.decision_seconds <= row.decision_seconds_max


def test_decisions_have_a_limit_of_their_own(bench):
    bench.instance("small", events=[{"at": 1, "kind": "order", "customer": {"id": "new", "x": 9, "y": 9}}])
    (row,) = bench.compare(solvers=[bench.diarist()], time_limit=500, decision_limit=50).rows
    assert [solve[4] > 50 for solve in bench.solves()][:2] == [True, False]
    assert (row.events, row.rerouted, row.final_unserved) == (1, 1, 0)
    assert len(load_mission(bench.out / row.mission).instance.events) == 1


def test_runs_never_hold_more_threads_than_there_are_cores(bench):
    solvers = [bench.diarist(pause=0.2), bench.diarist(pause=0.2, label="wide", threads=1000)]
    bench.compare({"jobs": 1000}, solvers=solvers, seeds=[1, 2])
    solves = bench.solves()
    assert sorted(solve[3] for solve in solves) == [1, 1, cores(), cores()]
    for one, other in combinations(solves, 2):
        assert one[3] + other[3] <= cores() or one[2] <= other[1] or other[2] <= one[1]


def test_a_worker_serves_many_runs(bench):
    bench.compare({"jobs": 1}, solvers=[bench.diarist()], seeds=[1, 2, 3], missions=False)
    assert len({solve[0] for solve in bench.solves()}) == 1
    assert not (bench.out / "missions").exists()


def test_users_text_stays_text(bench):
    label = '=1+1 [/bold] ../</script>,"é'
    bench.config(solvers=[{"name": "greedy", "label": label}, {"name": "rogue", "act": "raise"}])
    command = bench.command("--report", "out/page.html")
    screen, _ = command.communicate()
    assert command.returncode == 0
    assert "[/bold] on purpose" in " ".join(screen.split())
    assert max(map(len, screen.splitlines())) <= 80
    assert bench.sheet()[0]["solver"] == f"'{label}"
    assert (bench.out / bench.sheet()[0]["mission"]).parent == bench.out / "missions"
    assert (bench.out / "page.html").exists()
    assert json.loads(bench.command("--json").communicate()[0])["rows"][0]["solver"] == label


@pytest.mark.parametrize("report", ["config.yaml", "results.csv", "results.sqlite"])
def test_a_report_replaces_neither_the_config_nor_the_results(bench, report):
    arguments = ["compare", bench.config(), "--out", bench.folder, "--report", bench.folder / report]
    result = CliRunner().invoke(cli, list(map(str, arguments)))
    assert result.exit_code == 2
    assert "would overwrite" in result.output


SCRIPT = """
import threading
from typing import ClassVar
from milkrun_core.plugin import Solution, Solver, Status
from milkrun_core.plugin.registry import register
from milkrun_core.study.compare import compare

def each_its_own(problem):
    return [[stop] for stop in range(problem.stops)]

@register
class Mine(Solver):
    "One stop a vehicle."
    name: ClassVar[str] = "mine"
    def solve(self, problem, budget):
        return Solution(Status.FEASIBLE, each_its_own(problem))

lock = threading.Lock()

@register
class Locked(Mine):
    "Holds what cannot be sent."
    name: ClassVar[str] = "locked"
    def solve(self, problem, budget):
        with lock:
            return super().solve(problem, budget)

compare("config.yaml", "out")
"""


def test_a_scripts_own_solver_is_compared_or_told_why_not(bench):
    bench.config(solvers=["mine", "locked"])
    (bench.folder / "script.py").write_text(SCRIPT)
    assert bench.start("script.py").communicate()[1] == ""
    mine, locked = bench.sheet()
    assert (mine["status"], float(mine["cost"])) == ("feasible", 140)
    assert locked["status"] == "missing"
    assert "cannot be sent to a worker" in locked["message"]


def test_the_command_can_replace_the_configs_time_limit(bench):
    config = bench.config(
        time_limit=9, solvers=["greedy", {"name": "greedy", "label": "own", "time_limit": 7}]
    )
    command = ["compare", str(config), "--out", str(bench.out), "--threads", "1", "--time-limit"]
    assert CliRunner().invoke(cli, [*command, "0"]).exit_code == 2
    assert CliRunner().invoke(cli, [*command, "3"]).exit_code == 0
    assert [row.time_limit for row in load_comparison(bench.out).rows] == [3, 7]


def test_widths_are_those_that_growth_gives_for_the_file_whatever_its_events(bench, cases):
    rows = bench.compare(instances=[str(cases / "paper.json")], arithmetics=["ofn", "triangular"]).rows
    assert [round(row.width_last, 2) for row in rows] == [237.31, 3297.32]
