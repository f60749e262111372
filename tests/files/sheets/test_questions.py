"""A doubt is a key of the draft, and stands until it is answered."""

import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from milkrun_core import InputError, load, plan
from milkrun_core.cli.main import cli
from milkrun_core.drafting import draft_instance, propose
from milkrun_core.files.sheets.questions import DraftReply
from tests.files.sheets.test_kinds import book, orders

CASES = Path(__file__).parents[2] / "cases"
DOUBTS, REPORTED = CASES / "doubts", CASES / "reported"


def milkrun(*words, **options):
    return CliRunner().invoke(cli, list(map(str, words)), **options)


def answered(source, *labels, **options):
    """The draft after these answers, each given to the first open question that offers it."""
    replies = []
    for label in (*labels, None):
        draft = propose(source, source.with_suffix(".yaml"), replies=replies, **options)
        offered = [
            DraftReply(q.key, a.changes) for q in draft.questions for a in q.answers if a.label == label
        ]
        replies += offered[:1]
        assert offered or label is None
    return draft


def with_fleet(name, *labels):
    return answered(REPORTED / "orders.csv", *labels, fleet=str(next(CASES.glob(f"*/{name}*.csv"))))


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("time-limit", ["Time limit"]),
        ("truck-access", ["Truck access from", "Truck access until"]),
        ("driver-minutes", ["Driver minutes at stop"]),
        ("closed-hours", ["Closed from", "Closed until"]),
        ("delivery-days", ["Delivery days", "Hours Mon", "Hours Tue"]),
    ],
)
def test_plan_repeats_the_question_on_a_column_and_strict_refuses(tmp_path, name, columns):
    path = draft_instance(DOUBTS / f"{name}.csv", tmp_path / "day.yaml").path
    assert name == "driver-minutes" or all(each.window is None for each in load(path).customers)
    lax, strict = (milkrun("plan", path, "--solver", "greedy", *more) for more in ([], ["--strict"]))
    assert (lax.exit_code, strict.exit_code) == (0, 2)
    for column in columns:
        assert f"Warning: open question: {column!r} is not read" in lax.stderr
        assert f"{column!r} is not read" in strict.stderr


@pytest.mark.parametrize("command", ["run", "check", "export", "week", "simulate", "growth", "size"])
def test_every_command_refuses_under_strict(tmp_path, command):
    path = draft_instance(DOUBTS / "time-limit.csv", tmp_path / "day.yaml").path
    done = milkrun(command, path, "--strict")
    assert done.exit_code == 2 and "'Time limit' is not read" in done.stderr


def test_a_question_on_a_column_goes_when_it_is_ignored_and_not_when_it_is_deleted(tmp_path):
    draft = draft_instance(DOUBTS / "time-limit.csv", tmp_path / "day.yaml")
    draft.path.write_text(draft.text.partition("\nquestions:")[0])
    assert list(load(draft.path).questions) == ["column Time limit"]
    draft.path.write_text(draft.text.replace("customers:\n", "customers:\n  ignore: [Time limit]\n"))
    assert load(draft.path, strict=True).questions is None


def test_a_guess_stands_in_the_draft_and_its_mission_until_it_is_deleted(tmp_path):
    draft = draft_instance(CASES / "files/04-nine-to-five.csv", tmp_path / "day.yaml")
    mission = plan(load(draft.path), solver="greedy")
    assert list(mission.instance.questions) == ["reading times in Opening hours"]
    draft.path.write_text(draft.text.partition("\nquestions:")[0])
    assert load(draft.path).questions is None


@pytest.mark.parametrize(
    ("monday", "tuesday", "key"),
    [
        ((DOUBTS / "monday.csv").read_text(), (DOUBTS / "tuesday.csv").read_text(), "column On hold"),
        (orders("Status", "Open", "Cancelled"), orders("Status", "Open", "Parked"), "value Status: Parked"),
        (orders("Type", "Pickup", "Delivery"), orders("Type", "Pickup", "Swap"), "value Type: Swap"),
        (orders("Notes", "Ring", ""), orders("Notes", "Ring", "on hold"), "value Notes: on hold"),
        (orders("Date", *["2026-03-02"] * 2), orders("Date", "2026-03-03", "2026-03-04"), "column Date"),
        (orders("Kg,Extra", "5,", "6,"), orders("Kg,Extra", "5,", "6,7"), "column Extra"),
        (orders("From,To", "9:00,12:00"), orders("From,To", "9:00,5:00"), "value night"),
    ],
)
def test_what_appears_tomorrow_is_a_new_question(save, tmp_path, monday, tuesday, key):
    path = draft_instance(save(monday), tmp_path / "day.yaml").path
    assert load(path).questions is None
    save(tuesday)
    assert list(load(path).questions) == [key]


