"""Facts correct the past. Values are worked by hand."""

import pytest

from milkrun_core import check, run
from milkrun_core.planning.day.history import snapshots
from tests.planning.samples import line, routes_of

THREE = {"A": {"x": 100, "service": 10}, "B": {"x": 200, "service": 10}, "C": {"x": 300, "service": 10}}


def tell(*events, customers=THREE, **keys):
    keys.setdefault("routes", {"U1": list(customers)})
    mission = run(line(customers, events=list(events), **keys))
    assert check(mission).violations == ()
    last = snapshots(mission)[-1]
    assert routes_of(last.steady.plan) == routes_of(mission.plan)
    return mission.decisions[-1], last.current.plan


def delay(at, by):
    return {"at": at, "kind": "delay", "vehicle": "U1", "by": by}


def breakdown(at, **more):
    return {"at": at, "kind": "breakdown", "vehicle": "U1", **more}


def progress(at, customer):
    return {"at": at, "kind": "progress", "vehicle": "U1", "customer": customer}


def starts(plan, corner=3):
    return [stop.start[corner] for stop in plan.routes[0].stops]


@pytest.mark.parametrize(
    ("at", "times", "back"),
    [
        (0, [130, 240, 350], 660),
        (50, [130, 240, 350], 660),
        (105, [100, 240, 350], 660),
        (400, [100, 210, 320], 660),
        (700, [100, 210, 320], 630),
    ],
    ids=["at the depot", "driving", "serving", "homeward", "home"],
)
def test_a_delay_holds_up_whatever_the_vehicle_is_doing(at, times, back):
    decision, result = tell(delay(at, 30))
    assert (decision.outcome, starts(result), result.routes[0].back[3]) == ("absorbed", times, back)


def test_a_fuzzy_delay_widens_the_schedule():
    assert tell(delay(50, [10, 20, 40]))[1].routes[0].stops[0].arrive == (110, 120, 120, 140)


def test_a_delay_hands_a_stop_to_another_vehicle():
    customers = {"A": 100, "B": {"x": 200, "window": [0, 260]}}
    decision, result = tell(delay(50, 100), customers=customers, vehicles=2)
    assert (decision.outcome, decision.moved) == ("rerouted", ("B",))
    assert routes_of(result) == {"U1": ["A"], "U2": ["B"]}


def test_a_fact_keeps_the_most_priority_that_can_be_on_time():
    customers = {
        "A": 100,
        "B": {"x": 200, "service": 50, "window": [0, 350]},
        "C": {"x": 200, "service": 50, "window": [0, 350], "priority": 5},
    }
    decision, result = tell(delay(50, 100), customers=customers)
    assert (decision.outcome, routes_of(result)) == ("degraded", {"U1": ["A", "C"]})
    assert decision.reason.startswith("B is lost")


def test_a_late_return_is_marked_and_costs_only_the_open_stops():
    decision, result = tell(delay(50, 900))
    assert (decision.outcome, routes_of(result), result.routes[0].late) == ("degraded", {"U1": ["A"]}, True)


def test_a_breakdown_hands_its_open_stops_to_another_vehicle():
    decision, result = tell(breakdown(150), vehicles=2)
    assert (decision.outcome, result.cost) == ("rerouted", 700)
    assert (routes_of(result)["U1"], sorted(routes_of(result)["U2"])) == (["A"], ["B", "C"])


def test_dedicated_goods_are_loaded_again_on_an_idle_vehicle_after_a_breakdown():
    decision, result = tell(breakdown(150), vehicles=2, goods="dedicated")
    assert (decision.outcome, result.cost, sorted(routes_of(result)["U2"])) == ("rerouted", 700, ["B", "C"])


def test_a_breakdown_after_a_stop_reopens_those_only_presumed_served():
    _, result = tell(breakdown(340, after="A"), vehicles=2)
    assert sorted(routes_of(result)["U2"]) == ["B", "C"]


def test_a_broken_vehicle_is_back_in_the_next_cycle():
    assert routes_of(tell(breakdown(0), delay(1050, 1))[1]) == {"U1": ["A", "B", "C"]}


def test_progress_restarts_the_schedule_from_a_crisp_time():
    _, result = tell(progress(400, "A"), travel={"spread": [0.9, 1.1]})
    first, second, _ = result.routes[0].stops
    assert first.leave == (400, 400, 400, 400)
    assert second.arrive == pytest.approx((490, 500, 500, 510))


def test_progress_ahead_of_the_plan_pulls_the_past_forward():
    _, result = tell(progress(105, "B"))
    assert starts(result) == [100, 105, 205]


def test_progress_at_a_stop_of_another_route_takes_it_off_that_route():
    decision, result = tell(progress(10, "C"), vehicles=2, routes={"U1": ["A", "B"], "U2": ["C"]})
    assert routes_of(result) == {"U1": ["C", "A", "B"], "U2": ["(C)"]}
    assert decision.taken_from == ("U2",)


def test_traffic_slows_what_is_left_of_a_leg_and_costs_no_more():
    _, result = tell({"at": 60, "kind": "traffic", "factor": 1.5})
    assert (starts(result), result.cost) == ([120, 280, 440], 600)


def test_traffic_at_some_places_slows_only_the_legs_that_touch_them():
    assert starts(tell({"at": 0, "kind": "traffic", "factor": 2, "places": ["A"]})[1]) == [200, 410, 520]


def test_a_later_traffic_report_replaces_an_earlier_one():
    reports = [{"at": 0, "kind": "traffic", "factor": 1.5}, {"at": 75, "kind": "traffic", "factor": 1}]
    assert starts(tell(*reports)[1]) == [125, 235, 345]


def test_a_jam_that_ends_brings_back_the_order_that_it_cost():
    customers = {"A": 100, "B": {"x": 200, "window": [0, 400]}}
    jam, clear = ({"at": at, "kind": "traffic", "factor": factor} for at, factor in ((50, 5), (60, 1)))
    assert tell(jam, customers=customers)[0].outcome == "degraded"
    decision, result = tell(jam, clear, customers=customers)
    assert (decision.outcome, routes_of(result)) == ("rerouted", {"U1": ["A", "B"]})


def test_a_split_order_lost_to_a_fact_is_passed_by_a_vehicle_on_its_way_there():
    customers = {"A": {"x": 100, "demand": 15, "split": 5, "service": 9}, "B": {"x": 200, "demand": 4}}
    routes = {"U1": ["A"], "U2": ["A", "B"]}
    decision, result = tell(breakdown(50), customers=customers, vehicles=2, capacity=10, routes=routes)
    assert (decision.outcome, routes_of(result), starts(result)) == (
        "degraded",
        {"U2": ["(A)", "B"]},
        [100, 200],
    )
