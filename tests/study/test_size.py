"""`size`: against brute force, and figures worked by hand."""

from itertools import permutations, product
from math import inf

import pytest

from milkrun_core import plan, run
from milkrun_core.model.errors import InputError
from milkrun_core.study.generate import generate
from milkrun_core.study.size import size
from tests.study.samples import mixed, shuttle, soonest_return

FLEET = [
    {"id": "van", "count": 2, "capacity": 4},
    {"id": "truck", "capacity": 7, "shift": [60, 230]},
    {"id": "bike", "capacity": 2, "shift": [0, 150]},
]


def sized(source, **arguments):
    return size(source, **{"alphas": [], "threads": 1, **arguments})


def every_plan(instance):
    """The last return and the number of vehicles of every way to share out the customers on time."""
    fleet, soonest = list(instance.fleet().values()), {}
    for owners in product(range(len(fleet)), repeat=len(instance.customers)):
        for v in set(owners):
            share = tuple(each for each, owner in zip(instance.customers, owners, strict=True) if owner == v)
            if (v, share) not in soonest:
                back = min(
                    soonest_return(instance, fleet[v], [c.id for c in way]) for way in permutations(share)
                )
                fits = sum(each.demand[0] for each in share) <= fleet[v].capacity[0]
                soonest[v, share] = back if fits and back <= (fleet[v].shift or (0, inf))[1] else inf
        shares = {
            v: tuple(c for c, owner in zip(instance.customers, owners, strict=True) if owner == v)
            for v in owners
        }
        yield max(soonest[item] for item in shares.items()), len(shares)


@pytest.mark.parametrize("seed", range(20))
def test_the_period_and_the_fleet_are_those_of_brute_force(seed):
    instance = mixed(seed, vehicles=FLEET, routes=None)
    result, plans = sized(instance), list(every_plan(instance))
    assert result.shortest_period.proved and result.smallest_fleet.proved
    assert result.shortest_period.value == pytest.approx(min(back for back, _ in plans))
    assert result.smallest_fleet.value == min(used for back, used in plans if back <= instance.period)


def test_planning_works_at_the_period_named_and_not_a_step_below(paper):
    period = sized(paper).shortest_period.value
    unserved = [
        plan(paper.model_copy(update={"period": each})).plan.unserved for each in (period, period - 0.01)
    ]
    assert not unserved[0] and unserved[1]


@pytest.mark.parametrize("seed", range(20))
def test_the_routes_survive_the_travel_factor_and_no_more(seed):
    mission = run(mixed(seed))
    instance, factor = mission.instance, sized(mission).travel_factor.value

    def survive(slower):
        for route in mission.plan.routes:
            vehicle, windows = instance.fleet()[route.vehicle], {stop.id: stop.window for stop in route.stops}
            back = soonest_return(instance, vehicle, list(windows), slower, route.depart, windows)
            if back > (vehicle.shift or (0, instance.period))[1]:
                return False
        return True

    assert not survive(0) if factor is None else survive(factor - 1e-9) and not survive(factor + 1e-4)


def test_buffers_worked_by_hand():
    """It leaves at 5, is at `first` at 25, waits at `second` from 45 to 60, and is back at 100."""
    customers = [
        {"id": "first", "x": 10, "y": 0, "window": [0, 70]},
        {"id": "second", "x": 20, "y": 0, "window": [60, 68]},
    ]
    depot = {"id": "depot", "x": 0, "y": 0, "service": [1, 2, 5]}
    vehicles, routes = [{"id": "van", "shift": [0, 110]}], {"van": ["first", "second"]}
    result = sized(shuttle(period=130, depot=depot, customers=customers, vehicles=vehicles, routes=routes))
    assert [(each.stop or each.kind, each.spare, each.absorbs) for each in result.buffers] == [
        ("first", 45, 23),
        ("second", 8, 23),
        ("return", 10, 10),
        ("layover", 30, 30),
    ]
    assert (result.tightest.stop, result.travel_factor.value) == ("second", 1.25)


def test_a_period_and_a_fleet_that_are_too_small_are_sized_upwards():
    assert sized(shuttle(period=15, routes=None)).shortest_period.value == 40
    customers = [{"id": "shop", "x": 10, "y": 0, "demand": 11, "split": 1}]
    fleet = sized(
        shuttle(customers=customers, vehicles=[{"id": "van", "capacity": 4}], routes=None)
    ).smallest_fleet
    assert (fleet.value, fleet.proved) == (3, True)


def test_a_customer_whom_nothing_can_serve_is_named():
    result = sized(shuttle(customers=[{"id": "far", "x": 10, "y": 0, "window": [0, 5]}], routes=None))
    for figure in (result.shortest_period, result.smallest_fleet):
        assert figure.value is None and "far" in figure.note


def test_what_a_heuristic_fails_to_find_is_not_called_proved():
    result = sized(generate(customers=25, vehicles=4, seed=3, routes=True), solver="greedy")
    assert result.shortest_period.value <= 480 and not result.shortest_period.proved


def test_less_safety_costs_no_more_and_is_late_more_often(paper):
    prices = sized(paper, alphas=[1, 0, 0.5], days=2000).prices
    assert [price.alpha for price in prices] == [0, 0.5, 1]
    assert prices[0].cost == pytest.approx(2259.00, abs=0.005) and all(price.proved for price in prices)
    assert prices[0].cost >= prices[1].cost >= prices[2].cost
    assert prices[0].days_on_time.rate == 1 > prices[2].days_on_time.high


def test_a_mission_is_sized_for_the_customers_now_on_its_books():
    """The matrix names no places, so its rows must not shift when the first customer cancels."""
    instance = shuttle(
        customers=[{"id": "gone"}, {"id": "shop"}],
        depot={"id": "depot"},
        travel={"typical": [[0, 30, 10], [30, 0, 30], [10, 30, 0]]},
        routes=None,
        events=[{"at": 0, "kind": "cancel", "customer": "gone"}],
    )
    assert sized(run(instance)).shortest_period.value == 20


def test_no_customers_need_no_fleet():
    result = sized(shuttle(customers=[], routes=None))
    assert (result.smallest_fleet.value, result.tightest, result.travel_factor.value) == (0, None, None)


def test_an_alpha_beyond_1_is_refused():
    with pytest.raises(InputError, match="alphas: 2"):
        size(shuttle(), alphas=[0, 2])
