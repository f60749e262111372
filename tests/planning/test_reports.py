"""What is reported and what is only presumed: tracking, failed stops, retractions and earlier cycles."""

import pytest

from milkrun_core import InputError, Live, Monitor, check, plan_in_force, replan, run
from tests.planning.samples import QUICK, line, network, routes_of, unserved_of

THREE = {name: {"x": x, "service": 10} for name, x in (("A", 100), ("B", 200), ("C", 300))}
"""By the plan, U1 serves A from 100 to 110, B from 210 to 220 and C from 320 to 330, and is back at 630."""


def day(*events, customers=THREE, **keys):
    keys.setdefault("routes", {"U1": list(customers)})
    mission = run(line(customers, events=list(events), **keys), **QUICK)
    assert check(mission).violations == ()
    return mission


def fact(at, kind, **keys):
    return {"at": at, "kind": kind, "vehicle": "U1", **keys}


def left(at, customer, **keys):
    return fact(at, "progress", customer=customer, **keys)


def retract(at, event):
    return {"at": at, "kind": "retract", "event": event}


def stops(mission, route=0):
    return [(stop.id, stop.state, stop.start[2]) for stop in plan_in_force(mission).routes[route].stops]


def risks(result):
    return [(risk.kind, risk.customer, risk.by) for risk in result.risks]


def test_a_report_presumes_the_stops_before_it_and_says_so():
    mission = day(left(215, "B"))
    assert stops(mission) == [("A", "presumed", 100), ("B", "reported", 210), ("C", "open", 315)]
    assert mission.decisions[0].presumed == ("A",)


def test_under_tracking_a_report_leaves_the_stops_before_it_open():
    mission = day(left(215, "B"), tracking="reported")
    assert stops(mission) == [("B", "reported", 205), ("A", "open", 315), ("C", "open", 525)]


def test_a_silent_vehicle_is_overdue_as_the_clock_runs():
    customers = THREE | {"B": {"x": 200, "service": 10, "window": [0, 250]}}
    live = Live(day(customers=customers, tracking="reported"))
    assert live.outlook(110).risks == ()
    outlook = live.outlook(160)
    assert [stop.start[2] for stop in outlook.view.plan.routes[0].stops] == [160, 270, 380]
    assert risks(outlook) == [("overdue", "A", 50), ("window", "B", 30)]


def test_a_vehicle_stays_overdue_until_it_reports():
    live = Live(day({"at": 160, "kind": "cancel", "customer": "C"}, tracking="reported"))
    assert risks(live.outlook(165)) == [("overdue", "A", 55)]
    assert live.decide(left(170, "A")).outlook().risks == ()


def test_goods_that_are_due_are_not_taken_to_be_back():
    customers = {"A": {"x": 100, "pickup": 1, "due": 250}}
    live = Live(day(left(100, "A"), customers=customers, tracking="reported"))
    assert risks(live.outlook(260)) == [("overdue", None, 60), ("due", "A", 10)]
    assert live.decide(left(240, "D")).outlook(260).risks == ()


def test_a_request_about_a_tracked_stop_is_met_though_its_time_has_passed():
    mission = day({"at": 105, "kind": "cancel", "customer": "A"}, tracking="reported")
    assert (mission.decisions[0].outcome, mission.decisions[0].presumed) == ("absorbed", ())


def test_a_report_can_begin_the_tracking_of_its_vehicle():
    mission = day(fact(250, "delay", by=30, tracking="reported"))
    assert stops(mission) == [("A", "open", 280), ("B", "open", 390), ("C", "open", 500)]


def test_a_delay_before_a_stop_opens_it_and_all_after_it():
    mission = day(fact(400, "delay", by=30, before="B"))
    assert stops(mission) == [("A", "presumed", 100), ("B", "open", 430), ("C", "open", 540)]


def test_a_vehicle_that_has_not_left_is_held_at_its_start():
    mission = day(fact(150, "delay", by=30, before="D"))
    assert (plan_in_force(mission).routes[0].depart, stops(mission)[0]) == (180, ("A", "open", 280))


