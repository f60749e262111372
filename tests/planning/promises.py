"""What a dispatcher relies on, judged from the plans before and after a decision and from nothing else."""

import re
from collections import defaultdict

import pytest

FACTS = ("delay", "breakdown", "traffic", "progress", "vehicle", "closed")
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
        goods_were_loaded(view, instance)
        rules_are_kept(view, shot.now if view is shot.current else 0)
        times_run_forwards(view)
    for old, new in ((shot.before, shot.current), (before.snapshot.steady, shot.steady)):
        assert old.customers.keys() ^ new.customers.keys() <= {who}
        if event.kind not in FACTS:
            assert served(old) - {who} <= served(new)
            nothing_becomes_later(old, new, who)
    if event.kind in FACTS or getattr(event, "once", False):
        assert shot.steady.plan.routes == before.snapshot.steady.plan.routes
    lost = served(shot.before) - served(shot.current)
    assert (shot.decision.outcome == "degraded") == bool(event.kind in FACTS and lost)
    loads_stay_fixed(shot)
    pins_hold(shot, after.pinned)
    the_past_stays(shot)
    reasons_are_true(shot, who)


def served(view):
    return view.customers.keys() - {entry.id for entry in view.plan.unserved}


def services(view):
    return [(route, stop) for route in view.plan.routes for stop in route.stops if stop.window]


def added(loads):
    return [sum(column) for column in zip(*loads, strict=False)]


def within(load, limit):
    return all(part <= most + 1e-6 for part, most in zip(load, limit, strict=False))


def everyone_is_accounted_for(view):
    """Nothing is served twice, and nothing vanishes."""
    got, taken = defaultdict(list), defaultdict(list)
    stranded = {stop.id for route, stop in services(view) if route.broken_down and any(stop.pickup or ())}
    for _, stop in services(view):
        assert stop.id in view.customers
        if stop.drop or not (view.customers[stop.id].to or stop.fetch_from):
            got[stop.id].append(stop.quantity)
            taken[stop.id].append(stop.pickup or (0, 0))
    for who, customer in view.customers.items():
        assert len(got[who]) <= 1 or customer.split
        wanted = (customer.pickup, ()) if customer.to else (customer.demand, customer.pickup)
        whole = bool(got[who]) and all(
            within(load, had) and within(had, load or (0, 0))
            for load, had in zip(wanted, (added(got[who]), added(taken[who])), strict=True)
        )
        if who in stranded and who not in served(view):
            continue
        assert whole == (who in served(view)), who
        assert whole or not got[who] or customer.split, who


def trips(route):
    """Each trip's load, when its loading began at the earliest, its stops, and when it ends at the latest."""
    found = [[route.load, route.depart, [], route.back[3]]]
    for stop in route.stops:
        if stop.reload:
            found[-1][3] = stop.arrive[3]
            found.append([stop.load, stop.start[0], [], route.back[3]])
        elif stop.window:
            found[-1][2].append(stop)
    return found


def goods_were_loaded(view, instance):
    """A trip delivers no more than it loaded, and never carries more than the vehicle holds."""
    for route in view.plan.routes:
        capacity = view.fleet[route.vehicle].capacity
        for load, _, stops, _ in trips(route) if capacity else ():
            assert within(added(stop.quantity for stop in stops if not stop.drop), load), route
            assert within(load, capacity)
            for stop in stops:
                load = added([load, [-part for part in stop.quantity], stop.pickup or (0, 0)])
                assert within(load, capacity), route


def rules_are_kept(view, now):
    """Shipments, skills, trips, releases and breaks hold for whatever has yet to happen."""
    for route in view.plan.routes:
        vehicle = view.fleet[route.vehicle]
        assert sum(bool(stops) for _, _, stops, _ in trips(route)) <= vehicle.trips
        assert sum(bool(stop.window) for stop in route.stops) <= (vehicle.max_stops or 99)
        numbers = [rest.number for rest in route.breaks]
        assert numbers == sorted(set(numbers))
        for _, began, stops, _ in trips(route):
            aboard = set()
            for stop in stops:
                customer = view.customers[stop.id]
                assert set(customer.skills) <= set(vehicle.skills)
                if stop.drop:
                    aboard.remove(stop.id)
                elif customer.to or (stop.fetch_from and not any(customer.pickup)):
                    aboard.add(stop.id)
                assert began <= now or (customer.release or 0) <= began + 1e-6
            assert not aboard or route.broken_down


def pins_hold(shot, pinned):
    event = shot.decision.event
    if event.kind == "move" and shot.decision.outcome != "rejected":
        assert pinned[event.customer] == event.vehicle
    for route, stop in services(shot.current):
        if stop.id in pinned and stop.arrive[0] > shot.now and not route.broken_down:
            assert route.vehicle == pinned[stop.id]


def times_run_forwards(view):
    for route in view.plan.routes:
        times = [
            (route.depart,) * 4,
            *(t for s in route.stops for t in (s.arrive, s.start, s.leave)),
            route.back,
        ]
        assert all(map(within, times, times[1:])), route


def nothing_becomes_later(old, new, who):
    """A request makes no stop late beyond its grace, and no late stop later."""
    late = {stop.id for _, stop in services(old) if stop.late}
    least = {name: min(stop.buffer for _, stop in services(old) if stop.id == name) for name in late}
    for _, stop in services(new):
        assert not stop.late or stop.within_grace or stop.buffer > least.get(stop.id, 0) - 0.01, stop


