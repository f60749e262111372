"""Whatever a draft does not read, or could read in two ways, is asked about if it may matter."""

from itertools import combinations

import pytest
from openpyxl import load_workbook

from tests.files.sheets.test_kinds import NAMES, book, matrix, orders
from tests.files.sheets.test_misread import hours

HEADINGS = "Name,Lat,Lon,Kg\nMonday\nBakery,52.08,5.11,4\nTuesday\nClinic,52.07,5.13,6\n"


def asked(draft):
    return " ".join(question.text for question in draft.questions)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (orders("Kg,Lavor", "5,2", "6,1"), "'Lavor' is not read. It holds values such as '2' and '1'."),
        (orders("Kg,Holat", "5,faol", "6,faol", "7,bekor"), "It holds faol (2), bekor (1)"),
        (orders("Kg,Fridge", "5,Y", "6,N"), "'Fridge' is not read"),
        (orders("Kg,Sana", "5,2.3.2026", "6,3.3.2026"), "'Sana' is not read"),
        (orders("Opens,Closes,Lunch", "9:00,17:00,12-13"), "'Lunch' is not read"),
        (orders("Kg,Arrival time", "5,9:00"), "'Arrival time' is not read"),
        (orders("Kg,Notes", "5,before 10am"), "Does 'before 10am' in cell E2 (Notes) limit the time"),
        (orders("Kg,Notes", "5,ON HOLD for now"), "cell E2 (Notes) call the order off?"),
        (orders("Pallets,Unloading (min/pallet)", "5,3"), "If it is for each item"),
        (orders("Qty,Unit weight (kg)", "5,3"), "If it is for each item"),
        (orders("Kg,Vehicle capacity", "5,900"), "'Vehicle capacity' is not read"),
        (orders("Kg,Type", "5,Deliver", "6,Collect", "7,Exchange"), "with Exchange (1) in 'Type'"),
        (orders("From,To", "6:30,8 pm"), "E2 (To) 06:30-20:00?"),
        (orders("Duration (hrs)", "0.30", "1.15"), "is '0.30' in hours and minutes or in hours?"),
        (orders("Kg", 5, 0), "Is an order with no goods, as in cell D3 (Kg), to be visited?"),
        ("Van capacity:,800\n\n" + orders("Kg", 5), "Does 'Van capacity: 800' in row 1 hold"),
        (orders("Kg,Cancelled on", "5,", "6,2026-03-01"), "in 'Cancelled on' to be left out?"),
        (orders("From,To", "08:00,14:00", "09:00,12:00", "01:00,05:00"), "E4 (To) 01:00-05:00?"),
        (orders("From,To", "8 am,12 am", "9 am,2 pm"), "E2 (To) 08:00-00:00?"),
        (orders("Window", "Mon-Fri 8:00-12:00", "Sat 9:00-14:00"), "open on the day of the round?"),
        (orders("Service", "2:30", "1:45"), "is '2:30' in hours and minutes or in minutes and seconds?"),
        (orders("Qty,Product,UoM", "4,Milk,PAL", "600,Eggs,EA"), "'UoM' is not read"),
        (book("Weight (cwt)", Fleet=[["Van", "Capacity (stone)"], ["a", 900]]), "'cwt' is not understood"),
        (book(Sheet2=matrix(9)), "Does 'Sheet2' hold travel times in min?"),
        (orders("Kg", 5, 6, ""), "Is 'Florist' in row 4 the depot?"),
        (orders("Opens,Closes", "1773129600,1773144000"), "count seconds since 1970?"),
        (orders("From (pm),To (pm)", "7:00,9:30"), "07:00-09:30?"),
        (
            orders("Kg", 5) + "\nAll stops take 20 minutes\n",
            "'All stops take 20 minutes' in row 4, or a line under it, hold",
        ),
        (orders("Start,End", "08:12,08:17", "08:31,08:36"), "not the times of an earlier plan?"),
        (orders("Kg,Open", "5,1", "6,0"), "Are the numbers in 'Open' times?"),
        (orders("First visit,Last visit", "2021,2026"), "Are the numbers in 'First visit' times?"),
        (orders("Kg,Late (min)", "5,10", "6,20"), "a window, though no times of day?"),
        (orders("Kg,Load number", "5,1", "6,2"), "Is 'Load number' a quantity, and no reference?"),
        (orders("Load,Kg", "4711,5", "4712,6"), "Is 'Load' a quantity, and no reference?"),
        (book(Fleet=[["Van", "Cost per 100 km"], ["a", 45]]), "'Cost per 100 km' is not read"),
        (book(Fleet=[["Van", "Trips"], ["a", 42]]), "reload for 42 trips a day?"),
        ("All weights in pounds\n\n" + orders("Weight", 5), "'All weights in pounds' in row 1 hold"),
        (book(Closed=[["Customer", "Closed"], ["Bakery", "yes"]]), "Sheet 'Closed' is not read"),
        (book(Times=matrix(90)), "hold travel times in min? The longest is 270"),
        (book(Fleet=[["Van", "Max hours"], ["a", 40]]), "limit of 2400 min for one round?"),
        (book(Fleet=[["Van", "Break"], ["a", "12:00"]]), "How long is the break?"),
        (book(Depots=[["Name", "Lat", "Lon"], ["North", 52.2, 5.1]]), "Do all vehicles start at 'Depot'?"),
        (
            book(Legs=[["From", "To", "Minutes"], *([*pair, 9] for pair in combinations(NAMES, 2))]),
            "one direction",
        ),
        (HEADINGS, "Does 'Tuesday' in row 4 set the orders below it apart"),
        (book(Fleet=[["Van", "Speed"], ["a", 30]]), "Does 'Speed' count in km/h?"),
        (book("Tons", Fleet=[["Van", "Payload (lb)"], ["a", 900_000]]), "and not as 2,000 lb"),
        (book(Fleet=[["Van", "Status"], ["a", "ok"], ["b", "lent"]]), "holds ok (1), lent (1)"),
        (book(Vans=[[None, "A", "B"], ["Capacity", 700, 900]]), "Sheet 'Vans' is not read"),
        (book(Matrix=[["Miles", *NAMES], *matrix(4)[1:]]), "no matrix of times"),
        (book(Times=matrix(0.2)), "in min? The longest is 0.6"),
    ],
)
def test_a_doubt_is_a_question(draft, content, words):
    assert words in asked(draft(content))


