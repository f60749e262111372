"""The studies under the rules of real rounds."""

from typing import get_args

import pytest

from milkrun_core import check, growth, plan, run, simulate, size
from milkrun_core.planning.route.slack import slack
from milkrun_core.study.generate import generate
from milkrun_core.study.generate.recipe import Rule
from tests.study.samples import shuttle

RULES = ["trips", "shipments", "split", "breaks", "due", "by_time", "profile", "skip_cost", "pickup_spread"]
SHOP = {"id": "shop", "x": 10, "y": 0}


def sized(source):
    return size(source, alphas=[], threads=1)


@pytest.mark.parametrize("rule", get_args(Rule))
def test_generated_routes_are_valid_and_the_extreme_days_meet_the_ends_of_their_schedule(rule):
    instance = generate(customers=12, vehicles=4, rules=[rule], routes=True, seed=len(rule))
    mission = run(instance)
    assert check(instance).valid and not mission.plan.unserved
    times = [t for r in mission.plan.routes for t in (*(s.arrive for s in r.stops if s.window), r.back)]
    for draw, corner in ("low", 0), ("high", 3):
        stops = simulate(mission, days=1, draw=draw, arithmetics=["ofn"]).stops
        assert [stop.latest for stop in stops] == pytest.approx([time[corner] for time in times])
    assert simulate(mission, days=100, arithmetics=["ofn"]).arithmetics["ofn"].held == 1
    assert growth(mission, cycles=2, arithmetics=["ofn"]).arithmetics["ofn"].first_uncertified is None


@pytest.mark.parametrize(
    ("customer", "vehicle", "share", "missed"),
    [
        ({"due": 30}, {}, 0.5, "the due time of shop on van"),
        ({}, {"max_duration": 30}, 0.5, "max_duration on van"),
        ({"window": [0, 12], "grace": 5}, {}, 0.7, None),
    ],
)
def test_other_limits_are_missed_as_often_as_worked_by_hand(customer, vehicle, share, missed):
    """Each leg is uniform from 10 to 20, so the two end by 30 on half of the days."""
    instance = shuttle(customers=[{**SHOP, **customer}], vehicles=[{"id": "van", **vehicle}], alpha=1)
    result = simulate(instance, draw="uniform")
    assert result.days_on_time.rate == pytest.approx(share, abs=0.015)
    assert [words for stop in result.stops for words in stop.missed] == [missed] * bool(missed)


def test_uncertain_collections_overflow_as_often_as_worked_by_hand():
    """Between 5 and 15 are collected, and there is room for 12."""
    keys = {"customers": [{**SHOP, "pickup": 10}], "vehicles": [{"id": "van", "capacity": 12}]}
    result = simulate(shuttle(**keys, pickup_spread=[0.5, 1.5], alpha=1, goods="dedicated"), draw="uniform")
    assert result.overloaded_days == pytest.approx(3000, abs=150)


def test_a_budget_of_slow_legs_is_certified_though_the_slowest_day_is_late():
    mission = run(shuttle(period=35, slow_legs=1))
    assert growth(mission, cycles=1, arithmetics=["ofn"]).arithmetics["ofn"].first_uncertified is None
    assert simulate(mission, days=1, draw="high").late_days == 1
    assert sized(mission).travel_factor.value == 1.1666


@pytest.mark.parametrize(
    ("customer", "vehicle", "delay", "binds"),
    [
        ({"window": [0, 70]}, {"shift": [0, 60]}, 20, "the end of the shift of van"),
        ({"window": [0, 25]}, {}, 5, "the window of shop"),
        ({"due": 47}, {}, 7, "the due time of shop on van"),
        ({}, {"max_duration": 43}, 3, "max_duration on van"),
        ({"window": [0, 15], "grace": 9}, {}, 0, "the window of shop"),
    ],
)
def test_the_delay_that_a_plan_can_take_is_one_figure_that_names_what_binds(customer, vehicle, delay, binds):
    mission = run(shuttle(customers=[{**SHOP, **customer}], vehicles=[{"id": "van", **vehicle}]))
    least, tightest = slack(mission.plan), sized(mission).tightest
    assert (least.delay, least.binds) == (tightest.spare, tightest.binds) == (pytest.approx(delay), binds)


def fleet_for(vehicles, *customers):
    shops = [{**SHOP, "id": f"shop-{n}", **keys} for n, keys in enumerate(customers)]
    fleet = sized(shuttle(period=500, customers=shops, vehicles=vehicles, routes=None)).smallest_fleet
    return fleet.value, fleet.proved


def test_the_smallest_fleet_knows_trips_skills_named_vehicles_and_optional_customers():
    vans = [{"id": "van", "count": 3, "capacity": 5}]
    assert fleet_for([{**vans[0], "trips": 2}], *[{"demand": 5}] * 3) == (2, True)
    assert fleet_for([{"id": "van"}, {"id": "crane", "skills": ["lift"]}], {}, {"skills": ["lift"]}) == (
        1,
        True,
    )
    assert fleet_for(vans, {"vehicles": ["van-2"]}, {"vehicles": ["van-3"]}, {}) == (2, True)
    assert fleet_for(vans, {"demand": 5}, {"demand": 5, "skip_cost": 999}) == (1, True)
    assert fleet_for(vans, {"pickup": 9, "split": 1}) == (2, True)


def test_the_shortest_period_holds_the_break_that_is_owed():
    vehicles = [{"id": "van", "breaks": [{"window": [15, 25], "duration": 10}]}]
    assert sized(shuttle(vehicles=vehicles, routes=None)).shortest_period.value == 50


def test_a_rate_is_reached_under_many_rules_at_once():
    instance = generate(customers=7, vehicles=3, window=30, spread=(0.8, 1.8), rules=RULES, seed=2)
    mission = plan(instance, on_time=0.95, solver="greedy", iterations=100)
    assert check(mission).valid and all(each.skipped for each in mission.plan.unserved)
    assert min(stop.on_time.rate for stop in simulate(mission, seed=7).stops) >= 0.95
