"""What "now" is for a mission: dates, time zones, midnight and summer time."""

import json
from datetime import date, datetime

import pytest
from click.testing import CliRunner

from milkrun_core.cli.start.serve import command
from milkrun_core.model.clock import Clock
from milkrun_core.service import launch
from milkrun_core.service.clock import DayClock
from milkrun_core.service.config import Config
from milkrun_core.service.state import Service

CANCEL = {"kind": "cancel", "customer": "far east"}
DELAY = {"kind": "delay", "vehicle": "van-1", "by": 1}
ZONE = "Europe/Amsterdam"


@pytest.fixture
def create(web, instance):
    """Plans the small day, whose routes take 50 minutes, and gives its path."""

    def created(day=None, **keys):
        keys = instance | {"timezone": ZONE, "cycle_start": "06:00", "period": 1440} | keys
        return web.post("/missions", json=keys, params=day and {"date": day}).headers["Location"]

    return created


def shown(web, path):
    """The date of the cycle, its number and the minutes since its start, as the pages get them."""
    day = web.get(f"/board{path}").json()
    return day["date"], day["cycle"], day["now"]


@pytest.mark.parametrize(
    ("begins", "time", "day", "date", "at"),
    [
        ("08:00", "08:20", None, "2026-06-10", 20),
        ("08:00", "07:20", None, "2026-06-10", 0),
        ("08:00", "09:20", None, "2026-06-11", 0),
        ("08:00", "09:20", "2026-06-10", "2026-06-10", 80),
        ("23:50", "00:30", None, "2026-06-09", 40),
        (None, "08:20", None, "2026-06-10", 0),
    ],
    ids=["under way", "not begun", "over", "over, but dated", "past midnight", "no clock"],
)
def test_an_event_without_a_time_happens_now(web, create, it_is, begins, time, day, date, at):
    it_is(f"2026-06-10 {time}+02:00")
    path = create(day, cycle_start=begins)
    assert web.post(f"{path}/events", json=CANCEL).json()["event"]["at"] == at
    assert shown(web, path)[0] == date


def test_a_day_planned_the_evening_before_runs_by_the_real_clock(web, create, it_is):
    it_is("2026-06-09 19:00+02:00")
    path = create()
    assert shown(web, path) == ("2026-06-10", 1, -660)
    it_is("2026-06-10 06:12+02:00")
    assert web.post(f"{path}/events", json=DELAY).json()["event"]["at"] == 12


@pytest.mark.parametrize(
    ("day", "time", "expected"),
    [
        ("2026-03-28", "2026-03-29 09:00+02:00", ("2026-03-29", 2, 180)),
        ("2026-03-28", "2026-03-29 03:00+02:00", ("2026-03-28", 1, 1260)),
        ("2026-10-24", "2026-10-25 09:00+01:00", ("2026-10-25", 2, 180)),
        ("2026-10-24", "2026-10-25 02:30+02:00", ("2026-10-24", 1, 1230)),
        ("2026-10-24", "2026-10-25 02:30+01:00", ("2026-10-24", 1, 1230)),
    ],
)
def test_the_clock_shows_local_time_across_summer_time(web, create, it_is, day, time, expected):
    it_is(time)
    assert shown(web, create(day)) == expected


def test_a_short_cycle_is_that_days_work(web, create, it_is):
    it_is("2026-06-10 14:10+02:00")
    path = create("2026-06-10", period=480)
    assert shown(web, path) == ("2026-06-10", 1, 490)
    for at, minutes in (("13:55", 475), ("14:05", 480 - 1 / 60)):
        decision = web.post(f"{path}/events", json=DELAY | {"at": at}).json()
        assert (decision["cycle"], decision["event"]["at"]) == (1, pytest.approx(minutes))
    it_is("2026-06-11 06:10+02:00")
    assert shown(web, path) == ("2026-06-11", 2, 10)
    assert web.post(f"{path}/events", json=DELAY | {"at": "06:05"}).json()["event"]["at"] == 485


@pytest.mark.parametrize("when", [{"at": "07:00", "cycle": 2}, {"at": 1781064300}, {"at": "07:00+1d"}])
def test_an_event_beyond_the_running_cycle_is_refused(web, create, it_is, when):
    it_is("2026-06-10 06:05+02:00")
    path = create()
    assert web.post(f"{path}/events", json=CANCEL | when).status_code == 422
    assert shown(web, path) == ("2026-06-10", 1, 5)
    web.post(f"/board{path}/clock", json={"at": 5})
    assert web.post(f"{path}/events", json=CANCEL | when).status_code == 200


