"""What the service refuses: strangers, other sites, files, addresses, and too much work."""

import json
import mimetypes
import socket

import pytest
from click.testing import CliRunner

from milkrun_core import InputError
from milkrun_core.cli.main import cli
from milkrun_core.service import config, launch
from milkrun_core.service.store import Store

TOKEN = "a-long-secret"


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.1", "dispatch.example"])
def test_any_other_address_needs_a_token_before_anything_listens(host, monkeypatch):
    monkeypatch.delenv("MILKRUN_TOKEN", raising=False)
    monkeypatch.setattr(launch, "listen", lambda *_: pytest.fail("it tried to listen"))
    result = CliRunner().invoke(cli, ["serve", "--host", host])
    assert result.exit_code == 2
    assert "a token is needed" in result.output
    with pytest.raises(InputError, match="at least 8"):
        launch.check_address(host, "")
    launch.check_address(host, TOKEN)


def test_a_port_or_a_folder_in_use_is_named(web, tmp_path):
    with launch.listen("127.0.0.1", 0) as taken, pytest.raises(InputError, match="cannot listen"):
        launch.listen("127.0.0.1", taken.getsockname()[1])
    with pytest.raises(InputError, match="another service is using it"):
        Store(tmp_path / "data")


def test_with_a_token_everything_but_health_needs_it(start, mission):
    web = start(token=TOKEN)
    for path in (
        "/",
        mission,
        "/board/missions",
        f"/board{mission}/sheets",
        "/openapi.json",
        "/?token=wrong",
    ):
        assert web.get(path).status_code == 401
        assert web.get(path, headers={"Authorization": "Bearer wröng".encode()}).status_code == 401
        assert web.get(path, headers={"Authorization": f"Bearer {TOKEN}"}).status_code == 200
    assert web.get("/health").status_code == 200
    assert web.get(f"/?token={TOKEN}").url.query == b""
    assert web.get(mission).status_code == 200
    assert TOKEN not in str(dict(web.cookies))


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://localhost:3000"}, 409),
        ({"Host": "[::1]:3000"}, 409),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "http://localhost:3001"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"}, 403),
        ({"Host": "other.example", "Origin": "http://other.example"}, 403),
        ({"Host": "localhost.other.example"}, 403),
    ],
)
def test_only_the_services_own_pages_can_drive_it(web, mission, headers, status):
    assert web.post(f"{mission}/undo", headers=headers).status_code == status


def test_a_link_from_elsewhere_opens_the_board_but_no_frame_can_hold_it(web):
    page = web.get("/", headers={"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"})
    assert page.status_code == 200
    assert "frame-ancestors 'none'" in page.headers["Content-Security-Policy"]


def test_an_instance_reads_no_file_and_calls_no_address(web, instance, tmp_path):
    del instance["routes"]
    (sheet := tmp_path / "private.csv").write_text("id,x,y\nhidden,1,2\n")
    (rows := tmp_path / "rows.json").write_text(json.dumps([[0] * 5] * 5))
    (events := tmp_path / "events.json").write_text("[]")
    with socket.create_server(("127.0.0.1", 0)) as trap:
        osrm = {"osrm": {"url": f"http://127.0.0.1:{trap.getsockname()[1]}", "timeout": 0.1}}
        on_earth = {"depot": {"id": "d", "lat": 1, "lon": 1}, "customers": [{"id": "a", "lat": 1, "lon": 2}]}
        for keys in (
            {"customers": str(sheet)},
            {"customers": {"file": str(sheet)}},
            {"events": str(events)},
            {"travel": {"typical": str(rows)}},
            {"profiles": {"bike": {"typical": str(rows)}}},
            {"travel": osrm, **on_earth},
            {"profiles": {"bike": osrm}, **on_earth},
        ):
            for path in ("/missions", "/board/drafts?name=day.json"):
                assert web.post(path, json=instance | keys).status_code == 422, keys
        for answers in (
            {"customers.file": str(sheet)},
            {"vehicles": str(sheet)},
            {"travel.osrm": osrm["osrm"]},
        ):
            query = {"name": "orders.csv", "answers": json.dumps(answers)}
            refusal = web.post("/board/drafts", params=query, content="id,lat,lon\na,1,2\n")
            assert "cannot be set from the board" in refusal.json()["error"]
        trap.setblocking(False)
        with pytest.raises(BlockingIOError):
            trap.accept()


def test_too_much_work_is_refused_before_any_is_done(web, mission, instance):
    many = [{"id": number, "x": 1, "y": 1} for number in range(config.STOPS + 1)]
    delays = [{"at": 1, "kind": "delay", "vehicle": "van-1", "by": 1}] * (config.SECONDS + 1)
    fleet = [{"id": "van", "count": config.VEHICLES + 1}]
    for keys in ({"customers": many}, {"points": many}, {"vehicles": fleet}, {"events": delays}):
        assert web.post("/missions", json=instance | keys | {"routes": None}).status_code == 413
    spares = {"kind": "vehicle", "vehicle": {"id": "spare", "count": config.VEHICLES - 1}}
    assert web.post(f"{mission}/events", json=spares).status_code == 413
    assert web.post(f"/missions?time_limit={config.SECONDS + 1}", json=instance).status_code == 422
    announced = {"Content-Length": str(config.INSTANCE_BYTES + 1)}
    assert web.post("/missions", content=b"{}", headers=announced).status_code == 413
    unannounced = iter([b" " * config.EVENT_BYTES, b"{}"])
    assert web.post(f"{mission}/events", content=unannounced).status_code == 413


