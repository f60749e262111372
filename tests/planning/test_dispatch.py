"""What a dispatcher can do, and the rules of real rounds in a running day. Values are worked by hand."""

import pytest

from milkrun_core import InputError, Mission, check, plan_in_force, replan, run
from tests.planning.samples import QUICK, line, unserved_of


def lived(instance, *events):
    """The last decision, and the plans in force now and later, after a trip through the mission's file."""
    mission = Mission.model_validate_json(replan(run(instance, **QUICK), events, **QUICK).to_json())
    assert check(mission).violations == ()
    return mission.decisions[-1], plan_in_force(mission), plan_in_force(mission, steady=True)


def stops(plan):
    """Each vehicle's stops: a pass is in brackets, `>` marks a drop and `<` a fetch."""
    return {
        route.vehicle: " ".join(
            f"({stop.id})" if stop.passing else ">" * stop.drop + "<" * bool(stop.fetch_from) + stop.id
            for stop in route.stops
        )
        for route in plan.routes
    }


def event(at, kind, **fields):
    return {"at": at, "kind": kind, **fields}


def order(at, name, x, **terms):
    return event(at, "order", once=True, customer={"id": name, "x": x, "y": 0, **terms})


DEPOT = {"id": "D", "x": 0, "y": 0, "service": 10}
TWO_WAYS = {
    "customers": {"A": 100, "B": 200, "C": -100},
    "vehicles": 2,
    "routes": {"U1": ["A", "B"], "U2": ["C"]},
}


def test_a_moved_stop_stays_where_it_was_put_until_it_is_unpinned():
    move, extra = event(50, "move", customer="B", vehicle="U2"), order(60, "E", 110)
    decision, now, later = lived(line(**TWO_WAYS), move)
    assert (decision.outcome, decision.moved, stops(now)) == ("rerouted", ("B",), {"U1": "A", "U2": "C B"})
    assert "B" in stops(later)["U2"]
    assert "B" in stops(lived(line(**TWO_WAYS), move, extra)[1])["U2"]
    assert "B" in stops(lived(line(**TWO_WAYS), move, event(55, "unpin", customer="B"), extra)[1])["U1"]


def test_a_move_can_name_a_place_in_the_route():
    _, now, later = lived(line(**TWO_WAYS), event(0, "move", customer="C", vehicle="U1", position=2))
    assert stops(now) == stops(later) == {"U1": "A C B"}


@pytest.mark.parametrize(
    ("terms", "keys", "fields", "words"),
    [
        ({"window": [0, 350]}, {}, {}, "B on U2 can be late by 50 s: its window closes at 350"),
        ({"demand": 6}, {"capacity": 10}, {}, "U2 carries 11, over its capacity of 10, by 1"),
        ({"demand": 1}, {"goods": "dedicated"}, {}, "the goods for B are on U1"),
        ({"vehicles": ["U1"]}, {}, {}, "U2 is not among the vehicles that may serve B"),
        ({}, {}, {"position": 1}, "position 1 is frozen"),
    ],
)
def test_a_move_that_breaks_a_rule_says_which_and_by_how_much(terms, keys, fields, words):
    customers = {"A": 100, "B": {"x": 200, **terms}, "C": {"x": -100, "demand": 5}}
    instance = line(**TWO_WAYS | {"customers": customers}, **keys)
    decision, now, later = lived(instance, event(50, "move", customer="B", vehicle="U2", **fields))
    assert (decision.outcome, stops(now), stops(later)) == ("rejected", *[{"U1": "A B", "U2": "C"}] * 2)
    assert words in decision.reason


def test_a_pin_holds_against_a_delay_but_lapses_with_a_breakdown():
    instance = line({"A": 100, "B": {"x": 200, "window": [0, 300]}}, vehicles=2, routes={"U1": ["A", "B"]})
    pin = event(10, "pin", customer="B")
    assert (
        "pinned to U1" in unserved_of(lived(instance, pin, event(50, "delay", vehicle="U1", by=150))[1])["B"]
    )
    assert not lived(instance, pin, event(50, "breakdown", vehicle="U1"))[1].unserved


def test_a_spare_takes_what_was_lost_and_is_gone_in_the_next_cycle():
    events = (
        event(50, "breakdown", vehicle="U1"),
        event(60, "vehicle", vehicle={"id": "hired", "fixed_cost": 7}),
    )
    decision, now, later = lived(line({"A": 100}), *events)
    assert (decision.outcome, stops(now), now.cost, stops(later)) == (
        "rerouted",
        {"hired": "A"},
        207,
        {"U1": "A"},
    )
    with pytest.raises(InputError, match="U1"):
        lived(line({"A": 100}), event(0, "vehicle", vehicle={"id": "U1"}))


