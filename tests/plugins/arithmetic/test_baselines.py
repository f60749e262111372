"""The arithmetics `padded` and `random`, against scipy and against sampling."""

import numpy as np
import pytest
from scipy import stats

from milkrun_core import InputError, check, generate, plan
from milkrun_core.plugin.registry import registry


def test_padding_lengthens_only_uncertain_times():
    padded = registry().arithmetic("padded:percent=30")
    assert (padded.number((8, 10, 10, 11)), padded.number((10, 10, 10, 10))) == (13, 10)


@pytest.mark.parametrize("name", ["padded:percent=30", "random:confidence=0.8", "random"])
def test_a_mission_keeps_the_options_of_its_arithmetic_and_is_on_time_by_it(name):
    mission = plan(generate(customers=12, seed=3), solver="greedy", arithmetic=name)
    assert (mission.arithmetic, check(mission).violations) == (name, ())


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("padded:percnt=3", "'percent'"),
        ("padded:percent=much", "cannot be 'much'"),
        ("ofn:x=1", "takes none"),
    ],
)
def test_a_bad_option_is_the_users_error(name, words):
    with pytest.raises(InputError, match=words):
        registry().arithmetic(name)


def test_a_random_time_has_the_moments_of_its_trapezoid_and_sums_like_a_normal():
    random, law = registry().arithmetic("random"), stats.trapezoid(3 / 18, 7 / 18, loc=2, scale=18)
    leg = random.number((2, 5, 9, 20))
    assert leg[:2] == pytest.approx((law.mean(), law.var()))
    both = stats.norm(2 * law.mean(), 2**0.5 * law.std())
    assert random.corners(random.add(leg, leg))[::3] == pytest.approx(both.ppf([0.05, 0.95]))


@pytest.mark.parametrize("moment", [95, 100, 108])
def test_clarks_maximum_has_the_moments_of_sampled_waits(moment):
    random = registry().arithmetic("random")
    arrive = random.number((80, 100, 100, 120))
    starts = np.maximum(stats.norm(100, arrive.variance**0.5).ppf(np.linspace(0, 1, 200_001)[1:-1]), moment)
    assert random.wait(arrive, moment)[1][:2] == pytest.approx((starts.mean(), starts.var()), rel=2e-3)
