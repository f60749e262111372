"""Numbers, times and windows in cells. The cycle starts at 06:00, and times are in minutes."""

import datetime as dt

import pytest

from milkrun_core.model.clock import Clock


def column(header, *cells):
    return [["id", header], *([f"c{index}", cell] for index, cell in enumerate(cells))]


@pytest.mark.parametrize(
    ("cells", "value"),
    [
        (["1,234", "2,5"], 1.234),
        (["1,234", "2,500.5"], 1234),
        (["1.234", "2.500,5"], 1234),
        (["1.234"], 1.234),
        (["0,234"], 0.234),
        (["1\u00a0234,5"], 1234.5),
        (["1'234.5"], 1234.5),
        (["1,234,567"], 1234567),
        (["\uff11\uff12"], 12),
        (["1.5E+3"], 1500),
        (["12 kg", "3kg"], 12),
    ],
)
def test_numbers_as_people_write_them(read, cells, value):
    assert read(column("demand", *cells)).customers[0]["demand"] == [value]


@pytest.mark.parametrize("cells", [["1,234"], ["1,234", "2.5"], ["1.234", "2,5"]])
def test_a_number_with_two_readings_is_refused_until_decimal_is_given(read, refusal, cells):
    message = refusal(column("demand", *cells))
    assert all(words in message for words in ("B2", "1.234 or 1234", "decimal"))
    found = {read(column("demand", *cells), decimal=mark).customers[0]["demand"][0] for mark in ".,"}
    assert found == {1.234, 1234}


def test_a_service_in_decimal_hours_is_read(read):
    assert read("id,service\na,0.25\n", units={"service": "hours"}).customers[0]["service"] == 15


def test_semicolons_cast_doubt_on_a_point_that_nothing_else_explains(read, refusal):
    assert "1.200 or 1200" in refusal("id;kg\na;1.200\n")
    assert read("id;kg;x;y\na;1.200;0.5;1\n").customers[0]["demand"] == [1.2]


def test_a_mark_taken_from_another_column_is_noted(read):
    sheet = read('id,lat,lon,demand\na,"49,1734","-0,326","39,482"\n')
    assert sheet.customers[0]["demand"] == [39.482]
    assert "39,482" in sheet.notes[0]


def test_units_of_one_measure_are_converted_and_others_refused(read, refusal):
    sheet = read(column("Weight (kg)", "12 kg", "1 t", "10 lbs"))
    assert [each["demand"] for each in sheet.customers] == [[12], [1000], [4.5359237]]
    assert "converted to kg" in sheet.notes[0]
    assert "B3" in refusal(column("demand", "12 kg", "1 pallet"))


@pytest.mark.parametrize(
    "cell",
    [
        870,
        "20:30",
        "20:30:0",
        "8:30 PM",
        "8:30pm",
        "20h30",
        "20.30 Uhr",
        "2025-03-04T20:30:00",
        "4/3/2025 8:30 PM",
    ],
)
def test_times_as_people_write_them(read, cell):
    assert read(column("closes", cell)).customers[0]["window"] == [0, 870]


@pytest.mark.parametrize(("unit", "cell"), [("hhmm", 830), ("hhmm", "8.30"), ("day", 8.5 / 24), ("h", 2.5)])
def test_units_say_what_bare_numbers_mean(read, unit, cell):
    assert read(column("closes", cell), units={"closes": unit}).customers[0]["window"] == [0, 150]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("service", 1.5),
        ("service (s)", 90),
        ("serviceTimeSec", 90),
        ("service", "0:01:30"),
        ("service", "90 s"),
    ],
)
def test_durations_come_in_the_unit_of_the_instance(read, header, cell):
    assert read(column(header, cell)).customers[0]["service"] == 1.5


@pytest.mark.parametrize(
    ("cells", "windows"),
    [
        (["22:00", "02:00"], [[960, 1200]]),
        (["08:00", "00:00"], [[120, 1080]]),
        (["08:00", "24:00"], [[120, 1080]]),
        ([dt.time(8), dt.datetime(1900, 1, 1)], [[120, 1080]]),
        (["05:00", "07:00"], [[0, 60], [1380, 1500]]),
        (["8:00", "-"], [[120, 1080]]),
        (["14:00", "18:00", "8:00", "12:00"], [[120, 360], [480, 720]]),
        (["8:00", "12:00", "12:00", "18:00"], [[120, 720]]),
        (["-", "-", "8:00", "12:00"], [[120, 360]]),
        ([dt.datetime(2025, 3, 4, 12), dt.datetime(2025, 3, 5, 5)], [[360, 1380]]),
    ],
)
def test_windows_find_their_place_in_the_cycle(read, cells, windows):
    [customer] = read([["id", "opens", "closes", "opens 2", "closes 2"], ["a", *cells]]).customers
    assert customer.get("windows", [customer.get("window")]) == windows


@pytest.mark.parametrize("cell", ["08:00-12:00", "8h - 12h", "8 AM to 12 PM", "(120,360)", "8:00\u201312:00"])
def test_a_window_in_one_cell(read, cell):
    assert read(column("time window", cell)).customers[0]["window"] == [120, 360]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["17:00", "09:00"]], "before it opens"),
        ([[300, 200]], "before it opens"),
        ([["8:00", 17]], "bare number"),
        ([["8:00", "8:75"]], "not a time"),
        ([["2025-03-04 08:00", "9:00"], ["2025-03-05 08:00", "9:00"]], "2025-03-05"),
    ],
)
def test_a_doubtful_window_is_refused(refusal, rows, words):
    assert words in refusal([["opens", "closes"], *rows])


def test_clock_times_without_cycle_start_are_refused_once(refusal):
    [line] = refusal(column("closes", "8:00", "9:00"), clock=Clock()).splitlines()
    assert "cycle_start" in line
