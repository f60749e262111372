"""From a sheet to an instance that runs: `milkrun init --from`."""

import shlex

import pytest
from click.testing import CliRunner
from openpyxl import Workbook

from milkrun_core.cli.main import cli
from milkrun_core.drafting import draft_instance
from milkrun_core.files.load import load
from milkrun_core.missions import plan
from milkrun_core.model.errors import InputError

PLACES = ["48.8512,2.3513", "48.8734,2.2951", "48.8338,2.3862", "48.8867,2.3431"]


def sheet(header, *rows):
    """A CSV text in which `@` stands for a position."""
    return "\n".join([header, *(row.replace("@", PLACES[n % 4]) for n, row in enumerate(rows))]) + "\n"


@pytest.fixture
def drafted(tmp_path):
    """The draft for a CSV text or a workbook's sheets, and its instance, shown to serve everyone."""

    def drafted(content, **options):
        source = tmp_path / ("orders.csv" if isinstance(content, str) else "orders.xlsx")
        if isinstance(content, str):
            source.write_text(content, encoding="utf-8")
        else:
            book = Workbook()
            for name, rows in content.items():
                page = book.create_sheet(name)
                for row in rows:
                    page.append(row)
            book.save(source)
        draft = draft_instance(source, tmp_path / "orders.yaml", **options)
        instance = load(draft.path)
        assert plan(instance, solver="greedy").plan.unserved == ()
        assert draft.path.read_text(encoding="utf-8").count("ASSUMED:") >= len(draft.assumed) - 1
        return {key: why for key, _, why in draft.assumed}, instance

    return drafted


def hours(instance):
    windows = instance.windows_of(instance.customers[0])
    return [instance.clock.show(time) for time in windows[0]]


def test_depot_fleet_speed_and_spread_are_marked_as_assumed(drafted):
    assumed, instance = drafted(sheet("lat,lon", "@", "@", "@"))
    assert {"depot", "vehicles.count", "travel.speed", "travel.spread"} <= assumed.keys()
    assert [customer.id for customer in instance.customers] == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("header", "cells", "window"),
    [
        ("opens,closes", "8:30 AM,5:00 PM", ["08:30", "17:00"]),
        ("van,tot", "8.30,17.00", ["08:30", "17:00"]),
        ("from,to", "0830,1700", ["08:30", "17:00"]),
        ("opens,closes", "8.5,17", ["08:30", "17:00"]),
        ("opens,closes", "0.375,0.75", ["09:00", "18:00"]),
        ("opens,closes", "45720.375,45720.75", ["09:00", "18:00"]),
        ("tw_start,tw_end", "510,1020", ["08:30", "17:00"]),
        ("tw_start,tw_end", "30600,61200", ["08:30", "17:00"]),
        ("Lieferfenster,x1", "08:30-17:00,", ["08:30", "17:00"]),
        ("aukeaa,sulkeutuu", "08:30,17:00", ["08:30", "17:00"]),
        ("opens,closes", "22:30,02:00", ["22:30", "02:00+1d"]),
        ("opens,closes", "0,240", ["0", "240"]),
    ],
)
def test_windows_in_any_form_keep_their_meaning(drafted, header, cells, window):
    _, instance = drafted(sheet(f"id,lat,lon,{header}", f"a,@,{cells}", f"b,@,{cells}"))
    assert hours(instance) == window


@pytest.mark.parametrize(
    ("content", "key", "ids"),
    [
        (sheet("id,lat,lon,job", "a,@,Pickup", "b,@,Delivery", "c,@,delivery"), "pickups", "abc"),
        (sheet("id,lat,lon,type", "a,@,P", "b,@,D", "c,@,P"), "pickups", "abc"),
        (
            sheet("id,lat,lon,type,kg", "0,@,1,-", "a,@,2,5", "b,@,2,5", "c,@,3,5", "d,@,4,-"),
            "without",
            "abc",
        ),
        (sheet("id,lat,lon,type", ",@,depot", "a,@,visit", "b,@,visit", ",@,depot"), "without", "ab"),
        (sheet("id,lat,lon", "a,@", "b,,", "c,@"), "where", "ac"),
        (sheet("id,lat,lon,day", "a,@,Mon", "b,@,Mon", "a,@,Tue", "c,@,Tue"), "where", "ab"),
        (sheet("id,lat,lon,closes", "a,@,2025-03-04 9:00", "b,@,2025-03-05 9:00"), "where", "a"),
        (sheet("id,lat,lon", "a,@", "a,@"), "columns.id", "12"),
        (sheet("id,lat,lon,service", "a,@,express", "b,@,normal"), "columns.service", "ab"),
        (sheet("id,lat,lon,priority", "a,@,0", "b,@,-4"), "columns.priority", "ab"),
        (sheet("id,lat,lon,kg", 'a,@,"1,234"', "b,@,5"), "decimal", "ab"),
        (sheet("tunnus,leveys,pituus", "a,@", "b,@"), "columns.lat", "ab"),
        (sheet("id,y,x", "a,@", "b,@"), "columns.lon", "ab"),
        ("id,lat,lon\na,116.4013,39.9021\nb,116.5112,39.8514\n", "columns.lat", "ab"),
    ],
)
def test_what_a_sheet_leaves_open_is_chosen_and_marked(drafted, content, key, ids):
    assumed, instance = drafted(content)
    assert f"customers.{key}" in assumed
    assert "".join(customer.id for customer in instance.customers) == ids
    assert 39 < instance.customers[0].lat < 49


