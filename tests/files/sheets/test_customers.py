"""Sheets of customers, laid out and saved in the ways that people do."""

import datetime as dt
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import load_workbook

from milkrun_core.files import limits
from milkrun_core.files.load import load, parse_instance
from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import InputError

TEXT = """id,name,lat,lon,demand,opens,closes
007,Café,48.85,2.35,12.5,8:30,12:00
8,Bar,48.86,2.36,3,9:00,17:00
"""
RIGHT = [
    {"id": "007", "name": "Café", "lat": 48.85, "lon": 2.35, "demand": [12.5], "window": [150, 360]},
    {"id": "8", "name": "Bar", "lat": 48.86, "lon": 2.36, "demand": [3], "window": [180, 660]},
]
ROWS = [line.split(",") for line in TEXT.splitlines()]
HEAD, BODY = TEXT.split("\n", 1)
SAVED = {
    "utf-8 with a mark": TEXT.encode("utf-8-sig"),
    "utf-16 with tabs": TEXT.replace(",", "\t").encode("utf-16"),
    "cp1252": TEXT.encode("cp1252"),
    "separate accents": TEXT.replace("é", "e\u0301"),
    "old line ends": TEXT.replace("\n", "\r"),
    "semicolons and decimal commas": TEXT.replace(",", ";").replace(".", ","),
    "bars": TEXT.replace(",", " | "),
    "a declared separator": "sep=;\n" + TEXT.replace(",", ";"),
    "a title": "Orders, Monday\n\nCustomer:,Bakery\n" + TEXT,
    "group names": ",,Position,,,Window,\n" + TEXT,
    "units": f"{HEAD}\n,,deg,deg,kg,hh:mm,hh:mm\n{BODY}",
    "loud headers": " ID ,Name,LATITUDE,Longitude ,Weight (kg),Ready Time,Due_Time\n" + BODY,
    "German headers": "Kundennummer,Name,Breitengrad,Längengrad,Menge,Zeitfenster von,Zeitfenster bis\n"
    + BODY,
    "Chinese headers": "客户编号,名称,纬度,经度,重量,最早时间,最晚时间\n" + BODY,
    "empty rows and columns": "".join(f",{line},\n,,,,,,,,\n" for line in TEXT.splitlines()),
    "a total": TEXT + "Total,,,,15.5,,\n",
    "a repeated header": TEXT.replace("\n8,", f"\n{HEAD}\n8,"),
    "a code fence": f"```csv\n{TEXT}```\n",
    "zeros kept by a formula": TEXT.replace("007", '="007"'),
    "each line in one cell": "".join(f'"{line}"\r\n' for line in TEXT.splitlines()),
    "a workbook of text": ROWS,
    "a later sheet": {"Notes": [["Read me"], ["Call first"]], "Depot": [ROWS[0], ROWS[1]], "Orders": ROWS},
    "time and date-time cells": [
        ROWS[0],
        ["007", "Café", 48.85, 2.35, 12.5, dt.time(8, 30), dt.timedelta(hours=12)],
        [8, "Bar", 48.86, 2.36, 3, dt.datetime(2025, 3, 4, 9), dt.datetime(2025, 3, 4, 17)],
    ],
}


