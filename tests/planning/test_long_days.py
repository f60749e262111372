"""Long random days that mix every kind of event, checked for what a dispatcher relies on.

MILKRUN_DAYS sets how many days are lived, or which: `2000`, or `150-160`.
"""

import os

import pytest

from milkrun_core import Live, Mission, check, parse_instance, plan_in_force, run
from tests.planning.promises import check_decision
from tests.planning.samples import Dice

EVENTS = 20
FIRST, _, LAST = os.environ.get("MILKRUN_DAYS", "25").rpartition("-")


def fact(dice, at, plan, fleet):
    """A fact about a vehicle of the plan in force, or now and then about one that is idle or broken down."""
    rng = dice.rng
    kind = rng.choice(["delay", "delay", "traffic", "progress", "progress", "breakdown"])
    route = rng.choice([route for route in plan.routes if not route.broken_down] or [None])
    event = {"at": at, "kind": kind}
    if kind == "traffic":
        places = rng.choice([{}, {"places": [(dice.places or ["D"])[0]]}])
        return event | {"factor": rng.choice([0.7, 1, 1.3, 3])} | places
    if route and (kind == "progress" or (kind == "breakdown" and rng.random() < 0.5)):
        key = "customer" if kind == "progress" else "after"
        return event | {"vehicle": route.vehicle, key: rng.choice(route.stops).id}
    event["vehicle"] = route.vehicle if route and rng.random() < 0.8 else rng.choice(list(fleet))
    return (
        event if kind == "breakdown" else event | {"kind": "delay", "by": rng.choice([5, [10, 20, 60], 150])}
    )


def next_event(dice, live):
    """Most events follow closely on the last, so that many fall while vehicles are out."""
    rng, period, shot = dice.rng, Dice.PERIOD, live.snapshot
    at = live.now + rng.choice([0, 1, 5, 10, 10, 25, rng.randint(1, 60)])
    if rng.random() < 0.04:
        at = (at // period + 1) * period
    if rng.random() < 0.55:
        return dice.request(at)
    if rng.random() < 0.1:
        at = max(live.now - rng.choice([3, 30]), live.now // period * period)
    view = shot.current if at // period + 1 == shot.cycle else shot.steady
    return fact(dice, at, view.plan, live.fleet)


@pytest.mark.parametrize("seed", range(int(FIRST or 0), int(LAST)))
def test_a_long_day_keeps_its_promises(seed):
    dice = Dice(seed, customers=3 + seed % 5)
    keys = dice.keys() | {"goods": ["pooled", "dedicated"][seed % 2], "divert": seed % 3 == 0}
    options = {"solver": "lns" if seed % 10 == 9 else "greedy", "iterations": 50, "threads": 1}
    live = Live(run(parse_instance(keys), **options))
    for _ in range(EVENTS):
        before, live = live, live.decide(next_event(dice, live), **options)
        check_decision(before, live)
    stored = Mission.model_validate_json(live.mission.to_json())
    assert check(stored).violations == ()
    assert plan_in_force(stored) == live.snapshot.current.plan
