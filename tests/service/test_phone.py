"""A driver's phone and the printed sheets in Chromium. The service's clock stands still at 06:12."""

import anyio
import pytest
from starlette.responses import HTMLResponse

from milkrun_core.service.guard import Guard
from tests.service.browser import PATIENCE_MS, expect

MARKUP = "<img src=x onerror=alert(1)>Mill"
TWICE = """(name) => {
    const find = () => [...document.querySelectorAll("button")].find((it) => it.textContent === name);
    find().click();
    find().click();
}"""


class Day:
    def __init__(self, web, visit, instance):
        self._web, self._visit = web, visit
        self.path = web.post("/missions?date=2026-06-10", json=instance).headers["Location"]
        self._links = web.get(f"/board{self.path}/sheets").json()["links"]

    def phone(self, van="van-1"):
        page = self._visit(self._links[van], 360, 740)
        expect(page.locator(".next")).to_be_visible()
        return page

    def paper(self):
        return self._visit(f"/#{self.path.split('/')[-1]}/print")

    def event(self, **keys):
        self._web.post(f"{self.path}/events", json=keys).raise_for_status()

    def events(self):
        return [decision["event"] for decision in self._web.get(self.path).json()["decisions"]]


@pytest.fixture
def day(served, visit, instance, it_is):
    it_is("2026-06-10 06:12+00:00")
    instance["customers"][1] |= {"name": MARKUP, "note": "<b>Back door</b>"}
    return Day(served, visit, instance | {"period": 1440, "cycle_start": "06:00", "timezone": "UTC"})


@pytest.fixture
def network(monkeypatch):
    """Stands between the phone and the service. Its `fault` is "502", "hotspot", "hang" or None."""
    guard = Guard.__call__

    async def between(self, scope, receive, send):
        for_phones = scope.get("path", "").startswith(("/board/driver/", "/board/static/"))
        fault = between.fault if for_phones else None
        if fault is None:
            return await guard(self, scope, receive, send)
        while between.fault == "hang":
            await anyio.sleep(0.05)
        return await HTMLResponse("<h1>Not milkrun", 200 if fault == "hotspot" else 502)(scope, receive, send)

    between.fault = None
    monkeypatch.setattr(Guard, "__call__", between)
    yield between
    between.fault = None


def tap(phone, name):
    phone.get_by_role("button", name=name, exact=True).click()


def catch_up(phone):
    phone.evaluate("dispatchEvent(new Event('online'))")


def wait_for_copies(phone):
    kept = "navigator.serviceWorker.ready.then(() => caches.match(location.href)).then(Boolean)"
    assert any(phone.evaluate(kept) for _ in range(PATIENCE_MS))


def test_a_call_at_a_customer_who_has_cancelled_gets_no_tick(day):
    day.event(kind="cancel", customer="far east")
    day.event(kind="failed", vehicle="van-1", customer="far east", reason="Closed")
    row = day.phone().locator('[data-state="reported"]')
    expect(row).to_have_text(f"\N{EN DASH} Called at {MARKUP}left 06:12, with no order to serve")


def test_a_driver_reports_a_whole_route_and_takes_a_slip_back(day):
    phone = day.phone()
    phone.get_by_role("button", name=MARKUP).click()
    expect(phone.locator(".more")).to_contain_text("<b>Back door</b>")
    expect(phone.locator(".next h2")).to_have_text("near east")
    assert phone.evaluate("document.documentElement.scrollWidth") <= 360

    expect(phone.get_by_role("button", name="Done", exact=True)).to_be_enabled()
    phone.evaluate(TWICE, "Done")
    expect(phone.locator(".receipt")).to_contain_text("Sent. near east is done.")
    expect(phone.locator('[data-state="reported"]')).to_have_text("✓ near eastdone 06:12")
    tap(phone, "Take back")
    expect(phone.locator(".receipt")).to_contain_text("Sent. Taken back")
    expect(phone.locator(".next h2")).to_have_text("near east")
    expect(phone.locator(".news")).to_have_count(0)

    tap(phone, "Not delivered")
    phone.get_by_label("Another reason").fill("Dog")
    tap(phone, "Send")
    expect(phone.locator('[data-state="failed"]')).to_contain_text("not delivered 06:12: Dog")
    tap(phone, "Done")
    tap(phone, "Done, I am back")
    expect(phone.locator(".receipt")).to_contain_text("Sent. Back at depot.")
    expect(phone.locator(".next")).to_have_text("Nothing is left to do")
    assert [(event["kind"], event.get("customer")) for event in day.events()] == [
        ("progress", "near east"),
        ("retract", None),
        ("failed", "near east"),
        ("progress", "far east"),
        ("progress", "depot"),
    ]