@pytest.mark.parametrize("way", SAVED)
def test_a_sheet_reads_the_same_however_it_was_saved(read, way):
    assert read(SAVED[way]).customers == RIGHT


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", ["empty"]),
        (HEAD + "\n", ["no rows"]),
        ("1,2,3\n4,5,6\n", ["no row of headers"]),
        ("foo,bar\n1,2\n", ["columns"]),
        (TEXT[:-14], ["row 3", "cut off"]),
        (TEXT.replace("Bar", '"Bar'), ["row 3", "does not end"]),
        (TEXT.replace("12.5", "12,5"), ["row 2", "8 cells"]),
        (TEXT.replace("12.5", "NaN"), ["E2", "'NaN'"]),
        (TEXT.replace("12.5", "1e99"), ["E2", "too large"]),
        (TEXT.replace("12.5", "-4"), ["E2", "negative"]),
        (TEXT.replace("\n8,", "\n007,"), ["A3", "repeated from row 2"]),
        (TEXT.replace("\n8,", "\n,"), ["A3", "no id"]),
        (TEXT.replace("\n8,", "\n#REF!,"), ["A3", "#REF!"]),
        ("id,weight,volume\na,1,2\n", ["C1", "'weight' and 'volume'", "columns"]),
        ("id,lat\na,48.1\n", ["no `lon`"]),
        ("id,lat,lon\na,116.4,39.9\nb,116.5,39.8\n", ["B2", "swapped throughout"]),
        (TEXT + "9,Inn,2.37,48.87,1,,\n", ["C4", "swapped"]),
        (TEXT + "9,Inn,0,0,1,,\n", ["C4", "both 0"]),
        (TEXT + "depot,,48.8,2.3,5,,\n", ["E4", "depot"]),
        (TEXT + "depot,,830,2.3,,,\n", ["C4", "no latitude"]),
        ("id,type\na,depot\nb,depot\nc,delivery\n", ["row 3", "second depot", "`depots`"]),
        ([["id", "demand"], ["a", "=1+1"]], ["B2", "formula"]),
        ([["id", "demand"], ["a", "#N/A"]], ["B2", "#N/A"]),
        ({"Mon": ROWS, "Tue": ROWS}, ["'Mon', 'Tue'", "sheet:"]),
        (b"PK\x03\x04 cut off", ["no readable workbook"]),
        (b"\xd0\xcf\x11\xe0 old", ["no readable workbook", "Save it"]),
    ],
)
def test_a_doubtful_sheet_is_refused_with_its_cell_and_cause(refusal, content, words):
    message = refusal(content)
    assert all(word in message for word in ["orders.", *words]), message


def test_all_faults_come_at_once(refusal):
    message = refusal("id,demand,opens,closes\na,x,8:00,9:00\na,1,8:00,late\nb,1,12:00,9:00\n")
    assert [line.split(": ")[1][:7] for line in message.splitlines()] == [
        "cell B2",
        "cell D3",
        "cell D4",
        "cell A3",
    ]


def test_a_whole_sheet_swapped_shows_against_the_depot(refusal):
    assert "swapped throughout" in refusal(TEXT.replace("lat,lon", "lon,lat"), depot_point=(48.8, 2.3))


def test_columns_settles_what_headers_do_not(read):
    content = "code,a,b,weight,weight,priority\nx,1,2,3,4,high\n"
    columns = {"x": "A", "y": "b", "demand": ["D", "E"], "priority": None}
    assert read(content, columns=columns).customers == [{"id": "x", "x": 1, "y": 2, "demand": [3, 4]}]


def test_an_unknown_header_gets_the_nearest(refusal):
    assert "Did you mean 'demand'" in refusal(TEXT, columns={"demand": "demnad"})


def test_lat_beside_an_earliest_time_and_no_longitude_is_the_latest_time(read):
    assert read("NODE_ID,EAT,LAT\n1,0,80\n").customers == [{"id": "1", "window": [0, 80]}]


def test_where_keeps_matching_rows_and_the_depot_is_found_regardless(read):
    rows = [["id", "type", "x", "y", "demand", "opens", "closes"], [0, 1, 5, 6, "-", "8:00", "00:00"]]
    sheet = read([*rows, [1, 2, 1, 1, 4], [2, 3, 1, 1, 4], [3, "2.0", 1, 1, 4]], depot="0", where={"type": 2})
    assert [customer["id"] for customer in sheet.customers] == ["1", "3"]
    assert sheet.depot == {"x": 5, "y": 6, "window": [120, 1080]}
    assert sheet.locate(1, "demand") == "sheet 'Orders', cell E5 (demand)"


@pytest.mark.parametrize(
    ("value", "ids"), [(1, "a"), (0, "b"), (True, "c"), (None, "d"), ("*", "abc"), ([0, 1], "ab")]
)
def test_where_takes_numbers_flags_blanks_and_lists(read, value, ids):
    sheet = read([["id", "go"], ["a", 1], ["b", 0], ["c", True], ["d", None]], where={"go": value})
    assert "".join(each["id"] for each in sheet.customers) == ids


def test_where_that_keeps_nothing_lists_what_there_is(refusal):
    assert "a (2), b (1)" in refusal("id,type\n1,a\n2,a\n3,b\n", where={"type": "c"})


