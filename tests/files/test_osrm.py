"""Road times from a mock OSRM server on loopback, and from saved answers."""

import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
from hypothesis import given, settings

from milkrun_core.files.load import load, parse_instance
from milkrun_core.files.osrm import client
from tests.files.samples import damaged_values, instance_or_refusal, refusal, written


def seconds(a, b):
    """Between two [lon, lat]. Going east is slower, so a transposed or swapped table shows."""
    return round(6000 * abs(a[1] - b[1]) + (b[0] - a[0]) * (9000 if b[0] > a[0] else -3000), 1)


def table(sources, destinations):
    durations = [[seconds(a, b) for b in destinations] for a in sources]
    ends = {"sources": sources, "destinations": destinations}
    return {"code": "Ok", "durations": durations} | {
        key: [{"location": list(point), "distance": 1} for point in points] for key, points in ends.items()
    }


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        server.requests.append(self.path)
        query = {key: values[0] for key, values in parse_qs(address.query).items()}
        points = [list(map(float, pair.split(","))) for pair in address.path.split("/")[-1].split(";")]
        ends = [
            [points[int(n)] for n in query[key].split(";")] if key in query else points
            for key in ("sources", "destinations")
        ]
        status, answer = 200, table(*ends)
        if "distance" in query.get("annotations", ""):
            answer["distances"] = [[10 * cell for cell in row] for row in answer["durations"]]
        if len(ends[0]) * len(ends[1]) > server.most**2:
            status, answer = 400, {"code": "TooBig"}
        status, answer = server.script.pop(0) if server.script else (status, answer)
        if status is None:
            server.closing.wait()
            return
        body = json.dumps(answer).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(client, "PAUSES", (0, 0))
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as mock:
        mock.requests, mock.script, mock.most, mock.closing = [], [], 100, threading.Event()
        mock.url = f"http://127.0.0.1:{mock.server_port}"
        threading.Thread(target=mock.serve_forever, args=(0.01,)).start()
        yield mock
        mock.closing.set()
        mock.shutdown()


def spots(count):
    return [[round(13 + n / 100, 2), round(52 + n % 7 / 100, 2)] for n in range(count)]


def day(travel, count=3, **keys):
    depot, *customers = [{"id": f"P{n}", "lon": lon, "lat": lat} for n, (lon, lat) in enumerate(spots(count))]
    return {
        "period": 9000,
        "depot": depot,
        "vehicles": [{"id": "v"}],
        "customers": customers,
        "travel": travel,
    } | keys


def answer(**keys):
    return table(spots(3), spots(3)) | keys


@pytest.mark.parametrize(
    ("count", "most", "requests"), [(1, 100, 0), (3, 100, 1), (101, 100, 4), (20, 6, 18)]
)
def test_a_table_is_asked_for_in_blocks_that_the_server_takes(server, count, most, requests):
    server.most = most
    instance = parse_instance(day({"osrm": server.url}, count, time_unit="min"))
    assert np.allclose(instance.travel.typical * 60, table(spots(count), spots(count))["durations"])
    assert len(server.requests) == requests
    assert all(
        path.startswith("/table/v1/driving/13.") or path.startswith("/table/v1/driving/14.")
        for path in server.requests
    )


def test_the_instance_keeps_the_matrices_and_not_the_key(server):
    instance = parse_instance(day({"osrm": f"{server.url}/table/v1/bike?key=abc", "distance": "osrm"}))
    assert (
        server.requests[0].startswith("/table/v1/bike/13.000000,52.000000;")
        and "key=abc" in server.requests[0]
    )
    assert instance.travel.distance[0, 1] == 1500
    text = instance.model_dump_json(exclude_none=True)
    assert parse_instance(json.loads(text)) == instance
    assert len(server.requests) == 1 and "abc" not in text


def test_events_and_spare_points_get_rows(server):
    events = [
        {"at": 1, "kind": "relocate", "customer": "P1", "lat": 52.1, "lon": 13},
        {"at": 2, "kind": "order", "customer": {"id": "new", "lat": 52.2, "lon": 13}},
        {"at": 3, "kind": "relocate", "customer": "P1", "place": "yard"},
    ]
    instance = parse_instance(
        day({"osrm": server.url}, events=events, points=[{"id": "yard", "lat": 52, "lon": 13}])
    )
    places = [instance.events[0].place, instance.events[1].customer["place"], "yard"]
    assert [instance.travel.typical[0, instance.place_names().index(p)] for p in places] == [600, 1200, 0]


def test_depots_shipments_and_profiles_get_their_roads(server):
    data = day({"osrm": server.url}, depots=[{"id": "north", "lat": 52.1, "lon": 13}])
    data["customers"][0] |= {"pickup": 1, "to": {"lat": 52.2, "lon": 13}}
    data["events"] = [{"at": 1, "kind": "order", "customer": data["customers"][0] | {"id": "new"}}]
    data["profiles"] = {"bike": {"osrm": f"{server.url}/table/v1/bike", "distance": "osrm"}}
    instance = parse_instance(data)
    places = ["north", instance.customers[0].to.place, instance.events[0].customer["to"]["place"]]
    rows = [instance.place_names().index(place) for place in places]
    assert instance.travel.typical[0, rows].tolist() == [600, 1200, 1200]
    assert instance.profiles["bike"].distance[0, rows].tolist() == [6000, 12000, 12000]
    assert "place" not in data["customers"][0]["to"]


