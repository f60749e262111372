"""Generated instances: repeatable, servable, and with events that are valid in sequence."""

from math import dist
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from milkrun_core import run
from milkrun_core.model.errors import InputError
from milkrun_core.study.generate import Recipe, generate
from milkrun_core.study.generate.recipe import Kind

KINDS = get_args(Kind)


def test_a_seed_gives_one_instance_and_events_leave_the_rest_alone():
    plain, eventful = generate(customers=20, seed=1), generate(customers=20, seed=1, events=9)
    assert plain == generate(customers=20, seed=1)
    assert plain.customers != generate(customers=20, seed=2).customers
    assert (eventful.customers, len(eventful.events)) == (plain.customers, 9)


def test_a_recipe_has_the_arguments_and_defaults_of_generate():
    assert generate(**Recipe(customers=5, events=4).model_dump()) == generate(customers=5, events=4)


@given(
    customers=st.integers(0, 60),
    vehicles=st.none() | st.integers(1, 70),
    window=st.sampled_from([10, 10.5, 30, 120, 479.5, 5000]),
    high=st.sampled_from([1, 1.2, 3]),
    seed=st.integers(0, 1000),
)
def test_the_routes_serve_everyone_on_time_at_the_slowest(customers, vehicles, window, high, seed):
    instance = generate(
        customers=customers, vehicles=vehicles, window=window, spread=(1, high), seed=seed, routes=True
    )
    by_id = {customer.id: customer for customer in instance.customers}
    assert sorted(stop for route in instance.routes.values() for stop in route) == sorted(by_id)
    for vehicle, route in instance.routes.items():
        here, time = instance.depot, instance.depot.service[3]
        for customer in map(by_id.get, route):
            ((opens, closes),) = instance.windows_of(customer)
            assert closes - opens == pytest.approx(min(window, instance.period), abs=0.5)
            time = max(opens, time + high * dist(here.point, customer.point)) + customer.service[3]
            assert time <= closes
            here = customer
        assert time + high * dist(here.point, instance.depot.point) <= instance.period
        assert sum(by_id[stop].demand[0] for stop in route) <= instance.fleet()[vehicle].capacity[0]


def test_no_event_names_someone_who_is_gone():
    instance = generate(customers=30, events=300, kinds=KINDS, cycles=4)
    known, broken = {customer.id for customer in instance.customers}, set()
    assert {event.kind for event in instance.events} == set(KINDS)
    assert [event.at for event in instance.events] == sorted(event.at for event in instance.events)
    for event in instance.events:
        if event.kind == "order":
            assert event.customer["id"] not in known
            known.add(event.customer["id"])
        elif event.kind == "cancel":
            known.remove(event.customer)
        elif event.kind in ("delay", "breakdown"):
            subject = event.vehicle, event.at // instance.period
            assert subject not in broken
            broken |= {subject} if event.kind == "breakdown" else set()
        elif event.kind != "traffic":
            assert event.customer in known


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"customers": -1}, "customers: -1"),
        ({"customers": 3, "vehicles": 0}, "vehicles: 0"),
        ({"customers": 3, "window": 5}, "window: 5"),
        ({"customers": 3, "spread": (1.2, 0.8)}, "no spread"),
        ({"customers": 3, "kinds": ["flood"]}, "kinds: 'flood'"),
        ({"customers": 3, "events": 4, "kinds": ["cancel"]}, "after 3 of 4 events"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        generate(**arguments)


@pytest.mark.parametrize("seed", range(3))
def test_every_generated_event_gets_a_decision(seed):
    instance = generate(customers=8, vehicles=3, events=16, kinds=KINDS, cycles=2, seed=seed)
    mission = run(instance, solver="greedy")
    assert not mission.plan.unserved and len(mission.decisions) == 16
