"""Gaps, means and intervals, against figures worked by hand."""

import pytest

from milkrun_core.study.compare import Row
from milkrun_core.study.compare.scoring import summarise, with_gaps
from milkrun_core.study.compare.significance import differences, holm, interval, rankings


def row(solver, cost, instance="i", seed=0, unserved=0, problem="ofn"):
    names = {"instance": instance, "solver": solver, "arithmetic": problem, "seed": seed, "problem": problem}
    if cost is None:
        return Row(**names, status="crashed")
    served = 10 - unserved
    return Row(**names, status="feasible", cost=cost, served=served, unserved=unserved, priority=served)


def gaps(rows, **references):
    return [scored.gap for scored in with_gaps(rows, references)]


def test_a_run_that_leaves_customers_out_neither_gets_a_gap_nor_sets_the_baseline():
    rows = [row("lazy", 50, unserved=1), row("good", 100), row("fair", 110), row("dead", None)]
    assert gaps(rows) == [None, 0, 10, None]
    assert gaps(rows, i=80) == [None, 25, 37.5, None]


def test_where_nobody_serves_all_only_a_reference_withholds_the_gap():
    rows = [row("a", 100, unserved=1), row("b", 120, unserved=1)]
    assert gaps(rows) == [0, 20]
    assert gaps(rows, i=130) == [None, None]


def test_an_easier_problem_has_a_baseline_of_its_own():
    rows = [row("a", 100), row("a", 60, problem="crisp"), row("b", 66, problem="crisp")]
    assert gaps(rows) == [0, 0, 10]
    assert gaps(rows, i=80) == [25, 0, 10]


def test_a_baseline_of_zero_divides_nothing():
    assert gaps([row("a", 0), row("b", 5)]) == [0, None]


def test_a_summary_counts_what_its_mean_leaves_out():
    rows = [row("a", 101), row("a", 103, seed=1), row("a", None, seed=2), row("a", 9, seed=3, unserved=3)]
    (summary,) = summarise(with_gaps(rows, {"i": 100}))
    assert (summary.runs, summary.scored, summary.failed) == (4, 2, {"crashed": 1})
    assert (summary.gap, summary.gap_sd, summary.served) == pytest.approx((2, 2**0.5, 27 / 30))


def test_a_summary_counts_the_runs_that_took_more_than_their_time():
    rows = [row("a", 1).model_copy(update={"time_limit": 2, "seconds": spent}) for spent in (2.09, 2.11)]
    assert next(summarise(rows)).overran == 1


def test_differences_are_paired_by_seed_and_averaged_by_instance():
    """The instances differ by 1, 2 and 3: a mean of 2, with a standard error of 1 / sqrt(3)."""
    ours = {("x", 0): 100, ("x", 1): 102, ("y", 0): 102, ("y", 1): None, ("z", 0): 103}
    rows = [row("a", cost, *key) for key, cost in ours.items()] + [row("b", 100, *key) for key in ours]
    (found,) = differences(with_gaps(rows, {}))
    assert (found.over, found.pairs, found.left_out, found.mean) == ("instances", 3, 1, 2)
    assert found.interval == pytest.approx((2 - 4.303 / 3**0.5, 2 + 4.303 / 3**0.5), abs=1e-3)
    (alone,) = differences(with_gaps([each for each in rows if each.instance == "x"], {}))
    assert (alone.over, alone.pairs, alone.mean) == ("seeds", 2, 1)


@pytest.mark.parametrize(
    ("freedom", "published"), [(1, 12.706), (2, 4.303), (3, 3.182), (4, 2.776), (11, 2.201), (120, 1.980)]
)
def test_critical_values_are_those_of_students_table(freedom, published):
    """One value of n + 1 among zeros has a mean of 1 and a standard error of 1."""
    assert interval([freedom + 1] + [0] * freedom) == pytest.approx((1 - published, 1 + published), abs=6e-4)


def test_the_signed_rank_test_gives_the_textbooks_answer():
    """Hollander and Wolfe's depression scores, as in R's wilcox.test: V = 40, one-sided p 0.01953."""
    first = [1.83, 0.50, 1.62, 2.48, 1.68, 1.88, 1.55, 3.06, 1.30]
    second = [0.878, 0.647, 0.598, 2.05, 1.06, 1.29, 1.06, 3.14, 1.29]
    rows = [
        row(solver, 1, str(n)).model_copy(update={"gap": gap})
        for solver, scores in (("a", first), ("b", second))
        for n, gap in enumerate(scores)
    ]
    (found,) = differences(rows)
    assert (found.p / 2, found.effect) == pytest.approx((0.01953, (40 - 5) / 45), abs=1e-5)


def test_holms_correction_steps_down_and_never_falls():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_friedmans_statistic_is_greatest_where_the_order_is_always_the_same():
    """With n blocks and k rivals in one order it is n (k - 1), and for k = 3 its p is exp(-n)."""
    rows = [row(solver, 100 + n, instance) for instance in "wxyz" for n, solver in enumerate("abc")]
    (found,) = rankings(with_gaps(rows, {}))
    assert (found.ranks, found.statistic, found.p) == (
        {"a": 1, "b": 2, "c": 3},
        pytest.approx(8),
        pytest.approx(0.0183156, rel=1e-5),
    )
