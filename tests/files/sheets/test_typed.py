"""One typed value is read as a sheet's cell is, or comes back as a doubt with its readings."""

import pytest

from milkrun_core.files.sheets.cells.typed import (
    CellError,
    Doubt,
    duration,
    position,
    quantity,
    time_of_day,
    window,
)

H = 3600


@pytest.mark.parametrize(
    ("read", "typed", "value"),
    [
        (time_of_day, ("9",), 9 * H),
        (time_of_day, ("7.30",), 7.5 * H),
        (time_of_day, ("0700",), 7 * H),
        (time_of_day, ("5pm",), 17 * H),
        (time_of_day, ("845",), 8.75 * H),
        (time_of_day, ("0",), 0),
        (window, ("9", "17"), (9 * H, 17 * H)),
        (window, ("22:00", "02:00"), (22 * H, 26 * H)),
        (window, ("3-5 pm",), (15 * H, 17 * H)),
        (duration, ("20",), 1200),
        (duration, ("1 h 10 min",), 4200),
        (duration, ("0:45",), 2700),
        (quantity, ("1,5",), 1.5),
        (quantity, ("1.2 t", "kg"), 1200),
        (position, ("52.1, 5.3", (52, 5)), (52.1, 5.3)),
    ],
)
def test_plain_text_gives_its_value(read, typed, value):
    assert read(*typed) == value


@pytest.mark.parametrize(
    ("read", "typed", "more", "values"),
    [
        (time_of_day, "5", (), [17 * H, 5 * H]),
        (time_of_day, "7.50", (), [7.5 * H, 7 * H + 3000]),
        (window, "11-1", (), [(11 * H, 13 * H), (11 * H, 25 * H)]),
        (window, "1-3", (), [(13 * H, 15 * H), (H, 3 * H)]),
        (duration, "5:30", (), [330, 5.5 * H]),
        (quantity, "1,000", (), [1000, 1]),
        (quantity, "1.234", (), [1234, 1.234]),
        (position, "5.3, 52.1", ((52, 5),), [(52.1, 5.3), (5.3, 52.1)]),
    ],
)
def test_a_doubt_gives_each_reading_in_a_form_that_settles_it(read, typed, more, values):
    doubt = read(typed, *more)
    assert isinstance(doubt, Doubt)
    assert [each.value for each in doubt.readings] == values
    assert [read(each.written, *more) for each in doubt.readings] == values


@pytest.mark.parametrize(
    ("read", "typed"),
    [(time_of_day, "875"), (time_of_day, "31"), (duration, "soon"), (quantity, "-3"), (position, "95, 195")],
)
def test_unreadable_text_is_refused(read, typed):
    with pytest.raises(CellError):
        read(typed)