def test_a_vehicle_can_break_down_having_served_nobody():
    mission = day(fact(150, "breakdown", after="D"), vehicles=2)
    assert {name: sorted(ids) for name, ids in routes_of(plan_in_force(mission)).items()} == {
        "U2": ["A", "B", "C"]
    }


def test_a_collection_that_nobody_can_fetch_is_stranded():
    mission = day(fact(150, "breakdown", after="A"), customers={"A": {"x": 100, "pickup": 2}})
    assert (mission.decisions[0].outcome, risks(mission.decisions[0])) == (
        "degraded",
        [("stranded", "A", None)],
    )


def test_a_report_gives_the_time_of_arrival():
    [stop, *_] = plan_in_force(day(left(140, "A", arrived=125))).routes[0].stops
    assert (stop.arrive, stop.arrived, stop.leave) == ((125,) * 4, 125, (140,) * 4)


def test_a_report_belongs_to_one_visit():
    keys = {
        "customers": {"A": {"x": 100, "demand": 10, "split": 5}},
        "vehicles": [{"id": "U1", "capacity": 5, "trips": 2}],
        "routes": {"U1": [{"id": "A", "quantity": 5}, "D", {"id": "A", "quantity": 5}]},
    }
    assert [state for _, state, _ in stops(day(left(100, "A"), **keys))] == ["reported", "open", "open"]
    second = day(left(300, "A", visit=2), **keys)
    assert [state for _, state, _ in stops(second)] == ["presumed", "presumed", "reported"]


def test_a_depots_id_reports_the_return():
    [route] = plan_in_force(day(left(700, "D"))).routes
    assert (route.returned, route.back) == (700, (700,) * 4)


def test_a_late_report_does_not_wipe_out_a_newer_delay():
    mission = replan(day(fact(130, "delay", by=60)), left(120, "A"))
    assert stops(mission)[1] == ("B", "open", 280)


def test_a_failed_stop_leaves_its_order_unserved_for_the_cycle():
    mission = day(fact(110, "failed", customer="A", reason="closed"), fact(120, "delay", by=1))
    assert stops(mission)[0][:2] == ("A", "failed")
    assert unserved_of(plan_in_force(mission)) == {"A": "U1 left it unserved at 110: closed"}
    assert (mission.decisions[0].outcome, risks(mission.decisions[1])) == (
        "degraded",
        [("failed", "A", None)],
    )
    assert plan_in_force(mission, steady=True).unserved == ()


def test_a_failed_stop_is_tried_again_by_the_vehicle_that_has_its_goods():
    customers = {name: keys | {"demand": 1} for name, keys in THREE.items()}
    failure = fact(110, "failed", customer="A", reason="closed", retry=[500, 600])
    mission = day(failure, customers=customers, vehicles=2, capacity=3, goods="dedicated")
    assert stops(mission)[-1] == ("A", "open", 530)
    assert mission.decisions[0].risks == ()


def test_the_goods_of_a_failed_stop_take_the_room_of_a_pickup():
    customers = {"A": {"x": 100, "demand": 5}, "B": {"x": 200, "pickup": 5}}
    mission = day(fact(100, "failed", customer="A", reason="closed"), customers=customers, capacity=5)
    assert set(unserved_of(plan_in_force(mission))) == {"A", "B"}


MISTAKES = [
    left(50, "C"),
    left(50, "C", tracking="reported"),
    fact(50, "failed", customer="A", reason="closed", retry=[500, 600]),
    fact(50, "delay", by=400),
    fact(50, "breakdown"),
    fact(50, "progress", customer="B", vehicle="U2"),
    {"at": 50, "kind": "traffic", "factor": 4},
    {"at": 50, "kind": "closed", "places": ["A", "B", "C"], "until": 900},
    {"at": 50, "kind": "promise"},
]


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_retracted_fact_leaves_the_day_as_the_others_describe_it(mistake):
    customers = {name: keys | {"window": [0, keys["x"] + 60]} for name, keys in THREE.items()}
    true = fact(55, "delay", by=20)
    mission = day(mistake | {"id": "slip"}, true, retract(60, "slip"), customers=customers, vehicles=2)
    assert stops(mission) == [("A", "open", 120), ("B", "open", 230), ("C", "open", 340)]
    assert mission.decisions[-1].risks == ()
    assert not any(one.promised for one in Live(mission).outlook().view.customers.values())


