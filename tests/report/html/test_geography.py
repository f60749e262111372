"""Where sites stand on the map."""

import math

import pytest

from milkrun_core import replan
from milkrun_core.planning.day.history import outlook
from milkrun_core.report.pages.mission.geography import Geography
from milkrun_core.report.view.build import plan_view


def test_degrees_become_kilometres_even_across_the_date_line(result):
    """At 50 km/h, the distance on the map takes the time that the planner found on the sphere."""
    mission = result("earth")
    [route] = plan_view(mission.instance, outlook(mission)).routes
    east, north = Geography(mission.instance).of(route.stops[0])
    assert east > 0 > north
    assert math.hypot(east, north) / 50 * 3600 == pytest.approx(mission.plan.cost / 2, rel=1e-3)


def test_a_site_borrows_the_coordinates_of_another_at_its_place(result):
    mission = result("relocated")
    moved = replan(mission, [{"at": 0, "kind": "relocate", "customer": "B", "place": "A"}], solver="greedy")
    for day, point in ((mission, None), (moved, (10, 0))):
        [route] = plan_view(day.instance, outlook(day)).routes
        assert {stop.id: Geography(day.instance).of(stop) for stop in route.stops}["B"] == point
