"""Shows that reading a sheet takes time in proportion to its rows.

Usage: python benchmarks/sheets.py
"""

import csv
import datetime as dt
import random
import tempfile
import time
from pathlib import Path

from openpyxl import Workbook

from milkrun_core.files.load import load

SIZES, REPEATS = (1_000, 10_000), 5
INSTANCE = """
time_unit: min
cycle_start: "06:00"
period: 1440
depot: {id: depot, lat: 52.1, lon: 5.1}
vehicles: [{id: van, count: 100, capacity: 1000}]
travel: {speed: 40}
customers: FILE
"""


def write_orders(path: Path, size: int) -> None:
    """Seeded orders with a name, a position, a weight, a service time and a window."""
    chance = random.Random(size)
    rows: list[list[object]] = [["id", "name", "lat", "lon", "weight", "service", "opens", "closes"]]
    for number in range(size):
        point = [round(middle + chance.uniform(-0.2, 0.2), 5) for middle in (52.1, 5.1)]
        hour, weight = chance.randint(7, 15), chance.randint(1, 400) / 10
        rows.append([f"{number:05}", f"Shop {number}", *point, weight, 5, dt.time(hour), dt.time(hour + 3)])
    if path.suffix == ".csv":
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        return
    book = Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)


def seconds_to_load(folder: Path, suffix: str, size: int) -> float:
    """The least processor time, of several tries, from the instance's file to the checked instance."""
    write_orders(folder / f"orders{suffix}", size)
    (folder / "day.yaml").write_text(INSTANCE.replace("FILE", f"orders{suffix}"))
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        customers = len(load(folder / "day.yaml").customers)
        times.append(time.process_time() - start)
        assert customers == size
    return min(times)


def main() -> None:
    """Prints a Markdown table. The ratio is 10 where time is proportional."""
    print(f"| sheet | {SIZES[0]:,} rows | {SIZES[1]:,} rows | ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for suffix in (".csv", ".xlsx"):
            small, large = (seconds_to_load(Path(folder), suffix, size) for size in SIZES)
            print(f"| {suffix[1:].upper()} | {small:.3f} s | {large:.3f} s | {large / small:.1f} |")


if __name__ == "__main__":
    main()
