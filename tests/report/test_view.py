"""The one view of a plan: what has changed on a route, and how each state and risk is shown."""

import csv
import json
from itertools import combinations
from typing import get_args

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from milkrun_core import export, parse_instance, replan, run, save
from milkrun_core.cli.main import cli
from milkrun_core.model.clock import Clock
from milkrun_core.model.mission import Risk, RiskKind
from milkrun_core.planning.day.history import outlook
from milkrun_core.report.pages.mission import mission_page
from milkrun_core.report.view.build import plan_view
from milkrun_core.report.view.changes import ToldRoute, changes, out_of_order
from milkrun_core.report.view.words import risk_words


def line(*events, **keys):
    """A van that leaves at 06:00 and reaches a, b, c and d at 06:10, 06:25, 06:40 and 06:55."""
    day = {
        "period": 600,
        "time_unit": "min",
        "cycle_start": "06:00",
        "depot": {"id": "depot", "x": 0, "y": 0},
        "vehicles": [{"id": "van"}],
        "customers": [
            {"id": name, "name": name.upper(), "x": 10 * n, "y": 0, "demand": 1, "service": 5}
            for n, name in enumerate("abcd", 1)
        ],
        "routes": {"van": list("abcd")},
        "events": list(events),
    }
    return run(parse_instance(day | keys), solver="greedy", iterations=5)


def route(mission):
    return plan_view(mission.instance, outlook(mission)).route("van")


def told(before, after, **options):
    found = changes(route(before), route(after), before.instance.clock, **options)
    return [f"{change.name}: {change.words}" for change in found]


def shown(mission, folder):
    """The terminal's text and exit status, and the rows of the two tables by id."""
    save(mission, folder / "mission.json")
    (folder / "none.json").write_text("[]")
    result = CliRunner().invoke(cli, ["replan", str(folder / "mission.json"), str(folder / "none.json")])
    export(mission, folder)
    files = ((folder / name).read_text("utf-8-sig").splitlines() for name in ("drivers.csv", "promises.csv"))
    drivers, promises = ({row["id"]: row for row in csv.DictReader(lines)} for lines in files)
    return " ".join(result.stdout.split()), result.exit_code, drivers, promises


@given(st.lists(st.integers(0, 7), unique=True), st.lists(st.integers(0, 7), unique=True))
def test_the_fewest_stops_are_called_moved_as_brute_force_finds(before, after):
    def in_order(names):
        return [name for name in before if name in names] == list(names)

    most = max(size for size in range(len(after) + 1) if any(map(in_order, combinations(after, size))))
    kept = [name for position, name in enumerate(after) if position not in out_of_order(before, after)]
    assert in_order(kept)
    assert len(kept) == most


@pytest.mark.parametrize(
    ("event", "words"),
    [
        ({"kind": "cancel", "customer": "c"}, "C: taken off this route"),
        ({"kind": "demand", "customer": "c", "demand": 3}, "C: deliver 3 (was 1)"),
        ({"kind": "window", "customer": "c", "window": [0, 90]}, "C: open 06:00 to 07:30"),
        ({"kind": "relocate", "customer": "c", "x": 31, "y": 0}, "C: new address"),
        ({"kind": "move", "customer": "d", "vehicle": "van", "position": 2}, "D: now stop 2"),
        ({"kind": "order", "customer": {"id": "e", "x": 35, "y": 0}}, "e: new stop"),
    ],
)
def test_a_driver_is_told_of_each_kind_of_change_and_of_nothing_else(event, words):
    keys = {"vehicles": [{"id": "van", "capacity": 9}]}
    assert told(line(**keys), line({"at": 1, **event}, **keys)) == [words]


def test_a_mere_shift_of_time_is_marked_on_paper_alone_and_a_break_everywhere():
    keys = {"vehicles": [{"id": "van", "breaks": [{"window": [45, 200], "duration": 30}]}]}
    before, after = line(**keys), line({"at": 1, "kind": "delay", "vehicle": "van", "by": 60}, **keys)
    assert [words.partition(" at ")[0] for words in told(before, after)] == ["Break: now"]
    assert told(before, after, times=True)[0] == "A: 1 h later"


