"""The reports in headless Chromium. Every page here must load with no request and no console error."""

import os
import shutil
from base64 import b64encode
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pytest

MISSIONS = ["paper", "triangular", "troubled", "relocated", "no-customers", "no-coordinates", "one-spot"]
STUDIES = ["growth", "simulation", "sizing", "comparison"]
KINDS = [
    *MISSIONS,
    "rounds",
    "unix",
    "earth",
    "large",
    "broad",
    *STUDIES,
    *(f"empty-{study}" for study in STUDIES),
]

FAULTS = """() => {
  for (const fold of document.querySelectorAll("details")) fold.open = true;
  const faults = [];
  if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
  for (const svg of document.querySelectorAll("figure svg")) {
    const frame = svg.getBoundingClientRect();
    if (!frame.width) continue;
    const boxes = [...svg.querySelectorAll("text")].map((it) => [it.textContent, it.getBoundingClientRect()]);
    boxes.forEach(([words, a], n) => {
      const beyond = [frame.left - a.left, a.right - frame.right, frame.top - a.top, a.bottom - frame.bottom];
      if (Math.max(...beyond) > 1) faults.push(`${words} is cut off`);
      if (Math.max(a.height, a.width) < 10) faults.push(`${words} is too small`);
      for (const [other, b] of boxes.slice(0, n)) {
        const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
        if (across > 1 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3)
          faults.push(`${words} covers ${other}`);
      }
    });
  }
  return faults;
}"""

SUBSTITUTE = """async ([weight, file]) => {
  const bytes = Uint8Array.from(atob(file), (c) => c.charCodeAt(0));
  document.fonts.add(await new FontFace("Helvetica", bytes, {weight}).load());
}"""


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("there is no chromium on PATH")
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    with playwright.sync_playwright() as driver:
        flags = ["--disable-background-networking"]
        yield driver.chromium.launch(executable_path=chromium, chromium_sandbox=not root, args=flags)


@pytest.fixture
def visit(browser, report):
    """Opens a report, and fails the test if it asks for anything else or logs an error."""
    context = browser.new_context(viewport={"width": 1000, "height": 800}, has_touch=True, offline=True)
    page, requests, errors, opened = context.new_page(), [], [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))

    def go(name):
        opened.append(report(name).as_uri())
        page.goto(opened[-1])
        return page

    yield go
    context.close()
    assert (requests, errors) == (opened, [])


def widen(page):
    """Shows the page as a reader sees it whose only font is DejaVu Sans."""
    for weight, name in (("normal", "DejaVuSans.ttf"), ("bold", "DejaVuSans-Bold.ttf")):
        file = Path(matplotlib.get_data_path(), "fonts", "ttf", name)
        page.evaluate(SUBSTITUTE, [weight, b64encode(file.read_bytes()).decode()])


def column(table, header):
    index = table.locator("th").all_inner_texts().index(header) + 1
    return table.locator(f"tbody tr:visible td:nth-child({index})").all_inner_texts()


@pytest.mark.parametrize("name", KINDS)
def test_no_text_overlaps_or_is_cut_off_on_a_desktop_or_a_phone(visit, name):
    page = visit(name)
    assert page.locator(".answer").inner_text().endswith(".")
    for font in ("installed", "widest"):
        if font == "widest":
            widen(page)
        for width in (1000, 360):
            page.set_viewport_size({"width": width, "height": 740})
            assert page.evaluate(FAULTS) == [], (font, width)


def test_the_layout_check_notices_text_that_is_covered_or_cut_off(visit):
    page = visit("paper")
    page.evaluate("""() => {
      const text = document.querySelector("svg text");
      text.after(text.cloneNode(true), text.cloneNode(true));
      text.setAttribute("x", -50);
    }""")
    assert page.evaluate(FAULTS) == ["N1 is cut off", "N1 covers N1"]


