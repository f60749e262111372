"""`simulate`: against the OFN intervals, and against probabilities worked by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from milkrun_core import load, plan, run
from milkrun_core.model.errors import InputError
from milkrun_core.simulation import judge
from milkrun_core.simulation.draws import Chance, Days, quantile
from milkrun_core.simulation.rates import wilson
from milkrun_core.study.simulate import simulate
from milkrun_plugins.arithmetic import OFN
from tests.study.samples import mixed, shuttle

seeds = st.integers(0, 10_000)


def closing_at(close, **changes):
    return shuttle(customers=[{"id": "shop", "x": 10, "y": 0, "window": [0, close]}], **changes)


def arrivals_of(mission):
    return [time for route in mission.plan.routes for time in (*(s.arrive for s in route.stops), route.back)]


@given(
    seeds,
    st.sampled_from(["triangular", "uniform"]),
    st.sampled_from([0, 0.5, 1]),
    st.sampled_from([300, 262]),
)
def test_every_time_drawn_within_the_supports_lies_inside_the_ofn_interval(seed, draw, correlation, period):
    result = simulate(mixed(seed, 9, period=period), days=200, draw=draw, correlation=correlation, seed=seed)
    assert result.arithmetics["ofn"].held == result.arithmetics["triangular-max"].held == 1


@given(seeds)
def test_all_low_and_all_high_draws_reach_the_ends_of_the_interval(seed):
    mission = run(mixed(seed))
    for draw, corner in (("low", 0), ("high", 3)):
        stops = simulate(mission, days=1, draw=draw).stops
        assert [stop.latest for stop in stops] == pytest.approx(
            [time[corner] for time in arrivals_of(mission)]
        )


@given(seeds)
def test_the_slowest_day_is_late_exactly_where_the_plan_says(seed):
    mission = run(mixed(seed, alpha=0))
    late = [each.late for route in mission.plan.routes for each in (*route.stops, route)]
    assert [bool(stop.late_days) for stop in simulate(mission, days=1, draw="high").stops] == late


def test_a_split_delivery_is_judged_at_each_visit():
    customers = [{"id": "shop", "x": 10, "y": 0, "demand": 8, "split": 1}]
    instance = shuttle(customers=customers, vehicles=[{"id": "van", "count": 2, "capacity": 5}], routes=None)
    assert [stop.stop for stop in simulate(instance, days=10).stops] == ["shop", None, "shop", None]


@pytest.mark.parametrize(
    ("arguments", "close", "share"),
    [
        ({"draw": "uniform"}, 17, 0.7),
        ({"draw": "triangular"}, 15, 0.75),
        ({"tail": 0.2}, 20, 0.8),
        ({"tail": 0.2, "overrun": 3}, 50, 0.95),
    ],
)
def test_on_time_rates_worked_by_hand(arguments, close, share):
    result = simulate(closing_at(close, period=1000), days=100_000, **arguments)
    assert result.stops[0].on_time.rate == pytest.approx(share, abs=0.005)
    assert result.days_on_time == result.stops_on_time == result.stops[0].on_time


def test_lateness_carries_where_the_layover_cannot_absorb_it():
    """Each round takes 40 and the loading 5, in a period of 42: 3 more late every day."""
    instance = shuttle(period=42, depot={"id": "depot", "x": 0, "y": 0, "service": 5})
    result = simulate(instance, days=8, cycles=4, draw="high")
    assert (result.stops[0].earliest, result.stops[0].latest, result.carried_days) == (25, 34, 6)
    assert result.stops[1].worst_lateness == 12


def test_a_wait_for_an_opening_absorbs_what_was_carried():
    """Service cannot begin before 30, so every day ends at 50, 5 after the period."""
    customers = [{"id": "near", "x": 0, "y": 0}, {"id": "shop", "x": 10, "y": 0, "window": [30, 45]}]
    instance = shuttle(period=45, customers=customers, routes={"van": ["near", "shop"]})
    near, _, back = simulate(instance, days=6, draw="high").stops
    assert (near.earliest, near.latest, back.earliest, back.latest) == (0, 5, 50, 50)


@pytest.mark.parametrize("correlation", [0, 0.3, 1])
@pytest.mark.parametrize("draw", ["uniform", "learnt"])
def test_two_times_of_a_day_have_the_rank_correlation_asked_for(correlation, draw):
    chance = Chance(draw=draw, correlation=correlation, quantiles=[(0, -1), (1, 1)])
    days = Days(chance, (1, 100_000), 0)
    first, second = days.shares("a")[0], days.shares("b")[0]
    assert np.corrcoef(first, second)[0, 1] == pytest.approx(correlation, abs=0.01)
    assert first.var() == pytest.approx(1 / 12, rel=0.02)


@pytest.mark.parametrize("corners", [(1, 2, 2, 6), (0, 0, 0, 4), (0, 4, 4, 4), (1, 2, 5, 9), (1, 1, 3, 3)])
def test_triangular_draws_have_the_shape_of_the_membership(corners):
    times = quantile(corners, (np.arange(100_000) + 0.5) / 100_000, "triangular")
    density, edges = np.histogram(times, bins=40, range=(corners[0], corners[3]), density=True)
    shape = OFN(*corners).membership((edges[:-1] + edges[1:]) / 2)
    assert density / density.sum() == pytest.approx(shape / shape.sum(), abs=1e-4)


def test_wilsons_interval_for_5_of_10():
    assert (wilson(0.5, 10).low, wilson(0.5, 10).high) == pytest.approx((0.2366, 0.7634), abs=1e-4)


def test_the_interval_holds_the_true_rate_though_late_days_come_in_spells():
    instance = run(shuttle(period=31))
    truth = simulate(instance, days=10**6, cycles=50, draw="uniform", arithmetics=["crisp"]).days_on_time.rate
    rates = [
        simulate(
            instance, days=2000, cycles=50, draw="uniform", seed=seed, arithmetics=["crisp"]
        ).days_on_time
        for seed in range(100)
    ]
    naive = [wilson(each.rate, 2000) for each in rates]
    assert sum(each.low <= truth <= each.high for each in rates) >= 88
    assert sum(each.low <= truth <= each.high for each in naive) < 75


def test_a_seed_fixes_the_result(paper):
    first, again, other = (simulate(paper, days=100, seed=seed) for seed in (1, 1, 2))
    assert first == again and first.stops != other.stops


def test_every_day_is_counted_once_across_blocks_and_a_short_last_run(monkeypatch):
    monkeypatch.setattr(judge, "BLOCK_CELLS", 50)
    result = simulate(closing_at(5), days=103, cycles=10)
    assert (result.days, result.late_days, sum(result.stops[0].arrivals.counts)) == (103, 103, 103)
    assert [day.rate for day in result.by_cycle] == [0] * 10


def test_coverage_worked_by_hand():
    """OFN promises widths of 10 and 20; triangular the same, then 30 and 40."""
    found = simulate(shuttle(), days=20_000, cycles=2, draw="uniform", correlation=1).arithmetics
    assert [found[name].width for name in ("ofn", "triangular", "crisp")] == [15, 25, 0]
    assert found["ofn"].width_ratio == pytest.approx(1, abs=0.01)
    assert found["crisp"].held == 0


def test_a_plan_with_no_routes_is_never_late():
    assert simulate(shuttle(customers=[], routes=None), days=5).days_on_time.rate == 1


@pytest.mark.parametrize("arguments", [{"days": 0}, {"tail": 1}, {"correlation": -1}, {"draw": "normal"}])
def test_bad_arguments_are_refused_by_name(arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        simulate(shuttle(), **arguments)


@pytest.mark.parametrize("day", range(1, 6))
def test_an_athens_plan_is_never_late_under_ofn_and_sometimes_under_crisp(data, day):
    instance = load(data / "athens" / f"day-{day}.json")
    safe, typical = (plan(instance, arithmetic=name, iterations=2000, threads=1) for name in ("ofn", "crisp"))
    assert not safe.plan.unserved and simulate(safe).late_days == 0
    assert simulate(typical).late_days > 0
