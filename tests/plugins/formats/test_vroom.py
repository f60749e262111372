"""VROOM's JSON: what can be expressed is, and the rest is refused by name."""

import json

import pytest
from hypothesis import given, settings

from milkrun_core.files.load import load
from tests.files.samples import damaged_bytes, damaged_values, instance_or_refusal, refusal, written

TIMES = [[0, 10, 20, 30], [11, 0, 40, 50], [21, 41, 0, 60], [31, 51, 61, 0]]
NOON = 1_700_049_600
"""2023-11-15 12:00 UTC."""


def problem(vehicle=(), job=(), **keys):
    first = {"id": 1, "start_index": 0, "end_index": 3} | dict(vehicle)
    jobs = [{"id": 7, "location_index": 1} | dict(job), {"id": 8, "location_index": 2}]
    return {"vehicles": [first], "jobs": jobs, "matrices": {"car": {"durations": TIMES}}} | keys


BY_COORDINATES = {
    "vehicles": [
        {
            "id": 1,
            "start": [2.3, 48.8],
            "end": [2.4, 48.9],
            "capacity": [4],
            "time_window": [NOON, NOON + 7200],
        }
    ],
    "jobs": [{"id": 7, "location": [2.1, 48.7], "pickup": [1], "time_windows": [[NOON - 60, NOON + 900]]}],
}


@pytest.fixture
def read(tmp_path):
    return lambda data, **options: load(written(tmp_path, "input.json", data), **options)


def test_indices_become_places_and_the_end_an_end_place(read):
    instance = read(problem({"costs": {"fixed": 9}}, {"service": 5, "description": "Shop"}), spread=(1, 1.5))
    assert [instance.place_of(site) for site in (instance.depot, *instance.customers)] == ["0", "1", "2"]
    assert (instance.end(), instance.travel.spread, instance.window_rule) == ("3", (1, 1.5), "start")
    assert (instance.travel.typical.tolist(), instance.vehicles[0].fixed_cost) == (TIMES, 9)
    assert instance.period >= 1.5 * (20 + 41 + 50) + 5


def test_coordinates_are_longitude_first_and_timestamps_become_clock_times(read):
    instance = read(BY_COORDINATES)
    assert (instance.depot.point, instance.end()) == ((48.8, 2.3), (48.9, 2.4))
    assert (instance.cycle_start, instance.period) == ("12:00:00", 7200)
    assert (instance.customers[0].windows, instance.customers[0].demand) == (((0, 900),), (1,))
    assert "50 km/h" in instance.notes[0]


def test_an_open_route_ends_at_no_cost(read):
    instance = read(problem({"end_index": None}))
    assert not instance.travel.typical[:, instance.place_names().index(instance.end())].any()


def test_speed_rates_task_limits_and_priorities_are_expressed(read):
    vehicle = {"speed_factor": 2, "costs": {"per_hour": 7200, "per_km": 100}, "capacity": [9], "max_tasks": 1}
    matrices = {"car": {"durations": TIMES, "distances": TIMES}}
    instance = read(problem(vehicle, {"delivery": [3], "priority": 1}, matrices=matrices))
    assert (instance.travel.typical[0, 1], instance.travel.distance[0, 1]) == (5, 11)
    assert instance.vehicles[0].capacity == (9, 1)
    assert [(each.demand, each.priority) for each in instance.customers] == [((3, 1), 3), ((0, 1), 1)]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (
            problem({"breaks": [{"id": 1}]}, {"skills": [1]}, shipments=[{}]),
            ["shipments", "skills", "breaks"],
        ),
        (problem(vehicles=[{"id": 1, "start_index": 0}, {"id": 2, "start_index": 1}]), ["several depots"]),
        (problem(job={"pickup": [1], "delivery": [1]}), ["mix of pickup and delivery"]),
        (problem(job={"setup": 60}), ["setup"]),
        (problem({"max_travel_time": 0}), ["max_travel_time"]),
        (problem(job={"servce": 60, "priority": -1}), ["jobs[0].servce", "jobs[0].priority: -1"]),
        (problem(job={"location_index": 4}), ["jobs[0].location_index: 4 is not a row"]),
        (problem(job={"id": 8.0}), ["'8' is repeated"]),
        (problem(job={"time_windows": [[9, 1]]}), ["[9, 1] closes before it opens"]),
        (problem({"profile": "bike"}), ["'bike'"]),
        (problem(matrices={"car": {"durations": [*TIMES[:3], [1]]}}), ["not 4 by 4"]),
    ],
)
def test_what_cannot_be_expressed_is_refused_by_name(tmp_path, data, words):
    message = refusal(written(tmp_path, "input.json", data))
    assert all(word in message for word in words), message


@settings(max_examples=200)
@given(damaged_values(BY_COORDINATES) | damaged_values(problem()) | damaged_bytes(json.dumps(problem())))
def test_a_damaged_file_ends_in_an_instance_or_a_refusal(tmp_path, content):
    instance_or_refusal(written(tmp_path, "input.json", content))


@pytest.mark.parametrize("name", ["example_2.json", "docker_legacy_matrix.json"])
def test_vrooms_own_example_costs_what_it_publishes(data, name):
    from milkrun_core import plan

    assert plan(load(data / "vroom" / name), solver="cpsat").plan.cost == 5461
