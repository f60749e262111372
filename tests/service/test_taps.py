"""What a driver's taps do to the record. Van-1 is at near east from 06:10 to 06:15, and far east at 06:25."""

import pytest

DAY = "2026-06-10"


@pytest.fixture
def day(web, instance, it_is):
    """Opens a day that starts at 06:00, with changes to the instance."""

    class Day:
        def __init__(self, **changes):
            it_is(f"{DAY} 05:40+00:00")
            keys = instance | {"period": 1440, "cycle_start": "06:00", "timezone": "UTC"} | changes
            self.path = web.post(f"/missions?date={DAY}", json=keys).headers["Location"]
            self.links = web.get(f"/board{self.path}/sheets").json()["links"]

        def at(self, time, date=DAY):
            it_is(f"{date} {time}+00:00")
            return self

        def tap(self, id, kind="done", van="van-1", status=204, **keys):
            answer = web.post(f"{self.links[van]}/taps", json={"id": id, "kind": kind, **keys})
            assert answer.status_code == status, answer.text
            return answer

        def event(self, **keys):
            web.post(f"{self.path}/events", json=keys).raise_for_status()

        def duty(self, van="van-1", seen=None):
            return web.post(f"{self.links[van]}/route", json=seen or {"routes": []}).json()

        def stops(self, van="van-1"):
            return [
                (it["site"]["id"], it["status"]) for it in self.duty(van)["lines"] if it["kind"] == "stop"
            ]

        def events(self):
            return [decision["event"] for decision in web.get(self.path).json()["decisions"]]

    return Day


def test_a_stop_is_presumed_until_it_is_reported_and_then_has_the_time_of_the_tap(day):
    today = day().at("06:20")
    assert today.stops() == [("near east", "presumed done"), ("far east", "")]
    today.at("08:34").tap("a", stop="near east")
    assert today.stops() == [("near east", "done 08:34"), ("far east", "")]
    assert today.duty()["lines"][1]["when"] == "08:34"


def test_one_tap_is_taken_back_and_a_colleagues_later_one_stays(day):
    today = day().at("06:12")
    today.tap("a", stop="near east")
    today.tap("a", van="van-2", stop="near west")
    for _ in range(2):
        today.tap("b", "undo", of="a")
    assert today.stops()[0] == ("near east", "")
    assert today.stops("van-2")[0] == ("near west", "done 06:12")
    assert [event["kind"] for event in today.events()] == ["progress", "progress", "retract"]


def test_a_tap_that_is_overtaken_by_its_undo_never_counts(day):
    today = day().at("06:12")
    today.tap("b", "undo", of="a")
    today.tap("a", stop="near east")
    assert today.events() == []


def test_a_driver_who_is_stuck_moves_the_stop_that_is_not_done(day, instance):
    instance["customers"][0]["window"] = [0, 70]
    today = day(on_late="serve", goods="dedicated").at("06:50")
    today.tap("a", "late", minutes=30, stop="near east", visit=1)
    lines = {it["site"]["id"]: it for it in today.duty()["lines"] if it["kind"] == "stop"}
    assert (lines["near east"]["when"], lines["near east"]["warnings"]) == ("07:20", ["may be late"])
    assert {line["state"] for line in lines.values()} == {"open"}


def test_running_late_on_the_way_adds_to_the_planned_time(day):
    today = day().at("06:02")
    today.tap("a", "late", minutes=5, stop="near east", visit=1)
    assert today.duty()["lines"][1]["when"] == "06:15"


def test_a_stop_that_is_not_delivered_has_its_reason_and_is_not_driven_to_again(day):
    today = day().at("06:14")
    today.tap("a", "failed", stop="near east", reason=" Closed ")
    duty = today.duty()
    assert today.stops() == [("near east", "not delivered 06:14: Closed"), ("far east", "")]
    assert (duty["lines"][duty["ahead"]]["site"]["id"], duty["changes"]) == ("far east", [])


def test_each_visit_of_a_split_order_each_reload_and_the_return_is_reported_by_itself(day):
    mill = {"id": "mill", "x": 10, "y": 0, "demand": 20, "split": 10}
    today = day(
        customers=[mill], vehicles=[{"id": "van", "count": 1, "capacity": 10, "trips": 2}], routes=None
    )
    targets = [line["target"] for line in today.duty()["lines"] if line["target"]]
    assert [(it["stop"], it["visit"]) for it in targets] == [
        ("mill", 1),
        ("depot", 1),
        ("mill", 2),
        ("depot", 2),
    ]
    for number, target in enumerate(targets, 1):
        today.at(f"06:{number}0").tap(str(number), **target)
        states = [line["state"] for line in today.duty()["lines"] if line["target"]]
        assert states == ["reported"] * number + ["open"] * (4 - number)


@pytest.mark.parametrize("keys", [{"ago": 22 * 3600}, {"ago": 22 * 3600, "cycle": 1}, {"ago": 0, "cycle": 1}])
def test_a_tap_that_waited_overnight_keeps_its_own_day_even_if_the_phones_clock_is_wrong(day, keys):
    today = day().at("06:05", "2026-06-11")
    today.tap("a", stop="far east", **keys)
    assert today.stops() == [("near east", ""), ("far east", "")]
    assert today.events()[0]["at"] < 1440


