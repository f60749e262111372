"""Sheets of events."""

import pytest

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
    assert "'Comment'" in sheet.notes[0]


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