def test_each_question_stands_until_it_is_answered():
    source = DOUBTS / "misread.csv"
    before, after = ({each.key for each in answered(source, *said).questions} for said in ([], ["Yes"]))
    assert before - after == {"value Remarks: on hold until Friday"} and after < before
    draft = answered(source, "Yes", "Yes", "Leave out 'Pending'", "It is the time at a stop")
    assert sorted(each.row for each in draft.left_out) == [5, 7, 9, 10, 13]
    assert draft.first_rows()[0] == "Crown Deli, Qty 3 and Gew 56.2, open 09:00 to 17:00, 12 min"


def test_init_asks_at_a_terminal_and_writes_the_answers(tmp_path, monkeypatch):
    monkeypatch.setattr("milkrun_core.cli.start.init._at_a_terminal", lambda: True)
    words = ["init", "--from", DOUBTS / "truck-access.csv", "--out", tmp_path / "day.yaml"]
    done = milkrun(*words, input="9\n2\n3\n")
    assert "Bakery, 120 kg, open 06:00 to 10:00, 5 min" in done.stdout
    assert load(tmp_path / "day.yaml").questions is None


def test_a_sheet_of_windows_is_called_so_until_it_is_ignored(tmp_path):
    source = REPORTED / "15-windows-on-their-own-sheet.xlsx"
    draft = draft_instance(source, tmp_path / "day.yaml")
    assert "seems to hold windows" in load(draft.path).questions["sheet TimeWindows"]
    draft.path.write_text(draft.text.replace("customers:\n", "customers:\n  ignore: [sheet TimeWindows]\n"))
    assert load(draft.path).questions is None


def test_a_list_of_legs_gives_times_and_distances(tmp_path):
    instance = load(
        draft_instance(REPORTED / "16-list-of-legs.xlsx", tmp_path / "day.yaml").path, strict=True
    )
    travel = instance.travel
    assert (travel.places[:3], instance.length_unit) == (("Depot", "Bakery", "Clinic"), "km")
    assert (travel.typical[:2, :3].tolist(), travel.distance[1, 2]) == ([[0, 11, 12], [12, 0, 14]], 7)


@pytest.mark.parametrize(("name", "column"), [("17", "Driving time yesterday (min)"), ("21", "Speed factor")])
def test_a_header_with_a_strange_word_sets_no_limit(name, column):
    draft = with_fleet(name)
    assert (draft.instance.vehicles[0].max_driving, draft.instance.travel.speed) == (None, 25)
    assert [f"{column!r} is not read" in each.text for each in draft.questions] == [True]


def test_a_limit_on_travel_time_has_two_readings():
    first, second = (with_fleet("18", *said) for said in ([], ["It is a limit on the whole route"]))
    assert [
        (d.instance.vehicles[0].max_driving, d.instance.vehicles[0].max_duration) for d in (first, second)
    ] == [
        (75, None),
        (None, 75),
    ]
    assert second.questions == []


def test_each_vehicle_starts_at_its_own_position():
    instance = with_fleet("19").instance
    points = {depot.id: depot.point for depot in instance.depots}
    assert {van.id: points[van.start] for van in instance.vehicles} == {
        "101": (52.06, 5.02),
        "102": (52.14, 5.19),
    }


def test_shifts_may_go_round_the_clock(draft):
    assert [(van.shift[1] - van.shift[0]) / 60 for van in with_fleet("20").instance.vehicles] == [8, 9, 7]
    shifts = [["Van", "Shift"], ["a", "06:00-14:30"], ["b", "14:00-22:30"], ["c", "22:00-06:30"]]
    assert [van.shift[1] - van.shift[0] for van in draft(book(Fleet=shifts)).instance.vehicles] == [510] * 3


def test_one_bad_payload_is_named_by_its_cell():
    assert [fault.place for fault in with_fleet("26").faults] == ["cell B2 (Payload (kg))"]


