"""A comparison's answer in a sentence, which claims no more than the runs show."""

from __future__ import annotations

from milkrun_core.model.clock import figure
from milkrun_core.report.pages.comparison.tables import judged as judged_summaries
from milkrun_core.report.summary import some
from milkrun_core.report.tables import percent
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
    return f"{_trade_off(result) or _winner(result)} {failures}{false}{unfinished}"


def _trade_off(result: Comparison) -> str:
    """Name the most punctual and the cheapest arithmetic, where one solver's plans were simulated."""
    judged = judged_summaries(result)
    if len({entry.solver for entry in judged}) != 1:
        return ""
    variants = len({entry.variant for entry in judged})
    judged = [entry for entry in judged if entry.variant == judged[0].variant]
    most = max(entry.served or 0 for entry in judged)
    judged = [entry for entry in judged if (entry.served or 0) == most]
    best = max(judged, key=lambda entry: (entry.on_time or 0, -(entry.cost or 0)))
    cheapest = min(judged, key=lambda entry: (entry.cost or 0, -(entry.on_time or 0)))
    first, second = (
        f"{it.arithmetic} has {percent(it.on_time or 0)} of stops on time at a mean cost of {it.cost:.2f}"
        for it in (best, cheapest)
    )
    under = f"For {best.variant}, " if best.variant else "Over the simulated days, "
    if variants > 1:
        under += f"the first of {variants} variants, "
    return f"{under}{first}." if best is cheapest else f"{under}{first}, and {second}."


def _winner(result: Comparison) -> str:
    """Name the best of the solvers scored on the most runs, since a mean of the easy runs is no win."""
    scored = [entry for entry in result.summary if entry.gap is not None]
    if not scored:
        return "No run has a gap to compare."
    arithmetic, variant = scored[0].arithmetic, scored[0].variant
    scored = [entry for entry in scored if (entry.arithmetic, entry.variant) == (arithmetic, variant)]
    most = max(entry.scored for entry in scored)
    places: dict[str, list[str]] = {}
    for entry in sorted(scored, key=lambda entry: entry.gap or 0):
        if entry.scored == most:
            places.setdefault(figure(entry.gap or 0), []).append(entry.solver)
    (gap, best), *others = places.items()
    among = " among the solvers scored on the most runs" if any(it.scored < most for it in scored) else ""
    if variant:
        among += f" with {variant}"
    which = "least mean gap" if len(scored) > 1 else "mean gap"
    text = f"The {which}{among} is {gap}%, by {some(best)}"
    if not others:
        return f"{text}."
    gap, second = others[0]
    shown = any(
        it.interval and it.interval[0] * it.interval[1] > 0
        for it in result.differences
        if ({it.first, it.second}, it.arithmetic, it.variant) == ({best[0], second[0]}, arithmetic, variant)
    )
    doubt = "" if shown else ", though the runs are too few or too varied to prove the difference"
    return f"{text}; next is {gap}%, by {some(second)}{doubt}."
