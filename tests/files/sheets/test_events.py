"""Sheets of events."""

import pytest
from click.testing import CliRunner

from milkrun_core import load
from milkrun_core.cli.main import cli
from milkrun_core.files.sheets import read_events
from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import InputError

CLOCK = Clock("min", 6 * 3600, 1440)


def test_each_row_gives_the_keys_that_it_fills(save):
    content = """Calls on Monday
Time;Event;Customer;Vehicle;By;Opens;Closes;Demand;Lat;Lon;Factor;Once;Cycle;Road name;Comment
7:00;Window;007;;;9:00;10:00;;;;;yes;;;rang twice
7:05;delay;;van-1;5, 10, 20;;;;;;;;
70;order;new;;;;;2,5;48,1;2,2;;;2
80;traffic;;;;;;;;;1,5;no
90;closure;;;;;;;;;;;;A4
"""
    sheet = read_events(save(content), CLOCK)
    assert sheet.events == [
        {"at": "07:00", "kind": "window", "customer": "007", "window": [180, 240], "once": True},
        {"at": "07:05", "kind": "delay", "vehicle": "van-1", "by": [5, 10, 20]},
        {
            "at": 70,
            "kind": "order",
            "cycle": 2,
            "customer": {"id": "new", "demand": [2.5], "lat": 48.1, "lon": 2.2},
        },
        {"at": 80, "kind": "traffic", "factor": 1.5},
        {"at": 90, "kind": "closure", "road_name": "A4"},
    ]
    assert sheet.locate(1, "vehicle") == "cell D4 (Vehicle)"
    assert [each.key for each in sheet.unread] == ["column Comment of the events"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("id,x,y\na,1,2\n", "`at` and `kind`"),
        ("at,kind,customer\n,cancel,a\n", "A2"),
        ("at,kind,once\n5,cancel,perhaps\n", "C2"),
        ("at,time,kind\n5,6,cancel\n", "could each be `at`"),
    ],
)
def test_a_doubtful_sheet_is_refused(save, content, words):
    with pytest.raises(InputError) as caught:
        read_events(save(content), CLOCK)
    assert words in str(caught.value)


def test_reports_and_their_retraction(save):
    content = """at,kind,event id,event,vehicle,customer,visit,arrived,by,before,reason,retry,tracking,opens
7:00,progress,007,,van,a,2,6:50,,,,,Reported,
7:10,retract,,007,,,,,,,,,,
7:20,delay,,,van,,,,10,010,,,,
7:30,failed,,,van,b,,,,,404,9:00-10:00,,
7:40,window,,,,b,,,,,,,,9:00
"""
    sheet = read_events(save(content), CLOCK)
    report = {"vehicle": "van", "customer": "a", "visit": 2, "arrived": "06:50", "tracking": "reported"}
    failure = {"vehicle": "van", "customer": "b", "reason": "404", "retry": [180, 240]}
    assert sheet.events == [
        {"at": "07:00", "kind": "progress", "id": "007", **report},
        {"at": "07:10", "kind": "retract", "event": "007"},
        {"at": "07:20", "kind": "delay", "vehicle": "van", "by": 10, "before": "010"},
        {"at": "07:30", "kind": "failed", **failure},
        {"at": "07:40", "kind": "window", "customer": "b", "window": [180, 1080]},
    ]
    assert sheet.unread == []


def test_an_empty_sheet_may_have_both_kind_and_event(save):
    assert read_events(save("at,kind,event\n"), CLOCK).events == []


def test_a_cell_is_unread_though_other_rows_use_its_column(save):
    content = "at,kind,vehicle,customer,reason\n5,failed,van,a,shut\n9,cancel,,b,ill\n"
    (question,) = read_events(save(content), CLOCK).unread
    assert "'ill' in cell E3 (reason) is not read" in question.text


def test_open_questions_follow_a_mission(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "orders.csv").write_text("id,x,y,Hazmat\na,1,2,x\nb,2,1,\n")
    (tmp_path / "calls.csv").write_text("at,kind,customer,Who rang\n0,cancel,b,Ann\n")
    day = "period: 100\ndepot: {id: d, x: 0, y: 0}\nvehicles: [{id: van}]\ncustomers: orders.csv\n"
    (tmp_path / "day.yaml").write_text(day)
    (tmp_path / "both.yaml").write_text(f"{day}events: calls.csv\n")
    assert list(load("both.yaml").questions) == ["column Hazmat", "column Who rang of the events"]
    for command in (
        "plan day.yaml --out m.json --solver greedy",
        "offer m.json a --width 50 --solver greedy",
        "replan m.json calls.csv --solver greedy",
        "undo m.json",
    ):
        result = CliRunner().invoke(cli, command)
        assert result.exit_code == 0
        assert result.stderr.count("Warning: open question: 'Hazmat' is not read") == 1
        assert ("Warning: open question: In calls.csv, 'Ann'" in result.stderr) == ("replan" in command)
