import pytest
from milkrun_savings import Savings

from milkrun_core import load, plan
from milkrun_core.testing import check_solver

# Two pairs, ten apart, on either side of the depot. A pair is a triangle of 24 + 10 + 26.
DAY = """
period: 1000
depot: {id: depot, x: 0, y: 0}
vehicles: [{id: van, count: 4, capacity: 2}]
customers:
  - {id: A, x: 24, y: 0, demand: 1, window: WINDOW_A}
  - {id: B, x: 24, y: 10, demand: 1, window: WINDOW_B}
  - {id: C, x: -24, y: 0, demand: 1}
  - {id: D, x: -24, y: 10, demand: 1}
"""


def planned(folder, window_a, window_b):
    path = folder / "day.yaml"
    path.write_text(DAY.replace("WINDOW_A", str(window_a)).replace("WINDOW_B", str(window_b)))
    result = plan(load(path), solver=Savings(rounds=1)).plan
    return result.cost, [[stop.id for stop in route.stops] for route in result.routes]


def test_it_is_installed_and_keeps_the_contract():
    check_solver("savings", iterations=10)


def test_it_joins_neighbours_in_the_order_of_their_windows(tmp_path):
    cost, routes = planned(tmp_path, [100, 200], [0, 50])
    assert ["B", "A"] in routes
    assert cost == pytest.approx(60 + 60)


def test_it_keeps_apart_neighbours_whose_windows_clash(tmp_path):
    """A and B each need a van. Then A-C saves nothing, and C-D saves 40."""
    cost, routes = planned(tmp_path, [0, 30], [0, 30])
    assert not any({"A", "B"} <= set(route) for route in routes)
    assert cost == pytest.approx(48 + 52 + 60)
