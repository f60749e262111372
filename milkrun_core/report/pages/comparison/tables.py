"""A comparison's tables."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from milkrun_core.model.clock import figure
from milkrun_core.model.mission import Outcome
from milkrun_core.report.pages.growth import FAIR_BASELINE
from milkrun_core.report.tables import Cell, ResultTable, number, portion
from milkrun_core.report.terminal import count
from milkrun_core.study.compare.results import Comparison, Difference, Summary

Line = dict[str, Cell]
MEASURES = {
    "gap": ("gap", "in points: below zero, the first is cheaper", 1),
    "cost": ("cost", "on the runs in which both serve as much", 1),
    "on_time": ("share of stops on time", "in points", 100),
}
"""Each measure's name, the meaning of a difference in it, and the factor that it is shown with."""
WIDE = ("Worst %", "Max s", "Failures", "Chi-square")
"""A terminal has no room for these columns."""


def judged(result: Comparison) -> list[Summary]:
    """The summaries with outcomes. The file's own routes show nothing of an arithmetic, so they give way."""
    found = [entry for entry in result.summary if entry.on_time is not None]
    planned = {row.variant for row in result.rows if not row.given}
    return [entry for entry in found if entry.variant in planned] or found


def outcomes(result: Comparison) -> ResultTable:
    """What each arithmetic's plans cost, and how they fared on the random days."""
    lines: list[Line] = [
        {
            "Variant": it.variant,
            "Arithmetic": it.arithmetic,
            "Cost": number(it.cost),
            "Served": portion(it.served),
            "Stops on time": portion(it.on_time),
            "Days on time": portion(it.days_on_time),
            "Late by": number(it.lateness and round(it.lateness, 3)),
            "Held": portion(it.held),
            "Solver": it.solver,
        }
        for it in judged(result)
    ]
    caption = (
        f"Means over instances and seeds, with {count(result.simulate or 0, 'random day')} for each plan. "
        "Held is the share of arrivals within the arithmetic's own range."
    )
    return _table(_merged(lines, "Solver"), "outcomes", caption)


def solvers(result: Comparison) -> ResultTable:
    """Each solver's gaps, proofs, seconds and failures."""
    lines: list[Line] = [
        {
            "Variant": it.variant,
            "Solver": it.solver,
            "Gap %": number(it.gap),
            "SD": number(it.gap_sd),
            "Worst %": number(it.gap_max),
            "Scored": (f"{it.scored}/{it.runs}", it.scored),
            "Served": portion(it.served),
            "Proofs": number(it.proofs),
            "Mean s": number(it.seconds),
            "Max s": number(it.seconds_max),
            "MB": number(it.peak_mb and round(it.peak_mb)),
            "Failures": _tally(it.failed),
            "Arithmetic": it.arithmetic,
        }
        for it in result.summary
    ]
    caption = (
        "A gap is the cost above the reference, or else above the best run on the same problem. "
        "A run that failed, or served fewer customers, is not scored."
    )
    lines = _merged(lines, "Arithmetic")
    return _table(lines, "solvers", caption, (line["Failures"] for line in lines))


def events(result: Comparison) -> ResultTable:
    """What became of the events under each solver."""
    lines: list[Line] = [
        {
            "Variant": it.variant,
            "Solver": it.solver,
            "Decisions": _tally(it.outcomes),
            "Proved": number(it.proved),
            "Moves": number(it.moves),
            "Median s": number(it.decision_seconds),
            "Last cost": number(it.final_cost),
            "Regret": number(it.regret, "%"),
            "Arithmetic": it.arithmetic,
        }
        for it in result.summary
        if it.outcomes
    ]
    caption = "The decisions. The last cost is that after the last event."
    if result.simulate:
        caption += " Regret is its excess over the plan made with hindsight."
    return _table(_merged(lines, "Arithmetic"), "events", caption)


def decisions(result: Comparison) -> ResultTable:
    """The decisions on each instance, as in the paper's Table 2, for the first arithmetic and seed."""
    decided = [row for row in result.rows if row.events]
    arithmetic, seed = (decided[0].arithmetic, decided[0].seed) if decided else ("", 0)
    lines: list[Line] = [
        {
            "Variant": row.variant,
            "Instance": row.instance,
            "Solver": row.solver,
            "Decisions": _tally({it: getattr(row, it) for it in Outcome}),
            "Proved": (f"{row.proved} of {row.events}", row.proved),
            "Moves": number(row.moves),
            "Last cost": number(row.final_cost),
            "Regret": number(row.regret, "%"),
            "Longest, s": number(row.decision_seconds_max),
        }
        for row in decided
        if (row.arithmetic, row.seed) == (arithmetic, seed)
    ]
    return _table(lines, "decisions", f"The decisions on each instance, under {arithmetic} with seed {seed}.")


