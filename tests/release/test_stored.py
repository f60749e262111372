"""Files that format 1 stored open whole. They are never regenerated: a later version migrates them."""

import csv
import json
import shutil
from pathlib import Path

import pytest

from milkrun_core import check, load, load_comparison, load_mission, replan, write_report

STORED = Path(__file__).with_name("format-1")


def holds(read, stored):
    """Whether everything that was stored is in what was read. Later versions may add keys."""
    if isinstance(stored, dict):
        return all(
            key in read and holds(read[key], value) for key, value in stored.items() if key != "format"
        )
    if isinstance(stored, list):
        return len(read) == len(stored) and all(map(holds, read, stored))
    return read == stored


def test_the_instance_reads_as_it_did():
    stored = json.loads((STORED / "mission.json").read_text())["instance"]
    assert holds(json.loads(load(STORED / "instance.yaml").model_dump_json()), stored)


def test_the_mission_opens_whole_and_goes_on(tmp_path):
    mission = load_mission(STORED / "mission.json")
    assert holds(json.loads(mission.to_json()), json.loads((STORED / "mission.json").read_text()))
    assert len({decision.event.kind for decision in mission.decisions}) == 9
    later = replan(mission, {"at": 483, "kind": "cancel", "customer": "E"})
    assert check(later).violations == ()
    write_report(later, tmp_path / "mission.html")


def test_a_mission_with_the_rules_of_real_rounds_opens_whole_and_goes_on():
    mission = load_mission(file := STORED / "rounds-mission.json")
    assert holds(json.loads(mission.to_json()), json.loads(file.read_text()))
    assert (
        check(replan(mission, {"at": 61, "kind": "traffic", "factor": 1.1}, solver="greedy")).violations == ()
    )


@pytest.mark.parametrize("name", ["reports-mission.json", "closure-mission.json"])
def test_facts_that_were_decided_by_their_first_reading_replay_and_can_be_followed_by_new_ones(name):
    mission = load_mission(STORED / name)
    assert holds(json.loads(mission.to_json()), json.loads((STORED / name).read_text()))
    jam = {"at": mission.decisions[-1].event.at + 1, "kind": "traffic", "factor": 1.1}
    assert check(replan(mission, jam, solver="greedy")).violations == ()


def test_the_comparison_opens_with_every_row(tmp_path):
    rows = load_comparison(shutil.copytree(STORED / "comparison", tmp_path / "comparison")).rows
    with (STORED / "comparison" / "results.csv").open(encoding="utf-8-sig") as table:
        stored = list(csv.DictReader(table))
    assert len(rows) == len(stored) > 0
    for row, line in zip(rows, stored, strict=True):
        assert (row.instance, row.solver, row.arithmetic, str(row.seed), row.status) == tuple(
            line[key] for key in ("instance", "solver", "arithmetic", "seed", "status")
        )
        for key in ("cost", "gap", "width_last", "seconds"):
            assert getattr(row, key) == (pytest.approx(float(line[key]), abs=1e-3) if line[key] else None)
