"""Requests: outcomes, what lasts, reasons and counter-offers. Values are worked by hand."""

import pytest

from milkrun_core import InputError, check, offer, plan, replan, run
from milkrun_core.planning.day.history import snapshots
from tests.planning.samples import line, routes_of, unserved_of

TWO = {"A": {"x": 100, "demand": 5, "window": [100, 150]}, "B": {"x": 200, "demand": 5, "window": [200, 300]}}


def decide(*events, customers=TWO, **keys):
    keys.setdefault("routes", {"U1": ["A", "B"]})
    mission = run(line(customers, events=list(events), **keys))
    assert check(mission).violations == ()
    return mission.decisions[-1], snapshots(mission)[-1]


def window(at, who, span, **more):
    return {"at": at, "kind": "window", "customer": who, "window": span, **more}


def order(at, name, once=False, **terms):
    return {"at": at, "kind": "order", "once": once, "customer": {"id": name, "y": 0, **terms}}


@pytest.mark.parametrize(("policy", "stops", "left_out"), [("drop", ["A"], ["B"]), ("keep", ["A", "B"], [])])
def test_a_refused_window_drops_the_stop_or_keeps_its_old_terms(policy, stops, left_out):
    decision, shot = decide(window(10, "B", [0, 150]), on_reject=policy)
    assert (decision.outcome, decision.proved) == ("rejected", True)
    assert decision.reason.startswith("the earliest sure arrival is 200 by U1; the window closes at 150")
    for view in (shot.current, shot.steady):
        assert (routes_of(view.plan), list(unserved_of(view.plan))) == ({"U1": stops}, left_out)


def test_a_refusal_offers_the_nearest_window_and_that_window_is_then_met():
    decision, _ = decide(window(10, "B", [0, 150]))
    assert decision.offer.window == (50, 200)
    assert decide(window(10, "B", [0, 150]), window(10, "B", [50, 200]))[0].outcome == "rerouted"


def test_the_nearest_window_may_need_other_stops_to_move():
    customers = {"A": {"x": -100, "window": [0, 900]}, "B": {"x": -110, "window": [0, 400]}, "E": {"x": -120}}
    decision, _ = decide(
        order(0, "C", x=100, window=[0, 50]), customers=customers, routes={"U1": ["E", "A", "B"]}
    )
    assert decision.offer.window == (50, 100)


def test_a_request_is_never_met_at_an_accepted_orders_expense():
    decision, shot = decide(order(0, "C", x=50, demand=5, priority=1000), capacity=10)
    assert (decision.outcome, routes_of(shot.current.plan)) == ("rejected", {"U1": ["A", "B"]})
    assert decision.reason == "needs 5; the room left in the whole fleet is 0"


def test_a_refused_demand_keeps_the_old_quantity():
    decision, shot = decide({"at": 0, "kind": "demand", "customer": "B", "demand": 6}, capacity=10)
    assert (decision.outcome, shot.steady.plan.unserved) == ("rejected", ())
    assert shot.steady.plan.routes[0].stops[1].quantity == (5,)


def test_a_once_order_that_is_refused_is_listed_for_this_cycle_alone():
    _, shot = decide(order(0, "C", once=True, x=50, demand=5), capacity=10)
    assert (list(unserved_of(shot.current.plan)), shot.steady.plan.unserved) == (["C"], ())


def test_an_order_that_fits_only_after_a_once_cancellation_does_not_last():
    cancel = {"at": 0, "kind": "cancel", "customer": "B", "once": True}
    decision, shot = decide(cancel, order(1, "C", x=150, demand=5), capacity=10)
    assert (decision.outcome, decision.lasting) == ("rerouted", False)
    assert "later cycles" in decision.reason
    assert (routes_of(shot.steady.plan), list(unserved_of(shot.steady.plan))) == ({"U1": ["A", "B"]}, ["C"])


def test_a_cancellation_that_lets_someone_in_is_rerouted():
    cancel = {"at": 2, "kind": "cancel", "customer": "B"}
    decision, shot = decide(order(1, "C", x=150, demand=5), cancel, capacity=10)
    assert decision.outcome == "rerouted"
    assert routes_of(shot.current.plan) == routes_of(shot.steady.plan) == {"U1": ["A", "C"]}