def test_no_header_makes_a_filled_column_harmless(draft):
    rows = (
        f"5,{4410 + n},{n}9.50,{name},2026-03-0{n + 1},x{n}," for n, name in enumerate(("Ann", "Bo", "Cy"))
    )
    found = draft("Round of 2 March\n" + orders("Kg,Ticket,Price,Contact,Order date,,Empty", *rows))
    assert [each.subject for each in found.questions] == [
        "Ticket",
        "Price",
        "Contact",
        "Order date",
        "column I",
    ]


def test_a_blank_service_is_assumed_and_marked(draft):
    found = draft(orders("Service (min)", 10, ""))
    assert [each.service[1] for each in found.instance.customers] == [10, 5]
    assert "customers.defaults" in [each.key for each in found.assumed]


def test_a_name_is_no_remark(draft):
    assert asked(draft("Name,Lat,Lon\nHoliday Inn,52.08,5.11\nSkip Hire,52.07,5.13\n")) == ""


def test_a_column_that_only_marks_the_cancelled_orders_raises_no_question(draft):
    found = draft(orders("Kg,Keterangan", "5,", "6,", "7,BATAL"))
    assert (len(found.instance.customers), asked(found)) == (2, "")


def test_hidden_rows_are_asked_about_and_a_merged_cell_holds_for_all_its_rows(save, draft):
    workbook = load_workbook(path := save(book("Slot")))
    sheet = workbook["Orders"]
    sheet["D3"], sheet["D5"], sheet.row_dimensions[5].hidden = "8:00-12:00", "13:00-17:00", True
    sheet.merge_cells("D3:D4")
    workbook.save(path)
    instance = (found := draft(path)).instance
    assert hours(instance, [c.window for c in instance.customers]) == "08:00-12:00 08:00-12:00 13:00-17:00"
    assert "hidden orders, such as the one in sheet 'Orders', row 5" in asked(found)


def test_goods_are_collected_where_the_headers_speak_of_collecting_alone(draft):
    (order,) = draft(orders("Pallets,Pickup from,Pickup until", "4,8:00,12:00")).instance.customers
    assert (order.demand, order.pickup) == ((), (4,))


def test_the_fleet_is_that_of_the_weekday_on_which_the_orders_are_due(draft):
    sheets = {"Orders": [["Name", "Lat", "Lon", "Kg", "Date"], ["Bakery", 52.08, 5.11, 90, "2026-03-10"]]}
    fleets = {f"Vans {day}": [["Van", "Kg"], [day, 900]] for day in ("Monday", "Tuesday")}
    assert list(draft(sheets | fleets).instance.fleet()) == ["Tuesday"]
    dated = {"Vans": [["Van", "Kg", "Day"], ["a", 900, "Monday"]]}
    assert "Which day's vehicles go out?" in asked(draft(sheets | dated))


def test_the_serial_numbers_of_vehicles_are_no_counts(draft):
    fleet = [["Number", "Type", "Capacity (kg)"], [1, "Van", 900], [2, "Van", 900], [3, "Truck", 3000]]
    assert list(draft(book(Fleet=fleet)).instance.fleet()) == ["1", "2", "3"]


def test_the_hours_that_a_vehicle_is_available_are_no_count(draft):
    (van,) = draft(book(Fleet=[["Van", "Hours available"], ["a", 8]])).instance.vehicles
    assert (van.count, van.max_duration) == (None, 480)


def test_a_tick_or_a_column_of_returns_gives_pickups(draft):
    ticked = draft(orders("Qty,Pickup", "4,FALSE", "6,TRUE")).instance.customers
    assert [(each.demand, each.pickup) for each in ticked] == [((4,), ()), ((), (6,))]
    (order,) = draft(orders("Cages,Emballage retour", "4,2")).instance.customers
    assert (order.demand, order.pickup) == ((4,), (2,))
