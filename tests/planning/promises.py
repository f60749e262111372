"""What a dispatcher relies on, judged from the plans before and after a decision and from nothing else."""

import re
from collections import defaultdict

import pytest

FACTS = ("delay", "breakdown", "traffic", "progress")
NUMBERS = r"(\[[^]]*]|[\d.]*\d)"


def check_decision(before, after):
    """Assert every promise on the last decision of the live mission `after`."""
    shot, instance = after.snapshot, after.mission.instance
    event = shot.decision.event
    who = None if event.kind in FACTS else getattr(event, "customer", None)
    who = who["id"] if isinstance(who, dict) else who
    assert after.now >= before.now
    for view in (shot.current, shot.steady):
        everyone_is_accounted_for(view)
        goods_were_loaded(view, after.fleet)
        times_run_forwards(view)
    for old, new in ((shot.before, shot.current), (before.snapshot.steady, shot.steady)):
        assert old.customers.keys() ^ new.customers.keys() <= {who}
        if event.kind not in FACTS:
            assert served(old) - {who} <= served(new)
            nothing_becomes_later(old, new)
    if event.kind in FACTS or getattr(event, "once", False):
        assert shot.steady.plan.routes == before.snapshot.steady.plan.routes
    lost = served(shot.before) - served(shot.current)
    assert (shot.decision.outcome == "degraded") == bool(event.kind in FACTS and lost)
    loads_stay_fixed(shot, instance)
    the_past_stays(shot)
    reasons_are_true(shot, who, after.fleet)


def served(view):
    return view.customers.keys() - {entry.id for entry in view.plan.unserved}


def services(view):
    return [(route, stop) for route in view.plan.routes for stop in route.stops if stop.window]


def added(loads):
    return [sum(column) for column in zip(*loads)]


def within(load, limit):
    return all(part <= most + 1e-6 for part, most in zip(load, limit))


def everyone_is_accounted_for(view):
    """Nothing is served twice, and nothing vanishes."""
    got = defaultdict(list)
    for _, stop in services(view):
        got[stop.id].append(stop.quantity)
    assert got.keys() <= view.customers.keys()
    for who, customer in view.customers.items():
        assert len(got[who]) <= 1 or customer.split
        if who in served(view):
            assert added(got[who]) == pytest.approx(customer.demand), who
        elif got[who]:
            assert customer.split and added(got[who])[0] < customer.demand[0], who


def goods_were_loaded(view, fleet):
    for route in view.plan.routes:
        assert within(added(stop.quantity for stop in route.stops if stop.window), route.load)
        assert within(route.load, fleet[route.vehicle].capacity)


def times_run_forwards(view):
    for route in view.plan.routes:
        times = [
            (route.depart,) * 4,
            *(t for s in route.stops for t in (s.arrive, s.start, s.leave)),
            route.back,
        ]
        assert all(map(within, times, times[1:])), route


def nothing_becomes_later(old, new):
    late = {stop.id: stop.buffer for _, stop in services(old) if stop.late}
    for _, stop in services(new):
        assert not stop.late or stop.id in late


def loads_stay_fixed(shot, instance):
    routes = {route.vehicle: route for route in shot.current.plan.routes}
    loading = instance.depot.service[0]
    for old in shot.before.plan.routes:
        if old.depart - loading < shot.now and old.vehicle in routes:
            new = routes[old.vehicle]
            assert new.load == old.load


def the_past_stays(shot):
    """A served stop stays served unless a fact says otherwise, and nothing new happens before now."""
    decision, routes = shot.decision, {route.vehicle: route for route in shot.current.plan.routes}
    event = decision.event
    if decision.reported_late:
        return
    for old in shot.before.plan.routes:
        if event.kind in ("progress", "breakdown") and event.vehicle == old.vehicle:
            if event.kind == "progress" or hasattr(event, "after"):
                continue
        for index, stop in enumerate(old.stops):
            if stop.window and stop.start[0] < shot.now:
                stays = routes[old.vehicle].stops[index]
                assert (stays.id, stays.quantity, stays.start[0]) == (stop.id, stop.quantity, stop.start[0])
                assert event.kind in FACTS or stays == stop
    begun = {(route.vehicle, stop.id) for route, stop in services(shot.before) if stop.start[0] < shot.now}
    for route, stop in services(shot.current):
        if stop.start[0] < shot.now - 1e-9 and (route.vehicle, stop.id) not in begun:
            assert event.kind in ("progress", "breakdown") and event.vehicle == route.vehicle


def reasons_are_true(shot, who, fleet):
    """Every figure and every claim in a reason can be found in the plan, or in the request."""
    decision = shot.decision
    for view in (shot.current, shot.steady):
        for entry in view.plan.unserved:
            assert entry.reason
            claims_hold(entry.reason, view.customers[entry.id], view, fleet)
    reason, routes = decision.reason or "", {route.vehicle: route for route in shot.current.plan.routes}
    assert bool(reason) or decision.outcome in ("absorbed", "rerouted")
    assert not (decision.proved and "time given" in reason and decision.outcome == "rejected")
    for name in re.findall(r"(\w+) is lost", reason):
        assert name in served(shot.before) - served(shot.current)
    for name, by in re.findall(rf"(\w+) can be late by {NUMBERS}", reason):
        assert near(by, *([-stop.buffer] for _, stop in services(shot.current) if stop.id == name))
    for name, by in re.findall(rf"(\w+) can be back late by {NUMBERS}", reason):
        assert near(by, [-routes[name].buffer])
    for name, start, now in re.findall(
        rf"(\w+) could begin there at {NUMBERS}, and it is now {NUMBERS}", reason
    ):
        assert near(start, *([stop.start[0]] for stop in routes[name].stops if stop.id == who))
        assert near(now, [shot.now]) and float(start) <= float(now)
    for opens, closes in re.findall(rf"can be promised.* is {NUMBERS} to {NUMBERS}", reason):
        assert near(f"[{opens}, {closes}]", decision.offer.window)
    for name, stop in re.findall(r"(\w+) is held at (\w+)", reason):
        assert any(one.id == stop and one.start[0] >= shot.now for one in routes[name].stops)


def claims_hold(reason, customer, view, fleet):
    routes = {route.vehicle: route for route in view.plan.routes}
    windows = customer.windows or [customer.window or (0, 400)]
    for needs in re.findall(rf"needs {NUMBERS}", reason):
        assert customer.split or near(needs, customer.demand), reason
    for close in re.findall(rf"the window closes at {NUMBERS}", reason):
        assert near(close, *([window[1]] for window in windows)), reason
    for opens in re.findall(rf"the window opens at {NUMBERS}", reason):
        assert near(opens, *([window[0]] for window in windows)), reason
    for holds in re.findall(rf"the largest vehicle holds {NUMBERS}", reason):
        assert near(holds, *(vehicle.capacity for vehicle in fleet.values())), reason
    for name in re.findall(r"on (\w+), which has broken down", reason):
        assert name not in routes or routes[name].broken_down, reason
    for needs, room in re.findall(
        rf"needs {NUMBERS}; the (?:most room|room left|largest)[a-z ]* {NUMBERS}", reason
    ):
        assert not within(figures(needs), figures(room)), reason
    for end, close in re.findall(rf"{NUMBERS}(?: by \w+)?; the window closes at {NUMBERS}", reason):
        assert float(end) >= float(close), reason


def figures(text):
    return [float(part) for part in text.strip("[]").split(",")]


def near(text, *candidates):
    return any(figures(text) == pytest.approx(list(candidate), abs=0.006) for candidate in candidates)
