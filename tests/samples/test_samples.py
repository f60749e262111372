"""The samples that `milkrun init` writes."""

import pytest
from click.testing import CliRunner

from milkrun_core.cli.main import cli
from milkrun_core.files.load import load, load_events
from milkrun_core.missions import plan, replan, run
from milkrun_core.model.errors import InputError
from milkrun_core.samples import write_samples


def test_the_paper_sample_is_the_paper_case(tmp_path, cases):
    write_samples(tmp_path)
    assert load(tmp_path / "paper.yaml") == load(cases / "paper.json")


def test_the_day_is_served_and_its_events_are_met(tmp_path):
    write_samples(tmp_path)
    day = load(tmp_path / "day.yaml")
    mission = replan(plan(day, solver="greedy"), load_events(tmp_path / "events.yaml", day), solver="greedy")
    assert (len(day.customers), day.notes, mission.plan.unserved) == (14, (), ())
    assert {decision.outcome for decision in mission.decisions} <= {"absorbed", "rerouted"}


def test_a_changed_file_is_kept_and_a_missing_one_restored(tmp_path):
    write_samples(tmp_path)
    (tmp_path / "orders.csv").write_text("mine")
    (tmp_path / "paper.yaml").unlink()
    result = CliRunner().invoke(cli, ["init", str(tmp_path)])
    assert (result.exit_code, result.stdout.count("kept: it")) == (0, 1)
    assert (tmp_path / "orders.csv").read_text() == "mine"
    assert (tmp_path / "paper.yaml").is_file()


def test_a_file_in_place_of_the_folder_is_refused(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(InputError, match="folder"):
        write_samples(tmp_path / "taken")


def test_the_inbound_run_makes_several_loops_and_serves_the_late_supplier(tmp_path):
    write_samples(tmp_path)
    inbound = load(tmp_path / "inbound.yaml")
    mission = run(inbound, solver="greedy")
    assert (len(inbound.customers), inbound.notes, mission.plan.unserved) == (12, (), ())
    assert all(
        route.breaks and sum(stop.reload for stop in route.stops) == 2 for route in mission.plan.routes
    )
    assert [decision.outcome in ("absorbed", "rerouted") for decision in mission.decisions] == [True]
