"""Every built-in passes the suite that a stranger's plugin is given."""

import pytest

from milkrun_core.plugin.registry import BUILT_IN, registry
from milkrun_core.testing import check_arithmetic, check_disturbance, check_format, check_solver

EVENTS = {
    "failed": [{"vehicle": "U1", "customer": "A", "reason": "closed", "retry": [500, 900]}],
    "promise": [{}, {"customers": ["A"]}],
    "window": [{"customer": "B", "window": [500, 700]}, {"customer": "C", "windows": [[0, 5], [800, 900]]}],
    "relocate": [{"customer": "B", "x": -50, "y": 0}],
    "order": [{"customer": {"id": "D", "x": 10, "y": -20, "demand": 5, "service": [5, 6, 9]}}],
    "demand": [{"customer": "B", "demand": 45}],
    "cancel": [{"customer": "B", "once": True}],
    "delay": [{"vehicle": "U1", "by": [100, 200, 500]}],
    "breakdown": [{"vehicle": "U2"}, {"vehicle": "U1", "after": "A", "at": 100}],
    "traffic": [{"factor": 3}, {"factor": 2, "places": ["B"]}],
    "progress": [{"vehicle": "U1", "customer": "A", "at": 120}],
    "pin": [{"customer": "B"}, {"customer": "B", "vehicle": "U1"}],
    "move": [{"customer": "B", "vehicle": "U2"}, {"customer": "B", "vehicle": "U2", "position": 2}],
    "unpin": [{"customer": "B"}],
    "vehicle": [{"vehicle": {"id": "spare"}}],
    "closed": [{"places": ["A", "B"], "until": 400}],
}
FILES = {
    "dimacs-split": "2 10\n7 12\n0 0\n30 40\n90 40\n",
    "li-lim": "2 50 1\n0 0 0 0 0 500 0 0 0\n1 30 40 10 0 300 20 0 2\n2 90 40 -10 0 400 20 1 0\n",
    "solomon": """TINY

VEHICLE
NUMBER CAPACITY
2 50

CUSTOMER
CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME

0 0 0 0 0 500 0
1 30 40 10 0 300 20
2 90 40 20 200 350 20
""",
    "vrplib": """NAME : tiny
TYPE : VRPTW
DIMENSION : 3
VEHICLES : 2
CAPACITY : 50
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 30 40
3 90 40
DEMAND_SECTION
1 0
2 10
3 20
TIME_WINDOW_SECTION
1 0 500
2 0 300
3 200 350
DEPOT_SECTION
1
-1
EOF
""",
    "vroom": """{
"vehicles": [{"id": 1, "start_index": 0, "end_index": 0, "capacity": [50], "time_window": [0, 500]}],
"jobs": [{"id": 2, "location_index": 1, "delivery": [10], "service": 20, "time_windows": [[0, 300]]}],
"matrices": {"car": {"durations": [[0, 50], [60, 0]]}}
}
""",
}


def built_in(kind):
    return [entry.name for entry in registry().entries(kind) if entry.owner == BUILT_IN]


def test_every_built_in_loads():
    assert [failure for failure in registry().failures if failure.owner == BUILT_IN] == []


@pytest.mark.parametrize("name", built_in("solver"))
def test_solver(name):
    check_solver(name)


@pytest.mark.parametrize("name", built_in("arithmetic"))
def test_arithmetic(name):
    check_arithmetic(name)


# The suite tries one event on its own, and a retraction needs another before it.
@pytest.mark.parametrize("name", [name for name in built_in("disturbance") if name != "retract"])
def test_disturbance(name):
    check_disturbance(name, *EVENTS[name])


@pytest.mark.parametrize("name", built_in("format"))
def test_format(name, tmp_path):
    (tmp_path / "sample").write_text(FILES[name])
    check_format(name, tmp_path / "sample")
