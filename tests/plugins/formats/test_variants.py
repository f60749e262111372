"""The benchmark files of real rounds, and their `.sol` files. Distances are worked by hand."""

import csv

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from milkrun_core import InputError, check, load, plan
from milkrun_core.files.foreign import Foreign
from tests.cli.test_missions import milkrun
from tests.files.samples import damaged_bytes, instance_or_refusal, refusal, written


def vrplib(kind, *parts, head="CAPACITY: 50", depots="1"):
    nodes = "NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 2 3\n4 6 8"
    top = f"TYPE: {kind}\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\n{head}"
    return "\n".join([top, nodes, *parts, f"DEPOT_SECTION\n{depots}\nEOF\n"])


def section(name, *rows):
    return "\n".join([f"{name}_SECTION", *(f"{number} {row}" for number, row in enumerate(rows, start=1))])


DEMAND, WINDOWS = section("DEMAND", 0, 10, 30, 40), section("TIME_WINDOW", "0 99", "5 80", "0 50", "0 60")
MIXED = vrplib(
    "HFVRP",
    DEMAND,
    section("CAPACITY", 5, 45, 45),
    section("VEHICLES_FIXED_COST", 1, 100, 100),
    section("VEHICLES_UNIT_DISTANCE_COST", 1, 2, 3),
    head="VEHICLES: 3",
)
DEPOTS = vrplib(
    "MDVRPTW",
    DEMAND,
    WINDOWS,
    section("VEHICLES_DEPOT", 1, 2),
    head="VEHICLES: 2\nCAPACITY: 50\nVEHICLES_MAX_DURATION: 30",
    depots="1\n2",
)
SITES = vrplib(
    "SDVRPTW",
    DEMAND,
    WINDOWS,
    section("VEHICLES_ALLOWED_CLIENTS", "2 3", "3"),
    head="VEHICLES: 2\nCAPACITY: 50",
)
TRIPS = vrplib(
    "MTVRPTWR",
    DEMAND,
    WINDOWS,
    section("RELEASE_TIME", 0, 0, 0, 25),
    section("VEHICLES_RELOAD_DEPOT", 1),
    head="VEHICLES: 1\nCAPACITY: 50",
)
BOTH_WAYS = vrplib(
    "VRPSPD",
    section(
        "PICKUP_AND_DELIVERY", *(f"0 0 10000000 0 {amounts}" for amounts in ("0 0", "7 9", "1 0", "0 2"))
    ),
    head="VEHICLES: 1\nCAPACITY: 50\nDISTANCE: 999999\nSCALE: 1000",
)
LI_LIM = "2 50 1\n0 0 0 0 0 99 0 0 0\n1 6 8 -10 20 60 2 2 0\n2 3 4 10 0 30 1 0 1\n"
PDPTW = vrplib(
    "PDPTW",
    section("PICKUP_AND_DELIVERY", "0 0 99 0 0 0", "0 0 99 0 0 0", "-10 20 60 2 4 0", "10 0 30 1 0 3"),
    head="VEHICLES: 1\nCAPACITY: 50\nVEHICLES_DEPOT_SECTION\n1 1",
    depots="1\n2",
)
SPLIT = "2 10\n7 12\n0 0\n3 4\n6 8\n"


@pytest.fixture
def read(tmp_path):
    return lambda text: load(written(tmp_path, "tiny.txt", text))


@pytest.fixture
def solved(tmp_path):
    def instance(text, solution):
        path = written(tmp_path, "tiny.txt", text)
        return Foreign.of_file(path).solved(load(path), written(tmp_path, "tiny.sol", solution))

    return instance


def test_a_mixed_fleet_has_a_row_for_each_vehicle_and_exact_distances(read):
    instance = read(MIXED)
    fleet = [(name, v.capacity, v.fixed_cost, v.distance_cost) for name, v in instance.fleet().items()]
    assert fleet == [("vehicle-1", (5,), 1, 1), ("vehicle-2", (45,), 100, 2), ("vehicle-3", (45,), 100, 3)]
    assert instance.travel.typical[0, 2] == 13**0.5


