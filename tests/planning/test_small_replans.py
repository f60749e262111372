"""Small replans under any mix of the rules, against trying every route that each vehicle could still drive.

MILKRUN_REPLANS sets how many are tried, or which: `500`, or `40-45`.
"""

import math
import os
from itertools import combinations, pairwise, permutations, product

import pytest

from milkrun_core import Live, check, parse_instance, run
from milkrun_core.planning.day.freeze import freeze
from milkrun_core.planning.day.replay import restore
from milkrun_core.planning.day.requests import granted
from milkrun_core.planning.route.passes import resting_first
from milkrun_core.planning.route.rules import works
from milkrun_core.planning.route.schedule import Call, Kind, goods_for
from tests.planning.rounds_dice import RoundsDice

FIRST, _, LAST = os.environ.get("MILKRUN_REPLANS", "12").rpartition("-")
OPTIONS = {"solver": "auto", "iterations": 2000, "threads": 1}


def routes(day, commitment, stops):
    """Every order of the stops, with up to two reloads in any gaps."""
    base, vehicle = day.setup.base(commitment.vehicle), day.setup.fleet[commitment.vehicle]
    most = min(2, vehicle.trips - 1 + base.starts_parked + base.ends_parked)
    first = [commitment.released.call] if commitment.reloading else []
    for order in permutations(stops):
        kinds = [(call.id, call.kind) for call in order]
        if any(
            (who, Kind.COLLECT) in kinds[at:] for at, (who, kind) in enumerate(kinds) if kind is Kind.DROP
        ):
            continue
        for count in range(most + 1):
            for gaps in combinations(range(len(first), len(order) + 1), count):
                if len(order) in gaps and not base.ends_parked:
                    continue
                for depots in product(base.reload_at, repeat=count):
                    trips = [order[a:b] for a, b in pairwise([0, *gaps, len(order)])]
                    later = (
                        [Call(at, kind=Kind.RELOAD), *trip]
                        for at, trip in zip(depots, trips[1:], strict=True)
                    )
                    yield [*first, *trips[0], *(call for trip in later for call in trip)]


def cheapest(frozen, name, stops):
    """The least cost at which one vehicle makes these stops. Loaded goods go to whom they were loaded for."""
    day, commitment, best = frozen.day, frozen.commitments[name], math.inf
    if commitment.finished:
        return math.inf if stops else day.schedules[name].cost
    for calls in routes(day, commitment, stops):
        schedule = resting_first(day, commitment, calls)
        if schedule is None:
            return 0
        if schedule.cost < best and works(day, commitment, schedule):
            goods = goods_for(schedule, commitment.trip_number)
            best = schedule.cost if commitment.cargo in (None, goods) else best
    return best


def exhaustive(frozen, penalty):
    day, commitments = frozen.day, frozen.commitments
    done = [visit.call for one in commitments.values() for visit in one.committed]
    stops = {who: left for who in day.book if (left := [call for call in day.calls(who) if call not in done])}
    holder = {call.id: name for name, one in commitments.items() for call in one.ahead if call.serves}
    costs, best = {}, math.inf
    for names in product(commitments, repeat=len(stops)):
        total = penalty * sum(holder.get(who, name) != name for who, name in zip(stops, names, strict=True))
        for name in commitments:
            mine = tuple(
                call for who, own in zip(stops, names, strict=True) if own == name for call in stops[who]
            )
            if (name, mine) not in costs:
                costs[name, mine] = cheapest(frozen, name, mine)
            total += costs[name, mine]
        best = min(best, total)
    return best


def situation(seed):
    """A running day on which everyone is served, and a new order in the course of it."""
    for attempt in range(50):
        dice = RoundsDice(seed * 50 + attempt, customers=3, splits=False)
        dice.places, dice.rules = None, dice.rules - {"balance", "skips"}
        keys = dice.keys() | {"goods": dice.rng.choice(["pooled", "dedicated"]), "divert": seed % 3 == 0}
        keys["vehicles"] = keys["vehicles"][:2]
        order = {"kind": "order", "once": True, "customer": dice.customer("new")}
        if sum("to" in one for one in [*keys["customers"], order["customer"]]) <= 1:
            mission = run(parse_instance(keys), solver="greedy", iterations=1)
            if not mission.plan.unserved:
                route = dice.rng.choice(mission.plan.routes)
                return mission, order | {
                    "at": dice.rng.randint(int(route.depart), int(route.back[3]) + 20) % 400
                }
    pytest.fail("no instance was drawn in which everyone is served")


@pytest.mark.parametrize("seed", range(int(FIRST or 0), int(LAST)))
def test_a_new_order_gets_the_best_routes_or_a_true_refusal(seed):
    mission, order = situation(seed)
    live = Live(mission).decide(order, **OPTIONS)
    decision, state = live.snapshot.decision, restore(mission).at(order["at"])
    frozen = freeze(granted(state.current, "new", live.snapshot.current.customers["new"]), state.now)
    met = decision.outcome == "rerouted"
    score = decision.current.cost + state.penalty * len(decision.moved) if met else math.inf
    assert (score, decision.proved) == (pytest.approx(exhaustive(frozen, state.penalty), abs=0.02), True)
    assert check(live.mission).valid