def test_pointing_at_a_stop_gives_its_times_and_buffer(visit):
    """A is 5 from the depot, and closes with the period of 100."""
    page = visit("no-coordinates")
    page.locator(".wide [data-tip]").first.hover()
    assert page.locator("#tip").inner_text().splitlines() == [
        *("A on van", "Window 0 to 100", "Arrives 5", "Leaves 5", "Buffer 95 s")
    ]
    page.locator("h1").hover()
    assert page.locator("#tip").is_hidden()


def test_a_tap_on_a_phone_keeps_the_tip_on_the_screen(visit):
    page = visit("troubled")
    page.set_viewport_size({"width": 360, "height": 740})
    page.locator("[data-name=schedule] .narrow [data-tip]", has_text="Late by").tap(
        position={"x": 320, "y": 9}
    )
    tip = page.locator("#tip")
    assert "Late by 22 min" in tip.inner_text()
    assert 0 <= tip.bounding_box()["x"] <= 360 - tip.bounding_box()["width"]


@pytest.mark.parametrize("name", ["troubled", "simulation", "comparison"])
def test_markup_in_names_stays_text(visit, name):
    page = visit(name)
    assert page.locator("b").count() == 0
    assert page.locator("script").count() == 1
    words = page.locator("body").inner_text()
    assert "</script><b>" in words
    assert "[/bold]" in words
    assert any("</script><b>" in text for text in page.locator("svg text").all_text_contents())


@pytest.mark.parametrize(
    ("name", "chart", "legend"),
    [("troubled", "schedule", "layover"), ("comparison", "cost-1", "_$good$")],
)
def test_a_saved_chart_is_an_svg_document_with_its_legend(visit, name, chart, legend):
    page = visit(name)
    with page.expect_download() as saving:
        page.locator(f"[data-name={chart}] .save").click()
    root = ElementTree.parse(saving.value.path()).getroot()
    assert saving.value.suggested_filename == f"{chart}.svg"
    assert root.tag == "{http://www.w3.org/2000/svg}svg"
    assert legend in list(root.itertext())


def test_a_table_sorts_by_number_and_keeps_failures_last(visit):
    table = visit("comparison").locator("table").last
    table.get_by_role("button", name="Gap").click()
    assert column(table, "Gap") == ["0%", "1%", "1%", "9%", "12%", ""]
    table.get_by_role("button", name="Gap").press("Enter")
    assert column(table, "Gap") == ["12%", "9%", "1%", "1%", "0%", ""]
    assert column(table, "Status")[-1] == "crashed"


def test_a_long_table_can_be_filtered(visit):
    page = visit("large")
    page.get_by_text("Every stop").first.click()
    holder = page.locator(".table:visible", has_text="(departure)")
    holder.get_by_role("searchbox").fill("(RETURN")
    assert set(column(holder, "Stop")) == {"(return)"}


def test_choosing_a_vehicle_leaves_only_its_route_and_its_schedule(visit):
    page = visit("large")
    section = page.locator("section", has=page.locator("select")).first
    vehicle = section.locator("option").last.inner_text()
    section.locator("select").select_option(vehicle)
    assert section.locator("figure:visible").count() == 2
    clear = section.locator(".wide [data-vehicle]:not(.faded):visible")
    assert [group.get_attribute("data-vehicle") for group in clear.all()] == [vehicle] * 2
    section.locator("select").select_option("")
    assert section.locator(".faded, figure[hidden]").count() == 0


def test_of_many_decisions_the_last_is_open_and_one_button_opens_all(visit):
    section = visit("large").locator("section", has_text="Open or close all")
    assert section.locator("details[open]").count() == 1
    section.get_by_role("button", name="Open or close all").click()
    assert section.locator("details[open]").count() == 8


def test_print_has_the_wide_charts_and_whole_tables_but_no_controls(visit):
    page = visit("comparison")
    page.set_viewport_size({"width": 688, "height": 1000})  # A4, less the margins
    page.emulate_media(media="print")
    assert page.locator(".control:visible").count() == 0
    assert page.evaluate(FAULTS) == []
    page = visit("paper")
    page.set_viewport_size({"width": 600, "height": 1000})
    assert page.locator(".narrow:visible").count() == 0 < page.locator(".wide:visible").count()
