"""Sheets that were once misread in silence, each an example of a kind, with its right reading."""

from pathlib import Path

import pytest

from milkrun_core import load, plan
from milkrun_core.drafting import propose
from milkrun_core.files.sheets.questions import DraftReply

FOLDER = Path(__file__).parents[2] / "cases/files"


def drafted(number, **options):
    (source,) = (path for path in FOLDER.glob(f"{number:02}-*") if path.suffix != ".yaml")
    return propose(source, FOLDER / "draft.yaml", **options)


def hours(instance, spans):
    return " ".join("-".join(instance.clock.show(time)[:5] for time in span) for span in spans)


def said(draft):
    return " ".join([*draft.notes, *(question.text for question in draft.questions)])


@pytest.mark.parametrize(
    ("number", "windows"),
    [
        (1, "13:00-15:00 09:00-11:00 11:00-13:00"),
        (4, "09:00-17:00 08:30-16:30 10:00-12:00"),
        (8, "08:00-12:00 09:00-13:00 10:00-15:00"),
        (10, "08:30-10:30 09:00-11:20 13:15-15:45"),
        (13, "22:00-23:30 23:00-02:00 01:00-08:00"),
        (14, "08:00-12:00 09:00-13:00 10:00-15:00"),
        (17, "08:00-10:00 09:00-12:00 13:00-15:00"),
        (29, "08:00-10:00 09:00-11:00 13:00-15:00"),
    ],
)
def test_windows(number, windows):
    instance = drafted(number).instance
    assert hours(instance, [each.window for each in instance.customers]) == windows
    assert plan(instance, solver="greedy").plan.unserved == ()


@pytest.mark.parametrize(("number", "minutes"), [(3, [5.5, 4, 7.25]), (8, [5, 5, 5]), (24, [25, 40, 15])])
def test_services(number, minutes):
    assert [each.service[1] for each in drafted(number).instance.customers] == minutes


@pytest.mark.parametrize(
    ("number", "depot", "ids", "words"),
    [
        (7, "Depot", "Bakery,Clinic,Florist,Grocer", "Delivery date"),
        (11, "depot", "Bakery,Warehouse Wines,Florist,Grocer", "read as a customer"),
        (12, "Depot", "Bakery,Clinic,Florist", "row 7"),
        (25, "Plant (depot)", "Bakery,Clinic,Florist", ""),
        (26, "Depot", "Bakery,Florist,Grocer", "1 row is left out as cancelled"),
    ],
)
def test_rows(number, depot, ids, words):
    draft = drafted(number)
    assert (draft.instance.depot.id, ",".join(each.id for each in draft.instance.customers)) == (depot, ids)
    assert words in said(draft)


def test_tonnes_are_set_against_kilograms_in_one_unit():
    instance = drafted(2).instance
    assert instance.vehicles[0].capacity == (1.2,)
    assert sum(bool(route.stops) for route in plan(instance, solver="greedy").plan.routes) == 3


@pytest.mark.parametrize(
    ("number", "shifts"), [(5, "08:00-17:00 09:00-17:00"), (23, "07:00-12:00 12:00-18:00")]
)
def test_shifts(number, shifts):
    instance = drafted(number).instance
    assert hours(instance, [each.shift for each in instance.fleet().values()]) == shifts


def test_miles_an_hour_are_converted():
    assert drafted(6).instance.travel.speed == pytest.approx(48.28)


def test_the_fleet_is_that_of_the_same_day():
    draft = drafted(9, sheet="Orders Tuesday")
    assert list(draft.instance.fleet()) == ["Truck-1", "Truck-2"]
    assert "'Vehicles Monday' is not read" in said(draft)


def test_a_header_may_put_the_longitude_first():
    assert drafted(15).instance.customers[0].point == (52.0894, 5.1101)


def test_an_origin_that_all_orders_share_is_the_depot():
    instance = drafted(16).instance
    assert (instance.depot.point, instance.customers[0].point) == ((40.3921, -3.6612), (40.4312, -3.7038))


def test_abbreviated_and_compound_headers():
    assert [each.demand for each in drafted(17).instance.customers] == [(120,), (80,), (50,)]
    assert [each.name for each in drafted(18).instance.customers] == ["Bakery", "Clinic", "Florist"]


def test_every_plan_names_a_row_that_has_no_position():
    assert "no position in 'Lat': Clinic in row 4" in " ".join(
        load(FOLDER / "22-row-without-position.yaml").notes
    )


def test_a_matrix_in_the_workbook_gives_the_times():
    assert drafted(27).instance.travel.typical[0].tolist() == [0, 14, 47, 22]


def test_a_log_of_trips_is_refused_as_one():
    assert "log of trips" in drafted(28).faults[0].cause


@pytest.mark.parametrize(
    ("number", "readings"), [(4, "09:00-17:00 meant, or 09:00-05:00"), (10, "08:30 meant, or 08:18")]
)
def test_a_question_gives_both_readings_and_its_answer_the_other(number, readings):
    draft = drafted(number)
    (question,) = draft.questions
    answered = drafted(number, replies=[DraftReply(question.key, question.answers[1].changes)])
    assert readings in question.text and "units:" in question.in_words() and question.key in draft.text
    assert answered.questions == []
    assert hours(answered.instance, [answered.instance.customers[0].window]) in ("09:00-05:00", "08:18-10:18")