def test_running_late_sends_nothing_until_it_is_chosen_and_confirmed(day):
    phone = day.phone()
    phone.get_by_role("button", name="Running late").dblclick()
    tap(phone, "Cancel")
    tap(phone, "Running late")
    expect(phone.get_by_role("button", name="Send")).to_be_disabled()
    tap(phone, "+30 min")
    tap(phone, "Send")
    expect(phone.locator(".receipt")).to_contain_text("Sent. 30 minutes late.")
    assert [event["by"] for event in day.events()] == [30]


def test_a_change_is_announced_until_it_is_seen_and_the_next_stop_stays_the_same(day):
    phone = day.phone()
    day.event(kind="cancel", customer="far east")
    catch_up(phone)
    expect(phone.locator(".news li")).to_have_text(f"{MARKUP}: taken off this route")
    phone.reload()
    tap(phone, "Got it")
    phone.reload()
    expect(phone.locator(".next h2")).to_have_text("near east")
    expect(phone.locator(".news")).to_have_count(0)


@pytest.mark.parametrize("fault", ["502", "hang"])
def test_on_a_bad_connection_the_page_opens_and_says_that_a_tap_is_not_sent(day, network, it_is, fault):
    phone = day.phone()
    wait_for_copies(phone)
    network.fault = fault
    tap(phone, "Done")
    phone.reload()
    expect(phone.locator(".receipt")).to_contain_text("Not sent yet. near east is done.")
    expect(phone.locator(".next h2")).to_have_text(MARKUP)
    expect(phone.locator("main")).to_contain_text("as it was at 06:12")
    assert day.events() == []

    it_is("2026-06-11 06:05+00:00")
    network.fault = None
    catch_up(phone)
    expect(phone.locator(".receipt")).to_have_count(0)
    expect(phone.locator("header")).to_contain_text("11 June")
    expect(phone.locator(".next h2")).to_have_text("near east")
    assert [event["at"] < 1440 for event in day.events()] == [True]


def test_a_hotspots_page_is_no_answer_and_an_unsent_tap_can_be_taken_back(day, network):
    phone = day.phone()
    wait_for_copies(phone)
    network.fault = "hotspot"
    tap(phone, "Done")
    expect(phone.locator("main")).to_contain_text("There is no signal")
    expect(phone.locator(".receipt")).to_contain_text("Not sent yet")
    tap(phone, "Take back")
    expect(phone.locator(".next h2")).to_have_text("near east")
    network.fault = None
    catch_up(phone)
    expect(phone.locator(".receipt")).to_contain_text("Sent. Taken back")
    assert day.events() == []


def test_a_tap_whose_answer_is_lost_counts_once_also_on_an_older_phone(day):
    phone = day.phone()
    phone.add_init_script("delete AbortSignal.timeout; delete Array.prototype.at")
    phone.reload()
    phone.route("**/taps", lambda route: (route.fetch(), route.abort()))
    tap(phone, "Done")
    expect(phone.locator("main")).to_contain_text("There is no signal")
    phone.unroute_all(behavior="wait")
    catch_up(phone)
    expect(phone.locator(".receipt")).to_contain_text("Sent.")
    assert len(day.events()) == 1


def test_a_deleted_day_says_so_and_leaves_nothing_on_the_phone(day, served):
    phone = day.phone()
    wait_for_copies(phone)
    served.delete(f"/board{day.path}").raise_for_status()
    catch_up(phone)
    for _ in range(2):
        expect(phone.locator("main")).to_contain_text("This link has ended")
        expect(phone.get_by_role("button")).to_have_count(0)
        assert phone.evaluate("caches.match(location.href).then((it) => [!!it, localStorage.length])") == [
            False,
            0,
        ]
        phone.reload()


def test_printed_sheets_say_when_they_are_stale_and_mark_what_has_changed(day):
    paper = day.paper()
    paper.get_by_label("Only the sheets that changed").check()
    expect(paper.locator("main")).to_contain_text("No sheet has changed since revision 0")
    day.event(kind="window", customer="far east", window=["11:00", "12:00"])
    day.event(kind="progress", vehicle="van-1", customer="near east")
    tap(paper, "Show the new sheets")
    expect(paper.locator(".paper").first).to_contain_text("10 June 2026 · revision 2")
    expect(paper.locator(".changed", has_text=MARKUP)).to_contain_text("open 11:00 to 12:00")
    expect(paper.locator('[data-state="reported"]')).to_contain_text("done 06:12")
    paper.get_by_role("button", name="These are handed out").click()
    expect(paper.locator(".mark")).to_have_count(0)
    expect(paper.locator(".paper")).to_have_count(2)


def test_a_tap_that_the_dispatcher_has_undone_is_no_longer_shown_as_done(day, served):
    phone = day.phone()
    tap(phone, "Done")
    expect(phone.locator(".receipt")).to_contain_text("Sent. near east is done.")
    served.post(f"{day.path}/undo")
    catch_up(phone)
    expect(phone.locator(".receipt")).to_have_text(
        "The dispatcher has taken back your report: near east is done."
    )
