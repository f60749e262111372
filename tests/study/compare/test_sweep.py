"""Sweeps, outcomes on simulated days, and the tables and figures that they give."""

import csv
import json
from statistics import fmean

import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure
from scipy import stats

from milkrun_core import InputError, load_comparison, load_mission, simulate
from milkrun_core.cli.main import cli
from milkrun_core.report.pages.comparison import comparison_page
from milkrun_core.report.python import plot, to_frame
from milkrun_core.study.compare.grid import read_grid

STUDY = """
instances: [{generate: {customers: 6, vehicles: 4, window: 40}, count: 5}]
solvers: [greedy]
arithmetics: [ofn, crisp, padded]
sweep: {spread: [[0.5, 1.1], [0.8, 1.6]], percent: [10]}
simulate: 200
cycles: 1
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    (folder / "study.yaml").write_text(STUDY)
    command = ["compare", folder / "study.yaml", "--out", folder, "--jobs", "1", "--paper", folder / "paper"]
    assert CliRunner().invoke(cli, list(map(str, command)), catch_exceptions=False).exit_code == 0
    return folder


def test_the_tests_are_scipys_on_the_csv(folder):
    with (folder / "results.csv").open() as file:
        lines = [line for line in csv.DictReader(file) if line["spread"] == "[0.8, 1.6]"]
    names = ["ofn", "crisp", "padded:percent=10"]
    assert [line["percent"] for line in lines[:3]] == ["", "", "10"]
    rates = [[float(line["on_time"]) for line in lines if line["arithmetic"] == name] for name in names]
    comparison, asked = load_comparison(folder), ("spread=0.8..1.6", "on_time")
    pair = next(it for it in comparison.arithmetic_differences if (it.variant, it.measure) == asked)
    (ranking,) = (it for it in comparison.rankings if (it.variant, it.measure) == asked)
    assert (pair.first, pair.second, pair.pairs) == ("ofn", "crisp", 5)
    assert pair.mean == pytest.approx(fmean(rates[0]) - fmean(rates[1]))
    assert pair.p == pytest.approx(stats.wilcoxon(*rates[:2]).pvalue)
    assert (ranking.statistic, ranking.p) == pytest.approx(tuple(stats.friedmanchisquare(*rates)))
    assert min(rates[0]) == 1 > fmean(rates[1])


def test_a_rows_outcomes_are_those_that_simulate_gives_for_its_mission(folder):
    row = min(load_comparison(folder).rows, key=lambda row: row.on_time)
    seen = simulate(
        load_mission(folder / row.mission), days=200, cycles=1, seed=0, arithmetics=[row.arithmetic]
    )
    assert row.lateness == seen.mean_lateness > 0
    assert (row.on_time, row.held) == (seen.stops_on_time.rate, seen.arithmetics[row.arithmetic].held)


def test_a_paper_gets_tables_and_figures(folder):
    assert (folder / "paper/cost-and-on-time.pdf").read_bytes().startswith(b"%PDF")
    lines = [
        line for line in (folder / "paper/outcomes.tex").read_text().splitlines() if line.endswith(r"\\")
    ]
    assert (len(lines), len({line.count(" & ") for line in lines})) == (7, 1)
    assert r"100\%" in lines[1]
    assert (folder / "paper/tests-on-time.md").read_text().startswith("| Variant | First | Second |")


def test_plans_for_different_spreads_never_share_axes(folder):
    charts = comparison_page(load_comparison(folder)).charts()
    assert [it.name for it in charts] == ["cost-and-on-time", "cost-and-on-time-2"]
    assert "spread=0.5..1.1" in charts[0].svg and "spread=0.8..1.6" in charts[1].svg


def test_a_comparison_goes_to_pandas_matplotlib_and_a_notebook(folder):
    pytest.importorskip("pandas")
    comparison = load_comparison(folder)
    assert to_frame(comparison).groupby(["spread", "arithmetic"]).size().tolist() == [5] * 6
    assert len(plot(comparison, ax=Figure().add_subplot()).lines) == 3
    assert "<svg" in comparison._repr_html_()
    mission = load_mission(folder / comparison.rows[0].mission)
    assert mission._repr_html_().count("<svg") == 2
    assert to_frame(mission)["start_latest"].tolist() == [
        s.start[3] for r in mission.plan.routes for s in r.stops
    ]
    assert plot(mission, ax=Figure().add_subplot()).lines[0].get_label() == mission.plan.routes[0].vehicle


def test_keys_of_instances_and_options_of_solvers_are_swept(bench):
    sweep = {"vehicles.capacity": [10, 12], "travel.speed": [2], "rogue.pause": [0, 0.5]}
    runs = list(read_grid(bench.config(solvers=["greedy", "rogue"], sweep=sweep)).runs(None))
    assert [run.entrant.title for run in runs] == ["greedy", "rogue pause=0", "rogue pause=0.5"] * 2
    instance = runs[-1].case.instance
    assert (instance.vehicles[0].capacity, instance.travel.speed) == ((12,), 2)
    assert runs[-1].blanks[0].settings == {"vehicles.capacity": 12, "travel.speed": 2, "rogue.pause": 0.5}
    assert len({run.key for run in runs}) == 6


@pytest.mark.parametrize(
    ("sweep", "words"),
    [
        ({"alpa": [0]}, "'alpha'"),
        ({"alpha": [0, 7]}, "with alpha=7"),
        ({"alpha": [0, 0.0]}, "comes twice"),
        ({"travel.sped": [1]}, "'speed'"),
        ({"period.x": [1]}, "has no key 'x'"),
        ({"time_limit": [-1]}, "time_limit"),
        ({"seed": [1]}, "whose seed"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_run(bench, sweep, words):
    with pytest.raises(InputError, match=words):
        read_grid(bench.config(sweep=sweep))


def test_a_day_is_held_against_the_plan_made_with_hindsight(bench):
    """The van has left for east when `near` orders, so `near` costs a second van: 2 * 10 on top of 2 * 30."""
    order = {"at": 40, "kind": "order", "customer": {"id": "near", "x": 10, "y": 0}}
    bench.instance("small", customers=[{"id": "east", "x": 30, "y": 0}], events=[order])
    (row,) = bench.compare(simulate=10).rows
    assert (row.final_cost, row.hindsight_cost, row.regret, row.refusals) == pytest.approx(
        (80, 60, 100 / 3, 0)
    )


def test_groups_are_summed_up_apart_and_an_example_is_drawn_in_full(bench, cases):
    shown = {"file": str(cases / "paper.json"), "group": "example", "show": True}
    comparison = bench.compare(instances=[shown, "small.json"], missions=False, cycles=2)
    assert [(it.variant, round(it.cost)) for it in comparison.summary] == [("example", 2259), ("", 140)]
    assert [len(it["decisions"]) for it in json.loads(comparison.to_json())["examples"]] == [2]
    page = comparison_page(load_comparison(bench.out))
    assert {"example-1-schedule", "example-1-growth-widths"} <= {chart.name for chart in page.charts()}
    assert [len(table.rows) for table in page.tables() if table.name == "decisions"] == [1]


def test_the_files_own_routes_are_no_outcome_of_an_arithmetic(bench, cases):
    given = {"file": str(cases / "paper.json"), "group": "given"}
    comparison = bench.compare(instances=[given, {"file": "small.json", "group": "planned"}], simulate=10)
    [outcomes] = (table for table in comparison_page(comparison).tables() if table.name == "outcomes")
    assert [row[0] for row in outcomes.rows] == ["planned"]
