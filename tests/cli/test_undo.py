"""Asking first with `replan --dry-run`, and taking back with `undo`."""

from click.testing import CliRunner

from milkrun_core.cli.main import cli


def milkrun(*args):
    return CliRunner().invoke(cli, [str(arg) for arg in args], catch_exceptions=False)


def test_a_dry_run_changes_nothing_and_undo_restores_the_file(cases, tmp_path):
    mission, events = tmp_path / "m.json", cases / "day" / "twice.events.yaml"
    milkrun("run", cases / "day" / "morning.yaml", "--out", mission)
    before = mission.read_bytes()
    assert "van is delayed by 20" in milkrun("replan", mission, events, "--dry-run").stdout
    assert mission.read_bytes() == before
    milkrun("replan", mission, events)
    assert "decided already" in milkrun("replan", mission, events).stderr
    assert "van is delayed by 20" in milkrun("undo", mission).stderr
    assert mission.read_bytes() == before
    refused = milkrun("undo", mission)
    assert (refused.exit_code, "m.json" in refused.stderr) == (2, True)
