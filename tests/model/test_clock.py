"""Clock times become times of the cycle. Expected values are in hours, worked by hand."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from milkrun_core.model.clock import Clock


def clock(start, period):
    return Clock("h", start * 3600, period)


@pytest.mark.parametrize(
    ("text", "hours"),
    [("8:30", 2.5), ("08:30:00", 2.5), ("8:30 pm", 14.5), ("12:00 AM", 18), ("24:00", 18), ("07:00+1d", 25)],
)
def test_a_moment_is_the_first_at_which_the_clock_shows_it(text, hours):
    assert clock(6, 24).moment(text) == hours


@pytest.mark.parametrize(
    ("start", "period", "opens", "closes", "parts"),
    [
        (6, 12, "08:00", "10:00", [(2, 4)]),
        (20, 10, "22:00", "02:00", [(2, 6)]),
        (20, 10, "01:00", "02:00", [(5, 6)]),
        (8, 16, "08:00", "00:00", [(0, 16)]),
        (8, 16, "08:00", "24:00", [(0, 16)]),
        (0, 24, "00:00", "00:00", [(0, 24)]),
        (0, 24, "00:00", "24:00", [(0, 24)]),
        (6, 12, "00:00", "24:00", [(0, 18)]),
        (6, 24, "00:00", "24:00", [(0, 24)]),
        (6, 24, "02:00", "02:00+1d", [(0, 20)]),
        (6, 12, "05:00", "09:00", [(0, 3)]),
        (6, 24, "05:00", "09:00", [(0, 3), (23, 27)]),
        (6, 24, "20:00", "06:00", [(14, 24)]),
        (6, 12, "04:00", "05:00", [(22, 23)]),
        (6, 12, "09:00", "09:00", [(3, 3)]),
        (6, 48, "08:00+1d", "10:00", [(26, 28)]),
        (6, 48, "17:00", "08:00", [(11, 26), (0, 2)]),
        (6, 48, "08:00", "10:00+1d", [(2, 28)]),
    ],
)
def test_hours_are_placed_in_the_cycle(start, period, opens, closes, parts):
    assert clock(start, period).windows(opens, closes) == parts


@pytest.mark.parametrize("hours", [("17:00", "08:00"), ("10:00", "09:00"), ("10:00+1d", "09:00+1d")])
def test_reversed_hours_are_not_taken_for_a_night(hours):
    with pytest.raises(ValueError, match="closes before it opens"):
        clock(6, 12).windows(*hours)


@given(st.integers(0, 23), st.integers(0, 23), st.integers(1, 12), st.integers(1, 24))
def test_the_parts_cover_exactly_the_moments_at_which_the_door_is_open(start, opens, length, period):
    parts = clock(start, period).windows(f"{opens}:00", f"{(opens + length) % 24}:00")
    for moment in (hour + 0.5 for hour in range(period)):
        assert any(low <= moment <= high for low, high in parts) == ((start + moment - opens) % 24 < length)


@given(st.integers(0, 86399), st.integers(0, 5 * 86400))
def test_a_time_as_shown_reads_back(start, time):
    assert Clock("s", start).moment(Clock("s", start).show(time)) == time


def test_a_clock_time_needs_a_start():
    with pytest.raises(ValueError, match="cycle_start"):
        Clock().moment("08:00")