def test_retracting_one_report_keeps_the_later_ones():
    events = left(50, "C", id="slip"), left(115, "A"), retract(120, "slip")
    mission = day(*events, tracking="reported")
    assert [stop[:2] for stop in stops(mission)] == [("A", "reported"), ("B", "open"), ("C", "open")]
    assert Live(mission).retracted == {"slip"}


def test_a_retraction_names_the_request_that_only_the_mistake_allowed():
    wish = {"at": 25, "kind": "window", "customer": "C", "window": [0, 150], "once": True}
    mission = day(left(20, "B", id="slip"), wish, retract(30, "slip"))
    assert [one.outcome for one in mission.decisions] == ["absorbed", "absorbed", "degraded"]
    assert mission.decisions[-1].unmet == ("C",)


def test_a_spare_that_is_retracted_serves_nobody():
    spare = {"at": 20, "kind": "vehicle", "vehicle": {"id": "hired"}, "id": "slip"}
    mission = day(fact(10, "breakdown"), spare, retract(20, "slip"))
    assert routes_of(plan_in_force(mission)) == {}


@pytest.mark.parametrize(("event", "cause"), [("nothing", "no earlier event"), ("call", "is a request")])
def test_only_a_known_fact_can_be_retracted(event, cause):
    with pytest.raises(InputError, match=cause):
        day({"at": 1, "kind": "cancel", "customer": "C", "id": "call"}, retract(2, event))


def test_a_report_of_an_earlier_cycle_is_filed_there():
    live = Live(day(fact(1050, "delay", by=5)))
    after = live.decide(left(340, "C"))
    assert (after.mission.decisions[-1].cycle, after.outlook()) == (1, live.outlook())
    assert after.outlook(0).view.plan.routes[0].stops[2].reported == 340
    assert Live(after.mission).outlook(0) == after.outlook(0)


def test_a_relocation_drops_the_old_address_or_gives_the_new():
    customers = {"A": {"x": 100, "address": "Old Road 1"}, "B": {"x": 200, "address": "Old Road 2"}}
    move = {"at": 0, "kind": "relocate", "y": 0}
    mission = day(
        move | {"customer": "A", "x": 90},
        move | {"customer": "B", "x": 190, "address": "New Road 2"},
        customers=customers,
    )
    assert [one.address for one in Live(mission).outlook().view.customers.values()] == [None, "New Road 2"]


def test_a_request_can_change_only_the_release():
    mission = day({"at": 0, "kind": "window", "customer": "A", "release": 50})
    assert plan_in_force(mission).routes[0].depart == 50


def test_a_move_plans_no_empty_trip_to_meet_a_due_time():
    vehicles = [{"id": "U1", "trips": 2, "end": "far"}, {"id": "U2"}]
    keys = {"points": [{"id": "far", "x": 500, "y": 0}], "routes": {"U1": ["A"], "U2": ["B"]}}
    customers = {"A": {"x": 10}, "B": {"x": 20, "pickup": 1, "due": 100, "window": [60, 90]}}
    move = {"at": 5, "kind": "move", "customer": "B", "vehicle": "U1"}
    assert day(move, customers=customers, vehicles=vehicles, **keys).decisions[0].outcome == "rejected"