def test_what_is_passed_over_is_noted_or_asked_about(read):
    sheet = read("x,y,demand,colour,type\n1,1,,red,2\n2,2,5,blue,3\n")
    assert all(words in " ".join(sheet.notes) for words in ("numbered", "C2"))
    assert [each.key for each in sheet.questions()] == ["column colour", "value type: 2, 3"]


def test_a_demand_under_an_unknown_header_is_not_lost_in_silence(read):
    (question,) = read("tunnus,kuorma\na,5\n", columns={"id": "tunnus"}).questions()
    assert {"customers.columns.demand": "kuorma"} in [answer.changes for answer in question.answers]


def test_defaults_fill_blank_cells_only(read):
    sheet = read("id,service\na,\nb,9\n", defaults={"service": 5, "demand": 1})
    assert [(each["service"], each["demand"]) for each in sheet.customers] == [(5, [1]), (9, [1])]


@pytest.mark.parametrize(("saved", "ids"), [(["1.0", "2.0"], ["1", "2"]), (["1.0", "1.10"], ["1.0", "1.10"])])
def test_ids_lose_a_point_zero_only_if_all_have_it(read, saved, ids):
    assert [each["id"] for each in read("\n".join(["id", *saved])).customers] == ids


def test_a_customer_called_total_stays(read):
    assert read(TEXT + "9,Total,48.8,2.3,7,,\n").customers[-1]["name"] == "Total"


def test_a_number_shown_with_leading_zeros_is_that_id(save, read):
    path = save([["id", "demand"], [7, 1]])
    book = load_workbook(path)
    book.active["A2"].number_format = "000"
    book.save(path)
    assert read(path).customers[0]["id"] == "007"


def rewrite(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts["xl/worksheets/sheet1.xml"]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old, new) if "sheet1" in name else content)
    return path


def test_a_formula_gives_its_saved_result(save, read):
    path = rewrite(save([["id", "demand"], ["a", "=1+1"]]), b"</f><v />", b"</f><v>2</v>")
    assert read(path).customers[0]["demand"] == [2]


def test_a_wrongly_declared_size_loses_no_row(save, read):
    assert read(rewrite(save(ROWS), b'ref="A1:G3"', b'ref="A1:B2"')).customers == RIGHT


def test_cells_far_to_the_right_count_against_the_limit(save, refusal):
    far = b"".join(b'<row r="%d"><c r="XFD%d"><v>1</v></c></row>' % (n, n) for n in range(9, 2000))
    assert "26,000,000 cells" in refusal(rewrite(save(ROWS), b"</sheetData>", far + b"</sheetData>"))


