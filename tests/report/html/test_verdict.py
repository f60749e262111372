"""A comparison's answer."""

from milkrun_core.report.pages.comparison.verdict import verdict


def test_a_solver_does_not_win_by_failing_the_hard_runs(result):
    """Flaky has a gap of 0 on the one run that it finishes; two runs cannot prove the others' difference."""
    assert verdict(result("comparison")) == (
        "The least mean gap among the solvers scored on the most runs is 1%, by _$good$; next is 10.5%, by "
        "[/bold], though the runs are too few or too varied to prove the difference. 1 of 6 runs failed."
    )


def test_an_interval_clear_of_zero_leaves_no_doubt(result):
    comparison = result("comparison")
    sure = [entry.model_copy(update={"interval": (-11, -8)}) for entry in comparison.differences]
    assert "by [/bold]. 1 of 6" in verdict(comparison.model_copy(update={"differences": sure}))


def test_an_unfinished_comparison_says_so(result):
    assert verdict(result("empty-comparison")).endswith("Unfinished: 3 runs to go.")