def test_events_that_a_stop_cuts_off_stay_undecided():
    class Impatient(Monitor):
        def began(self, task, limit):
            if task.startswith("Event 2"):
                self.stop.set()

    hopeless = {"at": 2, "kind": "window", "customer": "C", "window": [0, 5]}
    events = [fact(1, "delay", by=1), hopeless, fact(3, "delay", by=1)]
    stopped = replan(day(), events, monitor=Impatient())
    assert (len(stopped.decisions), len(stopped.instance.events)) == (1, 1)
    assert len(replan(stopped, events).decisions) == 3


def test_a_tap_a_little_late_is_no_late_start():
    customers = {"A": {"x": 100, "service": 20, "window": [0, 105]}}
    mission = day(left(122, "A"), customers=customers, tracking="reported", window_rule="start")
    assert (stops(mission), mission.decisions[0].risks) == ([("A", "reported", 102)], ())


def test_a_second_tap_on_an_earlier_stop_changes_nothing():
    mission = day(left(110, "A"), left(220, "B"), left(225, "A"))
    assert [stop.reported for stop in plan_in_force(mission).routes[0].stops] == [110, 220, None]
    assert "has reported A already, at 110" in mission.decisions[-1].warning


SHARED = {
    "customers": {"A": {"x": 100, "demand": 14, "split": 1}},
    "vehicles": 2,
    "capacity": 10,
    "routes": {"U1": [{"id": "A", "quantity": 8}], "U2": [{"id": "A", "quantity": 6}]},
    "tracking": "reported",
}


def shares(mission):
    return [[stop.quantity for stop in route.stops] for route in plan_in_force(mission).routes]


def test_a_second_tap_takes_no_other_vehicles_share():
    assert shares(day(left(90, "A"), left(91, "A"), **SHARED)) == [[(8,)], [(6,)]]


def test_a_share_that_has_failed_is_not_credited_to_another_vehicle():
    mission = day(fact(90, "failed", customer="A", reason="shut"), left(95, "A", vehicle="U2"), **SHARED)
    assert (shares(mission), list(unserved_of(plan_in_force(mission)))) == ([[None], [(6,)]], ["A"])


TWO_TRIPS = {
    "period": 2000,
    "vehicles": [{"id": "U1", "trips": 2}],
    "routes": {"U1": ["A", "B", "D", "C"]},
    "tracking": "reported",
}


def test_a_reload_that_is_tapped_twice_is_not_the_return():
    [route] = plan_in_force(
        day(left(110, "A"), left(220, "B"), left(420, "D"), left(422, "D"), **TWO_TRIPS)
    ).routes
    assert ([stop.id for stop in route.stops], route.returned) == (["A", "B", "D", "C"], None)


def test_a_tap_on_leaving_the_yard_is_not_the_reload():
    assert stops(day(left(20, "D"), **TWO_TRIPS))[0] == ("A", "open", pytest.approx(120, abs=0.01))


def test_a_delay_before_a_shipment_keeps_both_its_ends_on_one_trip():
    customers = THREE | {"C": {"x": 300, "pickup": 1, "to": {"x": 350, "y": 0}}}
    keys = TWO_TRIPS | {"routes": {"U1": ["A", "B", "D", "C", "C"]}}
    mission = day(fact(50, "delay", by=5, before="C"), customers=customers, **keys)
    ids = "".join(routes_of(plan_in_force(mission))["U1"])
    assert "D" not in ids[ids.index("C") : ids.rindex("C")]


def test_a_tracked_vehicle_is_not_taken_to_be_back():
    keys = {"customers": {"A": 100}, "vehicles": [{"id": "U1", "shift": [0, 250]}], "tracking": "reported"}
    assert risks(day(left(100, "A"), fact(260, "delay", by=30), **keys).decisions[-1]) == [
        ("shift", None, 40)
    ]


def test_a_delay_puts_no_break_into_the_past():
    vehicles = [{"id": "U1", "breaks": [{"window": [215, 300], "duration": 20}]}]
    keys = {"customers": {"A": 100, "B": {"x": 200, "window": [0, 205]}}, "vehicles": vehicles}
    mission = day(left(100, "A"), fact(290, "delay", by=30, before="B"), tracking="reported", **keys)
    assert plan_in_force(mission).routes[0].breaks[0].start[0] == 320


