"""The commands `growth`, `simulate`, `size` and `generate`, as a user runs them."""

import csv
import json

import pytest
from click.testing import CliRunner

from milkrun_core import load, load_mission
from milkrun_core.cli.main import cli
from milkrun_core.study.generate import generate


def milkrun(*arguments):
    return CliRunner().invoke(cli, [str(each) for each in arguments], catch_exceptions=False)


@pytest.fixture
def paper(cases):
    return cases / "paper.json"


def test_growth_prints_json_alone_and_an_uncertified_window_is_no_failure(paper):
    done = milkrun("growth", paper, "--cycles", 10, "--json")
    result = json.loads(done.stdout)
    assert done.exit_code == 0 and result["arithmetics"]["triangular"]["first_uncertified"]
    assert [round(width, 2) for width in result["widths"]["ofn"]] == [237.31] * 10


def test_growth_names_the_fair_baseline_even_where_it_is_not_shown(paper):
    screen = " ".join(milkrun("growth", paper, "--arithmetics", "ofn,triangular").stdout.split())
    assert "classical fuzzy numbers give the same times as ofn" in screen


def test_growth_saves_widths_by_cycle_and_by_stop(paper, tmp_path):
    milkrun("growth", paper, "--cycles", 2, "--arithmetics", "triangular", "--csv", tmp_path / "widths.csv")
    rows = list(csv.DictReader((tmp_path / "widths.csv").read_text().splitlines()))
    assert [round(float(row["width"]), 2) for row in rows if row["kind"] == "cycle"] == [329.73, 659.46]
    assert sum(row["kind"] == "stop" for row in rows) == 9 * 2


@pytest.mark.parametrize(
    ("command", "answer"),
    [("growth", "237.31"), ("simulate", "0 of 10,000 days late"), ("size", "smallest fleet")],
)
def test_each_study_answers_within_80_columns_and_draws_a_report(paper, tmp_path, command, answer):
    done = milkrun(command, paper, "--report", tmp_path / "page.html")
    assert done.exit_code == 0 and answer in done.stdout
    assert max(map(len, done.stdout.splitlines())) <= 80
    assert "<svg" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_a_rate_that_is_met_gives_exit_status_0_and_one_that_is_not_gives_1(paper, tmp_path):
    quick = "--solver", "greedy", "--iterations", 1, "--report", tmp_path / "page.html"
    done = milkrun("plan", paper, "--on-time", 0.9, *quick)
    assert done.exit_code == 0 and "at least 90% of days" in " ".join(done.stdout.split())
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "Cost against on-time rate" in page and "flat padding" in page
    keys = {**json.loads(paper.read_text()), "events": [], "on_time": 0.9, "chance": {"tail": 0.5}}
    (tmp_path / "wild.json").write_text(json.dumps(keys))
    done = milkrun("run", tmp_path / "wild.json")
    assert done.exit_code == 1 and "The routes given do not keep" in done.stdout


def test_a_late_simulated_day_gives_exit_status_1(paper):
    assert milkrun("simulate", paper, "--tail", 0.1).exit_code == 1


@pytest.mark.parametrize("command", ["growth", "simulate", "size"])
def test_late_routes_are_studied_and_give_exit_status_1(paper, command):
    done = milkrun(command, paper, "--spread", 1, 1.5)
    assert done.exit_code == 1 and "These routes are late" in done.stdout


def test_names_stay_text(paper, tmp_path):
    (tmp_path / "odd.json").write_text(paper.read_text().replace('"N3"', '"=[/bold]"'))
    done = milkrun("growth", tmp_path / "odd.json", "--csv", tmp_path / "widths.csv")
    assert "=[/bold]" in done.stdout and ",'=[/bold]," in (tmp_path / "widths.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["growth", "--cycles", 0], "cycles"),
        (["growth", "--arithmetics", "ofm"], "'ofn'"),
        (["simulate", "--correlation", "nan"], "correlation"),
        (["size", "--alphas", "0,half"], "half"),
    ],
)
def test_bad_options_give_exit_status_2(paper, arguments, message):
    done = milkrun(*arguments, paper)
    assert done.exit_code == 2 and message in done.stderr


def test_no_output_replaces_the_input(paper, tmp_path):
    copy = tmp_path / "paper.json"
    copy.write_text(paper.read_text())
    assert milkrun("growth", copy, "--csv", copy).exit_code == 2
    assert copy.read_text() == paper.read_text()


@pytest.mark.parametrize("name", ["day.yaml", "day.json"])
def test_a_generated_file_reads_back_as_the_instance(tmp_path, name):
    kinds = ["order", "window", "relocate", "delay", "traffic"]
    milkrun("generate", "--events", 12, "--kinds", ",".join(kinds), "--routes", "--out", tmp_path / name)
    read, made = load(tmp_path / name), generate(customers=20, events=12, kinds=kinds, routes=True)
    assert (read.customers, read.routes) == (made.customers, made.routes)
    assert [(event.at, event.kind) for event in read.events] == [
        (event.at, event.kind) for event in made.events
    ]


def test_generate_prints_without_out():
    assert len(json.loads(milkrun("generate", "--customers", 3, "--json").stdout)["customers"]) == 3


@pytest.mark.parametrize("command", ["growth", "simulate", "size"])
def test_out_saves_the_mission_that_is_studied(paper, tmp_path, command):
    done = milkrun(command, paper, "--out", tmp_path / "m.json", "--alpha", 0.25, "--solver", "greedy")
    mission = load_mission(tmp_path / "m.json")
    assert done.exit_code == 0
    assert (round(mission.plan.cost, 2), mission.instance.alpha, mission.decisions) == (2259, 0.25, ())
    assert milkrun(command, tmp_path / "m.json", "--out", tmp_path / "m.json").exit_code == 2
