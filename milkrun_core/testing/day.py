"""The small day on which plugins are tried from end to end."""

from collections.abc import Iterable, Mapping
from typing import Any

from milkrun_core.files.load import parse_instance
from milkrun_core.model.instance import Instance

ITERATIONS = 20
DAY: dict[str, Any] = {
    "name": "sample",
    "period": 1000,
    "depot": {"id": "depot", "x": 0, "y": 0, "service": 10},
    "vehicles": [{"id": "U1", "capacity": 50}, {"id": "U2", "capacity": 50}],
    "customers": [
        {"id": "A", "x": 30, "y": 40, "demand": 10, "service": 20, "window": [0, 300]},
        {"id": "B", "x": 90, "y": 40, "demand": 20, "service": [15, 20, 30], "window": [200, 600]},
        {"id": "C", "x": -60, "y": 80, "demand": 30, "service": 20},
    ],
    "travel": {"spread": [0.8, 1.25]},
    "routes": {"U1": ["A", "B"], "U2": ["C"]},
}


def sample_day(events: Iterable[Mapping[str, Any]] = ()) -> Instance:
    """A period of 1000, in which U1 serves A and B, and U2 serves C."""
    return parse_instance({**DAY, "events": list(events)})