def test_a_drivers_link_opens_that_route_alone(start, web, mission):
    link = web.get(f"/board{mission}/sheets").json()["links"]["van-1"]
    web = start(token=TOKEN)
    assert web.get(link).status_code == 200
    route = web.get(f"{link}/route").text
    assert "far east" in route
    assert not any(secret in link + route for secret in ("west", "van-2", mission.split("/")[-1]))
    assert web.get(f"{link}x/route").status_code == 404
    assert web.get(mission, params={"token": link.split("/")[-1]}).status_code == 401
    assert web.post(f"{link}/taps", json={"id": "1", "kind": "done", "stop": "far west"}).status_code == 422
    assert web.post(f"{link}/taps", json={"id": "2", "kind": "late", "vehicle": "van-2"}).status_code == 204
    [decision] = web.get(mission, params={"token": TOKEN}).json()["decisions"]
    assert (decision["event"]["vehicle"], decision["event"]["by"]) == ("van-1", 10)


@pytest.mark.parametrize("token", ["ab+cd/ef==12", "ab&cd=ef;12", "100%41+sure"])
def test_a_token_works_bare_or_encoded_or_pasted(start, token):
    web = start(token=token)
    assert web.get("/board/missions", headers={"Authorization": token}).status_code == 200
    assert web.get("/board/missions", params={"token": token}).status_code == 200
    assert web.get(f"/?token={token[:-1]}").status_code == 401
    assert web.get(f"/?token={token}").status_code == 200


@pytest.mark.parametrize("count", ["9000", 9000.0, 10**400])
def test_spares_count_however_they_are_given(web, mission, instance, count):
    spares = {"at": 1, "kind": "vehicle", "vehicle": {"id": "spare", "count": count}}
    assert web.post(f"{mission}/events", json=spares).status_code in (413, 422)
    assert web.post("/missions", json=instance | {"events": [spares]}).status_code in (413, 422)


def test_a_period_too_short_to_count_is_refused(web, instance):
    assert web.post("/missions", json=instance | {"period": 5e-324, "routes": None}).status_code == 422


VROOM = {
    "vehicles": [{"id": 1, "start_index": 0}],
    "jobs": [{"id": 1, "location_index": 1}],
    "matrices": {"car": {"durations": [[0, 5], [5, 0]]}},
}


@pytest.mark.parametrize(("token", "refused"), [(None, 403), (TOKEN, 401)])
def test_a_vroom_host_opens_vrooms_route_and_no_mission(start, mission, token, refused):
    web, named = start(token=token, vroom_hosts=("vroom",)), {"Host": "vroom:3000"}
    assert web.post("/", json=VROOM, headers=named).json()["code"] == 0
    assert web.get("/health", headers=named).status_code == 200
    assert web.post("/", json=VROOM, headers={"Host": "other:3000"}).status_code == refused
    for path in ("/", mission, "/board/missions"):
        assert web.get(path, headers=named).status_code == refused


def test_a_vroom_origin_may_call_vrooms_route_and_no_other(start, mission):
    site = "https://maps.example"
    web, page = start(token=TOKEN, vroom_origins=(site,)), {"Origin": site, "Sec-Fetch-Site": "cross-site"}
    signed = page | {"Authorization": TOKEN}
    answers = (
        web.options("/", headers=page),
        web.post("/", json=VROOM, headers=page),
        web.post("/", json=VROOM, headers=signed),
    )
    assert [answer.status_code for answer in answers] == [204, 401, 200]
    assert all(answer.headers["Access-Control-Allow-Origin"] == site for answer in answers)
    for answer in (
        web.get(mission, headers=signed),
        web.post("/", headers=signed | {"Origin": f"{site}.org"}),
    ):
        assert answer.status_code == 403
        assert "Access-Control-Allow-Origin" not in answer.headers


@pytest.mark.parametrize("option", ["--vroom-host", "--vroom-origin"])
def test_no_wildcard_opens_it_to_all(option):
    assert CliRunner().invoke(cli, ["serve", option, "*"]).exit_code == 2


@pytest.mark.parametrize("prefix", ["//other.example", "https://other.example", "/\\other.example"])
def test_a_prefix_cannot_send_a_browser_elsewhere(start, prefix):
    headers = {"X-Forwarded-Prefix": prefix}
    answer = start(token=TOKEN).get(f"/?token={TOKEN}", headers=headers, follow_redirects=False)
    assert answer.headers["Location"] == "/"


@pytest.mark.parametrize(
    ("host", "rule"),
    [
        ("{s}.maps.example", "*.maps.example"),
        ("tile{s}.maps.example", "*.maps.example"),
        ("eu.{s}-tile.maps.example:8443", "*.maps.example:8443"),
        ("maps.example", "maps.example"),
    ],
)
def test_a_browser_may_load_the_tiles_and_their_credit_is_asked_for(start, host, rule):
    web = start(tiles=f"https://{host}/{{s}}/{{z}}/{{x}}/{{y}}.png")
    assert f"data: https://{rule};" in web.get("/").headers["Content-Security-Policy"]
    [caution] = launch.cautions(web.app.state.service.config)
    assert "--tiles-credit" in caution


def test_scripts_have_their_type_whatever_the_machine_thinks(start):
    mimetypes.add_type("text/plain", ".js")
    assert start().get("/board/static/main.js").headers["Content-Type"].startswith("text/javascript")
