"""Customers and matrices that an instance keeps in other files."""

import numpy as np
import pytest
from hypothesis import given, settings

from milkrun_core.files.load import load
from tests.files.samples import (
    BY_MATRIX,
    ON_A_PLANE,
    changed,
    damaged_values,
    instance_or_refusal,
    refusal,
    written,
)

TIMES = BY_MATRIX["travel"]["typical"]
SHUFFLED = ",B,D,A\nA,4,3,0\nB,0,5,6\nD,2,0,1\n"
ORDERS = "id,x,y,demand,opens,closes\nD,1,2,,100,800\nA,3,4,1,0,500\n"


def day(folder, base, **keys):
    written(folder, "shuffled.csv", SHUFFLED)
    written(folder, "plain.json", TIMES)
    written(folder, "orders.csv", ORDERS)
    return written(folder, "day.json", changed(base, **keys))


@pytest.mark.parametrize(
    "travel",
    [
        {"typical": "shuffled.csv"},
        {"typical": "plain.json", "high": {"file": "shuffled.csv"}},
        {"typical": "shuffled.csv", "high": TIMES},
        {"typical": "shuffled.csv", "places": ["B", "A", "D"]},
    ],
)
def test_labelled_matrices_are_matched_by_label(tmp_path, travel):
    instance = load(day(tmp_path, BY_MATRIX, travel=travel))
    rows = [instance.place_names().index(name) for name in "DAB"]
    for key in travel.keys() - {"places"}:
        assert getattr(instance.travel, key)[np.ix_(rows, rows)].tolist() == TIMES


def test_a_missing_label_and_a_missing_file_are_named(tmp_path):
    travel = {"typical": "shuffled.csv", "places": ["D", "A", "B", "E"]}
    assert "no row for ['E']" in refusal(day(tmp_path, BY_MATRIX, travel=travel))
    (line,) = refusal(day(tmp_path, BY_MATRIX, travel={"typical": "shufled.csv"})).splitlines()
    assert "travel.typical: there is no file 'shufled.csv'" in line and "'shuffled.csv'?" in line


def test_the_depots_row_places_it_and_limits_the_shifts(tmp_path):
    vehicles = [{"id": "early", "shift": [0, 300]}, {"id": "any"}]
    instance = load(day(tmp_path, ON_A_PLANE, depot={"id": "D"}, customers="orders.csv", vehicles=vehicles))
    assert (instance.depot.point, [each.id for each in instance.customers]) == ((1, 2), ["A"])
    assert [each.shift for each in instance.vehicles] == [(100, 300), (100, 800)]
    assert load(day(tmp_path, ON_A_PLANE, customers="orders.csv")).depot.point == (0, 0)


def test_a_fault_of_the_whole_is_traced_to_its_cell(tmp_path):
    path = day(tmp_path, ON_A_PLANE, customers="orders.csv", vehicles=[{"id": "v", "capacity": [1, 2]}])
    message = refusal(path)
    assert "orders.csv" in message and "demand" in message and "length of 1" in message


@pytest.mark.parametrize(
    ("rows", "depot", "message"),
    [
        ("D,50,5\nA,,5", {}, "half.csv: cell B3 (lat): lat is missing, though lon is given"),
        ("D,50,5\nA,50,", {}, "half.csv: cell C3 (lon): lon is missing, though lat is given"),
        ("D,50,\nA,50,5", {}, "half.csv: cell C2 (lon): lon is missing, though lat is given"),
        ("D,50,5\nA,50,5", {"lat": 50}, "day.json: line 3, depot.lon: lon is missing"),
    ],
)
def test_half_a_position_is_traced_to_the_missing_half(tmp_path, rows, depot, message):
    written(tmp_path, "half.csv", f"id,lat,lon\n{rows}\n")
    path = day(tmp_path, ON_A_PLANE, depot={"id": "D", **depot}, customers="half.csv", travel={"speed": 30})
    (line,) = refusal(path).splitlines()
    assert message in line


def test_a_fault_in_the_depots_row_is_traced_to_its_cell(tmp_path):
    written(tmp_path, "places.csv", "id,place\nD,Yard\nA,A\n")
    path = day(tmp_path, BY_MATRIX, customers="places.csv", travel={"typical": "shuffled.csv"})
    assert "places.csv: cell B2 (place): there is no place in the matrices named 'Yard'" in refusal(path)


@settings(max_examples=80)
@given(
    damaged_values(
        changed(
            BY_MATRIX,
            depot={"id": "D", "x": 0, "y": 0},
            customers={"file": "orders.csv", "columns": {"id": "id"}},
            travel={"typical": "shuffled.csv", "low": {"file": "plain.json"}, "places": ["D", "A", "B"]},
        )
    )
)
def test_odd_references_end_in_an_instance_or_a_refusal(tmp_path, data):
    instance_or_refusal(day(tmp_path, data))


@pytest.mark.parametrize("number", [1, 2])
def test_the_athens_workbooks_give_the_converted_days(data, tmp_path, number):
    expected = load(data / "athens" / f"day-{number}.json")
    books = data / "athens" / "workbooks"
    files = {
        "typical": "time_matrix_mostlikely",
        "low": "time_matrix_optimistic",
        "high": "time_matrix_pessimistic",
    }
    columns = {
        "id": "NODE_ID",
        "demand": ["WEIGHT", "VOLUME"],
        "service": "SERVICE_TIME",
        "opens": "EAT",
        "closes": "LAT",
    }
    keys = {
        "period": 480,
        "time_unit": "min",
        "depot": {"id": 0},
        "vehicles": [{"id": "van"}],
        "customers": {"file": str(books / "orders.xlsx"), "sheet": f"Day {number}", "columns": columns},
        "travel": {key: str(books / f"{name}_{number}.xlsx") for key, name in files.items()},
    }
    instance = load(written(tmp_path, "day.json", keys))
    assert [(c.id, c.window, c.service) for c in instance.customers] == [
        (c.id, c.window, c.service) for c in expected.customers
    ]
    assert instance.place_names() == expected.place_names()
    assert np.allclose(instance.travel.high, expected.travel.high)
