"""A dispatcher's calls in Chromium, against a real service."""

from tests.service.browser import accept, answer, call, events_of, expect, lane_of

MARKUP = "<img src=x onerror=alert(1)>Mill"
SHEET = f"""id,name,lat,lon,Zork,opens,closes,note
1,{MARKUP},52.10,5.20,4,08:00,12:00,<b>Back door</b>
2,Café Oost,52.11,5.21,4,08:00,12:00,
3,West Grocer,52.10,5.00,4,08:00,12:00,
4,Westgate School,52.11,5.01,4,08:00,12:00,
"""


def test_from_a_sheet_to_a_days_calls(served, visit):
    web, board = served, visit("/")
    board.locator("[type=file]").set_input_files(
        {"name": "monday.csv", "mimeType": "text/csv", "buffer": SHEET.encode()}
    )
    expect(board.get_by_label("Read Zork as")).to_have_value("")
    board.get_by_label("Read Zork as").select_option("demand")
    board.get_by_label("Each holds").fill("12")
    board.get_by_label("Each holds").blur()
    board.get_by_label("Vehicles").fill("3")
    board.get_by_label("Day", exact=True).fill("2999-01-01")
    board.get_by_role("button", name="Plan").click()
    expect(board.locator("header")).to_contain_text("4 of 4 planned")
    expect(board.locator(".pin", has_text=MARKUP)).to_have_count(1)
    mission = "/missions/" + board.url.partition("#")[2]
    assert [each["demand"] for each in web.get(mission).json()["instance"]["customers"]] == [[4]] * 4
    other_tab = visit(board.url)

    call(board, "cafe", "Another time")
    expect(board.locator(".slots button").first).to_be_visible()
    board.get_by_label("From", exact=True).fill("1100")
    board.get_by_label("To", exact=True).fill("later")
    board.keyboard.press("Enter")
    expect(board.locator(".panel .problem")).to_contain_text("later")
    board.get_by_label("To", exact=True).fill("12 pm")
    board.keyboard.press("Enter")
    expect(board.locator(".answer")).to_contain_text("is there at 11:00")
    assert web.get(mission).json()["decisions"] == []
    accept(board, 1)
    expect(other_tab.get_by_label("History")).to_contain_text("Café Oost asks for 11:00 to 12:00")

    broken = lane_of(board, 3).get_attribute("data-vehicle")
    call(board, broken, "Broken down")
    board.keyboard.press("Enter")
    expect(board.locator(".touched")).to_contain_text("West Grocer")
    accept(board, 2)
    expect(lane_of(board, 3)).not_to_have_attribute("data-vehicle", broken)

    home = lane_of(board, 1).get_attribute("data-vehicle")
    [target] = {"van-1", "van-2", "van-3"} - {broken, home}
    board.locator('[data-stop="1"] polygon').drag_to(board.locator(f'[data-vehicle="{target}"] .name'))
    accept(board, 3)
    expect(lane_of(other_tab, 1)).to_have_attribute("data-vehicle", target)
    assert web.get(mission).json()["decisions"][-1]["event"]["once"] is True
    board.keyboard.press("u")
    board.get_by_role("button", name="Undo it").click()
    expect(lane_of(board, 1)).to_have_attribute("data-vehicle", home)


def test_an_answer_that_another_client_has_spoilt_is_shown_again_and_not_accepted(served, visit, instance):
    web = served
    key = web.post("/missions", json=instance).json()["id"]
    web.post(f"/missions/{key}/events", json={"kind": "cancel", "customer": "far east"})
    board = visit(f"/#{key}")
    expect(board.locator(".lane").first).to_be_visible()
    call(board, "near east", "Another quantity")
    board.keyboard.type("10\n")
    expect(board.locator(".verdict")).to_have_text("Yes")
    web.post(f"/missions/{key}/undo")
    board.keyboard.press("Enter")
    expect(board.locator(".verdict")).to_have_text("No")
    assert web.get(f"/missions/{key}").json()["decisions"] == []


