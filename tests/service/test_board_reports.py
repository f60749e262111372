"""The board on a day that does not go to plan. Each van serves at 06:10 and 06:25, and is back at 06:50."""

import json
import re

import pytest

from tests.service.browser import accept, answer, call, events_of, expect, lane_of

CLOSES = {"window": ["06:00", "07:00"]}


def state_of(board, customer, state):
    expect(board.locator(f'[data-stop="{customer}"]').first).to_have_class(re.compile(rf"\b{state}\b"))


def at_risk(board):
    return board.get_by_label("At risk")


def choose(board, label, option):
    board.get_by_label(label, exact=True).select_option(label=option)
    board.get_by_role("button", name="Ask").click()


def test_goods_that_will_miss_their_due_time_are_never_green(visit, day):
    board = visit(f"/#{day(at=27, terms={1: {'pickup': 2, 'due': '07:00'}})}")
    call(board, "van-1", "Running late")
    board.keyboard.type("53\n")
    expect(board.locator(".verdict")).to_have_class("verdict late")
    expect(answer(board)).to_contain_text("Far East can reach the depot 43 min late")
    accept(board, 1)
    expect(at_risk(board)).to_contain_text("due at 07:00")
    call(board, "far east")
    expect(board.locator(".panel")).to_contain_text("Due in07:00")

    board.keyboard.press("n")
    board.get_by_role("button", name="A spare vehicle").click()
    board.get_by_label("Skills").fill("lift, cold")
    board.get_by_label("Cost of an hour").fill("30")
    board.keyboard.press("Enter")
    expect(answer(board)).to_contain_text("spare-1 takes nothing")
    expect(board.locator(".verdict")).to_have_text("The day is still at risk")
    accept(board, 2)
    expect(board.locator('[data-vehicle="spare-1"]')).to_be_visible()


def test_a_van_that_is_still_at_the_depot_has_served_nobody_and_its_customers_are_rung(served, visit, day):
    key = day(at=16, terms={0: CLOSES}, on_late="serve", goods="dedicated")
    board, colleague = visit(f"/#{key}"), visit(f"/#{key}")
    state_of(board, "c0", "presumed")
    call(board, "van-1", "Running late")
    board.keyboard.type("180\n")
    expect(answer(board)).to_contain_text("This takes Near East as done")
    choose(board, "Where it is", "Still at depot")
    expect(answer(board)).to_contain_text("Near East can be 2 h 31 min late")
    accept(board, 1)
    state_of(board, "c0", "open")

    board.get_by_label("Rung Near East").click()
    expect(colleague.get_by_label("Rung Near East")).to_be_checked()
    expect(at_risk(colleague)).to_contain_text("Rung at 06:16, and told about 09:26")
    served.post(f"/missions/{key}/events", json={"kind": "delay", "vehicle": "van-1", "by": 30})
    expect(at_risk(colleague)).to_contain_text("they were told about 09:26, and it is now about 09:56")
    expect(colleague.get_by_label("Rung Near East")).not_to_be_checked()


def test_a_breakdown_shows_as_one_strands_what_was_collected_and_can_be_taken_back(visit, day):
    board = visit(f"/#{day(at=16, terms={0: {'pickup': 4}})}")
    call(board, "van-2", "Broken down")
    choose(board, "Last customer served", "Nobody")
    accept(board, 1)
    expect(board.locator('[data-vehicle="van-2"]')).to_contain_text("broken down")
    expect(board.get_by_label("History")).to_contain_text("van-2 breaks down, having served nobody")
    call(board, "van-1", "Broken down")
    choose(board, "Last customer served", "Near East")
    accept(board, 2)
    expect(at_risk(board)).to_contain_text("The goods of Near East are stranded on van-1")
    expect(board.get_by_label("History")).to_contain_text("van-1 breaks down after Near East")
    board.get_by_role("button", name="Take back: van-2 breaks down").click()
    accept(board, 3)
    expect(lane_of(board, "c3")).to_have_attribute("data-vehicle", "van-2")
    expect(board.locator('[data-vehicle="van-1"]')).to_contain_text("broken down")


