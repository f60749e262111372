"""The shape of a ribbon."""

from itertools import pairwise

import pytest

from milkrun_core.report.pages.draw.lane import Lane, lay_out
from milkrun_core.report.pages.draw.pens import Pen


def laps(result, arithmetic):
    found = [lap for lap in result("growth").arithmetics[arithmetic].laps if lap.vehicle == "U1"]
    return [lay_out(Lane("U1", Pen(0), it.depart, it.stops, it.back, it.layover), 0, 20)[0] for it in found]


def width(time):
    return time[3] - time[0]


def test_an_ofn_ribbon_is_unbroken_and_widens_on_the_road_and_narrows_at_a_wait(result):
    pieces = laps(result, "ofn")[0]
    assert all((a.bottom, a.ends) == (b.top, b.begins) for a, b in pairwise(pieces))
    change = {
        kind: [width(p.ends) - width(p.begins) for p in pieces if p.kind == kind] for kind in ("road", "wait")
    }
    assert max(change["wait"]) < 0 < min(change["road"])


@pytest.mark.parametrize("arithmetic", ["ofn", "triangular-max", "triangular", "crisp"])
def test_a_ribbon_ends_as_the_next_cycle_begins_less_the_loading(result, arithmetic):
    """The paper's period is 1800, and its vehicles load for 120."""
    first, second, _ = laps(result, arithmetic)
    assert first[-1].ends == pytest.approx([time + 1800 - 120 for time in second[0].begins])
    assert (width(first[-1].ends) > 1) == (arithmetic == "triangular")
