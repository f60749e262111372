"""Whatever a sheet holds, each reader ends in a result or in a refusal that names the file."""

import csv
import datetime as dt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from milkrun_core.drafting import draft_instance
from milkrun_core.files.load import load, load_events, parse_instance
from milkrun_core.model.errors import InputError

ODD = [None, "", "-", "NaN", "1,234", "1.234,5", "1e999", "-1", "0", "=1+1", "#N/A", "[/b]", "Total", "depot"]
ODD += [
    "Pickup",
    "Delivery",
    "8:00",
    "24:00",
    "00:00",
    "99:00",
    "8h",
    "(0,5)",
    "9:00-8:00",
    "2025-03-04 8:00",
]
ODD += [
    "\u00b2",
    "\u0663",
    "1e12",
    "48.1, 2.2",
    True,
    0.3,
    830,
    10**17,
    dt.date(2025, 3, 4),
    dt.timedelta(hours=30),
]
CELLS = st.sampled_from(ODD) | st.text(st.characters(categories=["L", "N", "P", "S", "Zs"]), max_size=5)
ORDERS = [
    ["id", "name", "lat", "lon", "kg", "service", "opens", "closes", "type", "priority"],
    ["0", "Yard", 48.8512, 2.3513, "-", "-", "6:00", "00:00", 1, None],
    ["a", "Bar", 48.8734, 2.2951, 4, 5, dt.time(8), dt.time(12), 2, 1],
    ["b", "Inn", 48.8338, 2.3862, "2,5", "0:10", "22:00", "23:00", 2, 2],
]
PLANE = [["id", "x", "y", "demand", "window", "split"], [0, 1, 1, 0, "(0,90)"], [1, 5, 5, 4, "(10,50)", 2]]
MATRIX = [[None, "d", "a"], ["d", 0, 4], ["a", 5, 0]]
EVENTS = [
    ["at", "kind", "customer", "vehicle", "by", "opens", "closes", "once", "cycle"],
    ["7:00", "window", "a", None, None, "9:00", "10:00", "yes", 1],
    [70, "delay", None, "van", "5, 10, 20"],
]
BASE = {"period": 1440, "time_unit": "min", "cycle_start": "06:00", "vehicles": [{"id": "van"}]}
SMALL = BASE | {"depot": {"id": "d", "x": 0, "y": 0}, "customers": [{"id": "a", "x": 1, "y": 1}]}


@st.composite
def damaged(draw, rows):
    """The rows with a few cells changed, and perhaps a row or a column gone."""
    rows = [list(row) for row in rows]
    for _ in range(draw(st.integers(0, 3))):
        row = draw(st.sampled_from(rows))
        row[draw(st.integers(0, len(row) - 1))] = draw(CELLS | st.sampled_from(rows[0]))
    if draw(st.booleans()):
        gone = draw(st.integers(0, len(rows[0]) - 1))
        rows = [row[:gone] + row[gone + 1 :] for row in rows]
    if draw(st.integers(0, 3)) == 0:
        del rows[draw(st.integers(0, len(rows) - 1))]
    return rows, draw(st.sampled_from([",", ";", "xlsx"]))


def saved(folder, rows, kind):
    if kind == "xlsx":
        book = Workbook()
        for row in rows:
            book.active.append(row)
        book.save(folder / "sheet.xlsx")
        return folder / "sheet.xlsx"
    with (folder / "sheet.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=kind).writerows(rows)
    return folder / "sheet.csv"


READERS = {
    "customers": (ORDERS, lambda path: parse_instance(BASE | {"depot": {"id": 0}, "customers": str(path)})),
    "matrix": (MATRIX, lambda path: parse_instance(SMALL | {"travel": {"typical": str(path)}})),
    "events": (EVENTS, lambda path: load_events(path, parse_instance(SMALL))),
    "draft": (ORDERS, lambda path: load(draft_instance(path, path.with_suffix(".yaml")).path)),
    "draft on a plane": (PLANE, lambda path: load(draft_instance(path, path.with_suffix(".yaml")).path)),
}


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("kind", [",", "xlsx"])
def test_the_undamaged_sheet_is_read(tmp_path, reader, kind):
    rows, read = READERS[reader]
    assert read(saved(tmp_path, rows, kind))


@pytest.mark.parametrize("reader", READERS)
@settings(max_examples=60)
@given(data=st.data())
def test_a_damaged_sheet_is_read_or_clearly_refused(tmp_path_factory, reader, data):
    rows, read = READERS[reader]
    try:
        read(saved(tmp_path_factory.mktemp("any"), *data.draw(damaged(rows))))
    except InputError as error:
        assert all(fault.cause and (fault.file or fault.place) for fault in error.faults)