def test_a_slot_in_the_next_round_is_asked_for_as_a_lasting_order(served, visit, instance):
    web = served
    key = web.post("/missions", json=instance | {"goods": "dedicated"}).json()["id"]
    web.post(f"/missions/{key}/events", json={"at": 5, "kind": "cancel", "customer": "far east"})
    board = visit(f"/#{key}")
    board.get_by_role("button", name="New…").click()
    board.get_by_role("button", name="A new order").click()
    for label, text in {"Name": "Mill", "Where": "5, 5", "Deliver": "5"}.items():
        board.get_by_label(label, exact=True).fill(text)
    board.keyboard.press("Enter")
    expect(board.locator(".verdict")).to_have_text("No")
    board.get_by_role("button", name="next round").first.click()
    board.get_by_role("button", name="Accept for later days").click()
    expect(board.get_by_label("History")).to_contain_text("from the next round")


def test_a_form_sends_what_was_changed_and_follows_the_day(served, visit, day):
    key = day()
    one, other = visit(f"/#{key}"), visit(f"/#{key}")
    call(one, "near east", "Another quantity")
    one.get_by_label("Collect").fill("3")
    one.keyboard.press("Enter")
    expect(answer(one)).to_contain_text("Yes")
    call(other, "near east", "Another quantity")
    other.keyboard.type("2\n")
    accept(other, 1)
    expect(one.get_by_label("Deliver")).to_have_value("2")
    accept(one, 2)
    assert [(event.get("demand"), event.get("pickup")) for event in events_of(served, key)] == [
        ([2], None),
        (None, [3]),
    ]


def test_an_undo_is_deliberate_shown_to_all_and_can_be_redone(served, visit, day):
    key = day()
    one, other = visit(f"/#{key}"), visit(f"/#{key}")
    call(one, "far east", "Pin to its vehicle")
    one.keyboard.press("Enter")
    expect(answer(one)).to_contain_text("(today only)")
    accept(one, 1)
    call(other, "far east")
    expect(other.get_by_role("button", name="Unpin")).to_be_visible()
    one.keyboard.type("south")
    expect(one.get_by_role("combobox")).to_have_value("south")
    one.keyboard.press("Escape")
    one.keyboard.type("uh\n")
    expect(one.get_by_role("dialog")).to_have_count(0)
    assert len(events_of(served, key)) == 1

    one.get_by_role("button", name="Undo…").dblclick()
    one.get_by_role("button", name="Undo it").dblclick()
    expect(other.locator(".notices")).to_contain_text("Undone: Far East is pinned")
    expect(other.get_by_role("button", name="Pin to its vehicle")).to_be_visible()
    expect(one.locator(".problem")).to_have_count(0)
    other.locator(".notices").get_by_role("button", name="Redo").click()
    expect(one.locator("header")).to_contain_text("revision 3")
    expect(one.locator(".notices")).to_be_empty()

    served.post(f"/missions/{key}/undo")
    served.post(f"/missions/{key}/events", json={"kind": "cancel", "customer": "c3"})
    expect(one.locator("header")).to_contain_text("revision 5")
    one.get_by_role("button", name="Redo: Far East is pinned").click()
    accept(one, 6)
    assert [event["kind"] for event in events_of(served, key)] == ["cancel", "pin"]
    expect(one.get_by_role("button", name="Redo")).to_have_count(0)


def test_a_tap_that_is_redone_later_can_still_be_taken_back_by_its_driver(served, visit, day):
    key = day(at=15)
    taps = served.get(f"/board/missions/{key}/sheets").json()["links"]["van-1"] + "/taps"
    served.post(taps, json={"id": "one", "kind": "done", "stop": "c0"}).raise_for_status()
    served.post(f"/missions/{key}/undo")
    served.post(f"/board/missions/{key}/clock", json={"at": 20})
    board = visit(f"/#{key}")
    board.locator(".notices").get_by_role("button", name="Redo").click()
    accept(board, 3)
    expect(board.get_by_role("button", name="Redo")).to_have_count(0)
    served.post(taps, json={"id": "two", "kind": "undo", "of": "one"}).raise_for_status()
    assert [event["kind"] for event in events_of(served, key)] == ["progress", "retract"]
    served.delete(f"/board/missions/{key}")
    expect(board.locator(".lost")).to_contain_text("This day has been deleted.")