def test_a_route_that_has_been_through_json_has_not_changed():
    mission = line(vehicles=[{"id": "van", "breaks": [{"window": [20, 200], "duration": 30}]}])
    kept = ToldRoute.model_validate_json(route(mission).model_dump_json())
    assert changes(kept, route(mission), mission.instance.clock, times=True) == []


@pytest.mark.parametrize("kind", get_args(RiskKind))
def test_every_kind_of_risk_has_a_sentence_that_names_someone(kind):
    risk = Risk(kind=kind, vehicle="van", customer="7", limit=60, by=43)
    words = risk_words(risk, Clock("min", 6 * 3600, 600), "Mill")
    assert "Mill" in words or "van" in words
    assert "None" not in words


def test_every_view_tells_reported_failed_presumed_and_open_stops_apart(tmp_path):
    mission = line(
        {"at": "06:19", "kind": "progress", "vehicle": "van", "customer": "a"},
        {"at": "06:33", "kind": "failed", "vehicle": "van", "customer": "b", "reason": "shut"},
        {"at": "06:52", "kind": "traffic", "factor": 1},
    )
    screen, status, drivers, promises = shown(mission, tmp_path)
    states = ["done 06:19", "not delivered 06:33: shut", "presumed done", ""]
    assert [drivers[name]["state"] for name in "abcd"] == states
    assert [drivers[name]["expected"] for name in "ab"] == ["06:19", "06:33"]
    assert [promises[name]["status"] for name in "abcd"] == [
        "done",
        "not delivered",
        "presumed done",
        "planned",
    ]
    assert "1 reported done, 1 presumed done, 1 not delivered, 1 still open" in screen
    assert (
        "06:19 done" in screen
        and "06:33 FAILED" in screen
        and "B (b) was not delivered by van: shut" in screen
    )
    assert status == 1
    stops = next(table for table in mission_page(mission).tables() if table.name == "stops")
    assert [row[stops.headers.index("State")] for row in stops.rows[1:5]] == states
    export(mission, tmp_path, formats=["geojson"])
    points = [it["properties"] for it in json.loads((tmp_path / "routes.geojson").read_text())["features"]]
    assert [it["state"] for it in points if "stop" in it] == ["reported", "failed", "presumed", "open"]


def test_a_broken_promise_is_marked_everywhere_and_nothing_looks_fine(tmp_path):
    first = shown(line(), tmp_path)[3]["a"]
    assert (first["earliest"], first["latest"]) == ("06:10", "06:15")
    events = [{"at": 0, "kind": "promise"}, {"at": 1, "kind": "delay", "vehicle": "van", "by": 40}]
    mission = replan(line(), events, solver="greedy")
    screen, status, drivers, promises = shown(mission, tmp_path)
    told = [promises["a"][key] for key in ("status", "promised from", "promised to", "expected")]
    assert told == ["promise broken", "06:10", "06:15", "06:50"]
    assert "promise broken" in drivers["a"]["note"]
    assert "A (a) was promised 06:15 at the latest, and van comes 35 min later" in screen
    assert (status, "none late" in screen) == (1, False)
    page = mission_page(mission)
    assert "is broken" in page.answer
    assert next(it for it in page.sections if it.title == "Decisions").blocks[-1].alert


def test_goods_that_will_be_in_late_are_named_although_no_window_is_missed(tmp_path):
    customers = [{"id": "a", "x": 10, "y": 0, "pickup": 1, "due": 30}]
    delay = {"at": 12, "kind": "delay", "vehicle": "van", "by": 53}
    screen, status, drivers, _ = shown(line(delay, customers=customers, routes={"van": ["a"]}), tmp_path)
    assert "The goods from a can reach the depot 43 min late on van: they are due at 06:30" in screen
    assert (status, "goods may be in late" in drivers["depot"]["note"]) == (1, True)
