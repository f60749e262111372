"""The service answers as vroom-express does."""

import gzip
import json
import socket

import pytest

from milkrun_core.service import config
from milkrun_core.service.api.vroom import polyline
from tests.files.test_osrm import server, table  # noqa: F401

REQUEST = {
    "vehicles": [{"id": 1, "start": [10.0, 50.0], "end": [10.0, 50.0]}],
    "jobs": [{"id": 7, "location": [10.01, 50.0]}],
}


@pytest.mark.parametrize("name", ["example_1", "example_2", "docker_legacy_matrix"])
def test_vrooms_own_examples_get_its_fields(web, data, name):
    answer = web.post("/", content=(data / "vroom" / f"{name}.json").read_bytes()).json()
    asked = json.loads((data / "vroom" / f"{name}.json").read_text())
    steps = [*answer["unassigned"], *(step for route in answer["routes"] for step in route["steps"])]
    assert answer["code"] == 0
    assert sorted(step["id"] for step in steps if step["type"] == "job") == [
        job["id"] for job in asked["jobs"]
    ]
    assert {"cost", "routes", "unassigned", "service", "duration", "waiting_time"} <= set(answer["summary"])
    for route in answer["routes"]:
        assert (route["steps"][0]["type"], route["steps"][-1]["type"]) == ("start", "end")
    assert name == "example_1" or answer["summary"]["cost"] == 5461


@pytest.mark.parametrize(
    ("body", "status", "code"),
    [
        ("{", 400, 2),
        ("{}", 400, 2),
        (json.dumps(REQUEST | {"jobs": [{"id": 7}]}), 400, 2),
        (json.dumps(REQUEST | {"options": {"l": -1}}), 400, 2),
        (json.dumps(REQUEST | {"vehicles": [{}] * (config.VEHICLES + 1)}), 413, 4),
    ],
    ids=["syntax", "no vehicles", "no location", "negative limit", "too large"],
)
def test_refusals_carry_vrooms_codes(web, body, status, code):
    answer = web.post("/", content=body)
    assert (answer.status_code, answer.json()["code"], set(answer.json())) == (
        status,
        code,
        {"code", "error"},
    )


def test_a_router_that_does_not_answer_is_code_3(start):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        answer = start(osrm=f"http://127.0.0.1:{closed.getsockname()[1]}").post("/", json=REQUEST)
    assert (answer.status_code, answer.json()["code"]) == (500, 3)


def test_geometry_is_an_encoded_polyline(web):
    """The three points and their text are the example in Google's description of the format."""
    assert polyline([(38.5, -120.2), (40.7, -120.95), (43.252, -126.453)]) == "_p~iF~ps|U_ulLnnqC_mqNvxq`@"
    [route] = web.post("/", json=REQUEST | {"options": {"g": True}}).json()["routes"]
    assert route["geometry"] == polyline([(50, 10), (50, 10.01), (50, 10)])


@pytest.fixture
def case(cases):
    return lambda name: json.loads((cases / "vroom" / f"{name}.json").read_text())


def course(answer, number=0):
    return [(step["type"], step.get("id"), step["arrival"]) for step in answer["routes"][number]["steps"]]


def test_plan_mode_keeps_the_steps_and_lists_what_they_break(web, case):
    answer = web.post("/", json=case("plan-mode")).json()
    assert [step[1] for step in course(answer)] == [None, 3, 1, 2, None]
    assert (answer["summary"]["cost"], answer["summary"]["violations"]) == (870, [{"cause": "load"}])
    assert course(web.post("/", json=case("forced-time")).json())[:3] == [
        ("start", None, 7500),
        ("job", 2, 9000),
        ("job", 1, 9900),
    ]


@pytest.mark.parametrize(("name", "leaves"), [("waiting", 2780), ("since-1970", 1_700_000_900)])
def test_a_vehicle_leaves_as_late_as_its_earliest_end_allows(web, case, name, leaves):
    answer = web.post("/", json=case(name)).json()
    assert (course(answer)[0][2], answer["summary"]["waiting_time"]) == (leaves, 0)


def test_an_open_route_starts_and_ends_at_its_tasks(web, case):
    answer = web.post("/", json=case("open-routes")).json()
    assert course(answer) == [("start", None, 0), ("job", 1, 100), ("end", None, 160)]
    assert [step["location_index"] for step in answer["routes"][1]["steps"]] == [2, 2, 0]


@pytest.mark.parametrize(
    ("name", "cost", "steps"),
    [
        ("end-description", 210, "job"),
        ("break-with-two-windows", 1200, "job break"),
        ("setup-at-a-shared-place", 1200, "job job"),
        ("break-only-when-empty", 3000, "pickup delivery break"),
    ],
)
def test_all_is_served_that_vroom_serves(web, case, name, cost, steps):
    answer = web.post("/", json=case(name)).json()
    assert (answer["summary"]["cost"], answer["summary"]["violations"]) == (cost, [])
    assert [step[0] for step in course(answer)[1:-1]] == steps.split()


