"""Long random days that mix every kind of event, checked for what a dispatcher relies on.

MILKRUN_DAYS sets how many days are lived, or which: `2000`, or `150-160`. MILKRUN_SOLVER names the solver.
"""

import os

import pytest

from milkrun_core import Live, check, load_mission, parse_instance, plan_in_force, run
from milkrun_core.plugin import Feature, RoundFeature, Solution, Solver, Status
from tests.planning.promises import check_decision
from tests.planning.rounds_dice import RoundsDice
from tests.planning.samples import Dice

EVENTS = 20
RARE_DAYS = {
    492: "stranded goods cannot be fetched before the cycle ends",
    1344: "a fetch counts on unloading a split order that is then lost",
    1588: "a dropped order takes away the reload at which other goods are due",
    1718: "a second report follows one that came in late",
}
FIRST, _, LAST = os.environ.get("MILKRUN_DAYS", "20").rpartition("-")


class AsGiven(Solver):
    """Finds nothing, so that the core's own insertion answers. That is the quickest way through a day."""

    name = "as-given"
    supports = frozenset({*Feature, *RoundFeature})

    def solve(self, problem, budget):
        return Solution(Status.TIMED_OUT)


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
        stop = rng.choice(route.stops)
        return (
            event
            | {"vehicle": route.vehicle, key: stop.id}
            | ({"drop": True} if stop.drop and key != "after" else {})
        )
    event["vehicle"] = route.vehicle if route and rng.random() < 0.8 else rng.choice(list(fleet))
    return (
        event if kind == "breakdown" else event | {"kind": "delay", "by": rng.choice([5, [10, 20, 60], 150])}
    )


def overruling(dice, at, live):
    """What a dispatcher may do: pin, move or unpin a customer, call in a spare, or report a closed way."""
    rng, kind = dice.rng, dice.rng.choice(["pin", "move", "move", "unpin", "vehicle", "closed"])
    event = {"at": at, "kind": kind}
    if kind == "vehicle":
        return event | {"vehicle": dice.vehicle(f"S{len(live.mission.decisions)}")}
    if kind == "closed":
        places = rng.sample(dice.places or ["D", *dice.ids[: dice.count]], 3)
        return event | {"places": places, "until": at % Dice.PERIOD + rng.choice([20, 100])}
    event |= {"customer": rng.choice(dice.ids), "once": rng.random() < 0.5}
    if kind == "move":
        fleet = live.fleet if at // Dice.PERIOD + 1 == live.snapshot.cycle else live.mission.instance.fleet()
        event |= {"vehicle": rng.choice(list(fleet))} | rng.choice([{}, {"position": rng.randint(1, 4)}])
    return event


def next_event(dice, live):
    """Most events follow closely on the last, so that many fall while vehicles are out."""
    rng, period, shot = dice.rng, Dice.PERIOD, live.snapshot
    at = live.now + rng.choice([0, 1, 5, 10, 10, 25, rng.randint(1, 60)])
    if rng.random() < 0.04:
        at = (at // period + 1) * period
    if rng.random() < 0.15:
        return overruling(dice, at, live)
    if rng.random() < 0.55:
        return dice.request_about(at, dice.known)
    if rng.random() < 0.1:
        at = max(live.now - rng.choice([3, 30]), live.now // period * period)
    view = shot.current if at // period + 1 == shot.cycle else shot.steady
    return fact(dice, at, view.plan, view.fleet)


@pytest.mark.parametrize("seed", sorted({*range(int(FIRST or 0), int(LAST)), *RARE_DAYS}))
def test_a_long_day_keeps_its_promises(seed, tmp_path):
    dice = RoundsDice(seed, customers=3 + seed % 5, plain=seed % 4 > 0)
    keys = dice.keys() | {"goods": dice.rng.choice(["pooled", "dedicated"]), "divert": seed % 3 == 0}
    keys["on_late"] = dice.rng.choice(["drop", "drop", "serve"])
    options = {"solver": os.environ.get("MILKRUN_SOLVER") or AsGiven(), "iterations": 100, "threads": 1}
    live = Live(run(parse_instance(keys), **options))
    for _ in range(EVENTS):
        dice.known |= live.snapshot.current.customers
        before, live = live, live.decide(next_event(dice, live), **options)
        check_decision(before, live)
    (file := tmp_path / "mission.json").write_text(live.mission.to_json())
    stored = load_mission(file)
    assert check(stored).violations == ()
    assert plan_in_force(stored) == live.snapshot.current.plan
