"""Replanning keeps what customers were told, where it can."""

import math
import random
from itertools import permutations

import pytest

from milkrun_core import Live, check, load, load_events, parse_instance, plan, plan_in_force, replan, run
from tests.planning.samples import QUICK, line, routes_of

PROMISE = {"at": 0, "kind": "promise"}


def starts(mission):
    return {stop.id: stop.start[2] for route in plan_in_force(mission).routes for stop in route.stops}


def promised(mission):
    return {who: one.promised for who, one in Live(mission).outlook().view.customers.items()}


def test_a_request_is_met_and_those_whose_promise_it_breaks_are_rung(cases):
    told = replan(plan(load(cases / "replanning" / "promise.yaml"), **QUICK), PROMISE)
    assert promised(told)["b"] == (50, 55)
    mission = replan(told, load_events(cases / "replanning" / "promise-call.yaml", told.instance), **QUICK)
    broken = {
        who
        for who, told in promised(mission).items()
        if told and not told[0] <= starts(mission)[who] <= told[1]
    }
    assert (mission.decisions[-1].outcome, promised(mission)["d"]) == ("rerouted", None)
    assert set(mission.decisions[-1].ring) == broken != set()


def test_a_vehicle_waits_rather_than_come_before_its_promise():
    customers = {"A": {"x": 10, "service": 100}, "B": {"x": 20, "promised": [115, 130]}}
    cancel = {"at": 5, "kind": "cancel", "customer": "A"}
    mission = run(line(customers, routes={"U1": ["A", "B"]}, events=[cancel]))
    assert (starts(mission)["B"], mission.decisions[0].risks, check(mission).violations) == (115, (), ())


def test_a_promise_gives_way_to_a_request():
    customers = {"A": {"x": 10, "promised": [200, 210], "window": [0, 400]}, "B": 20}
    wish = {"at": 0, "kind": "window", "customer": "B", "window": [0, 400], "due": 100}
    mission = run(line(customers, routes={"U1": ["A", "B"]}, events=[wish]), **QUICK)
    assert (mission.decisions[0].outcome, mission.decisions[0].ring) == ("absorbed", ("A",))


def test_a_delay_moves_a_promised_stop_to_a_vehicle_that_can_keep_it():
    customers = {"A": 10, "B": {"x": 20, "promised": [20, 40]}}
    delay = {"at": 5, "kind": "delay", "vehicle": "U1", "by": 100}
    mission = run(line(customers, vehicles=2, routes={"U1": ["A", "B"]}, events=[delay]), **QUICK)
    assert (routes_of(plan_in_force(mission)), mission.decisions[0].ring) == ({"U1": ["A"], "U2": ["B"]}, ())


def test_a_promise_holds_for_its_own_cycle():
    mission = run(line({"A": 10}, events=[PROMISE, {"at": 1000, "kind": "traffic", "factor": 50}]))
    assert (promised(mission), mission.decisions[1].risks) == ({"A": None}, ())


@pytest.mark.parametrize("seed", range(8))
def test_as_few_promises_are_broken_as_in_any_order_and_then_the_cost_is_least(seed):
    rng = random.Random(seed)
    spots = {name: (rng.randint(-30, 30), rng.randint(-30, 30)) for name in "ABCDE"}
    told = {name: (opens := rng.randrange(20, 140, 10), opens + 20) for name in "ABCD"}
    customers = [{"id": name, "x": x, "y": y, "promised": told.get(name)} for name, (x, y) in spots.items()]
    keys = {"period": 1000, "depot": {"id": "depot", "x": 0, "y": 0}, "vehicles": [{"id": "van"}]}
    order = {
        "at": 0,
        "kind": "order",
        "customer": {"id": "E", "x": spots["E"][0], "y": spots["E"][1], "window": [0, 70]},
    }
    mission = run(parse_instance(keys | {"customers": customers[:4], "events": [order]}), **QUICK)

    def scores(order):
        """Drive in this order, once for each choice of the promises to wait for."""
        for waits in range(16):
            here, clock, length, broken = (0, 0), 0, 0, 0
            for name in order:
                leg = math.dist(here, spots[name])
                here, clock, length = spots[name], clock + leg, length + leg
                if name in told:
                    clock = max(clock, told[name][0] * (waits >> "ABCD".index(name) & 1))
                    broken += not told[name][0] <= clock <= told[name][1]
                elif clock > 70:
                    broken = math.inf
            yield broken, length + math.dist(here, (0, 0))

    fewest, cost = min(score for order in permutations(spots) for score in scores(order))
    decision = mission.decisions[0]
    assert (len(decision.ring), decision.current.cost) == (fewest, pytest.approx(cost))


def test_a_vehicle_waits_at_the_stop_it_has_set_out_for_when_a_jam_ends():
    events = [
        {"at": 1, "kind": "traffic", "factor": 2},
        PROMISE | {"at": 2},
        {"at": 3, "kind": "traffic", "factor": 1},
    ]
    mission = run(line({"A": 100}, events=events))
    assert (starts(mission)["A"], mission.decisions[-1].risks, check(mission).violations) == (199, (), ())