def test_breaks_are_taken_in_the_order_of_their_windows(web, case):
    answer = web.post("/", json=case("breaks")).json()
    assert (answer["summary"]["cost"], [s[1] for s in course(answer) if s[0] == "break"]) == (430, [1, 2])


def test_an_estimate_is_told_or_refused(start, case):
    assert (
        "estimates: 1.3 times the straight" in start().post("/", json=case("coordinates")).json()["notes"][0]
    )
    refused = start(roads_only=True).post("/", json=case("coordinates"))
    assert (refused.status_code, refused.json()["code"]) == (500, 3)


def test_each_profile_has_its_own_server(start, case, server):  # noqa: F811
    refused = start(osrm=server.url).post("/", json=case("bike")).json()
    assert refused["code"] == 2 and "'bike'" in refused["error"] and "--osrm-for" in refused["error"]
    server.requests.clear()
    slow = table(*[[[10.005, 50.01], [10.005, 50.0]]] * 2) | {"distances": [[0, 5], [5, 0]]}
    server.script = [(200, slow), (200, slow | {"durations": [[0, 99.6], [200.4, 0]]})]
    web = start(osrm=server.url, osrm_for=(("bike", f"{server.url}/table/v1/bike"),))
    assert [route["duration"] for route in web.post("/", json=case("bike")).json()["routes"]] == [120, 300]
    assert [path.split("/")[3] for path in server.requests] == ["driving", "bike"]


def test_distances_are_fetched_beside_a_matrix_of_times(start, case, server):  # noqa: F811
    """The mock's legs are 600, 1500, 1350 and 750 m long."""
    request = case("own-times") | {"options": None}
    request["vehicles"][0]["costs"] = {"per_km": 100}
    summary = start(osrm=server.url).post("/", json=request).json()["summary"]
    assert (summary["duration"], summary["distance"], summary["cost"]) == (670, 4200, 670 + 420)


def test_a_point_far_from_a_road_is_told_or_refused_with_the_option(start, server):  # noqa: F811
    far = table(*[[[10.01, 50.0], [10.0, 50.0]]] * 2) | {"distances": [[0, 5], [5, 0]]}
    far["sources"][0]["distance"] = 7800
    server.script = [(200, far)] * 2
    assert "by 7,800 m" in start(osrm=server.url).post("/", json=REQUEST).json()["notes"][-1]
    assert "--max-snap" in start(osrm=server.url, max_snap=5000).post("/", json=REQUEST).json()["error"]


TIMES = [[0, 10], [20, 0]]
VAN, JOB = {"id": 1, "start_index": 0, "end_index": 0, "capacity": [1]}, {"id": 1, "location_index": 1}


@pytest.mark.parametrize(
    "keys",
    [
        {"options": None},
        {"options": {"g": None, "l": 3600, "t": 4, "x": 5}},
        {"jobs": [JOB | {"location": [10, 50, 120], "servce": 5}]},
        {"jobs": [JOB | {"amount": [9], "delivery": [1]}]},
        {"jobs": [JOB | {"amount": [9], "pickup": [1]}]},
        {"matrix": [[0, 1], [1, 0]]},
        {"vehicles": [VAN | {"profile": ""}]},
        {"vehicles": [VAN | {"capacity": [0]}, VAN], "jobs": [JOB | {"delivery": [1]}]},
        {
            "vehicles": [VAN | {"costs": {"per_km": 9}}],
            "matrices": {"car": {"durations": TIMES, "costs": TIMES}},
        },
        {"vehicles": [VAN | {"profile": "driving-car"}], "matrices": None, "matrix": TIMES},
    ],
)
def test_what_vroom_takes_is_taken(web, keys):
    request = {"vehicles": [VAN], "jobs": [JOB], "matrices": {"car": {"durations": TIMES}}} | keys
    answer = web.post("/", json=request).json()
    assert (answer["summary"]["cost"], answer["routes"][0]["vehicle"]) == (30, 1)


def test_other_paths_packed_bodies_and_head_are_taken(start):
    web, body = start(vroom_paths=("/solve",)), json.dumps(REQUEST).encode()
    for path in ("/vroom/v0", "/optimization", "/solve/"):
        assert web.post(path, content=body).json()["code"] == 0
        assert web.post(path, content="{").json()["code"] == 2
    assert [web.head(path).status_code for path in ("/health", "/solve/health")] == [200, 200]
    bodies = (
        gzip.compress(body),
        gzip.compress(body)[:-9],
        gzip.compress(b" " * (config.INSTANCE_BYTES + 1), 1),
    )
    answers = [web.post("/", content=each, headers={"Content-Encoding": "gzip"}) for each in bodies]
    assert [answer.json()["code"] for answer in answers] == [0, 2, 4]