def test_an_event_dated_later_today_leaves_the_clock_where_it_is(web, create, it_is):
    it_is("2026-06-10 06:05+02:00")
    path = create()
    web.post(f"{path}/events", json=CANCEL | {"at": "06:30"}).raise_for_status()
    assert shown(web, path) == ("2026-06-10", 1, 5)


def test_the_services_zone_applies_unless_the_instance_has_its_own(start, instance, it_is):
    it_is("2026-06-10 21:10+00:00")
    web, early = start(timezone="Asia/Tokyo"), instance | {"cycle_start": "06:00"}
    paths = [
        web.post("/missions", json=early | {"timezone": zone}).headers["Location"]
        for zone in (None, "America/New_York")
    ]
    web = start()
    assert [shown(web, path) for path in paths] == [("2026-06-11", 1, 10), ("2026-06-11", 1, -770)]


@pytest.mark.parametrize("zone", ["Mars/Olympus", "../etc/passwd", "Europe", ""])
def test_an_unknown_zone_is_refused(web, instance, zone):
    assert "is not a time zone" in web.post("/missions", json=instance | {"timezone": zone}).json()["error"]
    assert CliRunner().invoke(command, ["--timezone", zone or " "]).exit_code == 2


@pytest.mark.parametrize("period", [480, 1440, 2000])
def test_a_moment_and_its_real_instant_give_each_other(period):
    clock = DayClock(Clock("min", 22 * 3600, period), date(2026, 3, 27), ZONE)
    for at in (0, 119, 121, 400, period + 10, period + 400, 3 * period + 1):
        assert clock.moment(clock.instant(at)) == at


def test_a_tap_that_was_sent_late_is_dated_when_it_was_made(web, create, it_is):
    it_is("2026-06-10 06:25+02:00")
    path = create()
    web.post(f"{path}/events", json=DELAY | {"vehicle": "van-2"})
    link = web.get(f"/board{path}/sheets").json()["links"]["van-1"]
    web.post(
        f"{link}/taps", json={"id": "a", "kind": "done", "stop": "near east", "ago": 480}
    ).raise_for_status()
    last = web.get(path).json()["decisions"][-1]
    assert (last["event"]["at"], last["reported_late"]) == (17, True)


@pytest.mark.parametrize(
    ("begins", "first", "again", "same"),
    [
        ("23:40", "10 23:50", "11 00:10", True),
        ("23:40", "10 23:50", "11 12:00", False),
        ("06:00", "09 19:00", "10 06:10", True),
        ("06:00", "10 06:10", "10 15:00", True),
        ("06:00", "10 06:10", "11 05:00", False),
    ],
)
def test_a_file_that_is_served_again_finds_a_day_that_is_not_past(
    instance, tmp_path, it_is, begins, first, again, same
):
    file, keys = tmp_path / "day.json", []
    file.write_text(json.dumps(instance | {"cycle_start": begins}))
    for time in (first, again):
        it_is(f"2026-06-{time}+02:00")
        service = Service(Config(tmp_path, timezone=ZONE))
        keys.append(launch.open_file(service, file, held=False))
        service.store.close()
    assert (keys[0] == keys[1]) == same


@pytest.mark.parametrize(
    ("time", "pace"), [("10 06:20", "live"), ("10 23:00", "live"), ("11 00:30", "over"), ("13 06:20", "over")]
)
def test_a_day_that_is_over_opens_as_it_was_run(web, create, it_is, time, pace):
    it_is("2026-06-10 06:05+02:00")
    path = create()
    web.post(f"{path}/events", json=CANCEL | {"once": True})
    it_is(f"2026-06-{time}+02:00")
    day = web.get(f"/board{path}?round=used").json()
    assert (day["date"], day["pace"]) == ("2026-06-10", pace)
    assert [len(route["stops"]) for route in day["routes"]] == [1, 2]


def test_a_cycle_beyond_the_calendar_falls_on_its_last_date():
    clock = DayClock(Clock("min", 0, 1440), date(2026, 1, 5), "UTC")
    assert clock.instant(328050252431.5) == datetime.fromisoformat("9000-01-01T00:00+00:00").timestamp()
    assert clock.change(227812676, 600) is None