def test_a_vehicle_heading_to_a_relocated_stop_still_arrives_at_the_old_place():
    decision, shot = decide({"at": 50, "kind": "relocate", "customer": "A", "x": 120, "y": 0})
    passed, served, _ = shot.current.plan.routes[0].stops
    assert (decision.outcome, passed.place, served.start[0]) == ("absorbed", (100, 0), 120)
    assert routes_of(shot.steady.plan) == {"U1": ["A", "B"]}


def test_a_waiting_vehicle_serves_on_the_new_terms_but_not_before_now():
    customers = {"A": 10, "B": {"x": 20, "window": [500, 600]}}
    _, shot = decide(window(300, "B", [0, 400]), customers=customers)
    assert shot.current.plan.routes[0].stops[1].start == (300, 300, 300, 300)


@pytest.mark.parametrize(("penalty", "moved"), [(0, ("A",)), (79, ("A",)), (81, ())])
def test_a_stop_moves_only_if_that_saves_more_than_the_penalty(penalty, moved):
    customers = {"A": {"x": 40, "demand": 1}, "B": {"x": 50, "demand": 5}}
    fleet = [{"id": "U1", "capacity": 1}, {"id": "U2", "capacity": 10}]
    routes = {"U1": ["A"], "U2": ["B"]}
    event = order(0, "C", x=45, demand=1)
    assert (
        decide(event, customers=customers, vehicles=fleet, routes=routes, move_penalty=penalty)[0].moved
        == moved
    )


def test_a_loaded_vehicle_with_dedicated_goods_takes_no_more():
    depot = {"id": "D", "x": 0, "y": 0, "service": 10}
    assert decide(order(0, "C", x=150), goods="dedicated", depot=depot)[0].outcome == "rerouted"
    assert decide(order(1, "C", x=150), goods="dedicated", depot=depot)[0].outcome == "deferred"


def test_a_departure_timed_for_an_exact_appointment_survives_rounding():
    customers = {"A": {"x": 10, "y": 10, "window": [100, 100]}, "B": 30}
    depot = {"id": "D", "x": 0, "y": 0, "service": 50}
    decision, _ = decide(order(80, "C", x=20), customers=customers, depot=depot)
    assert decision.outcome == "rerouted"


def test_a_decision_lists_only_the_routes_that_differ():
    routes = {"U1": ["A"], "U2": ["B"]}
    decision, _ = decide({"at": 0, "kind": "cancel", "customer": "B"}, vehicles=2, routes=routes)
    assert (routes_of(decision.current), decision.current.cost) == ({"U2": []}, 200)


def test_an_unproved_refusal_is_not_worded_as_impossible():
    instance = line(TWO, routes={"U1": ["A", "B"]}, events=[order(0, "C", x=-100, window=[100, 150])])
    [decision] = run(instance, solver="greedy").decisions
    assert (decision.outcome, decision.proved) == ("rejected", False)
    assert decision.reason.startswith("no way was found in the time given")


def test_an_event_earlier_than_the_last_decided_is_refused():
    mission = run(line(TWO, events=[window(50, "B", [0, 400])]))
    with pytest.raises(InputError, match="earlier than the last event decided"):
        replan(mission, window(49, "B", [0, 300]))


def test_offers_are_the_windows_that_fit_with_their_costs():
    mission = plan(line({"A": {"x": 100, "window": [100, 100]}}, period=400))
    offers = offer(mission, {"id": "C", "x": -20, "y": 0}, width=100)
    # Only after A, at 220 or later, and back by 400.
    assert [one.window for one in offers] == [(150, 250), (200, 300), (250, 350), (300, 400)]
    assert {one.extra_cost for one in offers} == {40}


def test_a_customer_already_served_is_offered_the_next_cycle():
    offers = offer(plan(line(TWO)), "A", at=500)
    assert offers
    assert all(one.from_next_cycle for one in offers)


def test_a_vehicle_emptied_by_a_cancellation_while_loading_takes_no_dedicated_goods():
    customers = {"A": {"x": 10, "demand": 5, "priority": 2}, "B": {"x": 20, "demand": 5}}
    depot, cancel = {"id": "D", "x": 0, "y": 0, "service": 10}, {"at": 5, "kind": "cancel", "customer": "A"}
    keys = {"capacity": 5, "goods": "dedicated", "depot": depot, "routes": {"U1": ["A"]}}
    decision, shot = decide(cancel, customers=customers, **keys)
    assert (decision.outcome, routes_of(shot.current.plan)) == ("absorbed", {})
    assert routes_of(shot.steady.plan) == {"U1": ["B"]}
