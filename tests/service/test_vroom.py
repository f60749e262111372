"""The service answers as vroom-express does."""

import json
import socket

import pytest

from milkrun_core.service import config
from milkrun_core.service.api.vroom import polyline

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
        (json.dumps(REQUEST | {"options": {"l": config.SECONDS + 1}}), 400, 2),
        (json.dumps(REQUEST | {"vehicles": [{}] * (config.VEHICLES + 1)}), 413, 4),
    ],
    ids=["syntax", "no vehicles", "no location", "too long", "too large"],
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
