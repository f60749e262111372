"""Lengths, rates and limits carry units, and are converted or refused where they meet."""

import json

import pytest

from milkrun_core import InputError, Mission, load, parse_instance, plan, replan
from tests.files.samples import written
from tests.files.test_osrm import server  # noqa: F401

MILE = 1.609344
ON_EARTH = {
    "period": 600,
    "time_unit": "min",
    "depot": {"id": "yard", "lat": 52, "lon": 13},
    "customers": [{"id": "shop", "lat": 52.1, "lon": 13}],
}
"""The mock server's way there and back takes 20 minutes over 12 km. The straight line is 22.239 km."""
ON_A_PLANE = ON_EARTH | {
    "depot": {"id": "yard", "x": 0, "y": 0},
    "customers": [{"id": "shop", "x": 3, "y": 4}],
}
SQUARE = [[0, 10], [10, 0]]


def day(base=ON_EARTH, travel=(), van=(), **keys):
    return base | {"travel": dict(travel), "vehicles": [{"id": "van"} | dict(van)]} | keys


def planned(keys):
    return plan(parse_instance(keys), solver="greedy")


@pytest.fixture
def by_road(server):  # noqa: F811
    return {"osrm": server.url, "distance": "osrm"}


@pytest.mark.parametrize("asks_for_lengths", [True, False])
@pytest.mark.parametrize(
    ("rate", "unit", "lengths_in", "length"),
    [
        (0.5, "km", "km", 12),
        ("0.50 per km", None, "m", 12_000),
        ("0.5/km", "mi", "mi", 12 / MILE),
        (f"{0.5 * MILE} per Mile", "km", "km", 12),
    ],
)
def test_a_rate_by_the_km_is_charged_on_km_by_road(by_road, asks_for_lengths, rate, unit, lengths_in, length):
    travel = by_road if asks_for_lengths else {"osrm": by_road["osrm"]}
    mission = planned(day(travel=travel, van={"distance_cost": rate}, length_unit=unit))
    assert (mission.plan.cost, mission.plan.routes[0].length) == pytest.approx((6, length))
    assert mission.instance.lengths_in == lengths_in
    assert len(mission.instance.notes) == 1  # It says where the times are from, and warns of nothing.


def test_a_file_without_units_keeps_its_meaning_and_is_told_the_line_to_add(by_road):
    metres = planned(day(travel=by_road, van={"distance_cost": 0.5}))
    assert (metres.plan.cost, metres.instance.lengths_in) == (6000, "m")
    assert "counts in metres" in metres.instance.notes[-1]
    minutes = planned(day(travel={"osrm": by_road["osrm"]}, van={"distance_cost": 0.5}))
    assert (minutes.plan.cost, minutes.instance.lengths_in) == (10, None)
    assert "each min of driving" in minutes.instance.notes[-1]
    short = planned(day(travel=by_road, van={"max_distance": 200}))
    assert "200 m" in short.plan.unserved[0].reason
    assert all("`length_unit: km`" in each.instance.notes[-1] for each in (metres, minutes, short))


@pytest.mark.parametrize(("limit", "served"), [("12 km", True), ("11999 m", False), ("7.5 mi", True)])
def test_a_limit_is_kept_on_the_roads_while_time_stays_the_cost(by_road, limit, served):
    found = planned(day(travel={"osrm": by_road["osrm"]}, van={"max_distance": limit})).plan
    assert (found.cost, not found.unserved) == (20 * served, served)


def test_roads_and_straight_lines_share_the_stated_unit(by_road):
    fleet = [{"id": "van", "distance_cost": 3}, {"id": "bike", "profile": "bike", "distance_cost": 1}]
    keys = day(travel=by_road, vehicles=fleet, profiles={"bike": {"speed": "10 mph"}})
    assert "counts in metres" in parse_instance(keys).notes[-1]
    assert parse_instance(keys).lengths_in is None
    found = planned(keys | {"length_unit": "mi"}).plan
    assert (found.cost, found.routes[0].duration) == pytest.approx(
        (22.239 / MILE, 22.239 / MILE * 6), rel=1e-5
    )


def test_times_speeds_and_prices_by_time_state_their_units():
    van = {"time_cost": "30 per hour", "max_duration": "1.5 h", "distance_cost": "2 per km"}
    shop = ON_A_PLANE["customers"][0] | {"service": ["60 s", "2 min", 3], "late_cost": "1/s"}
    keys = day(ON_A_PLANE, {"speed": "30 km/h"}, van, length_unit="km", customers=[shop])
    instance = parse_instance(keys)
    assert (instance.travel.speed, instance.vehicles[0].max_duration) == (0.5, 90)
    assert (instance.customers[0].service, instance.customers[0].late_cost) == ((1, 2, 2, 3), 60)
    assert planned(keys).plan.cost == 2 * 10 + 0.5 * 23


