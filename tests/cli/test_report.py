"""`milkrun report`, and `--report` on the other commands."""

import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from milkrun_core.cli.main import cli

QUICK = "--solver greedy --iterations 1"


def milkrun(line, status=0):
    done = CliRunner().invoke(cli, line.split(), catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done


def read(name):
    return Path(name).read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, cases):
    monkeypatch.chdir(tmp_path)
    shutil.copy(cases / "paper.json", tmp_path)


@pytest.mark.parametrize(
    "command",
    ["plan", "run", "growth --cycles 2", "simulate --days 20", "size --days 20"],
    ids=lambda c: c.split()[0],
)
def test_a_saved_result_gives_the_page_that_its_command_drew(command):
    printed = milkrun(f"{command} paper.json {QUICK} --json --report direct.html").stdout
    Path("saved.json").write_text(printed, encoding="utf-8")
    assert "saved.html" in milkrun("report saved.json").stderr
    assert read("saved.html") == read("direct.html")


def test_replan_draws_the_new_decision():
    milkrun(f"plan paper.json {QUICK} --out mission.json")
    Path("news.yaml").write_text("events: [{at: 5, kind: cancel, customer: N4}]")
    milkrun(f"replan mission.json news.yaml {QUICK} --report news.html")
    assert "N4 cancels" in read("news.html")


def test_a_comparison_is_drawn_from_its_folder_and_its_results_are_never_overwritten():
    Path("race.yaml").write_text("{instances: [paper.json], solvers: [greedy], iterations: 1}")
    milkrun("compare race.yaml --out race --jobs 1 --report direct.html")
    milkrun("report race")
    assert read("race/report.html") == read("direct.html")
    assert "overwrite" in milkrun("report race --out race/results.csv", 2).stderr


def test_the_picture_in_the_manual_is_the_one_that_the_product_draws():
    milkrun("init")
    milkrun(f"run paper.yaml {QUICK} --out mission.json")
    milkrun("report mission.json --svg charts")
    assert read("charts/overview.svg") == read(Path(__file__).parents[2] / "docs" / "paper.svg")
    assert not Path("mission.html").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("paper.json", "not a mission"),
        ("missing.json", "missing.json"),
        (".", "compar"),
        ("mission.json --out mission.json", "overwrite"),
        ("mission.json --svg paper.json", "folder cannot be made"),
        ("study.json", "study.json"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(arguments, message):
    milkrun(f"plan paper.json {QUICK} --out mission.json")
    Path("study.json").write_text('{"widths": 3}')
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert message in milkrun(f"report {arguments}", 2).stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