def test_a_vehicle_waits_at_a_closed_way_or_is_sent_another():
    closed = event(50, "closed", places=["A", "B"], until=250)
    decision, now, _ = lived(line({"A": 100, "B": 200}, routes={"U1": ["A", "B"]}), closed)
    assert (decision.outcome, now.routes[0].stops[1].arrive[3]) == ("absorbed", 350)
    customers = {"A": 100, "B": {"x": 200, "window": [0, 300]}, "C": 220}
    decision, now, _ = lived(line(customers, routes={"U1": ["A", "B", "C"]}), closed)
    assert (decision.outcome, decision.proved, stops(now)) == ("rerouted", False, {"U1": "A C B"})


def test_with_on_late_serve_the_least_lateness_by_priority_is_chosen_and_rung():
    terms = {"x": 200, "service": 50, "window": [0, 300]}
    instance = line(
        {"A": 100, "B": terms, "C": terms | {"priority": 5}}, routes={"U1": ["A", "B", "C"]}, on_late="serve"
    )
    decision, now, _ = lived(instance, event(50, "delay", vehicle="U1", by=100))
    assert (stops(now), now.cost, decision.ring) == ({"U1": "A C B"}, 400, ("C", "B"))
    assert [stop.buffer for stop in now.routes[0].stops[1:]] == [-50, -100]
    assert not lived(instance, event(50, "delay", vehicle="U1", by=100), order(60, "E", 50))[1].unserved


def stranded(x):
    """U1 breaks down at A, at 100, with the goods for B at 150. U2 is on its way to C, at `x`."""
    customers = {name: {"x": at, "demand": 2} for name, at in (("A", 100), ("B", 150), ("C", x))}
    customers["C"]["window"] = [0, 900]
    customers["C"]["service"] = 200
    vehicles = [{"id": "U1", "capacity": 9}, {"id": "U2", "capacity": 9, "trips": 2}]
    return line(customers, vehicles, goods="dedicated", routes={"U1": ["A", "B"], "U2": ["C"]})


def test_stranded_goods_are_fetched_from_the_van_where_that_is_cheaper():
    decision, now, _ = lived(stranded(90), event(120, "breakdown", vehicle="U1"))
    assert (decision.outcome, stops(now)["U2"], now.cost) == ("rerouted", "C <B >B", 400)
    assert (now.routes[1].stops[1].fetch_from, now.routes[1].stops[1].place) == ("U1", (100, 0))


def test_stranded_goods_are_loaded_again_where_that_is_cheaper():
    instance = stranded(-20)
    far = instance.customers[0].model_copy(update={"x": 0.0, "y": 100.0})
    instance = instance.model_copy(update={"customers": (far, *instance.customers[1:])})
    _, now, _ = lived(instance, event(120, "breakdown", vehicle="U1"))
    assert (stops(now)["U2"], now.cost) == ("C D B", 440)


SHIPMENT = {"S": {"x": 100, "pickup": 3, "to": {"x": 300, "y": 0}}}


def test_a_shipment_that_is_aboard_is_put_down_and_only_its_far_end_can_change():
    instance = line(SHIPMENT, vehicles=2, routes={"U1": ["S", "S"]})
    decision, now, later = lived(instance, event(150, "cancel", customer="S"))
    assert (decision.outcome, stops(now), stops(later)) == ("deferred", {"U1": "S >S"}, {})
    decision, now, _ = lived(instance, event(150, "relocate", customer="S", drop=True, x=350, y=0))
    assert (decision.outcome, stops(now)) == ("absorbed", {"U1": "S (S) >S"})
    decision, now, _ = lived(instance, event(150, "delay", vehicle="U1", by=900))
    assert (stops(now), now.routes[0].late, now.unserved) == ({"U1": "S >S"}, True, ())
    assert stops(lived(instance, event(150, "breakdown", vehicle="U1"))[1]) == {"U1": "S", "U2": "<S >S"}


def shuttle(**keys):
    """U1 leaves at 10 with the 8 for A, and is back at 210."""
    vehicles = [{"id": "U1", "capacity": 10, "trips": 2, **keys}]
    return line(
        {"A": {"x": 100, "demand": 8}}, vehicles, depot=DEPOT, goods="dedicated", routes={"U1": ["A"]}
    )


