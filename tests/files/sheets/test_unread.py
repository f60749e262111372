"""Whatever a draft does not read, or could read in two ways, is asked about if it may matter."""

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
        (orders("Kg,Lavor", "5,2", "6,1"), "'Lavor' is not read; it holds values such as '2'. Is it a load?"),
        (orders("Kg,Holat", "5,faol", "6,faol", "7,bekor"), "planned alike: faol (2), bekor (1)"),
        (orders("Kg,Fridge", "5,Y", "6,N"), "Does 'Fridge' decide whether or how an order is served?"),
        (orders("Kg,Sana", "5,2.3.2026", "6,3.3.2026"), "Is it the day of the visit?"),
        (orders("Opens,Closes,Lunch", "9:00,17:00,12-13"), "Do these hours limit the visit?"),
        (orders("Kg,Arrival time", "5,9:00"), "Does a window depend on these times?"),
        (orders("Kg,Notes", "5,before 10am"), "Does 'before 10am' in cell E2 (Notes) limit the time"),
        (orders("Kg,Notes", "5,ON HOLD for now"), "cell E2 (Notes) cancelled?"),
        (orders("Pallets,Unloading (min/pallet)", "5,3"), "Is it for each item?"),
        (orders("Qty,Unit weight (kg)", "5,3"), "Is it for each item?"),
        (orders("Kg,Vehicle capacity", "5,900"), "Is it a limit that the plan must keep?"),
        (orders("Kg,Type", "5,Deliver", "6,Collect", "7,Exchange"), "Does 'Exchange' in 'Type' collect"),
        (orders("From,To", "6:30,8 pm"), "open at 06:30 or at 18:30?"),
        (orders("Duration (hrs)", "0.30", "1.15"), "is '0.30' in hours and minutes or in hours?"),
        (orders("Kg", 5, 0), "Is an order of 0, as in cell D3 (Kg), to be visited?"),
        ("Van capacity:,800\n\n" + orders("Kg", 5), "Does 'Van capacity: 800' in row 1 hold"),
        (orders("Kg,Cancelled on", "5,", "6,2026-03-01"), "in 'Cancelled on' to be planned? They are left"),
        (orders("From,To", "08:00,14:00", "09:00,12:00", "01:00,05:00"), "row 4 meant to be at night"),
        (orders("From,To", "8 am,12 am", "9 am,2 pm"), "row 2 meant to be at night"),
        (orders("Window", "Mon-Fri 8:00-12:00", "Sat 9:00-14:00"), "open on the day of the round?"),
        (orders("Service", "2:30", "1:45"), "is '2:30' in hours or in minutes and seconds?"),
        (orders("Qty,Product,UoM", "4,Milk,PAL", "600,Eggs,EA"), "Does 'UoM' give each order's unit?"),
        (book("Weight (cwt)", Fleet=[["Van", "Capacity (stone)"], ["a", 900]]), "in the same unit?"),
        (book(Sheet2=matrix(9)), "Does 'Sheet2' hold travel times in min?"),
        (orders("Kg", 5, 6, ""), "Is 'Florist' in row 4 the depot? It has no goods"),
        (orders("Opens,Closes", "1773129600,1773144000"), "count seconds since 1970?"),
        (orders("From (pm),To (pm)", "7:00,9:30"), "after noon, as its header says?"),
        (orders("Kg", 5) + "\nAll stops take 20 minutes\n", "'All stops take 20 minutes' in row 4 hold"),
        (HEADINGS, "Does the heading 'Tuesday' in row 4 set the orders below it apart?"),
        (book(Fleet=[["Van", "Speed"], ["a", 30]]), "Is 'Speed' in km/h?"),
        (book("Tons", Fleet=[["Van", "Payload (lb)"], ["a", 900_000]]), "and not as 2,000 lb"),
        (book(Fleet=[["Van", "Status"], ["a", "ok"], ["b", "lent"]]), "holds ok (1), lent (1)"),
        (book(Vans=[[None, "A", "B"], ["Capacity", 700, 900]]), "Does sheet 'Vans' matter?"),
        (book(Matrix=[["Miles", *NAMES], *matrix(4)[1:]]), "no matrix of times"),
        (book(Times=matrix(0.2)), "Are the travel times in min?"),
    ],
)
def test_a_doubt_is_a_question(draft, content, words):
    assert words in asked(draft(content))


def test_columns_that_do_not_bear_on_the_plan_raise_no_question(draft):
    rows = (f"5,{4410 + n},{n}9.50,{name},2026-03-0{n + 1}" for n, name in enumerate(("Ann", "Bo", "Cy")))
    assert asked(draft("Round of 2 March\n" + orders("Kg,Ticket,Price,Contact,Order date", *rows))) == ""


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
    assert "Which day's vehicles on sheet 'Vans' go out?" in asked(draft(sheets | dated))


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
