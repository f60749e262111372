"""Slips that a dispatcher makes, and answers that once misled one. Values are worked by hand."""

import json
from pathlib import Path

import pytest

from milkrun_core import (
    InputError,
    Mission,
    Monitor,
    PluginError,
    check,
    load,
    load_events,
    plan,
    plan_in_force,
    replan,
    run,
    undo,
)
from milkrun_core.missions.live import Live
from milkrun_core.planning.day.history import snapshots
from milkrun_core.plugin import Fact, Feature, Request, Solution, Solver, Status
from milkrun_core.testing.contract import registered
from tests.planning.samples import QUICK, line, routes_of, unserved_of

DAY = Path(__file__).parents[1] / "cases" / "day"
NEXT_CALL = {"at": "08:30", "kind": "cancel", "customer": "clinic", "once": True}
DELAY = {"at": "06:40", "kind": "delay", "vehicle": "van", "by": 20}


class Notices(Monitor):
    def __init__(self):
        super().__init__()
        self.heard = []

    def notice(self, message):
        self.heard.append(message)


def told(mission, *events):
    """The mission after some events, read back from its file and checked, and the warnings given."""
    monitor = Notices()
    mission = replan(mission, events, monitor=monitor, **QUICK)
    mission = Mission.model_validate_json(mission.to_json())
    assert [one.message for one in check(mission).violations if one.plan != "the plan"] == []
    return mission, " ".join(monitor.heard)


@pytest.fixture(scope="module")
def morning():
    """The van leaves at 06:30, serves the bakery at 07:00 and the clinic at 09:00, and is back at 10:00."""
    return plan(load(DAY / "morning.yaml"), **QUICK)


@pytest.mark.parametrize("at", ["18:10", "04:45", "18:10+1d"])
@pytest.mark.parametrize(
    "fact",
    [
        {"kind": "delay", "vehicle": "van", "by": 20},
        {"kind": "breakdown", "vehicle": "van"},
        {"kind": "traffic", "factor": 2},
    ],
    ids=lambda fact: fact["kind"],
)
def test_a_fact_that_changes_nothing_says_why_and_leaves_the_clock(morning, fact, at):
    mission, warning = told(morning, {"at": at, **fact})
    assert "changes nothing, because van is back by 10:00" in warning
    assert ("read as 04:45 on the next day" in warning and 'at: "05:00"' in warning) == (at == "04:45")
    assert plan_in_force(mission) == plan_in_force(morning)
    mission, warning = told(mission, NEXT_CALL)
    assert (warning, routes_of(plan_in_force(mission))) == ("", {"van": ["bakery", "(clinic)"]})
    assert plan_in_force(mission).routes[0].back[3] == 260


@pytest.mark.parametrize(
    ("at", "once", "warns"), [("18:10", True, True), ("04:45", False, True), ("18:10", False, False)]
)
def test_a_request_after_the_days_work_does_not_lock_the_day(morning, at, once, warns):
    mission, warning = told(morning, {"at": at, "kind": "cancel", "customer": "bakery", "once": once})
    assert bool(warning) == warns
    assert told(mission, NEXT_CALL)[0].decisions[-1].outcome == "absorbed"


@pytest.mark.parametrize(
    ("at", "words"), [("19:10", "its shift is over"), ("06:10", "does not set out until 06:30")]
)
def test_a_report_that_is_hard_to_believe_is_taken_with_a_warning(morning, at, words):
    assert words in told(morning, {"at": at, "kind": "progress", "vehicle": "van", "customer": "bakery"})[1]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"kind": "closed", "places": ["bakery", "bakery"], "until": "09:00"}, "no way is closed"),
        ({"kind": "closed", "places": ["bakery", "clinic"], "until": "06:00"}, "open again by 06:00"),
        ({"kind": "vehicle", "vehicle": {"id": "hired", "shift": ["05:00", "06:00"]}}, "hired ends at 06:00"),
    ],
)
def test_a_closure_or_a_spare_that_can_have_no_effect_is_taken_with_a_warning(morning, keys, words):
    assert words in told(morning, {"at": "06:10", **keys})[1]