def test_a_request_that_a_mistaken_tap_put_off_is_decided_when_that_is_retracted():
    mission = day(
        left(20, "C", id="slip"), {"at": 21, "kind": "cancel", "customer": "C"}, retract(22, "slip")
    )
    assert (mission.decisions[-1].again, routes_of(plan_in_force(mission))) == (True, {"U1": ["A", "B"]})


def test_promises_that_are_retracted_in_any_order_stay_so():
    promises = [{"at": at, "kind": "promise", "id": f"p{at}"} for at in (0, 6)]
    mission = day(promises[0], fact(5, "delay", by=30), promises[1], retract(7, "p0"), retract(8, "p6"))
    assert not any(one.promised for one in Live(mission).outlook().view.customers.values())


def test_a_stop_whose_two_failures_are_retracted_is_served_once():
    failures = [fact(at, "failed", customer="A", reason="shut", retry=[500, 900], id=at) for at in (110, 111)]
    mission = day(*failures, retract(112, 110), retract(113, 111))
    assert routes_of(plan_in_force(mission))["U1"].count("A") == 1
    assert Live(mission).outlook().view.customers["A"].window is None


def test_a_stop_that_two_vehicles_report_is_served_once_with_a_warning():
    mission = day(left(50, "C", vehicle="U2"), left(330, "C"), vehicles=2)
    assert "has been reported by U2 already" in mission.decisions[-1].warning


def test_only_a_shipment_has_a_far_end():
    with pytest.raises(InputError, match="A is no shipment"):
        day(left(50, "A", drop=True))


def test_cancelling_two_trips_leaves_no_empty_one():
    routes = {"U1": [{"id": "A", "quantity": 5}, "D", {"id": "A", "quantity": 5}, "D", "B"]}
    customers = {"A": {"x": 10, "demand": 10, "split": 5, "window": [100, 900]}, "B": 20}
    vehicles = [{"id": "U1", "capacity": 5, "trips": 3}]
    mission = day(
        {"at": 1, "kind": "cancel", "customer": "A"}, customers=customers, vehicles=vehicles, routes=routes
    )
    assert routes_of(plan_in_force(mission)) == {"U1": ["B"]}


def test_a_spare_without_a_rate_among_vehicles_that_have_one_gets_a_warning():
    spare = {"at": 5, "kind": "vehicle", "vehicle": {"id": "hired"}}
    assert (
        "no distance_cost" in day(spare, vehicles=[{"id": "U1", "distance_cost": 0.5}]).decisions[0].warning
    )


def test_a_stop_that_is_served_just_after_it_failed_presumes_no_other():
    failure = fact(110, "failed", customer="A", reason="shut", retry=[500, 600])
    mission = day(failure, left(115, "A"))
    assert [stop[:2] for stop in stops(mission)] == [
        ("A", "failed"),
        ("A", "reported"),
        ("B", "open"),
        ("C", "open"),
    ]


def test_a_tap_that_comes_before_the_forecast_leaves_time_for_the_service():
    mission = day(fact(50, "delay", by=60), left(130, "A"), tracking="reported")
    assert stops(mission)[0] == ("A", "reported", 120)


def test_a_cancelled_stop_is_passed_where_the_direct_way_home_would_take_too_long():
    legs = {"DA": 10, "AB": 10, "BD": 10, "AD": 200}
    keys = {"routes": {"U1": ["A", "B"]}, "events": [{"at": 5, "kind": "cancel", "customer": "B"}]}
    instance = network("DAB", legs, {"A": {}, "B": {}}, **keys)
    limited = instance.vehicles[0].model_copy(update={"max_duration": 100.0})
    mission = run(instance.model_copy(update={"vehicles": (limited,)}))
    assert (routes_of(plan_in_force(mission)), mission.decisions[0].risks) == ({"U1": ["A", "(B)"]}, ())
