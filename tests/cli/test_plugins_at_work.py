"""What the commands say when a plugin finds nothing, misbehaves, or has times of its own."""

import json

import pytest
import yaml
from click.testing import CliRunner

from milkrun_core.cli.main import cli
from milkrun_core.testing import registered
from tests.cases.study import study_plugins


@pytest.fixture
def milkrun(cases, monkeypatch):
    monkeypatch.chdir(cases / "study")
    with registered(study_plugins):
        yield lambda line, *paths: CliRunner().invoke(cli, [*line.split(), *map(str, paths)])


def test_routes_that_stand_in_for_a_solvers_are_said_to_be_by_insertion(milkrun):
    done = milkrun("run order.yaml --solver idle")
    assert done.exit_code == 0
    assert "insertion" in done.stdout.partition("Event 1")[2]


def test_a_stop_that_a_narrower_arithmetic_misses_is_late_by_its_own_figure(milkrun, tmp_path, cases):
    """Its latest start at D is 440, where that of `ofn` is 480."""
    (tmp_path / "line.yaml").write_text((cases / "study/line.yaml").read_text().replace("450", "435"))
    done = milkrun("check --arithmetic rss --json", tmp_path / "line.yaml")
    assert [one["by"] for one in json.loads(done.stdout)["violations"]] == pytest.approx([5])


def test_a_wider_arithmetic_fails_the_check_but_plans_the_routes_of_ofn(milkrun, tmp_path):
    done = milkrun("check wait.yaml --arithmetic triangular --json")
    [late] = json.loads(done.stdout)["violations"]
    assert (done.exit_code, late["kind"], late["customer"], late["by"]) == (1, "late", "A", 10)
    orders = []
    for name in ("ofn", "triangular"):
        milkrun(f"plan wait.yaml --arithmetic {name} --out", tmp_path / "mission.json")
        routes = json.loads((tmp_path / "mission.json").read_text())["plan"]["routes"]
        orders.append([[stop["id"] for stop in route["stops"]] for route in routes])
    assert orders[0] == orders[1] != []
    assert milkrun("report", tmp_path / "mission.json").exit_code == 0


@pytest.mark.parametrize("name", ["tailwind", "less"])
def test_a_disturbance_that_gives_impossible_values_is_named_and_changes_no_file(
    milkrun, tmp_path, cases, name
):
    mission, events = tmp_path / "mission.json", tmp_path / "events.json"
    done = milkrun(f"run {name}.yaml --out", mission)
    assert (done.exit_code, name in done.stderr, mission.exists()) == (3, True, False)
    keys = yaml.safe_load((cases / f"study/{name}.yaml").read_text())
    events.write_text(json.dumps(keys.pop("events")))
    (tmp_path / "day.json").write_text(json.dumps(keys))
    milkrun("plan --out", mission, tmp_path / "day.json")
    before = mission.read_bytes()
    assert (milkrun("replan", mission, events).exit_code, mission.read_bytes()) == (3, before)