def test_a_fact_that_makes_goods_miss_their_due_time_says_so():
    mission = run(line({"A": {"x": 100, "pickup": 1, "due": 250}}, routes={"U1": ["A"]}))
    mission, _ = told(mission, {"at": 150, "kind": "delay", "vehicle": "U1", "by": 80})
    assert (
        mission.decisions[0].reason
        == "U1 can bring the goods of A in late by 30 s. A is presumed served, not reported"
    )


def test_a_delayed_departure_that_just_meets_a_window_blocks_no_order():
    customers = {"A": {"x": 50, "y": 7, "windows": [[120, 120], [270, 270]]}}
    mission = run(line(customers, routes={"U1": ["A"]}))
    order = {"at": 5, "kind": "order", "customer": {"id": "B", "x": 50, "y": 0}}
    mission, _ = told(mission, {"at": 0, "kind": "delay", "vehicle": "U1", "by": 150}, order)
    assert routes_of(plan_in_force(mission)) == {"U1": ["A", "B"]}


def test_a_route_is_not_reordered_for_no_gain():
    class Reversing(Solver):
        name, supports = "reversing", frozenset(Feature)

        def solve(self, problem, budget):
            return Solution(Status.FEASIBLE, [route[::-1] for route in problem.initial])

    order = {"at": 0, "kind": "order", "customer": {"id": "E", "x": -60, "y": 0}}
    instance = line({"A": 50, "B": 100, "C": -90}, 2, routes={"U1": ["A", "B"], "U2": ["C"]}, events=[order])
    assert routes_of(plan_in_force(run(instance, solver=Reversing())))["U1"] == ["A", "B"]


@pytest.mark.filterwarnings("ignore:Field name")
def test_a_plugins_own_fields_may_have_names_that_the_core_has_taken_since():
    class Note(Request):
        name = "note"

        id: list[int]
        placement: str
        drop: float

        def subject(self):
            return "A"

        def apply(self, customer):
            return customer and customer.model_copy(update={"demand": (self.drop,)})

    notes = [{"at": 0, "kind": "note", "id": [7], "placement": "porch", "drop": size} for size in (1, 2)]
    with registered(Note):
        mission, warning = told(run(line(THREE, routes={"U1": list(THREE)})), *notes)
        assert (warning, plan_in_force(mission).routes[0].stops[0].quantity) == ("", (2,))


def test_an_event_given_again_is_skipped_however_it_is_written(morning):
    once, _ = told(morning, DELAY)
    again, warning = told(once, DELAY | {"at": 100, "by": [20, 20, 20], "once": False})
    assert again == once
    assert "decided already" in warning
    assert plan_in_force(again).routes[0].stops[0].arrive[3] == 140


def test_an_id_tells_two_equal_events_apart_and_names_only_one(morning):
    mission, _ = told(told(morning, DELAY)[0], DELAY, DELAY | {"id": 2})
    assert plan_in_force(mission).routes[0].stops[0].arrive[3] == 160
    with pytest.raises(InputError, match="another event has the id '2'"):
        replan(mission, DELAY | {"id": 2, "by": 30})


def test_an_event_listed_twice_in_one_file_is_not_doubled_in_silence(morning):
    assert "listed twice" in told(morning, DELAY, DELAY)[1]


def test_a_growing_file_gives_what_the_whole_file_gives(morning, tmp_path):
    order = {"at": "05:10", "kind": "order", "customer": {"id": "mill", "x": 30, "y": 20}}
    events, file, mission = [order, DELAY, NEXT_CALL], tmp_path / "day.json", morning
    for count in (1, 2, 2, 3):
        file.write_text(json.dumps(events[:count]))
        mission, _ = told(mission, *load_events(file, mission.instance))
    assert len(mission.decisions) == len(mission.instance.events) == 3
    assert plan_in_force(mission).routes == plan_in_force(told(morning, *events)[0]).routes


def test_a_pooled_van_is_told_to_leave_full_from_the_start():
    mission = run(load(DAY / "load.yaml"))
    assert [route.load for route in mission.plan.routes] == [(120,), (120,)]
    mission, _ = told(mission, *load_events(DAY / "load.events.yaml", mission.instance))
    [route] = [route for route in plan_in_force(mission).routes if route.vehicle == "van-1"]
    assert (route.load, sum(stop.quantity[0] for stop in route.stops)) == ((120,), 110)


