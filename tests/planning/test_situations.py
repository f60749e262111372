"""Situations in which planners fail their users, over every built-in solver. Values are worked by hand."""

import pytest

from milkrun_core import InputError, Mission, check, parse_instance, plan, replan, run
from milkrun_core.planning.day.history import snapshots
from tests.planning.samples import QUICK, SOLVERS, line, network, routes_of, unserved_of


@pytest.fixture(params=SOLVERS)
def go(request):
    """Runs an instance, checks the mission, and gives it with its last whole plan."""

    def go(instance):
        mission = run(instance, solver=request.param, **QUICK)
        assert check(mission).violations == ()
        return mission, snapshots(mission)[-1].current.plan

    return go


def order(at, name, **terms):
    return {"at": at, "kind": "order", "customer": {"id": name, "y": 0, **terms}}


def test_decimal_demands_fill_a_vehicle_exactly(go):
    _, result = go(line({"A": {"x": 1, "demand": 0.1}, "B": {"x": 2, "demand": 0.2}}, capacity=0.3))
    assert (result.unserved, result.cost) == ((), 4)


def test_a_window_met_exactly_in_decimals_is_met(go):
    customers = {"A": {"service": 0.2, "window": [0, 0.31]}, "B": {"window": [0, 0.3133]}}
    legs = {"DA": 0.1, "AB": 0.003, "BD": 1, "AD": 1}
    instance = network("DAB", legs, customers)
    instance = instance.model_copy(update={"travel": instance.travel.model_copy(update={"spread": (1, 1.1)})})
    assert routes_of(go(instance)[1]) == {"U1": ["A", "B"]}


def test_a_window_missed_by_a_ten_thousandth_is_missed(go):
    _, result = go(line({"A": {"x": 0.1001, "service": 0.2, "window": [0, 0.3]}}))
    assert list(unserved_of(result)) == ["A"]


def test_a_missing_connection_is_never_driven(go):
    _, result = go(network("DAB", {"DA": 1, "AD": 50, "DB": 50, "BD": 1, "BA": 5}, {"A": {}, "B": {}}))
    assert (routes_of(result), result.cost) == ({"U1": ["B", "A"]}, 105)


def test_a_customer_with_no_way_back_or_there_is_unserved_for_that_reason(go):
    _, result = go(network("DABC", {"DA": 1, "AD": 1, "DB": 1, "CD": 1}, {"A": {}, "B": {}, "C": {}}))
    reasons = unserved_of(result)
    assert routes_of(result) == {"U1": ["A"]}
    assert "no way back" in reasons["B"]
    assert "no connection leads to it" in reasons["C"]


def test_a_customer_reached_only_through_another_is_served(go):
    _, result = go(network("DAB", {"DA": 1, "AD": 1, "AB": 1, "BD": 1}, {"B": {}, "A": {}}))
    assert routes_of(result) == {"U1": ["A", "B"]}


def test_a_cancelled_stop_on_the_only_fast_way_is_passed(go):
    legs = {"DA": 10, "AB": 10, "BC": 10, "CD": 10, "AC": 500, "DC": 500, "AD": 10, "CA": 500}
    customers = {"A": {}, "B": {}, "C": {"window": [0, 40]}}
    events = [
        {"at": 5, "kind": "cancel", "customer": "B"},
        {"at": 6, "kind": "demand", "customer": "C", "demand": 2},
    ]
    mission, result = go(network("DABC", legs, customers, routes={"U1": ["A", "B", "C"]}, events=events))
    assert routes_of(result) == routes_of(snapshots(mission)[-1].steady.plan) == {"U1": ["A", "(B)", "C"]}
    assert (result.routes[0].stops[2].start, result.cost) == ((30, 30, 30, 30), 40)


def test_a_pass_survives_new_routes(go):
    legs = {"DA": 10, "AB": 10, "BC": 10, "CD": 10, "CE": 5, "ED": 10, "AD": 10}
    events = [
        {"at": 5, "kind": "cancel", "customer": "B"},
        {"at": 6, "kind": "order", "customer": {"id": "E"}},
    ]
    _, result = go(
        network("DABCE", legs, {"A": {}, "B": {}, "C": {}}, routes={"U1": ["A", "B", "C"]}, events=events)
    )
    assert (routes_of(result), result.cost) == ({"U1": ["A", "(B)", "C", "E"]}, 45)


def test_times_as_large_as_unix_timestamps_give_the_same_plan(go):
    def at(zero):
        points = {"A": (10, 7, 50.5), "B": (30, 1, 10), "C": (20, 9, 90.25)}
        customers = {
            k: {"x": x, "y": y, "window": [zero + t, zero + t + 30]} for k, (x, y, t) in points.items()
        }
        events = [order(zero + 20, "E", x=15, window=[zero + 60, zero + 80])]
        return go(
            line(customers, [{"id": "U", "shift": [zero, zero + 500]}], period=zero + 1000, events=events)
        )[1]

    small, large = at(0), at(1_800_000_000)
    assert routes_of(large) == routes_of(small) == {"U": ["B", "E", "A", "C"]}
    assert large.routes[0].back[3] - 1_800_000_000 == pytest.approx(small.routes[0].back[3], abs=1e-5)