def test_kinds_of_customer_are_all_kept(drafted):
    assert len(drafted(sheet("id,lat,lon,type", "a,@,shop", "b,@,bar", "c,@,bar"))[1].customers) == 3


def test_a_first_row_without_demand_is_the_depot(drafted):
    header = "CUST NO.,XCOORD.,YCOORD.,DEMAND,READY TIME,DUE DATE,SERVICE TIME"
    _, instance = drafted(sheet(header, "1,40,50,0,0,500,0", "2,45,68,10,0,21,90", "3,42,66,30,80,140,90"))
    assert (instance.depot.point, instance.period, len(instance.customers)) == ((40, 50), 500, 2)
    assert instance.customers[0].service == (90,) * 4


def test_a_driver_gets_the_address(drafted):
    _, instance = drafted(sheet("Nr;Kunde;Straße;Ort;Koordinaten", "1;Bäckerei;Weg 1;Ulm;@"))
    assert (instance.customers[0].name, instance.customers[0].address) == ("Bäckerei", "Weg 1, Ulm")


def test_other_sheets_give_the_depot_and_the_fleet(drafted):
    _, instance = drafted(
        {
            "Depots": [["name", "latitude", "longitude"], ["North", 48.9, 2.3]],
            "Fleet": [["type", "available", "speed", "maxVolume", "maxWeight"], ["Truck", 2, 50, 17, 6000]],
            "Jobs": [["id", "lat", "lon", "weight", "volume"], ["a", 48.85, 2.35, 700, 2]],
        }
    )
    assert (instance.depot.id, instance.depot.point, instance.travel.speed) == ("North", (48.9, 2.3), 50)
    assert {name: each.capacity for name, each in instance.fleet().items()} == dict.fromkeys(
        ["Truck-1", "Truck-2"], (6000, 17)
    )


def test_a_listed_depot_takes_no_id_from_a_row_that_is_left_out(drafted):
    jobs = [["id", "lat", "lon", "kg", "job"], [1, 48.8, 2.3, 5, "Pickup"], [2, 48.8, 2.4, 5, "Delivery"]]
    assert drafted({"Depots": [["id", "lat", "lon"], [1, 48.9, 2.3]], "Jobs": jobs})[1].depot.point == (
        48.9,
        2.3,
    )


def test_matrices_beside_a_sheet_without_positions_are_found(tmp_path, drafted):
    (tmp_path / "times_another_day.csv").write_text(",0,a\n0,0,1\na,1,0\n")
    (tmp_path / "times_typical.csv").write_text(",b,a,0\nb,0,2,3\na,2,0,4\n0,3,4,0\n")
    (tmp_path / "times_worst.csv").write_text(",b,a,0\nb,0,5,6\na,5,0,7\n0,6,7,0\n")
    _, instance = drafted("id,kg\na,1\nb,2\n")
    assert (instance.depot.id, instance.travel.typical.max(), instance.travel.high.max()) == ("0", 4, 7)


def test_addresses_alone_are_refused_with_what_is_needed(drafted):
    with pytest.raises(InputError, match="lat and lon"):
        drafted("name,address\nBar,Main Street 1\n")


def test_headers_stay_text_in_the_file(drafted):
    _, instance = drafted(sheet('id,lat,lon,"kg [a: b, #c]","name\n(""x"")"', "=1+1,@,4,[/bold]"))
    assert (instance.customers[0].demand, instance.customers[0].name) == ((4,), "[/bold]")


def test_an_edited_instance_is_never_replaced(tmp_path, drafted):
    content = sheet("lat,lon", "@")
    drafted(content)
    drafted(content)
    (tmp_path / "orders.yaml").write_text("mine")
    with pytest.raises(InputError, match="differs"):
        drafted(content)
    assert (tmp_path / "orders.yaml").read_text() == "mine"


def test_the_commands_that_init_prints_lead_to_drivers_sheets(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my orders.csv").write_text(sheet("id,lat,lon,[/bold]", "a,@,1", "b,@,2"))
    printed = CliRunner().invoke(cli, ["init", "--from", "my orders.csv"]).stdout
    first, second = (shlex.split(line)[1:] for line in printed.splitlines() if line.startswith("  milkrun"))
    assert "[/bold]" in printed
    assert CliRunner().invoke(cli, [*first, "--solver", "greedy"]).exit_code == 0
    assert CliRunner().invoke(cli, second).exit_code == 0
    assert len(list(tmp_path.glob("*/drivers.xlsx"))) == 1


REAL = {
    "sheets/fr_paris_900.csv": 900,
    "sheets/fr_semicolon_decimal_comma.csv": 2,
    "sheets/fr_quoted_decimal_comma.csv": 1,
    "sheets/jd_beijing_input_node.xlsx": 1100,
    "sheets/nl_milkrun.xlsx": 34,
    "athens/workbooks/orders.xlsx": 78,
}


@pytest.mark.parametrize("name", REAL)
def test_a_real_sheet_has_all_its_orders_served(data, tmp_path, name):
    instance = load(draft_instance(data / name, tmp_path / "day.yaml").path)
    routes = plan(instance, solver="greedy", time_limit=600).plan.routes
    assert sum(len(route.stops) for route in routes) == REAL[name]