def test_a_dedicated_load_follows_the_orders_until_loading_begins_and_never_after():
    customers = {"A": {"x": 100, "demand": 10, "window": [300, 900]}, "B": {"x": 200, "demand": 20}}
    depot = {"id": "D", "x": 0, "y": 0, "service": 50}
    instance = line(customers, capacity=99, goods="dedicated", depot=depot, routes={"U1": ["A", "B"]})
    mission, _ = told(
        run(instance),
        {"at": 100, "kind": "demand", "customer": "B", "demand": 25},
        {"at": 160, "kind": "demand", "customer": "B", "demand": 5},
        {"at": 170, "kind": "window", "customer": "A", "window": [600, 900]},
        {"at": 180, "kind": "demand", "customer": "B", "demand": 8, "once": True},
        {"at": 190, "kind": "cancel", "customer": "B"},
    )
    assert [shot.current.plan.routes[0].load for shot in snapshots(mission)] == [(30,), *[(35,)] * 5]
    assert mission.decisions[3].reason == "needs 8; U1 is loaded, so the 5 agreed cannot grow"
    assert plan_in_force(mission, steady=True).routes[0].load == (10,)


def test_a_stop_that_is_late_already_blocks_no_order():
    mission = run(load(DAY / "late-stop.yaml"), **QUICK)
    assert (mission.decisions[0].outcome, mission.decisions[0].lasting) == ("rerouted", None)
    assert routes_of(plan_in_force(mission, steady=True)) == {"van": ["farm", "bakery", "hotel"]}


LATE = {"A": {"x": 90, "y": 1, "window": [0, 60]}, "B": {"x": 60, "window": [200, 900]}}


@pytest.mark.parametrize("solver", ["auto", "greedy"])
@pytest.mark.parametrize(
    "event",
    [
        {"kind": "order", "customer": {"id": "C", "x": 50, "y": 7, "service": 5}},
        {"kind": "window", "customer": "B", "window": [300, 400]},
        {"kind": "demand", "customer": "A", "demand": 2},
        {"kind": "traffic", "factor": 2, "places": ["B"]},
    ],
    ids=lambda event: event["kind"],
)
def test_a_late_stop_stays_as_late_as_it_was_and_no_later(event, solver):
    mission = run(line(LATE, routes={"U1": ["A", "B"]}, events=[{"at": 0, **event}]), solver=solver, **QUICK)
    assert mission.decisions[0].outcome in ("absorbed", "rerouted")
    assert mission.decisions[0].lasting is None
    assert plan_in_force(mission).routes[0].stops[0].buffer == mission.plan.routes[0].stops[0].buffer


def test_an_order_that_would_make_a_late_stop_later_is_refused():
    order = {
        "at": 0,
        "kind": "order",
        "customer": {"id": "C", "x": 10, "y": 0, "service": 5, "window": [0, 20]},
    }
    assert (
        run(line(LATE, routes={"U1": ["A", "B"]}, events=[order]), **QUICK).decisions[0].outcome == "rejected"
    )


def test_a_return_that_is_late_already_blocks_no_order_on_the_way():
    order = {"at": 0, "kind": "order", "customer": {"id": "C", "x": 50, "y": 0}}
    instance = line({"A": 100}, [{"id": "U1", "shift": [0, 150]}], routes={"U1": ["A"]}, events=[order])
    mission = run(instance, **QUICK)
    assert (mission.decisions[0].outcome, plan_in_force(mission).routes[0].back[3]) == ("rerouted", 200)


def test_a_refusal_names_the_stop_that_holds_a_waiting_van():
    [decision] = run(load(DAY / "parked.yaml"), **QUICK).decisions
    assert decision.outcome == "rejected"
    assert all(words in decision.reason for words in ("van is held at school", "frozen", "divert: true"))


def test_with_divert_the_waiting_van_leaves_and_comes_back():
    mission = run(load(DAY / "parked.yaml").model_copy(update={"divert": True}), **QUICK)
    assert routes_of(plan_in_force(mission)) == {"van": ["bakery", "(school)", "clinic", "school"]}
    assert check(mission).valid


def test_a_refusal_that_divert_would_not_avoid_does_not_blame_the_wait():
    parked = run(load(DAY / "parked.yaml").model_copy(update={"events": ()}))
    mission, _ = told(
        parked, {"at": "07:00", "kind": "window", "customer": "clinic", "window": ["07:00", "07:15"]}
    )
    assert "held" not in mission.decisions[0].reason