def test_reports_are_shown_at_their_time_and_one_can_be_taken_back_alone(served, visit, day):
    key = day(at=22, tracking="reported")
    board = visit(f"/#{key}")
    at_risk(board).get_by_role("button", name="van-1 is overdue").click()
    board.get_by_label("As of").fill("6.18")
    choose(board, "It is", "Has left Near East")
    accept(board, 1)
    call(board, "near west", "Not delivered")
    board.keyboard.type("Shut\n")
    accept(board, 2)
    state_of(board, "c2", "failed")
    expect(at_risk(board)).to_contain_text("Near West was not delivered by van-2: Shut")
    call(board, "near east")
    expect(board.locator(".panel")).to_contain_text("left 06:18 · reported done")
    board.get_by_role("button", name="Take back the report of 06:18").click()
    accept(board, 3)
    state_of(board, "c0", "open")
    state_of(board, "c2", "failed")
    expect(at_risk(board)).to_contain_text("van-1 is overdue")


def test_a_new_address_replaces_the_old_street_and_a_broken_promise_is_rung(served, visit, day):
    key = day(terms={1: {"address": "1 Old Street", "phone": "555"}}, goods="dedicated")
    board = visit(f"/#{key}")
    call(board, "far east", "Another address")
    board.get_by_label("Where").fill("21, 0")
    board.get_by_label("Street").fill("2 New Street")
    board.keyboard.press("Enter")
    accept(board, 1)
    assert "phone" not in events_of(served, key)[0]
    call(board, "far east")
    expect(board.locator(".panel")).to_contain_text("Address2 New StreetPhone555")

    board.keyboard.press("n")
    board.get_by_role("button", name="Promise all the times").click()
    accept(board, 2)
    served.post(f"/missions/{key}/events", json={"at": 5, "kind": "delay", "vehicle": "van-1", "by": 90})
    expect(at_risk(board)).to_contain_text("Far East was promised")
    expect(at_risk(board)).to_contain_text("Ring them · 555")


def unwaited(route):
    """Sends a tap as made just now, however slow this machine is."""
    route.continue_(post_data=json.dumps(route.request.post_data_json | {"ago": 0}))


@pytest.mark.parametrize(
    ("eve", "morning", "before", "after", "date"),
    [
        ("2026-03-28", "2026-03-29", "+01:00", "+02:00", "Sun 29 Mar"),
        ("2026-10-24", "2026-10-25", "+02:00", "+01:00", "Sun 25 Oct"),
    ],
    ids=["summer time begins", "summer time ends"],
)
def test_a_night_with_two_tabs_and_two_phones(served, visit, day, it_is, eve, morning, before, after, date):
    """The near stops are planned for 23:50, and the far ones for 03:10, after the clocks have changed."""
    it_is(f"{eve} 23:56{before}")
    later = {"window": ["03:10", "04:00"]}
    keys = {"cycle_start": "23:40", "timezone": "Europe/Amsterdam", "goods": "dedicated", "on_late": "serve"}
    key = day(date=eve, terms={1: later, 3: later}, **keys)
    board, colleague = visit(f"/#{key}"), visit(f"/#{key}")
    links = served.get(f"/board/missions/{key}/sheets").json()["links"]
    east, west = (visit(links[van], 360, 740) for van in ("van-1", "van-2"))
    for phone in (east, west):
        phone.route("**/taps", unwaited)

    def done(phone, customer):
        expect(phone.locator(".next h2")).to_contain_text(customer)
        phone.get_by_role("button", name="Done", exact=True).click()
        expect(phone.get_by_role("status")).to_contain_text(f"Sent. {customer} is done")

    done(east, "Near East")
    state_of(colleague, "c0", "reported")
    state_of(colleague, "c2", "presumed")
    it_is(f"{morning} 00:04{before}")
    expect(board.locator(".clock")).to_have_text(f"{date}, 00:04 live")
    done(west, "Near West")

    it_is(f"{morning} 03:16{after}")
    done(east, "Far East")
    it_is(f"{morning} 03:30{after}")
    for tab in (board, colleague):
        expect(tab.locator(".clock")).to_have_text(f"{date}, 03:30 live")
        expect(at_risk(tab)).to_contain_text("van-2 is overdue: it should have left Far West at 03:15")
        state_of(tab, "c3", "open")
    call(colleague, "far west", "Done")
    colleague.keyboard.press("Enter")
    accept(colleague, 4)
    expect(west.locator('[data-state="reported"]').last).to_contain_text("done 03:30")
    expect(at_risk(board)).not_to_contain_text("van-2")
    assert [event["at"] for event in events_of(served, key)] == [16, 24, 216, 230]

    it_is(f"{morning} 23:45{after}")
    expect(board.locator("header")).to_contain_text("round 2")
    expect(board.locator(".clock")).to_have_text("23:45 live")
    state_of(board, "c0", "open")
    yesterday = visit(f"/#{key}")
    expect(yesterday.locator(".notices")).to_contain_text("is over. This is how it was run.")
    call(yesterday, "near west")
    expect(yesterday.locator(".panel")).to_contain_text("left 00:04 · reported done")
    yesterday.get_by_role("link", name="Today").click()
    expect(yesterday.locator("header")).to_contain_text("round 2")