def test_a_row_of_units_is_no_vehicle():
    draft = with_fleet("27")
    vans = [(van.capacity, van.distance_cost, van.fixed_cost) for van in draft.instance.vehicles]
    assert (vans, draft.questions) == ([((130,), 0.45, 40)] * 2, [])
    assert '"0.45 per km"' in draft.text and "length_unit: km" in draft.text


def test_a_rest_after_driving_is_no_break_at_a_time_of_day():
    draft = with_fleet("break-after")
    assert draft.instance.vehicles[0].breaks == ()
    assert "cannot plan a rest after a time of driving" in draft.questions[-1].text


def test_an_answer_gives_a_capacity_its_unit():
    draft = answered(DOUBTS / "fleet-odd.xlsx", "It is in t")
    assert ([van.capacity[0] for van in draft.instance.vehicles], draft.questions) == ([900, 1200, 450], [])


def test_midnight_in_an_ods_file_closes_a_window(tmp_path, read):
    cells = "".join(
        f'<table:table-cell office:value-type="time" office:time-value="PT{hour}H00M00S"/>'
        for hour in (18, 24)
    )
    titles = "".join(
        f'<table:table-cell office:value-type="string"><text:p>{title}</text:p></table:table-cell>'
        for title in ("opens", "closes")
    )
    rows = "".join(f"<table:table-row>{row}</table:table-row>" for row in (titles, cells))
    with zipfile.ZipFile(tmp_path / "late.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml", f'<office:body><table:table table:name="S">{rows}</table:table></office:body>'
        )
    assert read(tmp_path / "late.ods").customers[0]["window"] == [720, 1080]


@pytest.mark.parametrize("damage", ["cut", "stray cell"])
def test_a_damaged_xls_file_is_refused(tmp_path, read, damage):
    """The stray cell lies so far out that calamine asks for more memory than there is."""
    whole = (CASES / "firms/04-italian-pharmacy.xls").read_bytes()
    stray, at = bytes.fromhex("fefe04647efefefeb167"), 0x650464 % len(whole)
    damaged = whole[:2000] if damage == "cut" else whole[:at] + stray + whole[at + len(stray) :]
    (tmp_path / "orders.xls").write_bytes(damaged)
    with pytest.raises(InputError, match="no readable workbook"):
        read(tmp_path / "orders.xls")


def few_orders(headers, *cells):
    rows = [f"{'ABCDE'[n]},52.{n + 1},5.{n + 1},{each}" for n, each in enumerate(cells)]
    return "\n".join([f"Customer,Lat,Lon,{headers}", *rows])


@pytest.mark.parametrize(
    ("headers", "cells", "key"),
    [
        ("Order window", "08:00-12:00", "window"),
        ("Opens,Cutoff", "08:00,12:00", "closes"),
        ("Open,Closed", "08:00,12:00", "closes"),
    ],
)
def test_a_doubtful_header_is_read_by_a_written_instance_with_a_question(read, headers, cells, key):
    content, title = few_orders(headers, cells), headers.split(",")[-1]
    assert list(read(content).customers[0]["window"]) == [120, 360]
    assert [each.key for each in read(content).questions()] == [f"column {title}"]
    assert not read(content, columns={key: title}).questions()


def test_a_doubtful_header_yields_to_a_plain_one(read):
    sheet = read(few_orders("Order window,Delivery window", "06:00-07:00,08:00-12:00"))
    assert list(sheet.customers[0]["window"]) == [120, 360]


def test_what_a_draft_leaves_unread_its_instance_does_too(save, tmp_path):
    source = save(few_orders("Cutoff", "10:00", "11:00"))
    instance = load(draft_instance(source, tmp_path / "day.yaml").path)
    assert [each.window for each in instance.customers] == [None, None]
    assert list(instance.questions) == ["column Cutoff"]


