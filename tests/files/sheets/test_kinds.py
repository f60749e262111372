"""Further examples of each kind of misreading, and the sheets of real rounds."""

import datetime as dt

import pytest
from openpyxl import load_workbook
from openpyxl.styles import Font

from milkrun_core import load, load_events, parse_instance
from milkrun_core.drafting import draft_instance
from tests.files.sheets.test_misread import hours, said

SITES = [["Bakery", 52.0894, 5.1101], ["Clinic", 52.0707, 5.1314], ["Florist", 52.1252, 5.1546]]
NAMES = ["Depot", "Bakery", "Clinic", "Florist"]


def orders(headers, *rows):
    lines = (",".join(map(str, [*site, row])) for site, row in zip(SITES, rows, strict=False))
    return "\n".join([f"Customer,Lat,Lon,{headers}", *lines, ""])


def book(header="Weight (kg)", **sheets):
    rows = [["Customer", "Lat", "Lon", header], ["Depot", 52.1061, 5.0712], *([*site, 90] for site in SITES)]
    return {"Orders": rows, **sheets}


def matrix(scale):
    return [[None, *NAMES], *([a, *(scale * abs(i - j) for j in range(4))] for i, a in enumerate(NAMES))]


@pytest.mark.parametrize(
    ("content", "windows"),
    [
        (orders("Slot", "3 to 5 pm", "10am-2", "12-1 PM"), "15:00-17:00 10:00-14:00 12:00-13:00"),
        (orders("Zeitfenster", "8 bis 12 Uhr", "13 bis 17 Uhr"), "08:00-12:00 13:00-17:00"),
        (orders("From,To", "9:00,5:00", "1:00,3:00"), "09:00-17:00 13:00-15:00"),
        (orders("Opens,Closes", "8:30,17", "10,16.45"), "08:30-17:00 10:00-16:45"),
        (orders("Opens (h),Closes (h)", "8.5,10.25", "9,11.75"), "08:30-10:15 09:00-11:45"),
        (orders("Deliver by", "10:00", "2:00"), "07:00-10:00 07:00-14:00"),
        (orders("Opens,Closes", "04:30,06:00", "05:00,11:00"), "04:30-06:00 05:00-11:00"),
        (orders("Opens,Kiinni", "8:00,12:00", "9:00,14:00"), "08:00-12:00 09:00-14:00"),
        (
            orders("Window", "2 Mar 2026 08:00 - 09:00", "3/2/2026 1:00 PM - 2:00 PM"),
            "08:00-09:00 13:00-14:00",
        ),
    ],
)
def test_windows(draft, content, windows):
    instance = draft(content).instance
    assert hours(instance, [each.window for each in instance.customers]) == windows


@pytest.mark.parametrize(
    ("header", "cell", "corners"),
    [
        ("Unloading time", "05:30", (5.5,) * 4),
        ("Stop duration (min:sec)", "0:45", (0.75,) * 4),
        ("Service (h.mm)", "1.15", (75,) * 4),
        ("Service time", "1h 10m", (70,) * 4),
        ("Service time", "10-15 min", (10, 12.5, 12.5, 15)),
        ("Drive time (min)", "12", (5,) * 4),
        ("Service level", "2", (5,) * 4),
    ],
)
def test_services(draft, header, cell, corners):
    assert draft(orders(header, cell)).instance.customers[0].service == corners


@pytest.mark.parametrize(
    ("content", "kept", "words"),
    [
        (orders("Kg,Status", "5,CANCELLED - called", "5,On hold", "6,Open"), ["Florist"], "On hold (1)"),
        (orders("Kg,Cancelled?", "5,Y", "5,N"), ["Clinic"], "as cancelled"),
        (orders("Kg,Notes", "5,cancelled by phone"), ["Bakery"], "call the order off? It is planned"),
        (orders("Kg,Order date", "5,2026-03-01", "5,2026-03-02"), NAMES[1:3], "'Order date' is not read"),
        (orders("Kg,Date", "5,02/03/2026", "5,2026-03-02", "5,3.3.2026"), NAMES[1:3], "the day to plan?"),
        (orders("Kg", 5, 6) + ",,,11\n", NAMES[1:3], "row 4 is a total"),
        (orders("Kg", 5, 6) + "Total,104.1601,10.2415,11\n", NAMES[1:3], "row 4 is a total"),
        (orders("Kg", 5) + "\nGate code,4471,,\n", ["Bakery"], "'Gate code'"),
        (orders("Kg", 5) + "Depot Cafe,52.08,5.11,20\n", ["Bakery", "Depot Cafe"], ""),
        (orders("Arrival time,Departure time", "8:10,8:20"), ["Bakery"], "log of trips"),
        (orders("Service (min)", 900), ["Bakery"], "take 900 min?"),
        (orders("Opens", "2026-03-02T07:00:00Z"), ["Bakery"], "local ones?"),
    ],
)
def test_rows_and_doubts(draft, content, kept, words):
    found = draft(content)
    assert [each.id for each in found.instance.customers] == kept
    assert words in said(found) if words else not said(found)