def test_passing_trouble_is_retried(server):
    server.script = [(503, {}), (429, {})]
    assert parse_instance(day({"osrm": server.url})).travel.typical[0, 1] == 150


@pytest.mark.parametrize(
    ("script", "message", "requests"),
    [
        ([(503, {})] * 5, "3 tries: HTTP status 503", 3),
        ([(None, {})] * 5, "timed out", 3),
        ([(400, {"code": "NoSegment", "message": "No road near 1"})], "'NoSegment' ('No road near 1')", 1),
        ([(400, {"code": "TooBig"})] * 5, "--max-table-size", 1),
        ([(404, "<html>")], "HTTP status 404", 1),
        ([(302, "")], "redirects", 1),
        ([(200, answer(durations=[[0]]))], "of the size (1, 1)", 1),
        (
            [(200, answer(durations=[[0, 1, 0], [1, 0, 1], [1, 1, 0]]))],
            "from 'P0' to 'P2': the cell is zero",
            1,
        ),
    ],
)
def test_a_bad_answer_is_refused_after_bounded_tries(server, script, message, requests):
    server.script = script
    assert message in refusal(
        day({"osrm": {"url": server.url, "timeout": 0.3 if script[0][0] is None else 30}})
    )
    assert len(server.requests) <= requests


def test_a_server_that_is_not_listening_is_reported(monkeypatch):
    monkeypatch.setattr(client, "PAUSES", (0, 0))
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        assert "server is running" in refusal(day({"osrm": f"http://127.0.0.1:{held.getsockname()[1]}"}))


def test_nothing_is_asked_for_a_faulty_instance(server):
    for data, message in [
        (day({"osrm": server.url}, alpha=2), "alpha"),
        (day({"osrm": server.url}, depot={"id": "D", "x": 1, "y": 2}), "Give lat and lon"),
        (day({"osrm": server.url, "typical": [[0]]}), "cannot be combined"),
        (day({"osrm": server.url.removeprefix("http://")}), "not a server's address"),
        (day({"osrm": None}), "travel.osrm"),
    ]:
        assert message in refusal(data)
    assert not server.requests


def test_snapping_estimates_and_gaps_are_warned_of(tmp_path):
    saved = answer(fallback_speed_cells=[[0, 1]], durations=[[0, 60, None], [1, 0, 1], [1, 1, 0]])
    saved["sources"][1]["location"][1] += 0.01
    written(tmp_path, "table.json", saved | {"destinations": saved["sources"]})
    instance = parse_instance(day({"typical": "table.json"}, time_unit="min"), tmp_path)
    assert instance.travel.typical[0, 1] == 1 and np.isnan(instance.travel.typical[0, 2])
    snapped, estimated, gaps = instance.notes
    assert "'P1' by 1,112 m" in snapped and "estimated" in estimated and "no connection" in gaps


@pytest.mark.parametrize(
    ("saved", "message"),
    [
        ({"durations": [[0, -1, 1], [1, 0, 1], [1, 1, 0]]}, "-1 is negative"),
        (table(spots(3), spots(3)[::-1]), "not the same as its sources"),
        (table(spots(2), spots(2)), "has 2 rows"),
        ({"code": "NoTable"}, "NoTable"),
    ],
)
def test_a_saved_answer_that_does_not_fit_is_refused(tmp_path, saved, message):
    written(tmp_path, "table.json", saved)
    assert message in refusal(written(tmp_path, "day.json", day({"typical": "table.json"})))


def test_a_negative_cell_is_estimated_from_the_other_matrix_or_the_straight_line(tmp_path):
    saved = answer(durations=[[0, 60, 120], [60, 0, 60], [120, 60, 0]])
    written(tmp_path, "both.json", saved | {"distances": [[0, 600, -7], [600, 0, 600], [1200, 600, 0]]})
    written(tmp_path, "times.json", saved | {"durations": [[0, 60, -7], [60, 0, 60], [120, 60, 0]]})
    travel = parse_instance(day({"typical": "times.json", "distance": "both.json"}), tmp_path).travel
    assert (travel.typical[0, 2], travel.distance[0, 2]) == pytest.approx((120, 1200), rel=1e-3)


@settings(max_examples=60)
@given(damaged_values(answer(fallback_speed_cells=[])))
def test_a_damaged_answer_ends_in_an_instance_or_a_refusal(tmp_path, saved):
    written(tmp_path, "table.json", saved)
    instance_or_refusal(written(tmp_path, "day.json", day({"typical": "table.json"})))


def test_recorded_answers_are_matrix_files(data, tmp_path):
    keys = day({}, depot={"id": "D"}, customers=[{"id": "A"}, {"id": "B"}])
    nyc, berlin = (str(data / "osrm" / f"table_{name}.json") for name in ("nyc_3x3", "berlin_3x3_distances"))
    assert load(written(tmp_path, "a.json", keys | {"travel": {"typical": nyc}})).travel.typical[1, 0] == 39.5
    both = load(written(tmp_path, "a.json", keys | {"travel": {"typical": berlin, "distance": berlin}}))
    assert (both.travel.typical[0, 1], both.travel.distance[0, 1], both.notes) == (251.5, 1887.4, ())
    assert "has no distances" in refusal(keys | {"travel": {"typical": nyc, "distance": nyc}})
