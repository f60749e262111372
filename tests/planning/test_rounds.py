"""The rules of real rounds in one cycle, against optima from exhaustive search and routes worked by hand."""

import csv
import json
from pathlib import Path

import pytest

from milkrun_core import InputError, Mission, check, load, parse_instance, plan, run
from tests.planning.samples import line, unserved_of

CASES = Path(__file__).parents[1] / "cases"
EXPECTED = [
    pytest.param(CASES / folder / f"{row['case']}.json", row, id=row["case"])
    for folder in ("rounds", "uncertain")
    for row in csv.DictReader((CASES / folder / "expected.csv").read_text().splitlines())
]


def priority_of(instance, result):
    served = (one for one in instance.customers if one.id not in unserved_of(result))
    return sum(one.priority for one in served if one.skip_cost is None)


@pytest.mark.parametrize(("file", "row"), EXPECTED)
def test_the_best_routes_are_priced_at_the_optimum(file, row):
    verdict = check(parse_instance({**json.loads(file.read_text()), "routes": json.loads(row["routes"])}))
    assert [one.message for one in verdict.violations if one.kind != "unserved"] == []
    assert verdict.cost == pytest.approx(float(row["cost"]), abs=1e-3)


@pytest.mark.parametrize(("file", "row"), EXPECTED)
def test_the_optimum_is_found_proved_and_stored(file, row):
    mission = plan(load(file), time_limit=60, threads=1)
    result = mission.plan
    assert (result.status, priority_of(mission.instance, result)) == ("optimal", float(row["priority"]))
    assert result.cost == pytest.approx(float(row["cost"]), abs=1e-3)
    assert sum(dict(result.costs).values()) == pytest.approx(result.cost)
    assert check(Mission.model_validate_json(mission.to_json())).valid


def test_the_worked_mission_is_accepted():
    stored = json.loads((CASES / "rounds" / "example.mission.json").read_text())
    verdict = check(Mission.model_validate({**stored, "instance": load(CASES / "rounds" / "example.json")}))
    assert (verdict.violations, verdict.cost) == ((), pytest.approx(168))


def van(**keys):
    return [{"id": "van", **keys}]


def test_a_vehicle_that_is_paid_by_the_hour_leaves_late_enough_not_to_wait():
    customers = {"A": 10, "B": {"x": 20, "window": [100, 200]}}
    [route] = run(line(customers, van(time_cost=2), routes={"van": ["A", "B"]})).plan.routes
    assert (route.depart, route.duration, route.cost) == (80, 40, 40 + 2 * 40)


def test_a_break_pauses_the_leg_and_is_not_owed_after_the_return():
    breaks = [{"window": [30, 35], "duration": 15}, {"window": [500, 600], "duration": 15}]
    [route] = plan(line({"A": {"x": 50, "window": [0, 65]}}, van(breaks=breaks)), solver="greedy").plan.routes
    assert [(rest.number, rest.leg, rest.start[0]) for rest in route.breaks] == [(0, 0, 30)]
    assert (route.stops[0].arrive[0], route.back[0]) == (65, 115)


def test_each_corner_meets_the_traffic_at_its_own_time():
    travel = {"spread": [0.5, 2], "by_time": [{"from": 10, "factor": [1, 2, 3]}, {"from": 40, "factor": 1}]}
    [route] = run(line({"A": 20}, van(), travel=travel, routes={"van": ["A"]})).plan.routes
    assert route.stops[0].arrive == pytest.approx((10, 30, 30, 60))


@pytest.mark.parametrize(("slow_legs", "duration"), [(0, 80), (1, 120), (2, 150), (3, 160)])
def test_a_budget_of_slow_legs_plans_for_the_longest_of_them(slow_legs, duration):
    keys = {"travel": {"spread": [1, 2]}, "slow_legs": slow_legs, "routes": {"van": ["A", "B"]}}
    [route] = run(line({"A": 10, "B": 40}, van(), **keys)).plan.routes
    assert (route.duration, route.back) == (duration, (80, 80, 80, 160))


def test_a_pooled_trip_leaves_room_for_its_collections():
    customers = {"A": {"x": 10, "demand": 2, "pickup": 4}, "B": {"x": 20, "demand": 3}}
    keys = {"pickup_spread": [1, 1.5], "routes": {"van": ["A", "D", "B"]}}
    [route] = run(line(customers, van(capacity=10, trips=2), **keys)).plan.routes
    assert (route.load, route.stops[1].load) == ((6,), (10,))


YARD = {"points": [{"id": "yard", "x": -5, "y": 0, "parking": True}]}
SHIPMENT = {"x": 10, "pickup": 1, "to": {"x": 20, "y": 0}}


