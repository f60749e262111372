"""A dispatcher's day in Chromium, against a real service."""

import os
import shutil

import pytest

from benchmarks.service import service

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect

PATIENCE_MS = 120_000
MARKUP = "<img src=x onerror=alert(1)>Mill"
SHEET = f"""id,name,lat,lon,Zork,opens,closes,note
1,{MARKUP},52.10,5.20,4,08:00,12:00,<b>Back door</b>
2,Café Oost,52.11,5.21,4,08:00,12:00,
3,West Grocer,52.10,5.00,4,08:00,12:00,
4,Westgate School,52.11,5.01,4,08:00,12:00,
"""


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("there is no chromium on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    with (
        service(tmp_path_factory.mktemp("data"), "--threads", "1") as (_, web),
        playwright.sync_playwright() as driver,
    ):
        flags = ["--disable-background-networking"]
        yield web, driver.chromium.launch(executable_path=chromium, chromium_sandbox=not root, args=flags)


@pytest.fixture
def visit(served):
    """Opens a page, and fails the test if it throws, runs a name as markup, or asks another host."""
    web, browser = served
    faults, pages = [], []

    def go(path, width=1280, height=800):
        pages.append(page := browser.new_page(viewport={"width": width, "height": height}))
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: faults.append(error))
        own = str(web.base_url)
        page.on(
            "request",
            lambda asked: (
                (not asked.url.startswith(own) or asked.url.endswith("/x")) and faults.append(asked.url)
            ),
        )
        page.goto(str(web.base_url.join(path)))
        return page

    yield go
    for page in pages:
        page.close()
    assert faults == []


def call(board, name, key):
    """Finds someone and chooses an action, by keyboard alone."""
    board.keyboard.press("/")
    board.keyboard.type(name)
    board.keyboard.press("Enter")
    board.keyboard.press(key)


def accept(board, revision):
    expect(board.get_by_role("button", name="Accept")).to_be_focused()
    board.keyboard.press("Enter")
    expect(board.locator("header")).to_contain_text(f"revision {revision}")
    expect(board.locator(".panel")).to_be_empty()


def lane_of(board, customer):
    return board.locator(f'.lane:has([data-stop="{customer}"])')