def tests(result: Comparison, measure: str) -> ResultTable:
    """The paired tests by one measure."""
    name, meaning, scale = MEASURES[measure]

    def line(it: Difference) -> Line:
        span = [end * scale for end in it.interval or ()]
        return {
            "Variant": it.variant,
            "First": it.first,
            "Second": it.second,
            "Difference": number(it.mean * scale),
            "95% interval": (" to ".join(map(figure, span)), span[0]) if span else "",
            "Pairs": (count(it.pairs, it.over[:-1]), it.pairs),
            "Left out": number(it.left_out or None),
            "Effect": number(it.effect),
            "p": _p(it.p_holm),
            _fixed(measure): it.arithmetic or it.solver,
        }

    pairs = (it for it in (*result.differences, *result.arithmetic_differences) if it.measure == measure)
    caption = (
        f"The first one's {name} less the second's, {meaning}. The interval is Student's. p is from "
        "Wilcoxon's signed-rank test, with Holm's correction within each variant, and the effect is "
        "the rank-biserial correlation."
    )
    return _table(_merged(map(line, pairs), _fixed(measure)), f"tests-{measure}", caption)


def ranks(result: Comparison, measure: str) -> ResultTable:
    """The mean ranks by one measure."""
    lines: list[Line] = [
        {
            "Variant": it.variant,
            "Mean ranks": ", ".join(
                f"{n} {it.ranks[n]:.2f}" for n in sorted(it.ranks, key=it.ranks.__getitem__)
            ),
            "Over": (count(it.blocks, it.over[:-1]), it.blocks),
            "Chi-square": number(it.statistic),
            "p": _p(it.p),
            _fixed(measure): it.arithmetic or it.solver,
        }
        for it in result.rankings
        if it.measure == measure
    ]
    caption = f"Mean ranks by {MEASURES[measure][0]}, the best first. p is from Friedman's test."
    return _table(_merged(lines, _fixed(measure)), f"ranks-{measure}", caption)


def widths(result: Comparison) -> ResultTable:
    """How wide each arithmetic makes the schedules, where there are arithmetics and cycles to compare."""
    names = {it.arithmetic for it in result.summary if it.width_first is not None}
    lines: list[Line] = [
        {
            "Variant": it.variant,
            "Arithmetic": it.arithmetic,
            "Width, cycle 1": number(it.width_first),
            f"Width, cycle {result.cycles}": number(it.width_last),
            "Runs not certified": number(it.uncertified),
            "Solver": it.solver,
        }
        for it in result.summary
        if len(names) > 1 and it.width_first is not None and not (result.simulate and result.cycles == 1)
    ]
    caption = "Mean widths of the widest return, in each instance's own time unit."
    if "triangular" in names:
        caption += f" {FAIR_BASELINE}"
    return _table(_merged(lines, "Solver"), "widths", caption)


def runs(result: Comparison) -> ResultTable:
    """Every run, with what became of it."""
    several = len({row.arithmetic for row in result.rows}) > 1
    lines: list[Line] = [
        {
            "Instance": row.instance,
            "Variant": row.variant,
            "Solver": row.solver,
            "Arithmetic": row.arithmetic if several else "",
            "Seed": number(row.seed),
            "Status": row.status,
            "Cost": number(row.cost),
            "Gap": number(row.gap, "%"),
            "Served": number(row.served),
            "Unserved": number(row.unserved),
            "Seconds": number(row.seconds),
            "Message": row.message + (f" (see {row.log})" if row.log and not row.solved else ""),
        }
        for row in result.rows
    ]
    return _table(lines, "runs", "", (not row.solved or row.refuted for row in result.rows))


def _table(lines: list[Line], name: str, caption: str, alerts: Iterable[object] = ()) -> ResultTable:
    return replace(
        ResultTable.of(lines, name, caption, alerts), screenful=None, wide=WIDE, split_by="Variant"
    )


def _merged(lines: Iterable[Line], header: str) -> list[Line]:
    """Merge the lines that differ only under one header. That column is blank if it tells none apart."""
    alike: dict[tuple[tuple[str, Cell], ...], list[str]] = {}
    for line in lines:
        name = str(line.pop(header))
        alike.setdefault(tuple(line.items()), []).append(name)
    telling = len({tuple(names) for names in alike.values()}) > 1
    return [{**dict(cells), header: ", ".join(names) if telling else ""} for cells, names in alike.items()]


def _fixed(measure: str) -> str:
    return "Arithmetic" if measure == "gap" else "Solver"


def _p(p: float | None) -> Cell:
    if p is None:
        return ""
    shown = "<0.001" if p < 0.001 else f"{p:.3f}"
    return shown, p


def _tally(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{n} {name}" for name, n in counts.items() if n)
