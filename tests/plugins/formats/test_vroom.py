"""VROOM's JSON input as an instance, and a plan as VROOM's answer."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

from milkrun_core import load, plan
from milkrun_core.files.foreign import Foreign
from milkrun_core.plugin import Source
from milkrun_plugins.formats.vroom import Vroom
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
    assert (instance.customers[0].windows, instance.customers[0].pickup) == (((0, 900),), (1,))
    assert "50 km/h" in instance.notes[0]


def test_each_start_is_a_depot_and_a_missing_end_is_an_open_route(read):
    ends = [{"start_index": 0}, {"start_index": 3, "end_index": 0}, {"end_index": 2}]
    instance = read(problem(vehicles=[{"id": n} | each for n, each in enumerate(ends)]))
    assert [(each.start, each.end, each.open) for each in instance.vehicles] == [
        (None, None, True),
        ("depot-2", "depot", False),
        ("depot-3", "end", False),
    ]
    assert [each.place for each in (*instance.depots, *instance.points)] == ["3", "anywhere", "2"]
    assert not instance.travel.typical[-1].any()


def test_speed_rates_limits_and_priorities_are_expressed(read):
    vehicle = {"speed_factor": 1.3, "costs": {"per_hour": 7200, "per_km": 100}, "max_tasks": 1}
    vehicle |= {"max_travel_time": 50, "max_distance": 60}
    instance = read(
        problem(vehicle, {"priority": 1}, matrices={"car": {"durations": TIMES, "distances": TIMES}})
    )
    travel, van = instance.travel, instance.vehicles[0]
    assert (travel.typical[0, 1], travel.distance[0, 1], travel.cost[0, 1]) == pytest.approx((7.7, 10, 16.4))
    assert (van.max_stops, van.max_driving, van.max_distance) == (1, 50, 60)
    assert [each.priority for each in instance.customers] == [3, 1]


def test_with_coordinates_the_rates_are_a_price_for_each_km(read):
    (first,) = BY_COORDINATES["vehicles"]
    fast = first | {"id": 2, "speed_factor": 2, "costs": {"per_km": 4}, "max_distance": 9000}
    instance = read(BY_COORDINATES | {"vehicles": [first, fast]})
    assert [(each.distance_cost, each.max_distance) for each in instance.vehicles] == [(72, None), (40, 9)]
    assert instance.profiles[instance.vehicles[1].profile].speed == 100


def test_shipments_skills_breaks_and_steps_keep_their_meaning(read):
    ends = {"pickup": {"id": 7, "location_index": 2}, "delivery": {"id": 7, "location_index": 1, "setup": 4}}
    steps = [{"type": kind, "id": 7} for kind in ("pickup", "break", "job", "delivery")]
    rest = {"id": 1, "service": 30, "time_windows": [[100, 200]]}
    vehicle = {"skills": [5], "breaks": [rest], "steps": steps, "time_window": [0, 220]}
    instance = read(problem(vehicle, shipments=[ends | {"amount": [3], "skills": [5]}]))
    van, shipment = instance.vehicles[0], instance.customers[-1]
    assert (shipment.id, shipment.pickup, shipment.skills, van.skills) == ("shipment-7", (3,), ("5",), ("5",))
    assert (van.breaks[0].window, van.breaks[0].duration) == ((100, 190), 30)
    assert instance.routes == {"1": ("shipment-7", "7", "shipment-7")}


def test_a_setup_is_not_repeated_at_one_place(tmp_path):
    jobs = [{"id": n, "location_index": 1, "setup": 100, "service": 5} for n in (1, 2)]
    path = written(tmp_path, "input.json", problem({"time_window": [0, 170]}, jobs=jobs))
    answer = json.loads(Foreign.of_file(path).answer(plan(load(path), solver="greedy")))
    steps = [(step["arrival"], step["setup"], step["duration"]) for step in answer["routes"][0]["steps"]]
    assert steps == [(0, 0, 0), (10, 100, 10), (115, 0, 10), (170, 0, 60)]
    assert answer["summary"]["cost"] == 60


def test_a_job_whose_window_closed_before_the_shift_is_unserved(cases, read):
    data = json.loads((cases / "outside" / "vroom-closed-window.json").read_text())
    assert "closes at 19:26" in plan(read(data), solver="greedy").plan.unserved[0].reason
    data["jobs"][0]["time_windows"] = [[0, 3600]]
    assert plan(read(data), solver="greedy").plan.unserved
    assert "closes at 3600, before any shift" in str(read(data).notes)


def test_keys_that_change_nothing_are_read_or_named(cases, read):
    instance = load(cases / "outside" / "vroom-harmless-keys.json")
    assert plan(instance, solver="greedy").plan.cost == 200
    assert "ignored: 'meta', 'order_ref'." in instance.notes[0] and instance.customers[0].x == 450
    assert "ignored: 'depot'" in read(problem(job={"depot": "north"})).notes[0]


def test_the_diagonal_lies_between_two_jobs_at_one_row(cases):
    found = plan(load(cases / "outside" / "vroom-diagonal.json"), solver="greedy").plan
    assert (found.cost, len(found.unserved)) == (200, 1)


def test_a_single_time_window_is_pointed_to_the_list(cases):
    message = refusal(cases / "outside" / "vroom-time-window.json")
    assert "line 4, jobs[id=1]" in message
    assert "Write 'time_windows', which is a list of windows, such as [[3600, 7200]]" in message


def test_bad_values_are_worded_as_for_an_instance(cases):
    assert [
        line.split(": ", 1)[1] for line in refusal(cases / "outside" / "vroom-bad-values.json").split("\n")
    ] == [
        "line 2, vehicles: [] has too few entries. Give at least 1",
        "line 4, jobs[id=1].service: -300 is negative. Give 0 or more",
        "line 5, jobs[id=2].delivery: 2 is not a list. Write it as [first, second, ...]",
        "line 6, jobs[id=3].priority: 'high' is not a whole number. Write it in digits alone",
    ]


def test_a_request_with_coordinates_takes_its_roads_from_the_server_once():
    asked = []

    def roads(points):
        asked.append(points)
        return np.array(TIMES)[:3, :3], 10 * np.array(TIMES)[:3, :3]

    request = Foreign(Vroom(), Source(path=Path("request"), text=json.dumps(BY_COORDINATES), roads=roads))
    (route,) = json.loads(request.answer(plan(request.instance(), solver="greedy")))["routes"]
    assert (route["duration"], route["distance"], route["steps"][1]["arrival"]) == (31, 310, NOON + 11)
    assert asked == [((48.7, 2.1), (48.8, 2.3), (48.9, 2.4))]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (problem({"capacity": [5], "breaks": [{"id": 1, "max_load": [2, 2]}]}), ["breaks[id=1].max_load"]),
        (problem({"time_window": [0, 9], "breaks": [{"id": 1, "service": 10}]}), ["fits in none"]),
        (problem({"max_distance": 9}), ["need a matrix of distances"]),
        (
            problem({"steps": [{"type": "job", "id": 9}]}),
            ["vehicles[id=1].steps: there is no job with the id 9"],
        ),
        (problem({"start_index": None, "end_index": None}), ["no start and no end"]),
        (problem({"capacity": [5]}, {"pickup": [1, 1]}), ["jobs[id=7]: an amount has a length of 2"]),
        (problem(job={"servce": 60, "priority": -1}), ["Write 'service'", "jobs[id=7].priority: -1"]),
        (problem(job={"location_index": 4}), ["jobs[id=7].location_index: 4 is not a row"]),
        (problem(job={"id": 8.0}), ["'8' is repeated"]),
        (problem(job={"time_windows": [[9, 1]]}), ["[9, 1] closes before it opens"]),
        (problem({"profile": "bike"}), ["'bike'"]),
        (problem(matrices={"car": {"durations": [*TIMES[:3], [1]]}}), ["not 4 by 4"]),
    ],
)
def test_what_cannot_be_expressed_is_refused_by_name(tmp_path, data, words):
    message = refusal(written(tmp_path, "input.json", data))
    assert all(word in message for word in words), message


@settings(max_examples=80)
@given(damaged_values(BY_COORDINATES) | damaged_values(problem()) | damaged_bytes(json.dumps(problem())))
def test_a_damaged_file_ends_in_an_instance_or_a_refusal(tmp_path, content):
    instance_or_refusal(written(tmp_path, "input.json", content))


@pytest.mark.parametrize("name", ["example_2.json", "docker_legacy_matrix.json"])
def test_vrooms_own_example_costs_what_it_publishes(data, name):
    assert plan(load(data / "vroom" / name), solver="cpsat").plan.cost == 5461


def test_a_word_that_only_contains_a_key_is_no_misspelling(cases):
    assert "'endDescription', 'locationId'" in load(cases / "vroom" / "end-description.json").notes[0]


@pytest.mark.parametrize("seed", range(12))
def test_vroom_and_milkrun_accept_each_others_routes_and_give_them_the_same_fields(tmp_path, seed):
    pytest.importorskip("vroom")
    from benchmarks.vroom_inputs import Generator, Trial, differences, in_plan_mode, same_routes

    generator = Generator(seed, tasks=8)
    data = generator.input()
    trial = Trial(data, tmp_path, solver="greedy", iterations=1)
    assert trial.we_accept(), trial.our_verdict
    assert trial.they_accept(), trial.their_verdict
    pairs = same_routes(trial.retimed, trial.theirs) + same_routes(trial.ours, trial.theirs)
    assert pairs and [fault for pair in pairs for fault in differences(*pair)] == []
    assert differences(*in_plan_mode(generator.with_steps(data), tmp_path)) == []
