"""The time axis."""

from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from milkrun_core.model.clock import Clock
from milkrun_core.report.pages.draw.axis import Axis, AxisRange
from milkrun_core.report.pages.draw.lettering import text_width


def test_ticks_fall_on_round_clock_times_whenever_the_cycle_starts():
    clock = Clock("min", 6 * 3600 + 20 * 60)
    ticks = Axis(AxisRange(0, 200, 200), clock, 0, 300).ticks()
    assert [clock.show(tick) for tick in ticks] == ["07:00", "08:00", "09:00"]


def test_a_long_layover_leaves_most_of_the_axis_to_the_work():
    axis = Axis(AxisRange.of(0, 100, 86400), Clock(), 0, 1000)
    assert axis(100) > 850
    assert axis(86400) == 1000


@given(
    first=st.floats(0, 2e9),
    length=st.floats(0, 1e7),
    layover=st.floats(-1e3, 1e10),
    clock=st.builds(Clock, st.sampled_from(["s", "min", "h"]), st.none() | st.integers(0, 86399)),
)
def test_times_keep_their_order_and_labels_their_room(first, length, layover, clock):
    axis = Axis(AxisRange.of(first, first + length, first + length + layover), clock, 60, 350)
    places = [axis(time) for time in (-1, first, first + length, first + length + abs(layover), 1e12)]
    assert [60, *places, 350] == sorted([60, *places, 350])
    for a, b in pairwise(axis.ticks()):
        assert axis(b) - axis(a) > text_width(clock.show(b))