def test_a_tap_is_never_dated_before_the_phone_last_heard_from_the_service(day):
    today = day()
    heard = today.at("06:14").duty()["instant"]
    today.at("06:30").tap("a", stop="near east", ago=10**9, heard=heard, cycle=1)
    assert today.stops()[0] == ("near east", "done 06:14")


def test_a_tap_on_the_evening_before_or_for_a_later_round_is_refused(day):
    today = day()
    assert "not begun" in today.at("19:00", "2026-06-09").tap("a", stop="near east", status=422).text
    assert "not begun" in today.at("07:00").tap("b", stop="near east", cycle=2, status=422).text
    assert today.events() == []


@pytest.mark.parametrize("undone", [False, True])
def test_a_delivery_counts_although_the_stop_had_gone_to_another_van(web, day, undone):
    today = day(vehicles=[{"id": "van", "count": 2, "capacity": 20}])
    today.event(kind="move", customer="far east", vehicle="van-2")
    if undone:
        web.post(f"{today.path}/undo").raise_for_status()
    serves, loses = ("van-2", "van-1") if undone else ("van-1", "van-2")
    today.at("06:08").tap("a", van=serves, stop="far east", visit=1, ago=60)
    assert ("far east", "done 06:07") in today.stops(serves)
    assert "far east" not in dict(today.stops(loses))
    assert web.get(today.path).json()["decisions"][-1]["taken_from"] == [loses]


@pytest.mark.parametrize(
    "keys", [{"stop": "zzzz"}, {"stop": "far wes"}, {"stop": "far west", "ago": 900}, {}]
)
def test_a_stop_that_was_never_this_drivers_is_refused_naming_only_their_own(day, keys):
    today = day().at("06:30")
    today.event(kind="traffic", factor=1.1)
    refusal = today.tap("a", status=422, **keys).text
    assert ("near east" in refusal, "west" in refusal) == (True, False)
    assert len(today.events()) == 1


def test_a_tap_on_what_the_dispatcher_has_recorded_already_changes_nothing(day):
    today = day().at("06:15")
    today.event(kind="progress", vehicle="van-1", customer="near east")
    today.at("06:19").tap("a", stop="near east", visit=1)
    assert today.stops()[0] == ("near east", "done 06:15")


def test_an_earlier_departure_and_a_break_that_moves_are_announced_and_marked(web, day):
    """The van leaves just in time for a window at 08:00, so slower roads make it leave 20 minutes sooner."""
    van = {"id": "van", "count": 1, "breaks": [{"window": [130, 400], "duration": 30}]}
    customers = [{"id": "mill", "x": 80, "y": 0, "window": [120, 120]}, {"id": "farm", "x": 80, "y": 60}]
    today = day(customers=customers, vehicles=[van], routes={"van-1": ["mill", "farm"]})
    seen = today.duty()
    today.event(kind="traffic", factor=1.25)
    told = {change["name"]: change["words"] for change in today.duty(seen=seen)["changes"]}
    assert told["Departure"] == "now at 06:20 (was 06:40)"
    [sheet] = web.get(f"/board{today.path}/sheets").json()["sheets"]
    assert sheet["lines"][0]["mark"] == told["Departure"]


def test_a_report_that_the_dispatcher_takes_back_is_announced(day):
    today = day().at("06:12")
    today.tap("a", stop="near east")
    seen = today.duty()
    today.event(kind="retract", event="van-1 a")
    assert [(it["name"], it["words"]) for it in today.duty(seen=seen)["changes"]] == [
        ("near east", "to do again")
    ]
    today.tap("b", "undo", of="a")
    assert len(today.events()) == 2


def test_a_reported_return_is_kept_when_the_van_is_given_another_trip(day):
    today = day(vehicles=[{"id": "van", "count": 2, "capacity": 10, "trips": 2}])
    for time, stop in (("06:15", "near east"), ("06:30", "far east"), ("06:52", "depot")):
        today.at(time).tap(stop, stop=stop, visit=1)
    order = {"id": "mill", "x": 5, "y": 0, "demand": 5, "vehicles": ["van-1"]}
    today.at("07:30").event(kind="order", customer=order)
    duty = today.duty()
    reload = duty["lines"][duty["ahead"]]
    assert (reload["kind"], reload["state"], reload["status"]) == ("reload", "open", "there since 06:52")


def test_a_break_that_moves_to_another_leg_says_where_it_was(day):
    van = {"id": "van", "count": 1, "breaks": [{"window": [60, 150], "duration": 20}]}
    customers = [{"id": name, "x": x, "y": 0, "service": 10} for name, x in (("mill", 50), ("farm", 70))]
    today = day(customers=customers, vehicles=[van], routes={"van-1": ["mill", "farm"]}).at("06:40")
    seen = today.duty()
    seen["routes"][0]["breaks"][0]["leg"] = 0
    told = {change["name"]: change["words"] for change in today.duty(seen=seen)["changes"]}
    assert told["Break"] == "now at 07:00, before farm (was 07:00, before mill)"