def test_entities_in_a_workbook_are_refused(save, refusal):
    assert "entities" in refusal(
        rewrite(save(ROWS), b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet')
    )


@pytest.mark.parametrize(
    ("limit", "content"), [("CUSTOMERS", TEXT), ("CUSTOMERS", ROWS), ("WORKBOOK_BYTES", ROWS)]
)
def test_a_sheet_past_a_limit_is_refused(refusal, monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 1)
    assert "limit" in refusal(content)


@given(
    st.lists(st.tuples(st.integers(0, 10**7), st.integers(0, 1000)), min_size=1, max_size=8),
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(".,"),
)
def test_any_dialect_gives_back_what_was_written(read, orders, separator, encoding, end, mark):
    lines = [["id", "demand", "closes"]] + [
        [f"0{n}", f'"{cents // 100}{mark}{cents % 100:02}"', f"{7 + time // 60}:{time % 60:02}"]
        for n, (cents, time) in enumerate(orders)
    ]
    assert read(end.join(map(separator.join, lines)).encode(encoding)).customers == [
        {"id": f"0{n}", "demand": [cents / 100], "window": [0, 60 + time]}
        for n, (cents, time) in enumerate(orders)
    ]


@given(data=st.data())
def test_a_damaged_workbook_is_read_or_refused(save, read, data):
    content = bytearray(save(ROWS).read_bytes())
    # The length varies with the time of saving, so the draw must not depend on it.
    content[4 + data.draw(st.integers(0, 9999)) % (len(content) - 4)] ^= data.draw(st.integers(1, 255))
    try:
        assert read(bytes(content)).customers == RIGHT
    except InputError as error:
        assert error.faults[0].remedy


FIRST = [
    ("fr_paris_900.csv", {}, 900, {"id": "1096881_1/3", "lat": 48.8758, "window": [0, 39600]}),
    (
        "fr_semicolon_decimal_comma.csv",
        {"columns": {"demand": "quantité[Kg]"}},
        2,
        {"id": "1144924", "lon": 3.095943, "demand": [15.6], "service": 216, "window": [7200, 43200]},
    ),
    ("fr_quoted_decimal_comma.csv", {}, 1, {"id": "124929", "lon": -0.326613, "demand": [39.482]}),
    (
        "jd_beijing_input_node.xlsx",
        {"columns": {"demand": "pack_total_weight"}, "where": {"type": 2}},
        900,
        {"id": "50001", "lat": 39.951513, "demand": [0.0233], "window": [19800, 21600]},
    ),
    (
        "nl_milkrun.xlsx",
        {"columns": {"demand": "weight"}, "where": {"pickupDelivery": "pickup"}},
        19,
        {"id": "1", "lat": 51.5414594, "demand": [794], "service": 11, "window": [0, 21600]},
    ),
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("name", "spec", "rows", "first"), FIRST, ids=[case[0] for case in FIRST])
def test_real_sheets_give_their_rows_and_first_customer(data, read, name, spec, rows, first):
    customers = read(data / "sheets" / name, Clock("s", 6 * 3600, 86400), **spec).customers
    assert len(customers) == rows
    assert {key: customers[0][key] for key in first} == first


@pytest.mark.parametrize("day", [1, 2])
def test_the_athens_workbooks_are_the_converted_day(data, day):
    right = load(data / f"athens/day-{day}.json")
    names = {"low": "optimistic", "typical": "mostlikely", "high": "pessimistic"}
    travel = {key: f"time_matrix_{name}_{day}.xlsx" for key, name in names.items()}
    keys = {
        "period": 480,
        "depot": {"id": 0},
        "vehicles": [{"id": "van", "capacity": [600, 3]}],
        "customers": {
            "file": "orders.xlsx",
            "sheet": f"Day {day}",
            "columns": {"demand": ["WEIGHT", "VOLUME"]},
        },
        "travel": travel | {"distance": f"distance_matrix_{day}.xlsx"},
    }
    found = parse_instance(keys, data / "athens/workbooks")
    for mine, theirs in zip(found.customers, right.customers, strict=True):
        assert (mine.id, mine.service, mine.window) == (theirs.id, theirs.service, theirs.window)
        assert mine.demand == pytest.approx(theirs.demand, abs=1e-5)
    assert found.travel.model_copy(update={"places": None}) == right.travel


@pytest.mark.parametrize("closes", ["24:00", "00:00", "24:00:00"])
def test_open_all_day_is_the_whole_cycle(read, closes):
    assert read(f"id,opens,closes\na,00:00,{closes}\n").customers[0]["window"] == [0, 1440]


def test_date_times_after_midnight_belong_to_the_night(read):
    rows = "a,2025-03-04 23:00,2025-03-05 00:30\nb,2025-03-05 01:00,2025-03-05 03:00\n"
    night = read("id,opens,closes\n" + rows, clock=Clock("min", 22 * 3600, 600))
    assert [each["window"] for each in night.customers] == [[60, 150], [180, 300]]


def test_bare_numbers_beside_a_clock_are_not_read_in_silence(read):
    sheet = "id,opens,closes\na,0830,1200\n"
    (note,) = (each.in_words() for each in read(sheet).questions())
    assert "830 min after cycle_start, which is 19:50" in note and "hhmm" in note
    assert not read(sheet, clock=Clock("min", None, 1440)).questions()
    assert not read(sheet, units={"opens": "min", "closes": "min"}).questions()


def test_a_blank_close_on_a_night_round_is_the_end_of_the_round(read):
    night = read("id,opens,closes\na,23:00,\nb,01:00,\n", clock=Clock("min", 22 * 3600, 600))
    assert [each["window"] for each in night.customers] == [[60, 600], [180, 600]]
