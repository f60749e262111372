"""A comparison's answer in a sentence, which claims no more than the runs show."""

from __future__ import annotations

from milkrun_core.model.clock import figure
from milkrun_core.report.summary import some
from milkrun_core.report.terminal import count
from milkrun_core.study.compare.results import Comparison


def verdict(result: Comparison) -> str:
    """Say which solver has the least gap, and how many runs failed or are still to come."""
    failed = sum(not row.solved for row in result.rows)
    runs = count(len(result.rows), "run")
    failures = f"{failed:,} of {runs} failed." if failed else f"None of {runs} failed."
    unfinished = f" Unfinished: {count(result.pending, 'run')} to go." if result.pending else ""
    refuted = list(dict.fromkeys(row.solver for row in result.rows if row.refuted))
    false = f" Other runs refute a proof claimed by {some(refuted)}." if refuted else ""
    return f"{_winner(result)} {failures}{false}{unfinished}"


def _winner(result: Comparison) -> str:
    """Name the best of the solvers scored on the most runs, since a mean of the easy runs is no win."""
    scored = [entry for entry in result.summary if entry.gap is not None]
    if not scored:
        return "No run has a gap to compare."
    arithmetic = scored[0].arithmetic
    scored = [entry for entry in scored if entry.arithmetic == arithmetic]
    most = max(entry.scored for entry in scored)
    places: dict[str, list[str]] = {}
    for entry in sorted(scored, key=lambda entry: entry.gap or 0):
        if entry.scored == most:
            places.setdefault(figure(entry.gap or 0), []).append(entry.solver)
    (gap, best), *others = places.items()
    among = " among the solvers scored on the most runs" if any(it.scored < most for it in scored) else ""
    text = f"The {'least ' * (len(scored) > 1)}mean gap{among} is {gap}%, by {some(best)}"
    if not others:
        return f"{text}."
    gap, second = others[0]
    shown = any(
        it.interval and it.interval[0] * it.interval[1] > 0
        for it in result.differences
        if ({it.first, it.second}, it.arithmetic) == ({best[0], second[0]}, arithmetic)
    )
    doubt = "" if shown else ", though the runs are too few or too varied to prove the difference"
    return f"{text}; next is {gap}%, by {some(second)}{doubt}."