def test_a_row_that_is_struck_through_is_left_out(save, draft):
    workbook = load_workbook(path := save(book()))
    for cell in workbook["Orders"][3]:
        cell.font = Font(strike=True)
    workbook.save(path)
    assert "struck through: Bakery in row 3" in said(draft(path))


def test_columns_of_deliveries_and_pickups_share_a_unit(draft):
    content = orders(
        "Deliver (kg),Collect (t),Skills,Release,Due at plant", "100,0.2,Lift; Fridge,07:00,12:00"
    )
    instance = draft(content).instance
    (order,) = instance.customers
    assert (order.demand, order.pickup, order.skills) == ((100,), (200,), ("lift", "fridge"))
    assert hours(instance, [(order.release, order.due)]) == "07:00-12:00"


def test_rows_of_both_kinds_need_no_draft(read):
    customers = read("id,job type,kg\na,Livraison,1\nb,Collecte,2\n").customers
    assert customers == [{"id": "a", "demand": [1]}, {"id": "b", "pickup": [2]}]


def test_a_legend_on_another_sheet_explains_the_codes(draft):
    rows = [["id", "lat", "lon", "type", "kg"], [*SITES[0], 2, 5], [*SITES[1], 3, 7]]
    found = draft({"Data": rows, "About": [["column", "meaning"], ["type", "2 = delivery, 3 = collection"]]})
    assert [(each.demand, each.pickup) for each in found.instance.customers] == [((5,), ()), ((), (7,))]


@pytest.mark.parametrize(
    "content",
    [
        "Job,Pickup lat,Pickup lon,Dropoff lat,Dropoff lon,Kg,"
        "Pickup from,Pickup to,Delivery from,Delivery to\n"
        "A,52.08,5.11,52.1,5.2,20,8:00,10:00,13:00,15:00\nB,52.07,5.13,52.03,5.1,30,,,,\n",
        "Order,Type,Lat,Lon,Kg,From,To\nA,Pickup,52.08,5.11,20,8:00,10:00\nA,Delivery,52.1,5.2,20,13:00,15:00\n",
        "id,lat,lon,pickup,opens,closes,to_lat,to_lon,to_opens,to_closes\n"
        "A,52.08,5.11,20,8:00,10:00,52.1,5.2,13:00,15:00\nB,52.07,5.13,30,,,52.03,5.1,,\n",
    ],
)
def test_shipments(draft, content):
    found = draft(content)
    order = found.instance.customers[0]
    assert (order.id, order.point, order.pickup, order.to.point) == ("A", (52.08, 5.11), (20,), (52.1, 5.2))
    assert hours(found.instance, [order.window, order.to.window]) == "08:00-10:00 13:00-15:00"
    assert "leaves out" not in said(found)


def test_a_sheet_of_vehicles_gives_depots_shifts_breaks_and_rates(draft):
    titles = (
        "Name,Count,Payload (t),Depot,Shift,Trips,Break from,Break to,Break (min),Cost per mile,Cost per hour"
    )
    truck = [
        "Truck",
        2,
        1.5,
        "north",
        "6am-3pm",
        3,
        dt.time(10),
        dt.time(11, 30),
        45,
        1.609344,
        30,
        "Lift",
        9,
    ]
    fleet = [[*titles.split(","), "Skills", "Max hours", "Status"], truck, ["Old", *truck[1:], "in repair"]]
    depots = [["Name", "Lat", "Lon", "Loading time (min)"], ["North", 52.2, 5.1, "10-20"]]
    instance = draft(book(Depots=depots, Vehicles=fleet)).instance
    (kind,) = instance.vehicles
    assert (instance.depots[0].service[0], kind.start, kind.capacity, kind.trips) == (10, "North", (1500,), 3)
    assert (kind.distance_cost, kind.time_cost, kind.max_duration, kind.skills) == (1, 0.5, 540, ("lift",))
    assert hours(instance, [kind.shift, kind.breaks[0].window]) == "06:00-15:00 10:00-11:30"


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (book("Pallets", Fleet=[["Van", "Capacity (kg)"], ["a", 900]]), "No capacity goes with it"),
        (book(Fleet=[["Van", "Count"], ["a", 480]]), "480 vehicles for 3 stops"),
        (book(Km=matrix(1)), "no matrix of times"),
        (book(Legs=[["From", "To", "Minutes"], ["Depot", "Bakery", 5]]), "Sheet 'Legs' is not read"),
    ],
)
def test_a_sheet_that_does_not_fit_is_asked_about(draft, sheets, words):
    assert words in " ".join(question.text for question in draft(sheets).questions)


