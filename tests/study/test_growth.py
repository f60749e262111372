"""`growth`: the paper's figures, widths worked by hand, and a third party's arithmetic."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from milkrun_core import run
from milkrun_core.model.errors import InputError, PluginError
from milkrun_core.planning.options import Monitor
from milkrun_core.study.growth import growth
from milkrun_core.testing import registered
from milkrun_plugins.arithmetic.ofn import OrderedFuzzy
from tests.study.samples import mixed, shuttle

seeds = st.integers(0, 10_000)


def test_the_papers_example_grows_only_under_triangular(paper):
    result = growth(paper, cycles=10)
    assert result.widths["ofn"] == result.widths["triangular-max"] == pytest.approx([237.31] * 10, abs=0.005)
    assert [width / n for n, width in enumerate(result.widths["triangular"], 1)] == pytest.approx(
        [329.73] * 10, abs=0.005
    )
    assert result.widths["crisp"] == [0] * 10


def test_only_ofn_has_fuzzy_waits_that_solve_the_equations(paper):
    traces = growth(paper).arithmetics
    assert [traces[name].waits_solve for name in ("ofn", "triangular", "triangular-max")] == [
        True,
        False,
        False,
    ]
    assert traces["triangular-max"].least_wait < 0 <= traces["ofn"].least_wait


def test_the_first_uncertified_cycle_worked_by_hand():
    """The triangular return is at most 40, 60, 80, 100, 120: the fifth is past the period."""
    result = growth(shuttle(), cycles=6)
    first = result.arithmetics["triangular"].first_uncertified
    assert (first.cycle, first.vehicle, first.stop, first.late_by) == (5, "van", None, 20)
    assert [row.widths for row in result.arithmetics["triangular"].stops] == [
        (10, 30, 50, 70, 90, 110),
        (20, 40, 60, 80, 100, 120),
    ]
    assert result.arithmetics["ofn"].first_uncertified is None


def test_a_layover_too_short_for_the_whole_support_carries_width_even_in_ofn():
    result = growth(shuttle(period=35, alpha=0.5), cycles=3)
    assert result.widths["ofn"] == [20, 25, 30]
    assert result.arithmetics["ofn"].first_uncertified is None


@given(seeds)
def test_ofn_certifies_exactly_the_routes_that_the_plan_calls_on_time(seed):
    result = growth(mixed(seed), cycles=4)
    for name in ("ofn", "triangular-max"):
        assert (result.arithmetics[name].first_uncertified is not None) == result.plan_is_late
    assert result.widths["ofn"] == result.widths["triangular-max"]


@given(seeds)
def test_the_first_lap_is_the_missions_schedule(seed):
    mission = run(mixed(seed))
    laps = growth(mission, cycles=1).arithmetics["ofn"].laps
    assert [(lap.vehicle, lap.back, [stop.start for stop in lap.stops]) for lap in laps] == [
        (route.vehicle, route.back, [stop.start for stop in route.stops]) for route in mission.plan.routes
    ]


def test_a_mission_is_studied_by_its_last_steady_plan(paper):
    laps = growth(run(paper), cycles=1).arithmetics["ofn"].laps
    assert [stop.id for stop in laps[0].stops] == ["N3", "N7", "N8"]


def test_many_cycles_keep_the_detail_of_few_and_gather_no_rounding(paper):
    result = growth(paper, cycles=1234, arithmetics=["ofn"])
    assert len(result.widths["ofn"]) == 1234 and len(set(result.widths["ofn"][1:])) == 1
    assert result.stop_cycles == (*range(1, 101), 1234)
    assert {len(row.widths) for row in result.arithmetics["ofn"].stops} == {101}


def test_an_interruption_keeps_the_cycles_done(paper):
    monitor = Monitor()
    monitor.stop.set()
    result = growth(paper, cycles=10**6, monitor=monitor)
    assert result.cycles == len(result.widths["ofn"]) == 100


def test_a_plan_with_no_routes_has_no_width():
    assert growth(shuttle(customers=[], routes=None), cycles=2).widths["triangular"] == [0, 0]


def test_a_third_partys_arithmetic_is_carried_by_its_own_operations():
    class Wary(OrderedFuzzy):
        """Every wait ends up to 1 later."""

        name = "wary"

        def wait(self, arrive, moment):
            wait, end = super().wait(arrive, moment)
            return wait, self.add(end, (0, 0, 0, 1))

    with registered(Wary):
        assert growth(shuttle(), cycles=3).widths["wary"] == [21, 22, 22]


@pytest.mark.parametrize("fault", [lambda: 1 / 0, lambda: (float("nan"),) * 4, lambda: None])
def test_a_third_partys_fault_is_a_plugin_error(fault):
    class Faulty(OrderedFuzzy):
        """Cannot add."""

        name = "faulty"

        def add(self, a, b):
            return fault()

    with registered(Faulty), pytest.raises(PluginError, match="'faulty'"):
        growth(shuttle())


@pytest.mark.parametrize("arguments", [{"cycles": 0}, {"arithmetics": ["ofm"]}, {"arithmetics": []}])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError):
        growth(shuttle(), **arguments)
