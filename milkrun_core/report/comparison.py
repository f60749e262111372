"""A comparison on the terminal."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from rich.console import RenderableType

from milkrun_core.report.terminal import count, table, text
from milkrun_core.study.compare import Comparison, Difference, Summary
from milkrun_core.study.compare.results import Ranking

MOST_FAILURES = 12
FAIR_BASELINE = (
    "The widths of triangular grow because its waits are crisp. With the extension principle's max, as in "
    "triangular-max, classical fuzzy numbers give the same times as ofn."
)


def comparison_report(comparison: Comparison) -> Iterator[RenderableType]:
    """Yield the verdict in one line, and then the tables of solvers, arithmetics, events and failures."""
    rows = comparison.rows
    failed = sum(not row.solved for row in rows)
    instances = count(len({row.instance for row in rows}), "instance")
    pending = f", {comparison.pending:,} still to run" if comparison.pending else ""
    verdict = (
        f"{count(len(rows), 'run')} on {instances}, {f'{failed:,}' if failed else 'none'} failed{pending}."
    )
    yield text(f"{comparison.name}: {verdict}", "bold")
    if given := len({row.instance for row in rows if row.given}):
        yield text(f"On {count(given, 'instance')} the first plan is the file's routes, whatever the solver.")
    distinct = _distinct(comparison)
    for section in (
        _outcomes(comparison),
        _solvers(distinct),
        _differences(comparison.differences, distinct),
        _rankings(comparison.rankings, distinct),
        _arithmetics(comparison),
        _events(distinct),
        _failures(comparison),
        _refutations(comparison),
    ):
        if parts := list(section):
            yield text("")
            yield from parts


def _distinct(comparison: Comparison) -> list[Summary]:
    """Leave out the arithmetics that shared every solve with another, as their lines would be the same."""
    solves: dict[tuple[str, str, str], list[object]] = {}
    for row in comparison.rows:
        run = row.instance, row.seed, row.problem, row.status, row.seconds
        solves.setdefault((row.variant, row.solver, row.arithmetic), []).append(run)
    firsts = set({(key[:2], tuple(own)): key for key, own in reversed(solves.items())}.values())
    return [it for it in comparison.summary if (it.variant, it.solver, it.arithmetic) in firsts]


def _names(summaries: Sequence[Summary]) -> list[str]:
    several = len({summary.arithmetic for summary in summaries}) > 1
    return [_under(s.solver, s.arithmetic * several, s.variant) for s in summaries]


def _under(name: str, *conditions: str) -> str:
    return f"{name} ({', '.join(filter(None, conditions))})" if any(conditions) else name


def p_value(p: float | None) -> str:
    """Write a p-value as a paper would."""
    return "-" if p is None else "<0.001" if p < 0.001 else f"{p:.3f}"


def _outcomes(comparison: Comparison) -> Iterator[RenderableType]:
    judged = [summary for summary in comparison.summary if summary.on_time is not None]
    if not judged:
        return
    several = len({summary.solver for summary in judged}) > 1
    lines = [
        [
            *(_under(s.arithmetic, s.solver * several, s.variant), _shown(s.cost), _share(s.served)),
            *(_share(s.on_time), _share(s.days_on_time), _shown(s.lateness), _share(s.held)),
        ]
        for s in judged
    ]
    yield text(f"Means over the runs, each judged on {count(comparison.simulate or 0, 'random day')}:")
    yield table(
        ["Arithmetic", "Cost", "Served", "On time", "Days", "Late by", "Held"], lines, right=range(1, 7)
    )
    if comparison.arithmetic_differences:
        yield text("The tests between the arithmetics are in --report and --paper.", "dim")


def _rankings(rankings: Sequence[Ranking], shown: Sequence[Summary]) -> Iterator[RenderableType]:
    kept = {summary.arithmetic for summary in shown}
    for each in (each for each in rankings if each.arithmetic in kept):
        ranks = ", ".join(
            f"{name} {rank:.2f}" for name, rank in sorted(each.ranks.items(), key=lambda it: it[1])
        )
        title = _under("Mean ranks", each.arithmetic * (len(kept) > 1), each.variant)
        yield text(f"{title}: {ranks}. Friedman's p: {p_value(each.p)}.")


def _shown(value: float | None, form: str = ".2f") -> str:
    return "-" if value is None else format(value, form)


def _share(value: float | None) -> str:
    """Never rounded up to the whole."""
    return "-" if value is None else "100%" if value == 1 else f"{min(value, 0.999):.1%}"


def _solvers(summaries: Sequence[Summary]) -> Iterator[RenderableType]:
    if not summaries or (summaries[0].on_time is not None and len({s.solver for s in summaries}) == 1):
        return
    headers = ["Solver", "Gap %", "SD", "Scored", "Failed", "Served", "Proofs", "Mean s", "Max s", "MB"]
    lines = [
        [
            *(name, _shown(s.gap), _shown(s.gap_sd), f"{s.scored}/{s.runs}", sum(s.failed.values())),
            *(_share(s.served), s.proofs, _shown(s.seconds), _shown(s.seconds_max), _shown(s.peak_mb, ".0f")),
        ]
        for name, s in zip(_names(summaries), summaries, strict=True)
    ]
    yield table(headers, lines, right=range(1, len(headers)))
    if any(summary.scored < summary.runs for summary in summaries):
        yield text("Gaps are over the scored runs alone; the others failed or served fewer customers.")
    for name, summary in zip(_names(summaries), summaries, strict=True):
        if summary.overran:
            yield text(f"{name} overran its time limit in {count(summary.overran, 'run')}.", "yellow")


def _differences(differences: Sequence[Difference], shown: Sequence[Summary]) -> Iterator[RenderableType]:
    kept = {(summary.solver, summary.arithmetic) for summary in shown}
    several = len({arithmetic for _, arithmetic in kept}) > 1
    lines = []
    for d in differences:
        if (d.first, d.arithmetic) in kept or (d.second, d.arithmetic) in kept:
            low, high = d.interval or (0, 0)
            cheaper = d.first if high < 0 else d.second if low > 0 else "unclear"
            pair = _under(f"{d.first} - {d.second}", d.arithmetic * several, d.variant)
            over = count(d.pairs, d.over[:-1]) + (f", {d.left_out} out" if d.left_out else "")
            span = f"{low:+.2f} to {high:+.2f}" if d.interval else "-"
            cheaper = "equal" if d.interval == (0, 0) else cheaper
            lines.append([pair, f"{d.mean:+.2f}", span, over, cheaper, p_value(d.p_holm)])
    if lines:
        yield table(
            ["Difference in gap", "Mean", "95% interval", "Paired over", "Cheaper", "p"],
            lines,
            right=(1, 2, 5),
        )


def _arithmetics(comparison: Comparison) -> Iterator[RenderableType]:
    if len({summary.arithmetic for summary in comparison.summary}) < 2 or comparison.simulate:
        return
    headers = ["Arithmetic", "Solver", "Width, cycle 1", f"Cycle {comparison.cycles}", "Uncertified runs"]
    lines = [
        [
            *(_under(s.arithmetic, s.variant), s.solver, _shown(s.width_first), _shown(s.width_last)),
            f"{s.uncertified}/{s.runs - sum(s.failed.values())}",
        ]
        for s in comparison.summary
    ]
    yield table(headers, lines, right=(2, 3, 4))
    if any(summary.arithmetic == "triangular" for summary in comparison.summary):
        yield text(FAIR_BASELINE, "dim")


def _events(summaries: Sequence[Summary]) -> Iterator[RenderableType]:
    lines = [
        [
            name,
            ", ".join(f"{number} {outcome}" for outcome, number in s.outcomes.items() if number),
            *(s.proved, s.moves, _shown(s.decision_seconds, ".3f")),
            _shown(s.final_cost) + ("" if s.regret is None else f" ({s.regret:+.1f}% on hindsight)"),
        ]
        for name, s in zip(_names(summaries), summaries, strict=True)
        if s.outcomes
    ]
    if lines:
        yield table(
            ["Solver", "Decisions", "Proved", "Moves", "Median s", "Last cost"], lines, right=(2, 3, 4, 5)
        )


def _refutations(comparison: Comparison) -> Iterator[RenderableType]:
    refuted = [row for row in comparison.rows if row.refuted]
    for row in refuted[:MOST_FAILURES]:
        yield text(f"{row.solver} on {row.instance}, seed {row.seed}: {row.message}.", "red")
    if len(refuted) > MOST_FAILURES:
        yield text(
            f"... and {len(refuted) - MOST_FAILURES} more runs with a false claim, in results.csv", "red"
        )


def _failures(comparison: Comparison) -> Iterator[RenderableType]:
    failed = [row for row in comparison.rows if not row.solved]
    tally = Counter((row.solver, row.status) for row in failed)
    examples = {(row.solver, row.status): row for row in reversed(failed)}
    for (solver, status), number in list(tally.items())[:MOST_FAILURES]:
        row = examples[solver, status]
        reason = row.message.partition("\n")[0][:300]
        yield text(f"{solver}: {count(number, 'run')} {status}, as on {row.instance}: {reason}", "yellow")
    if len(tally) > MOST_FAILURES:
        yield text(f"... and {len(tally) - MOST_FAILURES} more kinds of failure, in results.csv", "yellow")