def test_an_order_lost_to_its_due_time_shows_its_terms_and_can_be_given_a_later_one(served, visit, day):
    key = day(terms={1: {"pickup": 2, "due": "07:00", "window": ["06:00", "09:00"]}})
    served.post(f"/missions/{key}/events", json={"kind": "traffic", "factor": 2})
    board = visit(f"/#{key}")
    expect(at_risk(board)).to_contain_text("Far East is no longer served")
    call(board, "far east", "Another quantity")
    expect(board.locator(".panel")).to_contain_text("Due in07:00Goodsdeliver 5, collect 2")
    expect(board.get_by_label("Collect")).to_have_value("2")
    board.get_by_role("button", name="Another time").click()
    expect(board.get_by_label("To", exact=True)).to_have_value("09:00")
    board.get_by_label("Goods in by").fill("08:30")
    board.keyboard.press("Enter")
    accept(board, 2)
    state_of(board, "c1", "open")


def test_a_call_in_vain_is_tried_again_without_being_recorded_twice(served, visit, day):
    key = day(at=15, tracking="reported", terms={0: CLOSES})
    failed = {"kind": "failed", "vehicle": "van-1", "customer": "c0", "reason": "Shut"}
    served.post(f"/missions/{key}/events", json=failed)
    board = visit(f"/#{key}")
    call(board, "near east", "Try again")
    expect(board.locator(".actions")).not_to_contain_text("Not delivered")
    board.keyboard.press("Enter")
    accept(board, 2)
    stops = served.get(f"/board/missions/{key}").json()["routes"][0]["stops"]
    assert [stop["state"] for stop in stops if stop["id"] == "c0"] == ["failed", "open"]


def test_placing_a_tracked_van_further_on_says_whom_it_has_missed(visit, day):
    board = visit(f"/#{day(at=12, tracking='reported')}")
    call(board, "van-1", "Where it really is")
    expect(board.get_by_label("It is").locator("option")).to_have_text(
        [
            "Still at depot",
            "Not yet done at Near East",
            "Has left Near East",
            "Not yet done at Far East, without serving Near East",
            "Has left Far East, without serving Near East",
            "Back at depot, without serving Near East and 1 more",
        ]
    )
    choose(board, "It is", "Back at depot, without serving Near East and 1 more")
    expect(answer(board)).to_contain_text("it is read as the return, and van-1 has not reported Near East.")


def test_a_double_click_ticks_off_only_one_customer(served, visit, day):
    key = day(terms={0: CLOSES, 1: CLOSES}, on_late="serve", goods="dedicated", at=5)
    served.post(f"/missions/{key}/events", json={"kind": "delay", "vehicle": "van-1", "by": 120})
    board = visit(f"/#{key}")
    boxes = at_risk(board).get_by_role("checkbox")
    boxes.first.click()
    expect(boxes.last).to_be_checked()
    boxes.first.hover()
    board.mouse.down(click_count=2)
    board.mouse.up(click_count=2)
    assert not boxes.first.is_checked()


def test_a_night_whose_last_route_ends_in_a_breakdown_stays_open_for_two_hours(served, day, it_is):
    it_is("2026-06-10 23:30+00:00")
    key = day(date="2026-06-10", cycle_start="23:30", timezone="UTC", tracking="reported")
    it_is("2026-06-11 00:40+00:00")
    for van in ("van-1", "van-2"):
        served.post(f"/missions/{key}/events", json={"kind": "breakdown", "vehicle": van}).raise_for_status()
    paces = []
    for time in ("02:39", "02:41"):
        it_is(f"2026-06-11 {time}+00:00")
        paces.append(served.get(f"/board/missions/{key}?round=1").json()["pace"])
    assert paces == ["live", "over"]