def test_from_a_sheet_to_a_drivers_tap(served, visit):
    web, board = served[0], visit("/")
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
    expect(board.locator("header")).to_contain_text("4 of 4 served")
    expect(board.locator(".pin", has_text=MARKUP)).to_have_count(1)
    mission = "/missions/" + board.url.partition("#")[2]
    assert [each["demand"] for each in web.get(mission).json()["instance"]["customers"]] == [[4]] * 4
    other_tab = visit(board.url)

    call(board, "cafe", "1")
    expect(board.locator(".slots button").first).to_be_visible()
    board.get_by_label("From", exact=True).fill("1100")
    board.get_by_label("To", exact=True).fill("noon")
    board.keyboard.press("Enter")
    expect(board.get_by_text("“noon” is not a time")).to_be_visible()
    board.get_by_label("To", exact=True).fill("12 pm")
    board.keyboard.press("Enter")
    expect(board.locator(".answer")).to_contain_text("is there at 11:00")
    assert web.get(mission).json()["decisions"] == []
    accept(board, 1)
    expect(other_tab.get_by_label("History")).to_contain_text("Café Oost asks for 11:00 to 12:00")

    broken = lane_of(board, 3).get_attribute("data-vehicle")
    call(board, broken, "2")
    board.keyboard.press("Enter")
    expect(board.locator(".touched")).to_contain_text("West Grocer")
    accept(board, 2)
    expect(lane_of(board, 3)).not_to_have_attribute("data-vehicle", broken)

    home = lane_of(board, 1).get_attribute("data-vehicle")
    [target] = {"van-1", "van-2", "van-3"} - {broken, home}
    board.locator('[data-stop="1"] polygon').drag_to(board.locator(f'[data-vehicle="{target}"] .name'))
    accept(board, 3)
    expect(lane_of(other_tab, 1)).to_have_attribute("data-vehicle", target)
    board.keyboard.press("u")
    expect(lane_of(board, 1)).to_have_attribute("data-vehicle", home)

    paper = visit(f"{board.url}/print")
    expect(paper.locator(".paper").first).to_contain_text("1 January 2999 · revision 4")
    expect(paper.locator(".changed", has_text="Café Oost")).to_contain_text("open 11:00")
    paper.get_by_role("button", name="These are handed out").click()
    expect(paper.locator(".mark")).to_have_count(0)

    board.keyboard.press("c")
    board.keyboard.type("0815\n")
    expect(board.locator(".clock")).to_have_text("08:15 held")
    # The board's regular refresh may show the new time while the dialog still waits for its own answer.
    expect(board.get_by_role("dialog")).to_have_count(0)
    board.keyboard.press("d")
    board.get_by_label("The phone page of").select_option(home)
    phone = visit(board.locator(".handout a").get_attribute("href"), 360, 740)
    phone.get_by_role("button", name=MARKUP).click()
    expect(phone.locator(".next")).to_contain_text("<b>Back door</b>")
    assert phone.evaluate("document.documentElement.scrollWidth") <= 360

    # Each try reaches the service, but its answer is lost, as it is at the edge of a signal.
    phone.route("**/taps", lambda route: (route.fetch(), route.abort()))
    phone.get_by_role("button", name="Done").click()
    expect(phone.locator("body")).to_contain_text("1 tap will be sent")
    phone.unroute_all(behavior="wait")
    phone.reload()
    expect(phone.locator(".rows")).to_contain_text(f"✓ {MARKUP}")
    expect(phone.locator("body")).not_to_contain_text("will be sent")
    expect(other_tab.get_by_label("History")).to_contain_text(f"{home} leaves {MARKUP}")
    kinds = [decision["event"]["kind"] for decision in web.get(mission).json()["decisions"]]
    assert kinds == ["window", "breakdown", "progress"]


def test_without_signal_the_page_still_opens_and_a_tap_is_sent_later(served, instance, tmp_path):
    phone = served[1].new_page(viewport={"width": 360, "height": 740})
    with service(tmp_path) as (_, web):
        mission = web.post("/missions", json=instance).headers["Location"]
        phone.goto(str(web.base_url.join(web.get(f"/board{mission}/sheets").json()["links"]["van-1"])))
        phone.get_by_role("button", name="Running late").click()
        kept = "navigator.serviceWorker.ready.then(() => caches.match(location.href)).then(Boolean)"
        assert any(phone.evaluate(kept) or phone.wait_for_timeout(20) for _ in range(PATIENCE_MS // 20))
    phone.get_by_role("button", name="+20 min").click()
    phone.reload()
    expect(phone.locator(".next")).to_contain_text("near east")
    expect(phone.locator("body")).to_contain_text("1 tap will be sent")
    with service(tmp_path, "--port", str(web.base_url.port)) as (_, web):
        expect(phone.locator("body")).not_to_contain_text("will be sent")
        assert [decision["event"]["by"] for decision in web.get(mission).json()["decisions"]] == [20]
    phone.close()


def test_an_answer_that_another_client_has_spoilt_is_shown_again_and_not_accepted(served, visit, instance):
    web = served[0]
    key = web.post("/missions", json=instance).json()["id"]
    web.post(f"/missions/{key}/events", json={"kind": "cancel", "customer": "far east"})
    board = visit(f"/#{key}")
    expect(board.locator(".lane").first).to_be_visible()
    call(board, "near east", "2")
    board.keyboard.type("10\n")
    expect(board.locator(".verdict")).to_have_text("Yes")
    web.post(f"/missions/{key}/undo")
    board.keyboard.press("Enter")
    expect(board.locator(".verdict")).to_have_text("No")
    assert web.get(f"/missions/{key}").json()["decisions"] == []


def test_a_slot_in_the_next_round_is_asked_for_as_a_lasting_order(served, visit, instance):
    web = served[0]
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