def loads_stay_fixed(shot):
    """Only a report can show that a load was not as planned."""
    routes, event = {route.vehicle: route for route in shot.current.plan.routes}, shot.decision.event
    for old in (route for route in shot.before.plan.routes if route.vehicle in routes):
        begun = [load for load, began, _, _ in trips(old) if began < shot.now]
        if event.kind in ("progress", "breakdown") and event.vehicle == old.vehicle:
            continue
        assert [load for load, *_ in trips(routes[old.vehicle])][: len(begun)] == begun


def the_past_stays(shot):
    """A served stop stays served unless a fact says otherwise, and nothing new happens before now."""
    decision, routes = shot.decision, {route.vehicle: route for route in shot.current.plan.routes}
    event = decision.event
    if decision.reported_late:
        return
    for old in shot.before.plan.routes:
        if (event.kind == "progress" or hasattr(event, "after")) and event.vehicle == old.vehicle:
            continue
        for index, stop in enumerate(old.stops):
            if not stop.passing and stop.start[0] < shot.now:
                stays = routes[old.vehicle].stops[index]
                assert (stays.id, stays.quantity) == (stop.id, stop.quantity)
                # A jam that eases can make a leg's slowest case quicker than its quickest case had been.
                eased = event.kind == "traffic" and stays.start[0] < stop.start[0]
                assert stays.start[0] == stop.start[0] or eased
                assert event.kind in FACTS or stays == stop
    begun = {(route.vehicle, stop.id) for route, stop in services(shot.before) if stop.start[0] < shot.now}
    for route, stop in services(shot.current):
        if stop.start[0] < shot.now - 1e-9 and (route.vehicle, stop.id) not in begun:
            assert event.kind in ("progress", "breakdown") and event.vehicle == route.vehicle


def reasons_are_true(shot, who):
    """Every figure and every claim in a reason can be found in the plan, or in the request."""
    decision = shot.decision
    for view in (shot.current, shot.steady):
        for entry in view.plan.unserved:
            assert entry.reason
            claims_hold(entry.reason, view.customers[entry.id], view, view.fleet)
    reason, routes = decision.reason or "", {route.vehicle: route for route in shot.current.plan.routes}
    assert "left it out" not in reason
    assert bool(reason) or decision.outcome in ("absorbed", "rerouted")
    assert not (decision.proved and "time given" in reason and decision.outcome == "rejected")
    if decision.event.kind in ("pin", "move"):
        return  # Its reason speaks of a route that was not made.
    for name in re.findall(r"(\w+) is lost", reason):
        assert name in served(shot.before) - served(shot.current)
    for name, by in re.findall(rf"(?:^|\. )(\w+) can be late by {NUMBERS}", reason):
        assert near(by, *([-stop.buffer] for _, stop in services(shot.current) if stop.id == name))
    for name, by in re.findall(rf"(?:^|\. )(\w+) can be back late by {NUMBERS}", reason):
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
    assert "left it out" not in reason
    routes = {route.vehicle: route for route in view.plan.routes}
    ends = filter(None, (customer, customer.to))
    windows = [window for end in ends for window in end.windows or [end.window or (0, 400)]]
    for needs in re.findall(rf"needs {NUMBERS}", reason):
        assert customer.split or any(customer.pickup) or near(needs, customer.demand), reason
    for close in re.findall(rf"the window closes at {NUMBERS}", reason):
        assert near(close, *([window[1]] for window in windows)), reason
    for opens in re.findall(rf"the window opens at {NUMBERS}", reason):
        assert near(opens, *([window[0]] for window in windows)), reason
    for holds in re.findall(rf"the largest vehicle holds {NUMBERS}", reason):
        assert near(holds, *(vehicle.capacity or () for vehicle in fleet.values())), reason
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


def check_record(before, after):
    """Assert that reports stand, that nothing is served twice, and that no fault is hidden."""
    decision = after.mission.decisions[len(before.mission.decisions)]
    event, period = decision.event, after.mission.instance.period
    moment = (decision.cycle - 1) * period
    old, new = before.outlook(moment), after.outlook(moment)
    if event.kind != "retract":
        assert reports(old.view) <= reports(new.view)
    if event.kind == "progress" and event.customer in old.view.customers and not decision.no_effect:
        assert (event.vehicle, event.customer, event.at % period) in reported_times(new.view)
    if decision.cycle < before.snapshot.cycle:
        assert after.outlook() == before.outlook()
    times_run_forwards(new.view)
    nobody_is_served_twice(new.view)
    for later in (0, 40):
        outlook = after.outlook(min(moment + new.now + later, moment + period - 1e-3))
        nothing_is_hidden(outlook)


def reports(view):
    return {(name, who) for name, who, _ in reported_times(view)}


def reported_times(view):
    stops = ((route.vehicle, stop) for route in view.plan.routes for stop in route.stops)
    return {(name, stop.id, stop.reported) for name, stop in stops if stop.reported is not None}


def nobody_is_served_twice(view):
    for who, customer in view.customers.items():
        ends = [stop for _, stop in services(view) if stop.id == who and not stop.fetch_from]
        assert len(ends) <= (2 if customer.to else 1) or customer.split, who
        assert ends or who not in served(view), who


def nothing_is_hidden(outlook):
    """Whatever is late is among the risks, and no tracked vehicle is taken to be past an open stop."""
    risks = {(risk.kind, risk.vehicle, risk.stop) for risk in outlook.risks}
    for route in outlook.view.plan.routes:
        assert not route.late or any(name == route.vehicle for _, name, _ in risks), route
        for number, stop in enumerate(route.stops):
            assert not stop.late or stop.within_grace or ("window", route.vehicle, number) in risks
            if stop.state == "open" and stop.window:
                assert stop.leave[2] >= outlook.now - 1e-6, (route, outlook.now)