def test_each_vehicle_works_the_hours_of_its_own_depot(read):
    instance = read(DEPOTS)
    assert [(v.start, v.shift, v.max_duration) for v in instance.vehicles] == [
        ("1", None, 30),
        ("2", (5, 80), 30),
    ]
    assert [each.id for each in (*instance.depots, *instance.customers)] == ["2", "3", "4"]


def test_allowed_clients_become_skills(read):
    instance = read(SITES)
    allowed = [[set(c.skills) <= set(v.skills) for c in instance.customers] for v in instance.vehicles]
    assert allowed == [[True, True, False], [False, True, False]]


def test_a_reload_depot_allows_any_number_of_trips_unless_they_are_limited(read):
    instance = read(TRIPS)
    assert (instance.vehicles[0].trips, instance.vehicles[0].reload_at) == (3, ("1",))
    assert [each.release for each in instance.customers] == [None, None, 25]
    assert read("VEHICLES_MAX_RELOADS: 1\n" + TRIPS).vehicles[0].trips == 2


def test_a_prize_is_a_skip_cost_and_a_customer_without_one_must_be_served(read):
    instance = read(vrplib("PCVRPTW", DEMAND, WINDOWS, section("PRIZE", 0, 21, 0, 4)))
    assert [each.skip_cost for each in instance.customers] == [21, None, 4]


@pytest.mark.parametrize(
    "parts",
    [(section("DEMAND", 0, 10, 0, 40), section("BACKHAUL", 0, 0, 30, 0)), (DEMAND, "BACKHAUL_SECTION\n3 -1")],
)
def test_backhauls_come_after_linehauls(read, parts):
    instance = read(vrplib("VRPB", *parts))
    assert [(sum(each.demand), sum(each.pickup)) for each in instance.customers] == [
        (10, 0),
        (0, 30),
        (40, 0),
    ]
    assert np.argwhere(np.isnan(instance.travel.typical)).tolist() == [[0, 2], [2, 1], [2, 3]]


def test_a_row_of_lkh_ends_with_the_pickup_and_then_the_delivery(read):
    instance = read(BOTH_WAYS)
    first = instance.customers[0]
    assert (first.pickup, first.demand, first.window, instance.fleet_size()) == ((7,), (9,), None, 3)


@pytest.mark.parametrize(("text", "ids", "fixed"), [(LI_LIM, ("2", "1"), 10_000), (PDPTW, ("4", "3"), 0)])
def test_two_nodes_that_name_each_other_are_one_shipment(read, text, ids, fixed):
    instance = read(text)
    (one,) = instance.customers
    assert ((one.id, one.to.place), one.pickup, one.window, one.service[0]) == (ids, (10,), (0, 30), 1)
    assert (one.to.window, one.to.service[0], instance.vehicles[0].fixed_cost) == ((20, 60), 2, fixed)


