"""Exports, read back as a spreadsheet or a map would read them."""

import csv
import json

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

import milkrun_core
from milkrun_core import load_events, replan
from milkrun_core.cli.main import cli
from milkrun_core.files.load import load, load_mission, parse_instance
from milkrun_core.missions import run
from milkrun_core.model.errors import InputError
from milkrun_core.report.export import export
from milkrun_core.samples import write_samples

HOSTILE = ["=1+1", "+SUM(A1)", "-2", "@x", "\t=1", "007", "a\x07b"]


def mission(**changes):
    """By hand: out at 06:00, 10 minutes typical to `a`, 5 there, and 10 more to `b`; each leg 80% to 125%."""
    keys = {
        "period": 1440,
        "time_unit": "min",
        "cycle_start": "06:00",
        "depot": {"id": "d", "lat": 50, "lon": 4},
        "vehicles": [{"id": "van", "capacity": [9, 9]}],
        "customers": [
            {"id": "a", "name": "Bar", "lat": 51, "lon": 5, "demand": [1, 2], "service": 5},
            {"id": "b", "lat": 52, "lon": 6, "demand": [3, 4], "window": ["06:00", "09:00"]},
            {"id": "c", "lat": 53, "lon": 7, "demand": [99, 1]},
        ],
        "travel": {
            "typical": [[0, 10, 50, 50], [50, 0, 10, 50], [10, 50, 0, 50], [50, 50, 50, 0]],
            "spread": [0.8, 1.25],
        },
    }
    return run(parse_instance(keys | changes), solver="greedy")


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_drivers_sheet_gives_the_stops_in_order_with_times_rounded_outwards(tmp_path):
    export(mission(), tmp_path)
    keys = ("id", "earliest", "expected", "latest", "window", "quantity 1", "quantity 2")
    assert [tuple(row[key] for key in keys) for row in rows(tmp_path / "drivers.csv")] == [
        ("d", "06:00", "06:00", "06:00", "", "9", "9"),
        ("a", "06:08", "06:10", "06:13", "", "1", "2"),
        ("b", "06:21", "06:25", "06:30", "06:00 to 09:00", "3", "4"),
        ("d", "06:29", "06:35", "06:43", "", "", ""),
    ]
    assert rows(tmp_path / "drivers.csv")[0]["note"] == "load 9/9, of which 4/6 are ordered"
    title, headers, *lines = load_workbook(tmp_path / "drivers.xlsx")["van"].values
    assert "06:00" in title[0]
    assert [line[headers.index("latest")] for line in lines] == ["06:00", "06:13", "06:30", "06:43"]


def test_promises_include_those_left_out_with_the_reason(tmp_path):
    export(mission(), tmp_path)
    first, _, last = rows(tmp_path / "promises.csv")
    assert (first["name"], first["earliest"], first["latest"]) == ("Bar", "06:05", "06:15")
    assert (last["id"], last["status"], "99" in last["note"]) == ("c", "not served", True)


@pytest.mark.parametrize(("step", "promise"), [(None, ("06:10", "06:15")), (30, ("06:00", "06:30"))])
def test_a_certain_time_is_still_promised_as_a_range(tmp_path, step, promise):
    export(
        mission(travel={"typical": [[0, 10, 50, 50], [50, 0, 10, 50], [10, 50, 0, 50], [50, 50, 50, 0]]}),
        tmp_path,
        step=step,
    )
    first = rows(tmp_path / "promises.csv")[0]
    assert (first["earliest"], first["latest"]) == promise


def test_a_plan_for_an_on_time_rate_promises_the_range_that_holds_at_that_rate(tmp_path):
    """The one leg is triangular from 50 to 150, and 80% of such draws lie within 28 of the middle."""
    keys = {"period": 600, "time_unit": "min", "on_time": 0.8, "travel": {"spread": [0.5, 1.5]}}
    keys |= {
        "depot": {"id": "d", "x": 0, "y": 0},
        "vehicles": [{"id": "van"}],
        "customers": [{"id": "a", "x": 100, "y": 0}],
    }
    export(milkrun_core.plan(parse_instance(keys), solver="greedy"), tmp_path)
    (line,) = rows(tmp_path / "promises.csv")
    assert (line["earliest"], line["latest"]) == ("70", "130")


def test_a_pooled_load_is_the_same_after_a_replan(tmp_path, cases):
    before = run(load(cases / "day/load.yaml"), solver="greedy")
    after = replan(before, load_events(cases / "day/load.events.yaml", before.instance), solver="greedy")
    for planned, wanted in ((before, 56), (after, 110)):
        export(planned, tmp_path)
        first = rows(tmp_path / "drivers.csv")[0]
        note = f"load 120, of which {wanted} are ordered; begin to load at 05:15"
        assert (first["quantity"], first["note"]) == ("120", note)


