"""What the page of a mission says and draws."""

from xml.etree import ElementTree

import pytest

from milkrun_core.report.pages import mission as module
from milkrun_core.report.pages.mission import mission_page
from milkrun_core.report.pages.outline import Chart, Note


@pytest.fixture
def page(result):
    return lambda name: mission_page(result(name))


def section(page, title):
    return next(section.blocks for section in page.sections if section.title.startswith(title))


def chart(page, name):
    return next(chart for chart in page.charts() if chart.name == name)


def texts(chart):
    return [text.text for text in ElementTree.fromstring(chart.svg).findall(".//{*}text")]


def vehicles(chart):
    return [g.get("data-vehicle") for g in ElementTree.fromstring(chart.svg).findall(".//*[@data-vehicle]")]


def notes(blocks):
    return " ".join(block.text for block in blocks if isinstance(block, Note))


def test_the_answer_is_that_of_the_plan_after_the_last_decision(page):
    assert page("paper").answer.startswith("All 9 customers served by 3 vehicles at a cost of 2356.38")


def test_a_decision_draws_only_the_routes_that_it_changed_and_marks_the_moves(page):
    """The paper's relocation swaps N4 and N8 between U1 and U3."""
    drawn = chart(page("paper"), "decision-2-schedule")
    assert vehicles(drawn) == ["U1", "U3", "U1", "U3"]
    marks = [text for text in texts(drawn) if text.startswith(("to ", "from "))]
    assert marks == ["to U3", "to U1", "from U3", "from U1"]
    assert {"now, 600", "frozen past"} <= set(texts(drawn))


def test_a_plan_without_decisions_has_no_now_and_no_past(page):
    assert not [
        text for text in texts(chart(page("triangular"), "schedule")) if "now" in text or "past" in text
    ]


def test_a_refusal_gives_its_reason_and_its_counter_offer(page, result):
    decision, fold = result("troubled").decisions[1], section(page("troubled"), "Decisions")[1]
    assert (fold.badge, fold.alert) == ("rejected", True)
    assert decision.reason.rstrip(".") in notes(fold.blocks)
    assert f"Counter-offer: {result('troubled').instance.clock.show(decision.offer.window[0])}" in notes(
        fold.blocks
    )


def test_trouble_comes_before_the_plan(page):
    """The delay of 30 makes a drive of at most 72 miss a window that closes at 80."""
    unserved, trouble = page("troubled").sections[0].blocks
    assert "picky" in [row[0] for row in unserved.rows]
    assert trouble.rows == [
        ["[/bold]", "broken down"],
        ['"west" & co', "broken down"],
        ["east", "=1+1 (</script><b>) can be 22 min late on east: its window closes at 23:20."],
    ]


def test_the_schedule_shows_clock_times_passes_late_stops_and_breakdowns(page):
    troubled = page("troubled")
    assert {"now, 23:40", "late", "broken down"} <= set(texts(chart(troubled, "schedule")))
    assert "pass" in texts(chart(troubled, "decision-1-schedule"))
    assert {"unserved", "late", "picky"} <= set(texts(chart(troubled, "map")))


def test_a_split_delivery_is_drawn_on_each_vehicle_that_shares_it(page):
    assert texts(chart(page("troubled"), "schedule")).count("shared") == 2


def test_without_coordinates_the_page_says_why_there_is_no_map(page):
    blocks = section(page("no-coordinates"), "The plan")
    assert "no coordinates" in notes(blocks)
    assert [block.name for block in blocks if isinstance(block, Chart)] == ["schedule"]


def test_a_customer_who_moved_to_a_place_without_coordinates_is_not_drawn_at_the_old_one(page):
    now, first = chart(page("relocated"), "map"), chart(page("relocated"), "first-map")
    assert "B" in texts(first)
    assert "B" not in texts(now)
    assert now.caption.endswith("Left off for want of coordinates: B.")


def test_a_large_plan_has_every_vehicle_in_exactly_one_schedule(page):
    large = page("large")
    parts = [vehicles(chart) for chart in large.charts() if chart.name.startswith("schedule-")]
    assert len(parts) > 1
    assert [vehicle for part in parts for vehicle in part] == vehicles(chart(large, "map"))


def test_decisions_beyond_the_limit_keep_their_words_but_lose_their_charts(page, monkeypatch):
    monkeypatch.setattr(module, "DRAWN_DECISIONS", 1)
    _, first, second = section(page("paper"), "Decisions")
    assert not any(isinstance(block, Chart) for block in first.blocks)
    assert ["U3", "N6, N8, N4", "N6, N10, N8"] in first.blocks[-1].rows
    assert any(isinstance(block, Chart) for block in second.blocks)
