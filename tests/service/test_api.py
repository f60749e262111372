"""Missions over HTTP: asking, deciding, undoing, and what survives a restart."""

import json
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import milkrun_core
from benchmarks.service import clients, kills
from milkrun_core.service import config, open_mission, state

CANCEL = {"kind": "cancel", "customer": "far east"}
OTHER = {"kind": "cancel", "customer": "far west"}


def customers_of(web, mission):
    return [decision["event"]["customer"] for decision in web.get(mission).json()["decisions"]]


def when_planned(web, path):
    """The progress of a mission once its planning has ended. A plan that hangs fails the test."""
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline:
        progress = web.get(f"{path}/progress").json()
        if progress["state"] != "planning":
            return progress
        time.sleep(0.01)
    pytest.fail("the mission is still being planned")


def test_the_papers_day_gives_its_published_costs_and_a_mission_file(web, cases, tmp_path):
    paper = json.loads((cases / "paper.json").read_text())
    events = paper.pop("events")
    created = web.post("/missions", json=paper)
    assert created.status_code == 201
    path = f"/missions/{created.json()['id']}"
    costs = [web.post(f"{path}/events", json=event).json()["current"]["cost"] for event in events]
    assert costs == pytest.approx([2357.37, 2356.38], abs=0.01)
    (tmp_path / "mission.json").write_bytes(web.get(path).content)
    assert not milkrun_core.check(milkrun_core.load_mission(tmp_path / "mission.json")).violations


def test_a_dry_run_changes_nothing_and_its_very_answer_can_be_accepted(web, mission):
    trial = web.post(f"{mission}/events?dry_run=true", json=CANCEL)
    assert trial.json()["current"]["cost"] == 60
    assert customers_of(web, mission) == []
    accepted = web.post(f"{mission}/events", json=CANCEL, headers={"If-Match": trial.headers["ETag"]})
    assert accepted.json() == trial.json()  # Even its seconds are the same, so it was not decided again.
    assert accepted.headers["ETag"] == web.get(mission).headers["ETag"] == '"1"'


@pytest.mark.parametrize(("undone", "cost"), [(False, 40), (True, 60)])
def test_an_answer_tried_on_an_older_state_is_refused_and_tried_again(web, mission, undone, cost):
    seen = web.post(f"{mission}/events?dry_run=true", json=CANCEL).headers["ETag"]
    web.post(f"{mission}/events", json=OTHER)
    if undone:
        web.post(f"{mission}/undo")
    stale = web.post(f"{mission}/events", json=CANCEL, headers={"If-Match": seen})
    assert (stale.status_code, stale.json()["decision"]["current"]["cost"]) == (412, cost)
    assert "far east" not in customers_of(web, mission)
    assert web.post(f"{mission}/undo", headers={"If-Match": seen}).status_code == 412
    again = web.post(f"{mission}/events", json=CANCEL, headers={"If-Match": stale.headers["ETag"]})
    assert again.json() == stale.json()["decision"]


def test_an_old_trial_is_tried_again(web, mission, monkeypatch):
    seen = web.post(f"{mission}/events?dry_run=true", json=CANCEL).headers["ETag"]
    monkeypatch.setattr(open_mission, "TRIAL_SECONDS", -1)
    assert web.post(f"{mission}/events", json=CANCEL, headers={"If-Match": seen}).status_code == 412


@pytest.mark.parametrize("name", ["call 7", 7, 0])
def test_an_id_gets_its_first_answer_again_even_after_an_undo_and_a_restart(start, web, mission, name):
    event = {"id": name, "kind": "delay", "vehicle": "van-1", "by": 5, "at": 3}
    first = web.post(f"{mission}/events", json=event).json()
    assert web.post(f"{mission}/events", json=event).json() == first
    assert web.post(f"{mission}/undo").json() == first
    web = start()
    assert web.post(f"{mission}/events", json=event).json() == first
    assert web.get(mission).json()["decisions"] == []


def test_undo_goes_back_to_the_first_plan_across_a_restart(start, web, mission):
    files = [web.get(mission).json()]
    for event in (CANCEL, OTHER):
        web.post(f"{mission}/events", json=event)
        files.append(web.get(mission).json())
    web = start()
    while files:
        assert web.get(mission).json() == files.pop()
        assert web.post(f"{mission}/undo").status_code == (200 if files else 409)
    assert start().get(mission).headers["ETag"] == '"4"'


def test_clients_at_once_are_decided_in_turn(web, mission):
    """There is room for one order of 5, and eight clients ask for it."""
    web.post(f"{mission}/events", json=CANCEL)

    def order(number):
        event = {"kind": "order", "customer": {"id": f"new {number}", "x": 5, "y": 0, "demand": 5}}
        return web.post(f"{mission}/events", json=event).json()["outcome"]

    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(order, range(8))) == ["rejected"] * 7 + ["rerouted"]


def test_many_clients_on_their_own_missions_get_no_error(web):
    assert clients(web, 20, 1, 5) == {200: 80}


def test_kills_lose_no_decision_and_apply_none_twice(tmp_path):
    tally = kills(tmp_path, 2)
    assert tally["answered"] >= 4
    assert (tally["lost"], tally["applied twice"]) == (0, 0)


