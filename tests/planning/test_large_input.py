"""Input within the limits takes work in proportion to its size, and any other is refused before planning."""

import cProfile
import pstats
from itertools import count

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import milkrun_core
from benchmarks import sizes
from benchmarks.sizes import GROWTHS, day, read_in
from milkrun_core import InputError, Instance
from milkrun_core.missions.on_time.search import days_to_simulate
from milkrun_core.planning.cycle import search
from milkrun_core.planning.cycle.compile import problem
from milkrun_core.planning.options import Monitor

NO_SIZE_OF_A_PLAN = {
    "Instance.format",
    "Instance.questions",  # They are only printed.
    "Instance.events",  # Each has a time limit of its own.
    "Customer.rules",  # A plugin reads them.
    "Vehicle.rules",
    "Portion.quantity",  # They have the dimensions of the demand.
    "Portion.pickup",
}
SEARCHES = {"on_time", "on_time-traffic", "quantiles", "days", "week", "long-week", "patterns"}
"""These solve again and again until their time is up, so their work says nothing."""
STEEP = {"breaks", "overlap", "timings", "slow_legs-all", "profiles-large"}
"""Their work grows faster than their size, which is why they have low limits."""
ORDERS = {
    name for name, growth in GROWTHS.items() if growth.keys in ("Instance.customers", "Instance.routes")
}
"""Fitting in many orders is steep too, and is cut off by the overtime."""
AT_A_LIMIT = [
    *("count", "trips", "max_stops", "dimensions", "windows", "far-windows", "breaks", "by_time"),
    *("lots", "lots-fleet", "profiles", "slow_legs", "timings", "quantiles", "days"),
]


def is_sized(schema):
    if schema.get("type") == "array":
        return schema.get("maxItems", 5) > 4
    nested = any(map(is_sized, schema.get("anyOf", ())))
    return nested or schema.get("type") == "integer" or bool(schema.get("additionalProperties"))


def test_every_list_and_count_of_the_schema_has_a_way_to_grow():
    schema = Instance.model_json_schema()
    models = schema["$defs"] | {"Instance": schema}
    keys = ((name, *item) for name, model in models.items() for item in model.get("properties", {}).items())
    sized = {f"{name}.{key}" for name, key, value in keys if is_sized(value)}
    assert sized - NO_SIZE_OF_A_PLAN <= {key for growth in GROWTHS.values() for key in growth.keys.split()}


def calls_to_plan(data):
    instance = read_in(data)
    with cProfile.Profile() as profile:
        milkrun_core.plan(instance, solver="greedy", iterations=1)
    return pstats.Stats(profile).total_calls


@pytest.mark.parametrize("name", sorted(GROWTHS.keys() - SEARCHES - STEEP - ORDERS))
def test_four_times_the_size_is_at_most_six_times_the_work(name, monkeypatch):
    monkeypatch.setattr(sizes, "STOPS", 6)
    growth = GROWTHS[name]
    small = min(growth.most // 4, 3 if name == "split" else 50)
    calls_to_plan(growth.make(2))  # The first plan also imports and fills caches.
    assert calls_to_plan(growth.make(4 * small)) <= 6 * calls_to_plan(growth.make(small))


@pytest.fixture
def no_planning(monkeypatch):
    monkeypatch.setattr(problem, "Network", lambda *_: pytest.fail("it began to plan"))


@pytest.mark.parametrize("name", AT_A_LIMIT)
def test_any_size_past_a_limit_is_refused_in_words(name, no_planning):
    growth = GROWTHS[name]

    @settings(max_examples=4, deadline=None, derandomize=True, database=None, phases=[Phase.generate])
    @given(st.integers(growth.most + 1, growth.most + 40))
    def refused(size):
        with pytest.raises(InputError, match=r"limit|or less|at most|too "):
            milkrun_core.plan(read_in(growth.make(size)))

    refused()


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        (sizes.profiles(200, 1000), {}, "1,000 stops with 200 profiles count as 600,000,000 legs"),
        (sizes.profiles(20, 1000), {"time_limit": 1}, "limit for 1 s. Give at least 2"),
        (day(30, 1, {"capacity": 1, "trips": 1000}, {"demand": 900, "split": 1}), {}, "more stops than"),
    ],
)
def test_too_many_legs_are_refused_before_any_is_worked_out(data, options, words, no_planning):
    with pytest.raises(InputError, match=words):
        milkrun_core.plan(read_in(data), **options)


def test_an_event_cannot_bring_too_many_lots_either():
    mission = milkrun_core.plan(read_in(sizes.lots(1, trips=10**6)), solver="greedy")
    order = {"id": "new", "x": 1, "y": 1, "demand": 10**5, "split": 1}
    with pytest.raises(InputError, match="more lots than the limit"):
        milkrun_core.replan(mission, {"at": 0, "kind": "order", "customer": order})


def test_once_stopped_the_core_fits_in_orders_only_for_its_overtime(monkeypatch):
    readings = count()
    monkeypatch.setattr(search.time, "thread_time", lambda: next(readings) * search.OVERTIME / 10.5)
    monitor = Monitor()
    monitor.stop.set()
    plan = milkrun_core.plan(read_in(day(30)), solver="greedy", time_limit=1000, monitor=monitor).plan
    assert [one.reason for one in plan.unserved] == ["no way was found in the time given"] * 20


@pytest.mark.parametrize(
    ("customers", "seconds", "days"), [(200, 7, 10_000), (2000, 3, 1000), (5000, 1, 500)]
)
def test_a_short_limit_for_many_customers_simulates_fewer_days(customers, seconds, days):
    instance = read_in(day(1))
    instance = instance.model_copy(update={"customers": instance.customers * customers})
    assert days_to_simulate(instance, 0.95, seconds) == days
    assert days_to_simulate(instance, 0.95, None) == 10_000
