"""Where sites stand on the map."""

import math

import pytest

from milkrun_core.report.pages.mission.geography import Geography


def test_degrees_become_kilometres_even_across_the_date_line(result):
    """At 50 km/h, the distance on the map takes the time that the planner found on the sphere."""
    mission = result("earth")
    east, north = Geography(mission.instance).of(mission.instance.customers[0])
    assert east > 0 > north
    assert math.hypot(east, north) / 50 * 3600 == pytest.approx(mission.plan.cost / 2, rel=1e-3)


def test_a_site_borrows_the_coordinates_of_another_at_its_place(result):
    instance = result("relocated").instance
    moved = instance.customers[1].model_copy(update={"x": None, "y": None, "place": "A"})
    assert Geography(instance).of(moved) == (10, 0)
    assert Geography(instance).at("yard") is None