def test_undo_gives_back_the_mission_as_it_was(morning):
    first, _ = told(morning, DELAY)
    assert undo(told(first, NEXT_CALL)[0]) == first
    assert undo(first) == morning
    with pytest.raises(InputError, match="no decision"):
        undo(morning)


THREE = {"A": {"x": 100, "service": 10}, "B": {"x": 200, "service": 10}, "C": {"x": 300, "service": 10}}


@pytest.mark.parametrize(
    ("report", "starts"),
    [
        ({"at": 130, "kind": "progress", "customer": "A"}, [100, 230, 340]),
        ({"at": 150, "kind": "delay", "by": 30}, [100, 210, 350]),
        ({"at": 150, "kind": "breakdown"}, [100]),
    ],
    ids=["progress", "delay", "breakdown"],
)
def test_a_late_report_is_decided_now_and_says_what_was_served_by_its_date(report, starts):
    mission = run(
        line(THREE, routes={"U1": list(THREE)}, events=[{"at": 250, "kind": "traffic", "factor": 1}])
    )
    mission, _ = told(mission, report | {"vehicle": "U1"})
    assert (mission.decisions[-1].reported_late, mission.decisions[-1].clock) == (True, 250)
    assert [stop.start[3] for stop in plan_in_force(mission).routes[0].stops] == starts
    assert len(unserved_of(plan_in_force(mission))) == 3 - len(starts)


def test_a_late_report_does_not_undo_a_newer_one():
    newer, older = (
        {"at": at, "kind": "progress", "vehicle": "U1", "customer": who}
        for at, who in ((230, "B"), (120, "A"))
    )
    mission, _ = told(told(run(line(THREE, routes={"U1": list(THREE)})), newer)[0], older)
    assert plan_in_force(mission).routes[0].stops[2].start[3] == 330


def test_a_live_mission_decides_as_replan_does_and_leaves_the_earlier_one_usable(morning):
    start = Live(morning)
    start.decide(DELAY | {"by": 500}, **QUICK)
    live = start.decide(DELAY, **QUICK).decide(NEXT_CALL, **QUICK)
    assert live.snapshot == snapshots(live.mission)[-1]
    assert live.snapshot.current.plan.routes == plan_in_force(told(morning, DELAY, NEXT_CALL)[0]).routes
    assert (start.now, live.now) == (0, 210)
    with pytest.raises(InputError, match="there is no customer 'nobody'"):
        live.decide(NEXT_CALL | {"customer": "nobody"})


@pytest.mark.parametrize(
    ("method", "arguments"),
    [
        ("delay", ("U1", (-500,) * 4)),
        ("delay", ("U1", (9, 5, 5, 1))),
        ("delay", ("U1", (float("nan"),) * 4)),
        ("delay", ("U1", (0, 1, 1, float("inf")))),
        ("delay", (None, (1,) * 4)),
        ("slow", (0,)),
        ("slow", (-2,)),
        ("slow", (float("nan"),)),
        ("slow", (2, "A")),
    ],
    ids=str,
)
def test_a_bad_value_from_a_fact_is_that_plugins_error(method, arguments):
    class Tailwind(Fact):
        name = "tailwind"

        def apply(self, fleet):
            getattr(fleet, method)(*arguments)

    with registered(Tailwind), pytest.raises(PluginError, match="the disturbance 'tailwind' gave"):
        run(line(THREE, events=[{"at": 10, "kind": "tailwind"}]), solver="greedy")


@pytest.mark.parametrize(
    "terms",
    [{"demand": (-3.0,)}, {"service": (-1.0,) * 4}, {"window": (9, 1)}, {"x": float("nan")}, {"id": "B"}],
    ids=str,
)
def test_a_bad_customer_from_a_request_is_that_plugins_error(terms):
    class Less(Request):
        name = "less"

        def subject(self):
            return "A"

        def apply(self, customer):
            return customer and customer.model_copy(update=terms)

    with registered(Less), pytest.raises(PluginError, match="the disturbance 'less' returned"):
        run(line(THREE, events=[{"at": 0, "kind": "less"}]), solver="greedy")
