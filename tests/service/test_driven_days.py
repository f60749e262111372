"""Whole days with simulated drivers, who tap with lags, slips and lost signal. No view may mislead.

DRIVEN_DAYS=200 runs more of them.
"""

import csv
import io
import os
import re
from datetime import UTC, datetime, timedelta
from random import Random

import pytest
from rich.console import Console, Group

from milkrun_core.model.mission import Mission
from milkrun_core.planning.day.history import snapshots
from milkrun_core.report.mission import MissionText
from tests.service.drivers import Driver, World, random_day

START = datetime(2026, 6, 10, 6, tzinfo=UTC)
SLIGHT = 1e-3


def table(web, path, name):
    return list(
        csv.DictReader(io.StringIO(web.get(f"/board{path}/exports/{name}").content.decode("utf-8-sig")))
    )


def terminal(web, path):
    mission = Mission.model_validate_json(web.get(path).text)
    console = Console(file=io.StringIO(), width=400)
    console.print(Group(*MissionText(mission, snapshots(mission), full=True).blocks(len(mission.decisions))))
    return console.file.getvalue()


def look(web, path, links):
    """For each view, the visits that it shows as done and the vehicles that it shows as overdue."""
    board = web.get(f"/board{path}").json()
    stops = [(route["vehicle"], stop) for route in board["routes"] for stop in route["stops"]]
    done = {(van, it["id"], "drop" in it) for van, it in stops if it["state"] in ("reported", "presumed")}
    views = {"board": (done, {risk["vehicle"] for risk in board["risks"] if risk["kind"] == "overdue"})}
    phones = [web.get(f"{link}/route").json() for link in links.values()]
    for name, sheets in (("phone", phones), ("sheets", web.get(f"/board{path}/sheets").json()["sheets"])):
        lines = [(sheet["vehicle"], line) for sheet in sheets for line in sheet["lines"]]
        over = [(van, it["target"]) for van, it in lines if it["state"] in ("reported", "presumed")]
        done = {(van, target["stop"], target["drop"]) for van, target in over}
        views[name] = done, {van for van, line in lines if "overdue" in line["warnings"]}
    rows = table(web, path, "drivers.csv")
    done = {
        (it["vehicle"], it["id"], it["action"] == "put down") for it in rows if "done" in it.get("state", "")
    }
    views["drivers.csv"] = done, {row["vehicle"] for row in rows if "overdue" in row["note"]}
    rows = table(web, path, "promises.csv")
    done = {
        (it["vehicle"], it["id"], it.get("action") == "put down") for it in rows if "done" in it["status"]
    }
    views["promises.csv"] = done, None
    return board, views


def check_views(web, path, links, world, earlier):
    """`earlier` is the board as it was at the last look."""
    board, views = look(web, path, links)
    true = {*world.done, *world.slips.values(), *((van, "depot", False) for van in world.depot_calls)}
    overdue = views["board"][1]
    for name, (done, flagged) in views.items():
        assert done <= true, f"the {name} shows an unserved stop as done"
        assert flagged in (None, overdue), f"the {name} differs on who is overdue"
    for route in board["routes"]:
        for stop in (stop for stop in route["stops"] if stop["state"] == "open" and "pass" not in stop):
            assert stop["leave"][1] >= world.now - SLIGHT, f"{stop['id']} is open at a time that has passed"
            if stop.get("window", [0, 1440])[1] < world.now:
                assert "window" in stop["risks"], f"{stop['id']} looks safe after its window has closed"
    if earlier and earlier["revision"] == board["revision"]:
        for route in earlier["routes"]:
            ahead = [stop for stop in route["stops"] if stop["state"] == "open" and "pass" not in stop]
            if ahead and ahead[0]["leave"][2] < world.now - SLIGHT:
                assert route["vehicle"] in overdue, f"{route['vehicle']} is silent, and looks safe"
    return board


def check_terminal(web, path, world):
    """The terminal shows the day as of its last decision, so this is for the moment after one."""
    screen, board = terminal(web, path), web.get(f"/board{path}").json()
    assert "presumed done" not in screen
    done = set(re.findall(r"(drop )?(c\d)\*? .*\d\d:\d\d +done", screen))
    true = {("drop " * drop, stop) for _, stop, drop in (*world.done, *world.slips.values())}
    assert done <= true
    for risk in board["risks"]:
        if risk["kind"] == "overdue":
            assert f"{risk['vehicle']} is overdue" in screen
    assert not (board["risks"] and "none late" in screen.splitlines()[0])
    return done


@pytest.mark.parametrize("seed", range(int(os.environ.get("DRIVEN_DAYS", "3"))))
def test_no_view_misleads_and_the_record_is_what_the_drivers_did(start, it_is, seed):
    it_is(START.isoformat())
    web, world, board, draw = start(), World(), None, Random(seed)
    web.app.state.service.config.search.update(solver="greedy", iterations=5)
    path = web.post("/missions?date=2026-06-10", json=random_day(seed)).headers["Location"]
    links = web.get(f"/board{path}/sheets").json()["links"]
    drivers = [Driver(vehicle, link, web, world, seed) for vehicle, link in links.items()]
    while not all(driver.idle and not driver.outbox for driver in drivers):
        assert world.now < 1400
        it_is((START + timedelta(minutes=world.now)).isoformat())
        for driver in drivers:
            driver.live_a_minute()
        if world.now % 15 == 0:
            board = check_views(web, path, links, world, board)
        if world.now % 40 == 20:  # The dispatcher moves a stop, which its driver may not hear of in time.
            move = {"kind": "move", "customer": f"c{draw.randrange(2, 9)}", "vehicle": draw.choice([*links])}
            web.post(f"{path}/events", json=move | {"once": True}).raise_for_status()
        if world.now == 70:
            web.post(f"{path}/events", json={"kind": "traffic", "factor": 1.1}).raise_for_status()
            check_terminal(web, path, world)
        world.now += 1

    it_is((START + timedelta(minutes=world.now)).isoformat())
    routes = check_views(web, path, links, world, board)["routes"]
    record = {"reported": {}, "failed": {}}
    depot_calls = {}
    for route in routes:
        for stop in (stop for stop in route["stops"] if "reported" in stop or "arrived" in stop):
            if "reload" in stop:  # A van that was back and got another trip has only arrived there.
                depot_calls.setdefault(route["vehicle"], []).append(stop.get("reported", stop.get("arrived")))
            else:
                record[stop["state"]][route["vehicle"], stop["id"], "drop" in stop] = stop["reported"]
        if "returned" in route:
            depot_calls.setdefault(route["vehicle"], []).append(route["returned"])
    assert world.done
    assert (record["reported"], record["failed"], depot_calls) == (
        world.done,
        world.failed,
        world.depot_calls,
    )
    assert check_terminal(web, path, world) == {("drop " * drop, stop) for _, stop, drop in world.done}
