"""The board on a real OSRM's answers, as `tests/files/test_osrm_recorded.py` recorded them."""

import json

import pytest

from milkrun_core.files.osrm import client
from milkrun_core.service.launch import open_file

OSRM = "http://127.0.0.1:5000"


@pytest.fixture(autouse=True)
def _recorded(cases, monkeypatch):
    answers = json.loads((cases / "outside" / "osrm-answers.json").read_text())

    def replay(_web, url, _server):
        status, answer = answers[url.removeprefix(OSRM)]
        return status, json.dumps(answer).encode()

    monkeypatch.setattr(client, "_get", replay)


def test_the_map_gets_roads_only_from_the_server_that_was_named(start):
    way = {"points": [(50, 10.005), (50.005, 10.01), (50, 10.005)]}
    assert start().post("/board/roads", json=way).status_code == 404
    out, _ = start(osrm=OSRM).post("/board/roads", json=way).json()
    assert list(dict.fromkeys(map(tuple, out))) == [(50, 10.005), (50, 10.01), (50.005, 10.01)]


@pytest.mark.parametrize(
    ("vehicle", "units"),
    [("{id: van}", ("length", 0.001)), ("{id: van, distance_cost: 1}", ("money", 0.001))],
)
def test_metres_by_road_are_known_as_such(web, cases, tmp_path, vehicle, units):
    text = (cases / "outside" / "osrm-neighbours.yaml").read_text()
    (path := tmp_path / "day.yaml").write_text(text.replace("{id: van}", vehicle))
    day = web.get(f"/board/missions/{open_file(web.app.state.service, path, held=True)}").json()
    assert (day["cost_in"], day["km_in_length"]) == units
    assert day["routes"][0]["length"] == pytest.approx(940.1)
