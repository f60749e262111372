"""The report of `compare`: who won, by how much, how fast, and every run with its failures."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from milkrun_core.model.clock import figure
from milkrun_core.report.html.cells import BLANK, number, trimmed
from milkrun_core.report.html.comparison.charts import cost_chart, gap_chart, mean_gap_chart
from milkrun_core.report.html.comparison.verdict import verdict
from milkrun_core.report.html.growth import width_chart
from milkrun_core.report.html.page import Block, Cell, Fold, Page, Section, Table
from milkrun_core.report.study import percent
from milkrun_core.report.terminal import count
from milkrun_core.study.compare.results import Comparison, Row

DRAWN = 12
"""The most problems that get a chart of their own."""


def comparison_page(result: Comparison) -> Page:
    """Return the page. The charts count a solve once, however many arithmetics share it."""
    rows = result.rows
    solvers = list(dict.fromkeys(row.solver for row in rows))
    solves = list({(row.instance, row.solver, row.seed, row.problem): row for row in rows}.values())
    instances, failed = {row.instance for row in rows}, sum(not row.solved for row in rows)
    figures = [
        (len(instances), "instances"),
        (len(solvers), "solvers"),
        (len(rows), "runs"),
        (failed, "failed"),
    ]
    budget = [f"{figure(result.time_limit)} s"] if result.time_limit else []
    budget += [count(result.iterations, "iteration")] if result.iterations else []
    setting = [f"Limit: {' or '.join(budget)}"] if budget else []
    setting += [*result.machines, ", ".join(f"{name} {version}" for name, version in result.versions.items())]
    return Page(
        "Comparison",
        result.name,
        verdict(result),
        [(f"{value:,}", name) for value, name in figures],
        [
            Section("Solvers", _summary(result) + _charts(solves, solvers)),
            Section("Paired differences", _differences(result)),
            Section("Arithmetics", _arithmetics(result)),
            Section("Every run", [_runs(rows)] if rows else []),
        ],
        "".join(f"{part}. " for part in setting if part),
    )


def _merged(rows: Sequence[list[Cell]]) -> list[list[Cell]]:
    """Merge the rows that differ only in their last cell, the arithmetic. It is blank if all agree."""
    alike: dict[tuple[Cell, ...], list[str]] = {}
    for *cells, arithmetic in rows:
        alike.setdefault(tuple(cells), []).append(str(arithmetic))
    telling = len({tuple(names) for names in alike.values()}) > 1
    return [[*cells, ", ".join(names) * telling] for cells, names in alike.items()]


def _summary(result: Comparison) -> list[Block]:
    headers = ["Solver", "Mean gap", "Worst gap", "Scored", "Served", "Proofs", "Mean seconds"]
    headers += ["Peak MB", "Seconds a decision", "Decisions", "Failures", "Arithmetic"]
    rows = _merged(
        [
            [
                entry.solver,
                *(number(gap, "%") for gap in (entry.gap, entry.gap_max)),
                (f"{entry.scored} of {entry.runs}", entry.scored),
                BLANK if entry.served is None else (percent(entry.served), entry.served),
                *map(number, (entry.proofs, entry.seconds, entry.peak_mb and round(entry.peak_mb))),
                number(entry.decision_seconds),
                *map(_tally, (entry.outcomes, entry.failed)),
                entry.arithmetic,
            ]
            for entry in result.summary
        ]
    )
    caption = "A gap is the cost above the baseline: the reference, or else the best run on the same problem."
    caption += " Scored runs are those that have one."
    return [trimmed(headers, rows, caption, [bool(row[-2]) for row in rows])] if rows else []


def _tally(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{n} {name}" for name, n in counts.items() if n)


def _charts(solves: Sequence[Row], solvers: Sequence[str]) -> list[Block]:
    problems: dict[tuple[str, str], list[Row]] = {}
    for row in solves:
        if row.gap is not None:
            problems.setdefault((row.instance, row.problem), []).append(row)
    if not problems:
        return []
    several = len(problems) > len({instance for instance, _ in problems})
    costs = [
        cost_chart(f"cost-{n}", rows[0].instance + f", {rows[0].arithmetic}" * several, rows, solvers)
        for n, rows in enumerate(list(problems.values())[:DRAWN], 1)
    ]
    if len(costs) == 1:
        return [gap_chart(solves, solvers), *costs]
    which = "each problem" if len(problems) <= DRAWN else f"the first {DRAWN} of {len(problems)} problems"
    fold = Fold(f"Cost over time on {which}", costs, open=len(costs) <= 4)
    return [gap_chart(solves, solvers), mean_gap_chart(solves, solvers), fold]


def _differences(result: Comparison) -> list[Block]:
    rows = _merged(
        [
            [
                *(entry.first, entry.second, number(entry.mean)),
                (" to ".join(map(figure, entry.interval)), entry.interval[0]) if entry.interval else BLANK,
                (count(entry.pairs, entry.over[:-1]), entry.pairs),
                *(number(entry.left_out or None), entry.arithmetic),
            ]
            for entry in result.differences
        ]
    )
    headers = ["First", "Second", "Difference", "95% interval", "Pairs", "Runs left out", "Arithmetic"]
    caption = (
        "The first solver's gap less the second's, in points: below zero, the first is cheaper. "
        "An interval that holds zero shows no difference."
    )
    return [trimmed(headers, rows, caption, [])] if rows else []


def _arithmetics(result: Comparison) -> list[Block]:
    measured = [row for row in result.rows if row.widths]
    if len({row.arithmetic for row in measured}) < 2:
        return []
    first = measured[0]
    run = first.instance, first.solver, first.seed
    widths = {row.arithmetic: row.widths for row in measured if (row.instance, row.solver, row.seed) == run}
    rows: list[list[Cell]] = [
        [it.arithmetic, it.solver, *map(number, (it.width_first, it.width_last, it.uncertified))]
        for it in result.summary
        if it.width_first is not None
    ]
    headers = [
        "Arithmetic",
        "Solver",
        "Width, first cycle",
        f"Width, cycle {result.cycles}",
        "Runs not certified",
    ]
    return [
        width_chart(widths, "time units", f"The widest return: {first.instance}, {first.solver}"),
        Table(headers, rows, "Mean widths of the widest return, in each instance's own time unit."),
    ]


def _runs(rows: Sequence[Row]) -> Table:
    several = len({row.arithmetic for row in rows}) > 1
    headers = ["Instance", "Solver", "Arithmetic", "Seed", "Status", "Cost", "Gap", "Served", "Unserved"]
    cells: list[list[Cell]] = [
        [
            *(row.instance, row.solver, row.arithmetic if several else "", number(row.seed), row.status),
            *(number(row.cost), number(row.gap, "%")),
            *map(number, (row.served, row.unserved, row.seconds)),
            row.message + (f" (see {row.log})" if row.log and not row.solved else ""),
        ]
        for row in rows
    ]
    return trimmed(
        [*headers, "Seconds", "Message"], cells, "", [not row.solved or row.refuted > 0 for row in rows]
    )
