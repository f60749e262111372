"""What a real OSRM answers on the map `cases/outside/tiny.osm`.

The answers were recorded from OSRM 26.10.0, started with `--algorithm MLD --max-table-size 4` on a map
extracted with `car.lua` and `--small-component-size 5`. With MILKRUN_OSRM set to the address of such a
server, these tests ask it instead, and record its answers afresh.
"""

import json
import os

import pytest
import yaml

from milkrun_core.files.load import parse_instance
from milkrun_core.files.osrm import client
from milkrun_core.files.osrm.server import Server
from tests.files.samples import refusal, written

LIVE = os.environ.get("MILKRUN_OSRM")
URL = LIVE or "http://127.0.0.1:5000"


@pytest.fixture(autouse=True)
def answers(cases, monkeypatch):
    """The answers that the test has been given so far."""
    path, get, given = cases / "outside" / "osrm-answers.json", client._get, []
    recorded = json.loads(path.read_text())

    def replay(web, url, server):
        request = url.removeprefix(URL)
        if LIVE:
            status, body = get(web, url, server)
            recorded[request] = [status, json.loads(body)]
            lines = (f"{json.dumps(key)}: {json.dumps(recorded[key])}" for key in sorted(recorded))
            path.write_text("{\n" + ",\n".join(lines) + "\n}\n")
        status, answer = recorded[request]
        given.append(answer)
        return status, json.dumps(answer).encode()

    monkeypatch.setattr(client, "_get", replay)
    return given


@pytest.fixture
def case(cases):
    def keys(name, **server):
        data = yaml.safe_load((cases / "outside" / f"osrm-{name}.yaml").read_text())
        data["travel"]["osrm"] = {"url": URL} | server
        return data

    return keys


def test_a_negative_distance_between_facing_shops_is_mended(case, answers, tmp_path):
    live = parse_instance(case("neighbours"))
    assert answers[0]["distances"][1][2] == -0.3
    written(tmp_path, "table.json", answers[0])
    travel = {"typical": "table.json", "distance": "table.json"}
    for instance in (live, parse_instance(case("neighbours") | {"travel": travel}, tmp_path)):
        assert instance.travel.distance.tolist() == [[0, 470.2, 469.9], [470.2, 0, 0], [469.9, 0, 0]]
        assert "2 negative cells of distances" in instance.notes[-1]


def test_a_stop_off_the_map_is_refused_unless_the_limit_is_raised(case, answers, tmp_path):
    assert "'b': OSRM moved it by 5,876.8 km" in refusal(case("swapped"))
    assert "'b' by 5,87" in parse_instance(case("swapped", max_snap=1e7)).notes[1]
    saved = str(written(tmp_path, "table.json", answers[0]))
    assert "`max_snap`" in refusal(case("swapped") | {"travel": {"typical": saved}})
    assert parse_instance(case("swapped") | {"travel": {"typical": {"file": saved, "max_snap": 1e7}}}).notes


def test_two_farms_at_one_road_end_are_no_time_apart(case):
    instance = parse_instance(case("farms"))
    assert instance.travel.typical[1, 2] == 0
    assert "'west-farm' by 3" in instance.notes[1] and "'east-farm' by 3" in instance.notes[1]
    assert "'west-farm'" in refusal(case("farms", max_snap=100))


def test_a_far_snap_is_noted_although_the_last_block_has_a_near_one(case, answers):
    assert "'island' by 3,3" in parse_instance(case("island")).notes[1]
    assert answers[-1]["sources"][0]["distance"] < 1


def test_the_server_decides_the_profile(case):
    car, banana = (parse_instance(case("farms", url=URL + end)) for end in ("", "/table/v1/banana"))
    assert car.travel == banana.travel


def test_the_shape_of_each_leg_follows_the_streets():
    out, back = client.road_shapes(Server(url=URL), [(50, 10.005), (50.005, 10.01), (50, 10.005)])
    assert list(dict.fromkeys(out)) == [(50, 10.005), (50, 10.01), (50.005, 10.01)]
    assert list(dict.fromkeys(back)) == [(50.005, 10.01), (50, 10.01), (50, 10.005)]