@pytest.mark.parametrize(("at", "loads"), [(150, 210), (400, 400)])
def test_a_vehicle_on_its_way_home_or_back_goes_out_again(at, loads):
    _, now, _ = lived(shuttle(), order(at, "B", 50, demand=7))
    reload = now.routes[0].stops[1]
    assert (stops(now), reload.arrive[0], reload.start[0], reload.load) == ({"U1": "A D B"}, 210, loads, (7,))


def test_a_load_can_change_until_loading_begins_at_the_reload():
    first = order(150, "B", 50, demand=7)
    assert lived(shuttle(), first, order(205, "C", 40, demand=3))[1].routes[0].stops[1].load == (10,)
    assert lived(shuttle(), first, order(215, "C", 40, demand=3))[0].outcome == "rejected"
    cancel = event(215, "cancel", customer="B")
    assert lived(shuttle(), first, cancel)[1].routes[0].stops[1].load == (7,)


@pytest.mark.parametrize(("at", "breaks"), [(260, 1), (280, 0)])
def test_standing_at_the_depot_through_a_break_counts_as_having_had_it(at, breaks):
    instance = shuttle(breaks=[{"window": [250, 300], "duration": 30}])
    _, now, _ = lived(instance, order(at, "B", 50, demand=7), event(at + 20, "traffic", factor=1))
    assert (stops(now), len(now.routes[0].breaks)) == ({"U1": "A D B"}, breaks)


def test_a_loaded_vehicle_takes_a_stop_that_only_collects_if_it_has_room():
    instance = shuttle(trips=1)
    assert lived(instance, order(50, "B", 150, pickup=9))[0].outcome == "rerouted"
    assert lived(instance, order(50, "B", 150, pickup=11))[0].outcome == "rejected"


@pytest.mark.parametrize(
    ("goods", "words"),
    [
        ("dedicated", "goods are dedicated, and by 50 every vehicle still at work has begun loading"),
        (
            "pooled",
            "every vehicle still at work began loading before its release at 40, and has no further trip",
        ),
    ],
)
def test_a_refusal_blames_the_load_where_that_is_the_cause(goods, words):
    instance = line(SHIPMENT, goods=goods, routes={"U1": ["S", "S"]})
    decision, _, _ = lived(instance, order(50, "B", 200, **{"release": 40} if goods == "pooled" else {}))
    assert (decision.reason, decision.proved) == (words, True)


@pytest.mark.parametrize(
    ("fields", "vehicles", "outcome", "routes"),
    [
        ({"kind": "cancel"}, 2, "rerouted", {"U1": "A", "U2": "C"}),
        ({"kind": "cancel"}, 1, "deferred", {"U1": "A B C"}),
        ({"kind": "window", "window": [0, 10]}, 1, "rejected", {"U1": "A B C"}),
        ({"kind": "move", "vehicle": "U2"}, 2, "rejected", {"U1": "A B C"}),
    ],
)
def test_goods_that_stay_aboard_do_not_overload_a_later_pickup(fields, vehicles, outcome, routes):
    customers = {"A": {"x": 100, "demand": 2}, "B": {"x": 200, "demand": 8}, "C": {"x": 300, "pickup": 5}}
    instance = line(customers, vehicles, 10, routes={"U1": ["A", "B", "C"]})
    decision, now, _ = lived(instance, {"at": 50, "customer": "B", **fields})
    assert (decision.outcome, stops(now)) == (outcome, routes)


def test_goods_released_after_loading_began_need_another_trip():
    instance = line({"A": 100}, [{"id": "U1", "trips": 2}], routes={"U1": ["A"]})
    assert stops(lived(instance, order(50, "B", 90, demand=1, release=40))[1]) == {"U1": "A D B"}


@pytest.mark.parametrize(("late_cost", "routes"), [(1, {"U1": "A B"}), (50, {"U1": "A", "U2": "B"})])
def test_grace_is_used_for_a_request_only_where_that_is_cheapest(late_cost, routes):
    customers = {"A": {"x": 100, "service": 30}, "B": {"x": 100, "grace": 50, "late_cost": late_cost}}
    instance = line(customers, vehicles=2, routes={"U1": ["A", "B"]})
    assert stops(lived(instance, event(10, "window", customer="B", window=[0, 110]))[1]) == routes


@pytest.mark.parametrize(("skip_cost", "outcome"), [(99, "rejected"), (101, "rerouted")])
def test_an_order_with_a_skip_cost_is_served_only_where_that_is_cheaper(skip_cost, outcome):
    assert lived(line({"A": 100}), order(0, "B", 150, skip_cost=skip_cost))[0].outcome == outcome
