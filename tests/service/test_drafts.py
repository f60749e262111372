"""From a dropped sheet to a plan: questions stand until they are answered, and typed values are kept."""

import json
from pathlib import Path

import pytest

from tests.service.browser import expect

DOUBTS = Path(__file__).parents[1] / "cases/doubts"


def drafted(web, name, **answers):
    query = {"name": name, "answers": json.dumps({key.replace("__", "."): v for key, v in answers.items()})}
    return web.post("/board/drafts", params=query, content=(DOUBTS / name).read_bytes())


@pytest.mark.parametrize(("typed", "minutes"), [("9", 120), ("7.30", 30), ("0700", 0), ("845", 105)])
def test_typed_times_are_read_as_a_sheets_are(web, typed, minutes):
    instance = drafted(web, "monday.csv", cycle_start="7", vehicles__shift=[typed, "5pm"]).json()["instance"]
    assert (instance["cycle_start"], instance["vehicles"][0]["shift"]) == ("07:00", [minutes, 600])


@pytest.mark.parametrize(
    ("answers", "words"),
    [
        ({"fleet__holds": {"Weight (kg)": "1,000"}}, "could be 1000 or 1"),
        ({"vehicles__shift": ["11", "1"]}, "11:00-13:00 or 11:00-01:00+1d"),
        ({"cycle_start": "soon"}, "is not a time"),
        ({"depot": 4}, "depot"),
        ({"travel__typical": {"file": "other.csv"}}, "cannot be set from the board"),
    ],
)
def test_a_doubtful_or_bad_value_is_refused_with_its_cause(web, answers, words):
    refusal = drafted(web, "monday.csv", **answers)
    assert refusal.status_code == 422 and words in refusal.json()["error"]


def test_orders_without_a_position_are_listed_and_the_sheets_date_is_given(web):
    draft = drafted(web, "nopos.csv").json()
    assert len(draft["left_out"]) == 3 and "St Mary's Bistro in row 8" in draft["left_out"][0]
    assert draft["date"] == "2026-12-28"


def test_questions_and_typed_values_stand_in_the_browser(served, visit):
    page = visit("/")
    page.locator("[type=file]").set_input_files(DOUBTS / "misread.csv")
    questions = page.locator("div.doubt")
    expect(questions).to_have_count(6)
    questions.filter(has_text="cell K7").get_by_role("button", name="Yes").click()
    expect(page.get_by_text("11 customers read")).to_be_visible()
    expect(questions).to_have_count(5)
    page.get_by_role("button", name="Take back").click()
    expect(questions).to_have_count(6)

    page.get_by_label("Each holds Gew").fill("900")
    page.get_by_label("Vehicles").fill("3")
    page.get_by_label("Read Qty as").select_option("")
    expect(page.get_by_label("Each holds Qty")).to_have_count(0)
    expect(page.get_by_label("Each holds Gew")).to_have_value("900")
    page.get_by_label("Search for (s)").fill("0.1")
    page.get_by_role("button", name="Plan", exact=True).dblclick()
    expect(page.locator("header")).to_contain_text("planned")
    (day,) = served.get("/board/missions").json()["missions"]
    (van,) = served.get(f"/missions/{day['id']}").json()["instance"]["vehicles"]
    assert (van["count"], van["capacity"]) == (3, [900])