def test_a_split_file_gets_enough_vehicles_for_every_demand(read):
    instance = read(SPLIT)
    assert [(each.demand, each.split, each.point) for each in instance.customers] == [
        ((7,), 1, (3, 4)),
        ((12,), 1, (6, 8)),
    ]
    assert instance.fleet_size() == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LI_LIM.replace("-10", "-9"), "node 1 is not one end of a shipment"),
        (LI_LIM[: LI_LIM.rindex("2 3 4")], "node 1 is not one end of a shipment"),
        (SPLIT[:-4], "2 customers need 8 numbers after the first line, not 6"),
        (
            MIXED.replace("VEHICLES: 3", "VEHICLES: 4"),
            "CAPACITY_SECTION: it has 3 vehicles, but the file has 4",
        ),
        (DEPOTS.replace("1 1\n2 2", "1 1\n2 3"), "node 3 is no depot"),
        (SITES.replace("1 2 3\n2 3", "1 2 3\n2 9"), "there is no node 9"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_bad_file_is_refused_by_name(tmp_path, text, message):
    assert message in refusal(written(tmp_path, "tiny.txt", text))


@pytest.mark.parametrize(
    ("text", "solution", "routes"),
    [
        (
            MIXED,
            "Route #1:\nRoute #2: 2 1\nRoute #3: 3\nCost: 9\n",
            {"vehicle-2": ("3", "2"), "vehicle-3": ("4",)},
        ),
        (TRIPS, "Route #1: 1 2 0 3\n", {"vehicle-1": ("2", "3", "1", "4")}),
        (LI_LIM, "Instance name : tiny\nSolution\nRoute  1 : 2 1\n", {"vehicle-1": ("2", "2")}),
    ],
    ids=["mixed", "trips", "shipments"],
)
def test_a_solution_becomes_the_routes(solved, text, solution, routes):
    assert solved(text, solution).routes == routes


@pytest.mark.parametrize(
    ("text", "solution", "message"),
    [
        (MIXED, "Route #1: 1 4", "tiny.sol: line 1: there is no node 4"),
        (MIXED, "Route #1: 1\nRoute #2: 2 x", "tiny.sol: line 2: 'x' is not a usable number"),
        (MIXED, "Route #1: 1\nRoute #1: 2", "tiny.sol: line 2: route 1 is repeated"),
        (MIXED, "Route #4: 1", "tiny.sol: routes.vehicle-4: there is no vehicle"),
        (MIXED, "Cost 9", "tiny.sol: the file has no routes"),
        (LI_LIM, "Route #1: 1 2", "before its shipment is collected"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_bad_solution_is_refused_by_name(solved, text, solution, message):
    with pytest.raises(InputError, match=message):
        solved(text, solution)


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        (vrplib("CVRP", DEMAND), 28),
        (MIXED, 200 + 2 * 20 + 3 * (5 + 2**0.5 + 13**0.5)),
        (TRIPS, 27.2),
        (LI_LIM, 20),
        (SPLIT, 40),
    ],
    ids=lambda value: str(value)[:14],
)
def test_a_written_solution_is_read_back_at_its_cost(tmp_path, solved, text, cost):
    path = written(tmp_path, "tiny.txt", text)
    mission = plan(load(path), solver="greedy", iterations=20)
    solution = Foreign.of_file(path).answer(mission)
    verdict = check(solved(text, solution))
    assert verdict.valid and verdict.cost == pytest.approx(mission.plan.cost)
    assert float(solution.split()[-1]) == pytest.approx(cost, abs=1e-4)


@settings(max_examples=80)
@given(st.sampled_from([MIXED, DEPOTS, SITES, TRIPS, BOTH_WAYS, LI_LIM, PDPTW, SPLIT]).flatmap(damaged_bytes))
def test_a_damaged_file_ends_in_an_instance_or_a_refusal(tmp_path, content):
    instance_or_refusal(written(tmp_path, "tiny.txt", content))


def test_the_commands_write_a_solution_and_take_it_back(tmp_path):
    path, solution = str(written(tmp_path, "tiny.vrp", vrplib("CVRP", DEMAND))), tmp_path / "tiny.sol"
    assert milkrun("plan", path, "--solver", "cpsat", "--solution-out", solution).exit_code == 0
    assert solution.read_text().endswith("\nCost 28\n")
    assert "overwrite" in milkrun("run", path, "--solution", solution, "--solution-out", solution).stderr
    solution.write_text("Route #1: 1 2 3\n")
    assert '"kind":"overload"' in milkrun("check", path, "--solution", solution, "--json").stdout


FAMILIES = ("capacitated", "mixed-fleet", "depots", "skills", "trips", "prizes", "shipments", "both-ways")


@pytest.mark.parametrize("family", FAMILIES)
def test_check_accepts_each_published_solution_at_its_published_cost(data, family):
    """Some of those costs are sums of legs that were rounded to a thousandth."""
    with (data / family / "reference.csv").open() as file:
        costs = {row["instance"]: float(row["cost"]) for row in csv.DictReader(file)}
    if not (solutions := list((data / family).glob("*.sol"))):
        pytest.skip("the folder has no published solutions")
    for solution in solutions:
        (path,) = set(solution.parent.glob(f"{solution.stem}.*")) - {solution}
        verdict = check(Foreign.of_file(path).solved(load(path), solution))
        assert verdict.violations == (), path.name
        assert verdict.cost == pytest.approx(costs[solution.stem], rel=1e-5), path.name