def with_column(title, *cells):
    rows = (f"C{n},52.0{n},5.1{n},{cell}\n" for n, cell in enumerate(cells))
    return f"Customer,Lat,Lon,{title}\n{''.join(rows)}"


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Service", [24, 48, 72]),
        ("Service", [10, 36, 36, 10]),
        ("Order cutoff", ["16:00", "14:00"]),
        ("Handling", ["2.50", "4.95"]),
        ("Cut-off", ["16:00", "14:00"]),
        ("Order deadline", ["16:00", "14:00"]),
        ("Fermeture midi", ["12h00-14h00", "12h30-13h30"]),
    ],
)
def test_a_header_with_another_meaning_is_asked_about_and_not_read(draft, title, cells):
    found = draft(with_column(title, *cells))
    assert [question.key for question in found.questions] == [f"column {title}"]
    assert {(each.service[1], each.window) for each in found.instance.customers} == {(5, None)}


@pytest.mark.parametrize(
    ("title", "cells", "words"),
    [
        ("Equipment", ["Oven", "Washer"], "what the vehicle must have?"),
        ("Needs", ["milk", "bread"], "what the vehicle must have?"),
        ("Release", [1, 2], "Are the numbers in 'Release' times?"),
        ("Open", [6, 12], "Are the numbers in 'Open' times?"),
        ("Due", [12, 20], "Are the numbers in 'Due' times?"),
        ("Opens,Closes", ["00:00,00:00", "08:00,12:00"], "mean any time?"),
        ("Service time", [0, 300, 600], "is '300' in seconds"),
    ],
)
def test_a_header_that_is_read_on_a_guess_is_asked_about(draft, title, cells, words):
    assert words in said(draft(with_column(title, *cells)))


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Service", [10, 30, 10, 30]),
        ("Service", [7, 22, 13]),
        ("Service (min)", [24, 48]),
        ("Equipment required", ["lift", "fridge"]),
        ("Closes", [12, 17]),
        ("Due", ["12:00", "15:00"]),
    ],
)
def test_a_plain_header_gets_no_question(draft, title, cells):
    assert not draft(with_column(title, *cells)).questions


def test_a_further_line_of_an_order_is_no_order_without_a_position(draft):
    found = draft("Order no,Lat,Lon,Boxes\nA,52.01,5.1,2\nA,,,3\nB,52.02,5.1,1\nC,,,1\n")
    lines, lost = (question.text for question in found.questions)
    assert "row 3, which has no position, a further line" in lines
    assert "are not planned: C." in lost


def test_vehicles_in_columns_are_refused(save, tmp_path):
    (tmp_path / "vans.csv").write_text("Vehicle,Van 1,Van 2\nPayload (kg),1200,2500\nStart,07:00,06:00\n")
    orders = save(with_column("Weight (kg)", 100, 200))
    (fault,) = propose(orders, orders.with_suffix(".yaml"), fleet=str(tmp_path / "vans.csv")).faults
    assert "each vehicle is a column" in fault.cause


@pytest.mark.parametrize(("second", "is_asked"), [("22:00-06:00", True), ("14:00-22:00", False)])
def test_a_day_shift_is_not_moved_to_tomorrow_unasked(draft, tmp_path, second, is_asked):
    (tmp_path / "vans.csv").write_text(f"Vehicle,Payload (kg),Shift\nA,900,06:00-14:30\nB,900,{second}\n")
    found = draft(with_column("Weight (kg)", 100, 200), fleet=str(tmp_path / "vans.csv"))
    assert ("the shift from 06:00 on the day after" in said(found)) == is_asked


@pytest.mark.parametrize(
    "headers",
    [
        "No delivery from,No delivery to",
        "No deliveries after,No deliveries before",
        "Keine Lieferung von,Keine Lieferung bis",
    ],
)
def test_hours_without_deliveries_are_not_guessed_to_be_the_window(draft, headers):
    found = draft(f"Shop,Lat,Lon,Kg,{headers}\nA,52.1,5.1,20,12:00,13:00\nB,52.2,5.2,35,12:30,13:30\n")
    assert [each.window for each in found.instance.customers] == [None, None]
    assert said(found).count("If no visit may be made then") == 2


def test_the_question_about_blank_payloads_says_what_the_draft_does(draft, tmp_path):
    fleet = tmp_path / "vans.csv"
    fleet.write_text("Vehicle,Payload (kg)\nV1,1000\nV2,\nV3,\n")
    found = draft("Shop,Lat,Lon,Weight (kg)\nA,52.1,5.1,300\nB,52.2,5.2,500\n", fleet=str(fleet))
    assert "in rows 3, 4? It is blank, so the draft gives room for all of today's orders" in said(found)
    assert [each.capacity for each in found.instance.vehicles] == [(1000,), (800,), (800,)]