def test_a_long_solve_reports_progress_blocks_nobody_and_stops_with_its_plan(
    web, mission, instance, monkeypatch
):
    solving, run = threading.Event(), state.run

    def slowly(*given, monitor, **options):
        planned = run(*given, monitor=monitor, **options)
        monitor.improved(0.5, 80.0, 0)
        solving.set()
        assert monitor.stop.wait(60)
        return planned

    monkeypatch.setattr(state, "run", slowly)
    begun = web.post("/missions?wait=false&time_limit=200", json=instance)
    slow = begun.headers["Location"]
    assert begun.status_code == 202
    assert solving.wait(60)
    progress = web.get(f"{slow}/progress").json()
    assert (progress["state"], progress["time_limit"]) == ("planning", 200)
    assert progress["improvements"] == [{"seconds": 0.5, "cost": 80, "unserved": 0}]
    assert web.get(slow).status_code == 409
    assert web.post(f"{mission}/events", json=CANCEL).status_code == 200
    monkeypatch.setattr(config, "PLANS_AT_ONCE", 1)
    assert web.post("/missions", json=instance).status_code == 429
    web.post(f"{slow}/stop")
    when_planned(web, slow)
    assert web.get(slow).json()["plan"]["cost"] == 80


def test_a_plan_that_fails_unattended_says_why(web, instance):
    instance["routes"] = {"van-1": ["near east", "far east", "near west"]}
    path = web.post("/missions?wait=false", json=instance).headers["Location"]
    progress = when_planned(web, path)
    assert progress["state"] == "failed"
    assert "van-1" in progress["message"]


def test_a_large_mission_takes_the_full_time_only_where_the_quick_answer_is_no(web, mission, monkeypatch):
    limits, decide = [], open_mission.Live.decide

    def noting(live, event, **options):
        limits.append(options.get("time_limit"))
        after = decide(live, event, **options)
        unproved = after.mission.decisions[-1].model_copy(update={"proved": False})
        after.mission = after.mission.model_copy(update={"decisions": (unproved,)})
        return after

    monkeypatch.setattr(open_mission, "MANY_CUSTOMERS", 1)
    monkeypatch.setattr(open_mission.Live, "decide", noting)
    for demand in (0, 50):
        order = {"kind": "order", "customer": {"id": "new", "x": 5, "y": 0, "demand": demand}}
        web.post(f"{mission}/events?dry_run=true", json=order).raise_for_status()
    assert limits == [open_mission.QUICK_SECONDS, open_mission.QUICK_SECONDS, None]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (b"", "not a JSON object"),
        (b"[1]", "not a JSON object"),
        (b"\xff\xfe", "not UTF-8"),
        (b'{"kind": "cancel", "customer": "\\ud800"}', "surrogate"),
        (b'{"kind": "cancel", "kind": "order"}', "repeated"),
        (b'{"kind": "cancel", "customer": "far eastt"}', "Did you mean 'far east'?"),
        (b'{"kind": "delay", "vehicle": "van-1", "by": NaN}', "by"),
        (b'{"kind": ["cancel"], "id": {}}', "kind"),
    ],
)
def test_a_bad_event_is_refused_with_its_cause(web, mission, body, words):
    answer = web.post(f"{mission}/events", content=body)
    assert answer.status_code == 422
    assert words in answer.json()["error"]


def test_an_unknown_mission_is_404(web):
    assert web.get("/missions/none").status_code == web.post("/missions/none/undo").status_code == 404


def test_the_description_holds_the_promised_routes_and_every_schema_that_they_name(web):
    answer = web.get("/openapi.json")
    routes = ["", "/{id}", "/{id}/events", "/{id}/undo", "/{id}/progress", "/{id}/stop"]
    assert set(answer.json()["paths"]) == {"/", "/health", *(f"/missions{route}" for route in routes)}
    named = {
        link.removeprefix("#/components/schemas/") for link in re.findall(r'"\$ref":"([^"]+)"', answer.text)
    }
    assert (
        {"GivenInstance", "GivenCancel", "Decision"} <= named <= set(answer.json()["components"]["schemas"])
    )


def test_the_board_exports_the_plan_in_force_and_deletes_a_day(web, mission):
    web.post(f"{mission}/events", json=CANCEL)
    sheet = web.get(f"/board{mission}/exports/drivers.csv").text
    assert ("near east" in sheet, "far east" in sheet) == (True, False)
    link = web.get(f"/board{mission}/sheets").json()["links"]["van-1"]
    web.delete(f"/board{mission}")
    assert web.get(mission).status_code == web.get(link).status_code == 404


def test_the_board_gives_a_reason_with_the_customers_name(web, instance):
    instance["customers"][1] |= {"id": "7", "name": "Mill"}
    instance["routes"]["van-1"][1] = "7"
    mission = web.post("/missions", json=instance | {"goods": "dedicated"}).headers["Location"]
    move = {"at": 1, "kind": "move", "customer": "7", "vehicle": "van-2"}
    assert "the goods for Mill are" in web.post(f"/board{mission}/ask", json=move).json()["reason"]
