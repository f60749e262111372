"""Chromium, and a service in this process, so that a test can set the time that the service sees."""

import os
import shutil
import socket
from threading import Thread

import httpx
import pytest
import uvicorn

from milkrun_core.service.app import create_app
from milkrun_core.service.config import Config
from milkrun_core.service.state import Service

PATIENCE_MS = 120_000


def expect(actual):
    """Playwright's `expect`, which waits until what is expected holds."""
    return pytest.importorskip("playwright.sync_api").expect(actual)


@pytest.fixture(scope="module")
def chromium():
    playwright = pytest.importorskip("playwright.sync_api")
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("there is no chromium on PATH")
    playwright.expect.set_options(timeout=PATIENCE_MS)
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    with playwright.sync_playwright() as driver:
        flags = ["--disable-background-networking"]
        yield driver.chromium.launch(executable_path=program, chromium_sandbox=not root, args=flags)


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """A client of a service that listens on this machine."""
    app = create_app(Service(Config(tmp_path_factory.mktemp("data"), search={"threads": 1})))
    server = uvicorn.Server(uvicorn.Config(app, log_config=None, timeout_keep_alive=600))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        thread = Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        with httpx.Client(base_url=url, timeout=300, trust_env=False) as web:
            yield web
        server.should_exit = True
        thread.join()


@pytest.fixture
def visit(served, chromium):
    """Opens a page, and fails the test if it throws, runs a name as markup, or asks another host."""
    faults, pages = [], []

    def check(request):
        if not request.url.startswith(str(served.base_url)) or request.url.endswith("/x"):
            faults.append(request.url)

    def go(path, width=1280, height=800):
        page = chromium.new_page(viewport={"width": width, "height": height})
        pages.append(page)
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", check)
        page.goto(str(served.base_url.join(path)))
        page.locator("main").first.wait_for()
        return page

    yield go
    for page in pages:
        page.close()
    assert faults == []


def call(board, name, action=None):
    """Finds someone on the board, and chooses an action."""
    board.get_by_role("combobox", name="Find a customer").fill(name)
    board.keyboard.press("Enter")
    if action:
        board.locator(".actions").get_by_role("button", name=action).click()


def answer(board):
    return board.locator(".answer")


def accept(board, revision):
    expect(board.get_by_role("button", name="Accept")).to_be_focused()
    board.keyboard.press("Enter")
    expect(board.locator("header")).to_contain_text(f"revision {revision}")
    expect(board.locator(".panel")).to_be_empty()


def lane_of(board, customer):
    return board.locator(f'.lane:has([data-stop="{customer}"])')


@pytest.fixture
def day(served, instance):
    """Plans the small day from 06:00, and gives its id. Without a `date`, its clock is held `at` a time.

    `terms` add to the customers Near East, Far East, Near West and Far West, whose ids are c0 to c3.
    """

    def planned(at=0, date=None, terms=(), **keys):
        customers = [
            each | {"id": f"c{number}", "name": each["id"].title()} | dict(terms).get(number, {})
            for number, each in enumerate(instance["customers"])
        ]
        routes = {"van-1": ["c0", "c1"], "van-2": ["c2", "c3"]}
        whole = instance | {"cycle_start": "06:00", "period": 1440, "customers": customers, "routes": routes}
        created = served.post("/missions", json=whole | keys, params=date and {"date": date})
        key = created.raise_for_status().json()["id"]
        if date is None:
            served.post(f"/board/missions/{key}/clock", json={"at": at})
        return key

    return planned


def events_of(web, key):
    return [decision["event"] for decision in web.get(f"/missions/{key}").json()["decisions"]]
