"""Planning to an on-time rate: against probabilities worked by hand, and against brute force."""

from itertools import permutations

import numpy as np
import pytest

from milkrun_core import InputError, check, load_mission, parse_instance, replan, save, simulate
from milkrun_core.missions import plan, run
from milkrun_core.missions.live import Live
from tests.study.samples import shuttle

QUICK = {"iterations": 3000, "threads": 1}


def promised(mission, steady=False):
    return Live(mission).likely_starts(steady=steady)


def pair(close, **changes):
    """One van reaches the second shop after two legs of 10 to 20. Two vans cost more, and are never late."""
    return parse_instance(
        {
            "period": 200,
            "time_unit": "min",
            "chance": {"draw": "uniform"},
            "depot": {"id": "depot"},
            "vehicles": [{"id": "van", "count": 2}],
            "customers": [{"id": name, "window": [0, close]} for name in "ab"],
            "travel": {"typical": [[0, 10, 10], [10, 0, 10], [10, 10, 0]], "spread": [1, 2]},
            **changes,
        }
    )


@pytest.mark.parametrize(("target", "cost", "rate"), [(0.9, 30, 0.92), (0.95, 40, 1)])
def test_the_cheaper_plan_is_taken_exactly_when_it_reaches_the_rate(target, cost, rate):
    """Two such legs end by 36 with the probability 1 - 0.4 ** 2 / 2."""
    mission = plan(pair(36), on_time=target, **QUICK)
    assert (mission.plan.cost, mission.on_time.met) == (cost, True)
    assert mission.on_time.rate.rate == pytest.approx(rate, abs=0.01)
    assert [(each.kind, each.cost) for each in mission.on_time.alternatives[:2]] == [
        ("crisp", 30),
        ("safe", 40),
    ]
    assert check(mission).valid


def test_the_stated_correlation_counts():
    """Legs that are slow together end by 36 on only 80% of days."""
    assert plan(pair(36, on_time=0.9, chance={"draw": "uniform", "correlation": 1}), **QUICK).plan.cost == 40


def test_a_rate_out_of_reach_is_said_and_nobody_is_dropped_for_it():
    mission = plan(pair(36, vehicles=[{"id": "van"}]), on_time=0.99, **QUICK)
    assert (mission.on_time.met, mission.plan.unserved) == (False, ())
    assert mission.on_time.rate.low < 0.92 + 0.005 and mission.on_time.rate.high > 0.92 - 0.005


def test_a_tail_beyond_the_ranges_is_guarded_against_where_alpha_0_is_not_enough():
    instance = pair(45, chance={"draw": "uniform", "tail": 0.1, "overrun": 2.2})
    assert plan(instance, alpha=0, **QUICK).plan.cost == 30
    assert plan(instance, on_time=0.95, **QUICK).plan.cost == 40


@pytest.mark.parametrize("seed", range(3))
def test_the_plan_is_the_cheapest_of_all_that_clearly_reach_the_rate(seed):
    random = np.random.default_rng(seed)
    typical = random.integers(8, 25, (6, 6))
    high, closes = typical + random.integers(0, 30, (6, 6)), [0, *random.integers(45, 90, 5)]
    times = random.uniform(typical, high, (4000, 6, 6))

    def cost(route):
        path = [0, *route]
        arrivals = np.cumsum(times[:, path[:-1], path[1:]], axis=1)
        safe = ((arrivals <= np.array(closes)[path[1:]]).mean(axis=0) >= 0.92).all()
        return (typical[path, [*route, 0]].sum() if route else 0) if safe else np.inf

    costs = {route: cost(route) for size in range(6) for route in permutations(range(1, 6), size)}
    orders = list(permutations(range(1, 6)))
    least = min(
        costs[o[:i]] + costs[o[i:j]] + costs[o[j:]] for o in orders for j in range(6) for i in range(j + 1)
    )
    instance = pair(
        0,
        period=400,
        vehicles=[{"id": "van", "count": 3}],
        customers=[{"id": n, "window": [0, int(closes[n])]} for n in range(1, 6)],
        travel={"typical": typical.tolist(), "high": high.tolist()},
    )
    mission = plan(instance, on_time=0.9, **QUICK)
    assert mission.plan.cost <= least < np.inf
    assert min(stop.on_time.rate for stop in simulate(mission, seed=7).stops) >= 0.9


def test_replanning_keeps_the_setting_and_a_stored_mission_keeps_the_verdict(tmp_path):
    cancel = {"at": 0, "kind": "cancel", "customer": "a"}
    first, whole = plan(pair(36, on_time=0.9), **QUICK), run(pair(36, on_time=0.9, events=[cancel]), **QUICK)
    save(replan(first, cancel), tmp_path / "m.json")
    stored = load_mission(tmp_path / "m.json")
    assert 0 < stored.instance.alpha == whole.instance.alpha == first.instance.alpha < 1
    assert (stored.on_time, len(whole.decisions)) == (first.on_time, 1)


def test_given_routes_are_judged_and_not_changed():
    mission = run(pair(36, on_time=0.95, routes={"van-1": ["b", "a"]}))
    assert (mission.plan.cost, mission.on_time.met, mission.on_time.weakest[0].stop) == (30, False, "a")


def test_an_alpha_option_overrides_the_rate_in_the_file_and_conflicts_with_one_given():
    assert plan(pair(36, on_time=0.9), alpha=0, **QUICK).on_time is None
    for arguments in {"on_time": 0.9, "alpha": 0}, {"on_time": 95}:
        with pytest.raises(InputError, match="on_time"):
            plan(pair(36), **arguments)


def test_promises_hold_at_the_rate_and_are_no_wider_than_it_needs():
    """The arrival is uniform from 10 to 20, so 8 of those 10 minutes hold 80%."""
    mission = run(shuttle(time_unit="min", on_time=0.8, chance={"draw": "uniform"}))
    low, high = promised(mission)["van", 0]
    assert 10.5 < low < high < 19.5 and 8 <= high - low <= 8.3


def test_promises_follow_the_facts_of_the_day():
    """The van left the second shop at 30, so it is at the third 10 to 20 later."""
    shops = [{"id": name, "x": 10 * n, "y": 0} for n, name in enumerate("abc", 1)]
    left = {"at": 30, "kind": "progress", "vehicle": "van", "customer": "b"}
    mission = run(shuttle(period=200, customers=shops, routes={"van": [*"abc"]}, on_time=0.9, events=[left]))
    low, high = promised(mission)["van", 2]
    assert 40 <= low < 41 and 47 < high < 50
