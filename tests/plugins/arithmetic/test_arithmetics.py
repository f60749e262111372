"""The four arithmetics, against the OFN library and figures worked by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from milkrun_core.plugin.registry import registry
from milkrun_plugins.arithmetic import OFN

times = st.lists(st.integers(0, 100), min_size=4, max_size=4).map(lambda corners: tuple(sorted(corners)))


@given(times, times, st.integers(0, 100))
def test_ofn_agrees_with_the_library(a, b, moment):
    ofn = registry().arithmetic("ofn")
    start = OFN(*a).maximum(moment)
    assert ofn.add(a, b) == (OFN(*a) + OFN(*b)).corners
    assert ofn.subtract(a, b) == (OFN(*a) - OFN(*b)).corners
    assert ofn.wait(a, moment) == (OFN(*a).solve(start).corners, start.corners)
    assert ofn.cut(a, 0.25) == OFN(*a).cut(0.25)


@pytest.mark.parametrize(
    ("name", "wait", "start"),
    [
        ("ofn", (15, 5, 5, 0), (25, 25, 25, 40)),
        ("triangular", (15, 15, 15, 15), (25, 35, 35, 55)),
        ("triangular-max", (-15, 5, 5, 30), (25, 25, 25, 40)),
        ("crisp", (5, 5, 5, 5), (25, 25, 25, 25)),
    ],
)
def test_waiting_from_10_20_40_until_25(name, wait, start):
    arithmetic = registry().arithmetic(name)
    found = arithmetic.wait(arithmetic.number((10, 20, 20, 40)), 25)
    assert [arithmetic.corners(number) for number in found] == [wait, start]


@pytest.mark.parametrize(
    ("name", "planned"), [("ofn", 35), ("triangular", 35), ("triangular-max", 35), ("crisp", 20)]
)
def test_the_planned_time_is_taken_of_whole_matrices(name, planned):
    corners = tuple(np.full((2, 2), corner) for corner in (10.0, 20.0, 20.0, 40.0))
    assert (registry().arithmetic(name).planned(corners, 0.25) == planned).all()
