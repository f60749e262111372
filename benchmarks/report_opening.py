"""How long Chromium takes to draw the report of a 1,000-customer plan, beside that of a 10-customer one.

python benchmarks/report_opening.py
"""

import os
import shutil
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from milkrun_core import generate, run, write_report


def main() -> None:
    with sync_playwright() as driver, tempfile.TemporaryDirectory() as folder:
        browser = driver.chromium.launch(
            executable_path=shutil.which("chromium"),
            chromium_sandbox=os.geteuid() != 0,
            args=["--disable-background-networking"],
        )
        for customers, events in ((10, 0), (1000, 0), (1000, 48)):
            path = Path(folder, f"{customers}-{events}.html")
            write_report(run(generate(customers=customers, events=events, seed=1), solver="greedy"), path)
            page, began = browser.new_page(), time.perf_counter()
            page.goto(path.as_uri())
            page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
            seconds, megabytes = time.perf_counter() - began, path.stat().st_size / 1e6
            print(f"{customers} customers, {events} events: {megabytes:.1f} MB, drawn after {seconds:.2f} s")
            page.close()


if __name__ == "__main__":
    main()