def test_a_phone_number_that_is_wiped_is_not_kept_in_silence(visit, day):
    board = visit(f"/#{day(terms={1: {'phone': '555 0100'}})}")
    call(board, "far east", "Another address")
    board.get_by_label("Where").fill("21, 0")
    board.get_by_label("Phone", exact=True).fill("")
    board.keyboard.press("Enter")
    expect(answer(board)).to_contain_text("can only be replaced")


def test_a_doubtful_value_is_asked_about(served, visit, day):
    board = visit(f"/#{day()}")
    call(board, "far east", "Another time")
    board.get_by_label("From", exact=True).fill("11")
    board.get_by_label("To", exact=True).fill("1")
    board.keyboard.press("Enter")
    board.get_by_role("button", name="11:00 to 13:00").click()
    expect(answer(board)).to_contain_text("Far East asks for 11:00 to 13:00")
    board.get_by_role("button", name="Another quantity").click()
    board.keyboard.type("1,000\n")
    board.get_by_role("button", name="1000", exact=True).click()
    expect(board.locator(".verdict")).to_have_text("No")


def test_an_answer_is_asked_again_once_the_clock_has_been_moved(served, visit, day):
    key = day()
    one, other = visit(f"/#{key}"), visit(f"/#{key}")
    call(one, "far east", "Cancel")
    one.keyboard.press("Enter")
    expect(one.locator(".verdict")).to_have_text("Yes")
    other.keyboard.press("c")
    other.keyboard.type("10\n")
    expect(other.locator(".clock")).to_have_text("10:00 held")
    one.keyboard.press("Enter")
    expect(answer(one)).to_contain_text("The day has moved on")
    assert events_of(served, key) == []

    served.post(f"/missions/{key}/events", json={"kind": "traffic", "factor": 2, "at": 15})
    expect(other.get_by_role("dialog")).to_have_count(0)
    other.keyboard.press("c")
    other.keyboard.type("06:10\n")
    expect(other.get_by_role("dialog")).to_contain_text("before the last decision, at 06:15")
    other.get_by_label("Time", exact=True).fill("05:30")
    other.keyboard.press("Enter")
    expect(other.locator(".clock")).to_contain_text(", 05:30 held")


def test_cards_search_and_the_map_show_all_that_is_known(served, visit, day):
    hours = [["06:00", "08:00"], ["14:00", "15:00"]]
    first = {"name": "Østergaard", "phone": "030 123 45", "windows": hours}
    board = visit(f"/#{day(terms={0: first}, questions={'zork': 'What is Zork?'})}")
    expect(board.get_by_text("1 open question about the orders")).to_be_visible()
    for typed in ("oster", "03012345"):
        call(board, typed)
        expect(board.locator(".panel")).to_contain_text("06:00\u201308:00, 14:00\u201315:00")
        board.keyboard.press("Escape")
    board.keyboard.press("n")
    board.get_by_role("button", name="A closed road").click()
    board.get_by_label("Until").fill("9")
    board.keyboard.press("Enter")
    expect(answer(board)).to_contain_text("Choose two different places")
    board.get_by_role("button", name="A new order").click()
    board.get_by_label("Name", exact=True).fill("Far Mill")
    board.get_by_label("Where").fill("5, 90")
    board.keyboard.press("Enter")
    accept(board, 1)
    pin, frame = board.locator(".pin", has_text="Far Mill").locator("b"), board.locator(".map").bounding_box()
    assert frame["y"] < pin.bounding_box()["y"] < frame["y"] + frame["height"]
    call(board, "far mill", "Cancel")
    board.keyboard.press("Enter")
    accept(board, 2)
    expect(board.get_by_label("History")).to_contain_text("Far Mill cancels")
    expect(board.locator("aside")).not_to_contain_text("new-")


def test_a_day_without_a_clock_takes_its_own_times_as_it_shows_them(visit, day):
    board = visit(f"/#{day(terms={1: {'window': [1040, 1200]}}, cycle_start=None)}")
    call(board, "far east", "Another time")
    board.get_by_label("To", exact=True).fill("1300")
    board.keyboard.press("Enter")
    expect(answer(board)).to_contain_text("Far East asks for 1040 to 1300")