@pytest.mark.parametrize(
    ("customers", "vehicle", "route", "rule", "by"),
    [
        ({"A": {"x": 10, "skills": "lift"}}, {}, "A", "skills", None),
        ({"A": 10}, {"max_distance": 15}, "A", "max_distance", 5),
        ({"A": 10}, {"max_driving": 12}, "A", "max_driving", 8),
        ({"A": SHIPMENT}, {"max_stops": 1}, "AA", "max_stops", 1),
        ({"A": {"x": 10, "service": 5}}, {"max_duration": 22}, "A", "max_duration", 3),
        ({"A": {"x": 10, "due": 18}}, {}, "A", "due", 2),
        ({"A": {"x": 10, "release": 50, "window": [0, 55]}}, {}, "A", "window", 5),
        ({"A": {"x": 10, "window": [0, 6], "grace": 3}}, {}, "A", "window", 4),
        ({"A": 10, "B": 20}, {}, "ADB", "trips", 1),
        ({"A": SHIPMENT, "B": 5}, {"trips": 2}, "ADAB", "to", None),
        ({"A": {"x": 1, "pickup": 8}, "B": {"x": 2, "demand": 8}}, {"capacity": 10}, "AB", "capacity", 6),
        ({"A": {"x": 10, "demand": 1}}, {"start": "yard"}, "A", "parking", None),
        ({"A": {"x": 10, "pickup": 1}}, {"end": "yard"}, "A", "parking", None),
    ],
)
def test_check_names_the_rule_that_a_route_breaks(customers, vehicle, route, rule, by):
    verdict = check(line(customers, van(**vehicle), routes={"van": list(route)}, **YARD))
    assert {(one.rule, one.by) for one in verdict.violations} == {(rule, by)}


def test_given_routes_may_be_late_but_must_be_allowed():
    [route] = run(line({"A": {"x": 10, "due": 18}}, van(), routes={"van": ["A"]})).plan.routes
    assert (route.late, route.slack, route.binds) == (True, -2, "the due time of A")
    with pytest.raises(InputError, match="van lacks `lift`"):
        run(line({"A": {"x": 10, "skills": ["lift"]}}, van(), routes={"van": ["A"]}))


def test_grace_and_skipping_are_no_violations():
    customers = {"A": {"x": 10, "window": [0, 6], "grace": 5, "late_cost": 2}, "B": {"x": 99, "skip_cost": 7}}
    mission = plan(line(customers, van()))
    [stop], [skipped] = mission.plan.routes[0].stops, mission.plan.unserved
    assert (stop.late, stop.within_grace, skipped.skipped, mission.plan.cost) == (True, True, True, 35)
    assert check(mission).valid
    assert check(line(customers, van(), routes={"van": ["A"]})).valid


def test_a_reason_names_the_skill_the_vehicle_and_its_full_trips():
    heavy = {"x": 10, "demand": 10, "skills": ["lift"]}
    customers = {name: {**heavy, "priority": 2} for name in "ABC"} | {"E": heavy}
    fleet = [{"id": "truck", "count": 1, "capacity": 10, "trips": 3, "skills": ["lift"]}, {"id": "van"}]
    reason = "needs `lift`, which only truck-1 has; truck-1 is full on all 3 trips, with no room for 10"
    assert unserved_of(plan(line(customers, fleet), time_limit=60).plan) == {"E": reason}


@pytest.mark.parametrize(
    ("customer", "vehicle", "words"),
    [
        ({"x": 10, "skills": ["lift"]}, {}, "needs `lift`, which no vehicle has"),
        ({**SHIPMENT, "pickup": 9}, {"capacity": 5}, "needs 9; the largest vehicle holds 5"),
        ({"x": 10}, {"max_distance": 15}, "van drives a distance of 20, over its max_distance of 15"),
        ({"x": 10, "release": 50, "due": 60}, {}, "not released until 50; where it fits best, van can bring"),
        ({**SHIPMENT, "to": {"x": 20, "y": 0, "window": [0, 5]}}, {}, "where it is put down, the earliest"),
    ],
)
def test_a_reason_names_the_rule_that_binds(customer, vehicle, words):
    assert words in unserved_of(plan(line({"A": customer}, van(**vehicle))).plan)["A"]


def test_a_note_says_that_one_vehicles_rate_changes_the_price_of_the_others():
    fleet = [{"id": "van"}, {"id": "truck", "distance_cost": 3}]
    instance = line({"A": 10}, fleet, travel={"speed": 2})
    assert instance.notes[0].startswith(
        "Because truck has a distance_cost, van costs 1 for each unit of length"
    )
    assert plan(instance).plan.cost == 20


def test_a_profile_may_use_a_matrix_where_travel_uses_coordinates():
    fleet = [{"id": "van"}, {"id": "bike", "profile": "lanes"}]
    profiles = {"lanes": {"typical": [[0, 3], [4, 0]]}}
    [route] = plan(line({"A": 10}, fleet, profiles=profiles)).plan.routes
    assert (route.vehicle, route.cost) == ("bike", 7)