def test_geojson_has_longitude_first(tmp_path):
    export(mission(), tmp_path)
    features = json.loads((tmp_path / "routes.geojson").read_text())["features"]
    shapes = {each["properties"]["kind"]: each["geometry"]["coordinates"] for each in features}
    assert (shapes["route"], shapes["unserved"]) == ([[4, 50], [5, 51], [6, 52], [4, 50]], [7, 53])


def test_the_plan_in_force_follows_the_events_and_steady_skips_what_was_once(tmp_path):
    cancelled = mission(events=[{"at": 0, "kind": "cancel", "customer": "a", "once": True}])
    for steady, served in ((False, ["b"]), (True, ["a", "b"])):
        export(cancelled, tmp_path, formats=["csv"], steady=steady)
        assert [row["id"] for row in rows(tmp_path / "drivers.csv") if row["action"] == "serve"] == served


def test_vrplib_gives_the_papers_last_routes(tmp_path, cases):
    [path] = export(run(load(cases / "paper.json"), solver="backtracking"), tmp_path, formats=["vrplib"])
    *routes, cost = path.read_text().splitlines()
    assert routes == ["Route #1: 2 6 7", "Route #2: 4 8 1", "Route #3: 5 9 3"]
    assert float(cost.removeprefix("Cost ")) == pytest.approx(2356.38, abs=0.005)


def test_text_that_starts_like_a_formula_stays_text(tmp_path):
    customers = [{"id": name, "x": -1, "y": 0, "demand": 1} for name in HOSTILE]
    fleet = [{"id": name, "capacity": 2} for name in ("=a/[b]", "=A/[B]", "History", "x" * 40)]
    export(
        mission(depot={"id": "d", "x": 0, "y": 0}, customers=customers, vehicles=fleet, travel={}), tmp_path
    )
    assert [row["id"] for row in rows(tmp_path / "promises.csv")][:6] == [f"'{n}" for n in HOSTILE[:5]] + [
        "007"
    ]
    assert {row["x"] for row in rows(tmp_path / "drivers.csv")} == {"0", "-1"}
    book = load_workbook(tmp_path / "drivers.xlsx")
    cells = [cell for page in book for line in page for cell in line]
    assert len(book.sheetnames) == 4
    assert "f" not in {cell.data_type for cell in cells}
    assert set(HOSTILE[:6]) <= {cell.value for cell in cells}


def test_a_plan_with_no_route_still_exports(tmp_path):
    paths = export(mission(vehicles=[{"id": "van", "capacity": [0.5, 0.5]}]), tmp_path)
    assert (len(paths), rows(tmp_path / "drivers.csv")) == (5, [])


def test_geojson_without_coordinates_is_refused(tmp_path):
    bare = mission(depot={"id": "d"}, customers=[{"id": name} for name in "abc"])
    with pytest.raises(InputError, match="coordinates"):
        export(bare, tmp_path, formats=["geojson"])


def test_the_command_takes_an_instance_and_then_its_mission(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_samples()
    assert CliRunner().invoke(cli, ["export", "day.yaml", "--solver", "greedy"]).exit_code == 0
    assert load_mission("day-export/mission.json").plan.solver == "greedy"
    again = CliRunner().invoke(cli, ["export", "day-export/mission.json", "--out", "again", "--json"])
    assert len(json.loads(again.stdout)["files"]) == 5
    assert rows(tmp_path / "again/drivers.csv") == rows(tmp_path / "day-export/drivers.csv")


def test_a_replanned_mission_is_exported_in_place_and_never_overwritten(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_samples()
    commands = [
        "export day.yaml --solver greedy",
        "replan day-export/mission.json events.yaml --solver greedy",
        "export day.yaml --solver greedy",
        "export day-export/mission.json",
    ]
    assert [CliRunner().invoke(cli, command).exit_code for command in commands] == [0, 0, 2, 0]
    assert "112" not in [row["id"] for row in rows(tmp_path / "day-export/promises.csv")]


def test_no_export_replaces_the_sheet_that_it_was_planned_from(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_samples()
    orders = (tmp_path / "orders.csv").rename("promises.csv").read_bytes()
    (tmp_path / "day.yaml").write_text(
        (tmp_path / "day.yaml").read_text().replace("orders.csv", "promises.csv")
    )
    assert CliRunner().invoke(cli, ["export", "day.yaml", "--solver", "greedy", "--out", "."]).exit_code == 2
    assert (tmp_path / "promises.csv").read_bytes() == orders
    assert not (tmp_path / "drivers.xlsx").exists()
