"""What the board's own routes answer: typed fields, undo and redo, and the pages' types."""

import datetime

import pytest

from milkrun_core.report.view.words import WallClock
from tests.service import browser_types

CANCEL = {"kind": "cancel", "customer": "far east"}


def test_the_pages_types_are_those_of_the_models():
    assert browser_types.FILE.read_text() == browser_types.written(), (
        "run: python -m tests.service.browser_types"
    )


@pytest.fixture
def read(web, instance):
    """Reads one field at 09:00 of a day that starts at 06:00."""
    path = web.post("/missions", json=instance | {"cycle_start": "06:00", "period": 1440}).headers["Location"]
    web.post(f"/board{path}/clock", json={"at": 180})

    def field(kind, *texts):
        fields = [{"name": "it", "type": kind, "texts": texts}]
        return web.post(f"/board{path}/fields", json={"fields": fields}).raise_for_status().json()

    return field


def test_typed_values_are_read_as_a_sheets_are(read):
    for typed, value in {
        ("load", "1,5"): [1.5],
        ("number", "25%"): 25,
        ("duration", "1 h 10 min"): 70,
        ("time", "7.30"): 90,
        ("time", "5pm"): 660,
        ("past", "845"): 165,
        ("window", "9", "11"): [[180, 300]],
        ("window", "", "11"): [[0, 300]],
        ("window", "22:00", "02:00"): [[960, 1200]],
        ("position", "-3, 4.5"): {"x": -3, "y": 4.5},
    }.items():
        assert read(*typed) == {"values": {"it": value}, "queries": []}, typed


def test_each_choice_settles_its_doubt(read):
    for typed, values in {
        ("load", "1,000"): [[1000], [1]],
        ("time", "5"): [660, 1380],
        ("window", "11", "1"): [[[300, 420]], [[300, 1140]]],
    }.items():
        [query] = read(*typed)["queries"]
        assert [read(typed[0], *texts)["values"]["it"] for texts in query["choices"]] == values


def test_what_cannot_be_read_is_named_without_a_files_keys(read):
    for typed in [
        ("load", "-3"),
        ("load", "1 / 2"),
        ("count", "1.5"),
        ("number", "1e400"),
        ("duration", "-5"),
        ("time", "soon"),
        ("past", "10:00"),
        ("position", "7"),
    ]:
        [query] = read(*typed)["queries"]
        assert (typed[1] in query["words"], query["choices"]) == (True, []), query


def test_a_redo_brings_back_the_very_decisions_and_survives_a_restart(start, web, mission):
    for customer in ("far east", "far west"):
        web.post(f"{mission}/events", json=CANCEL | {"customer": customer})
    decided = web.get(mission).json()
    for _ in range(2):
        web.post(f"{mission}/undo")
    assert [entry["state"] for entry in web.get(f"/board{mission}").json()["history"]] == ["undone"] * 2
    assert web.post(f"/board{mission}/redo", json={"number": 2}).status_code == 412
    for number in (1, 2):
        web.post(f"/board{mission}/redo", json={"number": number}).raise_for_status()
    assert web.post(f"/board{mission}/redo", json={"number": 2}).status_code == 412
    web = start()
    assert (web.get(mission).json(), web.get(mission).headers["ETag"]) == (decided, '"6"')
    assert [entry["state"] for entry in web.get(f"/board{mission}").json()["history"]] == ["in force"] * 2


def test_an_answer_that_a_restart_has_forgotten_is_not_accepted_unseen(start, web, mission):
    accepted = {"event": CANCEL | {"id": "call"}, "revision": 0}
    web.post(f"/board{mission}/ask", json=accepted["event"]).raise_for_status()
    web = start()
    assert web.post(f"/board{mission}/accept", json=accepted).status_code == 412
    assert web.get(mission).json()["decisions"] == []
    web.post(f"/board{mission}/ask", json=accepted["event"]).raise_for_status()
    for _ in range(2):
        web.post(f"/board{mission}/accept", json=accepted).raise_for_status()
    assert len(web.get(mission).json()["decisions"]) == 1


def test_a_redo_does_not_rewrite_the_hours_since_the_undo(web, mission):
    web.post(f"{mission}/events", json=CANCEL)
    web.post(f"{mission}/undo")
    web.post(f"/board{mission}/clock", json={"at": 180})
    assert web.post(f"/board{mission}/redo", json={"number": 1}).status_code == 412