@pytest.mark.parametrize(
    ("headers", "cells", "asked"),
    [
        ("Start,Finish", ["10:12,10:57", "08:03,08:48", "13:41,14:26"], ["check narrow"]),
        ("Start,Finish", ["08:00,08:45", "09:00,09:30", "09:50,10:45"], ["check narrow"]),
        ("Start,Finish,Service", ["13:00,13:45,45", "08:00,09:00,60", "11:00,11:30,30"], ["check narrow"]),
        (
            "Start,End,Load",
            ["08:12,08:22,250", "08:37,08:52,130", "09:11,09:16,50"],
            ["check narrow", "check on board 'Load'"],
        ),
        ("Start,End,Load", ["08:00,12:00,250", "09:00,14:00,130", "13:00,17:00,50"], []),
        ("From,To", ["08:00,10:00", "10:00,12:00", "12:00,14:00"], []),
        ("Window start,Window end", ["08:00,08:45", "09:00,09:30", "09:50,10:45"], []),
        ("Pallet", "123", ["reading load Pallet"]),
        ("Box", "1123", ["reading load Box"]),
        ("Pallets", "12345", ["reading load Pallets"]),
        ("Pallets", "123", []),
        ("Weight (kg)", "12345", []),
        ("Quantity", "12345", []),
        ("Load", "12345", ["reading load Load"]),
    ],
)
def test_an_earlier_plan_and_numbered_goods_are_asked_about(draft, headers, cells, asked):
    assert [each.key for each in draft(few_orders(headers, *cells)).questions] == asked


def test_the_table_of_columns_shows_every_column_that_is_read(draft):
    found = draft("Name,Shipping Name,Lat,Lon\n#1,Ann,52.1,5.1\n#2,Bo,52.2,5.2")
    assert [each.key for each in found.columns] == ["id", "name", "lat", "lon"]


@pytest.mark.parametrize(
    ("cell", "asked"),
    [
        ("after 2", True),
        ("before 3", True),
        ("after 2 pm", False),
        ("after 05:30", False),
        ("after 9", False),
    ],
)
def test_a_lone_small_hour_among_daytime_windows_is_asked_about(draft, cell, asked):
    assert bool(draft(few_orders("Opening hours", "8:00-10:00", cell, "9:00-16:00")).questions) == asked


@pytest.mark.parametrize(
    ("header", "shown"),
    [
        ("Pallets", ["1 pallet", "4 pallets"]),
        ("kg", ["1 kg", "4 kg"]),
        ("Quantity", ["Quantity 1", "Quantity 4"]),
    ],
)
def test_the_first_rows_name_their_loads_in_plain_words(draft, header, shown):
    assert [row.split(", ")[1] for row in draft(few_orders(header, "1", "4")).first_rows()] == shown


@pytest.mark.parametrize("header", ["Closed for lunch", "Lunch break"])
def test_hours_at_which_the_door_is_shut_are_not_taken_for_a_window(draft, header):
    found = draft(few_orders(header, "12:00-13:00", "12:30-13:30"))
    assert not any(each.window for each in found.instance.customers)
    assert "as two windows" in found.questions[0].text


def with_vans(draft, tmp_path, vehicles):
    (tmp_path / "vans.csv").write_text(vehicles)
    return draft(few_orders("Kg", "5", "7") + "\nDepot,52.15,5.15,", fleet=str(tmp_path / "vans.csv"))


def test_a_vehicle_that_is_not_enabled_stays_at_home(draft, tmp_path):
    found = with_vans(draft, tmp_path, "Vehicle,Enabled,Payload (kg)\nV,yes,500\nW,no,500")
    assert [each.id for each in found.instance.vehicles] == ["V"]


def test_an_unread_column_of_vehicles_shows_its_rare_value(draft, tmp_path):
    found = with_vans(draft, tmp_path, "Vehicle,Insured,Payload (kg)\nU,yes,500\nV,yes,500\nW,no,500")
    assert "It holds yes (2), no (1)." in found.questions[0].text


def test_two_depots_differ_by_more_than_letter_case(draft, tmp_path):
    found = with_vans(draft, tmp_path, "Vehicle,Payload (kg),Lat,Lon\nV,500,52.3,5.3\nW,500,52.15,5.15")
    assert [each.start for each in found.instance.vehicles] == ["depot1", "Depot"]


def test_a_moment_with_its_offset_from_utc_is_no_window(draft):
    rows = "Name,Lat,Lon,Cancelled at\nA,52.05,5.06,\nB,52.09,5.14,2025-03-03 10:11:00 +0100\nC,52.1,5.1,"
    found = draft(rows)
    assert [(each.id, each.window) for each in found.instance.customers] == [("A", None), ("C", None)]
    assert any("Cancelled at" in question.text for question in found.questions)
