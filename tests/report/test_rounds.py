"""How a round with reloads, breaks and a shipment is shown."""

import csv
import json
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from milkrun_core import export, load_mission, parse_instance, run
from milkrun_core.cli.main import cli
from milkrun_core.report.pages.mission import mission_page

ROUND = {
    "period": 600,
    "time_unit": "min",
    "cycle_start": "06:00",
    "goods": "dedicated",
    "depot": {"id": "plant", "x": 0, "y": 0, "service": 10},
    "points": [{"id": "yard", "x": 0, "y": -10, "parking": True}],
    "vehicles": [
        {
            "id": "truck",
            "capacity": 10,
            "start": "yard",
            "open": True,
            "fixed_cost": 7,
            "distance_cost": 2,
            "breaks": [{"window": [60, 90], "duration": 30}],
        }
    ],
    "customers": [
        {"id": "mill", "x": 30, "y": 0, "demand": 6, "service": 5, "note": "ring twice", "window": [0, 55]},
        {"id": "coater", "x": 30, "y": 40, "pickup": 3, "to": {"x": 0, "y": 40}},
        {"id": "far", "x": 200, "y": 0, "demand": 1, "skip_cost": 5},
    ],
}
"""The truck drives 10 to the plant, 30 to the mill, 40 to the coater and 30 to the drop, where it ends."""


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    folder = tmp_path_factory.mktemp("round")
    (folder / "round.json").write_text(json.dumps(ROUND))
    command = ["plan", folder / "round.json", "--out", folder / "mission.json", "--solver", "greedy"]
    return CliRunner().invoke(cli, list(map(str, command))), load_mission(folder / "mission.json")


def test_the_terminal_gives_the_round_and_the_parts_of_its_cost(planned):
    screen = " ".join(planned[0].stdout.split())
    assert planned[0].exit_code == 0
    assert "2 of 3 customers served (far skipped)" in screen
    assert "220.00 for distance + 7.00 for vehicles + 5.00 for stops skipped" in screen
    assert "110.0 2.6 227.00" in screen
    assert "break, 30 min 07:00-07:30 07:00" in screen


def test_the_drivers_sheet_says_what_to_do_and_what_is_aboard(planned, tmp_path):
    export(planned[1], tmp_path)
    with (tmp_path / "drivers.csv").open(encoding="utf-8-sig") as file:
        lines = list(csv.DictReader(file))
    assert [(line["action"], line["id"], line["expected"], line["aboard"]) for line in lines] == [
        ("leave", "yard", "06:00", ""),
        ("reload", "plant", "06:10", "6"),
        ("serve", "mill", "06:50", "0"),
        ("break", "", "07:00", ""),
        ("collect", "coater", "08:05", "3"),
        ("put down", "coater", "08:35", "0"),
        ("finish here", "", "08:35", ""),
    ]
    assert (lines[2]["note"], lines[5]["x"], lines[5]["y"]) == ("ring twice", "0", "40")


def test_the_charts_show_the_yard_the_shipment_the_break_and_the_load(planned):
    charts = {
        it.name: set(ElementTree.fromstring(it.svg).itertext()) for it in mission_page(planned[1]).charts()
    }
    assert {"yard", "plant", "drop coater", "shipment", "start or end"} <= charts["map"]
    assert {"reload plant", "break", "6/10", "3/10", "end"} <= charts["schedule"]


def test_goods_are_fetched_where_the_broken_vehicle_stands_and_promised_once(tmp_path):
    """U1 breaks down at A with the goods for B, and U2 is near."""
    customers = [{"id": name, "x": x, "y": 0, "demand": 2} for name, x in (("A", 100), ("B", 150), ("C", 90))]
    customers[2]["service"] = 200
    keys = {
        "period": 1000,
        "goods": "dedicated",
        "depot": {"id": "D", "x": 0, "y": 0},
        "customers": customers,
    }
    keys |= {"vehicles": [{"id": "U1"}, {"id": "U2"}], "routes": {"U1": ["A", "B"], "U2": ["C"]}}
    export(
        run(
            parse_instance(keys | {"events": [{"at": 120, "kind": "breakdown", "vehicle": "U1"}]}),
            solver="greedy",
        ),
        tmp_path,
    )
    lines, promises = (
        list(csv.DictReader((tmp_path / name).read_text("utf-8-sig").splitlines()))
        for name in ("drivers.csv", "promises.csv")
    )
    assert [(line["action"], line["x"]) for line in lines if line["id"] == "B"] == [
        ("fetch from U1", "100"),
        ("put down", "150"),
    ]
    assert [line["id"] for line in promises] == ["A", "B", "C"]


def test_every_view_says_when_each_trip_is_due_and_the_driver_when_to_load(tmp_path):
    """The first trip has orders due at 08:00 and 09:00, and the second has one due at 11:00."""
    dues = {"A": 180, "B": 120, "C": 300}
    keys = {key: ROUND[key] for key in ("period", "time_unit", "cycle_start", "depot")} | {
        "customers": [
            {"id": name, "x": 10.01, "y": 0, "pickup": 1, "due": due} for name, due in dues.items()
        ],
        "vehicles": [{"id": "truck", "trips": 2}],
        "routes": {"truck": ["A", "B", "plant", "C"]},
    }
    (tmp_path / "due.json").write_text(json.dumps(keys))
    screen = " ".join(CliRunner().invoke(cli, ["run", str(tmp_path / "due.json")]).stdout.split())
    assert "reload plant due 08:00" in screen and "return due 11:00" in screen
    export(mission := run(parse_instance(keys)), tmp_path)
    notes = [line["note"] for line in csv.DictReader((tmp_path / "drivers.csv").read_text().splitlines())]
    assert notes == ["begin to load at 06:00", "", "", "due 08:00", "", "due 11:00"]
    [stops] = (table for table in mission_page(mission).tables() if table.name == "stops")
    assert [row[-1] for row in stops.rows] == ["", *notes[1:]]
    assert stops.rows[1][stops.headers.index("Starts")][0] == "06:20"