@pytest.mark.parametrize(
    ("date", "change"), [("2026-03-28", [30, 60]), ("2026-10-24", [90, -60]), ("2026-06-10", None)]
)
def test_the_board_is_told_of_a_change_of_summer_time_during_the_routes(web, instance, it_is, date, change):
    it_is(f"{date} 12:00+00:00")
    instance["customers"][1]["window"] = [100, 200]
    night = instance | {"cycle_start": "01:30", "timezone": "Europe/Amsterdam"}
    sunday = datetime.date.fromisoformat(date) + datetime.timedelta(1)
    path = web.post(f"/missions?date={sunday}", json=night).headers["Location"]
    assert web.get(f"/board{path}").json()["clock_change"] == change


def test_times_after_midnight_are_shown_as_on_a_wall_clock(web, instance, it_is):
    it_is("2026-06-10 23:55+00:00")
    instance["customers"][0]["window"] = ["00:30", "00:45"]
    night = instance | {"cycle_start": "23:50", "timezone": "UTC"}
    path = web.post("/missions?date=2026-06-10", json=night).headers["Location"]
    first = web.get(f"/board{path}/sheets").json()["sheets"][0]["lines"][1]
    assert (first["when"], first["window"]) == ("00:30", "00:30 to 00:45")
    week = WallClock("h", 6 * 3600, 7 * 24)
    assert [week.show(hours) for hours in (1, 25, 49)] == ["07:00", "07:00 next day", "07:00 on day 3"]


@pytest.mark.parametrize(
    ("goods", "tasks"),
    [
        ("pppp", ["", ""]),
        (
            "ppdd",
            ["load 6, as spare stock for deliveries that may be added", "load 10, of which 4 are ordered"],
        ),
    ],
)
def test_a_sheet_says_once_what_to_load_and_why(web, instance, goods, tasks):
    for customer, kind in zip(instance["customers"], goods, strict=True):
        customer |= {"demand": 0, "pickup": 2} if kind == "p" else {"demand": 2}
    path = web.post("/missions", json=instance).headers["Location"]
    departures = [sheet["lines"][0] for sheet in web.get(f"/board{path}/sheets").json()["sheets"]]
    assert [(line["task"], line["notes"]) for line in departures] == [(task, []) for task in tasks]


def test_every_fact_gets_an_id_by_which_it_can_be_taken_back(web, mission):
    fact = web.post(f"{mission}/events", json={"kind": "traffic", "factor": 2}).json()["event"]
    web.post(f"{mission}/events", json=CANCEL)
    assert [entry["report"] for entry in web.get(f"/board{mission}").json()["history"]] == [None, fact["id"]]


def test_the_day_is_sent_again_only_when_there_is_news(web, instance, it_is):
    it_is("2026-06-10 06:05:10+00:00")
    path = web.post("/missions", json=instance | {"cycle_start": "06:00", "timezone": "UTC"}).headers[
        "Location"
    ]
    seen = {"stamp": web.get(f"/board{path}").json()["stamp"]}
    it_is("2026-06-10 06:05:50+00:00")
    assert web.get(f"/board{path}", params=seen).json() is None
    it_is("2026-06-10 06:06:00+00:00")
    assert web.get(f"/board{path}", params=seen).json()["now"] == 6


def test_a_request_that_a_report_has_decided_again_is_stored_and_undone_with_it(start, web, mission):
    later = {"at": 16, "kind": "window", "customer": "near east", "window": [100, 200]}
    assert web.post(f"{mission}/events", json=later).json()["outcome"] == "deferred"
    fact = {"at": 17, "kind": "delay", "vehicle": "van-1", "by": 0, "before": "near east"}
    [again] = web.post(f"/board{mission}/ask", json=fact).json()["again"]
    assert again["phrase"] == "near east asks for 100 to 200 (today only)"
    assert web.post(f"{mission}/events", json=fact).json()["event"]["kind"] == "delay"
    decided = web.get(mission).json()
    web = start()
    assert (web.get(mission).json(), web.get(mission).headers["ETag"]) == (decided, '"2"')
    assert web.post(f"{mission}/undo").json()["event"]["kind"] == "delay"
    web.post(f"/board{mission}/redo", json={"number": 2}).raise_for_status()
    assert start().get(mission).json() == decided


def test_a_customer_who_has_a_name_leaves_the_route_from_which_it_is_moved(web, instance):
    instance["customers"][1]["name"] = "Mill"
    instance["vehicles"][0]["count"] = 3
    path = web.post("/missions", json=instance).headers["Location"]
    web.post(f"{path}/events", json={"kind": "move", "customer": "far east", "vehicle": "van-3"})
    routes = web.get(f"/board{path}").json()["routes"]
    assert [len(route["stops"]) for route in routes] == [1, 2, 1]