def test_a_sheet_of_distances_is_converted_from_the_unit_that_it_names(tmp_path):
    (tmp_path / "Distance (m).csv").write_text("0,3000\n3000,0\n")
    keys = day(travel={"typical": SQUARE, "distance": "Distance (m).csv"})
    assert load(written(tmp_path, "old.json", keys)).travel.distance[0, 1] == 3000
    assert load(written(tmp_path, "new.json", keys | {"length_unit": "km"})).travel.distance[0, 1] == 3


def test_a_spare_vehicle_states_units_too():
    mission = planned(day(travel={"speed": 50}, van={"distance_cost": 1}))
    spare = {"at": 0, "kind": "vehicle", "vehicle": {"id": "hired", "max_distance": "10 mi"}}
    event = replan(mission, [spare], solver="greedy").decisions[0].event
    assert event.vehicle["max_distance"] == pytest.approx(10 * MILE)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (day(ON_A_PLANE, van={"max_distance": "9 km"}), "lengths have none. Give it a `length_unit`"),
        (day(ON_A_PLANE, {"speed": "9 mph"}), "travel.speed: the speed has a unit, but x and y have none"),
        (day(travel={"speed": "9 km"}), "'9 km' is not a speed"),
        (day(van={"max_distance": "9 h"}), "'9 h' is not a length"),
        (day(van={"max_duration": "9 m"}), "'9 m' is not a time"),
        (day(van={"distance_cost": "9 km"}), "'9 km' is not a price by length"),
        (day(van={"time_cost": "9 per km"}), "'9 per km' is not a price by time"),
        (day(travel={"typical": SQUARE}, van={"distance_cost": 1}, length_unit="km"), "has only times"),
        (day(length_unit="yards"), "length_unit"),
    ],
)
def test_units_that_cannot_meet_are_refused(keys, words):
    with pytest.raises(InputError) as refused:
        parse_instance(keys)
    assert words in str(refused.value)
    assert len(refused.value.faults) == 1


def test_a_mission_stored_before_there_were_units_knows_its_metres(by_road):
    stored = json.loads(planned(day(travel=by_road)).to_json())
    del stored["instance"]["length_unit"]
    assert Mission.model_validate_json(json.dumps(stored)).instance.lengths_in == "m"


HIRED = {"at": 0, "kind": "vehicle", "vehicle": {"id": "hired", "max_distance": "15 km"}}


def test_a_spares_limit_in_km_is_not_applied_to_minutes():
    keys = day(travel={"typical": SQUARE}, length_unit="km")
    with pytest.raises(InputError, match="has only times"):
        replan(planned(keys), [HIRED], solver="greedy")
    with pytest.raises(InputError, match="has only times"):
        parse_instance(keys | {"events": [HIRED]})


def test_lengths_are_fetched_for_a_spare_among_the_instances_own_events(by_road):
    instance = parse_instance(day(travel={"osrm": by_road["osrm"]}, length_unit="km", events=[HIRED]))
    assert instance.travel.distance.sum() == pytest.approx(12)
    assert plan(instance, solver="greedy").plan.cost == 20


def test_a_price_by_the_km_is_not_applied_to_a_matrix_of_costs():
    travel = {"typical": SQUARE, "distance": SQUARE, "cost": [[0, 7], [7, 0]]}
    assert planned(day(travel=travel, van={"distance_cost": 2}, length_unit="m")).plan.cost == 28
    with pytest.raises(InputError, match="a `cost` matrix prices"):
        parse_instance(day(travel=travel, van={"distance_cost": "2 per km"}, length_unit="m"))


@pytest.mark.parametrize(
    ("key", "value", "form"),
    [
        ("max_distance", "1,000 km", "2.5 km"),
        ("distance_cost", "0,45 per km", "2.5 per km"),
        ("distance_cost", "0.45 €/km", "2.5 per km"),
        ("max_duration", "1 h 30 min", "2.5 h"),
    ],
)
def test_a_unit_that_cannot_be_read_is_shown_its_form_and_not_told_to_go(key, value, form):
    """Without its unit, 1,000 km would be as many miles."""
    with pytest.raises(InputError, match=f"Write it like one of .*'{form}'"):
        parse_instance(day(van={key: value}, length_unit="mi"))
    assert getattr(parse_instance(day(van={key: "1e2"})).vehicles[0], key) == 100


@pytest.mark.parametrize(
    ("base", "unit", "bare", "stated", "words"),
    [
        (ON_EARTH, "mi", 30, "30 mph", "is read as 30 km/h"),
        (ON_A_PLANE, "km", 50, "50 km/h", "50 km per min, which is 3,000 km/h"),
    ],
)
def test_a_bare_speed_that_suggests_another_unit_is_spelt_out(base, unit, bare, stated, words):
    [note] = parse_instance(day(base, {"speed": bare}, length_unit=unit)).notes
    assert words in note
    assert not parse_instance(day(base, {"speed": stated}, length_unit=unit)).notes