def test_the_fleet_and_the_times_are_those_of_the_same_day(draft):
    day = book()["Orders"]
    sheets = {"Mon": day, "Tue": day, "Times Mon (s)": matrix(60), "Times Tue (s)": matrix(120)}
    sheets |= {f"Vans {name}": [["Van", "Capacity (kg)"], [name, 900]] for name in ("Monday", "Tuesday")}
    instance = draft(sheets, sheet="Tue").instance
    assert (instance.vehicles[0].id, instance.travel.typical[0].tolist()) == ("Tuesday", [0, 2, 4, 6])


def test_vehicles_may_stand_under_the_orders_or_in_another_file(draft, tmp_path):
    content = orders("Kg", 5, 6) + "\nVehicle,Capacity (kg),Count,\nVan,600,2,\n"
    assert list(draft(content).instance.fleet()) == ["Van-1", "Van-2"]
    (tmp_path / "trucks.csv").write_text("Truck;Payload (t)\nBig;7,5\n")
    assert draft(content, fleet=str(tmp_path / "trucks.csv")).instance.vehicles[0].capacity == (7500,)


def test_answers_overrule_the_draft(draft):
    answers = {"customers.columns.demand": "B2", "customers.columns.service": "Kg", "travel.speed": 33}
    instance = draft(orders("Kg,B2", "5,7"), answers=answers).instance
    assert (instance.customers[0].demand, instance.customers[0].service[0], instance.travel.speed) == (
        (7,),
        5,
        33,
    )


def test_a_draft_is_for_a_dispatcher_and_moves_with_its_sheet(tmp_path):
    (tmp_path / "old/a/b/c").mkdir(parents=True)
    (tmp_path / "old/orders.csv").write_text(orders("Kg", 5))
    draft_instance(tmp_path / "old/orders.csv", tmp_path / "old/a/b/c/day.yaml")
    instance = load((tmp_path / "old").rename(tmp_path / "new") / "a/b/c/day.yaml")
    assert (instance.goods, instance.on_reject) == ("dedicated", "keep")
    assert (instance.on_late, instance.divert) == ("serve", True)


def test_a_sheet_of_events_gives_ids_and_pickups(save):
    keys = {"period": 99, "depot": {"id": "d", "x": 0, "y": 0}, "vehicles": [{"id": "van"}]}
    instance = parse_instance(keys | {"customers": [{"id": "a", "x": 1, "y": 1}]})
    (event,) = load_events(save("event id,at,kind,customer,pickup\ncall-7,5,demand,a,3\n"), instance)
    assert event.model_dump(mode="json").items() >= {"id": "call-7", "customer": "a", "pickup": [3]}.items()


def test_a_sheet_of_events_gives_a_dispatchers_own_decisions(save):
    keys = {"period": 99, "depot": {"id": "d", "x": 0, "y": 0}, "vehicles": [{"id": "van"}]}
    instance = parse_instance(keys | {"customers": [{"id": "a", "x": 1, "y": 1}]})
    rows = "1,move,a,van,1,,,,call\n2,closed,,,,a;d,50,,\n3,vehicle,,spare,,,,8,\n"
    path = save("at,kind,customer,vehicle,position,places,until,demand,note\n" + rows)
    move, closed, spare = (event.model_dump(mode="json") for event in load_events(path, instance))
    assert (move["position"], closed["until"], spare["vehicle"]["capacity"]) == (1, 50, [8])


def test_a_sheet_of_events_gives_any_key_of_its_kinds(save):
    keys = {"period": 99, "depot": {"id": "d", "x": 0, "y": 0}, "vehicles": [{"id": "van"}]}
    instance = parse_instance(keys | {"customers": [{"id": "a", "x": 1, "y": 1}]})
    rows = "1,relocate,a,,2,2,Weg 1,,\n5,progress,a,van,,,,4,\n6,failed,a,van,,,,,Shut\n"
    path = save("at,kind,customer,vehicle,x,y,address,arrived,reason\n" + rows)
    moved, came, failed = (event.model_dump(mode="json") for event in load_events(path, instance))
    assert (moved["address"], came["arrived"], failed["reason"]) == ("Weg 1", 4, "Shut")
