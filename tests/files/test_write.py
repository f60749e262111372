"""A write is whole or not at all, and no output replaces an input."""

import errno
import json
import os

import pytest
from hypothesis import given, settings

from milkrun_core.files.load import load, load_either, load_mission, parse_instance
from milkrun_core.files.write import check_output, save, write_text
from milkrun_core.model.errors import InputError
from milkrun_core.model.mission import Mission
from tests.files.samples import EVERY_KEY, ON_A_PLANE, changed, damaged_values, refusal, written

TIMES = dict.fromkeys(("arrive", "wait", "start", "leave"), (5, 5, 5, 5))
ROUTE = {
    "vehicle": "van-1",
    "depart": 0,
    "return": [9] * 4,
    "layover": [1] * 4,
    "stops": [{"id": "A", **TIMES}],
}
PLAN = {"status": "feasible", "solver": "greedy", "cost": 10, "seconds": 0, "routes": [ROUTE], "unserved": []}
MISSION = Mission(instance=parse_instance(ON_A_PLANE), plan=PLAN)


@pytest.mark.parametrize("name", ["copy.yaml", "copy.json"])
def test_a_saved_instance_reads_back(tmp_path, name):
    instance = load(written(tmp_path, "day.yaml", EVERY_KEY))
    save(instance, tmp_path / name)
    assert load(tmp_path / name) == instance


def test_a_saved_mission_reads_back_and_is_told_from_an_instance(tmp_path):
    save(MISSION, path := tmp_path / "mission.json")
    assert load_mission(path) == load_either(path) == MISSION
    assert "this is a mission" in refusal(path)
    with pytest.raises(InputError, match="not a mission"):
        load_mission(written(tmp_path, "day.json", ON_A_PLANE))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format":1,"a', '"format":2,"a', "newer"),
        ('"van-1"', '"bus"', "no vehicle 'bus'"),
        ('"id":"B"', '"id":"A"', "repeated"),
    ],
)
def test_an_edited_mission_is_checked(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        load_mission(written(tmp_path, "m.json", MISSION.to_json().replace(old, new)))


@settings(max_examples=60)
@given(damaged_values(json.loads(MISSION.to_json())))
def test_odd_values_end_in_a_mission_or_a_refusal(tmp_path, data):
    try:
        mission = load_mission(written(tmp_path, "m.json", data))
    except InputError as error:
        assert "m.json" in str(error)
    else:
        assert load_mission(written(tmp_path, "m.json", mission.to_json())) == mission


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(errno.ENOSPC, "No space"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, failure, raised):
    def fail(_descriptor):
        raise failure

    path = written(tmp_path, "out.json", "old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_text(path, "new")
    assert {each.name: each.read_text() for each in tmp_path.iterdir()} == {"out.json": "old"}


def test_a_write_goes_through_a_link_and_keeps_the_permissions(tmp_path):
    path = written(tmp_path, "out.json", "old")
    path.chmod(0o600)
    (tmp_path / "link").symlink_to(path)
    write_text(tmp_path / "link", "new")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o600)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("day.json", "overwrite this input"),
        ("link", "overwrite this input"),
        ("orders.csv", "which day.json reads"),
        ("times.csv", "which day.json reads"),
        ("absent/out.json", "no folder"),
        (".", "is a folder"),
    ],
)
def test_an_output_is_refused_before_the_work(tmp_path, name, message):
    data = changed(ON_A_PLANE, customers={"file": "orders.csv"}, travel={"typical": "times.csv"})
    day = written(tmp_path, "day.json", data)
    (tmp_path / "link").symlink_to(day)
    for other in ("orders.csv", "times.csv", "earlier.json"):
        written(tmp_path, other, "")
    check_output(tmp_path / "earlier.json", day)
    with pytest.raises(InputError, match=message):
        check_output(tmp_path / name, day)