def test_customers_at_one_place_and_with_no_demand_are_all_visited(go):
    _, result = go(line({"A": {"x": 5, "demand": 0}, "B": {"x": 5, "demand": 1}, "C": 5, "E": 0}, capacity=1))
    assert (sorted(routes_of(result)["U1"]), result.cost) == (["A", "B", "C", "E"], 10)


def test_spare_vehicles_stay_idle_at_no_cost(go):
    _, result = go(line({"A": 5, "B": 6}, [{"id": "van", "count": 5, "fixed_cost": 100}]))
    assert (len(result.routes), result.cost) == (1, 112)


def test_nobody_is_unserved_beside_an_idle_vehicle_that_could_serve_them(go):
    customers = {name: {"x": 400, "demand": 1} for name in "ABC"}
    _, result = go(line(customers, [{"id": "van", "count": 3, "capacity": 1, "fixed_cost": 1e6}]))
    assert (result.unserved, result.cost) == ((), 3_002_400)


def test_delivered_goods_still_count_against_capacity(go):
    customers = {"A": {"x": 10, "demand": 60}, "B": {"x": 100, "demand": 15}}
    events = [order(50, "C", x=90, demand=40)]
    mission, _ = go(line(customers, capacity=100, routes={"U1": ["A", "B"]}, events=events))
    assert mission.decisions[0].outcome == "rejected"
    assert mission.decisions[0].reason.startswith("needs 40; the most room left is 25")


@pytest.mark.parametrize("at", [15, 900])
def test_an_order_when_every_vehicle_is_homeward_or_home_is_deferred(go, at):
    mission, result = go(line({"A": 10}, routes={"U1": ["A"]}, events=[order(at, "B", x=5)]))
    assert (mission.decisions[0].outcome, mission.decisions[0].proved) == ("deferred", True)
    assert (routes_of(result), list(unserved_of(result))) == ({"U1": ["A"]}, ["B"])


@pytest.mark.parametrize(
    ("at", "cycle", "outcome", "stops"),
    [
        (90, 1, "absorbed", ["B"]),  # the departure: not yet committed
        (90.5, 1, "absorbed", ["(A)", "B"]),
        (100, 1, "absorbed", ["(A)", "B"]),  # the start of service: not yet served
        (100.5, 1, "deferred", ["A", "B"]),
        (1000, 2, "absorbed", ["B"]),
    ],
)
def test_an_event_at_the_very_moment_of_a_change(go, at, cycle, outcome, stops):
    customers = {"A": {"x": 10, "window": [100, 200], "service": 5}, "B": 20}
    events = [{"at": at, "kind": "cancel", "customer": "A"}]
    mission, result = go(line(customers, routes={"U1": ["A", "B"]}, events=events))
    assert (mission.decisions[0].cycle, mission.decisions[0].outcome) == (cycle, outcome)
    assert routes_of(result) == {"U1": stops}


def test_a_committed_stop_that_is_late_does_not_stop_the_rest(go):
    customers = {"A": {"x": 10, "window": [0, 20]}, "B": 30}
    events = [{"at": 5, "kind": "delay", "vehicle": "U1", "by": 50}, order(6, "C", x=20, window=[0, 75])]
    mission, result = go(line(customers, routes={"U1": ["A", "B"]}, events=events))
    assert [decision.outcome for decision in mission.decisions] == ["absorbed", "rerouted"]
    assert [(stop.id, stop.late) for stop in result.routes[0].stops] == [
        ("A", True),
        ("C", False),
        ("B", False),
    ]


def test_a_stored_mission_is_accepted_with_the_same_cost(go):
    mission, result = go(line({"A": 10.1, "B": {"x": 3, "y": 7}}, events=[order(1, "C", x=20)]))
    stored = Mission.model_validate_json(mission.to_json())
    assert check(stored).cost == result.cost
    again = replan(stored, {"at": 2, "kind": "traffic", "factor": 1})
    assert (again.decisions[-1].current.cost, again.decisions[-1].current.routes) == (result.cost, ())


def test_no_customers_is_an_empty_plan_that_can_take_an_order(go):
    mission, result = go(line({}, events=[order(1, "A", x=20)]))
    assert (mission.plan.routes, mission.plan.cost, mission.plan.status) == ((), 0, "optimal")
    assert routes_of(result) == {"U1": ["A"]}


def test_no_vehicles_is_refused():
    with pytest.raises(InputError, match="vehicle"):
        plan(
            parse_instance(
                {"period": 10, "depot": {"id": "D", "x": 0, "y": 0}, "vehicles": [], "customers": []}
            )
        )


def test_a_split_demand_is_shared_in_lots_with_one_service_a_visit(go):
    customer = {"x": 10, "demand": [17, 34], "split": 5, "service": 7}
    _, result = go(line({"A": customer}, vehicles=2, capacity=[10, 99]))
    stops = [stop for route in result.routes for stop in route.stops]
    assert sorted(stop.quantity for stop in stops) == [(7, 14), (10, 20)]
    assert [stop.leave[0] for stop in stops] == [17, 17]


def test_a_split_demand_is_served_in_full_or_not_at_all(go):
    _, result = go(
        line({"A": {"x": 10, "demand": 20, "split": 5}, "B": {"x": 5, "demand": 1}}, 2, capacity=9)
    )
    assert list(routes_of(result).values()) == [["B"]]
    assert unserved_of(result)["A"].endswith("needs 20; the whole fleet has room for 18")
