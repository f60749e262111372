"""Solomon and VRPLIB files, with each set's conventions. Distances are worked by hand."""

import pytest
from hypothesis import given, settings

from milkrun_core.files.load import load
from tests.files.samples import damaged_bytes, instance_or_refusal, refusal, written

SOLOMON = """\
TINY

VEHICLE
NUMBER     CAPACITY
  2         50

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0      0      0      0    200      0
    1      3      4     10     20     60      5
    2      2      3     30      0    100      5
"""
CVRP = """\
NAME : tiny
COMMENT : "three nodes"
TYPE : CVRP
DIMENSION : 3
CAPACITY : 50
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 2 3
DEMAND_SECTION
1 0
2 10
3 30
DEPOT_SECTION
1
-1
EOF
"""
VRPTW = CVRP.replace("CVRP", "VRPTW\nVEHICLES : 2\nSERVICE_TIME : 5").replace(
    "DEPOT_", "TIME_WINDOW_SECTION\n1 0 200\n2 20 60\n3 0 100\nDEPOT_"
)


def explicit(layout, weights, text=CVRP):
    return text.replace("EUC_2D", f"EXPLICIT\nEDGE_WEIGHT_FORMAT : {layout}\nEDGE_WEIGHT_SECTION\n{weights}")


@pytest.mark.parametrize(("text", "ids"), [(SOLOMON, ("0", "1", "2")), (VRPTW, ("1", "2", "3"))])
def test_a_file_with_windows_is_read_whole(tmp_path, text, ids):
    instance = load(written(tmp_path, "tiny.txt", text))
    first = instance.customers[0]
    assert (instance.place_names(), instance.period, instance.window_rule) == (ids, 200, "start")
    assert (first.point, first.demand, first.window, first.service[0]) == ((3, 4), (10,), (20, 60), 5)
    assert [each.capacity for each in instance.fleet().values()] == [(50,), (50,)]
    assert instance.depot.service[0] == 0


@pytest.mark.parametrize(
    ("text", "rounding", "length", "words"),
    [
        (SOLOMON, None, 3.6, "truncated"),
        (VRPTW, None, 3.6, "truncated"),
        (CVRP, None, 4, "whole numbers"),
        (CVRP.replace("EUC", "FLOOR"), None, 3, "down"),
        (SOLOMON, "round", 4, "whole numbers"),
        (CVRP, "none", 13**0.5, "not rounded"),
    ],
)
def test_the_rounding_is_the_sets_own_unless_overridden_and_is_stated(
    tmp_path, text, rounding, length, words
):
    instance = load(written(tmp_path, "tiny.txt", text), rounding=rounding)
    assert instance.travel.typical[0, 2] == pytest.approx(length)
    assert words in instance.notes[0]


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "0 7 8\n7 0 9\n8 9 0"),
        ("LOWER_ROW", "7\n8 9"),
        ("UPPER_ROW", "7 8 9"),
        ("LOWER_DIAG_ROW", "0 7 0 8\n9 0"),
        ("UPPER_DIAG_ROW", "0 7 8 0 9 0"),
        ("UPPER_COL", "7 8 9"),
    ],
)
def test_every_layout_of_a_matrix(tmp_path, layout, weights):
    instance = load(written(tmp_path, "tiny.vrp", explicit(layout, weights)))
    assert instance.travel.typical.tolist() == [[0, 7, 8], [7, 0, 9], [8, 9, 0]]


def test_a_file_that_may_be_cut_inside_its_last_number_gets_a_note(tmp_path):
    for text, suspect in ((SOLOMON, False), (SOLOMON.rstrip(), True), (CVRP[: CVRP.index("0\nDEPOT")], True)):
        assert ("cut off" in str(load(written(tmp_path, "tiny.txt", text)).notes)) == suspect


def test_a_remark_after_the_type_is_passed_over(tmp_path):
    text = CVRP.replace("CVRP", "TSP (M.~Hofmeister)")
    assert load(written(tmp_path, "tiny.tsp", text)).fleet_size() == 1


def test_a_depot_that_is_not_the_first_node_keeps_its_rows(tmp_path):
    text = explicit("FULL_MATRIX", "0 1 2\n3 0 4\n5 6 0").replace("1\n-1", "3\n-1")
    instance = load(written(tmp_path, "tiny.vrp", text))
    assert instance.place_names() == ("3", "1", "2")
    assert instance.travel.typical.tolist() == [[0, 5, 6], [2, 0, 1], [4, 3, 0]]


def test_ortec_files_get_a_vehicle_for_each_customer_unless_overridden(tmp_path):
    text = (
        explicit("LOWER_ROW", "7 8 9", VRPTW)
        .replace("tiny", "ORTEC-1")
        .replace("VEHICLES : 2", "VEHICLES : 1")
    )
    path = written(tmp_path, "tiny.txt", text)
    assert load(path).fleet_size() == 2 and "The file says 1" in load(path).notes[1]
    assert [note for note in load(path, vehicles=5).notes if "Fleet" in note] == [
        "Fleet: 5 vehicles, as asked."
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SOLOMON[:-9], "line 12: '2      2      3     30      0    10' has 6 numbers"),
        (SOLOMON.replace("30", "3O"), "line 12: '3O' is not a usable number"),
        (SOLOMON.replace("20     60", "70     60"), "[70, 60] closes before it opens"),
        (SOLOMON + "3 1 1 1 0 9 0\n" * 5000, "limit of 5,000"),
        (CVRP.replace("DIMENSION : 3", "DIMENSION : 999999999"), "limit of 5,000"),
        (CVRP.replace("3 30\n", ""), "line 11, DEMAND_SECTION: it has 2 nodes"),
        (CVRP[: CVRP.index("DEMAND")], "DEMAND_SECTION is missing"),
        (VRPTW.replace("1\n-1", "1\n2\n-1"), "which depot has which vehicles"),
        (CVRP.replace("EOF", "GTSP_SET_SECTION\n1 0"), "line 18, GTSP_SET_SECTION: GTSP_SET_SECTION is not"),
        (CVRP.replace("CVRP", "HCP"), "'HCP' is not supported"),
        (CVRP.replace("CVRP", "PCVRP"), "PRIZE_SECTION is missing"),
        ("Route #1: 1 2\nCost 9\n", "--solution tiny.txt"),
        (CVRP.replace("EUC_2D", "GEO"), "'GEO' is not supported"),
        (explicit("LOWER_ROW", "7 8"), "it has 2 numbers"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_bad_file_is_refused_by_name(tmp_path, text, message):
    assert message in refusal(written(tmp_path, "tiny.txt", text))


@settings(max_examples=80)
@given(damaged_bytes(SOLOMON) | damaged_bytes(VRPTW) | damaged_bytes(explicit("LOWER_ROW", "7\n8 9")))
def test_a_damaged_file_ends_in_an_instance_or_a_refusal(tmp_path, content):
    instance_or_refusal(written(tmp_path, "tiny.txt", content))


@pytest.mark.parametrize(
    ("folder", "sizes"), [("solomon", {100}), ("homberger", {1000}), ("ortec", range(212, 260))]
)
def test_the_published_sets_load(data, folder, sizes):
    files = [path for path in (data / folder).iterdir() if path.suffix != ".csv"]
    assert files and all(len(load(path).customers) in sizes for path in files)
